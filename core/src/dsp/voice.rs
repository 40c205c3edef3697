//! Sources and beams: a direction and weights each, at rest or on the move.

use super::bands::Bands;
use super::block::{Block, LONG_SPAN};
use super::io::{Outputs, Table};
use super::kernel::crowd::{Crowd, Member, SMALLEST_CROWD, encode_crowd, finish};
use super::kernel::encode::{Constants, Motion, Source, encode};
use super::kernel::matrix::Column;
use super::kernel::mix::Sum;
use super::kernel::path::{Angles, trace, trace_azimuth};
use super::kernel::throng::{self, Pair};
use super::time::{Clock, Gains, Line, Timing, WeightGlide};
use super::{ChannelSet, Frames, Time, VectorUnit};
use crate::params::degrees::FEW_DEGREES;
use crate::{Basis, Direction, MAX_CHANNELS, MAX_DEGREES};

/// Only a circle has more than eight degrees. In bands it takes shorter spans, so that its 32 rows
/// fit into the memory of eight long ones.
const SPAN_OF_MANY_DEGREES: usize = LONG_SPAN / 4;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Voice {
    pub angles: Angles,
    pub weights: WeightGlide,
    /// The harmonics at azimuth 0, and the elevation that they are for.
    meridian: (Option<f64>, Constants),
}

impl Voice {
    pub fn target(&self) -> Direction {
        let Angles { azimuth, elevation, roll, offset } = &self.angles;
        Direction::beside(azimuth.target, elevation.target, roll.target, offset.target)
    }

    fn tilts(&self, now: Time) -> bool {
        self.angles.elevation.timing.is_moving(now) || self.angles.is_offset(now)
    }

    fn turns(&self, now: Time) -> bool {
        self.angles.azimuth.timing.is_moving(now) || self.tilts(now)
    }

    /// The next sample at which one of the glides ends.
    #[inline(always)]
    fn settles_after(&self, now: Time) -> Time {
        let Angles { azimuth, elevation, roll, offset } = &self.angles;
        let timings = [
            &azimuth.timing,
            &elevation.timing,
            &roll.timing,
            &offset.timing,
            &self.weights.timing,
        ];
        Timing::first_to_settle(timings, now)
    }
}

impl AsMut<WeightGlide> for Voice {
    fn as_mut(&mut self) -> &mut WeightGlide {
        &mut self.weights
    }
}

/// What becomes of the samples that the outputs hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Writing {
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
pub(super) enum Signals<'a> {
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

/// The voices of one processor, and the harmonics that they are written in.
pub(super) struct Voices {
    pub all: Vec<Voice>,
    /// Each voice with a glide under way.
    pub moving: ChannelSet,
    /// In bands: each voice that counts as at rest, since no more than its weights can be moving.
    pub placed: ChannelSet,
    /// Each voice whose weights are not zero.
    pub audible: ChannelSet,
    pub basis: Basis,
    unit: VectorUnit,
    /// The format's level for each harmonic.
    scales: [f64; MAX_CHANNELS],
    /// The leading coefficients of the harmonics, times `scales`.
    leading: Constants,
    /// Voices that have changed since they were last looked at, and the next end of a glide.
    pub changed: ChannelSet,
    next_settling: Time,
    /// Each voice with an angle that needs another piece.
    unfinished: ChannelSet,
    /// One for each voice that is encoded at once.
    paths: Vec<Block>,
    /// The same, for a banded signal: a row for each degree.
    degrees: [Block; 2],
    span: usize,
    /// For a throng, or a crowd that tilts.
    sums: Option<Box<(Block, Table)>>,
    /// Stands in for every voice's weights while the bands apply their own.
    unweighted: Option<WeightGlide>,
}

impl Voices {
    pub fn new(count: usize, span: usize, unit: VectorUnit) -> Self {
        let voice = Voice {
            angles: Angles::default(),
            weights: WeightGlide::default(),
            meridian: (None, [0.0; 64]),
        };
        Self {
            all: vec![voice; count],
            moving: ChannelSet::NONE,
            placed: ChannelSet::NONE,
            audible: ChannelSet::NONE,
            basis: Basis::Spherical(0),
            unit,
            scales: [1.0; MAX_CHANNELS],
            leading: [0.0; 64],
            changed: ChannelSet::NONE,
            next_settling: Time::LONG_AGO,
            unfinished: ChannelSet::NONE,
            paths: (0..count.min(2)).map(|_| Block::new(3, span)).collect(),
            degrees: [0, 1].map(|_| Block::new(MAX_DEGREES, span.min(SPAN_OF_MANY_DEGREES))),
            span,
            sums: (count >= SMALLEST_CROWD)
                .then(|| Box::new((Block::new(MAX_CHANNELS, span), Table::default()))),
            unweighted: None,
        }
    }

    /// Leaves the weights to the bands, or takes them back. It comes before [`Self::settle`].
    #[inline]
    pub fn set_banded(&mut self, is_banded: bool) {
        if is_banded != self.is_banded() {
            self.unweighted = is_banded.then(|| WeightGlide::still([1.0; MAX_DEGREES]));
            (self.changed, self.placed) = (ChannelSet::first(self.all.len()), ChannelSet::NONE);
        }
    }

    #[inline]
    pub fn is_banded(&self) -> bool {
        self.unweighted.is_some()
    }

    /// The latest end of a span that starts `now`.
    #[inline]
    pub fn longest_span(&self, now: Time) -> Time {
        match self.is_banded() && self.basis.order() >= 8 {
            true => now + Frames::of(SPAN_OF_MANY_DEGREES),
            false => Time::NEVER,
        }
    }

    #[inline]
    fn weights(&self, index: usize) -> &WeightGlide {
        self.unweighted.as_ref().unwrap_or(&self.all[index].weights)
    }

    pub fn set_basis(&mut self, basis: Basis, scale: impl Fn(usize) -> f64) {
        (self.basis, self.placed) = (basis, ChannelSet::NONE);
        let span = if basis.order() < 8 { self.span } else { self.span.min(SPAN_OF_MANY_DEGREES) };
        for block in &mut self.degrees {
            block.lay_out_for(span);
        }
        self.scales = std::array::from_fn(scale);
        for voice in self.all.iter_mut() {
            voice.meridian.0 = None;
        }
        let mut leading = [1.0; MAX_CHANNELS];
        if !basis.is_circular() {
            // On the horizon a sectoral harmonic is its coefficient. The recurrence gives the others.
            basis.evaluate(Direction::from_degrees(0.0, 0.0), &mut leading);
            for (m, n) in
                (0..basis.order()).flat_map(|m| (m + 1..=basis.order()).map(move |n| (m, n)))
            {
                let growth = (2 * n - 1) as f64 / ((n * n - m * m) as f64).sqrt();
                leading[n * n + n + m] = leading[n * n - n + m] * growth;
            }
        }
        self.leading = self.constants(&leading);
    }

    /// Picks the cosine harmonics out of `gains`, scales them, and lays them out for the kernel.
    fn constants(&self, gains: &[f64; MAX_CHANNELS]) -> Constants {
        std::array::from_fn(|place| {
            let m = place / 8;
            let n = place % 8;
            let index = if self.basis.is_circular() { 2 * place } else { n * n + n + m };
            if index < self.basis.count() {
                (gains[index] * self.scales[index]) as f32
            } else {
                0.0
            }
        })
    }

    /// Has the voices in `mask`, and those that are due, follow their `lines` of azimuth, elevation,
    /// and maybe roll and offset. Returns the sample at which the next one is due.
    #[inline]
    pub fn steer<const N: usize>(
        &mut self,
        mask: ChannelSet,
        clock: Clock,
        lines: impl Fn(usize) -> [Line; N],
    ) -> Time {
        let mut next_knot = Time::NEVER;
        for index in ((mask | self.unfinished) & ChannelSet::first(self.all.len())).iter() {
            let angles = &mut self.all[index].angles;
            if (mask.contains(index) || angles.knot() <= clock.now)
                && angles.follow(lines(index), clock)
            {
                self.changed.insert(index);
                self.placed.remove(index);
            }
            let knot = angles.knot();
            self.unfinished.remove(index);
            self.unfinished.insert_if(index, knot != Time::NEVER);
            next_knot = next_knot.min(knot);
        }
        next_knot
    }

    /// Returns the voices that have come to rest, and the next sample at which a glide ends.
    pub fn settle(&mut self, now: Time) -> (ChannelSet, Time) {
        let mut rested = ChannelSet::NONE;
        if !self.changed.is_empty() || now >= self.next_settling {
            self.moving |= std::mem::take(&mut self.changed);
            self.next_settling = Time::NEVER;
            for index in self.moving.iter() {
                let voice = &self.all[index];
                let settles = voice.settles_after(now);
                self.next_settling = self.next_settling.min(settles);
                rested.insert_if(index, settles == Time::NEVER);
                self.audible.remove(index);
                self.audible.insert_if(index, voice.weights.is_audible(now));
            }
            self.moving = self.moving - rested;
            if self.is_banded() {
                for index in ((self.moving & self.audible) - self.placed).iter() {
                    rested.insert_if(index, !self.all[index].turns(now));
                }
                self.placed |= rested & self.audible;
            }
        }
        (rested, self.next_settling)
    }

    /// The gain of each harmonic for a voice at rest.
    pub fn still_gains(&self, index: usize) -> Column {
        let voice = &self.all[index];
        let mut gains = [0.0; MAX_CHANNELS];
        self.basis.evaluate(voice.target(), &mut gains);
        let weights = &self.weights(index).target;
        let weight = |index| f64::from(weights[self.basis.degree(index).min(self.basis.order())]);
        std::array::from_fn(|index| (gains[index] * self.scales[index] * weight(index)) as f32)
    }

    /// Rows of x, y and z for a moving voice.
    pub fn trace(&mut self, index: usize, now: Time, frames: usize) -> (&Voice, &Block) {
        self.paths[0].frames = frames;
        trace(self.unit, &self.all[index].angles, now, &mut self.paths[0]);
        (&self.all[index], &self.paths[0])
    }

    /// Encodes each moving voice in `mask`, and sums them.
    pub fn encode(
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
        let (Some((sums, _)), mut taken) = (self.sums.as_deref_mut(), ChannelSet::NONE) else {
            return ChannelSet::NONE;
        };
        sums.frames = signals.frames();
        sums.rows_mut().for_each(|row| row.fill(0.0));
        let mut voices = mask.iter();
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
                    Signals::Banded(all) => bands
                        .iter_mut()
                        .zip(all.parts(now, index))
                        .for_each(|(slot, part)| *slot = Some(part)),
                }
                taken.insert(index);
            }
            let pair = Pair { paths: [&self.paths[0], &self.paths[1]], bands };
            throng::add_pair(self.unit, self.basis, now, &pair, sums);
        }
        throng::finish(
            self.unit,
            (self.basis, &self.leading),
            sums,
            writing == Writing::Add,
            output,
        );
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
    let gain = weights[0] / common[0];
    let is_near = |n: usize| (weights[n] - gain * common[n]).abs() <= 4e-7 * weights[n].abs();
    (0..FEW_DEGREES).fold(true, |all, n| all & is_near(n)).then_some(gain)
}
