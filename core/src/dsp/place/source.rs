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
use crate::dsp::kernel::delay::{
    GREATEST_CHANGE, Ramp, add_all, between_samples, prepare_sinc, read_delayed,
};
use crate::dsp::rings::Rings;
use crate::dsp::routing::Routing;
use crate::params::degrees::each;
use fearless_simd::prelude::*;

const CROSSFADE_SECONDS: f64 = 0.02;
/// As a share of the speed of sound. A faster move counts as a step.
const FASTEST: f64 = 0.5;
/// The direct sound, and that after one bounce and after two.
const RINGS: usize = 3;

pub(in crate::dsp) struct Source {
    rate: f64,
    air: Air,
    first_ring: usize,
    spot: Spot,
    /// At the last look and at the next, and before the last step.
    paths: [Paths; 2],
    left: Paths,
    /// The share of `paths` and the tone that is heard, at the last look and at the next.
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
}

impl Source {
    /// With the rings of all.
    pub fn several(count: usize, rate: f64) -> (Vec<Self>, Rings) {
        prepare_sinc();
        let detour = (LONGEST_DETOUR / SPEED_OF_SOUND * rate) as usize;
        let ages = [longest_way(rate) - detour, detour, detour].map(|age| age + SHORT_SPAN);
        let source = |index| Self {
            rate,
            air: Air::new(rate),
            first_ring: RINGS * index,
            spot: Spot::NEUTRAL,
            paths: Default::default(),
            left: Paths::default(),
            shares: [1.0; 2],
            tones: [Paths::default().tone; 2],
            is_moving: false,
            has_step: false,
            through_air: Default::default(),
            dulled: [0.0; 2],
            tail: 0,
            ringing: 0,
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
        let paths = Paths::new(&spot, routing, &self.air, self.rate);
        self.tail = paths.longest() as usize + air::tail(self.rate);
        (self.spot, self.shares, self.tones) = (spot, [1.0; 2], [paths.tone; 2]);
        self.paths = [paths.clone(), paths];
        (self.is_moving, self.has_step, self.ringing) = (false, false, 0);
    }

    /// Heads for `spot` until the next look.
    pub fn look(&mut self, spot: Spot, is_step: bool, routing: Routing, rings: &mut Rings) {
        let is_new = spot != self.spot;
        if !is_new && !self.is_moving {
            return;
        }
        let stride = (SHORT_SPAN as f64 / (CROSSFADE_SECONDS * self.rate)) as f32;
        let [from, to] = &mut self.paths;
        from.clone_from(to);
        self.shares = [self.shares[1], (self.shares[1] + stride).min(1.0)];
        self.has_step &= is_new;
        if is_new {
            let paths = Paths::new(&spot, routing, &self.air, self.rate);
            let metres =
                (nalgebra::Vector3::from(paths.place) - nalgebra::Vector3::from(to.place)).norm();
            let is_other_hall = |old: &Spot| {
                (old.size, old.has_doppler, old.has_walls)
                    != (spot.size, spot.has_doppler, spot.has_walls)
            };
            self.has_step |= is_step
                || is_other_hall(&self.spot)
                || paths
                    .delays
                    .iter()
                    .zip(&to.delays)
                    .any(|(new, old)| (new - old).abs() > GREATEST_CHANGE)
                || metres * self.rate > FASTEST * SPEED_OF_SOUND * SHORT_SPAN as f64;
            if self.has_step && self.shares[0] == 1.0 {
                self.left = std::mem::replace(from, paths.clone());
                (self.shares, self.has_step) = ([0.0, stride.min(1.0)], false);
                if !self.spot.has_walls {
                    rings.empty(self.first_ring + 1..self.first_ring + RINGS);
                }
            }
            if !self.has_step {
                (*to, self.spot) = (paths, spot);
            }
        }
        let rest = 1.0 - self.shares[1];
        self.tones = [
            self.tones[1],
            std::array::from_fn(|part| {
                to.tone[part] + rest * (self.left.tone[part] - to.tone[part])
            }),
        ];
        self.is_moving = is_new || self.shares[0] < 1.0;
        let of_left = if self.shares[0] < 1.0 { self.left.longest() } else { 0.0 };
        let tail = to.longest().max(of_left) as usize + air::tail(self.rate);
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

    /// `Doppler`, in place. The span starts `since` samples after the last look. `kept` is the same
    /// sound as it goes into the line.
    #[inline(always)]
    pub fn delay<S: Simd>(
        &self,
        simd: S,
        since: usize,
        kept: &[f32],
        samples: &mut [f32],
        rings: &mut Rings,
    ) {
        rings.write(self.first_ring, kept);
        let is_fading = self.shares[0] < 1.0;
        if self.paths[1].delay == 0.0 && !is_fading {
            return;
        }
        let frames = samples.len();
        let delays = self.paths.each_ref().map(|paths| paths.delay);
        let shares = Ramp::new(self.shares, since);
        for (at, sample) in samples.iter_mut().enumerate() {
            let (line, age) = ((&*rings, self.first_ring), frames - at);
            let progress = (since + at + 1) as i32 as f64 / SHORT_SPAN as f64;
            let mut heard = match delays[0] + (delays[1] - delays[0]) * progress {
                0.0 => *sample,
                delay => between_samples(simd, line, age, delay),
            };
            if is_fading {
                let left = match self.left.delay {
                    0.0 => *sample,
                    delay => between_samples(simd, line, age, delay),
                };
                heard += (1.0 - shares.at(at)) * (left - heard);
            }
            *sample = heard;
        }
    }

    /// The air, in place. It writes the same at the direct sound's gain to `direct`.
    #[inline(always)]
    pub fn pass_air(&mut self, since: usize, samples: &mut [f32], direct: &mut [f32]) {
        let [gain, first, second] =
            [0, 1, 2].map(|part| Ramp::new(self.tones.map(|tone| tone[part]), since));
        let mut states = self.through_air;
        for (at, (sample, direct)) in samples.iter_mut().zip(direct).enumerate() {
            let (first, second) = (first.at(at), second.at(at));
            for [last, before] in &mut states {
                *sample = ((1.0 - first - second) * *sample + second * *before) + first * *last;
                *before = std::mem::replace(last, *sample);
            }
            *direct = gain.at(at) * *sample;
        }
        self.through_air = states;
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
        let poles = [3, 4].map(|part| Ramp::new(self.tones.map(|tone| tone[part]), since));
        let (mut dulled, mut lasts) = ([[0.0; SHORT_SPAN]; 2], self.dulled);
        for (at, &sample) in samples.iter().enumerate().take(SHORT_SPAN) {
            for round in 0..2 {
                let pole = poles[round].at(at);
                lasts[round] = (1.0 - pole) * sample + pole * lasts[round];
                dulled[round][at] = lasts[round];
            }
        }
        self.dulled = lasts;
        for (round, dulled) in dulled.iter().enumerate() {
            rings.write(self.first_ring + 1 + round, &dulled[..samples.len()]);
            rings.prefetch(self.first_ring + 1 + round, 0);
        }
        let now = (self.paths.each_ref(), self.shares);
        let left = ([&self.left; 2], self.shares.map(|share| 1.0 - share));
        for ([from, to], shares) in
            [now, left].into_iter().take(if self.shares[0] < 1.0 { 2 } else { 1 })
        {
            if to.rows[0] == 0 {
                continue;
            }
            for (image, &delay) in from.delays.iter().enumerate() {
                rings.prefetch(
                    self.first_ring + 1 + round_of(image),
                    samples.len() + delay as i32 as usize + 2,
                );
            }
            for (image, signal) in signals.iter_mut().enumerate() {
                let line = (&*rings, self.first_ring + 1 + round_of(image));
                let delays = [from.delays[image], to.delays[image]];
                read_delayed(simd, line, (since, samples.len()), delays, signal);
            }
            let gains = from.gains.iter().zip(&to.gains).take(to.rows[0]);
            for (index, ((first, last), row)) in gains.zip(sum.rows_mut()).enumerate() {
                let signals = &signals
                    [..if index < to.rows[1] { Shoebox::IMAGES } else { Shoebox::FIRST_IMAGES }];
                if self.is_moving {
                    let gains: Images = each(|image| first[image] * shares[0]);
                    let ways: Images = each(|image| last[image] * shares[1] - gains[image]);
                    add_all::<S, true>(simd, signals, [&gains, &ways], since, row);
                } else {
                    add_all::<S, false>(simd, signals, [last, last], since, row);
                }
            }
        }
        self.paths[1].rows[0]
    }
}
