//! Schroeder's all-pass: a delay line in a loop. It smears a sound in time and keeps its spectrum.

use super::delay_line::DelayLine;
use fearless_simd::prelude::*;

/// H(z) = (z^-L - g) / (1 - g z^-L).
pub(super) struct AllPass {
    line: DelayLine,
    gain: f32,
}

impl AllPass {
    pub fn new(length: usize, gain: f32) -> Self {
        Self { line: DelayLine::new(length), gain }
    }

    pub fn clear(&mut self) {
        self.line.clear();
    }

    /// In place.
    pub fn filter(&mut self, samples: &mut [f32]) {
        let gain = self.gain;
        self.line.exchange(samples, |_, samples, slots| {
            for (sample, slot) in samples.iter_mut().zip(slots) {
                let delayed = *slot;
                *slot = *sample + gain * delayed;
                *sample = delayed - gain * *slot;
            }
        });
    }

    /// The same bits for one vector, if the line is long enough for those.
    #[inline(always)]
    pub fn filter_vector<S: Simd>(&mut self, simd: S, samples: S::f32s) -> S::f32s {
        let delayed = self.line.oldest(simd);
        let fed = samples + delayed * self.gain;
        self.line.push::<S>(fed);
        delayed - fed * self.gain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_and_plain_runs_in_any_mix_give_the_same_bits() {
        fn by_vector<S: Simd>(simd: S, all_pass: &mut AllPass, samples: &mut [f32]) {
            for part in samples.chunks_mut(S::f32s::LEN) {
                all_pass.filter_vector(simd, S::f32s::from_slice(simd, part)).store_slice(part);
            }
        }
        let mut random = fastrand::Rng::with_seed(1);
        for unit in crate::dsp::VectorUnit::available() {
            for length in 32..100 {
                let [mut plain, mut mixed] = [(); 2].map(|()| AllPass::new(length, 0.5));
                for _ in 0..50 {
                    let count = if random.bool() { 48 } else { random.usize(1..16) };
                    let mut expected: Vec<f32> = (0..count).map(|_| random.f32() - 0.5).collect();
                    let mut samples = expected.clone();
                    plain.filter(&mut expected);
                    match count {
                        48 => {
                            fearless_simd::dispatch!(unit.level(), simd => by_vector(simd, &mut mixed, &mut samples))
                        }
                        _ => mixed.filter(&mut samples),
                    }
                    assert_eq!(zonal_measure::difference(&[samples], &[expected]), 0.0);
                }
            }
        }
    }

    #[test]
    fn click_gives_the_series_of_the_transfer_function() {
        let mut taps = [0.0; 200];
        taps[0] = 1.0;
        let mut all_pass = AllPass::new(19, 0.5);
        for run in taps.chunks_mut(33) {
            all_pass.filter(run);
        }
        for (at, tap) in (0..).zip(taps) {
            let expected = match (at / 19, at % 19) {
                (0, 0) => -0.5,
                (round, 0) => 0.75 * 0.5f32.powi(round - 1),
                _ => 0.0,
            };
            assert_eq!(tap, expected, "{at}");
        }
    }
}
