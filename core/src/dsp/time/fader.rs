//! A level that fades in a straight line.

use super::{Clock, Timing};
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::{Frames, Time};

#[derive(Default)]
pub(in crate::dsp) struct Fader {
    from: f32,
    target: f32,
    timing: Timing,
}

impl Fader {
    /// Fades from wherever it is, or starts at `target` if the clock jumps.
    pub fn aim(&mut self, target: f32, clock: Clock) {
        if clock.jumps {
            *self = Self { from: target, target, timing: Timing::default() };
        } else if target != self.target {
            let timing = Timing::new(clock.start, clock.fade.max(Frames::ONE));
            *self = Self { from: self.at(clock.start), target, timing };
        }
    }

    fn at(&self, sample: Time) -> f32 {
        self.target + (self.from - self.target) * (1.0 - self.timing.progress(sample) as f32)
    }

    /// Whether it is other than zero at `sample` or later.
    pub fn is_open(&self, sample: Time) -> bool {
        self.target != 0.0 || sample < self.timing.end()
    }

    /// The levels of a span.
    pub fn levels(&self, now: Time) -> [f32; SHORT_SPAN] {
        if now >= self.timing.end() {
            return [self.target; SHORT_SPAN];
        }
        std::array::from_fn(|frame| self.at(now + Frames::of(frame)))
    }
}
