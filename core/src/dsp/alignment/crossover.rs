//! A fourth-order Linkwitz-Riley split: the low part for subwoofers, and the high part for the rest.

use super::{Request, TAIL_TIME_CONSTANTS, blend};
use crate::dsp::chain::NEVER;
use crate::dsp::io::Outputs;
use crate::dsp::kernel::filter::{FilterBank, Tuning};
use crate::dsp::time::{Clock, Fader};
use crate::dsp::{Setup, bits, first_bits};
use std::f64::consts::{PI, SQRT_2};

/// The samples between the steps of a sweep.
const GRID: u64 = 32;
/// The time constant with which the frequency follows its parameter.
const SWEEP_SECONDS: f64 = 0.01;

pub(in crate::dsp) struct Crossover {
    setup: Setup,
    bank: FilterBank,
    /// In Hz, as the filters have it.
    frequency: f64,
    /// A bit for each output.
    subwoofers: u64,
    high_pass: Fader,
    subwoofer_level: Fader,
}

impl Crossover {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            bank: FilterBank::new(setup.unit, 2),
            frequency: f64::INFINITY,
            subwoofers: 0,
            high_pass: Fader::default(),
            subwoofer_level: Fader::default(),
        }
    }

    pub fn is_active(&self, now: u64) -> bool {
        self.high_pass.is_open(now)
    }

    fn tune(&mut self, frequency: f64) {
        self.frequency = frequency;
        let step = (PI * frequency / self.setup.rate).tan();
        for channel in bits(first_bits(self.setup.outputs)) {
            let is_subwoofer = self.subwoofers >> channel & 1 == 1;
            let shares = if is_subwoofer { Tuning::LOW_PASS } else { Tuning::HIGH_PASS };
            self.bank.tune(channel, &[Tuning { step, damping: SQRT_2, shares }; 2]);
        }
    }

    /// Returns the sample of the next step of a sweep.
    pub(super) fn steer(&mut self, request: Request, subwoofers: u64, clock: Clock) -> u64 {
        let starts = clock.jumps || !self.is_active(clock.now);
        self.high_pass.aim(request.has_subwoofer.into(), clock);
        self.subwoofer_level.aim(request.subwoofer_gain as f32, clock);
        if !request.has_subwoofer {
            return NEVER;
        }
        if starts {
            self.subwoofers = subwoofers;
            self.bank.clear();
            self.tune(request.frequency);
        } else if self.frequency != request.frequency && clock.now.is_multiple_of(GRID) {
            let rest = (-(GRID as f64) / (SWEEP_SECONDS * clock.rate)).exp();
            let gap = (self.frequency - request.frequency) * rest;
            self.tune(request.frequency + if gap.abs() < 0.01 { 0.0 } else { gap });
        }
        let is_moving = request.is_moving || self.frequency != request.frequency;
        if is_moving { (clock.now + 1).next_multiple_of(GRID) } else { NEVER }
    }

    pub fn tail(&self, now: u64) -> usize {
        // Its poles are double, and so ring half as long again.
        let seconds = 1.5 * TAIL_TIME_CONSTANTS / (SQRT_2 * PI * self.frequency);
        if self.is_active(now) { (seconds * self.setup.rate) as usize } else { 0 }
    }

    /// Filters those of the outputs that have a bit in `channels`.
    pub fn process(&mut self, now: u64, channels: u64, frames: usize, output: Outputs) {
        let high_pass = self.high_pass.levels(now);
        let subwoofer_level = self.subwoofer_level.levels(now);
        self.bank.process(channels, frames, output, |channel, samples, filtered| {
            if self.subwoofers >> channel & 1 == 0 {
                return blend(samples, filtered, &high_pass);
            }
            for ((sample, low), level) in samples.iter_mut().zip(filtered).zip(subwoofer_level) {
                *sample = level * low;
            }
        });
    }
}
