//! Delays every output of a shorter path to the latency that the host counts on.

use crate::dsp::chain::{Span, Stage, Status, Update};
use crate::dsp::{HEADPHONE_LATENCY, Setup, Time};

pub(in crate::dsp) struct Padding {
    /// A ring for each channel, of which the first `length` samples are used.
    rings: Vec<[f32; HEADPHONE_LATENCY]>,
    length: usize,
    position: usize,
}

impl Padding {
    pub fn new(setup: Setup) -> Self {
        Self { rings: vec![[0.0; _]; setup.outputs], length: 0, position: 0 }
    }
}

impl Stage for Padding {
    fn update(&mut self, update: &mut Update) -> Time {
        if update.clock.jumps {
            self.rings.fill([0.0; _]);
            self.length = update.routing.padding;
            self.position = 0;
        }
        Time::NEVER
    }

    fn settle(&mut self, _: Time) -> Status {
        Status::neutral_if(self.length == 0)
    }

    fn process(&mut self, span: &mut Span) {
        let mut done = 0;
        while done < span.input.frames {
            let part = (span.input.frames - done).min(self.length - self.position);
            for (channel, ring) in self.rings.iter_mut().enumerate().take(span.written) {
                span.output.channel(channel)[done..][..part]
                    .swap_with_slice(&mut ring[self.position..][..part]);
            }
            done += part;
            self.position = (self.position + part) % self.length;
        }
    }

    fn tail(&self) -> usize {
        self.length
    }
}
