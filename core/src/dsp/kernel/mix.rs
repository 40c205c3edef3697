//! Sums the bands of a signal, each with its own weight for one degree.

use super::VectorUnit;
use super::rows::{Progress, add_ramp, spread};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::WeightGlide;
use fearless_simd::{dispatch, prelude::*};

/// One row to write.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Sum {
    /// Whose weights, and which of them.
    pub source: usize,
    pub degree: usize,
    /// The row of the bands, and that of the output.
    pub from: usize,
    pub to: usize,
}

/// `weights` has a glide for each source, for each of `bands`.
#[inline]
pub(in crate::dsp) fn mix(
    unit: VectorUnit,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    are_still: bool,
    now: Time,
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    let level = unit.level();
    match bands.len() {
        2 if are_still => {
            dispatch!(level, simd => still::<_, 2>(simd, bands, weights, sums, output))
        }
        3 if are_still => {
            dispatch!(level, simd => still::<_, 3>(simd, bands, weights, sums, output))
        }
        4 if are_still => {
            dispatch!(level, simd => still::<_, 4>(simd, bands, weights, sums, output))
        }
        _ => dispatch!(level, simd => gliding(simd, bands, weights, now, sums, output)),
    }
}

#[inline(always)]
fn still<S: Simd, const BANDS: usize>(
    simd: S,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    for Sum { source, degree, from, to } in sums {
        let mut signals = [&[][..]; BANDS];
        let mut gains = [0.0; BANDS];
        for band in 0..BANDS {
            signals[band] = bands[band].row(from);
            gains[band] = weights[band][source].target[degree];
        }
        spread(simd, signals, gains, output.row_mut(to));
    }
}

#[inline(always)]
fn gliding<S: Simd>(
    simd: S,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    now: Time,
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    for Sum { source, degree, from, to } in sums {
        let sum = output.row_mut(to);
        sum.fill(0.0);
        for (band, weights) in bands.iter().zip(weights) {
            let glide = &weights[source];
            let progress = Progress::new(simd, &glide.timing, now);
            add_ramp(
                simd,
                [glide.from[degree], glide.target[degree]],
                progress,
                band.row(from),
                sum,
            );
        }
    }
}
