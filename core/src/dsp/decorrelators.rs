//! Makes a stream unlike itself, and keeps each sound in its direction.
//!
//! The stream is sampled at even directions. Each of those signals gets its own delay and all-passes,
//! and is encoded where it was taken. Every SN3D degree but 0 then has the power Σ m_n p_n, where
//! p_n is the power that degree n came with.

use super::all_pass::AllPass;
use super::block::Block;
use super::delay_line::{DelayLine, SHORTEST_FOR_VECTORS};
use super::io::{Outputs, Table};
use super::kernel::matrix::Matrix;
use super::{ChannelSet, Setup, VectorUnit};
use crate::random::drawn;
use crate::{Basis, Direction, Format, MAX_CHANNELS};
use fearless_simd::{dispatch, prelude::*};

/// With 32, a cap of 90° loses its direction at order 7.
const DIRECTIONS: usize = MAX_CHANNELS;
/// The shortest and the longest, in seconds. Longer ones are heard as echoes on drums.
const DELAYS: [f64; 2] = [0.75e-3, 7e-3];
const LOOPS: [f64; 2] = [0.75e-3, 5.5e-3];
const LOOP_GAIN: f32 = 0.5;
/// Where the lengths are drawn from. Of 200 sets, this one is the most even at the ears.
/// Projects depend on it.
const DRAW: usize = 184;
/// After this many rounds of the longest loop, the sound has fallen by 120 dB.
const ROUNDS_OF_A_TAIL: f64 = 22.0;

/// For how many samples `Diffuse` can ring at a rate in Hz.
pub fn diffuse_tail(rate: f64) -> usize {
    let longest_loop = (LOOPS[1] * rate).max(SHORTEST_FOR_VECTORS as f64);
    (ROUNDS_OF_A_TAIL * longest_loop).ceil() as usize
}

struct Decorrelator {
    delay: DelayLine,
    all_passes: [AllPass; 3],
    /// Every all-pass has the gain 1 at 0 Hz, so signs keep the bass apart.
    sign: f64,
}

impl Decorrelator {
    fn new(index: usize, rate: f64) -> Self {
        let draw = |part: usize| drawn(((DRAW * DIRECTIONS + index) * 5 + part) as i64);
        let length = |[shortest, longest]: [f64; 2], part| {
            let seconds = shortest + (longest - shortest) * (draw(part) + 1.0) / 2.0;
            ((seconds * rate).round() as usize).max(SHORTEST_FOR_VECTORS)
        };
        Self {
            delay: DelayLine::new(length(DELAYS, 0)),
            all_passes: [1, 2, 3].map(|part| AllPass::new(length(LOOPS, part), LOOP_GAIN)),
            sign: draw(4).signum(),
        }
    }

    /// In place, on the first `frames` of whole vectors.
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, samples: &mut [f32], frames: usize) {
        let (whole, rest) = (frames / S::f32s::LEN, frames % S::f32s::LEN);
        let mut parts = samples.chunks_exact_mut(S::f32s::LEN);
        for part in parts.by_ref().take(whole) {
            self.pass(simd, part, S::f32s::LEN);
        }
        if let Some(part) = parts.next().filter(|_| rest > 0) {
            self.pass(simd, part, rest);
        }
    }

    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, part: &mut [f32], count: usize) {
        let mut vector = self.delay.oldest(simd);
        self.delay.push(simd, S::f32s::from_slice(simd, part), count);
        for all_pass in &mut self.all_passes {
            vector = all_pass.filter(simd, vector, count);
        }
        vector.store_slice(part);
    }
}

pub(super) struct Decorrelators {
    unit: VectorUnit,
    all: Vec<Decorrelator>,
    sphere: Vec<Direction>,
    ring: Vec<Direction>,
    sampling: Matrix,
    encoding: Matrix,
    /// The rows of the stream, and the decorrelators that are in use.
    pub rows: ChannelSet,
    used: ChannelSet,
}

impl Decorrelators {
    pub fn new(setup: Setup) -> Self {
        Self {
            unit: setup.unit,
            all: (0..DIRECTIONS).map(|index| Decorrelator::new(index, setup.rate)).collect(),
            sphere: Direction::spiral(DIRECTIONS),
            ring: Direction::ring(DIRECTIONS),
            sampling: Matrix::default(),
            encoding: Matrix::default(),
            rows: ChannelSet::NONE,
            used: ChannelSet::NONE,
        }
    }

    fn clear(&mut self) {
        self.sampling.clear();
        self.encoding.clear();
        for each in &mut self.all {
            each.delay.clear();
            for all_pass in &mut each.all_passes {
                all_pass.clear();
            }
        }
    }

    /// Starts in silence, for harmonics at the levels of `format`.
    pub fn start(&mut self, basis: Basis, format: Format) {
        self.clear();
        self.rows = ChannelSet::first(basis.count());
        self.used = ChannelSet::first(DIRECTIONS);
        let directions = if basis.is_circular() { &self.ring } else { &self.sphere };
        for (index, (each, &direction)) in self.all.iter().zip(directions).enumerate() {
            let mut gains = [0.0; MAX_CHANNELS];
            basis.evaluate(direction, &mut gains);
            for (row, gain) in gains.into_iter().enumerate().take(basis.count()) {
                let share = basis.multiplicity(basis.degree(row)) / (DIRECTIONS as f64).sqrt();
                self.sampling.set(index, row, (share * gain / format.scale(row)) as f32);
                if row > 0 {
                    self.encoding.set(row, index, (each.sign * gain * format.scale(row)) as f32);
                }
            }
        }
    }

    /// Starts in silence, to make a side signal of the left channel: it cancels in the sum of both.
    pub fn start_as_side(&mut self) {
        self.clear();
        self.rows = ChannelSet::STEREO;
        self.used = ChannelSet::MONO;
        self.sampling.set(0, 0, 1.0);
        self.encoding.set_column(0, &[1.0, -1.0]);
    }

    /// In place. `signals` is working memory of the same size.
    pub fn process(&mut self, stream: &mut Block, signals: &mut Block, table: &mut Table) {
        let Self { unit, all, rows, used, .. } = self;
        let frames = stream.frames;
        signals.frames = frames;
        self.sampling.multiply(*unit, *used, *rows, stream, Outputs::of_block(signals, table));
        dispatch!(unit.level(), simd => {
            for (each, signal) in all.iter_mut().zip(signals.rows_mut()).take(used.len()) {
                each.process(simd, signal, frames);
            }
        });
        self.encoding.multiply(*unit, *rows, *used, signals, Outputs::of_block(stream, table));
        stream.sounding = *rows;
    }
}
