//! Sums of complex one-poles on up to 64 rows, with vectors across the rows.
//!
//! All rows have the same poles. Each has its own taps, which glide from sample to sample.

use super::split::SILENCE;
use super::transpose::Tile;
use super::{VectorUnit, load, splat, store};
use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::time::Timing;
use crate::dsp::{ChannelSet, Frames, Time};
use fearless_simd::{dispatch, prelude::*};
use rustfft::num_complex::Complex32;
use std::ops::Range;

pub(in crate::dsp) const SHELVES: usize = 7;
const STATES: usize = 2 * SHELVES;

/// A factor for the real and the imaginary part of each state, and last one for the input.
pub(in crate::dsp) type Taps = [f32; STATES + 1];

type Column = [f32; MAX_CHANNELS];

pub(in crate::dsp) struct Equaliser {
    poles: [Complex32; SHELVES],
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
    pub fn new(poles: [Complex32; SHELVES]) -> Self {
        let mut targets = [[0.0; MAX_CHANNELS]; _];
        targets[STATES] = [1.0; MAX_CHANNELS];
        Self {
            poles,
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
        if rows.iter().any(|row| now < self.timings[row].end()) {
            dispatch!(unit.level(), simd => self.run::<_, true>(simd, now, rows, block));
        } else {
            dispatch!(unit.level(), simd => self.run::<_, false>(simd, now, rows, block));
        }
        block.sounding = rows;
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "one index runs over several arrays")]
    fn run<S: Simd, const GLIDES: bool>(
        &mut self,
        simd: S,
        now: Time,
        rows: ChannelSet,
        block: &mut Block,
    ) {
        let zero = splat(simd, 0.0);
        let rang = std::mem::take(&mut self.ringing);
        let mut poles = [[zero; 2]; SHELVES];
        for (vectors, pole) in poles.iter_mut().zip(self.poles) {
            *vectors = [splat(simd, pole.re), splat(simd, pole.im)];
        }
        let mut frames = [zero; SHORT_SPAN];
        for first_row in (0..MAX_CHANNELS).step_by(S::f32s::LEN) {
            let lanes_of = |mask: ChannelSet| mask.window(first_row, S::f32s::LEN);
            if lanes_of(rows).is_empty() {
                continue;
            }
            let has_state = S::mask32s::from_bitmask(simd, lanes_of(rang).bits());
            let mut states = [zero; STATES];
            for place in 0..STATES {
                states[place] = has_state.select(load(simd, &self.states[place], first_row), zero);
            }
            let [mut targets, mut offsets] = [[zero; STATES + 1]; 2];
            for place in 0..=STATES {
                targets[place] = load(simd, &self.targets[place], first_row);
                offsets[place] = load(simd, &self.offsets[place], first_row);
            }
            // Counted in whole samples, so that it does not matter where spans begin.
            let [mut left, mut step] = [zero; 2];
            let gliding = if GLIDES { lanes_of(rows) } else { ChannelSet::NONE };
            for lane in gliding.iter() {
                let timing = self.timings[first_row + lane];
                left.as_mut_slice()[lane] = (timing.duration() - timing.elapsed(now)).as_f32();
                step.as_mut_slice()[lane] = timing.duration().max(Frames::ONE).as_f32().recip();
            }
            for start in (0..block.frames).step_by(SHORT_SPAN) {
                let tile = Tile { first_row, lanes: lanes_of(block.sounding), start };
                tile.read(simd, block, &mut frames);
                for frame in frames.iter_mut().take(block.frames - start) {
                    let input = *frame;
                    let mut sum = input * targets[STATES];
                    let mut offset = input * offsets[STATES];
                    for (shelf, [cosine, sine]) in poles.into_iter().enumerate() {
                        let [at, next] = [2 * shelf, 2 * shelf + 1];
                        let real = states[at].mul_add(cosine, input) - states[next] * sine;
                        let imaginary = states[next].mul_add(cosine, states[at] * sine);
                        [states[at], states[next]] = [real, imaginary];
                        sum = real.mul_add(targets[at], imaginary.mul_add(targets[next], sum));
                        if GLIDES {
                            offset = imaginary.mul_add(offsets[next], offset);
                            offset = real.mul_add(offsets[at], offset);
                        }
                    }
                    if GLIDES {
                        sum = offset.mul_add(left * step, sum);
                        left = (left - 1.0).max(zero);
                    }
                    *frame = sum;
                }
                Tile { lanes: lanes_of(rows), ..tile }.write::<S>(&frames, block);
            }
            let mut peak = zero;
            for place in 0..STATES {
                peak = peak.max(states[place].abs());
                store::<S>(states[place], &mut self.states[place], first_row);
            }
            self.ringing |= ChannelSet::of_lanes(peak.simd_ge(SILENCE).to_bitmask(), first_row);
        }
    }
}
