//! Picks the kernel for each voice that moves.

use super::{Voice, Voices};
use crate::dsp::bands::Bands;
use crate::dsp::block::Block;
use crate::dsp::io::Outputs;
use crate::dsp::kernel::crowd::{Crowd, Member, SMALLEST_CROWD, encode_crowd, finish};
use crate::dsp::kernel::encode::{Motion, Source, encode};
use crate::dsp::kernel::mix::Sum;
use crate::dsp::kernel::morph::{Placed, morph};
use crate::dsp::kernel::path::{Angles, trace, trace_azimuth};
use crate::dsp::kernel::throng::{self, Pair};
use crate::dsp::time::Gains;
use crate::dsp::{ChannelSet, Time};
use crate::params::degrees::FEW_DEGREES;
use crate::{Direction, MAX_CHANNELS};

/// What becomes of the samples that the outputs hold.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) enum Writing {
    Replace,
    Add,
}

impl Writing {
    /// After a step that may have written the outputs.
    pub fn after(is_written: bool) -> Self {
        if is_written { Self::Add } else { Self::Replace }
    }
}

/// What the voices encode.
#[derive(Clone, Copy)]
pub(in crate::dsp) enum Signals<'a> {
    /// A row for each.
    Own(&'a Block),
    /// One for all.
    Shared(&'a [f32]),
    /// Their bands, as they were last split.
    Banded(&'a Bands),
}

impl Signals<'_> {
    fn frames(self) -> usize {
        match self {
            Self::Own(rows) => rows.frames,
            Self::Shared(signal) => signal.len(),
            Self::Banded(bands) => bands.frames(),
        }
    }
}

impl Voices {
    /// Rows of x, y and z for a moving voice.
    pub fn trace(&mut self, index: usize, now: Time, frames: usize) -> (&Voice, &Block) {
        self.paths[0].frames = frames;
        trace(self.unit, &self.all[index].angles, now, &mut self.paths[0]);
        (&self.all[index], &self.paths[0])
    }

    /// Encodes each moving voice in `mask`, and sums them.
    #[inline]
    pub fn encode(
        &mut self,
        mask: ChannelSet,
        now: Time,
        signals: Signals,
        writing: Writing,
        output: Outputs,
    ) {
        let mut voices = mask.iter();
        let only_morphs = |index: usize| writing == Writing::Replace && !self.all[index].turns(now);
        match (signals, voices.next(), voices.next(), voices.next()) {
            (_, None, ..) => {}
            (Signals::Own(rows), Some(only), None, _) if only_morphs(only) => {
                self.morph([only], now, rows, output)
            }
            (Signals::Own(rows), Some(first), Some(second), None)
                if only_morphs(first) && only_morphs(second) =>
            {
                self.morph([first, second], now, rows, output)
            }
            _ => self.encode_by_kind(mask, now, signals, writing, output),
        }
    }

    #[inline]
    fn morph<const COUNT: usize>(
        &mut self,
        voices: [usize; COUNT],
        now: Time,
        rows: &Block,
        output: Outputs,
    ) {
        for (slot, index) in voices.into_iter().enumerate() {
            let Angles { azimuth, elevation, roll, offset } = &self.all[index].angles;
            let angles = Some([azimuth.target, elevation.target, roll.target, offset.target]);
            if self.places[slot].0 != angles {
                self.places[slot] = (angles, self.gains_with(index, &[1.0; _]));
            }
        }
        let placed = |slot: usize| Placed {
            signal: rows.row(voices[slot]),
            weights: &self.all[voices[slot]].weights,
            harmonics: &self.places[slot].1,
        };
        morph::<COUNT>(
            self.unit,
            (self.basis, now),
            &std::array::from_fn(placed),
            &mut self.paths,
            output,
        );
    }

    #[inline(never)]
    fn encode_by_kind(
        &mut self,
        mut mask: ChannelSet,
        now: Time,
        signals: Signals,
        mut writing: Writing,
        mut output: Outputs,
    ) {
        // Voices share a kernel only if they move alike.
        let mut tilting = ChannelSet::NONE;
        let mut morphing = ChannelSet::NONE;
        for (index, voice) in mask.iter().map(|index| (index, &self.all[index])) {
            tilting.insert_if(index, voice.tilts(now));
            morphing.insert_if(index, self.weights(index).timing.is_moving(now));
        }
        let (basis, is_banded) = (self.basis, matches!(signals, Signals::Banded(_)));
        // Without bands, those that keep their elevation are quicker below.
        let throng = if is_banded { mask } else { tilting & morphing };
        if throng.len() > SMALLEST_CROWD && basis.order() >= throng::LOWEST_ORDER {
            let taken = self.encode_throng(throng, now, signals, writing, output.reborrow());
            (mask, tilting, morphing) = (mask - taken, tilting - taken, morphing - taken);
            writing = if taken.is_empty() { writing } else { Writing::Add };
        }
        let kinds = [
            mask - (tilting | morphing),
            tilting - morphing,
            morphing - tilting,
            tilting & morphing,
        ];
        for (kind, mut mask) in kinds.into_iter().enumerate() {
            let motion = |writing| Motion {
                basis,
                now,
                tilts: kind % 2 == 1,
                morphs: kind > 1,
                is_banded,
                adds: writing == Writing::Add,
            };
            if mask.len() >= SMALLEST_CROWD
                && kind < 2
                && !basis.is_circular()
                && let Signals::Own(rows) = signals
                && self.encode_crowd(&mut mask, motion(writing), rows, output.reborrow())
            {
                writing = Writing::Add;
            }
            while !mask.is_empty() {
                let (motion, output) = (motion(writing), output.reborrow());
                match mask.len() {
                    1 => self.encode_first::<1>(&mut mask, motion, signals, output),
                    _ => self.encode_first::<2>(&mut mask, motion, signals, output),
                }
                writing = Writing::Add;
            }
        }
    }

    /// Returns the voices that it has taken, which is all that make up pairs.
    #[inline(never)]
    fn encode_throng(
        &mut self,
        mask: ChannelSet,
        now: Time,
        signals: Signals,
        writing: Writing,
        output: Outputs,
    ) -> ChannelSet {
        let Some((sums, _)) = self.sums.as_deref_mut() else { return ChannelSet::NONE };
        sums.frames = signals.frames();
        sums.rows_mut().for_each(|row| row.fill(0.0));
        let (mut voices, mut taken) = (mask.iter(), ChannelSet::NONE);
        while let (Some(first), Some(second)) = (voices.next(), voices.next()) {
            let mut bands = [[None; _]; 2];
            for ((index, path), bands) in
                [first, second].into_iter().zip(&mut self.paths).zip(&mut bands)
            {
                let Voice { angles, weights, .. } = &self.all[index];
                path.frames = sums.frames;
                trace(self.unit, angles, now, path);
                match signals {
                    Signals::Own(rows) => bands[0] = Some((rows.row(index), weights)),
                    Signals::Shared(signal) => bands[0] = Some((signal, weights)),
                    Signals::Banded(all) => {
                        for (slot, part) in bands.iter_mut().zip(all.parts(now, index)) {
                            *slot = Some(part);
                        }
                    }
                }
                taken.insert(index);
            }
            let pair = Pair { paths: [&self.paths[0], &self.paths[1]], bands };
            throng::add_pair(self.unit, self.basis, now, &pair, sums);
        }
        let adds = writing == Writing::Add;
        throng::finish(self.unit, (self.basis, &self.leading), sums, adds, output);
        taken
    }

    /// Takes a crowd out of `mask`, and returns whether there is one. Voices that tilt need the
    /// weights of one of them, but for their gains.
    #[inline(never)]
    fn encode_crowd(
        &mut self,
        mask: &mut ChannelSet,
        Motion { now, tilts, adds, .. }: Motion,
        rows: &Block,
        output: Outputs,
    ) -> bool {
        if !tilts {
            mask.iter().for_each(|index| self.update_meridian(index));
        }
        let member = |index: usize, gain| {
            let Voice { angles, weights, meridian } = &self.all[index];
            let signal = rows.row(index);
            Member { angles, signal, meridian: &meridian.1, weights: &weights.target, gain }
        };
        // The middle one is the likeliest to be like the others.
        let common = member(mask.iter().nth(mask.len() / 2).unwrap_or(0), 1.0);
        let (mut members, mut taken) = ([common; MAX_CHANNELS], ChannelSet::NONE);
        for index in mask.iter() {
            let weights = &self.all[index].weights.target;
            if let Some(gain) = if tilts { ratio(weights, common.weights) } else { Some(1.0) } {
                members[taken.len()] = member(index, gain);
                taken.insert(index);
            }
        }
        let crowd =
            Crowd { members: &members[..taken.len()], order: self.basis.order(), now, tilts, adds };
        match self.sums.as_deref_mut() {
            _ if !tilts => encode_crowd(self.unit, crowd, output),
            Some((sums, table)) if taken.len() >= SMALLEST_CROWD => {
                sums.frames = output.frames();
                encode_crowd(
                    self.unit,
                    Crowd { adds: false, ..crowd },
                    Outputs::of_block(sums, table),
                );
                finish(self.unit, crowd, (&self.leading, common.weights), sums, output);
            }
            _ => return false,
        }
        *mask = *mask - taken;
        true
    }

    /// For each of one or two voices, a row of its signal for each degree.
    pub fn sum_bands<const COUNT: usize>(
        &mut self,
        bands: &Bands,
        now: Time,
        voices: [usize; COUNT],
    ) -> [&Block; COUNT] {
        for (source, rows) in voices.into_iter().zip(&mut self.degrees) {
            let sum = Sum { source, degrees: 0..self.basis.order() + 1, from: source, to: 0 };
            bands.mix(now, &mut std::iter::once(sum), rows);
        }
        std::array::from_fn(|slot| &self.degrees[slot])
    }

    /// Takes the first `COUNT` voices out of `mask`.
    fn encode_first<const COUNT: usize>(
        &mut self,
        mask: &mut ChannelSet,
        motion: Motion,
        signals: Signals,
        output: Outputs,
    ) {
        let mut indices = [0; COUNT];
        for (slot, index) in mask.iter().take(COUNT).enumerate() {
            indices[slot] = index;
            mask.remove(index);
            self.paths[slot].frames = output.frames();
            if motion.tilts {
                trace(self.unit, &self.all[index].angles, motion.now, &mut self.paths[slot]);
            } else {
                self.update_meridian(index);
                trace_azimuth(
                    self.unit,
                    &self.all[index].angles.azimuth,
                    motion.now,
                    &mut self.paths[slot],
                );
            }
        }
        if let Signals::Banded(bands) = signals {
            self.sum_bands(bands, motion.now, indices);
        }
        let source = |slot: usize| {
            let index = indices[slot];
            Source {
                constants: if motion.tilts { &self.leading } else { &self.all[index].meridian.1 },
                path: &self.paths[slot],
                weights: self.weights(index),
                signal: match signals {
                    Signals::Own(rows) => rows.row(index),
                    Signals::Shared(signal) => signal,
                    Signals::Banded(_) => &[],
                },
                degrees: &self.degrees[slot],
            }
        };
        encode::<COUNT>(self.unit, motion, &std::array::from_fn(source), output);
    }

    fn update_meridian(&mut self, index: usize) {
        let elevation = self.all[index].angles.elevation.target;
        if self.all[index].meridian.0 != Some(elevation) {
            let mut gains = [0.0; MAX_CHANNELS];
            self.basis.evaluate(Direction::from_degrees(0.0, elevation), &mut gains);
            self.all[index].meridian = (Some(elevation), self.constants(&gains));
        }
    }
}

/// The gain that makes `weights` of `common` on a sphere, if one does to within rounding.
#[inline]
fn ratio(weights: &Gains, common: &Gains) -> Option<f32> {
    // A send that is all but silent would ask for a gain that no sum can hold.
    const GREATEST: f32 = 1e6;
    let gain = weights[0] / common[0];
    let is_near = |n: usize| (weights[n] - gain * common[n]).abs() <= 4e-7 * weights[n].abs();
    (0..FEW_DEGREES).fold(gain.abs() <= GREATEST, |all, n| all & is_near(n)).then_some(gain)
}
