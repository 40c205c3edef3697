//! The straight pieces that the kernels play: of an angle, and of a set of weights.

use super::Line;
use crate::MAX_DEGREES;
use crate::dsp::{Frames, Time};
use crate::params::degrees::each;
use crate::wrap_degrees;
use std::hint::select_unpredictable;

/// A glide hands over to the cheaper path at a multiple of this, wherever the blocks are cut.
const SETTLE_GRID: Frames = Frames(64);

/// A grid that is given for 48 kHz, and is as fine in time at its multiples.
#[inline]
pub(in crate::dsp) fn at_rate(grid: Frames, rate: f64) -> Frames {
    grid * ((rate / 48_000.0 + 0.5) as u64).max(1)
}

/// When a change takes effect.
#[derive(Debug, Clone, Copy)]
pub(in crate::dsp) struct Clock {
    /// The next sample to play.
    pub now: Time,
    /// Where new glides leave the old ones: `now`, or the sample before.
    pub start: Time,
    /// How many samples a step takes.
    pub fade: Frames,
    pub rate: f64,
    /// Whether the routing is new and nothing sounds, as after a reset.
    pub jumps: bool,
}

impl Clock {
    /// Whether steps take no time.
    pub fn is_instant(&self) -> bool {
        self.jumps || self.fade == Frames::ZERO
    }

    pub fn samples(&self, seconds: f64) -> Frames {
        Frames((seconds * self.rate).round() as u64).max(Frames::ONE)
    }
}

/// The samples ahead at which a value changes its course.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Corners {
    after: Time,
    first: Time,
    last: Time,
}

impl Corners {
    pub fn after(sample: Time) -> Self {
        Self { after: sample, first: Time::NEVER, last: Time::LONG_AGO }
    }

    /// Returns whether `sample` lies ahead.
    #[inline(always)]
    pub fn add(&mut self, sample: Time) -> bool {
        let is_ahead = sample > self.after;
        self.first = self.first.min(select_unpredictable(is_ahead, sample, Time::NEVER));
        self.last = self.last.max(sample);
        is_ahead
    }

    /// Adds those of `other`, which lie after the same sample. Returns whether there are any.
    #[inline(always)]
    pub fn join(&mut self, other: Self) -> bool {
        (self.first, self.last) = (self.first.min(other.first), self.last.max(other.last));
        other.last > self.after
    }

    /// Ends the first piece at `sample`, if it goes on for longer.
    pub fn cut(&mut self, sample: Time) {
        self.first = self.first.min(sample);
    }

    /// The straight piece up to the first corner.
    #[inline]
    pub fn first_piece(&self) -> Timing {
        let duration = if self.last <= self.after { Frames::ONE } else { self.first - self.after };
        Timing::new(self.after, duration)
    }

    /// Where a second piece has to follow, or `Time::NEVER`.
    #[inline]
    pub fn knot(&self) -> Time {
        if self.first < self.last { self.first } else { Time::NEVER }
    }
}

/// When a glide began and how long it takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::dsp) struct Timing {
    start: Time,
    duration: Frames,
}

impl Default for Timing {
    fn default() -> Self {
        Self::new(Time::LONG_AGO, Frames::ONE)
    }
}

impl Timing {
    pub fn new(start: Time, duration: Frames) -> Self {
        Self { start, duration }
    }

    pub fn start(&self) -> Time {
        self.start
    }

    pub fn end(&self) -> Time {
        self.start + self.duration
    }

    /// Samples since the start, up to the duration.
    pub fn elapsed(&self, now: Time) -> Frames {
        now.since(self.start).min(self.duration)
    }

    pub fn duration(&self) -> Frames {
        self.duration
    }

    /// The samples that are left, and the share of the whole that each is. They are whole, so that it
    /// does not matter where spans begin.
    #[inline(always)]
    pub fn countdown(&self, now: Time) -> (f32, f32) {
        (
            (self.duration - self.elapsed(now)).as_f32(),
            self.duration.max(Frames::ONE).as_f32().recip(),
        )
    }

    /// From 0 to 1.
    pub fn progress(&self, now: Time) -> f64 {
        self.elapsed(now).share_of(self.duration)
    }

    /// The sample from which the value counts as still, if that lies ahead.
    #[inline]
    pub fn settles_after(&self, now: Time) -> Option<Time> {
        Some(self.end().on_grid(SETTLE_GRID)).filter(|&sample| sample > now)
    }

    /// The soonest of those for several.
    #[inline(always)]
    pub fn first_to_settle<const N: usize>(timings: [&Self; N], now: Time) -> Time {
        let passed = now.next().on_grid(SETTLE_GRID) - SETTLE_GRID;
        let mut ends = Corners::after(passed);
        for timing in timings {
            ends.add(timing.end());
        }
        if ends.last > passed { ends.first.on_grid(SETTLE_GRID) } else { Time::NEVER }
    }

    #[inline]
    pub fn is_moving(&self, now: Time) -> bool {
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
        // Most lines go on from where the last has brought it.
        if line.end > start && self.fade.end <= start && !clock.is_instant() {
            let from = line.at(start);
            if (self.heard(start) - from).abs() <= Self::ROUNDING {
                (self.target, self.distance) = (line.target, line.target - from);
                (self.timing, self.goes_on) = (Timing::new(start, line.end - start), false);
                return true;
            }
        }
        let is_bound_there = self.target == line.target && self.timing.end() <= start + clock.fade;
        let is_new = line.end > start || !is_bound_there || self.goes_on || clock.is_instant();
        if is_new {
            self.start_piece(line, start, clock);
        }
        is_new
    }

    #[inline(always)]
    fn heard(&self, sample: Time) -> f64 {
        self.target - self.distance * (1.0 - self.timing.progress(sample))
    }

    #[inline(never)]
    fn start_piece(&mut self, line: Line, start: Time, clock: Clock) {
        let fade_end = start + clock.fade;
        if clock.is_instant() {
            *self = Self::default();
        } else {
            let gap = wrap_degrees(self.heard(start) - line.at(start));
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
        self.goes_on = corners.knot() != Time::NEVER;
    }

    /// Where the next piece is due, or `Time::NEVER`.
    #[inline]
    pub fn knot(&self) -> Time {
        if self.goes_on { self.timing.end() } else { Time::NEVER }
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

    /// Its first `N` weights.
    #[inline(always)]
    pub fn at<const N: usize>(&self, sample: Time) -> [f32; N] {
        let rest = 1.0 - self.timing.progress(sample) as f32;
        each(|n| self.target[n] + rest * (self.from[n] - self.target[n]))
    }

    /// Takes its first `N` weights from wherever they are to `target`. Returns whether anything has changed.
    #[inline(always)]
    pub fn aim<const N: usize>(&mut self, target: [f32; N], timing: Timing) -> bool {
        let from = self.at::<N>(timing.start);
        let differs = |n: usize| (target[n] != from[n]) | (target[n] != self.target[n]);
        let mut is_new = false;
        for n in 0..N {
            is_new |= differs(n);
        }
        if is_new {
            self.from[..N].copy_from_slice(&from);
            self.target[..N].copy_from_slice(&target);
            self.timing = timing;
        }
        is_new
    }

    /// Degree 0 is zero only where all are.
    pub fn is_audible(&self, now: Time) -> bool {
        self.target[0] != 0.0 || (self.from[0] != 0.0 && self.timing.is_moving(now))
    }
}

impl AsMut<Self> for WeightGlide {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}
