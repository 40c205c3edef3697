//! Plays the matrix or the filters that the parameters pick from one [`DecoderSet`].

use super::alignment::Request;
use super::dual_band::DualBand;
use super::set::{Band, MatrixChoice};
use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::add;
use crate::dsp::routing::Routing;
use crate::dsp::time::{Clock, Timing};
use crate::dsp::{ChannelSet, DecoderSet, Frames, Setup, Time};
use crate::hold::Powers;
use crate::params::Output;

/// A matrix that crossfades to another.
struct Mixer {
    matrix: Matrix,
    before: Matrix,
    crossfade: Timing,
    /// Each output that one of the two feeds.
    fed: ChannelSet,
    scratch: (Block, Table),
}

impl Mixer {
    fn new() -> Self {
        Self {
            matrix: Matrix::default(),
            before: Matrix::default(),
            crossfade: Timing::default(),
            fed: ChannelSet::NONE,
            scratch: (Block::new(MAX_CHANNELS, SHORT_SPAN), Table::default()),
        }
    }

    fn multiply(
        &mut self,
        setup: Setup,
        now: Time,
        rows: ChannelSet,
        input: &Block,
        mut output: Outputs,
    ) {
        self.matrix.multiply(setup.unit, rows, input.sounding, input, output.reborrow());
        if now >= self.crossfade.end() {
            return;
        }
        let (block, table) = &mut self.scratch;
        block.frames = input.frames;
        let scratch = Outputs::of_block(block, table);
        self.before.multiply(setup.unit, rows, input.sounding, input, scratch);
        let rests: [f32; SHORT_SPAN] = std::array::from_fn(|frame| {
            1.0 - self.crossfade.progress(now + Frames::of(frame)) as f32
        });
        for row in rows.iter() {
            for ((new, old), rest) in output.channel(row).iter_mut().zip(block.row(row)).zip(rests)
            {
                *new += rest * (old - *new);
            }
        }
    }
}

pub(in crate::dsp) struct Renderer {
    setup: Setup,
    pub set: Option<Box<DecoderSet>>,
    mixer: Mixer,
    /// For the bass of a dual-band decoder.
    low_mixer: Mixer,
    /// Each output.
    subwoofers: ChannelSet,
}

impl Renderer {
    pub fn new(setup: Setup, set: Option<Box<DecoderSet>>) -> Self {
        Self {
            setup,
            set,
            mixer: Mixer::new(),
            low_mixer: Mixer::new(),
            subwoofers: ChannelSet::NONE,
        }
    }

    /// Starts afresh.
    pub fn route(&mut self, routing: Routing, choice: MatrixChoice) {
        let Some(set) = &mut self.set else { return };
        if let Some(convolver) = set.convolver(routing.basis) {
            convolver.clear();
        }
        let matrix = &mut self.mixer.matrix;
        if routing.output == Output::Stereo {
            // Cardioids to the left and right. Their sum is W, so nothing cancels in mono.
            matrix.clear();
            matrix.set_column(0, &[0.5, 0.5]);
            matrix.set_column(1, &[0.5, -0.5]);
        } else {
            self.subwoofers = set.write_matrix(routing, choice, Band::Main, matrix);
        }
        set.write_matrix(routing, choice, Band::Low, &mut self.low_mixer.matrix);
        if let Some(dual_band) = &mut set.dual_band {
            dual_band.splitter = Default::default();
        }
        for mixer in [&mut self.mixer, &mut self.low_mixer] {
            mixer.fed = mixer.matrix.fed_outputs();
            mixer.crossfade = Timing::default();
        }
    }

    /// Crossfades to another loudspeaker matrix, from whichever mix of matrices is sounding.
    pub fn change_matrix(&mut self, routing: Routing, choice: MatrixChoice, clock: Clock) {
        let (Some(set), Output::Loudspeakers) = (&mut self.set, routing.output) else { return };
        for (mixer, band) in [(&mut self.mixer, Band::Main), (&mut self.low_mixer, Band::Low)] {
            mixer.before.blend_towards(&mixer.matrix, mixer.crossfade.progress(clock.start) as f32);
            set.write_matrix(routing, choice, band, &mut mixer.matrix);
            mixer.fed = mixer.matrix.fed_outputs() | mixer.before.fed_outputs();
            mixer.crossfade = Timing::new(clock.start, clock.fade.max(Frames::ONE));
        }
    }

    /// Whether that crossfade ends later, as it does when the transport jumps in the middle of one.
    pub fn fades_past(&self, sample: Time) -> bool {
        self.mixer.crossfade.end() > sample
    }

    /// What it makes of each degree. Subwoofers only take over the others' bass, and do not count.
    pub fn powers(&mut self, routing: Routing) -> Option<Powers> {
        if routing.output == Output::Headphones {
            return self.set.as_mut()?.head_powers(routing.basis);
        }
        let outputs = ChannelSet::first(self.setup.outputs) - self.subwoofers;
        let power =
            |input| outputs.iter().map(|output| self.mixer.matrix.get(output, input).powi(2)).sum();
        Some(Powers::of_harmonics(routing.basis, |input| [power(input); _]))
    }

    /// Returns the sample at which it wants to be called again.
    pub fn align(&mut self, request: Request, routing: Routing, clock: Clock) -> Time {
        let Some(set) = &mut self.set else { return Time::NEVER };
        set.alignment.steer(request, routing, self.subwoofers, clock)
    }

    pub fn tail(&mut self, routing: Routing, now: Time) -> usize {
        let Some(set) = &mut self.set else { return 0 };
        match routing.output {
            Output::Headphones => set.convolver(routing.basis).map_or(0, |each| each.tail()),
            Output::Stereo => 0,
            Output::Loudspeakers => {
                set.alignment.tail(now) + set.dual_band.as_ref().map_or(0, |each| each.tail)
            }
        }
    }

    /// Returns how many outputs it has written.
    pub fn render(
        &mut self,
        routing: Routing,
        now: Time,
        input: &mut Block,
        mut output: Outputs,
    ) -> usize {
        let Some(set) = &mut self.set else { return 0 };
        match routing.output {
            Output::Headphones => {
                let Some(convolver) = set.convolver(routing.basis) else { return 0 };
                let rows = input.sounding & ChannelSet::first(routing.basis.count());
                convolver.process(
                    input.frames,
                    |row| rows.contains(row).then(|| input.row(row)),
                    output,
                );
                2
            }
            Output::Stereo => {
                let inputs = input.sounding & ChannelSet::STEREO;
                self.mixer.matrix.multiply(
                    self.setup.unit,
                    ChannelSet::STEREO,
                    inputs,
                    input,
                    output,
                );
                2
            }
            Output::Loudspeakers => {
                let alignment = &mut set.alignment;
                let crossover = alignment.crossover.as_mut().filter(|each| each.is_active(now));
                let idle = if crossover.is_some() { ChannelSet::NONE } else { self.subwoofers };
                let present = ChannelSet::first(self.setup.outputs);
                let fed = (present & (self.mixer.fed | self.low_mixer.fed)) - idle;
                if let Some(near_field) = &mut alignment.near_field {
                    near_field.process(now, input);
                }
                if let Some(DualBand { splitter, coefficients, bands, low_output, .. }) =
                    &mut set.dual_band
                {
                    splitter.split(self.setup.unit, coefficients, input, bands);
                    let (low, table) = low_output;
                    low.frames = input.frames;
                    self.low_mixer.multiply(
                        self.setup,
                        now,
                        fed,
                        &bands[0],
                        Outputs::of_block(low, table),
                    );
                    self.mixer.multiply(self.setup, now, fed, &bands[1], output.reborrow());
                    for row in fed.iter() {
                        add(output.channel(row), low.row(row));
                    }
                } else {
                    self.mixer.multiply(self.setup, now, fed, input, output.reborrow());
                }
                for silent in (present - fed).iter() {
                    output.channel(silent).fill(0.0);
                }
                if let Some(crossover) = crossover {
                    crossover.process(now, fed, input.frames, output.reborrow());
                }
                if let Some(delays) = &mut alignment.delays {
                    delays.process(now, present, input.frames, output);
                }
                self.setup.outputs
            }
        }
    }
}
