//! Long delay lines that are written a span at a time, and can be read at any age.

use super::block::{LANES, SHORT_SPAN};
use std::mem::MaybeUninit;

/// What one read gives: a span, and more for a delay that moves.
pub(super) const WINDOW: usize = 2 * SHORT_SPAN;
/// A whole number of spans that holds a window.
const MARGIN: usize = 2 * SHORT_SPAN;

#[derive(Clone, Copy)]
struct Ring {
    start: usize,
    /// Its first margin is repeated after this, so that no read has to be split.
    length: usize,
    /// Where the next sample goes.
    head: usize,
    /// How many samples have been written since it was emptied.
    written: usize,
}

/// They take megabytes, which stay untouched until they are played, and are never cleared.
/// An allocator may touch memory to zero it, so they start uninitialised.
pub(super) struct Rings {
    samples: Box<[MaybeUninit<f32>]>,
    first: usize,
    rings: Vec<Ring>,
}

impl Rings {
    /// One for each greatest age.
    pub fn new(ages: impl Iterator<Item = usize>) -> Self {
        let mut end = 0;
        let ring = |age: usize| {
            let length = age.next_multiple_of(MARGIN) + 2 * MARGIN;
            // An odd number of cache lines spreads the rings over all cache sets.
            let next = end + length + MARGIN + LANES;
            Ring { start: std::mem::replace(&mut end, next), length, head: MARGIN, written: 0 }
        };
        let rings = ages.map(ring).collect();
        let samples = Box::<[f32]>::new_uninit_slice(end + LANES);
        Self {
            first: samples.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES),
            samples,
            rings,
        }
    }

    pub fn empty(&mut self, rings: std::ops::Range<usize>) {
        for ring in &mut self.rings[rings] {
            (ring.head, ring.written) = (MARGIN, 0);
        }
    }

    /// Takes up to one short span.
    #[inline(always)]
    pub fn write(&mut self, ring: usize, span: &[f32]) {
        let span = &span[..span.len().min(SHORT_SPAN)];
        let ring = &mut self.rings[ring];
        let Ring { length, head, written, .. } = *ring;
        let samples = &mut self.samples[self.first + ring.start..][..length + MARGIN];
        if written < length - MARGIN {
            // In the first round, a read may reach a little to either side of what has been written.
            let from = if written == 0 { 0 } else { head };
            samples[from..(head + SHORT_SPAN + MARGIN).min(length + MARGIN)]
                .fill(MaybeUninit::new(0.0));
        }
        let end = head + span.len();
        match span.first_chunk::<SHORT_SPAN>() {
            // Nearly every span has this length, which needs no call.
            Some(span) => samples[head..][..SHORT_SPAN].write_copy_of_slice(span),
            None => samples[head..end].write_copy_of_slice(span),
        };
        if end > length {
            samples.copy_within(length..end, 0);
        } else if head < MARGIN {
            samples.copy_within(head..end.min(MARGIN), length + head);
        }
        ring.head = if end >= length { end - length } else { end };
        ring.written = written.saturating_add(span.len());
    }

    /// The samples from `age` before the head on, unless nothing has reached them yet. Those from
    /// the head on mean nothing, and are finite.
    #[inline(always)]
    pub fn read(&self, ring: usize, age: usize) -> Option<&[f32; WINDOW]> {
        let ring = &self.rings[ring];
        let age = age.min(ring.length - MARGIN);
        if ring.written == 0 || age.saturating_sub(WINDOW) >= ring.written {
            return None;
        }
        let place = if age > ring.head { ring.head + ring.length - age } else { ring.head - age };
        let window = &self.samples[self.first + ring.start + place..][..WINDOW];
        // SAFETY: in the first round `write` has filled all from the ring's start to a margin past
        // the head, and the window starts no later than the head, and less than a margin before the
        // first sample. After that round it has filled the whole ring and its repeated margin.
        unsafe { window.assume_init_ref() }.first_chunk()
    }

    /// Asks the cache for the span that starts `age` before the head. The rings outgrow it, and a
    /// kernel would wait for one after another.
    #[inline(always)]
    pub fn prefetch(&self, ring: usize, age: usize) {
        let ring = &self.rings[ring];
        let place = if age > ring.head { ring.head + ring.length } else { ring.head };
        let start =
            self.samples.as_ptr().wrapping_add(self.first + ring.start + place).wrapping_sub(age);
        for line in 0..=SHORT_SPAN / LANES {
            prefetch(start.wrapping_add(line * LANES).cast());
        }
    }
}

#[inline(always)]
fn prefetch(_address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such processor has SSE, and the hint reads nothing at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_age_gives_what_was_written_then_and_silence_before_that() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut rings = Rings::new([5, 300].into_iter());
        rings.samples.fill(MaybeUninit::new(f32::NAN));
        for _ in 0..20 {
            rings.empty(0..2);
            let mut history = vec![0.0; 300];
            for _ in 0..random.usize(1..80) {
                let span: Vec<f32> =
                    (0..random.usize(1..=SHORT_SPAN)).map(|_| random.f32()).collect();
                rings.write(1, &span);
                history.extend(span);
                for age in 1..=300 {
                    let window = rings.read(1, age).unwrap_or(&[0.0; WINDOW]);
                    let past = age.min(WINDOW);
                    assert_eq!(window[..past], history[history.len() - age..][..past]);
                    assert!(window.iter().all(|sample| sample.is_finite()));
                }
            }
        }
    }
}
