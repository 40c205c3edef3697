//! Many sources that move in azimuth alone, with weights at rest.
//!
//! A harmonic of such a source is a constant times its signal times cos or sin of m azimuths. So
//! with those 15 parts of each source at hand, the sum over the sources is a matrix product.

use super::encode::{Constants, weighted};
use super::path::Sweep;
use super::{VectorUnit, load, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::io::Outputs;
use crate::dsp::time::{AngleGlide, Gains};
use fearless_simd::{dispatch, prelude::*};

/// The parts of this many stay in the first-level cache, and fewer than that are quicker in pairs.
const AT_ONCE: usize = 16;
pub(in crate::dsp) const SMALLEST_CROWD: usize = 4;
/// The sources whose parts are worked out side by side.
const ABREAST: usize = 2;

#[derive(Clone, Copy)]
pub(in crate::dsp) struct Member<'a> {
    /// Its harmonics at azimuth 0.
    pub meridian: &'a Constants,
    pub weights: &'a Gains,
    pub azimuth: &'a AngleGlide,
    pub signal: &'a [f32],
}

/// For each m, the signal times the cosine and times the sine.
type Parts<S> = [[<S as Simd>::f32s; 2]; 8];

/// Writes the spherical harmonics up to `order`, or `adds` to them.
pub(in crate::dsp) fn encode_crowd(
    unit: VectorUnit,
    order: usize,
    now: Time,
    members: &[Member],
    adds: bool,
    output: Outputs,
) {
    macro_rules! for_order {
        ($($order:literal)+) => {
            match order {
                $($order => dispatch!(unit.level(), simd => run::<_, $order>(simd, now, members, adds, output)),)+
                _ => dispatch!(unit.level(), simd => run::<_, 7>(simd, now, members, adds, output)),
            }
        };
    }
    for_order!(0 1 2 3 4 5 6);
}

#[inline(always)]
fn run<S: Simd, const ORDER: usize>(
    simd: S,
    now: Time,
    members: &[Member],
    mut adds: bool,
    mut output: Outputs,
) {
    let zero = splat(simd, 0.0);
    let mut gains = [[0.0; 64]; AT_ONCE];
    let mut sweeps = [None; AT_ONCE];
    let mut parts = [[[zero; 2]; 8]; AT_ONCE];
    let mut turns = [[zero; 2]; AT_ONCE];
    for members in members.chunks(AT_ONCE) {
        for ((gains, sweep), member) in gains.iter_mut().zip(&mut sweeps).zip(members) {
            *gains = weighted::<S, 8>(simd, member.meridian, member.weights);
            *sweep = Some(Sweep::new(simd, member.azimuth, now));
        }
        let count = members.len().min(AT_ONCE);
        for at in vectors::<S>(output.frames()) {
            for (turn, sweep) in turns.iter_mut().zip(sweeps[..count].iter().flatten()) {
                let (sine, cosine) = sweep.sin_cos(simd, at);
                *turn = [cosine, sine];
            }
            for (parts, member) in parts.iter_mut().zip(members) {
                parts[0][0] = load(simd, member.signal, at);
            }
            let groups = parts.as_chunks_mut().0.iter_mut().zip(turns.as_chunks().0);
            for (parts, turns) in groups.take(count.div_ceil(ABREAST)) {
                multiply::<S, ORDER>(parts, turns);
            }
            let parts = &parts[..count];
            macro_rules! tiles {
            ($($first:literal)+) => {$(
                if const { pair(ORDER, $first).0 <= ORDER } {
                    tile::<S, ORDER, $first>(simd, parts, &gains, adds, at, &mut output);
                }
            )+};
        }
            tiles!(0 6 12 18 24 30);
        }
        adds = true;
    }
}

/// Fills in the parts after the first. Each waits for the one before, so sources take turns.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn multiply<S: Simd, const ORDER: usize>(
    parts: &mut [Parts<S>; ABREAST],
    turns: &[[S::f32s; 2]; ABREAST],
) {
    for m in 1..ORDER + 1 {
        for source in 0..ABREAST {
            let ([x, y], [cosine, sine]) = (turns[source], parts[source][m - 1]);
            parts[source][m] = match m {
                1 => [x * cosine, y * cosine],
                _ => [x.mul_sub(cosine, y * sine), y.mul_add(cosine, x * sine)],
            };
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

/// Sums six pairs of harmonics over all sources, which is as many as the registers hold.
#[inline(always)]
fn tile<S: Simd, const ORDER: usize, const FIRST: usize>(
    simd: S,
    parts: &[Parts<S>],
    gains: &[Constants],
    adds: bool,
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
    for (parts, gains) in parts.iter().zip(gains) {
        each_harmonic!(sum, m, n, part, { *sum = parts[m][part].mul_add(gains[8 * m + n], *sum) });
    }
    each_harmonic!(sum, m, n, part, {
        let channel = output.channel(if part == 0 { n * n + n + m } else { n * n + n - m });
        store::<S>(if adds { *sum + load(simd, channel, at) } else { *sum }, channel, at);
    });
}
