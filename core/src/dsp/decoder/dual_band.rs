//! The crossover of an imported decoder that has another matrix for the bass.

use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::io::Table;
use crate::dsp::kernel::split::{Splitter, coefficient, ring_time, warped};

pub(super) struct DualBand {
    pub splitter: Splitter,
    pub coefficients: Block,
    /// The low and the high band of the input.
    pub bands: [Block; 2],
    pub low_output: (Block, Table),
    /// In samples.
    pub tail: usize,
}

impl DualBand {
    /// Both are in Hz.
    pub fn new(crossover: f64, rate: f64) -> Self {
        let block = || Block::new(MAX_CHANNELS, SHORT_SPAN);
        let mut coefficients = Block::new(1, SHORT_SPAN);
        coefficients.frames = SHORT_SPAN;
        coefficients.row_mut(0).fill(coefficient(warped(crossover, rate) as f32));
        Self {
            splitter: Splitter::default(),
            coefficients,
            bands: [block(), block()],
            low_output: (block(), Table::default()),
            tail: ring_time(warped(crossover, rate)),
        }
    }
}
