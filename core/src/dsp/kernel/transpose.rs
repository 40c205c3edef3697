//! Between rows of samples, and frames that hold one sample of each of several rows.

use super::{load, splat, store, vectors};
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, SHORT_SPAN};
use fearless_simd::prelude::*;

/// Up to this many rows are quicker sample by sample.
pub(super) const FEW_ROWS: usize = 2;

/// The rows of a block that share a vector, over up to 64 frames of its span.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub first_row: usize,
    /// Each lane that is in use.
    pub lanes: ChannelSet,
    pub start: usize,
}

/// Runs `$body` with the number of lanes as a constant, so that a square stays in registers.
macro_rules! with_side {
    ($side:ident, $body:expr) => {
        with_side!($side, $body, 4 8 16)
    };
    ($side:ident, $body:expr, $($lanes:literal)+) => {$(
        if S::f32s::LEN == $lanes {
            const $side: usize = $lanes;
            $body
        }
    )+};
}

#[inline(always)]
fn interleave_halves<S: Simd, const SIDE: usize>(square: [S::f32s; SIDE]) -> [S::f32s; SIDE] {
    let mut mixed = square;
    for index in 0..SIDE / 2 {
        let (low, high) = square[index].interleave(square[index + SIDE / 2]);
        mixed[2 * index] = low;
        mixed[2 * index + 1] = high;
    }
    mixed
}

#[inline(always)]
fn transpose<S: Simd, const SIDE: usize>(square: [S::f32s; SIDE]) -> [S::f32s; SIDE] {
    let mut square = interleave_halves::<S, SIDE>(interleave_halves::<S, SIDE>(square));
    if SIDE >= 8 {
        square = interleave_halves::<S, SIDE>(square);
    }
    if SIDE >= 16 {
        square = interleave_halves::<S, SIDE>(square);
    }
    square
}

/// Room for the frames of one tile.
pub(super) type Frames<S> = [<S as Simd>::f32s; SHORT_SPAN];

#[allow(
    clippy::needless_range_loop,
    clippy::manual_memcpy,
    reason = "a copy of a slice would leave the registers"
)]
impl Tile {
    /// Lanes that are not in use are zero.
    #[inline(always)]
    pub fn read<S: Simd>(self, simd: S, block: &Block, frames: &mut Frames<S>) {
        let zero = splat(simd, 0.0);
        let Some(grid) = (if self.lanes.len() > FEW_ROWS { block.grid() } else { None }) else {
            frames.fill(zero);
            for lane in self.lanes.iter() {
                let row = &block.row(self.first_row + lane)[self.start..];
                for (frame, &sample) in frames.iter_mut().zip(row) {
                    frame.as_mut_slice()[lane] = sample;
                }
            }
            return;
        };
        let is_used = S::mask32s::from_bitmask(simd, self.lanes.bits());
        let rows = &grid[self.first_row..][..S::f32s::LEN];
        for at in vectors::<S>(block.padded().min(SHORT_SPAN)) {
            with_side!(SIDE, {
                let mut square = [zero; SIDE];
                for lane in 0..SIDE {
                    square[lane] = load(simd, &rows[lane], at);
                }
                let square = transpose::<S, SIDE>(square);
                for frame in 0..SIDE {
                    frames[at + frame] = is_used.select(square[frame], zero);
                }
            });
        }
    }

    /// Writes the rows that are in use, and maybe the others of the tile.
    #[inline(always)]
    pub fn write<S: Simd>(self, frames: &Frames<S>, block: &mut Block) {
        let padded = block.padded().min(SHORT_SPAN);
        let Some(grid) = (if self.lanes.len() > FEW_ROWS { block.grid_mut() } else { None }) else {
            for lane in self.lanes.iter() {
                let row = &mut block.row_mut(self.first_row + lane)[self.start..];
                for (sample, frame) in row.iter_mut().zip(frames) {
                    *sample = frame.as_slice()[lane];
                }
            }
            return;
        };
        let rows = &mut grid[self.first_row..][..S::f32s::LEN];
        for at in vectors::<S>(padded) {
            with_side!(SIDE, {
                let mut square = [frames[at]; SIDE];
                for frame in 1..SIDE {
                    square[frame] = frames[at + frame];
                }
                let square = transpose::<S, SIDE>(square);
                for lane in 0..SIDE {
                    store::<S>(square[lane], &mut rows[lane], at);
                }
            });
        }
    }
}
