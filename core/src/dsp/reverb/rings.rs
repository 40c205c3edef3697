//! Delay lines that are written a chunk at a time, and can be read at any age.

use super::CHUNK;
use std::mem::MaybeUninit;

#[derive(Clone, Copy)]
struct Ring {
    start: usize,
    /// Whole chunks. The first is repeated after the last, so that no read has to be split.
    length: usize,
    /// Where the next chunk goes.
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
            let length = age.next_multiple_of(CHUNK) + 2 * CHUNK;
            // An odd number of cache lines spreads the rings over all cache sets.
            let next = end + length + CHUNK + 16;
            Ring { start: std::mem::replace(&mut end, next), length, head: CHUNK, written: 0 }
        };
        let rings = ages.map(ring).collect();
        let samples = Box::<[f32]>::new_uninit_slice(end + CHUNK);
        Self { first: samples.as_ptr().align_offset(64).min(CHUNK), samples, rings }
    }

    pub fn empty(&mut self) {
        for ring in &mut self.rings {
            (ring.head, ring.written) = (CHUNK, 0);
        }
    }

    #[inline(always)]
    pub fn write(&mut self, ring: usize, chunk: &[f32; CHUNK]) {
        let ring = &mut self.rings[ring];
        let samples = &mut self.samples[self.first + ring.start..];
        if ring.written == 0 {
            // For the reads that reach a little past what has been written.
            samples[..CHUNK].fill(MaybeUninit::new(0.0));
        }
        samples[ring.head..][..CHUNK].write_copy_of_slice(chunk);
        if ring.head == 0 {
            samples[ring.length..][..CHUNK].write_copy_of_slice(chunk);
        }
        ring.head = if ring.head + CHUNK == ring.length { 0 } else { ring.head + CHUNK };
        ring.written = ring.written.saturating_add(CHUNK);
    }

    /// The chunk that starts `age` samples before the head, unless nothing has reached it yet.
    #[inline(always)]
    pub fn read(&self, ring: usize, age: usize) -> Option<&[f32; CHUNK]> {
        let ring = &self.rings[ring];
        let age = age.max(CHUNK).min(ring.length - CHUNK);
        if age - CHUNK >= ring.written {
            return None;
        }
        let place = if age > ring.head { ring.head + ring.length - age } else { ring.head - age };
        let chunk = &self.samples[self.first + ring.start + place..][..CHUNK];
        // SAFETY: it ends at the head or before, and starts less than a chunk before the first one
        // that was written, where `write` has put zeros. It reaches past the ring's end only once
        // the ring's start has been written again, and with that its repetition.
        unsafe { chunk.assume_init_ref() }.first_chunk()
    }
}
