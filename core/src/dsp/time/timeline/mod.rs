//! Every parameter over time: from what a host sends to lines and steps.
//!
//! A line moves the parameter itself. A step changes it at once, and whatever depends on it then
//! fades away the difference.

mod reading;
mod waving;

use super::Changes;
use super::glide::Clock;
use super::lane::{Lane, Step, share_between};
use super::seam::{Crossing, Point, Way};
use super::times::Times;
use super::waves::Waves;
use crate::Rotation;
use crate::dsp::{ChannelSet, Frames, Time};
use crate::params::{Param, Range, Settings};

pub(in crate::dsp) struct Timeline {
    pub now: Time,
    /// The length of the host's blocks.
    pub block: Frames,
    /// A head tracker's last pose.
    pub tracked: Rotation,
    /// Whether there is no tracker, so that what is left of one goes at once.
    pub drops_tracker: bool,
    rate: f64,
    times: Times,
    /// The last value that was given for each parameter.
    targets: Settings,
    /// The values at the sample that was last asked for.
    current: Settings,
    lanes: Box<[Lane]>,
    params: Vec<Param>,
    /// The parameters that act on all weights, and are on a line.
    moving: Vec<Param>,
    /// Each source whose own weights have been on a line.
    moved_sources: ChannelSet,
    /// The parameters that may have a step ahead.
    waiting: Vec<Param>,
    changes: Changes,
    /// Whether a change begins at the sample before `now`, as lines do.
    starts_early: bool,
    /// The length of the steps that begin now. With 0 they take effect at once.
    fade: Frames,
    located_at: Time,
    /// Whether the host may still owe values for the place that it has jumped to.
    is_chasing: bool,
    waves: Waves,
    /// Where the pieces of the last update began, and where a wave or a line under one needs the next.
    piece_start: Time,
    pub waves_due: Time,
}

impl Timeline {
    pub fn new(settings: Settings, rate: f64) -> Self {
        let params = settings.product().params();
        let mut timeline = Self {
            now: Time::START,
            block: Frames::ZERO,
            tracked: Rotation::default(),
            drops_tracker: true,
            rate,
            times: Times::at(rate),
            current: settings.clone(),
            lanes: vec![Lane::default(); Param::COUNT].into(),
            targets: settings,
            moving: Vec::with_capacity(params.len()),
            params,
            moved_sources: ChannelSet::NONE,
            waiting: Vec::with_capacity(Param::COUNT),
            changes: Changes::ALL,
            starts_early: false,
            fade: Frames::LONGEST,
            located_at: Time::LONG_AGO,
            is_chasing: false,
            waves: Waves::new(rate),
            piece_start: Time::START,
            waves_due: Time::NEVER,
        };
        timeline.reset();
        timeline
    }

    pub fn targets(&self) -> &Settings {
        &self.targets
    }

    /// For switches and choices, which do not move between samples.
    pub fn choices(&self) -> &Settings {
        &self.current
    }

    /// Puts every parameter at its target, with no past.
    pub fn reset(&mut self) {
        self.arrive();
        for lane in &mut self.lanes {
            lane.pace = Default::default();
            lane.told_at = if lane.told_at == self.now { Time::START } else { Time::LONG_AGO };
        }
        self.now = Time::START;
        self.located_at = Time::START;
        self.waves.song.rewind();
        self.is_chasing = false;
    }

    /// The transport has jumped: lines and steps that were meant for the old place end now.
    pub fn locate(&mut self, is_silent: bool) {
        self.arrive();
        self.located_at = self.now;
        self.is_chasing = true;
        self.fade = if is_silent { Frames::ZERO } else { self.times.locate };
    }

    #[inline]
    pub fn track_head(&mut self, pose: Option<Rotation>) {
        if pose != (!self.drops_tracker).then_some(self.tracked) {
            self.tracked = pose.unwrap_or_default();
            self.drops_tracker = pose.is_none();
            self.changes.directions = ChannelSet::ALL;
        }
    }

    pub fn stop_chasing(&mut self) {
        self.is_chasing = false;
    }

    fn arrive(&mut self) {
        for &param in &self.params {
            let value = self.targets.get(param);
            self.lanes[param.index()].rest_at(param.range(), value);
            self.current.set(param, value);
        }
        for param in self.waiting.drain(..) {
            self.lanes[param.index()].step = None;
        }
        self.waves.are_stale = true;
        self.changes = Changes::ALL;
    }

    /// Notes that the caller has given a value, and says whether it is the first for a new place.
    #[inline]
    fn is_first_after_jump(&mut self, param: Param) -> bool {
        let told_at = std::mem::replace(&mut self.lanes[param.index()].told_at, self.now);
        self.is_chasing && told_at < self.located_at
    }

    /// A change with no future. Returns whether the value is new.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) -> bool {
        if !value.is_finite() {
            return false;
        }
        let before = self.targets.get(param);
        let is_new = self.targets.set(param, value);
        let now = self.now;
        let range = param.range();
        if self.is_first_after_jump(param) || now == self.located_at {
            self.lanes[param.index()].pace.note(now);
            self.step(param, self.times.locate);
        } else if is_new {
            let lane = &mut self.lanes[param.index()];
            let from = Point { degrees: before, sample: lane.pace.last_change.min(now) };
            match lane.pace.lag(now, &self.times, self.block) {
                Some(lag) if range.is_continuous() => {
                    let to = Point { degrees: self.targets.get(param), sample: now };
                    match self.crossing(param, range, [from, to], Way::Unknown) {
                        Some(crossing) => self.coast(param, crossing, now, now + lag),
                        None => self.draw_line(param, range, now, now + lag),
                    }
                }
                _ => self.step(param, self.times.step),
            }
        }
        is_new
    }

    /// A line from the last sample to `value`, `frames` later. Returns whether the value is new.
    pub fn reach(&mut self, param: Param, value: f64, frames: Frames) -> bool {
        if !value.is_finite() {
            return false;
        }
        let range = param.range();
        let lane = self.lanes[param.index()];
        let start = self.now.previous();
        let end = start + frames;
        // The value before a jump belongs to another place, so no line starts there.
        let is_first = self.is_chasing && lane.told_at < self.located_at;
        if (is_first && range.is_continuous())
            || (frames == Frames::ONE && self.now == self.located_at)
        {
            return self.set(param, value);
        }
        self.lanes[param.index()].told_at = self.now;

        let from = self.targets.get(param);
        let to = range.limit(value);
        let piece = [Point { degrees: from, sample: start }, Point { degrees: to, sample: end }];
        if let Some(crossing) = self.crossing(param, range, piece, Way::Straight) {
            self.starts_early = true;
            self.lanes[param.index()].pace.note(end);
            self.coast(param, crossing, start, end);
            return self.targets.set(param, to);
        }
        let steepest = self.times.steepest;
        let is_steep = share_between(range, from, to) * steepest.as_f64() >= frames.as_f64();
        // Blocks may cut a steep line into parts, which together are one step.
        let goes_on = |step: &Step| is_steep && end - step.since <= steepest;
        let begun = if range.is_continuous() { lane.step.filter(goes_on) } else { None };
        let is_behind = lane.line.end > start;
        if let (Some(step), None) = (lane.step, begun) {
            self.take_step(param, step);
        } else if is_behind {
            self.step(param, self.times.step);
        }
        if !self.targets.set(param, to) {
            return false;
        }

        self.lanes[param.index()].pace.note(end);
        if !range.is_continuous() {
            self.await_step(param, Step { sample: end, since: end.previous() });
        } else if is_steep || (is_behind && frames == Frames::ONE) {
            let since = begun.map_or(start, |step| step.since);
            self.await_step(param, Step { sample: end, since });
        } else {
            self.starts_early = true;
            self.draw_line(param, range, start, end);
        }
        true
    }

    /// The line across the seam that a piece of the host's belongs to, if any.
    #[inline]
    fn crossing(
        &self,
        param: Param,
        range: Range,
        piece: [Point; 2],
        way: Way,
    ) -> Option<Crossing> {
        if !range.wraps() {
            return None;
        }
        let lane = &self.lanes[param.index()];
        match lane.crossing {
            Some(crossing) => crossing.go_on(piece[1], &self.times),
            None => Crossing::begin(lane.line, piece, way, &self.times),
        }
    }

    /// Keeps a direction's course until `end`. Unless the crossing goes on, it then steps to its target.
    fn coast(&mut self, param: Param, crossing: Crossing, start: Time, end: Time) {
        let lane = &mut self.lanes[param.index()];
        lane.coast(start, end);
        lane.crossing = Some(crossing);
        self.await_step(param, Step { sample: end, since: end.previous() });
        self.changes.add(Changes::of(param));
    }

    #[inline]
    fn draw_line(&mut self, param: Param, range: Range, start: Time, end: Time) {
        self.lanes[param.index()].head_for(range, self.targets.get(param), start, end);
        self.waves.are_stale |= param.is_of_waves();
        let changes = Changes::of(param);
        if let Param::Source(..) = param {
            self.moved_sources |= changes.weights;
        } else if (!changes.weights.is_empty() || changes.bands != 0)
            && !param.is_of_waves()
            && self.moving.iter().all(|known| known.index() != param.index())
        {
            self.moving.push(param);
        }
        self.changes.add(changes);
    }

    /// Goes to the target at once.
    fn step(&mut self, param: Param, fade: Frames) {
        let lane = &mut self.lanes[param.index()];
        let value = self.targets.get(param);
        lane.step = None;
        lane.crossing = None;
        if lane.target == value && lane.line.end < self.now {
            return;
        }
        lane.rest_at(param.range(), value);
        self.current.set(param, value);
        self.waves.are_stale |= param.is_of_waves();
        let changes = Changes::of(param);
        self.changes.add(Changes { steps: changes.weights, band_steps: changes.bands, ..changes });
        self.fade = self.fade.min(fade);
    }

    fn await_step(&mut self, param: Param, step: Step) {
        self.lanes[param.index()].step = Some(step);
        if !self.waiting.iter().any(|waiting| waiting.index() == param.index()) {
            self.waiting.push(param);
        }
    }

    /// The time that a steep line took counts as part of its step.
    fn take_step(&mut self, param: Param, step: Step) {
        let waited = step.sample - step.since.next();
        self.starts_early = true;
        self.step(param, self.times.step - waited);
    }

    /// Takes the steps whose time has come, and returns the sample at which the next one's does.
    #[inline]
    pub fn take_due_steps(&mut self) -> Time {
        let mut next = Time::NEVER;
        for place in (0..self.waiting.len()).rev() {
            let param = self.waiting[place];
            match self.lanes[param.index()].step {
                Some(step) if step.sample >= self.now => {
                    next = next.min(step.sample.next());
                    continue;
                }
                Some(step) => self.take_step(param, step),
                None => {}
            }
            self.waiting.swap_remove(place);
        }
        next
    }

    /// Has the next [`take_changes`](Self::take_changes) report that all has changed.
    pub fn touch(&mut self) {
        self.changes = Changes::ALL;
    }

    /// What has changed since the last call, and when that takes effect.
    #[inline]
    pub fn take_changes(&mut self) -> (Changes, Clock) {
        let start =
            if std::mem::take(&mut self.starts_early) { self.now.previous() } else { self.now };
        if self.waves.are_on || self.waves.are_stale {
            self.advance_waves(start);
        }
        let clock = Clock {
            now: self.now,
            start,
            fade: std::mem::replace(&mut self.fade, Frames::LONGEST).min(self.times.step),
            rate: self.rate,
            jumps: false,
        };
        (std::mem::take(&mut self.changes), clock)
    }
}
