//! Exact harmonics for every sample of a moving source.
//!
//! A harmonic is a constant times Q_n^m(z) times a part of (x + iy)^m, where Q is the associated
//! Legendre polynomial with a leading coefficient of 1. The constants carry the order weights.

use super::rows::Progress;
use super::{VectorUnit, load, splat, store, vectors};
use crate::Basis;
use crate::dsp::block::Block;
use crate::dsp::glide::WeightGlide;
use crate::dsp::io::Outputs;
use fearless_simd::{dispatch, prelude::*};

/// A constant for each pair of harmonics: at 8m + n on the sphere, and at n on the circle.
pub(in crate::dsp) type Constants = [f32; 64];

/// One source over one span.
pub(in crate::dsp) struct Motion<'a> {
    pub basis: Basis,
    pub constants: &'a Constants,
    /// Whether z changes. If not, `constants` hold Q already, and the path has no z.
    pub tilts: bool,
    pub path: &'a Block,
    pub weights: &'a WeightGlide,
    pub now: u64,
    pub signal: &'a [f32],
    /// Whether to add to the outputs or to replace them.
    pub adds: bool,
}

pub(in crate::dsp) fn encode(unit: VectorUnit, motion: &Motion, output: Outputs) {
    macro_rules! run {
        ($kernel:ident, $($flag:literal),+) => {
            match (motion.weights.timing.is_moving(motion.now), motion.adds) {
                (false, false) => dispatch!(unit.level(), simd => $kernel::<_, $($flag),+, false, false>(simd, motion, output)),
                (false, true) => dispatch!(unit.level(), simd => $kernel::<_, $($flag),+, false, true>(simd, motion, output)),
                (true, false) => dispatch!(unit.level(), simd => $kernel::<_, $($flag),+, true, false>(simd, motion, output)),
                (true, true) => dispatch!(unit.level(), simd => $kernel::<_, $($flag),+, true, true>(simd, motion, output)),
            }
        };
    }
    match (motion.basis.is_circular(), motion.tilts) {
        (true, _) => run!(harmonics, true, false),
        (false, true) => run!(harmonics, false, true),
        (false, false) => run!(harmonics, false, false),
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

#[inline(always)]
#[allow(unused_assignments, reason = "the last step of each recurrence is not needed")]
fn harmonics<
    S: Simd,
    const CIRCULAR: bool,
    const TILTS: bool,
    const MORPHS: bool,
    const ADDS: bool,
>(
    simd: S,
    motion: &Motion,
    mut output: Outputs,
) {
    let (order, weights, frames) = (motion.basis.order(), motion.weights, output.frames());
    let start = if MORPHS { &weights.from } else { &weights.target };
    let (mut from, mut change) = ([0.0; 64], [0.0; 64]);
    let degrees = if CIRCULAR { 32 } else { 8 };
    for row in 0..64 / degrees {
        for (n, (start, target)) in start.iter().zip(&weights.target).enumerate().take(degrees) {
            let place = row * degrees + n;
            from[place] = motion.constants[place] * start;
            change[place] = motion.constants[place] * (target - start);
        }
    }
    let progress = Progress::new(simd, &weights.timing, motion.now);
    let (signal, path) = (&motion.signal[..frames], motion.path);
    let (xs, ys, zs) = (&path.row(0)[..frames], &path.row(1)[..frames], &path.row(2)[..frames]);

    for at in vectors::<S>(frames) {
        let (x, y, z, t) =
            (load(simd, xs, at), load(simd, ys, at), load(simd, zs, at), progress.at(at));
        let (mut cosine, mut sine) = (load(simd, signal, at), splat(simd, 0.0));
        macro_rules! constant {
            ($place:expr) => {
                if MORPHS {
                    t.mul_add(change[$place], from[$place])
                } else {
                    splat(simd, from[$place])
                }
            };
        }
        macro_rules! turn {
            () => {
                (cosine, sine) = (x.mul_sub(cosine, y * sine), y.mul_add(cosine, x * sine))
            };
        }
        if CIRCULAR {
            emit::<S, ADDS>(simd, constant!(0), cosine, output.channel(0), at);
            for n in 1..order.min(31) + 1 {
                turn!();
                let gain = constant!(n);
                emit::<S, ADDS>(simd, gain, sine, output.channel(2 * n - 1), at);
                emit::<S, ADDS>(simd, gain, cosine, output.channel(2 * n), at);
            }
            continue;
        }
        up_to_order!(m <= order, {
            let (mut older, mut legendre) = (splat(simd, 1.0), z);
            up_to_order!(n <= order, {
                if n >= m {
                    let mut gain = constant!(8 * m + n);
                    if TILTS && n > m + 1 {
                        let below = ((n - 1) * (n - 1)) as f32;
                        let ratio = (below - (m * m) as f32) / (4.0 * below - 1.0);
                        (older, legendre) = (legendre, z.mul_sub(legendre, older * ratio));
                    }
                    if TILTS && n > m {
                        gain *= legendre;
                    }
                    emit::<S, ADDS>(simd, gain, cosine, output.channel(n * n + n + m), at);
                    if m > 0 {
                        emit::<S, ADDS>(simd, gain, sine, output.channel(n * n + n - m), at);
                    }
                }
            });
            turn!();
        });
    }
}

#[inline(always)]
fn emit<S: Simd, const ADDS: bool>(
    simd: S,
    gain: S::f32s,
    signal: S::f32s,
    channel: &mut [f32],
    at: usize,
) {
    store::<S>(
        if ADDS { gain.mul_add(signal, load(simd, channel, at)) } else { gain * signal },
        channel,
        at,
    );
}
