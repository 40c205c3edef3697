//! The parameters that other threads have set, and that the audio thread has yet to pick up.

use std::sync::atomic::{AtomicU64, Ordering};
use zonal_core::params::Param;

/// A bit for each place in the list of parameters. Every block looks at them, so they are held in
/// place, and not behind a pointer.
#[derive(Default)]
pub struct ChangedParams([AtomicU64; Param::COUNT.div_ceil(64)]);

impl ChangedParams {
    /// Has the audio thread read the parameter at `place` again.
    pub fn announce(&self, place: usize) {
        self.0[place / 64].fetch_or(1 << (place % 64), Ordering::Release);
    }

    /// Hands over each place that was announced since the last call.
    #[inline]
    pub fn take(&self, mut take: impl FnMut(usize)) {
        if self.0.iter().fold(0, |any, word| any | word.load(Ordering::Relaxed)) == 0 {
            return;
        }
        for (index, word) in self.0.iter().enumerate() {
            if word.load(Ordering::Relaxed) != 0 {
                let bits = word.swap(0, Ordering::Acquire);
                for bit in (0..64).filter(|bit| bits >> bit & 1 == 1) {
                    take(64 * index + bit);
                }
            }
        }
    }
}
