//! Constant gains from many inputs to many outputs, as a register-blocked matrix product.

use super::rows::spread;
use super::{VectorUnit, load, splat, store};
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, Grid, SHORT_SPAN};
use crate::dsp::io::Outputs;
use crate::params::degrees::each;
use crate::{Basis, MAX_CHANNELS};
use fearless_simd::{dispatch, prelude::*};

/// The gains from one input to every output.
pub(in crate::dsp) type Column = [f32; MAX_CHANNELS];

/// Outputs that are summed at once.
const BAND_ROWS: usize = 4;
const BANDS: usize = MAX_CHANNELS / BAND_ROWS;

/// The gains from every input to one band of outputs.
type Band = [[f32; BAND_ROWS]; MAX_CHANNELS];

/// Gains in the order in which the product reads them.
pub(in crate::dsp) struct Matrix {
    bands: Box<[Band; BANDS]>,
    /// For each band, the inputs whose gains to it have been set. The others cost nothing.
    inputs: [ChannelSet; BANDS],
}

impl Default for Matrix {
    fn default() -> Self {
        Self {
            bands: Box::new([[[0.0; BAND_ROWS]; MAX_CHANNELS]; BANDS]),
            inputs: [ChannelSet::NONE; BANDS],
        }
    }
}

impl Matrix {
    pub fn clear(&mut self) {
        self.bands.fill([[0.0; BAND_ROWS]; MAX_CHANNELS]);
        self.inputs = [ChannelSet::NONE; BANDS];
    }

    #[inline(always)]
    pub fn get(&self, output: usize, input: usize) -> f32 {
        self.bands[output / BAND_ROWS][input][output % BAND_ROWS]
    }

    pub fn set(&mut self, output: usize, input: usize, gain: f32) {
        self.bands[output / BAND_ROWS][input][output % BAND_ROWS] = gain;
        self.inputs[output / BAND_ROWS].insert(input);
    }

    /// Moves every gain `share` of the way to that of `other`.
    pub fn blend_towards(&mut self, other: &Self, share: f32) {
        for (inputs, &others) in self.inputs.iter_mut().zip(&other.inputs) {
            *inputs |= others;
        }
        let gains = self.bands.as_flattened_mut().as_flattened_mut();
        for (gain, &target) in gains.iter_mut().zip(other.bands.as_flattened().as_flattened()) {
            *gain = target + (1.0 - share) * (*gain - target);
        }
    }

    /// Sets the gains from `input` to the first outputs.
    pub fn set_column(&mut self, input: usize, gains: &[f32]) {
        for (output, &gain) in gains.iter().enumerate() {
            self.set(output, input, gain);
        }
    }

    /// Each output with a gain that is not zero.
    pub fn fed_outputs(&self) -> ChannelSet {
        let is_fed =
            |&output: &usize| (0..MAX_CHANNELS).any(|input| self.get(output, input) != 0.0);
        (0..MAX_CHANNELS).filter(is_fed).collect()
    }

    /// Writes the outputs in `rows` from the inputs in `mask`.
    /// With more than two inputs, `input` must have a [`grid`](Block::grid).
    pub fn multiply(
        &self,
        unit: VectorUnit,
        rows: ChannelSet,
        mask: ChannelSet,
        input: &Block,
        output: Outputs,
    ) {
        let level = unit.level();
        match mask.len() {
            0 => dispatch!(level, simd => self.few::<_, 0>(simd, rows, mask, input, output)),
            1 => dispatch!(level, simd => self.few::<_, 1>(simd, rows, mask, input, output)),
            2 => dispatch!(level, simd => self.few::<_, 2>(simd, rows, mask, input, output)),
            _ => dispatch!(level, simd => self.many(simd, rows, mask, input, output)),
        }
    }

    /// The same for one or two inputs that have a signal for each degree, in the rows of their blocks.
    pub fn multiply_degrees<const TERMS: usize>(
        &self,
        unit: VectorUnit,
        basis: Basis,
        (inputs, signals): ([usize; TERMS], [&Block; TERMS]),
        mut output: Outputs,
    ) {
        dispatch!(unit.level(), simd => {
            let mut rows = 0..;
            for degree in 0..basis.order() + 1 {
                let signals: [_; TERMS] = each(|term| &signals[term].row(degree)[..output.frames()]);
                for row in rows.by_ref().take(basis.count_of(degree)) {
                    spread(simd, signals, each(|term| self.get(row, inputs[term])), output.channel(row));
                }
            }
        });
    }

    #[inline(always)]
    fn few<S: Simd, const TERMS: usize>(
        &self,
        simd: S,
        rows: ChannelSet,
        mask: ChannelSet,
        input: &Block,
        mut output: Outputs,
    ) {
        let mut indices = [0; TERMS];
        for (slot, index) in indices.iter_mut().zip(mask.iter()) {
            *slot = index;
        }
        let signals = indices.map(|index| &input.row(index)[..output.frames()]);
        for row in rows.iter() {
            spread(simd, signals, indices.map(|index| self.get(row, index)), output.channel(row));
        }
    }

    #[inline(always)]
    fn many<S: Simd>(
        &self,
        simd: S,
        rows: ChannelSet,
        mask: ChannelSet,
        input: &Block,
        mut output: Outputs,
    ) {
        let (Some(grid), frames) = (input.grid(), output.frames().min(SHORT_SPAN)) else { return };
        for (band, row) in self.bands.iter().zip((0..).step_by(BAND_ROWS)) {
            let wanted = rows.window(row, BAND_ROWS);
            if wanted.is_empty() {
                continue;
            }
            let mask = mask & self.inputs[row / BAND_ROWS];
            let mut at = 0;
            macro_rules! tiles {
                ($vectors:literal) => {
                    while at + $vectors * S::f32s::LEN <= frames {
                        tile::<S, $vectors>(simd, band, mask, grid, (row, wanted), at, &mut output);
                        at += $vectors * S::f32s::LEN;
                    }
                };
            }
            // Sixteen sums fit AVX-512's 32 registers, and twelve fit AVX2's 16.
            match S::f32s::LEN {
                16 => tiles!(4),
                // Four vectors are quicker as two and two.
                8 if frames != 32 => tiles!(3),
                _ => {}
            }
            tiles!(2);
            tiles!(1);
        }
    }
}

#[inline(always)]
fn tile<S: Simd, const VECTORS: usize>(
    simd: S,
    band: &Band,
    mask: ChannelSet,
    grid: &Grid,
    (first_row, wanted): (usize, ChannelSet),
    at: usize,
    output: &mut Outputs,
) {
    let zero = splat(simd, 0.0);
    let length = S::f32s::LEN;
    // The limit never acts. It tells the compiler that every load is in bounds.
    let mut sums = [[zero; VECTORS]; BAND_ROWS];
    let at = at.min(SHORT_SPAN - VECTORS * length);
    for input in mask.iter() {
        let mut signal = [zero; VECTORS];
        for (index, vector) in signal.iter_mut().enumerate() {
            *vector = load(simd, &grid[input], at + index * length);
        }
        for (row, &gain) in sums.iter_mut().zip(&band[input]) {
            for (sum, vector) in row.iter_mut().zip(signal) {
                *sum = vector.mul_add(gain, *sum);
            }
        }
    }
    for (offset, row) in sums.into_iter().enumerate() {
        if !wanted.contains(offset) {
            continue;
        }
        let samples = &mut output.channel(first_row + offset)[at..at + VECTORS * length];
        for (index, sum) in row.into_iter().enumerate() {
            store::<S>(sum, samples, index * length);
        }
    }
}
