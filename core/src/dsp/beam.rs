//! Virtual microphones: each is the transpose of a source in its direction.

use super::block::{Block, SHORT_SPAN};
use super::glide::Clock;
use super::io::{Outputs, Table};
use super::kernel::matrix::Matrix;
use super::kernel::rows::dot;
use super::lane::Line;
use super::timeline::Timeline;
use super::voice::Voices;
use super::weigher::{Weigher, scaled};
use super::{Changes, Engine, Routing, Setup, bits, first_bits};
use crate::DesignSection;
use crate::format::MAX_CHANNELS;
use crate::params::{Field, MAX_BEAMS, Param, Product, Settings};

pub(super) struct Beams {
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

impl Engine for Beams {
    fn retarget(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> u64 {
        let basis = self.setup.basis(Product::Beam, routing.format);
        if clock.jumps {
            self.voices.set_basis(basis, |index| {
                basis.multiplicity(basis.degree(index)) / routing.format.scale(index)
            });
            self.weigher.basis = basis;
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
        self.voices.changed |=
            self.weigher.steer(&mut self.voices.all, timeline, changes, clock, weights);
        next_turn.min(self.weigher.next_knot())
    }

    fn settle(&mut self, now: u64) -> u64 {
        let (rested, next) = self.voices.settle(now);
        for beam in bits(rested) {
            for (harmonic, gain) in self.voices.still_gains(beam).into_iter().enumerate() {
                self.matrix.set(beam, harmonic, gain);
            }
        }
        next
    }

    fn wanted_inputs(&self) -> u64 {
        first_bits(self.voices.basis.count())
    }

    fn render(&mut self, now: u64, input: &mut Block, mut output: Outputs) -> usize {
        let (unit, beams) = (self.setup.unit, self.voices.all.len());
        self.matrix.multiply(unit, beams, input.sounding, input, output.reborrow());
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
        beams
    }
}
