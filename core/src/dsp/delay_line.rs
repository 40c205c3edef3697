//! A delay of a whole number of samples.

pub(super) struct DelayLine {
    /// The first `length` are a ring.
    slots: Vec<f32>,
    length: usize,
    /// That of the oldest sample in the ring.
    position: usize,
}

impl DelayLine {
    pub fn new(length: usize) -> Self {
        Self { slots: vec![0.0; length], length, position: 0 }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn clear(&mut self) {
        self.resize(self.length);
    }

    /// Clears it too. It cannot be longer than it was made.
    pub fn resize(&mut self, length: usize) {
        self.slots.fill(0.0);
        self.length = length.min(self.slots.len());
        self.position = 0;
    }

    /// Delays `samples` in place.
    pub fn delay(&mut self, samples: &mut [f32]) {
        self.exchange(samples, |_, samples, slots| samples.swap_with_slice(slots));
    }

    /// Hands `work` one run of `samples` after another, with its place among them and as many slots.
    /// The slots hold what comes out of the line, and take what goes in.
    #[inline]
    pub fn exchange(
        &mut self,
        samples: &mut [f32],
        mut work: impl FnMut(usize, &mut [f32], &mut [f32]),
    ) {
        let mut done = 0;
        while done < samples.len() && self.length > 0 {
            let slots = &mut self.slots[self.position..self.length];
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
