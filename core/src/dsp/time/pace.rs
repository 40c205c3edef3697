//! Tells ramps from steps in changes that come with no future, and says how far a ramp lags.
//!
//! Each change of a ramp is reached one lag later. If the lag is constant and no gap is longer, the
//! speed is the ramp's own wherever its points fall.

use super::times::Times;
use crate::dsp::{Frames, Time};

/// While the lag changes, it does so by one sample in this many. The speed is off by as much.
const SLEW: Frames = Frames(16);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pace {
    pub last_change: Time,
    /// 0 after a step.
    lag: Frames,
    longest_gap: Frames,
    earlier_longest_gap: Frames,
    forgets_at: Time,
    uneven_until: Time,
}

impl Pace {
    /// Notes a change that is timed by other means.
    pub fn note(&mut self, sample: Time) {
        self.last_change = sample;
    }

    /// The samples in which to reach a change that comes `now`, or `None` for a step.
    #[inline(always)]
    pub fn lag(&mut self, now: Time, times: &Times, block: Frames) -> Option<Frames> {
        let before = std::mem::replace(&mut self.last_change, now);
        let gap = now.since(before);
        let limit = times.longest_gap.max(block);
        if gap > limit {
            *self = Self { last_change: now, ..Self::default() };
        } else if gap > Frames::ZERO {
            let wanted = self.room_for(gap, now, times).min(limit);
            let slew = Frames(now.grid_lines_since(before, SLEW));
            let slewed = wanted.min(self.lag + slew).max(self.lag.saturating_sub(slew));
            self.lag = slewed.max(gap).max(times.shortest_lag);
        }
        (self.lag > Frames::ZERO).then_some(self.lag)
    }

    /// Remembers `gap`, and returns the longest one that is to be expected.
    #[inline(always)]
    fn room_for(&mut self, gap: Frames, now: Time, times: &Times) -> Frames {
        if now >= self.forgets_at {
            self.earlier_longest_gap = std::mem::take(&mut self.longest_gap);
            self.forgets_at = now + times.gap_memory;
        }
        let before = self.longest_gap.max(self.earlier_longest_gap);
        let shorter = gap.min(before);
        let longer = gap.max(before);
        // Rounding leaves the pace even, and so does a point right beside another at a block's edge.
        if shorter < longer - longer / 64 && shorter > longer / 16 {
            self.uneven_until = now + times.gap_memory;
        }
        self.longest_gap = self.longest_gap.max(gap);
        // Among uneven gaps the next may be the longest yet.
        if now < self.uneven_until { longer + longer / 2 } else { longer }
    }
}
