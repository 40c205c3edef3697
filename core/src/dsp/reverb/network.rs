//! A feedback delay network that turns one signal into 64 unrelated tails of equal power.
//!
//! ```text
//! input ─ 64 taps ─ Hadamard ─ 64 short lines ─(+)─ Hadamard ─┬─ tails
//!                                               └─ 64 loops ─ losses
//! ```

use super::tuning::{Hall, Tap, Tuning};
use super::{CHUNK, LINES};
use crate::dsp::VectorUnit;
use crate::dsp::block::{Block, Grid};
use crate::dsp::kernel::network::{Absorption, add_chunk, hadamard};
use crate::dsp::rings::Rings;
use fearless_simd::{dispatch, prelude::*};

/// A new hall is crossfaded to in this time, since a delay that moves would bend the pitch.
const CROSSFADE_SECONDS: f64 = 0.03;
/// The ring that each of a step's taps reads: the input's, the scattering lines, the loops.
const RINGS: [fn(usize) -> usize; 3] = [|_| 0, |line| 1 + line, |line| 1 + LINES + line];

pub(in crate::dsp) struct Network {
    unit: VectorUnit,
    rate: f64,
    rings: Rings,
    absorption: Absorption,
    hall: Hall,
    /// The one that is left, and that of `hall`.
    tunings: Box<[Tuning; 2]>,
    /// How many chunks a crossfade takes, and how many of them are done.
    crossfade: usize,
    faded: usize,
    /// The share of the tail's length that is still to ring.
    left: f64,
}

impl Network {
    pub fn new(unit: VectorUnit, rate: f64) -> Self {
        let hall = Hall::largest();
        let tuning = Tuning::new(&hall, rate);
        let [input, scatters, loops] = tuning.taps;
        let oldest = input.iter().map(|tap| tap.age).max();
        let crossfade = ((CROSSFADE_SECONDS * rate) as usize).div_ceil(CHUNK);
        Self {
            unit,
            rate,
            rings: Rings::new(
                oldest.into_iter().chain(scatters.iter().chain(&loops).map(|tap| tap.age)),
            ),
            absorption: Absorption::default(),
            hall,
            tunings: Box::new([tuning.clone(), tuning]),
            crossfade,
            faded: crossfade,
            left: 0.0,
        }
    }

    /// Forgets all sound.
    pub fn stop(&mut self) {
        self.left = 0.0;
    }

    /// Takes one chunk, and writes the chunk that follows it in time. Returns false, and does
    /// nothing, if all is silent.
    pub fn process(
        &mut self,
        hall: &Hall,
        input: &[f32; CHUNK],
        tails: &mut Block,
        spare: &mut Block,
    ) -> bool {
        let sounds = input.iter().fold(false, |any, &sample| any | (sample != 0.0));
        let was_silent = self.left <= 0.0;
        if was_silent && !sounds {
            return false;
        }
        if was_silent {
            self.rings.empty(0..1 + 2 * LINES);
            self.absorption = Absorption::default();
            self.faded = self.crossfade;
        }
        if *hall != self.hall && self.faded == self.crossfade {
            self.hall = *hall;
            self.tunings.swap(0, 1);
            self.tunings[1] = Tuning::new(hall, self.rate);
            self.faded = if was_silent { self.crossfade } else { 0 };
        }
        self.left = if sounds {
            1.0
        } else {
            self.left - CHUNK as f64 / self.hall.ringing(self.rate) as f64
        };
        let shares =
            [self.faded, self.faded + 1].map(|done| (done as f32 / self.crossfade as f32).min(1.0));
        self.faded = self.crossfade.min(self.faded + 1);
        (tails.frames, spare.frames) = (CHUNK, CHUNK);
        dispatch!(self.unit.level(), simd => self.run(simd, shares, input, tails, spare));
        true
    }

    /// The new tuning's share goes from one of `shares` to the other.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        shares: [f32; 2],
        input: &[f32; CHUNK],
        tails: &mut Block,
        spare: &mut Block,
    ) {
        let Some(grid) = tails.grid_mut() else { return };
        self.rings.write(0, input);
        self.mix(simd, 0..1, shares, grid);
        self.write(1, grid);
        self.mix(simd, 1..3, shares, grid);
        let [old, new] = &*self.tunings;
        self.absorption.filter(simd, [&old.losses, &new.losses], shares, tails, spare);
        if let Some(grid) = spare.grid() {
            self.write(2, grid);
        }
    }

    /// Sums the taps of `steps` line by line, and mixes the lines.
    #[inline(always)]
    fn mix<S: Simd>(
        &self,
        simd: S,
        steps: std::ops::Range<usize>,
        shares: [f32; 2],
        grid: &mut Grid,
    ) {
        let [old, new] = &*self.tunings;
        for (line, row) in grid.iter_mut().enumerate() {
            let mut sum = [0.0; CHUNK];
            for step in steps.clone() {
                let ring = RINGS[step](line);
                self.add_tap(simd, ring, new.taps[step][line], shares, &mut sum);
                // The processor cannot follow so many lines by itself. The input's stays in the cache.
                if step > 0 {
                    self.rings.prefetch(ring, new.taps[step][line].age.saturating_sub(CHUNK));
                }
                if shares[0] < 1.0 {
                    self.add_tap(
                        simd,
                        ring,
                        old.taps[step][line],
                        shares.map(|share| 1.0 - share),
                        &mut sum,
                    );
                }
            }
            row[..CHUNK].copy_from_slice(&sum);
        }
        hadamard(simd, grid);
    }

    #[inline(always)]
    fn add_tap<S: Simd>(
        &self,
        simd: S,
        ring: usize,
        tap: Tap,
        [from, to]: [f32; 2],
        sum: &mut [f32; CHUNK],
    ) {
        if let Some(chunk) = self.rings.read(ring, tap.age).and_then(|window| window.first_chunk())
        {
            add_chunk(simd, chunk, [from * tap.gain, to * tap.gain], sum);
        }
    }

    #[inline(always)]
    fn write(&mut self, step: usize, grid: &Grid) {
        for (line, row) in grid.iter().enumerate() {
            self.rings.write(RINGS[step](line), &row[..CHUNK]);
            self.rings.prefetch(RINGS[step](line), 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::{Param, Plugin, Settings};

    /// Sample by sample, with whole histories and the matrix written out.
    fn plain_twin(tuning: &Tuning, input: &[f32]) -> Vec<Vec<f32>> {
        let mixed = |lines: &[f64]| -> Vec<f64> {
            let sign = |row: usize, column: usize| {
                if (row & column).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 }
            };
            (0..LINES)
                .map(|row| (0..LINES).map(|column| sign(row, column) * lines[column]).sum())
                .collect()
        };
        let input: Vec<f64> = input.iter().map(|&sample| sample.into()).collect();
        let [mut scattered, mut looped] = [(); 2].map(|()| vec![Vec::new(); LINES]);
        let mut states = [[0.0; 2]; LINES];
        let mut tails = vec![Vec::new(); LINES];
        for now in 0..input.len() {
            // The first two steps are read after the present chunk has been written.
            let read = |step: usize, line: usize, history: &[f64]| {
                let Tap { age, gain } = tuning.taps[step][line];
                let place = (now + if step < 2 { CHUNK } else { 0 }).checked_sub(age);
                place.map_or(0.0, |place| f64::from(gain) * history[place])
            };
            let taps: Vec<f64> = (0..LINES).map(|line| read(0, line, &input)).collect();
            for (history, sample) in scattered.iter_mut().zip(mixed(&taps)) {
                history.push(sample);
            }
            let sums: Vec<f64> = (0..LINES)
                .map(|line| read(1, line, &scattered[line]) + read(2, line, &looped[line]))
                .collect();
            for (line, sample) in mixed(&sums).into_iter().enumerate() {
                let [direct, bass, pole] = tuning.losses.get(line).map(f64::from);
                let [low, last] = &mut states[line];
                *low = f64::from(tuning.losses.bass_pole) * *low + sample;
                *last = direct * sample + bass * *low + pole * *last;
                looped[line].push(*last);
                tails[line].push(sample as f32);
            }
        }
        tails
    }

    #[test]
    fn every_vector_unit_agrees_with_the_plain_twin_also_after_a_stop() {
        const RATE: f64 = 4000.0;
        let mut random = fastrand::Rng::with_seed(1);
        let hall = Hall::of(
            &Settings::new(Plugin::Reverb).with(Param::Size, 50.0).with(Param::PreDelay, 30.0),
        );
        let input: Vec<f32> = (0..80 * CHUNK).map(|_| random.f32() - 0.5).collect();
        let expected = plain_twin(&Tuning::new(&hall, RATE), &input);
        for unit in VectorUnit::available() {
            let mut network = Network::new(unit, RATE);
            let [mut chunk, mut spare] = [(); 2].map(|()| Block::new(LINES, CHUNK));
            for _ in 0..2 {
                let mut tails = vec![Vec::new(); LINES];
                for part in input.as_chunks().0 {
                    network.process(&hall, part, &mut chunk, &mut spare);
                    for (line, tail) in tails.iter_mut().enumerate() {
                        tail.extend(chunk.row(line));
                    }
                }
                assert!(zonal_measure::difference(&tails, &expected) < 1e-5, "{}", unit.name());
                network.stop();
            }
        }
    }
}
