//! Splits up to 64 rows into bands of one common phase, with vectors across the rows.
//!
//! A second-order Linkwitz-Riley low-pass is a one-pole P twice. With the all-pass 2P - 1, the high
//! band is what is left, and the bands below a crossover go through its all-pass alone. Each P is a
//! trapezoidal integrator (Zavalishin, "The Art of VA Filter Design"), which keeps its accuracy in
//! 32 bits at low corners, and is stable under any change of tuning.

use super::matrix::Column;
use super::transpose::{FEW_ROWS, Tile};
use super::{VectorUnit, load, splat, store};
use crate::dsp::block::{Block, LONG_SPAN, SHORT_SPAN};
use crate::dsp::time::{Timing, WeightGlide};
use crate::dsp::{ChannelSet, Time};
use crate::params::MAX_BANDS;
use crate::params::degrees::each;
use crate::{Basis, MAX_CHANNELS};
use fearless_simd::{dispatch, f32x4, prelude::*};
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

/// The pole of a crossover that a band meets first: its own if it lies below, and else the shared one.
fn first_pole(crossover: usize, band: usize) -> usize {
    FIRST_POLES[crossover] + if band < crossover { 2 + band } else { 0 }
}

/// One band's gain for each row of a stream, on the way to a target.
#[derive(Clone)]
pub(in crate::dsp) struct ColumnGlide {
    targets: Column,
    /// From the targets back to where the glide began.
    offsets: Column,
    timing: Timing,
}

impl ColumnGlide {
    pub fn silent() -> Self {
        Self { targets: [0.0; _], offsets: [0.0; _], timing: Timing::default() }
    }

    /// Gives each harmonic the weight of its degree.
    pub fn spread(&mut self, WeightGlide { from, target, timing }: &WeightGlide, basis: Basis) {
        let mut first = 0;
        for degree in 0..basis.order() + 1 {
            let rows = first..first + basis.count_of(degree);
            self.targets[rows.clone()].fill(target[degree]);
            self.offsets[rows.clone()].fill(from[degree] - target[degree]);
            first = rows.end;
        }
        self.timing = *timing;
    }

    /// How much of the offsets is left at each frame from `now` on.
    #[inline(always)]
    fn rests(&self, now: Time) -> [f32; SHORT_SPAN] {
        let (left, step) = self.timing.countdown(now);
        each(|frame| (left - frame as i32 as f32).max(0.0) * step)
    }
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
        let rows = input.sounding | self.ringing;
        if rows.len() <= FEW_ROWS {
            for row in rows.iter() {
                dispatch!(level, simd => self.run_alone(simd, row, coefficients, input, bands));
            }
            return;
        }
        match bands.len() {
            2 => {
                dispatch!(level, simd => self.run::<_, 2, false>(simd, coefficients, input, bands, (&[], Time::START)))
            }
            3 => {
                dispatch!(level, simd => self.run::<_, 3, false>(simd, coefficients, input, bands, (&[], Time::START)))
            }
            _ => {
                dispatch!(level, simd => self.run::<_, 4, false>(simd, coefficients, input, bands, (&[], Time::START)))
            }
        }
    }

    /// Replaces each row of a short span by the sum of its bands, for each of which `weights` has the rows' gains.
    /// Only the sum is turned back into rows, which halves the cost.
    pub fn split_and_sum(
        &mut self,
        unit: VectorUnit,
        coefficients: &Block,
        stream: &mut Block,
        weights: (&[ColumnGlide], Time),
    ) {
        let rows = stream.sounding | self.ringing;
        let level = unit.level();
        match weights.0.len() {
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

    /// One row would leave most of a vector empty. So here each band has a lane, and takes its own
    /// way through every crossover. That gives the same bits.
    #[inline(always)]
    fn run_alone<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        coefficients: &Block,
        input: &Block,
        bands: &mut [Block],
    ) {
        let crossovers = bands.len() - 1;
        let zero = f32x4::splat(simd, 0.0);
        let mut states = [[zero; 2]; MAX_BANDS - 1];
        for (crossover, [first, second]) in states.iter_mut().enumerate() {
            for (band, state) in first.as_mut_slice().iter_mut().enumerate() {
                *state = self.states[first_pole(crossover, band)][row];
            }
            *second = f32x4::splat(simd, self.states[FIRST_POLES[crossover] + 1][row]);
        }
        let samples = if input.sounding.contains(row) { input.row(row) } else { &[0.0; LONG_SPAN] };
        let mut frames = [zero; SHORT_SPAN];
        for start in (0..input.frames).step_by(SHORT_SPAN) {
            let length = (input.frames - start).min(SHORT_SPAN);
            let samples = &samples[start..][..length];
            let tunings = [0, 1, 2].map(|crossover| {
                &coefficients.row(crossover.min(crossovers - 1))[start..][..length]
            });
            // With constant places, the states stay in registers.
            macro_rules! cross {
                ($steps:expr, |$index:ident, $at:ident| $is_due:expr) => {
                    for step in $steps {
                        // How much of the all-pass and of the low-pass each band takes.
                        cross!(step, $index, $at, $is_due, 0: [0.0, 1.0, 1.0, 1.0], [1.0, -1.0, -1.0, -1.0]);
                        cross!(step, $index, $at, $is_due, 1: [1.0, 0.0, 1.0, 1.0], [0.0, 1.0, -1.0, -1.0]);
                        cross!(step, $index, $at, $is_due, 2: [1.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, -1.0]);
                    }
                };
                ($step:ident, $index:ident, $at:ident, $is_due:expr, $crossover:literal: $all:expr, $low:expr) => {
                    let ($index, $at): (usize, _) = ($crossover, $step.wrapping_sub(LAG * $crossover));
                    if $is_due {
                        let whole = if $index == 0 { f32x4::splat(simd, samples[$at]) } else { frames[$at] };
                        let tuning = f32x4::splat(simd, tunings[$index][$at]);
                        let [first, second] = &mut states[$index];
                        let once = one_pole(whole, tuning, first);
                        let (low, all) = (one_pole(once, tuning, second), f32x4::from_slice(simd, &$all));
                        frames[$at] = low.mul_add(f32x4::from_slice(simd, &$low), once.mul_sub(all + all, whole * all));
                    }
                };
            }
            // In the middle all three are at work, and nothing needs a check.
            let middle = if crossovers == 3 && length > 2 * LAG { 2 * LAG..length } else { 0..0 };
            cross!(0..middle.start, |crossover, at| crossover < crossovers && at < length);
            cross!((2 * LAG..length).filter(|_| crossovers == 3), |_crossover, _at| true);
            cross!(middle.end..length + LAG * (crossovers - 1), |crossover, at| crossover
                < crossovers
                && at < length);
            let fours = &mut frames.as_chunks_mut::<4>().0[..length.div_ceil(4)];
            for four in fours.iter_mut() {
                let (a, b) = four[0].interleave(four[2]);
                let (c, d) = four[1].interleave(four[3]);
                let ((a, c), (b, d)) = (a.interleave(c), b.interleave(d));
                *four = [a, c, b, d];
            }
            for (place, band) in bands.iter_mut().enumerate().take(MAX_BANDS) {
                let parts = band.row_mut(row)[start..].as_chunks_mut::<4>().0;
                for (part, four) in parts.iter_mut().zip(&*fours) {
                    four[place].store_slice(part);
                }
            }
        }
        for (crossover, [first, second]) in states.iter().enumerate().take(crossovers) {
            for band in 0..=crossover {
                self.states[first_pole(crossover, band)][row] = first.as_slice()[band];
            }
            self.states[FIRST_POLES[crossover] + 1][row] = second.as_slice()[crossover];
        }
        self.ringing.remove(row);
        if self.states.iter().any(|pole| pole[row].abs() >= SILENCE) {
            self.ringing.insert(row);
        } else {
            for pole in &mut self.states {
                pole[row] = 0.0;
            }
        }
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "one index runs over several arrays")]
    fn run<S: Simd, const BANDS: usize, const SUMS: bool>(
        &mut self,
        simd: S,
        coefficients: &Block,
        input: &mut Block,
        bands: &mut [Block],
        (weights, now): (&[ColumnGlide], Time),
    ) {
        let zero = splat(simd, 0.0);
        let glides = weights.iter().any(|band| now < band.timing.end());
        let mut rests = [[0.0; SHORT_SPAN]; BANDS];
        for (rests, band) in rests.iter_mut().zip(weights).filter(|_| glides) {
            *rests = band.rests(now);
        }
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
            let [mut gains, mut offsets] = [[zero; BANDS]; 2];
            if SUMS {
                for band in 0..BANDS {
                    gains[band] = load(simd, &weights[band].targets, first_row);
                    offsets[band] = load(simd, &weights[band].offsets, first_row);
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
                        let once = one_pole(whole, tuning, &mut states[0]);
                        parts[crossover] = one_pole(once, tuning, &mut states[1]);
                        parts[crossover + 1] = once.mul_sub(2.0, whole) - parts[crossover];
                        for below in 0..crossover {
                            let once = one_pole(frames[below][at], tuning, &mut states[2 + below]);
                            parts[below] = once.mul_sub(2.0, frames[below][at]);
                        }
                        if SUMS && crossover == BANDS - 2 {
                            let (mut sum, mut gains) = (zero, gains);
                            for band in 0..if glides { BANDS } else { 0 } {
                                gains[band] = offsets[band].mul_add(rests[band][at], gains[band]);
                            }
                            for band in 0..BANDS {
                                sum = parts[band].mul_add(gains[band], sum);
                            }
                            frames[0][at] = sum;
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
fn one_pole<S: Simd, V: SimdFloat<S, Element = f32>>(input: V, coefficient: V, state: &mut V) -> V {
    let distance = input - *state;
    let output = distance.mul_add(coefficient, *state);
    *state = distance.mul_add(coefficient + coefficient, *state);
    output
}
