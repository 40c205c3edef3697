//! Sources into Ambisonics: the Panner's one or two, and the Multi's 64.

use super::part::{Part, Weighs};
use crate::MAX_CHANNELS;
use crate::dsp::bands::{Bands, Capacity};
use crate::dsp::block::Block;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::crowd::SMALLEST_CROWD;
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::mix::Sum;
use crate::dsp::kernel::rows::{add, write_scaled};
use crate::dsp::kernel::stereo::pan;
use crate::dsp::monitor::Monitor;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::steady::{Feed, Steady};
use crate::dsp::time::Line;
use crate::dsp::voice::{Signals, Voices, Writing};
use crate::dsp::weigher::{Request, Weigher, scaled};
use crate::dsp::{ChannelSet, Setup, Time};
use crate::params::{Field, Input, Param, Product, Settings};

pub(in crate::dsp) struct Encode {
    setup: Setup,
    part: Part,
    weigher: Weigher,
    voices: Voices,
    /// The gains of the voices that are at rest.
    matrix: Matrix,
    /// Only with two outputs, which `Binaural` can take over.
    monitor: Option<Monitor>,
    is_stereo_pan: bool,
    /// Where a Multi sums its moving voices. A host's buffers may all share a few cache sets.
    mix: Option<(Block, Table)>,
    /// Whether a stereo input has no width, so that its sum can be encoded once.
    is_merged: bool,
    bands: Bands,
}

impl Encode {
    pub fn new(settings: &Settings, setup: Setup, span: usize) -> Self {
        let is_multi = settings.product() == Product::Multi;
        let count = if is_multi { setup.inputs } else { setup.inputs.min(2) };
        let basis = setup.basis(settings.product(), settings.format());
        let rows = if is_multi { MAX_CHANNELS } else { count };
        Self {
            setup,
            part: Part::Direct,
            weigher: Weigher::new(basis, count),
            bands: Bands::new(setup, basis, Capacity { sources: count, rows, span }),
            voices: Voices::new(count, span, setup.unit),
            matrix: Matrix::default(),
            monitor: setup.monitors(settings.product()).then(Monitor::new),
            is_stereo_pan: false,
            mix: is_multi.then(|| (Block::new(MAX_CHANNELS, span), Table::default())),
            is_merged: false,
        }
    }

    /// Splits the sources, and gives each degree its own sum of their bands.
    fn process_bands(&mut self, span: &mut Span) {
        let Span { now, ref mut input, ref mut output, ref mut written, .. } = *span;
        let unit = self.setup.unit;
        let sources = self.bands.split(now, input) & self.voices.audible;
        if self.is_stereo_pan {
            *written = 2;
            self.matrix.multiply(
                unit,
                ChannelSet::STEREO,
                ChannelSet::NONE,
                input,
                output.reborrow(),
            );
            for index in sources.iter() {
                let (_, path) = self.voices.trace(index, now, input.frames);
                for (signal, law) in self.bands.parts(now, index) {
                    pan(unit, law, now, path.row(1), signal, output.reborrow());
                }
            }
            return;
        }
        let basis = self.voices.basis;
        let moving = (sources & self.voices.moving) - self.voices.placed;
        let still = sources - moving;
        let is_written = !still.is_empty() || moving.is_empty();
        if is_written {
            self.write_still_bands(still, now, input, output.reborrow());
        }
        let signals = Signals::Banded(&self.bands);
        self.voices.encode(moving, now, signals, Writing::after(is_written), output.reborrow());
        *written = basis.count();
    }

    /// `spare` is working memory.
    fn write_still_bands(
        &mut self,
        sources: ChannelSet,
        now: Time,
        spare: &mut Block,
        mut output: Outputs,
    ) {
        let (unit, basis, mut voices) = (self.setup.unit, self.voices.basis, sources.iter());
        match (voices.next(), voices.next(), voices.next()) {
            (Some(only), None, _) => {
                let signals = self.voices.sum_bands(&self.bands, now, [only]);
                return self.matrix.multiply_degrees(unit, basis, ([only], signals), output);
            }
            (Some(first), Some(second), None) => {
                let signals = self.voices.sum_bands(&self.bands, now, [first, second]);
                return self.matrix.multiply_degrees(
                    unit,
                    basis,
                    ([first, second], signals),
                    output,
                );
            }
            _ => {}
        }
        let mut first = 0;
        for degree in 0..basis.order() + 1 {
            let sum =
                |source| Sum { source, degrees: degree..degree + 1, from: source, to: source };
            self.bands.mix(now, &mut sources.iter().map(sum), spare);
            let harmonics = basis.count_of(degree);
            self.matrix.multiply(
                unit,
                ChannelSet::run(first, harmonics),
                sources,
                spare,
                output.reborrow(),
            );
            first += harmonics;
        }
    }
}

/// Each source that is on, and neither muted nor left out of a solo.
pub(super) fn heard_sources(settings: &Settings) -> ChannelSet {
    if settings.product() == Product::Panner {
        let count = if settings.input() == Input::Stereo { 2 } else { 1 };
        return ChannelSet::first(if settings.is_on(Param::Mute) { 0 } else { count });
    }
    let present = ChannelSet::first(settings.whole(Param::Sources));
    let with = |field| -> ChannelSet {
        present
            .iter()
            .filter(|&source| settings.is_on(Param::Source(source as u8, field)))
            .collect()
    };
    let soloed = with(Field::Solo);
    (if soloed.is_empty() { present } else { soloed }) - with(Field::Mute)
}

impl Weighs for Encode {
    fn play(&mut self, part: Part) {
        self.part = part;
    }

    fn rows(&self) -> ChannelSet {
        self.voices.audible
    }
}

impl Stage for Encode {
    fn update(&mut self, update: &mut Update) -> Time {
        let Update { ref timeline, routing, changes, clock, .. } = *update;
        let choices = timeline.choices();
        if clock.jumps {
            self.is_stereo_pan = routing.is_stereo_pan;
            self.voices.set_basis(routing.basis, |index| routing.writes.scale(index));
        }
        let next_turn = match choices.product() {
            Product::Multi => self.voices.steer(changes.directions, clock, |index| {
                let of = |field| Param::Source(index as u8, field);
                [timeline.line(of(Field::Azimuth)), timeline.line(of(Field::Elevation))]
            }),
            _ => {
                let is_stereo = self.voices.all.len() == 2 && choices.input() == Input::Stereo;
                self.voices.steer(changes.directions, clock, |index| {
                    let side = if index == 0 { 0.5 } else { -0.5 };
                    let offset = if is_stereo {
                        timeline.line(Param::Width).times(side)
                    } else {
                        Line::default()
                    };
                    [
                        timeline.line(Param::Azimuth),
                        timeline.line(Param::Elevation),
                        timeline.line(Param::Roll),
                        offset,
                    ]
                })
            }
        };

        let count = choices.bands();
        let has_work = self.weigher.has_work(update);
        if !has_work && count == 1 && !self.bands.is_active(clock.now) {
            return next_turn.min(self.weigher.next_knot());
        }
        let heard = heard_sources(choices);
        let monitor = if self.is_stereo_pan { self.monitor.as_ref() } else { None };
        self.weigher.bends_with_morph = monitor.is_some() || self.part != Part::Direct;
        let room = update.room();
        let answer = &mut |request: &mut Request| {
            match monitor {
                // A panning law keeps its shape while it fades.
                Some(monitor) => request.with_designs(|section, settings, at| {
                    let gain = if heard.contains(at.source) { at.own_gain * at.gain } else { 0.0 };
                    scaled(&self.part.law((section, settings, at.shape), monitor, gain), 1.0)
                }),
                None => self.part.answer(request, heard, routing, room),
            }
            // A voice counts as audible by degree 0. A custom pattern may have none, and a send may
            // have sound in one band alone.
            for source in (request.sources & heard).iter() {
                if request.weights[source][0] == 0.0 {
                    request.weights[source][0] = f32::MIN_POSITIVE;
                }
            }
        };
        if has_work {
            self.voices.changed |= self.weigher.steer(&mut self.voices.all, update, answer);
        }
        let whole = self.voices.all.iter().map(|voice| &voice.weights);
        let next_band = self.bands.update(count, update, whole, answer);
        next_turn.min(self.weigher.next_knot()).min(next_band)
    }

    fn settle(&mut self, now: Time) -> Status {
        self.voices.set_banded(self.bands.is_active(now));
        let (rested, next) = self.voices.settle(now);
        for index in (rested & self.voices.audible).iter() {
            let voice = &self.voices.all[index];
            if self.is_stereo_pan {
                let gains = Monitor::gains(&voice.weights.target, voice.target().0.y);
                self.matrix.set_column(index, &gains);
            } else {
                self.matrix.set_column(index, &self.voices.still_gains(index));
            }
        }
        self.is_merged = match &self.voices.all[..] {
            [left, right] if self.mix.is_none() && !self.voices.is_banded() => {
                !left.angles.is_offset(now) && left.weights == right.weights
            }
            _ => false,
        };
        let next = next.min(self.voices.longest_span(now));
        Status::active_until(next.min(self.bands.settles_after(now).unwrap_or(Time::NEVER)))
    }

    fn steady(&self) -> Option<Steady> {
        let feed = match self.voices.audible {
            _ if self.voices.is_banded() => return None,
            ChannelSet::MONO => Feed::Mono,
            ChannelSet::STEREO if self.is_merged => Feed::Merged,
            ChannelSet::STEREO => Feed::Stereo,
            _ => return None,
        };
        let column = |input| std::array::from_fn(|output| self.matrix.get(output, input));
        Some(Steady { feed, gains: [0, 1].map(column) })
    }

    fn wanted_inputs(&self) -> ChannelSet {
        self.voices.audible
    }

    fn tail(&self) -> usize {
        self.bands.tail()
    }

    fn process(&mut self, span: &mut Span) {
        if self.voices.is_banded() {
            return self.process_bands(span);
        }
        let Span { now, ref mut input, ref mut output, ref mut written, .. } = *span;
        if self.is_merged && self.voices.audible == ChannelSet::STEREO {
            let mut rows = input.rows_mut();
            if let (Some(left), Some(right)) = (rows.next(), rows.next()) {
                add(left, right);
            }
            drop(rows);
            if !input.sounding.is_empty() {
                input.sounding = ChannelSet::MONO;
            }
        }
        let sounding = input.sounding & self.voices.audible;
        let moving = sounding & self.voices.moving;
        let still = sounding - self.voices.moving;
        let unit = self.setup.unit;
        if self.is_stereo_pan {
            self.matrix.multiply(unit, ChannelSet::STEREO, still, input, output.reborrow());
            for index in moving.iter() {
                let (voice, path) = self.voices.trace(index, now, input.frames);
                pan(unit, &voice.weights, now, path.row(1), input.row(index), output.reborrow());
            }
            *written = 2;
            return;
        }

        let count = self.voices.basis.count();
        let mut sum_into = |mut sum: Outputs| {
            let is_written = !still.is_empty() || moving.is_empty();
            if is_written {
                self.matrix.multiply(unit, ChannelSet::first(count), still, input, sum.reborrow());
            }
            self.voices.encode(moving, now, Signals::Own(input), Writing::after(is_written), sum);
        };
        match &mut self.mix {
            Some((mix, table)) if moving.len() > SMALLEST_CROWD => {
                mix.frames = input.frames;
                sum_into(Outputs::of_block(mix, table));
                write_scaled(unit, mix, count, |_| [1.0; 2], output.reborrow());
            }
            _ => sum_into(output.reborrow()),
        }
        *written = count;
    }
}
