//! Writes a stream at the levels of the output's format, with any weights that are left to it.

use crate::MAX_CHANNELS;
use crate::dsp::chain::{Span, Stage, Status, Update};
use crate::dsp::kernel::rows::write_scaled;
use crate::dsp::routing::Routing;
use crate::dsp::{ChannelSet, Setup, Time, VectorUnit};

pub(in crate::dsp) struct Convert {
    unit: VectorUnit,
    harmonics: usize,
    scales: [f32; MAX_CHANNELS],
    degrees: [u8; MAX_CHANNELS],
}

impl Convert {
    pub fn new(setup: Setup) -> Self {
        Self {
            unit: setup.unit,
            harmonics: 0,
            scales: [1.0; MAX_CHANNELS],
            degrees: [0; MAX_CHANNELS],
        }
    }
}

impl Stage for Convert {
    fn update(&mut self, update: &mut Update) -> Time {
        if update.clock.jumps {
            let Routing { basis, reads, writes, .. } = update.routing;
            self.harmonics = basis.count();
            self.degrees =
                std::array::from_fn(|index| basis.degree(index).min(basis.order()) as u8);
            self.scales =
                std::array::from_fn(|index| (writes.scale(index) / reads.scale(index)) as f32);
        }
        Time::NEVER
    }

    fn settle(&mut self, _: Time) -> Status {
        Status::active_until(Time::NEVER)
    }

    fn process(&mut self, span: &mut Span) {
        let weights = span.weights.unwrap_or([1.0; _]);
        let factors = |row: usize| [weights[usize::from(self.degrees[row])], self.scales[row]];
        write_scaled(self.unit, span.input, self.harmonics, factors, span.output.reborrow());
        span.written = self.harmonics;
    }

    fn wanted_inputs(&self) -> ChannelSet {
        ChannelSet::first(self.harmonics)
    }
}
