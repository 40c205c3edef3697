//! The same delay, in whole samples, on every output.

use super::io::Outputs;

pub(super) struct Delay {
    /// A ring for each channel, of which the first `length` samples are used.
    rings: Vec<Box<[f32]>>,
    length: usize,
    position: usize,
}

impl Delay {
    pub fn new(channels: usize, longest: usize) -> Self {
        Self { rings: vec![vec![0.0; longest].into(); channels], length: 0, position: 0 }
    }

    /// Forgets what it holds, and delays by `length` from now on.
    pub fn restart(&mut self, length: usize) {
        for ring in &mut self.rings {
            ring[..length].fill(0.0);
        }
        self.length = length;
        self.position = 0;
    }

    /// Delays `frames` of the first `channels`, in place.
    pub fn process(&mut self, channels: usize, frames: usize, mut output: Outputs) {
        let mut done = 0;
        while self.length > 0 && done < frames {
            let part = (frames - done).min(self.length - self.position);
            for (channel, ring) in self.rings.iter_mut().enumerate().take(channels) {
                output.channel(channel)[done..][..part]
                    .swap_with_slice(&mut ring[self.position..][..part]);
            }
            done += part;
            self.position = (self.position + part) % self.length;
        }
    }
}
