//! One source on its way through the hall.
//!
//! Its place is looked at on a grid. From one look to the next every delay and gain moves in a
//! straight line. After a step the old paths are crossfaded with the new ones, so nothing sweeps.

use super::air::{self, Air, SECTIONS};
use super::paths::{Images, Paths, Spot, Tone, round_of};
use super::{LONGEST_DETOUR, longest_way};
use crate::Shoebox;
use crate::dsp::SPEED_OF_SOUND;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::kernel::delay::{Ramp, add_all, read_delayed};
use crate::dsp::kernel::sinc::{prepare_sinc, read_exactly};
use crate::dsp::rings::Rings;
use crate::dsp::routing::Routing;
use crate::params::degrees::each;
use fearless_simd::{f32x4, prelude::*};

const CROSSFADE_SECONDS: f64 = 0.02;
/// The direct sound, and that after one bounce and after two.
const RINGS: usize = 3;

pub(in crate::dsp) struct Source {
    rate: f64,
    longest_way: usize,
    air: Air,
    first_ring: usize,
    spot: Spot,
    /// At the next look, at the last one if it `glides`, and before the last step.
    to: Box<Paths>,
    from: Box<Paths>,
    left: Box<Paths>,
    glides: bool,
    /// The share of `to` and the tone that is heard, at the last look and at the next.
    shares: [f32; 2],
    tones: [Tone; 2],
    is_moving: bool,
    /// Whether a step waits for the last one's crossfade.
    has_step: bool,
    /// The last two outputs of each section of the air, and the last of each bounce's filter.
    through_air: [[f32; 2]; SECTIONS],
    dulled: [f32; 2],
    /// For how many samples it goes on without input, and how many of those are left.
    tail: usize,
    ringing: usize,
    /// For how many samples nothing has gone to the walls.
    unsent: usize,
}

impl Source {
    /// With the rings of all.
    pub fn several(count: usize, rate: f64) -> (Vec<Self>, Rings) {
        prepare_sinc();
        let detour = (LONGEST_DETOUR / SPEED_OF_SOUND * rate) as usize;
        let ages = [longest_way(rate) - detour, detour, detour].map(|age| age + SHORT_SPAN);
        let source = |index| Self {
            rate,
            longest_way: longest_way(rate),
            air: Air::new(rate),
            first_ring: RINGS * index,
            spot: Spot::NEUTRAL,
            to: Box::default(),
            from: Box::default(),
            left: Box::default(),
            glides: false,
            shares: [1.0; 2],
            tones: [Paths::default().tone; 2],
            is_moving: false,
            has_step: false,
            through_air: Default::default(),
            dulled: [0.0; 2],
            tail: 0,
            ringing: 0,
            unsent: usize::MAX,
        };
        ((0..count).map(source).collect(), Rings::new((0..count).flat_map(|_| ages)))
    }

    pub fn spot(&self) -> &Spot {
        &self.spot
    }

    /// Whether it needs another look, even if its spot stays.
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    pub fn is_silent(&self) -> bool {
        self.ringing == 0
    }

    pub fn tail(&self) -> usize {
        self.tail
    }

    /// Forgets all sound.
    pub fn forget(&mut self) {
        self.ringing = 0;
    }

    /// Goes to `spot` at once, and forgets all sound.
    pub fn jump_to(&mut self, spot: Spot, routing: Routing) {
        self.to.lead_to(&spot, routing, &self.air, self.rate);
        self.tail = self.to.longest as usize + air::tail(self.rate);
        (self.spot, self.shares, self.tones) = (spot, [1.0; 2], [self.to.tone; 2]);
        (self.glides, self.is_moving, self.has_step, self.ringing) = (false, false, false, 0);
    }

    /// Heads for `spot` until the next look.
    pub fn look(&mut self, spot: Spot, is_step: bool, routing: Routing, rings: &mut Rings) {
        let is_new = spot != self.spot;
        if !is_new && !self.is_moving {
            return;
        }
        let stride = (SHORT_SPAN as f64 / (CROSSFADE_SECONDS * self.rate)) as f32;
        self.shares = [self.shares[1], (self.shares[1] + stride).min(1.0)];
        let hall_of = |spot: &Spot| (spot.size, spot.has_doppler, spot.has_walls);
        self.has_step =
            is_new && (self.has_step || is_step || hall_of(&spot) != hall_of(&self.spot));
        self.glides = false;
        let is_fading = self.shares[0] < 1.0;
        if is_new && !(self.has_step && is_fading) {
            self.from.lead_to(&spot, routing, &self.air, self.rate);
            self.has_step = self.has_step || !self.to.are_near(&self.from, self.rate);
            self.glides = !self.has_step;
        }
        let steps = self.has_step && !is_fading;
        if steps {
            std::mem::swap(&mut self.left, &mut self.to);
            (self.shares, self.has_step) = ([0.0, stride.min(1.0)], false);
            if !self.spot.has_walls {
                rings.empty(self.first_ring + 1..self.first_ring + RINGS);
            }
        }
        if steps || self.glides {
            std::mem::swap(&mut self.from, &mut self.to);
            self.spot = spot;
        }
        let (to, rest) = (&self.to, 1.0 - self.shares[1]);
        self.tones = [
            self.tones[1],
            each(|part| to.tone[part] + rest * (self.left.tone[part] - to.tone[part])),
        ];
        self.is_moving = is_new || self.shares[0] < 1.0;
        let of_left = if self.shares[0] < 1.0 { self.left.longest } else { 0.0 };
        let tail = to.longest.max(of_left) as usize + air::tail(self.rate);
        if self.ringing > 0 {
            self.ringing += tail.saturating_sub(self.tail);
        }
        self.tail = tail;
    }

    /// Notes a span of its input. Returns whether there is anything to do.
    pub fn hear(&mut self, sounds: bool, frames: usize, rings: &mut Rings) -> bool {
        let was_silent = self.is_silent();
        if was_silent && sounds {
            rings.empty(self.first_ring..self.first_ring + RINGS);
            (self.through_air, self.dulled) = Default::default();
        }
        self.ringing = if sounds { self.tail } else { self.ringing.saturating_sub(frames) };
        sounds || !was_silent
    }

    /// Notes whether a span goes to the walls. Returns whether their lines may hold any sound.
    pub fn has_reflections(&mut self, is_sent: bool, frames: usize) -> bool {
        let is_empty = !is_sent && self.unsent > self.longest_way;
        self.unsent = if is_sent { 0 } else { self.unsent.saturating_add(frames) };
        self.spot.has_walls && !is_empty
    }

    fn at_last_look(&self) -> &Paths {
        if self.glides { &self.from } else { &self.to }
    }

    #[inline(always)]
    fn tone(&self, part: usize, since: usize) -> Ramp {
        Ramp::new([self.tones[0][part], self.tones[1][part]], since)
    }

    /// `Doppler`, in place on a padded row. The span starts `since` samples after the last look.
    /// `kept` is the same sound as it goes into the line.
    #[inline(always)]
    pub fn delay<S: Simd>(
        &self,
        simd: S,
        since: usize,
        kept: &[f32],
        row: &mut [f32],
        rings: &mut Rings,
    ) {
        rings.write(self.first_ring, kept);
        let (line, span) = ((&*rings, self.first_ring), (since, kept.len()));
        let is_fading = self.shares[0] < 1.0;
        let mut left = [0.0; SHORT_SPAN];
        let left = &mut left[..row.len()];
        if is_fading && self.left.delay == 0.0 {
            left.copy_from_slice(row);
        } else if is_fading {
            read_exactly(simd, line, span, [self.left.delay; 2], left);
        }
        if self.to.delay != 0.0 {
            read_exactly(simd, line, span, [self.at_last_look().delay, self.to.delay], row);
        }
        if is_fading {
            let shares = Ramp::new(self.shares, since).row(simd);
            for ((heard, left), share) in row.iter_mut().zip(left).zip(shares) {
                *heard += (1.0 - share) * (*left - *heard);
            }
        }
    }

    /// Writes the first `frames` of a padded row to `heard` as they come through the air, and leaves
    /// them in the row at the direct sound's gain.
    #[inline(always)]
    pub fn pass_air<S: Simd>(
        &mut self,
        simd: S,
        (since, frames): (usize, usize),
        row: &mut [f32],
        heard: &mut [f32; SHORT_SPAN],
    ) {
        let (firsts, seconds) = (self.tone(1, since).row(simd), self.tone(2, since).row(simd));
        let kept: [f32; SHORT_SPAN] = each(|at| 1.0 - firsts[at] - seconds[at]);
        // One lane is in use. A vector's multiply-add is fused wherever the processor can do that.
        let mut states = [[f32x4::splat(simd, 0.0); 2]; SECTIONS];
        for (state, &value) in
            states.as_flattened_mut().iter_mut().zip(self.through_air.as_flattened())
        {
            *state = f32x4::splat(simd, value);
        }
        for (at, (heard, &sample)) in heard.iter_mut().zip(&row[..frames]).enumerate() {
            let mut sample = f32x4::splat(simd, sample);
            for [last, before] in &mut states {
                sample = last.mul_add(firsts[at], sample.mul_add(kept[at], *before * seconds[at]));
                *before = std::mem::replace(last, sample);
            }
            *heard = sample[0];
        }
        self.through_air = each(|section| [states[section][0][0], states[section][1][0]]);
        for ((sample, heard), gain) in row.iter_mut().zip(heard).zip(self.tone(0, since).row(simd))
        {
            *sample = gain * *heard;
        }
    }

    /// Adds the reflections of `samples` to the first rows of `sum`, and returns how many those are.
    #[inline(always)]
    pub fn reflect<S: Simd>(
        &mut self,
        simd: S,
        since: usize,
        samples: &[f32],
        rings: &mut Rings,
        (signals, sum): (&mut Images<[f32; SHORT_SPAN]>, &mut Block),
    ) -> usize {
        let (first_ring, frames) = (self.first_ring + 1, samples.len());
        let is_fading = self.shares[0] < 1.0;
        // The filters below take as long as the cache does. A later span has been asked for already.
        let heard = if since == 0 { 1 + usize::from(is_fading) } else { 0 };
        for paths in [self.at_last_look(), &self.left].into_iter().take(heard) {
            for (image, &delay) in paths.delays.iter().enumerate() {
                rings.prefetch(first_ring + round_of(image), delay as i32 as usize + 2);
            }
        }
        let poles = [self.tone(3, since).row(simd), self.tone(4, since).row(simd)];
        let mut dulled = [[0.0; SHORT_SPAN]; 2];
        let mut lasts = [f32x4::splat(simd, self.dulled[0]), f32x4::splat(simd, self.dulled[1])];
        for (at, &sample) in samples.iter().enumerate().take(SHORT_SPAN) {
            for round in 0..2 {
                lasts[round] =
                    lasts[round].mul_add(poles[round][at], (1.0 - poles[round][at]) * sample);
                dulled[round][at] = lasts[round][0];
            }
        }
        self.dulled = [lasts[0][0], lasts[1][0]];
        for (round, dulled) in dulled.iter().enumerate() {
            rings.write(first_ring + round, &dulled[..frames]);
            rings.prefetch(first_ring + round, 0);
        }
        let now = (self.at_last_look(), &*self.to, self.glides, self.shares);
        let left = (&*self.left, &*self.left, false, [1.0 - self.shares[0], 1.0 - self.shares[1]]);
        for (from, to, glides, shares) in [now, left].into_iter().take(1 + usize::from(is_fading)) {
            if to.rows[0] == 0 {
                continue;
            }
            for (image, signal) in signals.iter_mut().enumerate() {
                let line = (&*rings, first_ring + round_of(image));
                read_delayed(
                    simd,
                    line,
                    (since, frames),
                    [from.delays[image], to.delays[image]],
                    signal,
                );
            }
            let progress = if glides { [0.0, 1.0] } else { shares };
            let progress = Ramp::new(progress, since).row(simd);
            let gains = from.gains.iter().zip(&to.gains).take(to.rows[0]);
            for (index, ((first, last), row)) in gains.zip(sum.rows_mut()).enumerate() {
                let signals = &signals
                    [..if index < to.rows[1] { Shoebox::IMAGES } else { Shoebox::FIRST_IMAGES }];
                if glides {
                    let gains: Images = each(|image| first[image] * shares[0]);
                    let ways: Images = each(|image| last[image] * shares[1] - gains[image]);
                    add_all::<S, true>(simd, signals, [&gains, &ways], &progress, row);
                } else {
                    add_all::<S, false>(simd, signals, [last, last], &progress, row);
                }
            }
        }
        self.to.rows[0]
    }
}
