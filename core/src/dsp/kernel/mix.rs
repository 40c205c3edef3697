//! Sums the bands of a signal, each with its own weight for one degree.

use super::rows::{Progress, spread};
use super::{VectorUnit, load, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::WeightGlide;
use crate::params::degrees::each;
use fearless_simd::{dispatch, prelude::*};
use std::ops::Range;

/// Rows to write from one row of the bands: one for each of some degrees.
#[derive(Clone)]
pub(in crate::dsp) struct Sum {
    /// Whose weights, and which of them.
    pub source: usize,
    pub degrees: Range<usize>,
    /// The row of the bands, and the first of the output.
    pub from: usize,
    pub to: usize,
}

/// `weights` has a glide for each source, for each of `bands`.
#[inline]
pub(in crate::dsp) fn mix(
    unit: VectorUnit,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    now: Time,
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    macro_rules! for_bands {
        ($($count:literal)+) => {
            match bands.len() {
                $($count => dispatch!(unit.level(), simd => run::<_, $count>(simd, bands, weights, now, sums, output)),)+
                _ => {}
            }
        };
    }
    // While their number changes, the whole is among them.
    for_bands!(2 3 4 5);
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn run<S: Simd, const BANDS: usize>(
    simd: S,
    bands: &[Block],
    weights: &[Vec<WeightGlide>],
    now: Time,
    sums: impl Iterator<Item = Sum>,
    output: &mut Block,
) {
    let length = output.padded();
    for Sum { source, degrees, from, to } in sums {
        let (mut signals, mut glides) = ([&[][..]; BANDS], [&weights[0][source]; BANDS]);
        let (mut are_still, mut are_in_step) = (true, true);
        for band in 0..BANDS {
            (signals[band], glides[band]) =
                (&bands[band].row(from)[..length], &weights[band][source]);
            are_still &= now >= glides[band].timing.end();
            are_in_step &= glides[band].timing == glides[0].timing;
        }
        let rows = degrees.zip(to..);
        if are_still {
            for (degree, to) in rows {
                spread(simd, signals, each(|band| glides[band].target[degree]), output.row_mut(to));
            }
            continue;
        }
        let mut progress = [Progress::new(simd, &glides[0].timing, now); BANDS];
        for band in 1..if are_in_step { 0 } else { BANDS } {
            progress[band] = Progress::new(simd, &glides[band].timing, now);
        }
        for (degree, to) in rows {
            let starts: [f32; BANDS] = each(|band| glides[band].from[degree]);
            let ways: [f32; BANDS] = each(|band| glides[band].target[degree] - starts[band]);
            let row = &mut output.row_mut(to)[..length];
            macro_rules! sum_up {
                ($band:ident => $progress:expr) => {
                    for at in vectors::<S>(length) {
                        let mut sum = splat(simd, 0.0);
                        for $band in 0..BANDS {
                            let level = $progress.at(at).mul_add(ways[$band], starts[$band]);
                            sum = load(simd, signals[$band], at).mul_add(level, sum);
                        }
                        store::<S>(sum, row, at);
                    }
                };
            }
            match are_in_step {
                true => sum_up!(band => progress[0]),
                false => sum_up!(band => progress[band]),
            }
        }
    }
}
