//! From what a host sends to lines and steps.
//!
//! A line moves the parameter itself. A step changes it at once, and whatever depends on it then
//! fades away the difference.

use super::changes::Pending;
use super::lane::{Lane, Step, share_between};
use super::readout::Readout;
use super::seam::{Crossing, Point, Way};
use super::times::Times;
use super::{Changes, Frames, Time};
use crate::params::{Field, Param, Settings};

pub(super) struct Automation {
    /// The next sample to play.
    pub now: Time,
    pub times: Times,
    /// The last value that was given for each parameter.
    pub targets: Settings,
    pub lanes: Box<[Lane]>,
    params: Vec<Param>,
    /// The parameters that may have a step ahead.
    waiting: Vec<Param>,
    pub host: Host,
    pub readout: Readout,
    pub pending: Pending,
}

/// How the host has been calling.
#[derive(Default)]
pub(super) struct Host {
    /// The length of its blocks.
    pub block: Frames,
    /// Where its transport last jumped, and whether it may still owe values for that place.
    pub located_at: Time,
    pub is_chasing: bool,
}

impl Host {
    /// Whether a parameter that was last given at `told_at` still has its value from before a jump.
    #[inline(always)]
    fn owes(&self, told_at: Time) -> bool {
        self.is_chasing && told_at < self.located_at
    }
}

impl Automation {
    pub fn new(settings: Settings, rate: f64) -> Self {
        let params = settings.plugin().all_params().collect::<Vec<_>>();
        // Most lanes are a Multi's. Stages that it shares with others look at those of two sources.
        let source = |param: &Param| if let Param::Source(source, _) = *param { source } else { 1 };
        let last_source = params.iter().map(source).fold(1, u8::max);
        let last = Param::Source(last_source, Field::LAST).index();
        let mut automation = Self {
            now: Time::START,
            times: Times::at(rate),
            readout: Readout::new(settings.clone(), params.len(), usize::from(last_source) + 1),
            targets: settings,
            lanes: vec![Lane::default(); last + 1].into(),
            params,
            waiting: Vec::with_capacity(last + 1),
            host: Host::default(),
            pending: Pending::NONE,
        };
        automation.reset();
        automation
    }

    /// Puts every parameter at its target, with no past.
    pub fn reset(&mut self) {
        self.arrive();
        for lane in &mut self.lanes {
            lane.pace = Default::default();
            lane.told_at = if lane.told_at == self.now { Time::START } else { Time::LONG_AGO };
        }
        self.now = Time::START;
        self.host = Host { located_at: Time::START, is_chasing: false, ..self.host };
    }

    /// The transport has jumped: lines and steps that were meant for the old place end now.
    pub fn locate(&mut self, is_silent: bool) {
        self.arrive();
        self.host = Host { located_at: self.now, is_chasing: true, ..self.host };
        self.pending.fade = if is_silent { Frames::ZERO } else { self.times.locate };
    }

    fn arrive(&mut self) {
        for &param in &self.params {
            let value = self.targets.get(param);
            self.lanes[param.index()].rest_at(param.range(), value);
            self.readout.settings.set(param, value);
        }
        for param in self.waiting.drain(..) {
            self.lanes[param.index()].step = None;
        }
        self.pending = Pending { changes: Changes::ALL, concerns_waves: true, ..self.pending };
    }

    /// A change with no future. Returns whether the value is new.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) -> bool {
        // With a field known, the compiler need not look at any other kind of parameter.
        match param {
            Param::Source(source, field) => {
                self.set_at(Param::Source(source, field), param.index(), value)
            }
            _ => self.set_at(param, param.index(), value),
        }
    }

    #[inline(always)]
    fn set_at(&mut self, param: Param, index: usize, value: f64) -> bool {
        if !value.is_finite() {
            return false;
        }
        let (now, range) = (self.now, param.range());
        let value = range.limit(value);
        let before = self.targets.restore(index, value);
        let Some(lane) = self.lanes.get_mut(index) else { return value != before };
        let told_at = std::mem::replace(&mut lane.told_at, now);
        if self.host.owes(told_at) || now == self.host.located_at {
            lane.pace.note(now);
            self.step(param, self.times.locate);
        } else if value != before {
            let from = Point { degrees: before, sample: lane.pace.last_change.min(now) };
            match lane.pace.lag(now, &self.times, self.host.block) {
                Some(lag) if range.is_continuous() => {
                    let piece = [from, Point { degrees: value, sample: now }];
                    match lane.crossing(range, piece, Way::Unknown, &self.times) {
                        Some(crossing) => self.coast(param, crossing, now, now + lag),
                        None => {
                            lane.head_for(range, value, now, now + lag);
                            self.note_line(param);
                        }
                    }
                }
                _ => self.step(param, self.times.step),
            }
        }
        value != before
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
        let is_first = self.host.owes(lane.told_at);
        if (is_first && range.is_continuous())
            || (frames == Frames::ONE && self.now == self.host.located_at)
        {
            return self.set(param, value);
        }
        self.lanes[param.index()].told_at = self.now;

        let from = self.targets.get(param);
        let to = range.limit(value);
        let piece = [Point { degrees: from, sample: start }, Point { degrees: to, sample: end }];
        if let Some(crossing) = lane.crossing(range, piece, Way::Straight, &self.times) {
            self.pending.starts_early = true;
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
            self.pending.starts_early = true;
            self.lanes[param.index()].head_for(range, to, start, end);
            self.note_line(param);
        }
        true
    }

    /// Keeps a direction's course until `end`. Unless the crossing goes on, it then steps to its target.
    #[inline(never)]
    fn coast(&mut self, param: Param, crossing: Crossing, start: Time, end: Time) {
        let lane = &mut self.lanes[param.index()];
        lane.coast(start, end);
        lane.crossing = Some(crossing);
        self.await_step(param, Step { sample: end, since: end.previous() });
        self.pending.changes.add(Changes::of(param));
    }

    #[inline(always)]
    fn note_line(&mut self, param: Param) {
        self.pending.concerns_waves |= param.is_of_waves();
        let changes = Changes::of(param);
        self.readout.follow(param, changes);
        self.pending.changes.add(changes);
    }

    /// Goes to the target at once.
    #[inline(never)]
    fn step(&mut self, param: Param, fade: Frames) {
        let lane = &mut self.lanes[param.index()];
        let value = self.targets.get(param);
        lane.step = None;
        lane.crossing = None;
        if lane.target == value && lane.line.end < self.now {
            return;
        }
        lane.rest_at(param.range(), value);
        self.readout.settings.set(param, value);
        self.pending.concerns_waves |= param.is_of_waves();
        let changes = Changes::of(param);
        self.pending.changes.add(Changes {
            steps: changes.weights,
            band_steps: changes.bands,
            ..changes
        });
        self.pending.fade = self.pending.fade.min(fade);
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
        self.pending.starts_early = true;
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
}
