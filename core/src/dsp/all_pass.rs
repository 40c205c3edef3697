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

    /// For the first `count` samples of a vector. The line must be long enough for those.
    #[inline(always)]
    pub fn filter<S: Simd>(&mut self, simd: S, samples: S::f32s, count: usize) -> S::f32s {
        let delayed = self.line.oldest(simd);
        let fed = samples + delayed * self.gain;
        self.line.push(simd, fed, count);
        delayed - fed * self.gain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_any_length_give_the_bits_of_the_difference_equation_on_every_vector_unit() {
        fn filtered<S: Simd>(simd: S, length: usize, input: &[f32]) -> Vec<f32> {
            let mut random = fastrand::Rng::with_seed(length as u64);
            let (mut all_pass, mut output) = (AllPass::new(length, 0.5), Vec::new());
            while let Some(part) = input.get(output.len()..output.len() + S::f32s::LEN) {
                let count = random.usize(1..2 * S::f32s::LEN).min(S::f32s::LEN);
                let heard = all_pass.filter(simd, S::f32s::from_slice(simd, part), count);
                output.extend(&heard.as_slice()[..count]);
            }
            output
        }
        let mut random = fastrand::Rng::with_seed(1);
        let input: Vec<f32> = (0..2000).map(|_| random.f32() - 0.5).collect();
        for length in 32..100 {
            let (mut fed, mut expected) = (vec![0.0; length], Vec::new());
            for (at, sample) in input.iter().enumerate() {
                fed.push(sample + 0.5 * fed[at]);
                expected.push(fed[at] - 0.5 * fed[at + length]);
            }
            for unit in crate::dsp::VectorUnit::available() {
                let heard =
                    fearless_simd::dispatch!(unit.level(), simd => filtered(simd, length, &input));
                assert_eq!(zonal_measure::difference(&[&heard[..1980]], &[&expected[..1980]]), 0.0);
            }
        }
    }
}
