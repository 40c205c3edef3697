//! Virtual microphones: each is the transpose of a source in its direction.

use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::chain::{Span, Stage, Status, Update};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::dot;
use crate::dsp::time::{Line, Weigher, scaled};
use crate::dsp::voice::Voices;
use crate::dsp::{Setup, bits, first_bits};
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
}

impl Beams {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let count = setup.outputs.min(MAX_BEAMS);
        let mut weigher =
            Weigher::new(settings, setup.basis(Product::Beam, settings.format()), count);
        weigher.bends_with_morph = true;
        Self {
            setup,
            weigher,
            voices: Voices::new(count, SHORT_SPAN, setup.unit),
            matrix: Matrix::default(),
            gains: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
            ones: vec![1.0; SHORT_SPAN],
        }
    }
}

impl Stage for Beams {
    fn update(&mut self, update: &mut Update) -> u64 {
        let Update { ref timeline, routing, changes, clock } = *update;
        let basis = routing.basis;
        if clock.jumps {
            self.voices.set_basis(basis, |index| {
                basis.multiplicity(basis.degree(index)) / routing.reads.scale(index)
            });
        }
        let next_turn = self.voices.steer(changes.directions, clock, |index| {
            let line = |field| timeline.line(Param::Source(index as u8, field));
            let still = Line::default();
            // A circular stream has only the horizon, and a tilted beam would lose its gain of 1.
            let elevation = if basis.is_circular() { still } else { line(Field::Elevation) };
            [line(Field::Azimuth), elevation, still, still]
        });
        let weights = |section: &DesignSection, settings: &Settings, index: usize| {
            let field = |field| Param::Source(index as u8, field);
            let weights = match settings.is_on(field(Field::Dipole)) {
                true => section.dipole_weights(settings),
                false => section.weights(settings, 0.0),
            };
            let gain = settings.factor(field(Field::Gain)) * settings.factor(Param::Gain);
            scaled(&weights, if index < settings.whole(Param::Beams) { gain } else { 0.0 })
        };
        self.voices.changed |= self.weigher.steer(&mut self.voices.all, update, weights);
        next_turn.min(self.weigher.next_knot())
    }

    fn settle(&mut self, now: u64) -> Status {
        let (rested, next) = self.voices.settle(now);
        for beam in bits(rested) {
            for (harmonic, gain) in self.voices.still_gains(beam).into_iter().enumerate() {
                self.matrix.set(beam, harmonic, gain);
            }
        }
        Status::active_until(next)
    }

    fn wanted_inputs(&self) -> u64 {
        first_bits(self.voices.basis.count())
    }

    fn process(&mut self, span: &mut Span) {
        let Span { now, ref input, ref mut output, ref mut written } = *span;
        let unit = self.setup.unit;
        let beams = self.voices.all.len();
        self.matrix.multiply(unit, first_bits(beams), input.sounding, input, output.reborrow());
        let (gains, table) = &mut self.gains;
        gains.frames = input.frames;
        for beam in bits(self.voices.moving) {
            self.voices.encode(
                1 << beam,
                now,
                |_| &self.ones[..input.padded()],
                false,
                Outputs::of_block(gains, table),
            );
            dot(unit, gains, input, input.sounding, output.channel(beam));
        }
        *written = beams;
    }
}
