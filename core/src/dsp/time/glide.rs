//! The straight pieces that the kernels play: of an angle, and of a set of weights.

use super::lane::{Line, ratio};
use crate::MAX_DEGREES;
use crate::wrap_degrees;

/// A glide hands over to the cheaper path at a multiple of this, wherever the blocks are cut.
const SETTLE_GRID: u64 = 64;

/// When a change takes effect.
#[derive(Debug, Clone, Copy)]
pub(in crate::dsp) struct Clock {
    /// The next sample to play.
    pub now: u64,
    /// Where new glides leave the old ones: `now`, or the sample before.
    pub start: u64,
    /// How many samples a step takes.
    pub fade: u64,
    pub rate: f64,
    /// Whether the routing is new and nothing sounds, as after a reset.
    pub jumps: bool,
}

impl Clock {
    /// Late enough for anything that began at sample 0 to be long over.
    pub const START: u64 = 1 << 40;

    /// Whether steps take no time.
    pub fn is_instant(&self) -> bool {
        self.jumps || self.fade == 0
    }

    pub fn samples(&self, seconds: f64) -> u64 {
        ((seconds * self.rate).round() as u64).max(1)
    }
}

/// The samples ahead at which a value changes its course.
pub(in crate::dsp) struct Corners {
    after: u64,
    first: u64,
    last: u64,
}

impl Corners {
    pub fn after(sample: u64) -> Self {
        Self { after: sample, first: u64::MAX, last: 0 }
    }

    /// Returns whether `sample` lies ahead.
    #[inline]
    pub fn add(&mut self, sample: u64) -> bool {
        let is_ahead = sample > self.after;
        if is_ahead {
            self.first = self.first.min(sample);
            self.last = self.last.max(sample);
        }
        is_ahead
    }

    /// Ends the first piece at `sample`, if it goes on for longer.
    pub fn cut(&mut self, sample: u64) {
        self.first = self.first.min(sample);
    }

    /// The straight piece up to the first corner.
    #[inline]
    pub fn first_piece(&self) -> Timing {
        let duration = if self.last == 0 { 1 } else { self.first - self.after };
        Timing::new(self.after, duration)
    }

    /// Where a second piece has to follow, or `u64::MAX`.
    #[inline]
    pub fn knot(&self) -> u64 {
        if self.first < self.last { self.first } else { u64::MAX }
    }
}

/// When a glide began and how long it takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::dsp) struct Timing {
    start: u64,
    duration: u64,
}

impl Default for Timing {
    fn default() -> Self {
        Self::new(0, 1)
    }
}

impl Timing {
    pub fn new(start: u64, duration: u64) -> Self {
        Self { start, duration }
    }

    pub fn end(&self) -> u64 {
        self.start + self.duration
    }

    /// Samples since the start, up to the duration.
    pub fn elapsed(&self, now: u64) -> u64 {
        now.saturating_sub(self.start).min(self.duration)
    }

    pub fn duration(&self) -> u64 {
        self.duration
    }

    /// From 0 to 1.
    pub fn progress(&self, now: u64) -> f64 {
        ratio(self.elapsed(now), self.duration)
    }

    /// The sample from which the value counts as still, if that lies ahead.
    #[inline]
    pub fn settles_after(&self, now: u64) -> Option<u64> {
        Some(self.end().next_multiple_of(SETTLE_GRID)).filter(|&sample| sample > now)
    }

    pub fn is_moving(&self, now: u64) -> bool {
        self.settles_after(now).is_some()
    }
}

/// An angle in degrees on its way to a target.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct AngleGlide {
    pub target: f64,
    /// The whole way, which ends at the target.
    pub distance: f64,
    pub timing: Timing,
    /// What is left of a step, on top of the parameter's line.
    fade: Line,
    /// Whether another piece follows this one.
    goes_on: bool,
}

impl AngleGlide {
    /// In degrees. A smaller difference is rounding, and no step.
    const ROUNDING: f64 = 1e-9;

    /// Takes the next piece of `line`. If the line starts somewhere else, the difference fades, the
    /// short way round. Returns whether anything has changed.
    #[inline(always)]
    pub fn follow(&mut self, line: Line, clock: Clock) -> bool {
        let start = clock.start.max(line.start);
        let is_bound_there = self.target == line.target && self.timing.end() <= start + clock.fade;
        let is_new = line.end > start || !is_bound_there || self.goes_on || clock.is_instant();
        if is_new {
            self.start_piece(line, start, clock);
        }
        is_new
    }

    fn start_piece(&mut self, line: Line, start: u64, clock: Clock) {
        let fade_end = start + clock.fade;
        if clock.is_instant() {
            *self = Self::default();
        } else {
            let heard = self.target - self.distance * (1.0 - self.timing.progress(start));
            let gap = wrap_degrees(heard - line.at(start));
            if (gap - self.fade.at(start)).abs() > Self::ROUNDING || self.fade.end > fade_end {
                self.fade = Line { target: 0.0, distance: -gap, start, end: fade_end };
            }
        }
        let mut corners = Corners::after(start);
        let moves = corners.add(line.end) | corners.add(self.fade.end);
        let at = |sample| line.at(sample) + self.fade.at(sample);
        let piece = corners.first_piece();
        self.target = at(piece.end());
        self.distance = self.target - at(start);
        self.timing = if moves { piece } else { Timing::default() };
        self.goes_on = corners.knot() != u64::MAX;
    }

    /// Where the next piece is due, or `u64::MAX`.
    #[inline]
    pub fn knot(&self) -> u64 {
        if self.goes_on { self.timing.end() } else { u64::MAX }
    }
}

/// A weight for each degree, as the kernels take them.
pub(in crate::dsp) type Gains = [f32; MAX_DEGREES];

/// A weight for each degree, on the way to a target.
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::dsp) struct WeightGlide {
    pub from: Gains,
    pub target: Gains,
    pub timing: Timing,
}

impl WeightGlide {
    pub fn still(weights: Gains) -> Self {
        Self { from: weights, target: weights, timing: Timing::default() }
    }

    #[inline]
    pub fn at(&self, sample: u64) -> Gains {
        let rest = 1.0 - self.timing.progress(sample) as f32;
        std::array::from_fn(|n| self.target[n] + rest * (self.from[n] - self.target[n]))
    }

    /// Goes from wherever it is to `target`. Returns whether anything has changed.
    #[inline]
    pub fn aim(&mut self, target: Gains, timing: Timing) -> bool {
        let from = self.at(timing.start);
        if target == from && target == self.target {
            return false;
        }
        *self = Self { from, target, timing };
        true
    }

    /// Degree 0 is zero only where all are.
    pub fn is_audible(&self, now: u64) -> bool {
        self.target[0] != 0.0 || (self.from[0] != 0.0 && self.timing.is_moving(now))
    }
}

impl AsMut<Self> for WeightGlide {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}
