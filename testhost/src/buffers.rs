//! Channel buffers, laid out as a DAW would.

/// Channels that start on cache lines, and that do not all fall into the same cache sets.
pub struct Buffers {
    samples: Vec<f32>,
    start: usize,
    stride: usize,
    channels: usize,
}

impl Buffers {
    pub fn new(channels: usize, frames: usize) -> Self {
        let stride = (frames.div_ceil(16) | 1) * 16;
        let samples = vec![0.0; channels * stride + 16];
        Self { start: samples.as_ptr().align_offset(64), samples, stride, channels }
    }

    /// The first `frames` samples of each channel.
    pub fn channels(&mut self, frames: usize) -> impl ExactSizeIterator<Item = &mut [f32]> {
        let rows = self.samples[self.start..].chunks_exact_mut(self.stride).take(self.channels);
        rows.map(move |row| &mut row[..frames])
    }

    /// The start of each channel, as plugins take them.
    pub fn pointers(&mut self, frames: usize) -> Box<[*mut f32]> {
        self.channels(frames).map(<[f32]>::as_mut_ptr).collect()
    }
}
