//! Ambisonics to headphones, a stereo pair or loudspeakers.

use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::decoder::{MatrixChoice, Renderer, Request};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::rows::{add, fade};
use crate::dsp::routing::Routing;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Clock, Timing};
use crate::dsp::{ChannelSet, DecoderHandle, DecoderSet, Frames, Setup, Time};
use crate::hold::Powers;
use crate::params::Settings;
use std::sync::Arc;

const CROSSFADE_SECONDS: f64 = 0.02;

pub(in crate::dsp) struct Decode {
    setup: Setup,
    routing: Routing,
    choice: MatrixChoice,
    request: Request,
    handle: Arc<DecoderHandle>,
    playing: Renderer,
    /// The one before, which is fed less and less and then rings out.
    leaving: Renderer,
    crossfade: Timing,
    leaves_at: Time,
    leaving_input: Block,
    leaving_output: (Block, Table),
    tail: usize,
    /// Whether the chain has the powers of what is playing.
    has_told: bool,
}

impl Decode {
    pub fn new(
        settings: &Settings,
        setup: Setup,
        set: DecoderSet,
        handle: Arc<DecoderHandle>,
    ) -> Self {
        Self {
            setup,
            routing: Routing::of(settings, setup, 0),
            choice: MatrixChoice::of(settings),
            request: Request::default(),
            handle,
            playing: Renderer::new(setup, Some(Box::new(set))),
            leaving: Renderer::new(setup, None),
            crossfade: Timing::default(),
            leaves_at: Time::LONG_AGO,
            leaving_input: Block::new(MAX_CHANNELS, SHORT_SPAN),
            leaving_output: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
            tail: 0,
            has_told: false,
        }
    }

    /// Gives back a set that has rung out, and starts on a new one if there is one.
    fn exchange_sets(&mut self, now: Time) -> bool {
        if now < self.leaves_at {
            return false;
        }
        let Some(set) = self.handle.exchange(&mut self.leaving.set) else { return false };
        std::mem::swap(&mut self.playing, &mut self.leaving);
        self.playing.set = Some(set);
        true
    }

    /// Crossfades to a new set, if there is one and the last has rung out.
    fn change_set(&mut self, now: Time) {
        if !self.exchange_sets(now) {
            return;
        }
        let clock =
            Clock { now, start: now, fade: Frames::ZERO, rate: self.setup.rate, jumps: true };
        self.playing.route(self.routing, self.choice);
        self.has_told = false;
        self.playing.align(self.request, self.routing, clock);
        self.crossfade = Timing::new(now, Frames((CROSSFADE_SECONDS * self.setup.rate) as u64 + 1));
        let tail = self.leaving.tail(self.routing, now) + self.routing.padding;
        self.leaves_at = self.crossfade.end() + Frames::of(tail);
        self.tail = self.playing.tail(self.routing, now);
    }

    /// Moves the leaving renderer's share out of the input, and returns how many outputs that gives.
    fn render_leaving(&mut self, span: &mut Span) -> usize {
        let rows = self.wanted_inputs();
        let old = &mut self.leaving_input;
        old.frames = span.input.frames;
        old.sounding = span.input.sounding;
        for row in rows.iter() {
            old.row_mut(row).copy_from_slice(span.input.row(row));
        }
        fade(self.setup.unit, [1.0, 0.0], &self.crossfade, span.now, rows, old);
        fade(self.setup.unit, [0.0, 1.0], &self.crossfade, span.now, rows, span.input);
        let (block, table) = &mut self.leaving_output;
        block.frames = span.input.frames;
        self.leaving.render(self.routing, span.now, old, Outputs::of_block(block, table))
    }
}

impl Stage for Decode {
    fn update(&mut self, update: &mut Update) -> Time {
        let clock = update.clock;
        let choice = MatrixChoice::of(update.timeline.choices());
        if clock.jumps {
            self.routing = update.routing;
            self.crossfade = Timing::default();
            self.leaves_at = Time::LONG_AGO;
            self.exchange_sets(clock.now);
            self.playing.route(self.routing, choice);
        } else if choice != self.choice || self.playing.fades_past(clock.start.next() + clock.fade)
        {
            self.playing.change_matrix(self.routing, choice, clock);
        }
        self.has_told &= !clock.jumps && choice == self.choice;
        self.choice = choice;
        self.request = Request::of(update.timeline, self.routing, clock.now);
        let next = self.playing.align(self.request, self.routing, clock);
        self.tail = self.playing.tail(self.routing, clock.now);
        next
    }

    fn settle(&mut self, now: Time) -> Status {
        self.change_set(now);
        Status::active_until(if now < self.leaves_at { self.leaves_at } else { Time::NEVER })
    }

    fn process(&mut self, span: &mut Span) {
        let lingering = if span.now < self.leaves_at { self.render_leaving(span) } else { 0 };
        span.written =
            self.playing.render(self.routing, span.now, span.input, span.output.reborrow());
        for row in 0..span.written.min(lingering) {
            add(span.output.channel(row), self.leaving_output.0.row(row));
        }
    }

    fn wanted_inputs(&self) -> ChannelSet {
        ChannelSet::first(self.routing.basis.count())
    }

    fn tell_powers(&mut self, powers: &mut Powers) -> bool {
        if std::mem::replace(&mut self.has_told, true) {
            return false;
        }
        let playing = self.playing.powers(self.routing).unwrap_or_default();
        std::mem::replace(powers, playing) != *powers
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
