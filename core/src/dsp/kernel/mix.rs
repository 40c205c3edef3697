//! Sums the bands of a signal, each with its own weight for one degree.

use super::rows::{Progress, spread};
use super::{VectorUnit, load, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::{Timing, WeightGlide};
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
    macro_rules! for_bands {
        ($($count:literal)+) => {
            match bands.len() {
                $($count if are_still => dispatch!(level, simd => still::<_, $count>(simd, bands, weights, sums, output)),
                $count => dispatch!(level, simd => gliding::<_, $count>(simd, bands, weights, now, sums, output)),)+
                // While their number changes, the whole is among them.
                _ => dispatch!(level, simd => gliding::<_, 5>(simd, bands, weights, now, sums, output)),
            }
        };
    }
    for_bands!(2 3 4);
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
fn gliding<S: Simd, const BANDS: usize>(
    simd: S,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    now: Time,
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    // Most glides have the same timing.
    let mut timings = [Timing::default(); BANDS];
    let mut progress = [Progress::new(simd, &Timing::default(), now); BANDS];
    for Sum { source, degree, from, to } in sums {
        let row = output.row_mut(to);
        let mut signals = [&[][..]; BANDS];
        let [mut starts, mut ways] = [[0.0; BANDS]; 2];
        for band in 0..BANDS {
            let glide = &weights[band][source];
            if glide.timing != timings[band] {
                (timings[band], progress[band]) =
                    (glide.timing, Progress::new(simd, &glide.timing, now));
            }
            signals[band] = &bands[band].row(from)[..row.len()];
            (starts[band], ways[band]) =
                (glide.from[degree], glide.target[degree] - glide.from[degree]);
        }
        for at in vectors::<S>(row.len()) {
            let mut sum = splat(simd, 0.0);
            for band in 0..BANDS {
                let level = progress[band].at(at).mul_add(ways[band], starts[band]);
                sum = load(simd, signals[band], at).mul_add(level, sum);
            }
            store::<S>(sum, row, at);
        }
    }
}
