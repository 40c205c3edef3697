//! Waves would keep a Multi at work while none of its sources can be heard, so then it sleeps.

use super::Processor;
use crate::dsp::{Frames, Io, peak};
use crate::params::{Param, Product};

/// After its tail and this long, every fade is over.
const SLEEP_SECONDS: f64 = 0.1;

impl Processor {
    /// Whether there is nothing to do for this block.
    #[inline(never)]
    pub(super) fn sleeps_through(&mut self, io: &Io) -> bool {
        if self.settings().product() != Product::Multi {
            return false;
        }
        let sounds = |input| io.input(input).is_some_and(|samples| peak(samples) != 0.0);
        let now = self.timeline.now();
        if self.chain.wanted_inputs().iter().any(sounds) {
            self.wake();
            self.quiet_from = now + Frames::of(io.frames());
        } else if self.reroutes_at.is_none() && !self.is_fresh {
            self.is_asleep = now
                > self.quiet_from
                    + Frames::of(self.tail + (SLEEP_SECONDS * self.setup.rate) as usize);
        }
        self.is_asleep
    }

    #[inline]
    pub(super) fn wake_for(&mut self, param: Param, value: f64) {
        if self.timeline.has_waves() && value != self.settings().get(param) {
            self.wake();
        }
    }

    pub(super) fn wake(&mut self) {
        self.quiet_from = self.timeline.now();
        if std::mem::take(&mut self.is_asleep) {
            self.timeline.wake();
            self.catch_up();
        }
    }
}
