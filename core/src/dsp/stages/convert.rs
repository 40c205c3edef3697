//! Turns a stream and writes it at the levels of the output's format, with any weights that are
//! left to it. At rest all three are one matrix.

use super::Rotate;
use crate::ambisonics::rotation::DegreeMatrices;
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::write_scaled;
use crate::dsp::routing::Routing;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::Gains;
use crate::dsp::{ChannelSet, Setup, Time, VectorUnit};
use crate::{Format, MAX_CHANNELS};

pub(in crate::dsp) struct Convert {
    unit: VectorUnit,
    rotate: Rotate,
    is_turned: bool,
    harmonics: usize,
    scales: [f32; MAX_CHANNELS],
    degrees: [u8; MAX_CHANNELS],
    /// The one that is read, and the one that is written.
    formats: [Format; 2],
    matrix: Matrix,
    /// The weights in `matrix`, while it holds the pose and the formats.
    folded: Option<Gains>,
}

impl Convert {
    pub fn new(rotate: Rotate, setup: Setup) -> Self {
        Self {
            unit: setup.unit,
            rotate,
            is_turned: false,
            harmonics: 0,
            scales: [1.0; MAX_CHANNELS],
            degrees: [0; MAX_CHANNELS],
            formats: [Format::AmbiX; 2],
            matrix: Matrix::default(),
            folded: None,
        }
    }
}

fn fold(turns: &DegreeMatrices<f32>, weights: &[f32], formats: [Format; 2], matrix: &mut Matrix) {
    let [reads, writes] = formats.map(|format| {
        std::array::from_fn::<_, MAX_CHANNELS, _>(|index| format.scale(index) as f32)
    });
    for (degree, (turn, weight)) in turns.iter().zip(weights).enumerate() {
        let harmonics = degree * degree..(degree + 1).pow(2);
        for (from, column) in harmonics.clone().zip(turn) {
            for (to, gain) in harmonics.clone().zip(column) {
                matrix.set(to, from, gain * weight * (writes[to] / reads[from]));
            }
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
            self.formats = [reads, writes];
            self.folded = None;
        }
        self.rotate.update(update)
    }

    fn settle(&mut self, now: Time) -> Status {
        if self.rotate.is_moving() {
            self.folded = None;
        }
        let status = self.rotate.settle(now);
        self.is_turned = !status.is_neutral;
        Status::active_until(status.until)
    }

    fn process(&mut self, span: &mut Span) {
        let weights = span.weights.unwrap_or([1.0; _]);
        span.written = self.harmonics;
        if let Some(turns) = self.rotate.still_matrices() {
            if self.folded != Some(weights) {
                fold(turns, &weights[..self.harmonics.isqrt()], self.formats, &mut self.matrix);
                self.folded = Some(weights);
            }
            let rows = self.wanted_inputs();
            return self.matrix.multiply(
                self.unit,
                rows,
                span.input.sounding & rows,
                span.input,
                span.output.reborrow(),
            );
        }
        if self.is_turned {
            self.rotate.process(span);
        }
        let factors = |row: usize| [weights[usize::from(self.degrees[row])], self.scales[row]];
        write_scaled(self.unit, span.input, self.harmonics, factors, span.output.reborrow());
    }

    fn wanted_inputs(&self) -> ChannelSet {
        ChannelSet::first(self.harmonics)
    }
}
