//! A cascade of second-order sections for each of 64 channels, with vectors across the channels.
//!
//! The states are those of two trapezoidal integrators (Zavalishin, "The Art of VA Filter Design").
//! They keep their accuracy in 32 bits at low corners, and bear a change of tuning.

use super::{load, store, vectors};
use crate::MAX_CHANNELS;
use crate::dsp::block::{LANES, SHORT_SPAN};
use crate::dsp::io::Outputs;
use crate::dsp::{ChannelSet, VectorUnit};
use fearless_simd::{dispatch, prelude::*};

const GROUPS: usize = MAX_CHANNELS / LANES;

type Lanes = [f32; LANES];

/// (high s² + band s + low) / (s² + damping s + 1), with s in units of the corner.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Tuning {
    /// Half the corner, in radians a sample.
    pub step: f64,
    pub damping: f64,
    /// High, band and low.
    pub shares: [f64; 3],
}

impl Tuning {
    pub const HIGH_PASS: [f64; 3] = [1.0, 0.0, 0.0];
    pub const LOW_PASS: [f64; 3] = [0.0, 0.0, 1.0];
    /// Leaves every sample as it is.
    const NEUTRAL: Self = Self { step: 0.0, damping: 0.0, shares: Self::HIGH_PASS };
}

#[derive(Clone, Default)]
struct Section {
    step: Lanes,
    feedback: Lanes,
    scale: Lanes,
    shares: [Lanes; 3],
    states: [Lanes; 2],
}

impl Section {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, frames: &mut [Lanes]) {
        for at in vectors::<S>(LANES) {
            let step = load(simd, &self.step, at);
            let feedback = load(simd, &self.feedback, at);
            let scale = load(simd, &self.scale, at);
            let high_share = load(simd, &self.shares[0], at);
            let band_share = load(simd, &self.shares[1], at);
            let low_share = load(simd, &self.shares[2], at);
            let mut first = load(simd, &self.states[0], at);
            let mut second = load(simd, &self.states[1], at);
            for frame in frames.iter_mut() {
                let high = (load(simd, frame, at) - second - feedback * first) * scale;
                let band = first + step * high;
                let low = second + step * band;
                first = band + step * high;
                second = low + step * band;
                store::<S>(high_share * high + band_share * band + low_share * low, frame, at);
            }
            store::<S>(first, &mut self.states[0], at);
            store::<S>(second, &mut self.states[1], at);
        }
    }
}

pub(in crate::dsp) struct FilterBank {
    unit: VectorUnit,
    groups: [Vec<Section>; GROUPS],
    /// How many sections each channel uses.
    depths: [usize; MAX_CHANNELS],
}

impl FilterBank {
    pub fn new(unit: VectorUnit, most_sections: usize) -> Self {
        let groups = std::array::from_fn(|_| vec![Section::default(); most_sections]);
        Self { unit, groups, depths: [0; MAX_CHANNELS] }
    }

    /// Keeps the channel's states.
    pub fn tune(&mut self, channel: usize, cascade: &[Tuning]) {
        let lane = channel % LANES;
        self.depths[channel] = cascade.len();
        for (place, section) in self.groups[channel / LANES].iter_mut().enumerate() {
            let Tuning { step, damping, shares } = *cascade.get(place).unwrap_or(&Tuning::NEUTRAL);
            section.step[lane] = step as f32;
            section.feedback[lane] = (damping + step) as f32;
            section.scale[lane] = (1.0 + step * (damping + step)).recip() as f32;
            for (lanes, share) in section.shares.iter_mut().zip(shares) {
                lanes[lane] = share as f32;
            }
        }
    }

    pub fn clear(&mut self) {
        for section in self.groups.iter_mut().flatten() {
            section.states = Default::default();
        }
    }

    /// Hands `write` each of `channels`, with its samples and what the filter makes of them.
    pub fn process(
        &mut self,
        channels: ChannelSet,
        frames: usize,
        mut signals: Outputs,
        mut write: impl FnMut(usize, &mut [f32], &[f32]),
    ) {
        for (group, sections) in self.groups.iter_mut().enumerate() {
            let members = channels & ChannelSet::run(group * LANES, LANES);
            let Some(depth) = members.iter().map(|channel| self.depths[channel]).max() else {
                continue;
            };
            let mut across = [[0.0; LANES]; SHORT_SPAN];
            let across = &mut across[..frames];
            for channel in members.iter() {
                for (frame, sample) in across.iter_mut().zip(signals.channel(channel)) {
                    frame[channel % LANES] = *sample;
                }
            }
            dispatch!(self.unit.level(), simd => {
                for section in sections.iter_mut().take(depth) {
                    section.run(simd, across);
                }
            });
            let mut filtered = [0.0; SHORT_SPAN];
            for channel in members.iter() {
                for (sample, frame) in filtered.iter_mut().zip(&*across) {
                    *sample = frame[channel % LANES];
                }
                write(channel, &mut signals.channel(channel)[..frames], &filtered);
            }
        }
    }
}
