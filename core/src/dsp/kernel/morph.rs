//! One or two sources that stay in their places while their weights glide.

use super::matrix::Column;
use super::rows::{Progress, spread};
use super::{VectorUnit, load, store, vectors};
use crate::Basis;
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::io::Outputs;
use crate::dsp::time::WeightGlide;
use crate::params::degrees::each;
use fearless_simd::{dispatch, prelude::*};

/// One source over one span.
pub(in crate::dsp) struct Placed<'a> {
    pub signal: &'a [f32],
    pub weights: &'a WeightGlide,
    pub harmonics: &'a Column,
}

/// Writes the sum of the sources. Each has two rows of working memory in `spares`.
pub(in crate::dsp) fn morph<const SOURCES: usize>(
    unit: VectorUnit,
    (basis, now): (Basis, Time),
    sources: &[Placed; SOURCES],
    spares: &mut [Block],
    output: Outputs,
) {
    dispatch!(unit.level(), simd => run(simd, (basis, now), sources, spares, output));
}

#[inline(always)]
fn run<S: Simd, const SOURCES: usize>(
    simd: S,
    (basis, now): (Basis, Time),
    sources: &[Placed; SOURCES],
    spares: &mut [Block],
    mut output: Outputs,
) {
    let frames = output.frames();
    // The signal times the progress of its glide, and times the weight of one degree.
    let mut rows: [[&mut [f32]; 2]; SOURCES] = std::array::from_fn(|_| Default::default());
    for (([late, weighed], spare), source) in rows.iter_mut().zip(spares).zip(sources) {
        spare.frames = frames;
        let mut spare = spare.rows_mut();
        (*late, *weighed) = (spare.next().unwrap_or_default(), spare.next().unwrap_or_default());
        let progress = Progress::new(simd, &source.weights.timing, now);
        for at in vectors::<S>(late.len()) {
            store::<S>(load(simd, source.signal, at) * progress.at(at), late, at);
        }
    }
    let mut harmonics = 0..;
    for degree in 0..basis.order() + 1 {
        for ([late, weighed], Placed { signal, weights, .. }) in rows.iter_mut().zip(sources) {
            let (from, target) = (weights.from[degree], weights.target[degree]);
            spread(simd, [signal, late], [from, target - from], weighed);
        }
        let signals: [_; SOURCES] = each(|source| &rows[source][1][..frames]);
        for row in harmonics.by_ref().take(basis.count_of(degree)) {
            spread(
                simd,
                signals,
                each(|source| sources[source].harmonics[row]),
                output.channel(row),
            );
        }
    }
}
