//! Schroeder's all-pass: a delay line in a loop. It smears a sound in time and keeps its spectrum.

use super::delay_line::DelayLine;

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

    #[inline(always)]
    pub fn filter(&mut self, samples: &mut [f32]) {
        let gain = self.gain;
        self.line.exchange(
            samples,
            #[inline(always)]
            |_, samples, slots| {
                for (sample, slot) in samples.iter_mut().zip(slots) {
                    let delayed = *slot;
                    *slot = *sample + gain * delayed;
                    *sample = delayed - gain * *slot;
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
