//! An encoder on a stereo track, which can play through the headphone filters of a new Decoder.

use super::Encode;
use crate::MAX_CHANNELS;
use crate::dsp::block::Block;
use crate::dsp::chain::{Span, Stage, Status, Update};
use crate::dsp::decoder::Convolver;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::monitor::Monitor;
use crate::dsp::steady::Steady;
use crate::dsp::{ChannelSet, Setup, Time};
use crate::head::Head;

pub(in crate::dsp) struct Binaural {
    encode: Encode,
    is_on: bool,
    harmonics: (Block, Table),
    convolver: Convolver,
}

impl Binaural {
    pub fn new(encode: Encode, setup: Setup, span: usize) -> Self {
        let filters = Head::built_in().filters(Monitor::BASIS, setup.rate);
        Self {
            encode,
            is_on: false,
            harmonics: (Block::new(MAX_CHANNELS, span), Table::default()),
            convolver: Convolver::new(&filters, setup.unit),
        }
    }
}

impl Stage for Binaural {
    fn update(&mut self, update: &mut Update) -> Time {
        if update.clock.jumps {
            self.is_on = update.routing.is_binaural;
            self.convolver.clear();
        }
        self.encode.update(update)
    }

    fn settle(&mut self, now: Time) -> Status {
        self.encode.settle(now)
    }

    fn process(&mut self, span: &mut Span) {
        if !self.is_on {
            return self.encode.process(span);
        }
        let (harmonics, table) = &mut self.harmonics;
        harmonics.frames = span.input.frames;
        let output = Outputs::of_block(harmonics, table);
        self.encode.process(&mut Span { input: span.input, output, ..*span });
        self.convolver.process(harmonics, span.output.reborrow());
        span.written = 2;
    }

    fn wanted_inputs(&self) -> ChannelSet {
        self.encode.wanted_inputs()
    }

    fn steady(&self) -> Option<Steady> {
        if self.is_on { None } else { self.encode.steady() }
    }

    fn tail(&self) -> usize {
        self.encode.tail() + if self.is_on { self.convolver.tail() } else { 0 }
    }
}
