//! Constant gains from many inputs to many outputs, as a register-blocked matrix product.

use super::{VectorUnit, load, splat, store, vectors};
use crate::dsp::bits;
use crate::dsp::block::Block;
use crate::dsp::io::Outputs;
use crate::format::MAX_CHANNELS;
use fearless_simd::{dispatch, prelude::*};

/// The gains from one input to every output.
pub(in crate::dsp) type Column = [f32; MAX_CHANNELS];

/// Outputs that are summed at once.
const TILE_ROWS: usize = 4;

/// Writes the first `rows` outputs from the inputs in `mask`, and up to three more.
pub(in crate::dsp) fn multiply(
    unit: VectorUnit,
    columns: &[Column],
    rows: usize,
    mask: u64,
    input: &Block,
    output: Outputs,
) {
    dispatch!(unit.level(), simd => match mask.count_ones() {
        1 => spread::<_, 1>(simd, columns, rows, mask, input, output),
        2 => spread::<_, 2>(simd, columns, rows, mask, input, output),
        _ => product(simd, columns, rows, mask, input, output),
    });
}

/// The gains and the samples of each input in `mask`, and then empty ones.
#[inline(always)]
fn terms<'a, const TERMS: usize>(
    columns: &'a [Column],
    mask: u64,
    input: &'a Block,
    frames: usize,
) -> [(&'a Column, &'a [f32]); TERMS] {
    let mut terms = [(&[0.0; MAX_CHANNELS], &[][..]); TERMS];
    for (term, index) in terms.iter_mut().zip(bits(mask)) {
        *term = (&columns[index], &input.row(index)[..frames]);
    }
    terms
}

/// A panner's one or two inputs. Each output is written in one run, which memory can keep up with.
#[inline(always)]
fn spread<S: Simd, const TERMS: usize>(
    simd: S,
    columns: &[Column],
    rows: usize,
    mask: u64,
    input: &Block,
    mut output: Outputs,
) {
    const VECTORS: usize = 4;
    let (frames, zero, length) = (output.frames(), splat(simd, 0.0), S::f32s::LEN);
    let terms = terms::<TERMS>(columns, mask, input, frames);
    for row in 0..rows.min(MAX_CHANNELS) {
        let (channel, gains, mut at) = (output.channel(row), terms.map(|term| term.0[row]), 0);
        macro_rules! run {
            ($count:expr) => {
                while at + $count * length <= frames {
                    let signals = terms.map(|term| &term.1[at..at + $count * length]);
                    let part = &mut channel[at..at + $count * length];
                    for offset in vectors::<S>($count * length) {
                        let mut sum = zero;
                        for (signal, gain) in signals.into_iter().zip(gains) {
                            sum = load(simd, signal, offset).mul_add(gain, sum);
                        }
                        store::<S>(sum, part, offset);
                    }
                    at += $count * length;
                }
            };
        }
        run!(VECTORS);
        run!(1);
    }
}

#[inline(always)]
fn product<S: Simd>(
    simd: S,
    columns: &[Column],
    rows: usize,
    mask: u64,
    input: &Block,
    mut output: Outputs,
) {
    let frames = output.frames();
    let terms = terms::<MAX_CHANNELS>(columns, mask, input, frames);
    let terms = &terms[..mask.count_ones() as usize];
    // Sixteen sums fit AVX-512's 32 registers, and eight fit the 16 of the others.
    let wide = if S::f32s::LEN == 16 { 4 } else { 2 } * S::f32s::LEN;
    for group in 0..rows.min(MAX_CHANNELS).div_ceil(TILE_ROWS) {
        let (row, mut at) = (group * TILE_ROWS, 0);
        while at + wide <= frames {
            if S::f32s::LEN == 16 {
                tile::<S, 4>(simd, terms, row, at, &mut output);
            } else {
                tile::<S, 2>(simd, terms, row, at, &mut output);
            }
            at += wide;
        }
        while at + S::f32s::LEN <= frames {
            tile::<S, 1>(simd, terms, row, at, &mut output);
            at += S::f32s::LEN;
        }
    }
}

#[inline(always)]
fn tile<S: Simd, const VECTORS: usize>(
    simd: S,
    terms: &[(&Column, &[f32])],
    first_row: usize,
    at: usize,
    output: &mut Outputs,
) {
    let (zero, length) = (splat(simd, 0.0), S::f32s::LEN);
    let mut sums = [[zero; VECTORS]; TILE_ROWS];
    for (column, samples) in terms {
        let (samples, mut signal) = (&samples[at..at + VECTORS * length], [zero; VECTORS]);
        for (index, vector) in signal.iter_mut().enumerate() {
            *vector = load(simd, samples, index * length);
        }
        for (row, &gain) in sums.iter_mut().zip(&column[first_row..][..TILE_ROWS]) {
            for (sum, vector) in row.iter_mut().zip(signal) {
                *sum = vector.mul_add(gain, *sum);
            }
        }
    }
    for (offset, row) in sums.into_iter().enumerate() {
        let samples = &mut output.channel(first_row + offset)[at..at + VECTORS * length];
        for (index, sum) in row.into_iter().enumerate() {
            store::<S>(sum, samples, index * length);
        }
    }
}
