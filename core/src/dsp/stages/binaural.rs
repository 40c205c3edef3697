//! An encoder on a stereo track, which can play through the headphone filters of a new Decoder.

use super::{Diffuse, Encode, Reverb};
use crate::MAX_CHANNELS;
use crate::dsp::block::Block;
use crate::dsp::decoder::Convolver;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Column;
use crate::dsp::monitor::Monitor;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::steady::Steady;
use crate::dsp::{ChannelSet, Setup, Time};
use crate::head::Head;

pub(in crate::dsp) struct Binaural {
    encode: Reverb<Diffuse<Encode>>,
    is_on: bool,
    harmonics: (Block, Table),
    /// After the harmonics it has an input for each of two sources at rest, which then need two
    /// filters each, and no harmonics.
    convolver: Convolver,
    /// The gains that those inputs stand for.
    blended: [Column; 2],
    is_still: bool,
}

impl Binaural {
    pub fn new(encode: Reverb<Diffuse<Encode>>, setup: Setup, span: usize) -> Self {
        let filters = Head::built_in().filters(Monitor::BASIS, setup.rate);
        let mut convolver = Convolver::new(&filters, setup.unit);
        convolver.add_input();
        convolver.add_input();
        Self {
            encode,
            is_on: false,
            harmonics: (Block::new(MAX_CHANNELS, span), Table::default()),
            convolver,
            blended: [[0.0; MAX_CHANNELS]; 2],
            is_still: false,
        }
    }

    /// Whether the sources can go past the harmonics.
    fn blend_filters(&mut self) -> bool {
        let steady = if self.is_still { self.encode.steady() } else { None };
        let Some(Steady { gains, .. }) = steady else { return false };
        for source in self.encode.wanted_inputs().iter() {
            if gains[source] != self.blended[source] {
                if !self.convolver.blend(MAX_CHANNELS + source, &gains[source]) {
                    return false;
                }
                self.blended[source] = gains[source];
            }
        }
        true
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
        let status = self.encode.settle(now);
        self.is_still = status.until == Time::NEVER;
        status
    }

    fn process(&mut self, span: &mut Span) {
        if !self.is_on {
            return self.encode.process(span);
        }
        span.written = 2;
        let frames = span.input.frames;
        let has_reflections =
            span.reflections.as_ref().is_some_and(|each| !each.sounding.is_empty());
        if !has_reflections && self.blend_filters() {
            let sources = span.input.sounding & self.encode.wanted_inputs();
            let row = |input: usize| {
                let source = input.checked_sub(MAX_CHANNELS)?;
                sources.contains(source).then(|| span.input.row(source))
            };
            return self.convolver.process(frames, row, span.output.reborrow());
        }
        let (harmonics, table) = &mut self.harmonics;
        harmonics.frames = frames;
        let output = Outputs::of_block(harmonics, table);
        self.encode.process(&mut Span {
            input: span.input,
            output,
            reflections: span.reflections.as_deref_mut(),
            ..*span
        });
        let row = |input| (input < MAX_CHANNELS).then(|| harmonics.row(input));
        self.convolver.process(frames, row, span.output.reborrow());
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

    fn reverberation(&self) -> usize {
        self.encode.reverberation()
    }
}
