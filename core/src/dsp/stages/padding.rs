//! Delays every output of a shorter path to the latency that the host counts on.

use crate::dsp::delay_line::DelayLine;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::{HEADPHONE_LATENCY, Setup, Time};

pub(in crate::dsp) struct Padding {
    lines: Vec<DelayLine>,
    length: usize,
}

impl Padding {
    pub fn new(setup: Setup) -> Self {
        let lines = (0..setup.outputs).map(|_| DelayLine::new(HEADPHONE_LATENCY));
        Self { lines: lines.collect(), length: 0 }
    }
}

impl Stage for Padding {
    fn update(&mut self, update: &mut Update) -> Time {
        if update.clock.jumps {
            self.length = update.routing.padding;
            for line in &mut self.lines {
                line.resize(self.length);
            }
        }
        Time::NEVER
    }

    fn settle(&mut self, _: Time) -> Status {
        Status::neutral_if(self.length == 0)
    }

    fn process(&mut self, span: &mut Span) {
        for (channel, line) in self.lines.iter_mut().enumerate().take(span.written) {
            line.delay(&mut span.output.channel(channel)[..span.input.frames]);
        }
    }

    fn tail(&self) -> usize {
        self.length
    }
}
