//! Reads a delay line between its samples, at a delay that moves on every sample.

use super::{load, splat, store, vectors};
use crate::dsp::block::{Block, LANES, SHORT_SPAN};
use crate::dsp::rings::Rings;
use fearless_simd::prelude::*;
use std::f64::consts::PI;
use std::sync::LazyLock;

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

    #[inline(always)]
    pub fn at(self, at: usize) -> f32 {
        self.from + self.step * (self.since + at + 1) as i32 as f32
    }
}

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

/// Comes before the audio thread first needs [`between_samples`].
pub(in crate::dsp) fn prepare_sinc() {
    LazyLock::force(&SINC);
}

/// The sound `delay` samples before the sample of this `age`. Less than 8 count as 8.
#[inline(always)]
pub(in crate::dsp) fn between_samples(rings: &Rings, ring: usize, age: usize, delay: f64) -> f32 {
    let place = delay.max((TAPS / 2) as f64) * PHASES as f64;
    let whole = place as i64;
    let (share, whole) = ((place - whole as f64) as f32, whole as usize);
    let Some(samples) = rings.read(ring, age + whole / PHASES + TAPS / 2) else { return 0.0 };
    let [first, next] = [&SINC[whole % PHASES], &SINC[whole % PHASES + 1]];
    let mut terms: [f32; TAPS] =
        std::array::from_fn(|tap| samples[tap] * (first[tap] + share * (next[tap] - first[tap])));
    for half in [8, 4, 2, 1] {
        for tap in 0..half {
            terms[tap] += terms[tap + half];
        }
    }
    terms[0]
}

/// Adds a ring's last span to one row of `sum` for each gain, with a delay of at least 1 sample.
/// Delays, gains and the shares on top of them each go from one to the other, as in a [`Ramp`].
#[inline(always)]
pub(in crate::dsp) fn add_reflection<S: Simd>(
    simd: S,
    (rings, ring): (&Rings, usize),
    since: usize,
    [from, to]: [f64; 2],
    (gains, shares): ([&[f32]; 2], [f32; 2]),
    sum: &mut Block,
) {
    if gains[0].is_empty() {
        return;
    }
    let (frames, speed) = (sum.frames.min(SHORT_SPAN), (to - from) / SHORT_SPAN as f64);
    let lanes = S::f32s::from_fn(simd, |lane| lane as f32);
    let mut signal = [0.0; SHORT_SPAN + LANES];
    let mut at = 0;
    // A vector serves as far as the delay stays between the same two samples.
    while at < frames {
        let delay = from + speed * (since + at + 1) as f64;
        let whole = delay as i64;
        let fraction = delay - whole as f64;
        let mut heard = splat(simd, 0.0);
        if let Some(samples) = rings.read(ring, frames - at + whole as usize + 2) {
            heard = lagrange(simd, samples, lanes.mul_add(speed as f32, fraction as f32));
        }
        store::<S>(heard, &mut signal, at);
        let room = if speed > 0.0 { 1.0 - fraction } else { fraction };
        at += match room >= speed.abs() * (S::f32s::LEN - 1) as f64 {
            true => S::f32s::LEN,
            false => (room / speed.abs()) as i64 as usize + 1,
        };
    }
    let padded = sum.padded().min(SHORT_SPAN);
    for ((&from, &to), row) in gains[0].iter().zip(gains[1]).zip(sum.rows_mut()) {
        let ramp = Ramp::new([from * shares[0], to * shares[1]], since);
        let mut gain = lanes.mul_add(ramp.step, ramp.at(0));
        for at in vectors::<S>(padded) {
            store::<S>(load(simd, &signal, at).mul_add(gain, load(simd, row, at)), row, at);
            gain += ramp.step * S::f32s::LEN as f32;
        }
    }
}

/// The cubic through four samples, at `fraction` of a sample before the third.
#[inline(always)]
fn lagrange<S: Simd>(simd: S, samples: &[f32], fraction: S::f32s) -> S::f32s {
    let (oldest, older) = (load(simd, samples, 0), load(simd, samples, 1));
    let (here, newer) = (load(simd, samples, 2), load(simd, samples, 3));
    let square = (older + newer).mul_sub(0.5, here);
    let cube = (oldest - newer).mul_add(1.0 / 6.0, (here - older) * 0.5);
    let slope = older - here - square - cube;
    cube.mul_add(fraction, square).mul_add(fraction, slope).mul_add(fraction, here)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::VectorUnit;

    /// The plain twin of an interpolator is the sound itself.
    #[test]
    fn moving_delay_of_a_tone_is_that_tone_at_the_delayed_time_on_every_vector_unit() {
        let mut random = fastrand::Rng::with_seed(1);
        for (unit, _) in VectorUnit::available()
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
            assert!(
                (f64::from(between_samples(&high, 0, 1, delay)) - fast(447.0 - delay)).abs() < 3e-4
            );

            let (change, since) =
                (128.0 * (random.f64() - 0.5).powi(3) * 4.0, random.usize(..SHORT_SPAN));
            let mut sum = Block::new(1, SHORT_SPAN);
            sum.frames = SHORT_SPAN - since;
            let levels = ([&[1.0][..], &[6.0]], [1.0, 0.5]);
            fearless_simd::dispatch!(unit.level(), simd => add_reflection(simd, (&low, 0), since, [delay, delay + change], levels, &mut sum));
            let expected = (since..SHORT_SPAN).map(|at| {
                let share = (at + 1) as f64 / SHORT_SPAN as f64;
                ((1.0 + 2.0 * share) * slow((384 + at) as f64 - delay - change * share)) as f32
            });
            let heard = &sum.row(0)[..sum.frames];
            assert!(
                zonal_measure::difference(&[heard], &[expected.collect::<Vec<_>>()]) < 2e-4,
                "{}",
                unit.name()
            );
        }
    }
}
