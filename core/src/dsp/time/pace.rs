//! Tells ramps from steps in changes that come with no future, and says how far a ramp lags.
//!
//! Each change of a ramp is reached one lag later. If the lag is constant and no gap is longer, the
//! speed is the ramp's own wherever its points fall.

use super::times::Times;

/// While the lag changes, it does so by one sample in this many. The speed is off by as much.
const SLEW: u64 = 16;

/// All in samples.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pace {
    pub last_change: u64,
    /// 0 after a step.
    lag: u64,
    longest_gap: u64,
    earlier_longest_gap: u64,
    forgets_at: u64,
    uneven_until: u64,
}

impl Pace {
    /// Notes a change that is timed by other means.
    pub fn note(&mut self, sample: u64) {
        self.last_change = sample;
    }

    /// The samples in which to reach a change that comes `now`, or `None` for a step.
    #[inline]
    pub fn lag(&mut self, now: u64, times: &Times, block: u64) -> Option<u64> {
        let before = std::mem::replace(&mut self.last_change, now);
        let gap = now.saturating_sub(before);
        let limit = times.longest_gap.max(block);
        if gap > limit {
            *self = Self { last_change: now, ..Self::default() };
        } else if gap > 0 {
            let wanted = self.room_for(gap, now, times).min(limit);
            let slew = now / SLEW - before / SLEW;
            let slewed = wanted.min(self.lag + slew).max(self.lag.saturating_sub(slew));
            self.lag = slewed.max(gap).max(times.shortest_lag);
        }
        (self.lag > 0).then_some(self.lag)
    }

    /// Remembers `gap`, and returns the longest one that is to be expected.
    #[inline]
    fn room_for(&mut self, gap: u64, now: u64, times: &Times) -> u64 {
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
