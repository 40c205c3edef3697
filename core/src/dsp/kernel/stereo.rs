//! The [`Monitor`](crate::dsp::monitor::Monitor)'s panning law on every sample of a moving source.

use super::rows::Progress;
use super::{VectorUnit, load, store, vectors};
use crate::dsp::Time;
use crate::dsp::io::Outputs;
use crate::dsp::monitor::DEGREES;
use crate::dsp::time::WeightGlide;
use fearless_simd::{dispatch, prelude::*};

/// Adds `signal` to the first two outputs, for a source that is `lefts` to the left.
pub(in crate::dsp) fn pan(
    unit: VectorUnit,
    law: &WeightGlide,
    now: Time,
    lefts: &[f32],
    signal: &[f32],
    output: Outputs,
) {
    dispatch!(unit.level(), simd => add_panned(simd, law, now, lefts, signal, output));
}

#[inline(always)]
fn add_panned<S: Simd>(
    simd: S,
    law: &WeightGlide,
    now: Time,
    lefts: &[f32],
    signal: &[f32],
    mut output: Outputs,
) {
    let progress = Progress::new(simd, &law.timing, now);
    let from: [f64; DEGREES] = std::array::from_fn(|n| law.from[n].into());
    let change: [f64; DEGREES] = std::array::from_fn(|n| f64::from(law.target[n]) - from[n]);
    for at in vectors::<S>(output.frames()) {
        let progress = progress.at(at);
        let y = load(simd, lefts, at).widen();
        let wide = progress.widen();
        let low = left_share::<S>(simd, &from, &change, wide.0, y.0);
        let high = left_share::<S>(simd, &from, &change, wide.1, y.1);
        let shares = [low.narrow(high), (-low + 1.0).narrow(-high + 1.0)];
        let level = progress.mul_add(change[0] as f32, law.from[0]) * load(simd, signal, at);
        for (side, share) in shares.into_iter().enumerate() {
            let channel = output.channel(side);
            store::<S>(
                share.max(0.0).min(1.0).sqrt().mul_add(level, load(simd, channel, at)),
                channel,
                at,
            );
        }
    }
}

/// In 64 bits, because the root of a share near zero magnifies its rounding.
#[inline(always)]
fn left_share<S: Simd>(
    simd: S,
    from: &[f64; DEGREES],
    change: &[f64; DEGREES],
    progress: S::f64s,
    y: S::f64s,
) -> S::f64s {
    let mut older = S::f64s::splat(simd, 1.0);
    let mut legendre = y;
    let mut share = S::f64s::splat(simd, 0.5);
    for n in 1..DEGREES {
        if n % 2 == 1 {
            share = progress.mul_add(change[n], from[n]).mul_add(legendre, share);
        }
        let ratio = n as f64 / (n + 1) as f64;
        let next = (y * (1.0 + ratio)).mul_sub(legendre, older * ratio);
        older = legendre;
        legendre = next;
    }
    share
}
