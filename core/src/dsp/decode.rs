//! Ambisonics to headphones, a stereo pair or loudspeakers.

use super::block::{Block, SHORT_SPAN};
use super::delay::Delay;
use super::glide::{Clock, Timing, WeightGlide};
use super::io::{Outputs, Table};
use super::kernel::matrix::Matrix;
use super::kernel::rows::{fade, weigh};
use super::rig::Feeds;
use super::timeline::Timeline;
use super::weigher::{Weigher, scaled};
use super::{Changes, Engine, HEADPHONE_LATENCY, Remote, Rig, Routing, Setup, first_bits};
use crate::format::{MAX_CHANNELS, MAX_DEGREES};
use crate::params::{Output, Param, Product, Settings};
use crate::{Basis, DesignSection, Format};
use std::sync::Arc;

const CROSSFADE_SECONDS: f64 = 0.02;

/// A rig, with the matrix that the routing picks from it.
struct Stage {
    rig: Option<Box<Rig>>,
    matrix: Matrix,
}

impl Stage {
    fn route(&mut self, basis: Basis, routing: Routing, feeds: Feeds) {
        let Some(rig) = &mut self.rig else { return };
        rig.plan(basis).into_iter().for_each(|plan| plan.convolver.clear());
        if routing.output != Output::Stereo {
            return rig.write_matrix(basis, feeds, &mut self.matrix);
        }
        // Cardioids to the left and right. Their sum is W, so nothing cancels in mono.
        self.matrix.clear();
        self.matrix.set_column(0, &[0.5, 0.5]);
        self.matrix.set_column(1, &[0.5, -0.5]);
    }

    fn render(
        &mut self,
        setup: Setup,
        basis: Basis,
        routing: Routing,
        input: &Block,
        output: Outputs,
    ) -> usize {
        if routing.output != Output::Headphones {
            let (rows, used) = if routing.output == Output::Stereo {
                (2, 0b11)
            } else {
                (setup.outputs, u64::MAX)
            };
            self.matrix.multiply(setup.unit, rows, input.sounding & used, input, output);
            return rows;
        }
        let plan = self.rig.as_mut().and_then(|rig| rig.plan(basis));
        plan.map_or(0, |plan| {
            plan.convolver.process(input, output);
            2
        })
    }
}

pub(super) struct Decoder {
    setup: Setup,
    basis: Basis,
    routing: Routing,
    feeds: Feeds,
    weigher: Weigher,
    weights: WeightGlide,
    remote: Arc<Remote>,
    stage: Stage,
    /// The previous rig, which is fed less and less and then rings out.
    leaving: Stage,
    crossfade: Timing,
    leaves_at: u64,
    leaving_input: Block,
    leaving_output: (Block, Table),
    padding: Delay,
    noise: TestNoise,
    tail: usize,
}

impl Decoder {
    pub fn new(settings: &Settings, setup: Setup, rig: Rig, remote: Arc<Remote>) -> Self {
        let basis = setup.basis(Product::Decoder, settings.format());
        let stage = |rig| Stage { rig, matrix: Matrix::default() };
        Self {
            setup,
            basis,
            routing: Routing::of(settings, setup, 0),
            feeds: Feeds::of(settings),
            weigher: Weigher::new(settings, basis, 1),
            weights: WeightGlide::default(),
            remote,
            stage: stage(Some(Box::new(rig))),
            leaving: stage(None),
            crossfade: Timing::default(),
            leaves_at: 0,
            leaving_input: Block::new(MAX_CHANNELS, SHORT_SPAN),
            leaving_output: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
            padding: Delay::new(setup.outputs, HEADPHONE_LATENCY),
            noise: TestNoise::default(),
            tail: 0,
        }
    }

    /// Gives back a rig that has rung out, and starts on a new one if there is one.
    fn exchange_rigs(&mut self, now: u64) -> bool {
        let Some(mut exchange) = self.remote.exchange.try_lock().filter(|_| now >= self.leaves_at)
        else {
            return false;
        };
        if let Some(room) = exchange.retired.iter_mut().find(|slot| slot.is_none()) {
            *room = self.leaving.rig.take();
        }
        if self.leaving.rig.is_some() || exchange.incoming.is_none() {
            return false;
        }
        std::mem::swap(&mut self.stage, &mut self.leaving);
        self.stage.rig = exchange.incoming.take();
        true
    }

    /// Crossfades to a new rig, if there is one and the last has rung out.
    fn change_rig(&mut self, now: u64) -> bool {
        let is_new = self.exchange_rigs(now);
        if is_new {
            self.stage.route(self.basis, self.routing, self.feeds);
            self.crossfade = Timing::new(now, (CROSSFADE_SECONDS * self.setup.rate) as u64 + 1);
            self.leaves_at = self.crossfade.end() + self.tail as u64;
        }
        is_new
    }

    /// Crossfades to the matrix for other `feeds`, from whichever mix of matrices is sounding.
    fn change_feeds(&mut self, feeds: Feeds, clock: Clock) {
        self.feeds = feeds;
        if !self.change_rig(clock.now) && self.routing.output == Output::Loudspeakers {
            self.leaving
                .matrix
                .blend_towards(&self.stage.matrix, self.crossfade.progress(clock.start) as f32);
            self.stage.route(self.basis, self.routing, feeds);
            self.crossfade = Timing::new(clock.start, clock.fade.max(1));
            self.leaves_at = self.crossfade.end();
        }
    }

    fn crossfade(&mut self, now: u64, input: &mut Block, mut output: Outputs) -> usize {
        let (unit, rows, old) =
            (self.setup.unit, first_bits(self.basis.count()), &mut self.leaving_input);
        (old.frames, old.sounding) = (input.frames, input.sounding);
        (0..self.basis.count()).for_each(|row| old.row_mut(row).copy_from_slice(input.row(row)));
        fade(unit, [1.0, 0.0], &self.crossfade, now, rows, old);
        fade(unit, [0.0, 1.0], &self.crossfade, now, rows, input);

        let (block, table) = &mut self.leaving_output;
        block.frames = input.frames;
        let lingering = self.leaving.render(
            self.setup,
            self.basis,
            self.routing,
            old,
            Outputs::of_block(block, table),
        );
        let written =
            self.stage.render(self.setup, self.basis, self.routing, input, output.reborrow());
        for row in 0..written.min(lingering) {
            output
                .channel(row)
                .iter_mut()
                .zip(block.row(row))
                .for_each(|(sum, sample)| *sum += sample);
        }
        written
    }
}

impl Engine for Decoder {
    fn retarget(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> u64 {
        let feeds = Feeds::of(timeline.choices());
        if clock.jumps {
            self.basis = self.setup.basis(Product::Decoder, routing.format);
            self.weigher.basis = self.basis;
            self.routing = routing;
            self.feeds = feeds;
            self.crossfade = Timing::default();
            self.leaves_at = 0;
            self.exchange_rigs(clock.now);
            self.stage.route(self.basis, routing, feeds);
            self.padding.restart(routing.padding);
            let plan = self.stage.rig.as_mut().and_then(|rig| rig.plan(self.basis));
            self.tail = plan
                .filter(|_| routing.output == Output::Headphones)
                .map_or(routing.padding, |plan| plan.convolver.tail());
        } else if feeds != self.feeds {
            self.change_feeds(feeds, clock);
        }
        let weights = |section: &DesignSection, settings: &Settings, _| {
            let is_plain = routing.output == Output::Stereo
                || (routing.output == Output::Headphones
                    && !settings.is_on(Param::WeightHeadphones));
            let weights =
                if is_plain { [1.0; MAX_DEGREES] } else { section.weights(settings, 0.0) };
            scaled(&weights, settings.factor(Param::Gain))
        };
        self.weigher.steer(
            std::slice::from_mut(&mut self.weights),
            timeline,
            changes,
            clock,
            weights,
        );
        self.weigher.next_knot()
    }

    fn settle(&mut self, now: u64) -> u64 {
        self.change_rig(now);
        let leaves_at = if now < self.leaves_at { self.leaves_at } else { u64::MAX };
        self.weights.timing.settles_after(now).unwrap_or(u64::MAX).min(leaves_at)
    }

    fn wanted_inputs(&self) -> u64 {
        first_bits(self.basis.count())
    }

    fn render(&mut self, now: u64, input: &mut Block, mut output: Outputs) -> usize {
        let format = self.routing.format;
        if !matches!(format, Format::AmbiX | Format::CircularSn2d) {
            for (index, row) in input.rows_mut().enumerate().take(self.basis.count()) {
                let scale = format.scale(index).recip() as f32;
                row.iter_mut().for_each(|sample| *sample *= scale);
            }
        }
        weigh(self.setup.unit, self.basis, &self.weights, now, input);
        let written = match now < self.leaves_at {
            true => self.crossfade(now, input, output.reborrow()),
            false => {
                self.stage.render(self.setup, self.basis, self.routing, input, output.reborrow())
            }
        };
        self.padding.process(written, input.frames, output.reborrow());
        let channel = self.remote.test_channel().filter(|&channel| channel < written);
        self.noise.add(channel, self.setup.rate, input.frames, output);
        written
    }

    fn tail(&self) -> usize {
        self.tail
    }
}

/// Dull noise at about -26 dB, which fades out before it moves to another output.
struct TestNoise {
    random: fastrand::Rng,
    channel: usize,
    level: f32,
    filtered: f32,
}

impl Default for TestNoise {
    fn default() -> Self {
        Self { random: fastrand::Rng::with_seed(1), channel: 0, level: 0.0, filtered: 0.0 }
    }
}

impl TestNoise {
    fn add(&mut self, wanted: Option<usize>, rate: f64, frames: usize, mut output: Outputs) {
        if self.level == 0.0 {
            let Some(channel) = wanted else { return };
            self.channel = channel;
        }
        let step = if wanted == Some(self.channel) { 1.0 } else { -1.0 }
            / (CROSSFADE_SECONDS * rate) as f32;
        for sample in output.channel(self.channel).iter_mut().take(frames) {
            self.level = (self.level + step).clamp(0.0, 1.0);
            self.filtered += 0.2 * (self.random.f32() - 0.5 - self.filtered);
            *sample += 0.5 * self.level * self.filtered;
        }
    }
}
