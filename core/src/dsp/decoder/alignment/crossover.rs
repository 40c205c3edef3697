//! A fourth-order Linkwitz-Riley split: the low part for subwoofers, and the high part for the rest.

use super::{Request, TAIL_TIME_CONSTANTS, blend};
use crate::dsp::io::Outputs;
use crate::dsp::kernel::filter::{FilterBank, Tuning};
use crate::dsp::time::{Clock, Fader};
use crate::dsp::{ChannelSet, Frames, Setup, Time};
use std::f64::consts::{PI, SQRT_2};

/// The samples between the steps of a sweep.
const GRID: Frames = Frames(32);
/// The time constant with which the frequency follows its parameter.
const SWEEP_SECONDS: f64 = 0.01;

pub(in crate::dsp) struct Crossover {
    setup: Setup,
    bank: FilterBank,
    /// In Hz, as the filters have it.
    frequency: f64,
    /// Each output.
    subwoofers: ChannelSet,
    high_pass: Fader,
    subwoofer_level: Fader,
}

impl Crossover {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            bank: FilterBank::new(setup.unit, 2),
            frequency: f64::INFINITY,
            subwoofers: ChannelSet::NONE,
            high_pass: Fader::default(),
            subwoofer_level: Fader::default(),
        }
    }

    pub fn is_active(&self, now: Time) -> bool {
        self.high_pass.is_open(now)
    }

    fn tune(&mut self, frequency: f64) {
        self.frequency = frequency;
        let step = (PI * frequency / self.setup.rate).tan();
        for channel in ChannelSet::first(self.setup.outputs).iter() {
            let is_subwoofer = self.subwoofers.contains(channel);
            let shares = if is_subwoofer { Tuning::LOW_PASS } else { Tuning::HIGH_PASS };
            self.bank.tune(channel, &[Tuning { step, damping: SQRT_2, shares }; 2]);
        }
    }

    /// Returns the sample of the next step of a sweep.
    pub(super) fn steer(&mut self, request: Request, subwoofers: ChannelSet, clock: Clock) -> Time {
        let starts = clock.jumps || !self.is_active(clock.now);
        self.high_pass.aim(request.has_subwoofer.into(), clock);
        self.subwoofer_level.aim(request.subwoofer_gain as f32, clock);
        if !request.has_subwoofer {
            return Time::NEVER;
        }
        if starts {
            self.subwoofers = subwoofers;
            self.bank.clear();
            self.tune(request.frequency);
        } else if self.frequency != request.frequency && clock.now.on_grid(GRID) == clock.now {
            let rest = (-GRID.as_f64() / (SWEEP_SECONDS * clock.rate)).exp();
            let gap = (self.frequency - request.frequency) * rest;
            self.tune(request.frequency + if gap.abs() < 0.01 { 0.0 } else { gap });
        }
        let is_moving = request.is_moving || self.frequency != request.frequency;
        if is_moving { clock.now.next().on_grid(GRID) } else { Time::NEVER }
    }

    pub fn tail(&self, now: Time) -> usize {
        // Its poles are double, and so ring half as long again.
        let seconds = 1.5 * TAIL_TIME_CONSTANTS / (SQRT_2 * PI * self.frequency);
        if self.is_active(now) { (seconds * self.setup.rate) as usize } else { 0 }
    }

    /// Filters those of the outputs that are in `channels`.
    pub fn process(&mut self, now: Time, channels: ChannelSet, frames: usize, output: Outputs) {
        let high_pass = self.high_pass.levels(now);
        let subwoofer_level = self.subwoofer_level.levels(now);
        self.bank.process(channels, frames, output, |channel, samples, filtered| {
            if !self.subwoofers.contains(channel) {
                return blend(samples, filtered, &high_pass);
            }
            for ((sample, low), level) in samples.iter_mut().zip(filtered).zip(subwoofer_level) {
                *sample = level * low;
            }
        });
    }
}
