//! Working memory for a span of samples.

/// The floats in the widest vector. Kernels may read and write up to the next multiple of it.
pub(super) const LANES: usize = 16;

/// Rows of samples, each on its own cache lines.
pub(super) struct Block {
    samples: Vec<f32>,
    start: usize,
    stride: usize,
    /// The length of the current span.
    pub frames: usize,
    /// A bit for each row that was loaded and is not silent.
    pub sounding: u64,
}

impl Block {
    pub fn new(rows: usize, capacity: usize) -> Self {
        // An odd number of cache lines spreads the rows over all cache sets.
        let stride = (capacity.div_ceil(LANES) | 1) * LANES;
        let samples = vec![0.0; rows * stride + LANES];
        let start = samples.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        Self { samples, start, stride, frames: 0, sounding: 0 }
    }

    /// The span, rounded up to whole vectors.
    #[inline(always)]
    pub fn padded(&self) -> usize {
        self.frames.next_multiple_of(LANES)
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f32] {
        &self.samples[self.start + index * self.stride..][..self.padded()]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        let padded = self.padded();
        &mut self.samples[self.start + index * self.stride..][..padded]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let padded = self.padded();
        self.samples[self.start..].chunks_exact_mut(self.stride).map(move |row| &mut row[..padded])
    }
}
