//! A microphone's radial filters, with vectors across the harmonics.
//!
//! An FIR filter is followed by a ladder with one rung for each crossover:
//!
//! ```text
//! rest ─ high-pass ─ high-pass ─┬─ rest
//!                             weight
//!  sum ─────── all-pass ───────(+)─ sum
//! ```

use super::transpose::{Frames, Tile};
use super::{load, splat, store, vectors};
use crate::dsp::ChannelSet;
use crate::dsp::block::{Block, LANES, SHORT_SPAN};
use crate::microphone::{DAMPING, DEGREES};
use fearless_simd::prelude::*;

pub(in crate::dsp) type Lanes = [f32; LANES];

/// One frame of 16 harmonics, on a cache line of its own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Frame(Lanes);

/// Frames that share one load of a tap.
const RUN: usize = 8;
/// Taps that share one load of a frame.
const TAPS_AT_ONCE: usize = 4;

#[derive(Clone, Copy, Default)]
pub(in crate::dsp) struct Rung {
    /// Half the corner, in radians a sample. With 0 the rung is left out.
    pub step: f32,
    /// Each high-pass is (s² + band s + low) / (s² + damping s + 1). These are its band and its low.
    pub shares: [[Lanes; 2]; 2],
    pub weight: Lanes,
    /// The two trapezoidal integrators of each high-pass, and of the all-pass.
    pub states: [[Lanes; 2]; 3],
}

/// The filters of 16 harmonics.
#[derive(Clone)]
pub(in crate::dsp) struct Filters {
    /// That of the oldest sample comes first.
    pub taps: Vec<Lanes>,
    /// What goes into the sum before the first rung.
    pub weight: Lanes,
    pub rungs: [Rung; DEGREES - 1],
}

/// Takes a state-variable filter one frame on. Returns the three values that its outputs are made
/// of: the input without the second state, and both states as they were.
#[inline(always)]
fn integrate<S: Simd>(
    input: S::f32s,
    states: &mut [S::f32s; 2],
    [keeps, to_first, to_second]: [f32; 3],
) -> [S::f32s; 3] {
    let [first, second] = *states;
    let rest = input - second;
    *states = [
        rest.mul_add(to_first, first * keeps),
        rest.mul_add(to_second, first.mul_add(to_first, second)),
    ];
    [rest, first, second]
}

impl Rung {
    /// Unless the sums have `BEGUN`, they are zero and need no all-pass.
    #[inline(always)]
    fn climb<S: Simd, const BEGUN: bool>(
        &mut self,
        simd: S,
        at: usize,
        rests: &mut [S::f32s],
        sums: &mut [S::f32s],
    ) {
        let (step, damping) = (self.step, DAMPING as f32);
        let scale = (1.0 + step * (step + damping)).recip();
        let (once, twice) = (step * scale, step * step * scale);
        let gains = [1.0 - 2.0 * (damping * once + twice), 2.0 * once, 2.0 * twice];
        let [mut states, mut taps] = [[[splat(simd, 0.0); 2]; 3]; 2];
        for (states, kept) in states.iter_mut().zip(&self.states) {
            *states = [load(simd, &kept[0], at), load(simd, &kept[1], at)];
        }
        // Each output comes straight from those three, so that a section hardly waits for the last.
        for (section, [band, low]) in self.shares.iter().enumerate() {
            let (band, low) = (load(simd, band, at) - damping, load(simd, low, at));
            taps[0][section] = band.mul_add(once, (low - 1.0).mul_add(twice, 1.0));
            taps[1][section] = band.mul_add(scale, (low - 1.0) * once);
            taps[2][section] = low;
        }
        let weight = load(simd, &self.weight, at);
        for (rest, sum) in rests.iter_mut().zip(sums) {
            for section in 0..2 {
                let [input, first, second] = integrate::<S>(*rest, &mut states[section], gains);
                *rest = input.mul_add(
                    taps[0][section],
                    first.mul_add(taps[1][section], second * taps[2][section]),
                );
            }
            if BEGUN {
                let [input, first, _] = integrate::<S>(*sum, &mut states[2], gains);
                *sum = input
                    .mul_add(-2.0 * damping * once, first.mul_add(-2.0 * damping * scale, *sum));
            }
            *sum = rest.mul_add(weight, *sum);
        }
        for (kept, states) in self.states.iter_mut().zip(states) {
            store::<S>(states[0], &mut kept[0], at);
            store::<S>(states[1], &mut kept[1], at);
        }
    }
}

/// Adds what some taps make of the lanes from `at` on to a run of frames.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "one index runs over several arrays of registers")]
fn convolve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[Lanes; TAPS],
    history: &[Frame],
    at: usize,
    run: &mut [S::f32s; RUN],
) {
    let history = &history[..RUN + TAPS - 1];
    for tap in 0..TAPS {
        let gain = load(simd, &taps[tap], at);
        for frame in 0..RUN {
            run[frame] = gain.mul_add(load(simd, &history[tap + frame].0, at), run[frame]);
        }
    }
}

impl Filters {
    /// Filters the lanes from `at` on. The span's first frame is at the last tap's place in `history`.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        history: &[Frame],
        frames: usize,
        sums: &mut Frames<S>,
    ) {
        let mut rests = [splat(simd, 0.0); SHORT_SPAN];
        let weight = load(simd, &self.weight, at);
        for start in (0..frames).step_by(RUN) {
            let mut run = [splat(simd, 0.0); RUN];
            let (groups, others) = self.taps.as_chunks::<TAPS_AT_ONCE>();
            let mut history = &history[start..];
            for taps in groups {
                convolve(simd, taps, history, at, &mut run);
                history = &history[TAPS_AT_ONCE..];
            }
            for (place, &tap) in others.iter().enumerate() {
                convolve(simd, &[tap], &history[place..], at, &mut run);
            }
            for (frame, rest) in (start..).zip(run) {
                (rests[frame], sums[frame]) = (rest, rest * weight);
            }
        }
        // The higher degrees join the sum late.
        let is_used = |lanes: &Lanes| lanes[at..][..S::f32s::LEN].iter().any(|&lane| lane != 0.0);
        let mut has_begun = is_used(&self.weight);
        for rung in self.rungs.iter_mut().filter(|rung| rung.step > 0.0) {
            has_begun |= rung.states[2].iter().any(is_used);
            match has_begun {
                true => rung.climb::<S, true>(simd, at, &mut rests[..frames], &mut sums[..frames]),
                false => {
                    rung.climb::<S, false>(simd, at, &mut rests[..frames], &mut sums[..frames])
                }
            }
            has_begun |= is_used(&rung.weight);
        }
    }
}

/// 16 harmonics on their way from one set of filters to the next.
#[derive(Clone)]
pub(in crate::dsp) struct Group {
    history: Vec<Frame>,
    pub old: Filters,
    pub new: Filters,
}

impl Group {
    pub fn new(taps: usize) -> Self {
        let new = Filters {
            taps: vec![[0.0; LANES]; taps],
            weight: [0.0; LANES],
            rungs: Default::default(),
        };
        Self { history: vec![Frame::default(); taps - 1 + SHORT_SPAN], old: new.clone(), new }
    }

    pub fn clear(&mut self) {
        self.history.fill(Frame::default());
        for rung in self.new.rungs.iter_mut().chain(&mut self.old.rungs) {
            rung.states = Default::default();
        }
    }

    /// In place, on `rows` from `first_row` on. During a crossfade, `share_of_old` has the old
    /// filters' share in each frame.
    #[inline(always)]
    pub fn filter<S: Simd>(
        &mut self,
        simd: S,
        (first_row, rows): (usize, ChannelSet),
        share_of_old: Option<&[f32]>,
        stream: &mut Block,
    ) {
        let (frames, kept) = (stream.frames.min(SHORT_SPAN), self.new.taps.len() - 1);
        let [mut heard, mut old] = [[splat(simd, 0.0); SHORT_SPAN]; 2];
        for at in vectors::<S>(LANES) {
            let tile = Tile {
                first_row: first_row + at,
                lanes: rows.window(first_row + at, S::f32s::LEN),
                start: 0,
            };
            if tile.lanes.is_empty() {
                break;
            }
            tile.read(simd, stream, &mut heard);
            for (frame, samples) in heard[..frames].iter().zip(&mut self.history[kept..]) {
                store::<S>(*frame, &mut samples.0, at);
            }
            self.new.run(simd, at, &self.history, frames, &mut heard);
            if let Some(shares) = share_of_old {
                self.old.run(simd, at, &self.history, frames, &mut old);
                for ((heard, &old), &share) in heard.iter_mut().zip(&old).zip(shares) {
                    *heard = (old - *heard).mul_add(share, *heard);
                }
            }
            tile.write::<S>(&heard, stream);
        }
        self.history.copy_within(frames..frames + kept, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::VectorUnit;

    /// A section as the difference equation of its bilinear transform.
    fn plain_section(samples: &[f64], step: f64, numerator: [f64; 3]) -> Vec<f64> {
        let digital = |[high, band, low]: [f64; 3]| {
            let [band, low] = [band * step, low * step * step];
            [high + band + low, 2.0 * (low - high), high - band + low]
        };
        let (b, a) = (digital(numerator), digital([1.0, DAMPING, 1.0]));
        let (x, mut y) = ([&[0.0; 2], samples].concat(), vec![0.0; 2]);
        for at in 2..x.len() {
            y.push(
                (b[0] * x[at] + b[1] * x[at - 1] + b[2] * x[at - 2]
                    - a[1] * y[at - 1]
                    - a[2] * y[at - 2])
                    / a[0],
            );
        }
        y.split_off(2)
    }

    fn plain_twin(filters: &Filters, lane: usize, input: &[f32]) -> Vec<f32> {
        let convolved = |at: usize| {
            filters
                .taps
                .iter()
                .rev()
                .zip(input[..=at].iter().rev())
                .map(|(tap, x)| f64::from(tap[lane] * x))
                .sum()
        };
        let mut rest: Vec<f64> = (0..input.len()).map(convolved).collect();
        let mut sum: Vec<f64> =
            rest.iter().map(|each| each * f64::from(filters.weight[lane])).collect();
        for rung in filters.rungs.iter().filter(|rung| rung.step > 0.0) {
            for [band, low] in rung.shares {
                rest = plain_section(
                    &rest,
                    rung.step.into(),
                    [1.0, band[lane].into(), low[lane].into()],
                );
            }
            let passed = plain_section(&sum, rung.step.into(), [1.0, -DAMPING, 1.0]);
            sum = passed
                .iter()
                .zip(&rest)
                .map(|(sum, rest)| sum + rest * f64::from(rung.weight[lane]))
                .collect();
        }
        sum.into_iter().map(|each| each as f32).collect()
    }

    #[test]
    fn every_vector_unit_agrees_with_the_plain_twin_in_spans_of_any_length() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut lanes = || -> Lanes { std::array::from_fn(|_| random.f32() - 0.5) };
        let mut group = Group::new(21);
        group.new.taps.fill_with(&mut lanes);
        group.new.weight = lanes();
        for (rung, step) in group.new.rungs.iter_mut().zip([0.0, 0.01, 0.2, 1.5]) {
            *rung = Rung {
                step,
                shares: [[lanes(), lanes()], [lanes(), lanes()]],
                weight: lanes(),
                ..*rung
            };
        }
        // The upper lanes join the sum at the third rung.
        group.new.weight[8..].fill(0.0);
        group.new.rungs[1].weight[8..].fill(0.0);
        let inputs: Vec<Vec<f32>> =
            (0..13).map(|_| (0..20).flat_map(|_| lanes()).collect()).collect();
        let expected: Vec<_> = inputs
            .iter()
            .enumerate()
            .map(|(lane, input)| plain_twin(&group.new, lane, input))
            .collect();
        for unit in VectorUnit::available() {
            let (mut block, mut heard) =
                (Block::new(crate::MAX_CHANNELS, SHORT_SPAN), vec![Vec::new(); 13]);
            group.clear();
            for frames in [64, 1, 63, 7, 57, 64, 48, 16] {
                block.frames = frames;
                for (lane, input) in inputs.iter().enumerate() {
                    block.row_mut(LANES + lane)[..frames]
                        .copy_from_slice(&input[heard[0].len()..][..frames]);
                }
                fearless_simd::dispatch!(unit.level(), simd => group.filter(simd, (LANES, ChannelSet::first(29)), None, &mut block));
                for (lane, heard) in heard.iter_mut().enumerate() {
                    heard.extend(&block.row(LANES + lane)[..frames]);
                }
            }
            assert!(zonal_measure::difference(&heard, &expected) < 1e-5, "{}", unit.name());
        }
    }
}
