//! The direction of a moving source at every sample.

use super::rows::Progress;
use super::{VectorUnit, splat, store, vectors};
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::time::Line;
use crate::dsp::time::{AngleGlide, Clock};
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
    /// Returns whether any of the four has changed.
    #[inline]
    pub fn follow(&mut self, [azimuth, elevation, roll, offset]: [Line; 4], clock: Clock) -> bool {
        self.azimuth.follow(azimuth, clock)
            | self.elevation.follow(elevation, clock)
            | self.roll.follow(roll, clock)
            | self.offset.follow(offset, clock)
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

/// One angle over a span, in half turns. The phase stays in 64 bits until it is small.
#[derive(Clone, Copy)]
pub(super) struct Sweep<S: Simd> {
    /// The samples that are left of the glide, for the lower half of the first vector.
    remaining: S::f64s,
    target: f64,
    step: f64,
    short_cut: ShortCut<S>,
}

/// In radians. Over half of this, three terms of each series are exact to 1e-8.
const SHORT_WAY: f64 = 0.48;

#[derive(Clone, Copy)]
enum ShortCut<S: Simd> {
    None,
    /// The sine and cosine of an angle at rest.
    Still(S::f32s, S::f32s),
    /// Those of the middle of a short glide, its progress, and its whole way in radians.
    Near(S::f32s, S::f32s, Progress<S>, f32),
}

impl<S: Simd> Sweep<S> {
    #[inline(always)]
    pub fn new(simd: S, glide: &AngleGlide, now: Time) -> Self {
        Self::scaled(simd, glide, 1.0, now)
    }

    /// The angle times `factor`.
    #[inline(always)]
    pub fn scaled(simd: S, glide: &AngleGlide, factor: f64, now: Time) -> Self {
        let timing = &glide.timing;
        let remaining = S::f64s::from_fn(simd, |lane| -(lane as f64))
            + (timing.duration() - timing.elapsed(now)).as_f64();
        let target = factor * glide.target * (1.0 / 180.0);
        let step = -factor * glide.distance / (180.0 * timing.duration().as_f64());
        let mut sweep = Self { remaining, target, step, short_cut: ShortCut::None };
        let way = (factor * glide.distance).to_radians();
        if !timing.is_moving(now) {
            let (sine, cosine) = sweep.exact(simd, 0);
            sweep.short_cut = ShortCut::Still(sine, cosine);
        } else if way.abs() <= SHORT_WAY {
            let middle = Self { target: target - way * (0.5 / PI), step: 0.0, ..sweep };
            let (sine, cosine) = middle.exact(simd, 0);
            sweep.short_cut =
                ShortCut::Near(sine, cosine, Progress::new(simd, timing, now), way as f32);
        }
        sweep
    }

    /// The nearest whole number of half turns, and what is left over.
    #[inline(always)]
    fn split(&self, at: usize) -> (S::f64s, S::f64s) {
        // Adding and taking away 1.5 · 2^52 rounds, on SSE2 too.
        const ROUNDER: f64 = 6_755_399_441_055_744.0;
        let phase = (self.remaining - at as i32 as f64).max(0.0).mul_add(self.step, self.target);
        let whole = (phase + ROUNDER) - ROUNDER;
        (whole, phase - whole)
    }

    #[inline(always)]
    pub fn sin_cos(&self, simd: S, at: usize) -> (S::f32s, S::f32s) {
        match self.short_cut {
            ShortCut::None => self.exact(simd, at),
            ShortCut::Still(sine, cosine) => (sine, cosine),
            ShortCut::Near(sine, cosine, progress, way) => {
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
        }
    }

    #[inline(always)]
    fn exact(&self, simd: S, at: usize) -> (S::f32s, S::f32s) {
        const ROUNDER: f32 = 12_582_912.0;
        const SERIES: [[f32; 7]; 2] = [taylor(0), taylor(1)];
        let low = self.split(at);
        let high = self.split(at + S::f64s::LEN);
        let turns = low.0.narrow(high.0) * 0.5;
        let rest = low.1.narrow(high.1);
        let odd = turns - ((turns + ROUNDER) - ROUNDER);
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
}
