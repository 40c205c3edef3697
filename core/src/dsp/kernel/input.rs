//! The caller's samples into working memory, with faults muted.

use super::{load, store, vectors};
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, LONG_SPAN, SHORT_SPAN};
use crate::dsp::io::Io;
use fearless_simd::prelude::*;

/// Louder samples count as faults, like NaN, and are muted. That keeps every sum finite.
const LOUDEST: f32 = 1e15;

/// Copies input `channel(row)` into each wanted row, and notes which rows sound.
#[inline(always)]
pub(in crate::dsp) fn load_inputs<S: Simd>(
    simd: S,
    io: &Io,
    wanted: ChannelSet,
    channel: impl Fn(usize) -> usize,
    block: &mut Block,
) {
    let frames = block.frames;
    let mut sounding = ChannelSet::NONE;
    let input = |index| io.input(channel(index)).unwrap_or(&[0.0; LONG_SPAN]);
    match block.grid_mut() {
        // Nearly every span of 64 inputs has this length, and the loop is faster for knowing it.
        Some(grid) if frames == SHORT_SPAN => {
            for index in wanted.iter() {
                let sounds =
                    copy(simd, &input(index)[..SHORT_SPAN], &mut grid[index][..SHORT_SPAN]);
                sounding.insert_if(index, sounds);
            }
        }
        _ => {
            for index in wanted.iter() {
                let sounds = copy(simd, &input(index)[..frames], block.row_mut(index));
                sounding.insert_if(index, sounds);
            }
        }
    }
    block.sounding = sounding;
}

/// Fills `row`, a whole number of vectors, with `input` and then zeros. Returns whether it sounds.
#[inline(always)]
pub(in crate::dsp) fn copy<S: Simd>(simd: S, input: &[f32], row: &mut [f32]) -> bool {
    // Magnitudes order like their bits, with NaN above all others.
    let mut peak = S::u32s::splat(simd, 0);
    if input.len() == row.len() {
        for at in vectors::<S>(row.len()) {
            let samples = load(simd, input, at);
            peak = peak.max(samples.abs().bitcast::<S::u32s>());
            store::<S>(samples, row, at);
        }
    } else {
        row.fill(0.0);
        row[..input.len()].copy_from_slice(input);
        for at in vectors::<S>(row.len()) {
            peak = peak.max(load(simd, row, at).abs().bitcast::<S::u32s>());
        }
    }
    if peak.simd_gt(LOUDEST.to_bits()).any_true() {
        mute_faults(row);
    }
    peak.simd_ge(f32::MIN_POSITIVE.to_bits()).any_true()
}

#[cold]
fn mute_faults(row: &mut [f32]) {
    for sample in row {
        if !(-LOUDEST..=LOUDEST).contains(sample) {
            *sample = 0.0;
        }
    }
}
