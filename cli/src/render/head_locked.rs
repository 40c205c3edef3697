//! The stereo pair that follows the harmonics in a file such as 4 + 2, and never turns.

use anyhow::Result;
use zonal_core::Format;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::params::{Choice, Param, Product, Settings};

pub struct HeadLocked {
    /// A plain Shaper, which gives the pair the same `Gain` on every sample as the rest has.
    pub gain: Processor,
    /// What is on its way through the latency of the rest.
    delayed: [Vec<f32>; 2],
}

impl HeadLocked {
    pub fn beside(main: &Processor, rate: f64) -> Result<Self> {
        let settings = Settings::new(Product::Shaper)
            .with(Param::Format, Format::CircularSn2d.value())
            .with(Param::Gain, main.settings().get(Param::Gain));
        let gain = Processor::new(settings, Setup::new(rate, 3, 3)?);
        Ok(Self { gain, delayed: [0, 1].map(|_| vec![0.0; main.latency()]) })
    }

    /// Adds the pair to two outputs of its length.
    pub fn add(&mut self, pair: [&[f32]; 2], outputs: &mut [&mut [f32]]) {
        let frames = pair[0].len();
        let mut scaled = self.delayed.each_mut().map(|line| {
            let start = line.len();
            line.resize(start + frames, 0.0);
            &mut line[start..]
        });
        self.gain.process(&pair, &mut scaled);
        for (output, line) in outputs.iter_mut().zip(&mut self.delayed) {
            for (sum, sample) in output.iter_mut().zip(line.drain(..frames)) {
                *sum += sample;
            }
        }
    }
}
