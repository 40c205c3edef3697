//! Sets processors up, plays them and measures them.

use realfft::RealFftPlanner;
use realfft::num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::params::{Plugin, Settings};

/// Such as `Output = Loudspeakers; Method = Sampling`.
pub fn settings(plugin: impl Into<Plugin>, values: &str) -> Settings {
    let plugin = plugin.into();
    let value = |(name, text): (&str, &str)| {
        let param = plugin.param_named(name).unwrap();
        (param, param.parse(text).unwrap())
    };
    Settings::new(plugin)
        .with_all(values.split(';').filter_map(|each| each.split_once('=')).map(value))
}

pub fn processor(
    plugin: Plugin,
    values: &str,
    rate: f64,
    [inputs, outputs]: [usize; 2],
) -> Processor {
    Processor::new(settings(plugin, values), Setup::new(rate, inputs, outputs).unwrap())
}

/// In blocks of every length from 1 up.
pub fn run(processor: &mut Processor, inputs: &[Vec<f32>], outputs: usize) -> Vec<Vec<f32>> {
    let frames = inputs[0].len();
    let mut written = vec![vec![f32::NAN; frames]; outputs];
    let mut done = 0;
    for length in 1.. {
        let span = done..frames.min(done + length);
        let sources: Vec<&[f32]> = inputs.iter().map(|each| &each[span.clone()]).collect();
        let mut sinks: Vec<&mut [f32]> =
            written.iter_mut().map(|each| &mut each[span.clone()]).collect();
        processor.process(&sources, &mut sinks);
        done = span.end;
        if done == frames {
            break;
        }
    }
    written
}

pub fn impulse(channel: usize, frames: usize) -> Vec<Vec<f32>> {
    let mut inputs = vec![vec![0.0; frames]; channel + 1];
    inputs[channel][0] = 1.0;
    inputs
}

pub fn response(taps: &[f32], cycles: f64) -> Complex64 {
    (0..)
        .zip(taps)
        .map(|(at, &tap)| f64::from(tap) * Complex64::cis(-TAU * cycles * f64::from(at)))
        .sum()
}

pub fn tone(cycles: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|at| (TAU * cycles * at as f64).sin() as f32).collect()
}

pub fn transform(samples: &[f32]) -> Vec<Complex32> {
    let plan = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut samples.to_vec(), &mut bins).unwrap();
    bins
}
