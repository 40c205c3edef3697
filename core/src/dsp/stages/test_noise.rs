//! Dull noise at about -26 dB on one output, which fades out before it moves to another.

use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::{DecoderHandle, Setup, Time};
use std::sync::Arc;

const FADE_SECONDS: f64 = 0.02;

pub(in crate::dsp) struct TestNoise {
    handle: Arc<DecoderHandle>,
    rate: f64,
    random: fastrand::Rng,
    channel: usize,
    level: f32,
    filtered: f32,
}

impl TestNoise {
    pub fn new(setup: Setup, handle: Arc<DecoderHandle>) -> Self {
        let random = fastrand::Rng::with_seed(1);
        Self { handle, rate: setup.rate, random, channel: 0, level: 0.0, filtered: 0.0 }
    }
}

impl Stage for TestNoise {
    fn update(&mut self, _: &mut Update) -> Time {
        Time::NEVER
    }

    fn settle(&mut self, _: Time) -> Status {
        Status::neutral_if(self.level == 0.0 && self.handle.test_channel().is_none())
    }

    fn process(&mut self, span: &mut Span) {
        let wanted = self.handle.test_channel().filter(|&channel| channel < span.written);
        if self.level == 0.0 {
            let Some(channel) = wanted else { return };
            self.channel = channel;
        }
        let sense = if wanted == Some(self.channel) { 1.0 } else { -1.0 };
        let step = sense / (FADE_SECONDS * self.rate) as f32;
        for sample in span.output.channel(self.channel).iter_mut().take(span.input.frames) {
            self.level = (self.level + step).clamp(0.0, 1.0);
            self.filtered += 0.2 * (self.random.f32() - 0.5 - self.filtered);
            *sample += 0.5 * self.level * self.filtered;
        }
    }
}
