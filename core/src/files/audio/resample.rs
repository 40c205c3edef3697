//! Another sample rate, for a codec, a sound card or a client.

use crate::error::refuse;
use crate::{Error, Result};
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler as _};

/// About this many frames go through one transform.
const CHUNK: usize = 2048;
/// Bounds the memory for two rates that have no large common divisor.
const MOST_SAMPLES: usize = 8 << 20;

/// Changes the rate of a stream. Its output is in time with its input.
#[non_exhaustive]
pub struct Resampler {
    transform: Fft<f32>,
    waiting: Vec<Vec<f32>>,
    /// What is left of the transform's delay.
    to_skip: usize,
    ratio: f64,
    /// The frames that have come in, and gone out.
    counts: [usize; 2],
}

impl Resampler {
    /// The rates are in Hz.
    pub fn new(from: f64, to: f64, channels: usize) -> Result<Self> {
        let [from, to] = [from, to].map(|rate| rate.round() as usize);
        // The delay is half a transform, which must be whole at both rates.
        let period = (1..from).find(|frames| (frames * to).is_multiple_of(from)).unwrap_or(from);
        let chunk = CHUNK.next_multiple_of(2 * period.max(1));
        if chunk.max(chunk * to / from.max(1)) * channels > MOST_SAMPLES {
            refuse!(
                "{from} Hz cannot become {to} Hz in {channels} channels, as their ratio is too odd"
            );
        }
        let transform = Fft::new(from, to, chunk, channels, FixedSync::Both).map_err(Error::new)?;
        Ok(Self {
            to_skip: transform.output_delay(),
            transform,
            ratio: to as f64 / from as f64,
            counts: [0; 2],
            waiting: vec![Vec::new(); channels],
        })
    }

    /// Takes a slice for each channel, all of one length, and appends to `outputs` as many frames as are ready.
    pub fn process(
        &mut self,
        inputs: &[impl AsRef<[f32]>],
        outputs: &mut [Vec<f32>],
    ) -> Result<()> {
        self.counts[0] += inputs.first().map_or(0, |input| input.as_ref().len());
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
            self.counts[1] += samples.len() / channels - skipped;
            super::deinterleave(&samples[skipped * channels..], outputs);
            for waiting in &mut self.waiting {
                waiting.drain(..frames);
            }
        }
        Ok(())
    }

    /// Appends the rest, so that the output lasts as long as the input.
    pub fn finish(mut self, outputs: &mut [Vec<f32>]) -> Result<()> {
        let length = (self.counts[0] as f64 * self.ratio).round() as usize;
        let silence = vec![&[0.0; CHUNK][..]; self.waiting.len()];
        while self.counts[1] < length {
            self.process(&silence, outputs)?;
        }
        for output in outputs {
            output.truncate(output.len().saturating_sub(self.counts[1] - length));
        }
        Ok(())
    }
}
