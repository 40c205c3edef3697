//! Many sources on the move, with weights at rest.
//!
//! A harmonic is a polynomial in z times a part of (x + iy)^m. With the 15 parts of each source at
//! hand, times its signal, the sum over the sources is a matrix product.
//!
//! Where sources move in azimuth alone, each polynomial is a constant. Where they tilt, Chebyshev's
//! eight U_k(z) stand in for all 36, and the sums are turned into harmonics once for all sources.

use super::encode::{Constants, recurrence_ratio, weighted};
use super::path::{Angles, Sweep};
use super::{VectorUnit, load, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::io::Outputs;
use crate::dsp::time::Gains;
use crate::params::degrees::each;
use fearless_simd::{dispatch, prelude::*};

/// The parts of this many stay in the first-level cache, and fewer than that are quicker in pairs.
const AT_ONCE: usize = 16;
pub(in crate::dsp) const SMALLEST_CROWD: usize = 4;
/// The sources whose parts are worked out side by side.
const ABREAST: usize = 2;

#[derive(Clone, Copy)]
pub(in crate::dsp) struct Member<'a> {
    pub angles: &'a Angles,
    pub signal: &'a [f32],
    /// Unless it tilts: its harmonics at azimuth 0, and its weights.
    pub meridian: &'a Constants,
    pub weights: &'a Gains,
    /// If it tilts: its weights over those that the crowd has in common.
    pub gain: f32,
}

#[derive(Clone, Copy)]
pub(in crate::dsp) struct Crowd<'a> {
    pub members: &'a [Member<'a>],
    pub order: usize,
    pub now: Time,
    pub tilts: bool,
    /// Whether to add to the outputs or to replace them.
    pub adds: bool,
}

/// One source over one vector.
#[derive(Clone, Copy)]
struct Factors<S: Simd> {
    /// For each m, the signal times the real and times the imaginary part.
    parts: [[S::f32s; 2]; 8],
    /// U_k(z), from k = 1 on.
    chebyshev: [S::f32s; 7],
}

/// Writes spherical harmonics. For a crowd that tilts, they still have to go through [`finish`].
pub(in crate::dsp) fn encode_crowd(unit: VectorUnit, crowd: Crowd, output: Outputs) {
    // A crowd of a lower order is cheap, so few orders have their own code.
    macro_rules! up_to {
        ($($order:literal)+) => {
            match (crowd.order, crowd.tilts) {
                $((..=$order, false) => dispatch!(unit.level(), simd => run::<_, $order, false>(simd, crowd, output)),
                (..=$order, true) => dispatch!(unit.level(), simd => run::<_, $order, true>(simd, crowd, output)),)+
                _ => {}
            }
        };
    }
    up_to!(1 3 5 7);
}

#[inline(always)]
fn run<S: Simd, const ORDER: usize, const TILTS: bool>(
    simd: S,
    mut crowd: Crowd,
    mut output: Outputs,
) {
    let zero = splat(simd, 0.0);
    let mut gains = [[0.0; 64]; AT_ONCE];
    let mut sweeps = [[Sweep::AHEAD; 2]; AT_ONCE];
    let mut factors = [Factors::<S> { parts: [[zero; 2]; 8], chebyshev: [zero; 7] }; AT_ONCE];
    for members in crowd.members.chunks(AT_ONCE) {
        for ((gains, sweeps), member) in gains.iter_mut().zip(&mut sweeps).zip(members) {
            sweeps[0] = Sweep::new(simd, &member.angles.azimuth, crowd.now);
            match TILTS {
                true => sweeps[1] = Sweep::new(simd, &member.angles.elevation, crowd.now),
                false => *gains = weighted::<S, 8>(simd, member.meridian, member.weights),
            }
        }
        let count = members.len().min(AT_ONCE);
        for at in vectors::<S>(output.frames()) {
            for ((factors, [azimuth, elevation]), member) in
                factors.iter_mut().zip(&sweeps).zip(members)
            {
                let (sine, cosine) = azimuth.sin_cos(simd, at);
                let signal = load(simd, member.signal, at);
                (factors.parts[0][0], factors.parts[1]) = (signal, [cosine, sine]);
                if TILTS {
                    let (up, ahead) = elevation.sin_cos(simd, at);
                    factors.parts[0][0] = signal * member.gain;
                    factors.parts[1] = [cosine * ahead, sine * ahead];
                    factors.chebyshev[0] = up + up;
                }
            }
            for factors in factors.as_chunks_mut().0.iter_mut().take(count.div_ceil(ABREAST)) {
                multiply::<S, ORDER, TILTS>(simd, factors);
            }
            macro_rules! tiles {
                ($($first:literal)+) => {$(
                    if const { pair(ORDER, $first).0 <= ORDER } {
                        tile::<S, ORDER, TILTS, $first>(simd, (&factors[..count], &gains), &crowd, at, &mut output);
                    }
                )+};
            }
            tiles!(0 6 12 18 24 30);
        }
        crowd.adds = true;
    }
}

/// Fills in all factors from the signal, x and y in the place of m = 1, and U_1. Each waits for the
/// one before, so sources take turns.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn multiply<S: Simd, const ORDER: usize, const TILTS: bool>(
    simd: S,
    factors: &mut [Factors<S>; ABREAST],
) {
    let turns = [factors[0].parts[1], factors[1].parts[1]];
    for m in 1..ORDER + 1 {
        for source in 0..ABREAST {
            let Factors { parts, chebyshev } = &mut factors[source];
            let ([x, y], [cosine, sine]) = (turns[source], parts[m - 1]);
            parts[m] = match m {
                1 => [x * cosine, y * cosine],
                _ => [x.mul_sub(cosine, y * sine), y.mul_add(cosine, x * sine)],
            };
            if TILTS && m > 1 {
                let older = if m == 2 { splat(simd, 1.0) } else { chebyshev[m - 3] };
                chebyshev[m - 1] = chebyshev[0].mul_sub(chebyshev[m - 2], older);
            }
        }
    }
}

/// m and n of the pair of harmonics at `place`, where m rises slowest. Past the last, m is above `order`.
const fn pair(order: usize, mut place: usize) -> (usize, usize) {
    let mut m = 0;
    while m <= order && m + place > order {
        place -= order + 1 - m;
        m += 1;
    }
    (m, m + place)
}

/// The channel of the cosine for `part` 0, and of the sine for 1.
#[inline(always)]
fn channel(n: usize, m: usize, part: usize) -> usize {
    if part == 0 { n * n + n + m } else { n * n + n - m }
}

/// Sums six pairs of harmonics over all sources, which is as many as the registers hold.
#[inline(always)]
fn tile<S: Simd, const ORDER: usize, const TILTS: bool, const FIRST: usize>(
    simd: S,
    (factors, gains): (&[Factors<S>], &[Constants]),
    crowd: &Crowd,
    at: usize,
    output: &mut Outputs,
) {
    let mut sums = [[splat(simd, 0.0); 2]; 6];
    macro_rules! each_harmonic {
        ($sum:ident, $m:ident, $n:ident, $part:ident, $body:block) => {
            each_harmonic!($sum, $m, $n, $part, $body, 0 1 2 3 4 5)
        };
        ($sum:ident, $m:ident, $n:ident, $part:ident, $body:block, $($place:literal)+) => {$(
            let ($m, $n) = const { pair(ORDER, FIRST + $place) };
            let count = if $m > ORDER { 0 } else { 1 + $m.min(1) };
            for $part in 0..count {
                let $sum = &mut sums[$place][$part];
                $body
            }
        )+};
    }
    for (Factors { parts, chebyshev }, gains) in factors.iter().zip(gains) {
        each_harmonic!(sum, m, n, part, {
            *sum = match TILTS {
                true if n == m => parts[m][part] + *sum,
                true => parts[m][part].mul_add(chebyshev[n - m - 1], *sum),
                false => parts[m][part].mul_add(gains[8 * m + n], *sum),
            }
        });
    }
    each_harmonic!(sum, m, n, part, {
        if n < ORDER || crowd.order == ORDER {
            let channel = output.channel(channel(n, m, part));
            store::<S>(if crowd.adds { *sum + load(simd, channel, at) } else { *sum }, channel, at);
        }
    });
}

/// For each m and n - m: Q_n^m with a leading coefficient of 1, as a sum of U_k.
static LEGENDRE: [[[f32; 8]; 8]; 8] = {
    let (mut table, mut m) = ([[[0.0; 8]; 8]; 8], 0);
    while m < 8 {
        let (mut older, mut terms, mut n) = ([0.0; 9], [0.0; 9], m);
        terms[0] = 1.0;
        while n < 8 {
            let ratio = recurrence_ratio(n, m);
            let (mut next, mut k) = ([0.0; 9], 0);
            while k < 8 {
                table[m][n - m][k] = terms[k] as f32;
                // z U_k is the mean of its two neighbours.
                let below = if k == 0 { 0.0 } else { terms[k - 1] };
                next[k] = (below + terms[k + 1]) / 2.0 - ratio * older[k];
                k += 1;
            }
            (older, terms, n) = (terms, next, n + 1);
        }
        m += 1;
    }
    table
};

/// Turns the `sums` of a crowd that tilts into harmonics, with these `leading` coefficients.
pub(in crate::dsp) fn finish(
    unit: VectorUnit,
    crowd: Crowd,
    (leading, weights): (&Constants, &Gains),
    sums: &Block,
    mut output: Outputs,
) {
    let Some(sums) = sums.grid() else { return };
    dispatch!(unit.level(), simd => {
        let constants = weighted::<_, 8>(simd, leading, weights);
        for n in 0..crowd.order.min(7) + 1 {
            for (m, part) in (0..2 * n + 1).map(|place| (place.div_ceil(2), place % 2)) {
                // Every other k is missing. Those past the last count for nothing.
                let k = |term: usize| 2 * term + (n - m) % 2;
                let rows = each(|term| &sums[channel(n.min(m + k(term)), m, part)][..SHORT_SPAN]);
                let gains = each(|term| constants[8 * m + n] * LEGENDRE[m][n - m][k(term)]);
                combine::<_, 4>(simd, rows, gains, crowd.adds, output.channel(channel(n, m, part)));
            }
        }
    });
}

#[inline(always)]
pub(super) fn combine<S: Simd, const TERMS: usize>(
    simd: S,
    rows: [&[f32]; TERMS],
    gains: [f32; TERMS],
    adds: bool,
    output: &mut [f32],
) {
    for at in vectors::<S>(output.len().min(SHORT_SPAN)) {
        let mut sum = if adds { load(simd, output, at) } else { splat(simd, 0.0) };
        for (row, gain) in rows.into_iter().zip(gains) {
            sum = load(simd, row, at).mul_add(gain, sum);
        }
        store::<S>(sum, output, at);
    }
}
