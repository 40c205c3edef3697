//! Angles as trackers and compasses log them: wrapped, and flipped where a pose passes a pole.

use super::Lane;
use crate::params::Param;
use crate::wrap_degrees;

/// The longest usual gap in a log.
const LOG_SECONDS: f64 = 0.101;
/// Fewer rows than this were typed, unless they are a head's. So was a longer gap.
const FEWEST_ROWS: usize = 8;
const LONGEST_DROPOUT_SECONDS: f64 = 1.0;

/// In degrees. A slow log moves by less from row to row, and typed breakpoints by more.
const SMALL_STEP: f64 = 30.0;

/// Whether most breakpoints are too close for half a turn between them, in time or else in angle.
fn is_log(Lane { param, points }: &Lane) -> bool {
    let most = |longest: f64, widest: f64| {
        let is_close = |pair: &&[(f64, f64)]| {
            (1e-9..=longest).contains(&(pair[1].0 - pair[0].0))
                && (pair[1].1 - pair[0].1).abs() < widest
        };
        2 * points.windows(2).filter(is_close).count() >= points.len()
    };
    let is_long = points.len() >= FEWEST_ROWS;
    let always_creeps =
        || points.windows(2).all(|pair| wrap_degrees(pair[1].1 - pair[0].1).abs() < SMALL_STEP);
    ((is_long || Param::HEAD_ANGLES.contains(param)) && most(LOG_SECONDS, f64::MAX))
        || (is_long && most(LONGEST_DROPOUT_SECONDS, SMALL_STEP) && always_creeps())
}

/// For an angle that still goes nearly a whole turn in one step, among steps that are short.
pub(super) fn doubt_of_long_way(Lane { param, points }: &Lane) -> Option<String> {
    let step = |pair: &[(f64, f64)]| (pair[1].1 - pair[0].1).abs();
    let short = points.windows(2).filter(|pair| step(pair) <= 90.0).count();
    let is_long =
        |pair: &&[(f64, f64)]| pair[1].0 > pair[0].0 && (270.0..360.0).contains(&step(pair));
    let long = points
        .windows(2)
        .find(is_long)
        .filter(|_| param.range().wraps() && 2 * short >= points.len())?;
    let [(seconds, from), (_, to)] = [long[0], long[1]];
    Some(format!(
        "{} goes the long way from {from}° to {to}° at {seconds} s. For the short way, write {}",
        param.name(),
        nearest(from, to)
    ))
}

fn nearest(before: f64, angle: f64) -> f64 {
    before + wrap_degrees(angle - before)
}

/// Gives each angle of a log the value that is nearest to the one before. `poses` came as
/// quaternions, which have no other way.
pub(super) fn take_short_ways(lanes: &mut [Lane], poses: &[Param]) {
    let is_logged = |lane: &&mut Lane| {
        poses.contains(&lane.param) || (lane.param.range().wraps() && is_log(lane))
    };
    let mut logs: Vec<&mut Lane> = lanes.iter_mut().filter(is_logged).collect();
    for Lane { param, points } in &mut logs {
        let is_pose = poses.contains(param) || Param::HEAD_ANGLES.contains(param);
        let mut turns = 0.0;
        for index in 1..points.len() {
            let [(start, before), (end, written)] = [points[index - 1], points[index]];
            if is_pose || end - start <= LONGEST_DROPOUT_SECONDS {
                turns = 360.0 * ((nearest(before, written) - written) / 360.0).round();
            }
            points[index].1 += turns;
        }
    }
    for angles in [Param::HEAD_ANGLES, Param::SCENE_ANGLES] {
        if let [Some(yaw), Some(pitch), Some(roll)] =
            angles.map(|angle| logs.iter().position(|lane| lane.param == angle))
            && let Ok(lanes) = logs.get_disjoint_mut([yaw, pitch, roll])
        {
            pass_over_poles(lanes.map(|lane| &mut lane.points[..]));
        }
    }
}

/// Each pose has two sets of angles, and gets the one that is nearer to the pose before.
fn pass_over_poles([yaw, pitch, roll]: [&mut [(f64, f64)]; 3]) {
    let has_yaws_times = |points: &[(f64, f64)]| {
        points.iter().map(|point| point.0).eq(yaw.iter().map(|point| point.0))
    };
    if !has_yaws_times(pitch) || !has_yaws_times(roll) {
        return;
    }
    for index in 1..yaw.len() {
        let [before, plain] = [index - 1, index].map(|at| [yaw[at].1, pitch[at].1, roll[at].1]);
        let over = [plain[0] + 180.0, 180.0 - plain[1], plain[2] + 180.0];
        let [plain, over] =
            [plain, over].map(|angles| [0, 1, 2].map(|axis| nearest(before[axis], angles[axis])));
        let way =
            |angles: [f64; 3]| (0..3).map(|axis| (angles[axis] - before[axis]).abs()).sum::<f64>();
        [yaw[index].1, pitch[index].1, roll[index].1] =
            if way(over) < way(plain) { over } else { plain };
    }
}
