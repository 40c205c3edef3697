//! Sums of two-pole resonators on up to 64 rows, with vectors across the rows.
//!
//! All rows have the same poles. Each has its own taps, which glide from sample to sample. A
//! resonator is Chamberlin's pair of integrators, which keeps its accuracy in 32 bits at low corners.
//! With D(z) of its poles, the first state is (1 - 1/z) / D of the input, and the second D(1) / D.

use super::matrix::Column;
use super::split::SILENCE;
use super::transpose::{self, FEW_ROWS, Tile};
use super::{VectorUnit, load, splat, store};
use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::time::Timing;
use crate::dsp::{ChannelSet, Time};
use fearless_simd::{dispatch, f32x8, prelude::*};
use rustfft::num_complex::Complex64;
use std::ops::Range;

pub(in crate::dsp) const SHELVES: usize = 7;
const STATES: usize = 2 * SHELVES;

/// A factor for each state, and last one for the input.
pub(in crate::dsp) type Taps = [f32; STATES + 1];

pub(in crate::dsp) struct Equaliser {
    /// For each resonator, what its first state keeps and what its second takes of that.
    poles: [[f32; 2]; SHELVES],
    targets: [Column; STATES + 1],
    /// From the targets back to where their glides began.
    offsets: [Column; STATES + 1],
    timings: [Timing; MAX_CHANNELS],
    states: [Column; STATES],
    /// Each row with a state that is not zero.
    ringing: ChannelSet,
}

impl Equaliser {
    /// It starts neutral.
    pub fn new(poles: [Complex64; SHELVES]) -> Self {
        let mut targets = [[0.0; MAX_CHANNELS]; _];
        targets[STATES] = [1.0; MAX_CHANNELS];
        Self {
            poles: poles.map(|pole| [pole, 1.0 - pole].map(|part| part.norm_sqr() as f32)),
            targets,
            offsets: [[0.0; _]; _],
            timings: [Timing::default(); _],
            states: [[0.0; _]; _],
            ringing: ChannelSet::NONE,
        }
    }

    pub fn clear(&mut self) {
        self.ringing = ChannelSet::NONE;
    }

    /// Takes `rows`, which have always had the same taps, from wherever they are to `taps`.
    pub fn aim(&mut self, rows: Range<usize>, taps: &Taps, timing: Timing) {
        let first = rows.start;
        let rest = 1.0 - self.timings[first].progress(timing.start()) as f32;
        for ((targets, offsets), &tap) in self.targets.iter_mut().zip(&mut self.offsets).zip(taps) {
            let from = targets[first] + rest * offsets[first];
            targets[rows.clone()].fill(tap);
            offsets[rows.clone()].fill(from - tap);
        }
        self.timings[rows].fill(timing);
    }

    /// Filters in place. A row that is not among the `loaded` ones stops ringing.
    pub fn process(&mut self, unit: VectorUnit, now: Time, loaded: ChannelSet, block: &mut Block) {
        self.ringing = self.ringing & loaded;
        let rows = block.sounding | self.ringing;
        for row in (rows - std::mem::take(&mut self.ringing)).iter() {
            for states in &mut self.states {
                states[row] = 0.0;
            }
        }
        if rows.len() <= FEW_ROWS {
            for row in rows.iter() {
                dispatch!(unit.level(), simd => self.run_alone(simd, now, row, block));
            }
        } else if rows.iter().any(|row| now < self.timings[row].end()) {
            dispatch!(unit.level(), simd => self.run::<_, true>(simd, now, rows, block));
        } else {
            dispatch!(unit.level(), simd => self.run::<_, false>(simd, now, rows, block));
        }
        block.sounding = rows;
    }

    /// One row would leave the vectors empty, so they run across its resonators. The last lane has no
    /// poles, and passes the input.
    #[inline(always)]
    fn run_alone<S: Simd>(&mut self, simd: S, now: Time, row: usize, block: &mut Block) {
        let across = |columns: &[Column], part: usize| {
            f32x8::from_fn(simd, |lane| {
                columns.get(2 * lane + part).map_or(0.0, |column| column[row])
            })
        };
        let [keeps, takes] = [0, 1].map(|part| {
            f32x8::from_fn(simd, |lane| self.poles.get(lane).map_or(0.0, |pole| pole[part]))
        });
        let [mut first, mut second] = [0, 1].map(|part| across(&self.states, part));
        let targets = [0, 1].map(|part| across(&self.targets, part));
        let offsets = [0, 1].map(|part| across(&self.offsets, part));
        let (mut left, step) = self.timings[row].countdown(now);
        let frames = block.frames;
        for sample in &mut block.row_mut(row)[..frames] {
            first = first.mul_add(keeps, *sample) - second;
            second = first.mul_add(takes, second);
            let rest = left.max(0.0) * step;
            left -= 1.0;
            let terms = first.mul_add(
                offsets[0].mul_add(rest, targets[0]),
                second * offsets[1].mul_add(rest, targets[1]),
            );
            let (low, high) = terms.split();
            let halves = low + high;
            *sample = (halves[0] + halves[2]) + (halves[1] + halves[3]);
        }
        for (place, states) in self.states.iter_mut().enumerate() {
            states[row] = [first, second][place % 2][place / 2];
            self.ringing.insert_if(row, states[row].abs() >= SILENCE);
        }
    }

    #[inline(always)]
    fn run<S: Simd, const GLIDES: bool>(
        &mut self,
        simd: S,
        now: Time,
        rows: ChannelSet,
        block: &mut Block,
    ) {
        let zero = splat(simd, 0.0);

        let mut tile = Work { inputs: [zero; _], sums: [zero; _], rests: [zero; _] };
        for first_row in (0..MAX_CHANNELS).step_by(S::f32s::LEN) {
            let lanes_of = |mask: ChannelSet| mask.window(first_row, S::f32s::LEN);
            if lanes_of(rows).is_empty() {
                continue;
            }
            let [mut left, mut step] = [zero; 2];
            let gliding = if GLIDES { lanes_of(rows) } else { ChannelSet::NONE };
            for lane in gliding.iter() {
                (left.as_mut_slice()[lane], step.as_mut_slice()[lane]) =
                    self.timings[first_row + lane].countdown(now);
            }
            let mut peak = zero;
            for start in (0..block.frames).step_by(SHORT_SPAN) {
                let place = Tile { first_row, lanes: lanes_of(block.sounding), start };
                let frames = (block.frames - start).min(SHORT_SPAN);
                place.read(simd, block, &mut tile.inputs);
                if GLIDES {
                    for (rest, frame) in tile.rests.iter_mut().zip(0u8..) {
                        *rest = (left - f32::from(frame)).max(zero) * step;
                    }
                    left -= SHORT_SPAN as f32;
                }
                // In two passes the states stay in registers.
                peak = self.add::<S, GLIDES, 0, 4>(simd, first_row, &mut tile, frames);
                peak = peak.max(self.add::<S, GLIDES, 4, 3>(simd, first_row, &mut tile, frames));
                Tile { lanes: lanes_of(rows), ..place }.write::<S>(&tile.sums, block);
            }
            let rings = ChannelSet::of_lanes(peak.simd_ge(SILENCE).to_bitmask(), first_row);
            self.ringing |= rings & rows;
        }
    }

    /// Adds `COUNT` resonators to the sums, which the first pass starts with the input. Returns the
    /// peak of their states.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "one index runs over several arrays")]
    fn add<S: Simd, const GLIDES: bool, const FIRST: usize, const COUNT: usize>(
        &mut self,
        simd: S,
        first_row: usize,
        tile: &mut Work<S>,
        frames: usize,
    ) -> S::f32s {
        let zero = splat(simd, 0.0);
        let [mut poles, mut states, mut targets, mut offsets] = [[[zero; 2]; COUNT]; 4];
        for shelf in 0..COUNT {
            for part in 0..2 {
                let place = 2 * (FIRST + shelf) + part;
                poles[shelf][part] = splat(simd, self.poles[FIRST + shelf][part]);
                states[shelf][part] = load(simd, &self.states[place], first_row);
                targets[shelf][part] = load(simd, &self.targets[place], first_row);
                offsets[shelf][part] = load(simd, &self.offsets[place], first_row);
            }
        }
        let direct = load(simd, &self.targets[STATES], first_row);
        let direct_offset = load(simd, &self.offsets[STATES], first_row);
        for at in 0..frames.min(SHORT_SPAN) {
            let input = tile.inputs[at];
            let mut sums = [if FIRST == 0 { input * direct } else { tile.sums[at] }, zero];
            let mut changes = [if FIRST == 0 { input * direct_offset } else { zero }, zero];
            for shelf in 0..COUNT {
                let [first, second] = states[shelf];
                let first = first.mul_add(poles[shelf][0], input) - second;
                states[shelf] = [first, first.mul_add(poles[shelf][1], second)];
                for part in 0..2 {
                    sums[part] = states[shelf][part].mul_add(targets[shelf][part], sums[part]);
                    changes[part] =
                        states[shelf][part].mul_add(offsets[shelf][part], changes[part]);
                }
            }
            let sum = sums[0] + sums[1];
            tile.sums[at] =
                if GLIDES { (changes[0] + changes[1]).mul_add(tile.rests[at], sum) } else { sum };
        }
        let mut peak = zero;
        for shelf in 0..COUNT {
            for part in 0..2 {
                peak = peak.max(states[shelf][part].abs());
                store::<S>(
                    states[shelf][part],
                    &mut self.states[2 * (FIRST + shelf) + part],
                    first_row,
                );
            }
        }
        peak
    }
}

/// The frames of one tile.
struct Work<S: Simd> {
    inputs: transpose::Frames<S>,
    sums: transpose::Frames<S>,
    /// How much of the offsets is left.
    rests: transpose::Frames<S>,
}
