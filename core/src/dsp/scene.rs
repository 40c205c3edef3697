//! Sources into Ambisonics: the Panner's one or two, and the Multi's 64.

use super::block::Block;
use super::glide::{Clock, Gains};
use super::io::{Outputs, Table};
use super::kernel::encode::MOST_SOURCES;
use super::kernel::matrix::Matrix;
use super::kernel::rows::write_scaled;
use super::kernel::stereo::pan;
use super::lane::Line;
use super::monitor::Monitor;
use super::steady::{Feed, Steady};
use super::timeline::Timeline;
use super::voice::Voices;
use super::weigher::{Weigher, scaled};
use super::{Changes, Engine, Routing, Setup, bits};
use crate::DesignSection;
use crate::format::MAX_CHANNELS;
use crate::params::{Field, Param, Product, Settings};

pub(super) struct Scene {
    setup: Setup,
    weigher: Weigher,
    voices: Voices,
    /// The gains of the voices that are at rest.
    matrix: Matrix,
    monitor: Option<Monitor>,
    /// Where a Multi sums its moving voices. A host's buffers may all share a few cache sets.
    mix: Option<(Block, Table)>,
    /// Whether a stereo input has no width, so that its sum can be encoded once.
    is_merged: bool,
}

impl Scene {
    pub fn new(settings: &Settings, setup: Setup, span: usize) -> Self {
        let is_multi = settings.product() == Product::Multi;
        let count = if is_multi { setup.inputs } else { setup.inputs.min(2) };
        Self {
            setup,
            weigher: Weigher::new(
                settings,
                setup.basis(settings.product(), settings.format()),
                count,
            ),
            voices: Voices::new(count, span, setup.unit),
            matrix: Matrix::default(),
            monitor: setup.monitors(settings.product()).then(Monitor::new),
            mix: is_multi.then(|| (Block::new(MAX_CHANNELS, span), Table::default())),
            is_merged: false,
        }
    }
}

const OMNI: crate::section::BusWeights = {
    let mut weights = [0.0; crate::format::MAX_DEGREES];
    weights[0] = 1.0;
    weights
};

/// What sets one source's weights apart from the others'.
struct Source {
    gain: f64,
    morph: f64,
    is_omni: bool,
}

impl Source {
    fn of_panner(index: usize, is_stereo: bool) -> Self {
        Self { gain: if index == 0 || is_stereo { 1.0 } else { 0.0 }, morph: 0.0, is_omni: false }
    }

    fn of_multi(index: usize, settings: &Settings, any_solo: bool) -> Self {
        let field = |field| Param::Source(index as u8, field);
        let is_on = index < settings.whole(Param::Sources)
            && !settings.is_on(field(Field::Mute))
            && (!any_solo || settings.is_on(field(Field::Solo)));
        Self {
            gain: if is_on { settings.factor(field(Field::Gain)) } else { 0.0 },
            morph: settings.get(field(Field::Morph)),
            is_omni: settings.is_on(field(Field::Omni)),
        }
    }

    fn weights(
        &self,
        section: &DesignSection,
        settings: &Settings,
        monitor: Option<&Monitor>,
    ) -> Gains {
        let gain = self.gain * settings.factor(Param::Gain);
        // Two channels carry no order weights, so there is nothing to normalise or compensate.
        if let Some(monitor) = monitor {
            let blend = if self.is_omni { OMNI } else { section.blend(settings, self.morph) };
            return scaled(&monitor.law(&blend, gain), 1.0);
        }
        let mut weights = section.weights(settings, self.morph);
        if self.is_omni {
            weights[1..].fill(0.0);
        }
        scaled(&weights, gain)
    }
}

impl Engine for Scene {
    fn retarget(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> u64 {
        let choices = timeline.choices();
        if clock.jumps {
            let basis = self.setup.basis(choices.product(), routing.format);
            self.voices.set_basis(basis, |index| routing.format.scale(index));
            self.weigher.basis = basis;
        }
        let is_multi = choices.product() == Product::Multi;
        let is_stereo = self.voices.all.len() == 2 && choices.whole(Param::Input) == 0;
        let next_turn = self.voices.steer(changes.directions, clock, |index| {
            let still = Line::default();
            if is_multi {
                let field = |field| timeline.line(Param::Source(index as u8, field));
                return [field(Field::Azimuth), field(Field::Elevation), still, still];
            }
            let side = if index == 0 { 0.5 } else { -0.5 };
            let offset = if is_stereo { timeline.line(Param::Width).times(side) } else { still };
            [
                timeline.line(Param::Azimuth),
                timeline.line(Param::Elevation),
                timeline.line(Param::Roll),
                offset,
            ]
        });

        if self.weigher.has_work(changes, clock) {
            let is_solo = |source| choices.is_on(Param::Source(source, Field::Solo));
            let any_solo = (0..choices.whole(Param::Sources) as u8).any(is_solo);
            let monitor = self.monitor.as_ref();
            self.weigher.bends_with_morph = monitor.is_some();
            let weights = |section: &DesignSection, settings: &Settings, index| {
                let source = match is_multi {
                    true => Source::of_multi(index, settings, any_solo),
                    false => Source::of_panner(index, is_stereo),
                };
                source.weights(section, settings, monitor)
            };
            self.voices.changed |=
                self.weigher.steer(&mut self.voices.all, timeline, changes, clock, weights);
        }
        next_turn.min(self.weigher.next_knot())
    }

    fn settle(&mut self, now: u64) -> u64 {
        let (rested, next) = self.voices.settle(now);
        for index in bits(rested & self.voices.audible) {
            let voice = &self.voices.all[index];
            match self.monitor {
                Some(_) => self
                    .matrix
                    .set_column(index, &Monitor::gains(&voice.weights.target, voice.target().0.y)),
                None => self.matrix.set_column(index, &self.voices.still_gains(index)),
            }
        }
        self.is_merged = match &self.voices.all[..] {
            [left, right] if self.mix.is_none() => {
                !left.angles.is_offset(now) && left.weights == right.weights
            }
            _ => false,
        };
        next
    }

    fn steady(&self) -> Option<Steady> {
        let feed = match self.voices.audible {
            0b01 => Feed::Mono,
            0b11 if self.is_merged => Feed::Merged,
            0b11 => Feed::Stereo,
            _ => return None,
        };
        let column = |input| std::array::from_fn(|output| self.matrix.get(output, input));
        Some(Steady { feed, gains: [0, 1].map(column) })
    }

    fn wanted_inputs(&self) -> u64 {
        self.voices.audible
    }

    fn render(&mut self, now: u64, input: &mut Block, mut output: Outputs) -> usize {
        if self.is_merged && self.voices.audible == 0b11 {
            let mut rows = input.rows_mut();
            if let (Some(left), Some(right)) = (rows.next(), rows.next()) {
                left.iter_mut().zip(right).for_each(|(left, right)| *left += *right);
            }
            drop(rows);
            input.sounding = input.sounding.min(1);
        }
        let (moving, still) =
            (input.sounding & self.voices.moving, input.sounding & !self.voices.moving);
        let unit = self.setup.unit;
        if self.monitor.is_some() {
            self.matrix.multiply(unit, 2, still, input, output.reborrow());
            for index in bits(moving) {
                let (voice, path) = self.voices.trace(index, now, input.frames);
                pan(unit, &voice.weights, now, path.row(1), input.row(index), output.reborrow());
            }
            return 2;
        }

        let count = self.voices.basis.count();
        let mut sum_into = |mut sum: Outputs| {
            let is_written = still != 0 || moving == 0;
            if is_written {
                self.matrix.multiply(unit, count, still, input, sum.reborrow());
            }
            self.voices.encode(moving, now, |index| input.row(index), is_written, sum);
        };
        match &mut self.mix {
            Some((mix, table)) if moving.count_ones() as usize > MOST_SOURCES => {
                mix.frames = input.frames;
                sum_into(Outputs::of_block(mix, table));
                write_scaled(unit, mix, &[1.0; MAX_CHANNELS][..count], output);
            }
            _ => sum_into(output),
        }
        count
    }
}
