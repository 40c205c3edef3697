//! Whether a stage works whose level can be off. It does from when that leaves -60 dB until it is
//! back there, and has rung out.

use crate::dsp::block::SHORT_SPAN;
use crate::dsp::stage::Update;
use crate::dsp::time::Clock;
use crate::dsp::{Frames, Time};
use crate::params::Param;

pub(super) struct Switch {
    level: Param,
    /// The value at which it is off.
    floor: f64,
    ringing: Frames,
    rests_from: Time,
}

impl Switch {
    pub fn new(level: Param, ringing: usize) -> Self {
        Self {
            level,
            floor: level.range().ends().0,
            ringing: Frames::of(ringing + SHORT_SPAN),
            rests_from: Time::LONG_AGO,
        }
    }

    /// `None` while it rests. Else whether it starts anew.
    #[inline]
    pub fn follow(&mut self, update: &Update) -> Option<bool> {
        let Clock { now, fade, jumps, .. } = update.clock;
        let was_resting = jumps || now >= self.rests_from;
        if was_resting && update.changes.weights.is_empty() {
            return None;
        }
        let level = update.timeline.own_line(self.level);
        if level.target > self.floor {
            self.rests_from = Time::NEVER;
        } else if was_resting && level.end <= now {
            self.rests_from = Time::LONG_AGO;
            return None;
        } else if was_resting || self.rests_from == Time::NEVER {
            self.rests_from = level.end.max(now) + fade + self.ringing;
        }
        Some(was_resting)
    }

    pub fn rests_from(&self) -> Time {
        self.rests_from
    }

    /// The end of the next span, which is on the grid of short spans, unless it rests.
    #[inline]
    pub fn until(&self, now: Time) -> Option<Time> {
        (now < self.rests_from)
            .then(|| self.rests_from.min(now.next().on_grid(Frames::of(SHORT_SPAN))))
    }
}
