//! Splits up to 64 rows into bands of one common phase, with vectors across the rows.
//!
//! A second-order Linkwitz-Riley low-pass is a one-pole P twice. With the all-pass 2P - 1, the high
//! band is what is left, and the bands below a crossover go through its all-pass alone. Each P is a
//! trapezoidal integrator (Zavalishin, "The Art of VA Filter Design"), which keeps its accuracy in
//! 32 bits at low corners, and is stable under any change of tuning.

use super::matrix::Column;
use super::transpose::Tile;
use super::{VectorUnit, load, splat, store};
use crate::MAX_CHANNELS;
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::params::MAX_BANDS;
use fearless_simd::{dispatch, prelude::*};
use std::f64::consts::PI;

/// Two for each crossover, and one for each band below the two that it parts.
const POLES: usize = 9;
const FIRST_POLES: [usize; MAX_BANDS - 1] = [0, 2, 5];
/// Each crossover runs this many frames behind the one below, so that none waits for another.
const LAG: usize = 4;
/// States below this are set to zero, long before they could be denormal.
pub(super) const SILENCE: f32 = 1e-20;

/// tan(π f / rate), the gain of an integrator whose corner is at f.
pub(in crate::dsp) fn warped(frequency: f64, rate: f64) -> f64 {
    (PI * crate::params::playable_crossover(frequency, rate) / rate).tan()
}

/// What a one-pole adds to its state, as a share of the distance to its input.
#[inline(always)]
pub(in crate::dsp) fn coefficient(warped: f32) -> f32 {
    warped / (1.0 + warped)
}

/// The samples in which a crossover falls by more than 90 dB.
pub(in crate::dsp) fn ring_time(warped: f64) -> usize {
    const TIME_CONSTANTS: f64 = 14.0;
    let pole = ((1.0 - warped) / (1.0 + warped)).abs();
    (TIME_CONSTANTS / -pole.ln()) as usize + 2
}

pub(in crate::dsp) struct Splitter {
    states: [[f32; MAX_CHANNELS]; POLES],
    /// Each row with a state that is not zero.
    ringing: ChannelSet,
}

impl Default for Splitter {
    fn default() -> Self {
        Self { states: [[0.0; MAX_CHANNELS]; POLES], ringing: ChannelSet::NONE }
    }
}

impl Splitter {
    /// Fills the two to four `bands`, of which each notes the rows that sound or still ring.
    /// `coefficients` has a row for each crossover, from the lowest up.
    pub fn split(
        &mut self,
        unit: VectorUnit,
        coefficients: &Block,
        input: &mut Block,
        bands: &mut [Block],
    ) {
        for band in bands.iter_mut() {
            band.frames = input.frames;
            band.sounding = input.sounding | self.ringing;
        }
        let level = unit.level();
        match bands.len() {
            2 => {
                dispatch!(level, simd => self.run::<_, 2, false>(simd, coefficients, input, bands, &[]))
            }
            3 => {
                dispatch!(level, simd => self.run::<_, 3, false>(simd, coefficients, input, bands, &[]))
            }
            _ => {
                dispatch!(level, simd => self.run::<_, 4, false>(simd, coefficients, input, bands, &[]))
            }
        }
    }

    /// Replaces each row by the sum of its bands, for each of which `weights` has the rows' gains.
    /// Only the sum is turned back into rows, which halves the cost.
    pub fn split_and_sum(
        &mut self,
        unit: VectorUnit,
        coefficients: &Block,
        stream: &mut Block,
        weights: &[Column],
    ) {
        let rows = stream.sounding | self.ringing;
        let level = unit.level();
        match weights.len() {
            2 => {
                dispatch!(level, simd => self.run::<_, 2, true>(simd, coefficients, stream, &mut [], weights))
            }
            3 => {
                dispatch!(level, simd => self.run::<_, 3, true>(simd, coefficients, stream, &mut [], weights))
            }
            _ => {
                dispatch!(level, simd => self.run::<_, 4, true>(simd, coefficients, stream, &mut [], weights))
            }
        }
        stream.sounding = rows;
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "one index runs over several arrays")]
    fn run<S: Simd, const BANDS: usize, const SUMS: bool>(
        &mut self,
        simd: S,
        coefficients: &Block,
        input: &mut Block,
        bands: &mut [Block],
        weights: &[Column],
    ) {
        let zero = splat(simd, 0.0);
        let rows = input.sounding | std::mem::take(&mut self.ringing);
        // The first of them holds the input at first.
        let mut frames = [[zero; SHORT_SPAN]; BANDS];
        for first_row in (0..MAX_CHANNELS).step_by(S::f32s::LEN) {
            let lanes_of = |mask: ChannelSet| mask.window(first_row, S::f32s::LEN);
            if lanes_of(rows).is_empty() {
                continue;
            }
            let mut states = [zero; POLES];
            for pole in 0..POLES {
                states[pole] = load(simd, &self.states[pole], first_row);
            }
            let mut gains = [zero; BANDS];
            if SUMS {
                for band in 0..BANDS {
                    gains[band] = load(simd, &weights[band], first_row);
                }
            }
            for start in (0..input.frames).step_by(SHORT_SPAN) {
                let length = (input.frames - start).min(SHORT_SPAN);
                let tile = Tile { first_row, lanes: lanes_of(input.sounding), start };
                tile.read(simd, input, &mut frames[0]);
                let mut tunings = [&[][..]; MAX_BANDS - 1];
                for crossover in 0..BANDS - 1 {
                    tunings[crossover] = &coefficients.row(crossover)[start..][..length];
                }
                for step in 0..length + LAG * (BANDS - 2) {
                    for crossover in 0..BANDS - 1 {
                        let at = step.wrapping_sub(LAG * crossover);
                        if at >= length {
                            continue;
                        }
                        let states = &mut states[FIRST_POLES[crossover]..];
                        let tuning = splat(simd, tunings[crossover][at]);
                        let mut parts = [zero; BANDS];
                        let whole = frames[crossover][at];
                        let once = one_pole::<S>(whole, tuning, &mut states[0]);
                        parts[crossover] = one_pole::<S>(once, tuning, &mut states[1]);
                        parts[crossover + 1] = once.mul_sub(2.0, whole) - parts[crossover];
                        for below in 0..crossover {
                            let once =
                                one_pole::<S>(frames[below][at], tuning, &mut states[2 + below]);
                            parts[below] = once.mul_sub(2.0, frames[below][at]);
                        }
                        if SUMS && crossover == BANDS - 2 {
                            frames[0][at] = zero;
                            for band in 0..BANDS {
                                frames[0][at] = parts[band].mul_add(gains[band], frames[0][at]);
                            }
                        } else {
                            for band in 0..crossover + 2 {
                                frames[band][at] = parts[band];
                            }
                        }
                    }
                }
                let tile = Tile { lanes: lanes_of(rows), ..tile };
                if SUMS {
                    tile.write::<S>(&frames[0], input);
                }
                for (frames, band) in frames.iter().zip(bands.iter_mut()) {
                    tile.write::<S>(frames, band);
                }
            }
            let mut peak = zero;
            for state in states {
                peak = peak.max(state.abs());
            }
            let rings = peak.simd_ge(SILENCE);
            self.ringing |= ChannelSet::of_lanes(rings.to_bitmask(), first_row);
            for pole in 0..POLES {
                store::<S>(rings.select(states[pole], zero), &mut self.states[pole], first_row);
            }
        }
    }
}

#[inline(always)]
fn one_pole<S: Simd>(input: S::f32s, coefficient: S::f32s, state: &mut S::f32s) -> S::f32s {
    let distance = input - *state;
    let output = distance.mul_add(coefficient, *state);
    *state = distance.mul_add(coefficient + coefficient, *state);
    output
}
