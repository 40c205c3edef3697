//! Exact harmonics for every sample of a moving source.
//!
//! A harmonic is a constant times Q_n^m(z) times a part of (x + iy)^m, where Q is the associated
//! Legendre polynomial with a leading coefficient of 1. The constants carry the order weights.

use super::rows::Progress;
use super::{VectorUnit, load, splat, store, vectors};
use crate::Basis;
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::io::Outputs;
use crate::dsp::time::{Gains, WeightGlide};
use fearless_simd::{dispatch, f32x8, prelude::*};
use std::hint::black_box;

/// A constant for each pair of harmonics: at 8m + n on the sphere, and at n on the circle.
pub(in crate::dsp) type Constants = [f32; 64];

/// The r in Q_(n+1)^m = z Q_n^m - r Q_(n-1)^m.
pub(super) const fn recurrence_ratio(n: usize, m: usize) -> f64 {
    (n * n - m * m) as f64 / ((4 * n * n) as f64 - 1.0)
}

/// Each constant times the weight of its degree, of which a row of constants has `DEGREES`.
#[inline(always)]
pub(super) fn weighted<S: Simd, const DEGREES: usize>(
    simd: S,
    constants: &Constants,
    weights: &Gains,
) -> Constants {
    let mut products = [0.0; 64];
    for at in (0..8).map(|row| 8 * row) {
        let weights = f32x8::from_slice(simd, &weights[at % DEGREES..][..8]);
        (f32x8::from_slice(simd, &constants[at..][..8]) * weights)
            .store_slice(&mut products[at..][..8]);
    }
    products
}

/// One source over one span.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Source<'a> {
    pub constants: &'a Constants,
    /// Rows of x, y and z.
    pub path: &'a Block,
    pub weights: &'a WeightGlide,
    pub signal: &'a [f32],
    /// Where the signal is banded, a row of it for each degree, with the weights applied.
    pub degrees: &'a Block,
}

/// What the sources that are encoded together have in common.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Motion {
    pub basis: Basis,
    pub now: Time,
    /// Whether z changes. If not, the constants hold Q already, and the paths have no z.
    pub tilts: bool,
    /// Whether the weights glide.
    pub morphs: bool,
    /// Whether each degree has a signal of its own.
    pub is_banded: bool,
    /// Whether to add to the outputs or to replace them.
    pub adds: bool,
}

/// Writing the outputs is the main cost, so `SOURCES` are summed in registers first.
pub(in crate::dsp) fn encode<const SOURCES: usize>(
    unit: VectorUnit,
    motion: Motion,
    sources: &[Source; SOURCES],
    output: Outputs,
) {
    macro_rules! run {
        (circular: $circular:literal, tilts: $tilts:literal, morphs: $morphs:literal, banded: $banded:literal) => {
            match motion.adds {
                true => dispatch!(unit.level(), simd => harmonics::<_, SOURCES, $circular, $tilts, $morphs, $banded, true>(simd, motion, sources, output)),
                false => dispatch!(unit.level(), simd => harmonics::<_, SOURCES, $circular, $tilts, $morphs, $banded, false>(simd, motion, sources, output)),
            }
        };
    }
    match (motion.basis.is_circular(), motion.tilts, motion.morphs, motion.is_banded) {
        (true, _, _, true) => {
            run!(circular: true, tilts: false, morphs: false, banded: true)
        }
        (false, false, _, true) => {
            run!(circular: false, tilts: false, morphs: false, banded: true)
        }
        (false, true, _, true) => {
            run!(circular: false, tilts: true, morphs: false, banded: true)
        }
        (true, _, true, _) => {
            run!(circular: true, tilts: false, morphs: true, banded: false)
        }
        (false, false, true, _) => {
            run!(circular: false, tilts: false, morphs: true, banded: false)
        }
        (false, true, false, _) => {
            run!(circular: false, tilts: true, morphs: false, banded: false)
        }
        (false, true, true, _) => {
            run!(circular: false, tilts: true, morphs: true, banded: false)
        }
        (true, ..) => run!(circular: true, tilts: false, morphs: false, banded: false),
        (false, ..) => run!(circular: false, tilts: false, morphs: false, banded: false),
    }
}

/// Repeats `$body` for 0 to 7 while that is within `$order`, so that all indices are constants.
macro_rules! up_to_order {
    ($index:ident <= $order:ident, $body:block) => {
        up_to_order!($index, $order, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident, $order:ident, $body:block, $($value:literal)+) => {
        'degrees: {$(
            let $index: usize = $value;
            if $index > $order {
                break 'degrees;
            }
            $body
        )+}
    };
}

pub(super) use up_to_order;

/// Runs `$body` for each source. A closure would not be compiled for the caller's vector unit.
macro_rules! each {
    ($index:ident, $body:expr) => {
        for $index in 0..SOURCES {
            $body;
        }
    };
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn harmonics<
    S: Simd,
    const SOURCES: usize,
    const CIRCULAR: bool,
    const TILTS: bool,
    const MORPHS: bool,
    const BANDED: bool,
    const ADDS: bool,
>(
    simd: S,
    motion: Motion,
    sources: &[Source; SOURCES],
    mut output: Outputs,
) {
    let order = motion.basis.order();
    let frames = output.frames();
    let zero = splat(simd, 0.0);
    let mut from = [[0.0; 64]; SOURCES];
    let mut change = [[0.0; 64]; SOURCES];
    let degrees = if CIRCULAR { 32 } else { 8 };
    for (index, Source { constants, weights, .. }) in sources.iter().enumerate() {
        let start = if MORPHS { &weights.from } else { &weights.target };
        let way = std::array::from_fn(|n| weights.target[n] - start[n]);
        [from[index], change[index]] = match CIRCULAR {
            true => [
                weighted::<S, 32>(simd, constants, start),
                weighted::<S, 32>(simd, constants, &way),
            ],
            false => {
                [weighted::<S, 8>(simd, constants, start), weighted::<S, 8>(simd, constants, &way)]
            }
        };
    }
    let mut progress = [Progress::new(simd, &sources[0].weights.timing, motion.now); SOURCES];
    each!(k, progress[k] = Progress::new(simd, &sources[k].weights.timing, motion.now));
    let mut paths = [[&[][..]; 3]; SOURCES];
    each!(k, {
        let path = sources[k].path;
        paths[k] = [&path.row(0)[..frames], &path.row(1)[..frames], &path.row(2)[..frames]];
    });
    let mut signals = [[&[][..]; 32]; SOURCES];
    if BANDED {
        for n in 0..=order.min(degrees - 1) {
            each!(k, signals[k][n] = &sources[k].degrees.row(n)[..frames]);
        }
    }

    for at in vectors::<S>(frames) {
        // Seeing through this, the compiler would spread all constants over vectors on the stack.
        // Only the narrowest units gain from that.
        let hide = |table| if S::f32s::LEN > 4 { black_box(table) } else { table };
        let from = hide(&from);
        let change = if MORPHS { hide(&change) } else { &change };
        let [mut x, mut y, mut z, mut t, mut cosine, mut sine, mut gain] = [[zero; SOURCES]; 7];
        each!(k, {
            x[k] = load(simd, paths[k][0], at);
            y[k] = load(simd, paths[k][1], at);
            z[k] = load(simd, paths[k][2], at);
            t[k] = progress[k].at(at);
            cosine[k] = if BANDED { splat(simd, 1.0) } else { load(simd, sources[k].signal, at) };
        });
        macro_rules! weigh {
            ($place:expr) => {
                each!(
                    k,
                    gain[k] = match MORPHS {
                        _ if BANDED =>
                            load(simd, signals[k][$place % degrees], at) * from[k][$place],
                        true => t[k].mul_add(change[k][$place], from[k][$place]),
                        false => splat(simd, from[k][$place]),
                    }
                )
            };
        }
        macro_rules! turn {
            () => {
                each!(k, {
                    let turned = x[k].mul_sub(cosine[k], y[k] * sine[k]);
                    sine[k] = y[k].mul_add(cosine[k], x[k] * sine[k]);
                    cosine[k] = turned;
                })
            };
        }
        macro_rules! emit {
            ($part:ident, $channel:expr) => {
                let channel = output.channel($channel);
                let mut sum = if ADDS { load(simd, channel, at) } else { zero };
                each!(k, sum = gain[k].mul_add($part[k], sum));
                store::<S>(sum, channel, at);
            };
        }
        if CIRCULAR {
            weigh!(0);
            emit!(cosine, 0);
            for n in 1..order.min(31) + 1 {
                turn!();
                weigh!(n);
                emit!(sine, 2 * n - 1);
                emit!(cosine, 2 * n);
            }
            continue;
        }
        up_to_order!(m <= order, {
            let mut older = [splat(simd, 1.0); SOURCES];
            let mut legendre = z;
            up_to_order!(n <= order, {
                if n >= m {
                    weigh!(8 * m + n);
                    if TILTS && n > m + 1 {
                        let below = ((n - 1) * (n - 1)) as f32;
                        let ratio = (below - (m * m) as f32) / (4.0 * below - 1.0);
                        each!(k, {
                            let next = z[k].mul_sub(legendre[k], older[k] * ratio);
                            older[k] = legendre[k];
                            legendre[k] = next;
                        });
                    }
                    if TILTS && n > m {
                        each!(k, gain[k] *= legendre[k]);
                    }
                    emit!(cosine, n * n + n + m);
                    if m > 0 {
                        emit!(sine, n * n + n - m);
                    }
                }
            });
            turn!();
        });
    }
}
