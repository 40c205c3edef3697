//! Many sources on the move, each with weights of its own that glide, in any number of bands.
//!
//! A source's bands are summed into one signal for each degree. Times Q_n^m(z) and a part of
//! (x + iy)^m, that is its harmonic but for a constant, which all sources share and so comes last.

use super::crowd::combine;
use super::encode::{Constants, recurrence_ratio, up_to_order};
use super::rows::Progress;
use super::{VectorUnit, load, splat, store, vectors};
use crate::Basis;
use crate::dsp::Time;
use crate::dsp::block::{Block, Grid, SHORT_SPAN};
use crate::dsp::io::Outputs;
use crate::dsp::time::WeightGlide;
use crate::params::MAX_BANDS;
use crate::params::degrees::FEW_DEGREES;
use fearless_simd::{dispatch, prelude::*};

/// It works out whole runs of eight degrees, which does not pay below this order.
pub(in crate::dsp) const LOWEST_ORDER: usize = 5;

/// A signal in one band, with that band's weights.
type Part<'a> = (&'a [f32], &'a WeightGlide);

/// Two sources over a short span.
pub(in crate::dsp) struct Pair<'a> {
    /// Rows of x, y and z.
    pub paths: [&'a Block; 2],
    pub bands: [[Option<Part<'a>>; MAX_BANDS + 1]; 2],
}

/// Adds a pair to `sums`, which still have to go through [`finish`].
pub(in crate::dsp) fn add_pair(
    unit: VectorUnit,
    basis: Basis,
    now: Time,
    pair: &Pair,
    sums: &mut Block,
) {
    let frames = sums.frames.min(SHORT_SPAN);
    let Some(sums) = sums.grid_mut() else { return };
    match basis.is_circular() {
        true => {
            dispatch!(unit.level(), simd => run::<_, true>(simd, (basis.order(), now, frames), pair, sums))
        }
        false => {
            dispatch!(unit.level(), simd => run::<_, false>(simd, (basis.order(), now, frames), pair, sums))
        }
    }
}

/// For each m and n - m: Q_n^m with a leading coefficient of 1, over z where it is odd, in rising
/// powers of z² - 1/2. Those of z² would cancel more at the poles.
const LEGENDRE: [[[f32; 4]; 8]; 8] = {
    let (mut table, mut m) = ([[[0.0; 4]; 8]; 8], 0);
    while m < 8 {
        let (mut older, mut terms, mut n) = ([0.0; 4], [1.0, 0.0, 0.0, 0.0], m);
        while n < 8 {
            let ratio = recurrence_ratio(n, m);
            let (mut next, mut k) = ([0.0; 4], 0);
            while k < 4 {
                table[m][n - m][k] = terms[k] as f32;
                let below = if k == 0 { 0.0 } else { terms[k - 1] };
                let times_z = if (n - m) % 2 == 0 { terms[k] } else { below + terms[k] / 2.0 };
                next[k] = times_z - ratio * older[k];
                k += 1;
            }
            (older, terms, n) = (terms, next, n + 1);
        }
        m += 1;
    }
    table
};

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn run<S: Simd, const CIRCULAR: bool>(
    simd: S,
    (order, now, frames): (usize, Time, usize),
    pair: &Pair,
    sums: &mut Grid,
) {
    let zero = splat(simd, 0.0);
    let mut bands = [[None; MAX_BANDS + 1]; 2];
    for (slots, bands) in bands.iter_mut().zip(&pair.bands) {
        for (slot, &(signal, weights)) in slots.iter_mut().zip(bands.iter().flatten()) {
            *slot = Some((signal, weights, Progress::new(simd, &weights.timing, now)));
        }
    }
    let mut paths = [[&[][..]; 3]; 2];
    for (rows, path) in paths.iter_mut().zip(pair.paths) {
        *rows = [path.row(0), path.row(1), path.row(2)];
    }
    for at in vectors::<S>(frames.next_multiple_of(S::f32s::LEN).min(SHORT_SPAN)) {
        let x = [load(simd, paths[0][0], at), load(simd, paths[1][0], at)];
        let y = [load(simd, paths[0][1], at), load(simd, paths[1][1], at)];
        let (mut cosine, mut sine) = ([splat(simd, 1.0); 2], [zero; 2]);
        macro_rules! emit {
            ($gains:ident * $parts:ident, $channel:expr) => {
                let row = &mut sums[$channel];
                let sum = $gains[0].mul_add($parts[0], load(simd, row, at));
                store::<S>($gains[1].mul_add($parts[1], sum), row, at);
            };
        }
        macro_rules! turn {
            () => {
                for k in 0..2 {
                    (cosine[k], sine[k]) = (
                        x[k].mul_sub(cosine[k], y[k] * sine[k]),
                        y[k].mul_add(cosine[k], x[k] * sine[k]),
                    );
                }
            };
        }
        if CIRCULAR {
            for first in (0..order.min(31) + 1).step_by(FEW_DEGREES) {
                let signals =
                    [weighed(simd, &bands[0], first, at), weighed(simd, &bands[1], first, at)];
                for (n, place) in (first..).zip(0..FEW_DEGREES) {
                    let gains = [signals[0][place], signals[1][place]];
                    // Degree 0 has no sine, so it adds zeros.
                    emit!(gains * sine, (2 * n).max(1) - 1);
                    emit!(gains * cosine, 2 * n);
                    turn!();
                }
            }
            continue;
        }
        let even = [weighed(simd, &bands[0], 0, at), weighed(simd, &bands[1], 0, at)];
        let (mut odd, mut squares) = (even, [zero; 2]);
        for k in 0..2 {
            let z = load(simd, paths[k][2], at);
            squares[k] = z.mul_sub(z, 0.5);
            for signal in &mut odd[k] {
                *signal *= z;
            }
        }
        let order = FEW_DEGREES - 1;
        up_to_order!(m <= order, {
            match m {
                0 => {}
                1 => (cosine, sine) = (x, y),
                _ => turn!(),
            }
            up_to_order!(n <= order, {
                if n >= m {
                    let (terms, highest) = (LEGENDRE[m][n - m], (n - m) / 2);
                    let mut gains = [zero; 2];
                    for k in 0..2 {
                        gains[k] = if (n - m).is_multiple_of(2) { even[k][n] } else { odd[k][n] };
                        if highest > 0 {
                            let mut legendre = squares[k] + terms[highest - 1];
                            for term in (0..highest - 1).rev() {
                                legendre = legendre.mul_add(squares[k], terms[term]);
                            }
                            gains[k] *= legendre;
                        }
                    }
                    emit!(gains * cosine, n * n + n + m);
                    if m > 0 {
                        emit!(gains * sine, n * n + n - m);
                    }
                }
            });
        });
    }
}

type Band<'a, S> = (&'a [f32], &'a WeightGlide, Progress<S>);

/// The sum of a source's bands for each of eight degrees, from `first` on.
#[inline(always)]
fn weighed<S: Simd>(
    simd: S,
    bands: &[Option<Band<S>>],
    first: usize,
    at: usize,
) -> [S::f32s; FEW_DEGREES] {
    let mut sums = [splat(simd, 0.0); FEW_DEGREES];
    for (signal, weights, progress) in bands.iter().map_while(Option::as_ref) {
        let signal = load(simd, signal, at);
        let late = signal * progress.at(at);
        let early = signal - late;
        let (from, target) =
            (&weights.from[first..][..FEW_DEGREES], &weights.target[first..][..FEW_DEGREES]);
        for (n, sum) in sums.iter_mut().enumerate() {
            *sum = late.mul_add(target[n], early.mul_add(from[n], *sum));
        }
    }
    sums
}

/// Turns the `sums` into harmonics with these `leading` coefficients.
pub(in crate::dsp) fn finish(
    unit: VectorUnit,
    (basis, leading): (Basis, &Constants),
    sums: &Block,
    adds: bool,
    mut output: Outputs,
) {
    dispatch!(unit.level(), simd => {
        let mut channel = 0;
        for n in 0..basis.order() + 1 {
            for place in 0..basis.count_of(n) {
                let gain = leading[if basis.is_circular() { n } else { 8 * place.abs_diff(n) + n }];
                combine(simd, [sums.row(channel)], [gain], adds, output.channel(channel));
                channel += 1;
            }
        }
    });
}
