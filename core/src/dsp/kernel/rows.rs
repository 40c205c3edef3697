//! Work on one row of samples at a time.

use super::{VectorUnit, load, splat, store, vectors};
use crate::Basis;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::io::Outputs;
use crate::dsp::time::{Timing, WeightGlide};
use crate::dsp::{ChannelSet, Time};
use fearless_simd::{dispatch, prelude::*};

/// Writes the sum of `signals` times `gains` in one run, which memory can keep up with.
#[inline(always)]
pub(in crate::dsp) fn spread<S: Simd, const TERMS: usize>(
    simd: S,
    signals: [&[f32]; TERMS],
    gains: [f32; TERMS],
    output: &mut [f32],
) {
    let mut at = 0;
    macro_rules! run {
        ($vectors:literal) => {
            let length = $vectors * S::f32s::LEN;
            while at + length <= output.len() {
                let signals = signals.map(|signal| &signal[at..at + length]);
                let part = &mut output[at..at + length];
                for offset in vectors::<S>(length) {
                    let mut sum = splat(simd, 0.0);
                    for (signal, gain) in signals.into_iter().zip(gains) {
                        sum = load(simd, signal, offset).mul_add(gain, sum);
                    }
                    store::<S>(sum, part, offset);
                }
                at += length;
            }
        };
    }
    run!(4);
    run!(1);
}

#[inline(always)]
pub(in crate::dsp) fn add(sum: &mut [f32], more: &[f32]) {
    for (sum, sample) in sum.iter_mut().zip(more) {
        *sum += sample;
    }
}

/// Adds the rows that sound in `signal` to those of `sum`, at a level that goes from one value to
/// another.
pub(in crate::dsp) fn add_faded(
    unit: VectorUnit,
    [from, to]: [f32; 2],
    timing: &Timing,
    now: Time,
    signal: &Block,
    sum: &mut Block,
) {
    dispatch!(unit.level(), simd => {
        for row in signal.sounding.iter() {
            add_ramp(simd, [from, to], Progress::new(simd, timing, now), signal.row(row), sum.row_mut(row));
        }
    });
}

/// Adds `signal` to `sum`, at the level of a glide's degree 0 times a factor.
#[inline(always)]
pub(in crate::dsp) fn add_glided<S: Simd>(
    simd: S,
    (level, factor): (&WeightGlide, f32),
    now: Time,
    signal: &[f32],
    sum: &mut [f32],
) {
    let target = factor * level.target[0];
    if level.timing.is_moving(now) {
        return add_ramp(
            simd,
            [factor * level.from[0], target],
            Progress::new(simd, &level.timing, now),
            signal,
            sum,
        );
    }
    for at in vectors::<S>(sum.len()) {
        store::<S>(load(simd, signal, at).mul_add(target, load(simd, sum, at)), sum, at);
    }
}

/// A glide's degree 0 in each of the next `frames`, for many rows that share it.
#[inline(always)]
pub(in crate::dsp) fn level_row<S: Simd>(
    simd: S,
    level: &WeightGlide,
    now: Time,
    frames: usize,
) -> [f32; SHORT_SPAN] {
    let mut row = [0.0; SHORT_SPAN];
    add_glided(simd, (level, 1.0), now, &[1.0; SHORT_SPAN], &mut row[..frames]);
    row
}

/// Adds the product of two rows and a factor to `sum`.
#[inline(always)]
pub(in crate::dsp) fn add_product<S: Simd>(
    simd: S,
    [first, second]: [&[f32]; 2],
    factor: f32,
    sum: &mut [f32],
) {
    let (first, second) = (&first[..sum.len()], &second[..sum.len()]);
    for at in vectors::<S>(sum.len()) {
        let level = load(simd, second, at) * factor;
        store::<S>(load(simd, first, at).mul_add(level, load(simd, sum, at)), sum, at);
    }
}

/// Adds `signal` to `sum`, at a level that goes from one value to another.
#[inline(always)]
pub(super) fn add_ramp<S: Simd>(
    simd: S,
    [from, to]: [f32; 2],
    progress: Progress<S>,
    signal: &[f32],
    sum: &mut [f32],
) {
    for at in vectors::<S>(sum.len()) {
        let level = progress.at(at).mul_add(to - from, from);
        store::<S>(load(simd, signal, at).mul_add(level, load(simd, sum, at)), sum, at);
    }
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
    pub fn new(simd: S, timing: &Timing, now: Time) -> Self {
        let duration = timing.duration().as_f32();
        let lanes = S::f32s::from_fn(simd, |lane| lane as f32);
        Self { elapsed: lanes + timing.elapsed(now).as_f32(), duration, step: 1.0 / duration }
    }

    #[inline(always)]
    pub fn at(&self, at: usize) -> S::f32s {
        (self.elapsed + at as i32 as f32).min(self.duration) * self.step
    }

    /// The same from -1/2 to 1/2.
    #[inline(always)]
    pub fn past_middle(&self, at: usize) -> S::f32s {
        (self.elapsed + at as i32 as f32).min(self.duration).mul_add(self.step, -0.5)
    }
}

/// Multiplies the rows in `mask` by a level that goes from one value to another.
pub(in crate::dsp) fn fade(
    unit: VectorUnit,
    levels: [f32; 2],
    timing: &Timing,
    now: Time,
    mask: ChannelSet,
    block: &mut Block,
) {
    dispatch!(unit.level(), simd => {
        for row in mask.iter() {
            ramp(simd, levels, Progress::new(simd, timing, now), block.row_mut(row));
        }
    });
}

/// Multiplies each harmonic by the weight of its degree.
pub(in crate::dsp) fn weigh(
    unit: VectorUnit,
    basis: Basis,
    weights: &WeightGlide,
    now: Time,
    block: &mut Block,
) {
    let from = if weights.timing.is_moving(now) { &weights.from } else { &weights.target };
    dispatch!(unit.level(), simd => {
    let progress = Progress::new(simd, &weights.timing, now);
    let mut rows = block.rows_mut();
            for (degree, (&from, &to)) in from.iter().zip(&weights.target).enumerate().take(basis.order() + 1) {
                for row in rows.by_ref().take(basis.count_of(degree)) {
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

/// Writes the first `rows` of a block of 64, each times its two `factors` in turn.
#[inline]
pub(in crate::dsp) fn write_scaled(
    unit: VectorUnit,
    block: &Block,
    rows: usize,
    factors: impl Fn(usize) -> [f32; 2],
    mut output: Outputs,
) {
    let (Some(grid), frames) = (block.grid(), output.frames().min(SHORT_SPAN)) else { return };
    dispatch!(unit.level(), simd => {
        for (index, row) in grid.iter().enumerate().take(rows) {
            let channel = output.channel(index);
            // Nearly every span has this length, and the loop is faster for knowing it.
            match frames {
                SHORT_SPAN => scale(simd, row, factors(index), &mut channel[..SHORT_SPAN]),
                _ => scale(simd, row, factors(index), &mut channel[..frames]),
            }
        }
    });
}

#[inline(always)]
fn scale<S: Simd>(simd: S, row: &[f32], [first, second]: [f32; 2], output: &mut [f32]) {
    for at in vectors::<S>(output.len()) {
        store::<S>(load(simd, row, at) * first * second, output, at);
    }
}

/// Writes the sum over the rows in `mask` of the product of two blocks.
pub(in crate::dsp) fn dot(
    unit: VectorUnit,
    first: &Block,
    second: &Block,
    mask: ChannelSet,
    sum: &mut [f32],
) {
    dispatch!(unit.level(), simd => dot_rows(simd, first, second, mask, sum));
}

#[inline(always)]
fn dot_rows<S: Simd>(simd: S, first: &Block, second: &Block, mask: ChannelSet, sum: &mut [f32]) {
    sum.fill(0.0);
    for row in mask.iter() {
        let first = first.row(row);
        let second = second.row(row);
        for at in vectors::<S>(sum.len()) {
            store::<S>(
                load(simd, first, at).mul_add(load(simd, second, at), load(simd, sum, at)),
                sum,
                at,
            );
        }
    }
}
