//! Virtual microphones: each is the transpose of a source in its direction.

use crate::dsp::bands::{Bands, Capacity};
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::dot;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Line, Reading};
use crate::dsp::voice::{Signals, Voices, Writing};
use crate::dsp::weigher::{Request, Weigher, scaled};
use crate::dsp::{ChannelSet, Setup, Time};
use crate::params::{Field, MAX_BEAMS, Param, Product, Settings};
use crate::{DesignSection, MAX_CHANNELS};

pub(in crate::dsp) struct Beams {
    setup: Setup,
    weigher: Weigher,
    voices: Voices,
    /// The gains from the harmonics into the beams that are at rest.
    matrix: Matrix,
    /// The gains of one moving beam at every sample, which are what it would encode `ones` to.
    gains: (Block, Table),
    ones: Vec<f32>,
    bands: Bands,
    /// The stream with the banded weights of one beam.
    weighted: Block,
}

impl Beams {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let count = setup.outputs.min(MAX_BEAMS);
        let basis = setup.basis(Product::Beam, settings.format());
        let capacity = Capacity { sources: count, rows: MAX_CHANNELS, span: SHORT_SPAN };
        let mut weigher = Weigher::new(basis, count);
        weigher.bends_with_morph = true;
        Self {
            setup,
            weigher,
            voices: Voices::new(count, SHORT_SPAN, setup.unit),
            matrix: Matrix::default(),
            gains: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
            ones: vec![1.0; SHORT_SPAN],
            bands: Bands::new(setup, basis, capacity),
            weighted: Block::new(MAX_CHANNELS, SHORT_SPAN),
        }
    }
}

impl Stage for Beams {
    fn update(&mut self, update: &mut Update) -> Time {
        let Update { ref timeline, routing, changes, clock, .. } = *update;
        let basis = routing.basis;
        let count = timeline.choices().bands();
        if clock.jumps {
            self.voices.set_basis(basis, |index| {
                basis.multiplicity(basis.degree(index)) / routing.reads.scale(index)
            });
        }
        let next_turn = self.voices.steer(changes.directions, clock, |index| {
            let line = |field| timeline.line(Param::Source(index as u8, field));
            // A circular stream has only the horizon, and a tilted beam would lose its gain of 1.
            let elevation =
                if basis.is_circular() { Line::default() } else { line(Field::Elevation) };
            [line(Field::Azimuth), elevation]
        });
        let weights = |section: &DesignSection, settings: &Settings, at: Reading| {
            let index = at.source;
            let field = |field| Param::Source(index as u8, field);
            let weights = match settings.is_on(field(Field::Dipole)) {
                true => section.dipole_weights(settings),
                false => section.weights(settings, 0.0),
            };
            let gain = at.own_gain * at.gain;
            scaled(&weights, if index < settings.whole(Param::Beams) { gain } else { 0.0 })
        };
        let answer = &mut |request: &mut Request| request.with_designs(weights);
        self.voices.changed |= self.weigher.steer(&mut self.voices.all, update, answer);
        let whole = self.voices.all.iter().map(|voice| &voice.weights);
        let next_band = self.bands.update(count, update, whole, answer);
        next_turn.min(self.weigher.next_knot()).min(next_band)
    }

    fn settle(&mut self, now: Time) -> Status {
        self.voices.set_banded(self.bands.is_active(now));
        let (rested, next) = self.voices.settle(now);
        for beam in rested.iter() {
            for (harmonic, gain) in self.voices.still_gains(beam).into_iter().enumerate() {
                self.matrix.set(beam, harmonic, gain);
            }
        }
        Status::active_until(next.min(self.bands.settles_after(now).unwrap_or(Time::NEVER)))
    }

    fn wanted_inputs(&self) -> ChannelSet {
        ChannelSet::first(self.voices.basis.count())
    }

    fn process(&mut self, span: &mut Span) {
        let Span { now, ref mut input, ref mut output, ref mut written, .. } = *span;
        let unit = self.setup.unit;
        let beams = self.voices.all.len();
        let (gains, table) = &mut self.gains;
        gains.frames = input.frames;
        let mut listen = |voices: &mut Voices, beams: ChannelSet, stream: &Block| {
            let still = beams - voices.moving;
            self.matrix.multiply(unit, still, stream.sounding, stream, output.reborrow());
            for beam in (beams & voices.moving).iter() {
                let ones = Signals::Shared(&self.ones[..stream.padded()]);
                voices.encode(
                    ChannelSet::only(beam),
                    now,
                    ones,
                    Writing::Replace,
                    Outputs::of_block(gains, table),
                );
                dot(unit, gains, stream, stream.sounding, output.channel(beam));
            }
        };
        if self.voices.is_banded() {
            let rows = self.bands.split(now, input);
            for beam in 0..beams {
                let is_off = self.bands.is_silent(now, beam);
                let rows = if is_off { ChannelSet::NONE } else { rows };
                self.bands.mix_stream(now, beam, self.voices.basis, rows, &mut self.weighted);
                listen(&mut self.voices, ChannelSet::only(beam), &self.weighted);
            }
        } else {
            listen(&mut self.voices, ChannelSet::first(beams), input);
        }
        *written = beams;
    }

    fn tail(&self) -> usize {
        self.bands.tail()
    }
}
