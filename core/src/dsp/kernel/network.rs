//! The loops of the reverb's network, on chunks of 64 frames of 64 lines.

use super::transpose::{Frames, Tile};
use super::{load, splat, store, vectors};
use crate::MAX_CHANNELS;
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, Grid, SHORT_SPAN};
use fearless_simd::prelude::*;

/// Adds `chunk` to `sum`, at a level that goes from one value to another.
#[inline(always)]
pub(in crate::dsp) fn add_chunk<S: Simd>(
    simd: S,
    chunk: &[f32; SHORT_SPAN],
    [from, to]: [f32; 2],
    sum: &mut [f32; SHORT_SPAN],
) {
    if from == to {
        for at in vectors::<S>(SHORT_SPAN) {
            store::<S>(load(simd, chunk, at).mul_add(to, load(simd, sum, at)), sum, at);
        }
        return;
    }
    let lanes = S::f32s::from_fn(simd, |lane| lane as f32);
    let step = (to - from) / SHORT_SPAN as f32;
    for at in vectors::<S>(SHORT_SPAN) {
        let level = (lanes + at as f32).mul_add(step, from);
        store::<S>(load(simd, chunk, at).mul_add(level, load(simd, sum, at)), sum, at);
    }
}

/// Hadamard's matrix on the rows, with entries of ±1: two passes, each over eight rows in registers.
#[inline(always)]
pub(in crate::dsp) fn hadamard<S: Simd>(simd: S, grid: &mut Grid) {
    for group in 0..8 {
        butterflies(simd, grid, 8 * group, 1);
    }
    for group in 0..8 {
        butterflies(simd, grid, group, 8);
    }
}

#[inline(always)]
fn butterflies<S: Simd>(simd: S, grid: &mut Grid, first: usize, spacing: usize) {
    for at in vectors::<S>(SHORT_SPAN) {
        let mut rows = [splat(simd, 0.0); 8];
        for (place, row) in rows.iter_mut().enumerate() {
            *row = load(simd, &grid[first + place * spacing], at);
        }
        for _ in 0..3 {
            let [a, b, c, d, e, f, g, h] = rows;
            rows = [a + b, c + d, e + f, g + h, a - b, c - d, e - f, g - h];
        }
        for (place, row) in rows.into_iter().enumerate() {
            store::<S>(row, &mut grid[first + place * spacing], at);
        }
    }
}

/// A filter for each line: low = bass_pole · low + x, and y = direct · x + bass · low + pole · y.
#[derive(Clone)]
pub(in crate::dsp) struct Losses {
    pub bass_pole: f32,
    /// Direct, bass and pole.
    factors: [[f32; MAX_CHANNELS]; 3],
}

impl Losses {
    pub fn new(bass_pole: f32) -> Self {
        Self { bass_pole, factors: [[0.0; MAX_CHANNELS]; 3] }
    }

    pub fn set(&mut self, line: usize, factors: [f32; 3]) {
        for (row, factor) in self.factors.iter_mut().zip(factors) {
            row[line] = factor;
        }
    }

    #[cfg(test)]
    pub fn get(&self, line: usize) -> [f32; 3] {
        self.factors.map(|row| row[line])
    }
}

/// The memory of those filters.
pub(in crate::dsp) struct Absorption([[f32; MAX_CHANNELS]; 2]);

impl Default for Absorption {
    fn default() -> Self {
        Self([[0.0; MAX_CHANNELS]; 2])
    }
}

impl Absorption {
    /// The filters go between two sets, the second's share from one of `shares` to the other. They
    /// feed back, so here a vector runs across lines.
    #[inline(always)]
    pub fn filter<S: Simd>(
        &mut self,
        simd: S,
        [old, new]: [&Losses; 2],
        shares: [f32; 2],
        input: &Block,
        output: &mut Block,
    ) {
        let mut frames: Frames<S> = [splat(simd, 0.0); SHORT_SPAN];
        for first_row in vectors::<S>(MAX_CHANNELS) {
            let tile = Tile { first_row, lanes: ChannelSet::first(S::f32s::LEN), start: 0 };
            let (mut factors, mut steps) = ([splat(simd, 0.0); 3], [splat(simd, 0.0); 3]);
            for part in 0..3 {
                let target = load(simd, &new.factors[part], first_row);
                let change = target - load(simd, &old.factors[part], first_row);
                factors[part] = change.mul_add(shares[0] - 1.0, target);
                steps[part] = change * ((shares[1] - shares[0]) / SHORT_SPAN as f32);
            }
            let (mut low, mut last) =
                (load(simd, &self.0[0], first_row), load(simd, &self.0[1], first_row));
            tile.read(simd, input, &mut frames);
            for frame in &mut frames {
                low = low.mul_add(new.bass_pole, *frame);
                last = last.mul_add(factors[2], low.mul_add(factors[1], *frame * factors[0]));
                *frame = last;
                if shares[0] != shares[1] {
                    factors = [factors[0] + steps[0], factors[1] + steps[1], factors[2] + steps[2]];
                }
            }
            tile.write::<S>(&frames, output);
            store::<S>(low, &mut self.0[0], first_row);
            store::<S>(last, &mut self.0[1], first_row);
        }
    }
}
