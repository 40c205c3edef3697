//! The equaliser of `Hold`: a gain, and a second-order shelf between each two octaves.
//!
//! A shelf is (g u² + √g u + 1) / (u² + u + 1), with u = s over its corner, so it has minimum phase
//! and its poles never move. The cascade is played as the sum of its partial fractions. Its states
//! then do not depend on the tuning, which can glide as weights do.

use super::VectorUnit;
use super::kernel::equalise::{SHELVES, Taps};
use super::kernel::split::{ring_time, warped};
use crate::hold::{POINTS, Spectrum, frequency};
use crate::params::degrees::each;
use crate::params::section::MAX_BOOST;
use fearless_simd::{dispatch, f32x8, prelude::*};
use rustfft::num_complex::Complex64;
use std::f64::consts::TAU;

const OCTAVES: usize = SHELVES + 1;
/// How often the octaves are measured and corrected. More gains less than 0.1 dB.
const ROUNDS: usize = 3;

/// In Hz. A shelf that rises starts below its poles, so they lie a little above the octaves' edge.
fn corner(shelf: usize) -> f64 {
    125.0 * (shelf as f64 + 0.65).exp2()
}

/// For how many samples the equaliser of `Hold` can ring, at a rate in Hz.
pub fn hold_tail(rate: f64) -> usize {
    // Its poles decay half as fast as real ones.
    2 * ring_time(warped(corner(0), rate))
}

/// A value for each octave, or for each pole and last for the direct path.
type Eight = [f32; OCTAVES];

#[derive(Clone, Copy, Default)]
struct Shelf {
    /// Its power in the lower and the upper half of each octave is 1 + (g² - 1) `high` - (g - 1) `middle`.
    high: [Eight; 2],
    middle: [Eight; 2],
    /// It multiplies each residue by the first of these, plus (g - 1) times the second, plus
    /// (√g - 1) times the third. Each has a real and an imaginary part.
    factors: [[Eight; 2]; 3],
}

pub(super) struct Shelves {
    /// Those below half the sample rate.
    shelves: Vec<Shelf>,
    /// In the z-plane.
    pub poles: [Complex64; SHELVES],
    /// What takes each pole's residue to the taps of its two states.
    to_taps: [[Eight; 2]; 2],
}

fn parts(values: [Complex64; OCTAVES]) -> [Eight; 2] {
    [values.map(|value| value.re as f32), values.map(|value| value.im as f32)]
}

impl Shelves {
    pub fn new(rate: f64) -> Self {
        let playable = (0..SHELVES).map(corner).take_while(|&hertz| hertz < 0.45 * rate);
        let corners: Vec<f64> = playable.map(|hertz| warped(hertz, rate)).collect();
        let root = Complex64::cis(TAU / 3.0);
        let shelf_at = |&own: &f64| {
            let factor = |s: Complex64| {
                let u = s / own;
                let scale = (u * u + u + 1.0).inv();
                [Complex64::ONE, u * u * scale, u * scale]
            };
            // In z, and doubled for the conjugate pole.
            let scale = 4.0 * own / ((2.0 * root + 1.0) * (1.0 - (root * own).powi(2)));
            let residue = [Complex64::ZERO, root * root * scale, root * scale];
            let mut factors = [[Complex64::ZERO; 3]; OCTAVES];
            for (entry, &other) in factors.iter_mut().zip(&corners) {
                *entry = if other == own { residue } else { factor(root * other) };
            }
            factors[SHELVES] = factor(Complex64::from(-1.0));
            let factors = [0, 1, 2].map(|term| parts(factors.map(|terms| terms[term])));
            let mut shelf = Shelf { factors, ..Shelf::default() };
            for point in 0..POINTS {
                let square = (warped(frequency(point), rate) / own).powi(2);
                let middle = square / (1.0 - square + square * square);
                shelf.middle[point % 2][point / 2] = middle as f32;
                shelf.high[point % 2][point / 2] = (middle * square) as f32;
            }
            shelf
        };
        let mut poles = [Complex64::ZERO; SHELVES];
        for (pole, corner) in poles.iter_mut().zip(&corners) {
            *pole = (1.0 + root * corner) / (1.0 - root * corner);
        }
        let to_tap = |of_pole: fn(Complex64) -> Complex64| {
            parts(each(|at| poles.get(at).map_or(Complex64::ONE, |&pole| of_pole(pole))))
        };
        let to_taps = [to_tap(|pole| pole.conj()), to_tap(|pole| (1.0 - pole).inv())];
        Self { shelves: corners.iter().map(shelf_at).collect(), poles, to_taps }
    }

    /// The tuning that brings each octave of a sound with these `amplitudes` to a power of 1.
    pub fn restore(&self, unit: VectorUnit, amplitudes: &Spectrum) -> Taps {
        dispatch!(unit.level(), simd => self.taps(simd, self.levels(simd, amplitudes)))
    }

    /// The gain of each octave.
    #[inline(always)]
    fn levels<S: Simd>(&self, simd: S, amplitudes: &Spectrum) -> f32x8<S> {
        let most = MAX_BOOST as f32;
        let (low, high) = (
            f32x8::from_slice(simd, &amplitudes[..OCTAVES]),
            f32x8::from_slice(simd, &amplitudes[OCTAVES..]),
        );
        let (lower, upper) = low.max(1.0 / most).deinterleave(high.max(1.0 / most));
        let mut levels = f32x8::splat(simd, 1.0);
        for round in 0..ROUNDS {
            let mut heard = [lower * levels[0], upper * levels[0]];
            heard = [heard[0] * heard[0], heard[1] * heard[1]];
            let gains = gains_between(simd, levels);
            // In the first round all shelves are flat.
            for (Shelf { high, middle, .. }, &gain) in
                self.shelves.iter().zip(gains.as_slice()).filter(|_| round > 0)
            {
                for half in 0..2 {
                    let rise = f32x8::from_slice(simd, &high[half]).mul_add(gain * gain - 1.0, 1.0);
                    heard[half] *= f32x8::from_slice(simd, &middle[half]).mul_add(1.0 - gain, rise);
                }
            }
            levels = (levels / ((heard[0] + heard[1]) * 0.5).sqrt()).min(most);
        }
        levels
    }

    #[inline(always)]
    fn taps<S: Simd>(&self, simd: S, levels: f32x8<S>) -> Taps {
        let gains = gains_between(simd, levels);
        let (rises, roots) = (gains - 1.0, gains.sqrt() - 1.0);
        let (mut real, mut imaginary) = (f32x8::splat(simd, levels[0]), f32x8::splat(simd, 0.0));
        for (shelf, Shelf { factors: [base, high, middle], .. }) in
            self.shelves.iter().enumerate().take(SHELVES)
        {
            let mut factor = [imaginary; 2];
            for part in 0..2 {
                let sum = f32x8::from_slice(simd, &high[part])
                    .mul_add(rises[shelf], f32x8::from_slice(simd, &base[part]));
                factor[part] = f32x8::from_slice(simd, &middle[part]).mul_add(roots[shelf], sum);
            }
            (real, imaginary) = (
                real.mul_sub(factor[0], imaginary * factor[1]),
                real.mul_add(factor[1], imaginary * factor[0]),
            );
        }
        let mut of_states = [real; 2];
        for (taps, [along, across]) in of_states.iter_mut().zip(&self.to_taps) {
            *taps =
                real * f32x8::from_slice(simd, along) - imaginary * f32x8::from_slice(simd, across);
        }
        each(|place| of_states[place % 2][place / 2])
    }
}

/// That of each shelf, from one octave to the next.
#[inline(always)]
fn gains_between<S: Simd>(simd: S, levels: f32x8<S>) -> f32x8<S> {
    f32x8::from_fn(simd, |shelf| levels[(shelf + 1).min(SHELVES)]) / levels
}
