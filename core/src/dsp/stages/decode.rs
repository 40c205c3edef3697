//! Ambisonics to headphones, a stereo pair or loudspeakers.

use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::chain::{NEVER, Span, Stage, Status, Update};
use crate::dsp::decoder_set::MatrixChoice;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::{add, fade};
use crate::dsp::routing::Routing;
use crate::dsp::time::{Clock, Timing};
use crate::dsp::{DecoderHandle, DecoderSet, Setup, bits, first_bits};
use crate::params::{Output, Settings};
use std::sync::Arc;

const CROSSFADE_SECONDS: f64 = 0.02;

/// Plays the matrix or the filters that the parameters pick from a set.
#[derive(Default)]
struct Renderer {
    set: Option<Box<DecoderSet>>,
    matrix: Matrix,
    /// A bit for each output that the matrix feeds.
    fed: u64,
}

impl Renderer {
    fn route(&mut self, routing: Routing, choice: MatrixChoice) {
        let Some(set) = &mut self.set else { return };
        if let Some(convolver) = set.convolver(routing.basis) {
            convolver.clear();
        }
        if routing.output == Output::Stereo {
            // Cardioids to the left and right. Their sum is W, so nothing cancels in mono.
            self.matrix.clear();
            self.matrix.set_column(0, &[0.5, 0.5]);
            self.matrix.set_column(1, &[0.5, -0.5]);
        } else {
            set.write_matrix(routing.basis, choice, &mut self.matrix);
        }
        self.fed = self.matrix.fed_outputs();
    }

    fn tail(&mut self, routing: Routing) -> usize {
        let convolver = self.set.as_mut().and_then(|set| set.convolver(routing.basis));
        convolver
            .filter(|_| routing.output == Output::Headphones)
            .map_or(0, |convolver| convolver.tail())
    }

    /// Returns how many outputs it has written.
    fn render(
        &mut self,
        setup: Setup,
        routing: Routing,
        input: &Block,
        mut output: Outputs,
    ) -> usize {
        match routing.output {
            Output::Headphones => {
                let convolver = self.set.as_mut().and_then(|set| set.convolver(routing.basis));
                let Some(convolver) = convolver else { return 0 };
                convolver.process(input, output);
                2
            }
            Output::Stereo => {
                self.matrix.multiply(setup.unit, 0b11, input.sounding & 0b11, input, output);
                2
            }
            Output::Loudspeakers => {
                let present = first_bits(setup.outputs);
                self.matrix.multiply(
                    setup.unit,
                    present & self.fed,
                    input.sounding,
                    input,
                    output.reborrow(),
                );
                for silent in bits(present & !self.fed) {
                    output.channel(silent).fill(0.0);
                }
                setup.outputs
            }
        }
    }
}

pub(in crate::dsp) struct Decode {
    setup: Setup,
    routing: Routing,
    choice: MatrixChoice,
    handle: Arc<DecoderHandle>,
    playing: Renderer,
    /// The one before, which is fed less and less and then rings out.
    leaving: Renderer,
    crossfade: Timing,
    leaves_at: u64,
    leaving_input: Block,
    leaving_output: (Block, Table),
    tail: usize,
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
            handle,
            playing: Renderer { set: Some(Box::new(set)), ..Renderer::default() },
            leaving: Renderer::default(),
            crossfade: Timing::default(),
            leaves_at: 0,
            leaving_input: Block::new(MAX_CHANNELS, SHORT_SPAN),
            leaving_output: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
            tail: 0,
        }
    }

    /// Gives back a set that has rung out, and starts on a new one if there is one.
    fn exchange_sets(&mut self, now: u64) -> bool {
        if now < self.leaves_at {
            return false;
        }
        let Some(set) = self.handle.exchange(&mut self.leaving.set) else { return false };
        std::mem::swap(&mut self.playing, &mut self.leaving);
        self.playing.set = Some(set);
        true
    }

    /// Crossfades to a new set, if there is one and the last has rung out.
    fn change_set(&mut self, now: u64) -> bool {
        let is_new = self.exchange_sets(now);
        if is_new {
            self.playing.route(self.routing, self.choice);
            self.crossfade = Timing::new(now, (CROSSFADE_SECONDS * self.setup.rate) as u64 + 1);
            self.leaves_at = self.crossfade.end() + (self.tail + self.routing.padding) as u64;
        }
        is_new
    }

    /// Crossfades to another matrix, from whichever mix of matrices is sounding.
    fn change_matrix(&mut self, choice: MatrixChoice, clock: Clock) {
        self.choice = choice;
        if !self.change_set(clock.now) && self.routing.output == Output::Loudspeakers {
            let progress = self.crossfade.progress(clock.start) as f32;
            self.leaving.matrix.blend_towards(&self.playing.matrix, progress);
            self.leaving.fed = self.leaving.matrix.fed_outputs();
            self.playing.route(self.routing, choice);
            self.crossfade = Timing::new(clock.start, clock.fade.max(1));
            self.leaves_at = self.crossfade.end();
        }
    }

    /// Moves the leaving renderer's share out of the input, and returns how many outputs that gives.
    fn render_leaving(&mut self, span: &mut Span) -> usize {
        let rows = self.wanted_inputs();
        let old = &mut self.leaving_input;
        old.frames = span.input.frames;
        old.sounding = span.input.sounding;
        for row in bits(rows) {
            old.row_mut(row).copy_from_slice(span.input.row(row));
        }
        fade(self.setup.unit, [1.0, 0.0], &self.crossfade, span.now, rows, old);
        fade(self.setup.unit, [0.0, 1.0], &self.crossfade, span.now, rows, span.input);
        let (block, table) = &mut self.leaving_output;
        block.frames = span.input.frames;
        self.leaving.render(self.setup, self.routing, old, Outputs::of_block(block, table))
    }
}

impl Stage for Decode {
    fn update(&mut self, update: &mut Update) -> u64 {
        let choice = MatrixChoice::of(update.timeline.choices());
        if update.clock.jumps {
            self.routing = update.routing;
            self.choice = choice;
            self.crossfade = Timing::default();
            self.leaves_at = 0;
            self.exchange_sets(update.clock.now);
            self.playing.route(self.routing, choice);
            self.tail = self.playing.tail(self.routing);
        } else if choice != self.choice {
            self.change_matrix(choice, update.clock);
        }
        NEVER
    }

    fn settle(&mut self, now: u64) -> Status {
        self.change_set(now);
        Status::active_until(if now < self.leaves_at { self.leaves_at } else { NEVER })
    }

    fn process(&mut self, span: &mut Span) {
        let lingering = if span.now < self.leaves_at { self.render_leaving(span) } else { 0 };
        span.written =
            self.playing.render(self.setup, self.routing, span.input, span.output.reborrow());
        for row in 0..span.written.min(lingering) {
            add(span.output.channel(row), self.leaving_output.0.row(row));
        }
    }

    fn wanted_inputs(&self) -> u64 {
        first_bits(self.routing.basis.count())
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
