//! Working memory for a span of samples.

use super::{ChannelSet, VectorUnit};
use crate::MAX_CHANNELS;

/// The floats in the widest vector. Kernels may read and write up to the next multiple of it.
pub(super) const LANES: usize = 16;
/// The most frames at once for 64 inputs, which then stay in the first-level cache.
pub(super) const SHORT_SPAN: usize = 64;
/// The most frames at once for a Panner.
pub(super) const LONG_SPAN: usize = 512;

pub(super) type Grid = [[f32; stride(SHORT_SPAN)]; MAX_CHANNELS];

/// An odd number of cache lines spreads the rows over all cache sets.
const fn stride(capacity: usize) -> usize {
    (capacity.div_ceil(LANES) | 1) * LANES
}

/// Starts on a cache line.
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

/// Rows of samples, each on its own cache lines.
pub(super) struct Block {
    samples: Vec<f32>,
    start: usize,
    stride: usize,
    /// One less than this processor's longest vector.
    spare_lanes: usize,
    /// The length of the current span.
    pub frames: usize,
    /// Each row that was loaded and is not silent.
    pub sounding: ChannelSet,
}

impl Block {
    pub fn new(rows: usize, capacity: usize) -> Self {
        let stride = stride(capacity);
        let samples = vec![0.0; rows * stride + LANES];
        let start = samples.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        let spare_lanes = VectorUnit::most_lanes() - 1;
        Self { samples, start, stride, spare_lanes, frames: 0, sounding: ChannelSet::NONE }
    }

    /// Cuts the same memory into rows of another length.
    pub fn lay_out_for(&mut self, capacity: usize) {
        self.stride = stride(capacity);
    }

    /// The span, rounded up to whole vectors.
    #[inline(always)]
    pub fn padded(&self) -> usize {
        (self.frames + self.spare_lanes) & !self.spare_lanes
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f32] {
        &self.samples[self.start + index * self.stride..][..self.padded()]
    }

    /// All rows at once, if there are 64 for a short span. Indexing them needs no check of bounds.
    #[inline(always)]
    pub fn grid(&self) -> Option<&Grid> {
        if self.stride == stride(SHORT_SPAN) {
            self.samples[self.start..].as_chunks().0.first_chunk()
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn grid_mut(&mut self) -> Option<&mut Grid> {
        let is_short = self.stride == stride(SHORT_SPAN);
        if is_short { self.samples[self.start..].as_chunks_mut().0.first_chunk_mut() } else { None }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        let padded = self.padded();
        &mut self.samples[self.start + index * self.stride..][..padded]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let padded = self.padded();
        // Whole rows only, which `chunks_exact_mut` would find by dividing.
        let end = self.start + self.samples.len() - LANES;
        self.samples[self.start..end].chunks_mut(self.stride).map(move |row| &mut row[..padded])
    }
}
