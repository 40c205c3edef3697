//! A tracker's poses, joined by rotations, so that no direction of the head is special.

use super::{Clock, Timing};
use crate::Rotation;
use crate::dsp::Time;

/// In seconds. Poses further apart than this are no stream.
const LONGEST_GAP: f64 = 0.15;
/// Beyond this gap a pause would be heard as a step, so a pose takes a quarter longer than its gap.
const SLOW_GAP: f64 = 0.04;
/// The time that a pose takes to arrive: alone, and at the least and most in a stream.
const LONE_LAG: f64 = 0.015;
const LAGS: [f64; 2] = [0.01, 0.02];

const UPRIGHT: [f64; 4] = [1.0, 0.0, 0.0, 0.0];

#[derive(Default)]
pub(in crate::dsp) struct TrackedGlide {
    from: Rotation,
    pub target: Rotation,
    pub timing: Timing,
    last_change: Time,
}

impl TrackedGlide {
    /// The two quaternions, with the signs of the short way.
    fn ends(&self) -> [[f64; 4]; 2] {
        let [from, to] = [self.from, self.target].map(Rotation::quaternion);
        let likeness: f64 = from.iter().zip(to).map(|(from, to)| from * to).sum();
        [from.map(|part| part * likeness.signum()), to]
    }

    /// The ends for the kernel, unless there is no rotation from `now` on.
    pub fn way(&self, now: Time) -> Option<[[f32; 4]; 2]> {
        let is_upright = self.target.quaternion() == UPRIGHT && now >= self.timing.end();
        (!is_upright).then(|| self.ends().map(|end| end.map(|part| part as f32)))
    }

    /// Goes from wherever it is to `target`.
    pub fn aim(&mut self, target: Rotation, clock: Clock) {
        if clock.is_instant() {
            *self = Self { from: target, target, ..Self::default() };
        } else if target != self.target {
            let [from, to] = self.ends();
            let progress = self.timing.progress(clock.now);
            let heard = std::array::from_fn(|part| from[part] + progress * (to[part] - from[part]));
            // A little longer than the gap, so that a late pose makes no pause.
            let gap = (clock.now - self.last_change).as_f64() / clock.rate;
            let lag = match gap {
                ..=SLOW_GAP => (1.5 * gap).clamp(LAGS[0], LAGS[1].max(gap)),
                ..=LONGEST_GAP => 1.25 * gap,
                _ => LONE_LAG,
            };
            *self = Self {
                from: Rotation::from_quaternion(heard).unwrap_or(target),
                target,
                timing: Timing::new(clock.now, clock.samples(lag)),
                last_change: clock.now,
            };
        }
    }
}
