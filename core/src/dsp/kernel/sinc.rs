//! Reads a delay line between its samples with the whole treble, for a direct sound.

use super::delay::in_steps;
use super::{load, splat, store, vectors};
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::rings::{Rings, WINDOW};
use fearless_simd::{f32x4, f32x8, prelude::*};
use std::f64::consts::PI;
use std::sync::LazyLock;

const TAPS: usize = 16;
const PHASES: usize = 256;

/// A sinc under Kaiser's window, for delays from 0 to 1 sample. The oldest tap comes first.
static SINC: LazyLock<[[f32; TAPS]; PHASES + 1]> = LazyLock::new(|| {
    const BETA: f64 = 8.0;
    let bessel =
        |x: f64| (1..30).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2));
    std::array::from_fn(|phase| {
        let taps: [f64; TAPS] = std::array::from_fn(|tap| {
            let x = tap as f64 - (TAPS / 2) as f64 + phase as f64 / PHASES as f64;
            let window = bessel(BETA * (1.0 - (2.0 * x / TAPS as f64).powi(2)).max(0.0).sqrt());
            window * if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
        });
        taps.map(|tap| (tap / taps.iter().sum::<f64>()) as f32)
    })
});

/// Comes before the audio thread first needs [`read_exactly`].
pub(in crate::dsp) fn prepare_sinc() {
    LazyLock::force(&SINC);
}

/// The taps for a delay in steps of 2^-32 samples, but for its whole samples.
#[inline(always)]
fn taps<S: Simd>(simd: S, table: &[[f32; TAPS]; PHASES + 1], delay: i64) -> [f32x8<S>; 2] {
    let phase = (delay >> 24) as usize % PHASES;
    let share = (delay as i32 & 0xff_ffff) as f32 * (1.0 / (1 << 24) as f32);
    let mut taps = [f32x8::splat(simd, 0.0); 2];
    for (half, taps) in taps.iter_mut().enumerate() {
        let first = f32x8::from_slice(simd, &table[phase][8 * half..][..8]);
        let next = f32x8::from_slice(simd, &table[phase + 1][8 * half..][..8]);
        *taps = (next - first).mul_add(share, first);
    }
    taps
}

/// Writes the last `frames` of a ring to a padded row. The delay goes from one value to another
/// over a short span, of which `since` samples are gone, and by half as many at most. Less than 8
/// samples count as 8.
#[inline(always)]
pub(in crate::dsp) fn read_exactly<S: Simd>(
    simd: S,
    (rings, ring): (&Rings, usize),
    (since, frames): (usize, usize),
    [from, to]: [f64; 2],
    row: &mut [f32],
) {
    const SHORTEST: i64 = (TAPS as i64 / 2) << 32;
    let (table, [from, to]) = (&*SINC, [in_steps(from), in_steps(to)]);
    let longest = from.max(to).max(SHORTEST) >> 32;
    let Some(samples) = rings.read(ring, frames + longest as usize + TAPS / 2) else {
        return row.fill(0.0);
    };
    let speed = (to - from) / SHORT_SPAN as i64;
    if speed == 0 {
        let taps = taps(simd, table, from.max(SHORTEST));
        for at in vectors::<S>(row.len().min(SHORT_SPAN)) {
            let mut sums = [splat(simd, 0.0); 2];
            for place in 0..TAPS {
                let (sum, tap) = (&mut sums[place / 8], taps[place / 8][place % 8]);
                *sum = load(simd, samples, at + place).mul_add(tap, *sum);
            }
            store::<S>(sums[0] + sums[1], row, at);
        }
        return;
    }
    let mut delay = from + speed * since as i64;
    for (first, four) in (0..frames).step_by(4).zip(row.as_chunks_mut::<4>().0) {
        let mut sums = [f32x4::splat(simd, 0.0); 4];
        for (at, sum) in (first..).zip(&mut sums) {
            delay += speed;
            let [older, newer] = taps(simd, table, delay.max(SHORTEST));
            let oldest =
                (at + (longest - (delay.max(SHORTEST) >> 32)).max(0) as usize).min(WINDOW - TAPS);
            let products = older * f32x8::from_slice(simd, &samples[oldest..][..8]);
            let (low, high) = newer
                .mul_add(f32x8::from_slice(simd, &samples[oldest + 8..][..8]), products)
                .split();
            *sum = low + high;
        }
        fold(fold(sums[0], sums[2]), fold(sums[1], sums[3])).store_slice(four);
    }
}

/// Adds the halves of each vector, and interleaves the two results.
#[inline(always)]
fn fold<S: Simd>(first: f32x4<S>, second: f32x4<S>) -> f32x4<S> {
    let (low, high) = first.interleave(second);
    low + high
}
