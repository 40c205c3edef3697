//! Linear glides whose length follows the pace of the automation.

use crate::format::MAX_DEGREES;
use crate::section::BusWeights;
use crate::wrap_degrees;

const SHORTEST_SECONDS: f64 = 0.01;
const AFTER_REST_SECONDS: f64 = 0.02;
const REST_SECONDS: f64 = 0.1;
/// Changes this far apart still count as steady automation, if they come at an even pace.
const LONGEST_BLOCK: u64 = 8192;
/// A glide hands over to the cheaper path at a multiple of this, wherever the blocks are cut.
const SETTLE_GRID: u64 = 64;

/// The sample at which a change arrives.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    pub now: u64,
    pub rate: f64,
    /// Whether the change takes effect at once, as after a reset.
    pub jumps: bool,
}

impl Clock {
    /// Late enough for anything that began at sample 0 to be long over.
    pub const START: u64 = 1 << 40;

    pub fn samples(&self, seconds: f64) -> u64 {
        ((seconds * self.rate).round() as u64).max(1)
    }
}

/// When a glide began and how long it takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Timing {
    start: u64,
    duration: u64,
    /// The time between the last two changes.
    interval: u64,
}

impl Default for Timing {
    fn default() -> Self {
        Self::fixed(0, 1)
    }
}

impl Timing {
    pub fn fixed(start: u64, duration: u64) -> Self {
        Self { start, duration, interval: 0 }
    }

    /// A glide lasts as long as the gap before it, so it ends just as the next change is due.
    fn restart(&mut self, clock: Clock) {
        let interval = clock.now - self.start;
        let is_even = interval <= LONGEST_BLOCK && interval.abs_diff(self.interval) <= interval / 4;
        let duration = if is_even || interval as f64 <= REST_SECONDS * clock.rate {
            interval.max((SHORTEST_SECONDS * clock.rate) as u64).max(1)
        } else {
            clock.samples(AFTER_REST_SECONDS)
        };
        *self = Self { start: clock.now, duration, interval };
    }

    /// Samples since the start, up to the duration.
    pub fn elapsed(&self, now: u64) -> u64 {
        (now - self.start).min(self.duration)
    }

    pub fn duration(&self) -> u64 {
        self.duration
    }

    /// From 0 to 1.
    pub fn progress(&self, now: u64) -> f64 {
        self.elapsed(now) as f64 / self.duration as f64
    }

    /// The sample from which the value counts as still, if that lies ahead.
    #[inline]
    pub fn settles_after(&self, now: u64) -> Option<u64> {
        Some((self.start + self.duration).next_multiple_of(SETTLE_GRID))
            .filter(|&sample| sample > now)
    }

    pub fn is_moving(&self, now: u64) -> bool {
        self.settles_after(now).is_some()
    }
}

/// An angle in degrees on its way to a target.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct AngleGlide {
    pub target: f64,
    /// The whole way, which ends at the target.
    pub distance: f64,
    pub timing: Timing,
}

impl AngleGlide {
    /// Takes the short way round. Returns whether the target is new.
    #[inline]
    pub fn aim(&mut self, target: f64, clock: Clock) -> bool {
        if clock.jumps {
            *self = Self { target, ..Self::default() };
        } else if target != self.target {
            let current = self.target - self.distance * (1.0 - self.timing.progress(clock.now));
            (self.target, self.distance) = (target, wrap_degrees(target - current));
            self.timing.restart(clock);
        } else {
            return false;
        }
        true
    }
}

/// A weight for each degree, on the way to a target.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct WeightGlide {
    pub from: [f32; MAX_DEGREES],
    pub target: [f32; MAX_DEGREES],
    pub timing: Timing,
}

impl WeightGlide {
    /// Aims at `weights` times `gain`. Returns whether the target is new.
    pub fn aim(&mut self, weights: &BusWeights, gain: f64, clock: Clock) -> bool {
        let target = weights.map(|weight| (weight * gain) as f32);
        if clock.jumps {
            *self = Self { from: target, target, timing: Timing::default() };
        } else if target != self.target {
            let rest = 1.0 - self.timing.progress(clock.now) as f32;
            self.from
                .iter_mut()
                .zip(self.target)
                .for_each(|(from, to)| *from = to + rest * (*from - to));
            self.target = target;
            self.timing.restart(clock);
        } else {
            return false;
        }
        true
    }

    /// Degree 0 is zero only where all are.
    pub fn is_audible(&self, now: u64) -> bool {
        self.target[0] != 0.0 || (self.from[0] != 0.0 && self.timing.is_moving(now))
    }
}
