//! Another sample rate, for a codec or a sound card that has only one.

use crate::{Error, Result};
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler as _};

/// About this many frames go through one transform.
const CHUNK: usize = 2048;

/// Changes the rate of a stream. Its output is in time with its input.
#[non_exhaustive]
pub struct Resampler {
    transform: Fft<f32>,
    waiting: Vec<Vec<f32>>,
    /// What is left of the transform's delay.
    to_skip: usize,
}

impl Resampler {
    /// The rates are in Hz.
    pub fn new(from: f64, to: f64, channels: usize) -> Result<Self> {
        let [from, to] = [from, to].map(|rate| rate.round() as usize);
        let transform = Fft::new(from, to, CHUNK, channels, FixedSync::Both).map_err(Error::new)?;
        Ok(Self {
            to_skip: transform.output_delay(),
            transform,
            waiting: vec![Vec::new(); channels],
        })
    }

    /// Takes a slice for each channel, all of one length, and appends to `outputs` as many frames as are ready.
    pub fn process(
        &mut self,
        inputs: &[impl AsRef<[f32]>],
        outputs: &mut [Vec<f32>],
    ) -> Result<()> {
        for (waiting, input) in self.waiting.iter_mut().zip(inputs) {
            waiting.extend(input.as_ref());
        }
        let (channels, frames) = (self.waiting.len(), self.transform.input_frames_next());
        while self.waiting[0].len() >= frames {
            let chunk =
                SequentialSliceOfVecs::new(&self.waiting, channels, frames).map_err(Error::new)?;
            let samples = self.transform.process(&chunk, None).map_err(Error::new)?.take_data();
            let skipped = self.to_skip.min(samples.len() / channels);
            self.to_skip -= skipped;
            super::deinterleave(&samples[skipped * channels..], outputs);
            for waiting in &mut self.waiting {
                waiting.drain(..frames);
            }
        }
        Ok(())
    }
}
