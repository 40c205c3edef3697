//! The direction of a moving source at every sample.

use super::rows::Progress;
use super::{VectorUnit, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::{AngleGlide, Clock, Line};
use fearless_simd::{dispatch, prelude::*};
use std::f64::consts::PI;

/// The four angles of [`Direction::beside`](crate::Direction::beside).
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::dsp) struct Angles {
    pub azimuth: AngleGlide,
    pub elevation: AngleGlide,
    pub roll: AngleGlide,
    pub offset: AngleGlide,
}

impl Angles {
    /// Has the first `N` follow their lines, and returns whether any has changed.
    #[inline(always)]
    pub fn follow<const N: usize>(&mut self, lines: [Line; N], clock: Clock) -> bool {
        let mut has_changed =
            self.azimuth.follow(lines[0], clock) | self.elevation.follow(lines[1], clock);
        if let [_, _, roll, offset] = lines[..] {
            has_changed |= self.roll.follow(roll, clock) | self.offset.follow(offset, clock);
        }
        has_changed
    }

    /// Where the next piece of any of the four is due.
    #[inline]
    pub fn knot(&self) -> Time {
        self.azimuth.knot().min(self.elevation.knot()).min(self.roll.knot()).min(self.offset.knot())
    }

    /// Whether the source is away from the centre of a stereo pair, so that roll moves it.
    pub fn is_offset(&self, now: Time) -> bool {
        self.offset.target != 0.0 || self.offset.timing.is_moving(now)
    }
}

/// Writes the cosine and sine of the azimuth into the first two rows of `path`.
pub(in crate::dsp) fn trace_azimuth(
    unit: VectorUnit,
    azimuth: &AngleGlide,
    now: Time,
    path: &mut Block,
) {
    dispatch!(unit.level(), simd => azimuth_rows(simd, azimuth, now, path));
}

/// Writes x, y and z into the three rows of `path`.
pub(in crate::dsp) fn trace(unit: VectorUnit, angles: &Angles, now: Time, path: &mut Block) {
    dispatch!(unit.level(), simd => direction_rows(simd, angles, now, path));
}

#[inline(always)]
fn azimuth_rows<S: Simd>(simd: S, azimuth: &AngleGlide, now: Time, path: &mut Block) {
    let azimuth = Sweep::new(simd, azimuth, now);
    let mut rows = path.rows_mut();
    let (Some(x), Some(y)) = (rows.next(), rows.next()) else { return };
    for at in vectors::<S>(x.len()) {
        let (sine, cosine) = azimuth.sin_cos(simd, at);
        store::<S>(cosine, x, at);
        store::<S>(sine, y, at);
    }
}

#[inline(always)]
fn direction_rows<S: Simd>(simd: S, angles: &Angles, now: Time, path: &mut Block) {
    let azimuth = Sweep::new(simd, &angles.azimuth, now);
    let elevation = Sweep::new(simd, &angles.elevation, now);
    let mut of_pair = None;
    if angles.is_offset(now) {
        of_pair =
            Some([Sweep::new(simd, &angles.roll, now), Sweep::new(simd, &angles.offset, now)]);
    }
    let mut rows = path.rows_mut();
    let (Some(x), Some(y), Some(z)) = (rows.next(), rows.next(), rows.next()) else { return };
    for at in vectors::<S>(x.len()) {
        let (mut up, mut ahead) = elevation.sin_cos(simd, at);
        let mut left = splat(simd, 0.0);
        if let Some([roll, offset]) = &of_pair {
            let (sin_offset, cos_offset) = offset.sin_cos(simd, at);
            let (sin_roll, cos_roll) = roll.sin_cos(simd, at);
            let lift = sin_offset * sin_roll;
            let lowered = ahead * cos_offset - up * lift;
            up = up * cos_offset + ahead * lift;
            ahead = lowered;
            left = sin_offset * cos_roll;
        }
        let (sine, cosine) = azimuth.sin_cos(simd, at);
        store::<S>(cosine.mul_sub(ahead, sine * left), x, at);
        store::<S>(sine.mul_add(ahead, cosine * left), y, at);
        store::<S>(up, z, at);
    }
}

/// Taylor coefficients of cos(πx) for `first` = 0 and of sin(πx) / x for 1, in powers of x².
/// Seven terms are exact to 1e-8 for |x| ≤ 1/2.
const fn taylor(first: usize) -> [f32; 7] {
    let mut terms = [0.0; 7];
    let mut term = if first == 0 { 1.0 } else { PI };
    let mut index = 0;
    while index < terms.len() {
        terms[index] = term as f32;
        let power = 2 * index + first;
        term *= -PI * PI / ((power + 1) * (power + 2)) as f64;
        index += 1;
    }
    terms
}

/// In radians. Over half of the first, a quartic is exact to 3e-8. Over half of the second, three
/// terms of each series are exact to 1e-8.
const SLIGHT_WAY: f64 = 0.16;
const SHORT_WAY: f64 = 0.48;

/// One angle over a span.
#[derive(Clone, Copy)]
pub(super) enum Sweep<S: Simd> {
    /// The sine and cosine of an angle at rest.
    Still(f32, f32),
    /// Those of a slight glide, as quartics in its progress from the middle.
    Slight([[f32; 5]; 2], Progress<S>),
    /// Those of the middle of a short glide, its progress, and its whole way in radians.
    Near(f32, f32, Progress<S>, f32),
    Far(Phase<S>),
}

impl<S: Simd> Sweep<S> {
    pub const AHEAD: Self = Self::Still(0.0, 1.0);

    #[inline(always)]
    pub fn new(simd: S, glide: &AngleGlide, now: Time) -> Self {
        Self::scaled(simd, glide, 1.0, now)
    }

    /// The angle times `factor`.
    #[inline(always)]
    pub fn scaled(simd: S, glide: &AngleGlide, factor: f64, now: Time) -> Self {
        let timing = &glide.timing;
        let target = factor * glide.target * (1.0 / 180.0);
        let way = if timing.is_moving(now) { (factor * glide.distance).to_radians() } else { 0.0 };
        if way.abs() > SHORT_WAY {
            let remaining = S::f64s::from_fn(simd, |lane| -(lane as f64))
                + (timing.duration() - timing.elapsed(now)).as_f64();
            let step = -factor * glide.distance / (180.0 * timing.duration().as_f64());
            return Self::Far(Phase { remaining, target, step });
        }
        let middle = S::f64s::splat(simd, target - way * (0.5 / PI));
        let (sine, cosine) = sin_cos(simd, [middle; 2]);
        let (sine, cosine) = (sine.as_slice()[0], cosine.as_slice()[0]);
        if way == 0.0 {
            return Self::Still(sine, cosine);
        }
        let (progress, is_slight, way) =
            (Progress::new(simd, timing, now), way.abs() <= SLIGHT_WAY, way as f32);
        if !is_slight {
            return Self::Near(sine, cosine, progress, way);
        }
        let (square, cube) = (-0.5 * way * way, -1.0 / 6.0 * way * way * way);
        let fourth = square * square * (1.0 / 6.0);
        let quartics = [
            [sine, cosine * way, sine * square, cosine * cube, sine * fourth],
            [cosine, -sine * way, cosine * square, -sine * cube, cosine * fourth],
        ];
        Self::Slight(quartics, progress)
    }

    #[inline(always)]
    pub fn sin_cos(&self, simd: S, at: usize) -> (S::f32s, S::f32s) {
        match self {
            &Self::Still(sine, cosine) => (splat(simd, sine), splat(simd, cosine)),
            Self::Slight([sine, cosine], progress) => {
                let place = progress.past_middle(at);
                (quartic::<S>(sine, place), quartic::<S>(cosine, place))
            }
            &Self::Near(sine, cosine, progress, way) => {
                let (sine, cosine) = (splat(simd, sine), splat(simd, cosine));
                let angle = progress.at(at).mul_add(way, -0.5 * way);
                let square = angle * angle;
                let across =
                    (square * angle).mul_add(square.mul_add(1.0 / 120.0, -1.0 / 6.0), angle);
                let inwards =
                    square * square.mul_add(square.mul_add(-1.0 / 720.0, 1.0 / 24.0), -0.5);
                (
                    sine + sine.mul_add(inwards, cosine * across),
                    cosine + cosine.mul_sub(inwards, sine * across),
                )
            }
            Self::Far(phase) => sin_cos(simd, [phase.at(at), phase.at(at + S::f64s::LEN)]),
        }
    }
}

#[inline(always)]
fn quartic<S: Simd>(terms: &[f32; 5], x: S::f32s) -> S::f32s {
    x.mul_add(terms[4], terms[3]).mul_add(x, terms[2]).mul_add(x, terms[1]).mul_add(x, terms[0])
}

/// A long glide, in half turns.
#[derive(Clone, Copy)]
pub(super) struct Phase<S: Simd> {
    /// The samples that are left of it, for the lower half of the first vector.
    remaining: S::f64s,
    target: f64,
    step: f64,
}

impl<S: Simd> Phase<S> {
    #[inline(always)]
    fn at(&self, at: usize) -> S::f64s {
        (self.remaining - at as i32 as f64).max(0.0).mul_add(self.step, self.target)
    }
}

/// Of angles in half turns, which stay in 64 bits until they are small.
#[inline(always)]
fn sin_cos<S: Simd>(simd: S, [low, high]: [S::f64s; 2]) -> (S::f32s, S::f32s) {
    // The second is 1.5 · 2^23, which does the same in 32 bits.
    const ROUNDERS: (f64, f32) = (crate::params::ROUNDER, 12_582_912.0);
    const SERIES: [[f32; 7]; 2] = [taylor(0), taylor(1)];
    let wholes = [(low + ROUNDERS.0) - ROUNDERS.0, (high + ROUNDERS.0) - ROUNDERS.0];
    let turns = wholes[0].narrow(wholes[1]) * 0.5;
    let rest = (low - wholes[0]).narrow(high - wholes[1]);
    let odd = turns - ((turns + ROUNDERS.1) - ROUNDERS.1);
    let sign = odd.abs().mul_add(-4.0, 1.0);
    let square = rest * rest;
    let mut cosine = splat(simd, SERIES[0][6]);
    let mut sine = splat(simd, SERIES[1][6]);
    for term in (0..6).rev() {
        cosine = cosine.mul_add(square, SERIES[0][term]);
        sine = sine.mul_add(square, SERIES[1][term]);
    }
    (sine * (rest * sign), cosine * sign)
}
