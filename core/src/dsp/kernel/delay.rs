//! Reads a delay line between its samples, at a delay that moves on every sample.

use super::{load, splat, store, vectors};
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::rings::{Rings, WINDOW};
use fearless_simd::prelude::*;

/// A value that goes from one to another over a short span, of which some samples are gone.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Ramp {
    from: f32,
    step: f32,
    since: usize,
}

impl Ramp {
    #[inline(always)]
    pub fn new([from, to]: [f32; 2], since: usize) -> Self {
        Self { from, step: (to - from) / SHORT_SPAN as f32, since }
    }

    /// Its value at each of the next samples.
    #[inline(always)]
    pub fn row<S: Simd>(self, simd: S) -> [f32; SHORT_SPAN] {
        let (mut row, lanes) =
            ([0.0; SHORT_SPAN], S::f32s::from_fn(simd, |lane| (lane + 1) as f32));
        let first = lanes + self.since as i32 as f32;
        for at in vectors::<S>(SHORT_SPAN) {
            store::<S>((first + at as f32).mul_add(self.step, self.from), &mut row, at);
        }
        row
    }
}

/// The most samples by which a delay can change from one end of a short span to the other.
pub(in crate::dsp) const GREATEST_CHANGE: f64 = (WINDOW - SHORT_SPAN - 5) as f64;

/// Delays are counted in steps of this share of a sample, so the upper 32 bits are whole samples.
const STEP: f64 = 1.0 / (1u64 << 32) as f64;

#[inline(always)]
pub(super) fn in_steps(delay: f64) -> i64 {
    (delay / STEP) as i64
}

/// Writes the last `frames` of a ring, with a delay of at least 1 sample that goes from one value to
/// another as a [`Ramp`] does.
#[inline(always)]
pub(in crate::dsp) fn read_delayed<S: Simd>(
    simd: S,
    (rings, ring): (&Rings, usize),
    (since, frames): (usize, usize),
    [from, to]: [f64; 2],
    signal: &mut [f32; SHORT_SPAN],
) {
    let [from, to] = [in_steps(from), in_steps(to)];
    let longest = from.max(to) >> 32;
    let shortest = (from.min(to) >> 32).max(longest - GREATEST_CHANGE as i64 - 1);
    let Some(samples) = rings.read(ring, frames + longest as usize + 2) else {
        return signal.fill(0.0);
    };
    let speed = (to - from) / SHORT_SPAN as i64;
    let mut first = from + speed * (since + 1) as i64;
    let in_samples = |steps: i64| steps as f32 * STEP as f32;
    let places = vectors::<S>(frames.next_multiple_of(S::f32s::LEN).min(SHORT_SPAN));
    if speed == 0 {
        // The same cubic, as a gain for each of the four samples.
        let x = in_samples(first - (longest << 32));
        let (outer, inner) = (x * (x - 1.0) * (1.0 / 6.0), (x + 1.0) * (x - 2.0) * 0.5);
        let gains = [outer * (x + 1.0), -inner * x, inner * (x - 1.0), -outer * (x - 2.0)];
        for at in places {
            let mut sum = load(simd, samples, at) * gains[0];
            for (place, &gain) in gains.iter().enumerate().skip(1) {
                sum = load(simd, samples, at + place).mul_add(gain, sum);
            }
            store::<S>(sum, signal, at);
        }
        return;
    }
    let lanes = S::f32s::from_fn(simd, |lane| lane as f32) * in_samples(speed);
    let way = speed * (S::f32s::LEN - 1) as i64;
    // How many whole samples the lanes' delays can pass. It is the same for all vectors, as branches
    // would cost more.
    let passes = ((way.abs() >> 32) + 1).min(longest - shortest);
    for at in places {
        let least = ((first + way.min(0)) >> 32).max(shortest).min(longest - passes);
        let mut fraction = lanes + in_samples(first - (least << 32));
        let mut taps = four(simd, samples, at + (longest - least) as usize);
        for whole in least + 1..least + passes + 1 {
            let is_older = fraction.simd_ge(1.0);
            fraction = is_older.select(fraction - 1.0, fraction);
            let older = four(simd, samples, at + (longest - whole) as usize);
            for (tap, &older) in taps.iter_mut().zip(&older) {
                *tap = is_older.select(older, *tap);
            }
        }
        store::<S>(lagrange::<S>(taps, fraction), signal, at);
        first += speed * S::f32s::LEN as i64;
    }
}

#[inline(always)]
fn four<S: Simd>(simd: S, samples: &[f32], at: usize) -> [S::f32s; 4] {
    let samples = &samples[at..][..S::f32s::LEN + 3];
    [load(simd, samples, 0), load(simd, samples, 1), load(simd, samples, 2), load(simd, samples, 3)]
}

/// Adds `signals` times their `gains` to `row`. If they glide, each also goes its way as far as
/// `progress` says. If not, that is the level of all.
#[inline(always)]
pub(in crate::dsp) fn add_all<S: Simd, const GLIDES: bool>(
    simd: S,
    signals: &[[f32; SHORT_SPAN]],
    gains: [&[f32]; 2],
    progress: &[f32; SHORT_SPAN],
    row: &mut [f32],
) {
    // As many sums as keep the multipliers busy, if the span has that many vectors.
    match row.len() / S::f32s::LEN {
        ..=2 => add_vectors::<S, GLIDES, 2>(simd, signals, gains, progress, row),
        count if count <= 4 || GLIDES => {
            add_vectors::<S, GLIDES, 4>(simd, signals, gains, progress, row)
        }
        _ => add_vectors::<S, GLIDES, 8>(simd, signals, gains, progress, row),
    }
}

#[inline(always)]
fn add_vectors<S: Simd, const GLIDES: bool, const AT_ONCE: usize>(
    simd: S,
    signals: &[[f32; SHORT_SPAN]],
    [gains, ways]: [&[f32]; 2],
    progress: &[f32; SHORT_SPAN],
    row: &mut [f32],
) {
    let length = AT_ONCE * S::f32s::LEN;
    for (start, row) in (0..SHORT_SPAN).step_by(length).zip(row.chunks_mut(length)) {
        let mut sums = [[splat(simd, 0.0); 2]; AT_ONCE];
        for ((signal, &gain), &way) in signals.iter().zip(gains).zip(ways) {
            let signal = &signal[start..][..length];
            for (vector, [sum, change]) in sums.iter_mut().enumerate() {
                let samples = load(simd, signal, vector * S::f32s::LEN);
                *sum = samples.mul_add(gain, *sum);
                if GLIDES {
                    *change = samples.mul_add(way, *change);
                }
            }
        }
        for (vector, &[sum, change]) in sums.iter().enumerate() {
            let at = vector * S::f32s::LEN;
            if at < row.len() {
                let (before, progress) = (load(simd, row, at), load(simd, progress, start + at));
                let (rest, part) = if GLIDES { (sum + before, change) } else { (before, sum) };
                store::<S>(part.mul_add(progress, rest), row, at);
            }
        }
    }
}

/// The cubic through four samples, at `fraction` of a sample before the third.
#[inline(always)]
fn lagrange<S: Simd>([oldest, older, here, newer]: [S::f32s; 4], fraction: S::f32s) -> S::f32s {
    let square = (older + newer).mul_sub(0.5, here);
    let cube = (oldest - newer).mul_add(1.0 / 6.0, (here - older) * 0.5);
    let slope = older - here - square - cube;
    cube.mul_add(fraction, square).mul_add(fraction, slope).mul_add(fraction, here)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::VectorUnit;
    use crate::dsp::kernel::sinc::read_exactly;
    use fearless_simd::dispatch;

    /// The plain twin of an interpolator is the sound itself.
    #[test]
    fn moving_delay_of_a_tone_is_that_tone_at_the_delayed_time_on_every_vector_unit() {
        let mut random = fastrand::Rng::with_seed(1);
        for (unit, round) in VectorUnit::available()
            .into_iter()
            .flat_map(|unit| (0..100).map(move |round| (unit, round)))
        {
            let [mut low, mut high] = [(); 2].map(|()| Rings::new([400].into_iter()));
            let [slow, fast] = [0.2, 2.0].map(|speed: f64| move |time: f64| (speed * time).sin());
            for start in (0..448).step_by(SHORT_SPAN) {
                let times = || (start..start + SHORT_SPAN).map(|at| at as f64);
                low.write(0, &times().map(|time| slow(time) as f32).collect::<Vec<_>>());
                high.write(0, &times().map(|time| fast(time) as f32).collect::<Vec<_>>());
            }
            let delay = 70.0 + 200.0 * random.f64();
            let share = if round % 4 == 0 { 0.0 } else { (2.0 * random.f64() - 1.0).powi(3) };
            let (change, since) = (GREATEST_CHANGE * share, random.usize(..SHORT_SPAN));
            let (mut signal, [mut sum, mut direct]) = ([[0.0; SHORT_SPAN]], [[0.0; SHORT_SPAN]; 2]);
            let frames = SHORT_SPAN - since;
            dispatch!(unit.level(), simd => {
                read_delayed(simd, (&low, 0), (since, frames), [delay, delay + change], &mut signal[0]);
                add_all::<_, true>(simd, &signal, [&[1.0], &[2.0]], &Ramp::new([0.0, 1.0], since).row(simd), &mut sum);
                read_exactly(simd, (&high, 0), (since, frames), [delay, delay + change / 2.0], &mut direct);
            });
            let expected = (since..SHORT_SPAN).map(|at| {
                let share = (at + 1) as f64 / SHORT_SPAN as f64;
                ((1.0 + 2.0 * share) * slow((384 + at) as f64 - delay - change * share)) as f32
            });
            for (at, &heard) in (since..SHORT_SPAN).zip(&direct) {
                let delay = delay + change / 2.0 * (at + 1) as f64 / SHORT_SPAN as f64;
                assert!((f64::from(heard) - fast((384 + at) as f64 - delay)).abs() < 3e-4);
            }
            let heard = &sum[..frames];
            assert!(
                zonal_measure::difference(&[heard], &[expected.collect::<Vec<_>>()]) < 2e-4,
                "{}",
                unit.name()
            );
        }
    }
}
