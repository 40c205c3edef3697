//! A delay of a whole number of samples.

pub(super) struct DelayLine {
    /// As long as the delay. The sample at `position` is the oldest.
    ring: Vec<f32>,
    position: usize,
}

impl DelayLine {
    pub fn new(length: usize) -> Self {
        Self { ring: vec![0.0; length], position: 0 }
    }

    pub fn length(&self) -> usize {
        self.ring.len()
    }

    pub fn clear(&mut self) {
        self.resize(self.length());
    }

    /// Clears it too. Up to the length that it was made with, this does not allocate.
    pub fn resize(&mut self, length: usize) {
        self.ring.clear();
        self.ring.resize(length, 0.0);
        self.position = 0;
    }

    /// Delays `samples` in place.
    #[inline(always)]
    pub fn delay(&mut self, samples: &mut [f32]) {
        self.exchange(samples, |_, samples, slots| samples.swap_with_slice(slots));
    }

    /// Hands `work` one run of `samples` after another, with its place among them and as many slots.
    /// The slots hold what comes out of the line, and take what goes in. No slot is in a run twice,
    /// so a loop over one can be a vector's, even with feedback.
    #[inline(always)]
    pub fn exchange(
        &mut self,
        samples: &mut [f32],
        mut work: impl FnMut(usize, &mut [f32], &mut [f32]),
    ) {
        let mut done = 0;
        while done < samples.len() && !self.ring.is_empty() {
            let slots = &mut self.ring[self.position..];
            let count = slots.len().min(samples.len() - done);
            self.position = if count == slots.len() { 0 } else { self.position + count };
            work(done, &mut samples[done..][..count], &mut slots[..count]);
            done += count;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sample_comes_out_its_length_later_in_runs_of_any_length() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 7, 64, 300] {
            let mut line = DelayLine::new(300);
            line.resize(length);
            let mut samples: Vec<f32> = (1..=1000u16).map(f32::from).collect();
            let mut rest = &mut samples[..];
            while let Some(run) = rest.split_off_mut(..random.usize(1..100).min(rest.len().max(1)))
            {
                line.delay(run);
            }
            let expected = (1..=1000usize).map(|at| at.saturating_sub(length) as f32);
            assert!(samples.into_iter().eq(expected), "{length}");
        }
    }
}
