//! Work on one row of samples at a time.

use super::{VectorUnit, load, store, vectors};
use crate::Basis;
use crate::dsp::bits;
use crate::dsp::block::Block;
use crate::dsp::glide::{Timing, WeightGlide};
use crate::dsp::io::{Io, Outputs};
use fearless_simd::{dispatch, prelude::*};

/// Louder samples count as faults, like NaN, and are muted. That keeps every sum finite.
const LOUDEST: f32 = 1e15;

/// Copies input `channel(row)` into each wanted row, with faults muted, and notes which rows sound.
#[inline(always)]
pub(in crate::dsp) fn load_inputs<S: Simd>(
    simd: S,
    io: &Io,
    wanted: u64,
    channel: impl Fn(usize) -> usize,
    block: &mut Block,
) {
    let (frames, mut sounding) = (block.frames, 0);
    for index in bits(wanted) {
        let row = block.row_mut(index);
        let Some(input) = io.input(channel(index)) else {
            row.fill(0.0);
            continue;
        };
        // Magnitudes order like their bits, with NaN above all others.
        let mut peak = S::u32s::splat(simd, 0);
        if frames == row.len() {
            let input = &input[..frames];
            for at in vectors::<S>(frames) {
                let samples = load(simd, input, at);
                peak = peak.max(samples.abs().bitcast::<S::u32s>());
                store::<S>(samples, row, at);
            }
        } else {
            row.fill(0.0);
            row[..frames].copy_from_slice(&input[..frames]);
            for at in vectors::<S>(row.len()) {
                peak = peak.max(load(simd, row, at).abs().bitcast::<S::u32s>());
            }
        }
        if peak.simd_gt(LOUDEST.to_bits()).any_true() {
            mute_faults(row);
        }
        sounding |= u64::from(peak.simd_ge(f32::MIN_POSITIVE.to_bits()).any_true()) << index;
    }
    block.sounding = sounding;
}

#[cold]
fn mute_faults(row: &mut [f32]) {
    row.iter_mut()
        .filter(|sample| !(-LOUDEST..=LOUDEST).contains(*sample))
        .for_each(|fault| *fault = 0.0);
}

/// The progress of a glide, from 0 to 1, for the vector that starts `at` samples after `now`.
#[derive(Clone, Copy)]
pub(super) struct Progress<S: Simd> {
    elapsed: S::f32s,
    duration: f32,
    step: f32,
}

impl<S: Simd> Progress<S> {
    #[inline(always)]
    pub fn new(simd: S, timing: &Timing, now: u64) -> Self {
        let duration = timing.duration() as f32;
        let lanes = S::f32s::from_fn(simd, |lane| lane as f32);
        Self { elapsed: lanes + timing.elapsed(now) as f32, duration, step: 1.0 / duration }
    }

    #[inline(always)]
    pub fn at(&self, at: usize) -> S::f32s {
        (self.elapsed + at as i32 as f32).min(self.duration) * self.step
    }
}

/// Multiplies the rows in `mask` by a level that goes from one value to another.
pub(in crate::dsp) fn fade(
    unit: VectorUnit,
    levels: [f32; 2],
    timing: &Timing,
    now: u64,
    mask: u64,
    block: &mut Block,
) {
    dispatch!(unit.level(), simd => {
        for row in bits(mask) {
            ramp(simd, levels, Progress::new(simd, timing, now), block.row_mut(row));
        }
    });
}

/// Multiplies each harmonic by the weight of its degree.
pub(in crate::dsp) fn weigh(
    unit: VectorUnit,
    basis: Basis,
    weights: &WeightGlide,
    now: u64,
    block: &mut Block,
) {
    let from = if weights.timing.is_moving(now) { &weights.from } else { &weights.target };
    dispatch!(unit.level(), simd => {
        let (progress, mut rows) = (Progress::new(simd, &weights.timing, now), block.rows_mut());
        for (degree, (&from, &to)) in from.iter().zip(&weights.target).enumerate().take(basis.order() + 1) {
            for row in rows.by_ref().take(basis.multiplicity(degree) as usize) {
                ramp(simd, [from, to], progress, row);
            }
        }
    });
}

#[inline(always)]
fn ramp<S: Simd>(simd: S, [from, to]: [f32; 2], progress: Progress<S>, row: &mut [f32]) {
    if from == 1.0 && to == 1.0 {
        return;
    }
    for at in vectors::<S>(row.len()) {
        store::<S>(load(simd, row, at) * progress.at(at).mul_add(to - from, from), row, at);
    }
}

/// Writes the first rows of `block`, each times its entry in `scales`.
pub(in crate::dsp) fn write_scaled(
    unit: VectorUnit,
    block: &Block,
    scales: &[f32],
    mut output: Outputs,
) {
    dispatch!(unit.level(), _simd => {
        for (index, scale) in scales.iter().enumerate() {
            output.channel(index).iter_mut().zip(block.row(index)).for_each(|(out, sample)| *out = sample * scale);
        }
    });
}

/// Writes the sum over the rows in `mask` of the product of two blocks.
pub(in crate::dsp) fn dot(
    unit: VectorUnit,
    first: &Block,
    second: &Block,
    mask: u64,
    sum: &mut [f32],
) {
    dispatch!(unit.level(), simd => dot_rows(simd, first, second, mask, sum));
}

#[inline(always)]
fn dot_rows<S: Simd>(simd: S, first: &Block, second: &Block, mask: u64, sum: &mut [f32]) {
    sum.fill(0.0);
    for row in bits(mask) {
        let (first, second) = (first.row(row), second.row(row));
        for at in vectors::<S>(sum.len()) {
            store::<S>(
                load(simd, first, at).mul_add(load(simd, second, at), load(simd, sum, at)),
                sum,
                at,
            );
        }
    }
}
