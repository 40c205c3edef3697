//! A moving rotation at every sample, as the cosines and sines of turns about z.

use super::path::Sweep;
use super::rows::Progress;
use super::{VectorUnit, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::{AngleGlide, Timing};
use fearless_simd::{dispatch, prelude::*};

/// Below this square, a pair of a quaternion's parts has no angle, and any will do.
const TINY: f32 = 1e-24;

/// Three angles, and a tracker's rotation on top of them.
#[derive(Debug, Clone, Default)]
pub(in crate::dsp) struct Pose {
    /// Yaw, pitch and roll.
    pub angles: [AngleGlide; 3],
    /// The tracker's quaternion, w first, at the start and the end of its way. `None` is no rotation.
    pub tracked: Option<[[f32; 4]; 2]>,
    pub tracked_timing: Timing,
    /// Whether the stream is turned against it.
    pub is_inverse: bool,
}

/// Writes the cosine and sine of the three turns into six rows. On the circle there is one turn.
pub(in crate::dsp) fn trace_pose(
    unit: VectorUnit,
    pose: &Pose,
    is_circular: bool,
    now: Time,
    turns: &mut Block,
) {
    match is_circular {
        true => dispatch!(unit.level(), simd => on_circle(simd, pose, now, turns)),
        false => dispatch!(unit.level(), simd => on_sphere(simd, pose, now, turns)),
    }
}

/// On the chord between the two ends. Its length does not matter.
#[inline(always)]
fn between<S: Simd>([from, to]: &[[f32; 4]; 2], progress: S::f32s) -> [S::f32s; 4] {
    let mut parts = [progress; 4];
    for (part, (&from, &to)) in parts.iter_mut().zip(from.iter().zip(to)) {
        *part = (progress - 1.0).mul_add(to - from, to);
    }
    parts
}

#[inline(always)]
fn store_unit<S: Simd>([real, imaginary]: [S::f32s; 2], turns: &mut Block, turn: usize, at: usize) {
    let length = real.mul_add(real, imaginary * imaginary).sqrt();
    store::<S>(real / length, turns.row_mut(2 * turn), at);
    store::<S>(imaginary / length, turns.row_mut(2 * turn + 1), at);
}

#[inline(always)]
fn on_circle<S: Simd>(simd: S, pose: &Pose, now: Time, turns: &mut Block) {
    let yaw = Sweep::new(simd, &pose.angles[0], now);
    let progress = Progress::new(simd, &pose.tracked_timing, now);
    let sense = if pose.is_inverse { -1.0 } else { 1.0 };
    for at in vectors::<S>(turns.padded()) {
        let (mut sine, mut cosine) = yaw.sin_cos(simd, at);
        if let Some(ends) = &pose.tracked {
            let [w, _, _, z] = between::<S>(ends, progress.at(at));
            let [real, imaginary] = [w * w - z * z, w * z * 2.0];
            [cosine, sine] = [cosine * real - sine * imaginary, sine * real + cosine * imaginary];
        }
        store_unit::<S>([cosine, sine * sense], turns, 0, at);
    }
}

#[inline(always)]
fn on_sphere<S: Simd>(simd: S, pose: &Pose, now: Time, turns: &mut Block) {
    let yaw = Sweep::scaled(simd, &pose.angles[0], 0.5, now);
    let pitch = Sweep::scaled(simd, &pose.angles[1], -0.5, now);
    let roll = Sweep::scaled(simd, &pose.angles[2], 0.5, now);
    let progress = Progress::new(simd, &pose.tracked_timing, now);
    for at in vectors::<S>(turns.padded()) {
        let (sin_yaw, cos_yaw) = yaw.sin_cos(simd, at);
        let (sin_pitch, cos_pitch) = pitch.sin_cos(simd, at);
        let (sin_roll, cos_roll) = roll.sin_cos(simd, at);
        let level = [cos_pitch * cos_roll, cos_pitch * sin_roll];
        let tilted = [sin_pitch * cos_roll, sin_pitch * sin_roll];
        let mut w = cos_yaw.mul_add(level[0], sin_yaw * tilted[1]);
        let mut x = cos_yaw.mul_sub(level[1], sin_yaw * tilted[0]);
        let mut y = cos_yaw.mul_add(tilted[0], sin_yaw * level[1]);
        let mut z = sin_yaw.mul_sub(level[0], cos_yaw * tilted[1]);
        if let Some(ends) = &pose.tracked {
            let [a, b, c, d] = between::<S>(ends, progress.at(at));
            [w, x, y, z] = [
                w * a - x * b - y * c - z * d,
                w * b + x * a + y * d - z * c,
                w * c - x * d + y * a + z * b,
                w * d + x * c - y * b + z * a,
            ];
        }
        if pose.is_inverse {
            w = -w;
        }
        // w + iz has half the sum of the outer turns, and y - ix half their difference.
        let upright = w.mul_add(w, z * z);
        let inverted = x.mul_add(x, y * y);
        let least = splat(simd, TINY.sqrt());
        let w = upright.simd_lt(TINY).select(least, w);
        let y = inverted.simd_lt(TINY).select(least, y);
        store_unit::<S>([w.mul_sub(y, z * x), z.mul_add(y, w * x)], turns, 0, at);
        store_unit::<S>([upright - inverted, (upright * inverted).sqrt() * -2.0], turns, 1, at);
        store_unit::<S>([w.mul_add(y, z * x), z.mul_sub(y, w * x)], turns, 2, at);
    }
}
