//! `Diffuse`: the power that order weights take from each degree, and what is given back of it.

use super::degrees::{FEW_DEGREES, each, reduce, sum};
use super::{Param, Settings};
use crate::gegenbauer::polynomials;
use crate::{Basis, BusWeights, MAX_DEGREES};
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

/// The angles that share a vector.
const ANGLES: usize = 8;

/// From 0 to 1.
#[inline]
pub(crate) fn amount(settings: &Settings) -> f64 {
    settings.get(Param::Diffuse) / 100.0
}

/// All that the sums need of one basis.
#[derive(Debug)]
pub(crate) struct Losses {
    /// 1 for each degree that can lose something. Degree 0 stays as it is.
    can_lose: BusWeights,
    /// The low degrees count more in a mean, as they carry most of what is heard.
    shares: BusWeights,
    /// There is one angle for each degree, evenly over the front half. These are the area round each,
    /// and each degree's polynomial there, times its multiplicity.
    areas: [f32; MAX_DEGREES],
    polynomials: [[f32; MAX_DEGREES]; MAX_DEGREES],
}

impl Losses {
    /// All sections of a process share them.
    pub fn of_basis(basis: Basis) -> &'static Self {
        static ALL: [[OnceLock<Losses>; MAX_DEGREES]; 2] =
            [const { [const { OnceLock::new() }; MAX_DEGREES] }; 2];
        let of_kind = &ALL[usize::from(basis.is_circular())];
        of_kind[basis.order().min(MAX_DEGREES - 1)].get_or_init(|| Self::new(basis))
    }

    /// Makes those of every bus, so that the audio thread never waits for one.
    pub fn prepare() {
        let spheres = (0..FEW_DEGREES).map(Basis::Spherical);
        for basis in spheres.chain((0..MAX_DEGREES).map(Basis::Circular)) {
            Self::of_basis(basis);
        }
    }

    fn new(basis: Basis) -> Self {
        let degrees = (basis.order() + 1).min(MAX_DEGREES);
        let can_lose: BusWeights = each(|n| f64::from((1..degrees).contains(&n)));
        let share = |n: usize| can_lose[n] / n.max(1) as f64;
        let all_shares = sum::<MAX_DEGREES>(share).max(1.0);
        let (mut areas, mut table) = ([0.0; MAX_DEGREES], [[0.0; MAX_DEGREES]; MAX_DEGREES]);
        for step in 0..degrees {
            let (sine, cosine) = (FRAC_PI_2 * (step as f64 + 0.5) / degrees as f64).sin_cos();
            areas[step] = if basis.is_circular() { 1.0 } else { sine as f32 };
            for (n, value) in polynomials(cosine, basis.dimension()).take(degrees).enumerate() {
                table[n][step] = (basis.multiplicity(n) * value) as f32;
            }
        }
        Self { can_lose, shares: each(|n| share(n) / all_shares), areas, polynomials: table }
    }

    /// The power that each degree lacks against the strongest.
    #[inline(always)]
    pub fn of<const N: usize>(&self, weights: &[f64; N]) -> [f64; N] {
        let powers: [f64; N] = each(|n| weights[n] * weights[n]);
        let full = reduce(powers, |first, second| if first > second { first } else { second });
        each(|n| self.can_lose[n] * (full - powers[n]))
    }

    /// Over the degrees from 1 up.
    #[inline(always)]
    pub fn mean<const N: usize>(&self, powers: &[f64; N]) -> f64 {
        sum::<N>(|n| self.shares[n] * powers[n])
    }

    /// The power that a beam along the axis picks up, of sound that has `powers` in its degrees and
    /// comes from where the pattern of `weights` lies.
    #[inline(always)]
    pub fn on_axis<const N: usize>(&self, weights: &[f64; N], powers: &[f64; N]) -> f64 {
        let both: [[f32; N]; 2] =
            [each(|n| weights[n] as f32), each(|n| (powers[n] as f32).sqrt())];
        dispatch!(Level::new(), simd => self.over_angles(simd, &both))
    }

    /// Of a pattern and a beam. Vectors run over the angles.
    #[inline(always)]
    fn over_angles<S: Simd, const N: usize>(&self, simd: S, both: &[[f32; N]; 2]) -> f64 {
        let zero = f32x8::splat(simd, 0.0);
        let (mut heard, mut energy) = (zero, zero);
        for first in (0..N).step_by(ANGLES) {
            // The even and the odd part of each.
            let mut parts = [[zero; 2]; 2];
            for even in (0..N).step_by(2) {
                for (parity, n) in [even, even + 1].into_iter().enumerate() {
                    let polynomial =
                        f32x8::from_slice(simd, &self.polynomials[n][first..][..ANGLES]);
                    for (parts, weights) in parts.iter_mut().zip(both) {
                        parts[parity] = polynomial.mul_add(weights[n], parts[parity]);
                    }
                }
            }
            // The back half has the same even degrees, and opposite odd ones.
            for sign in [1.0, -1.0] {
                let (pattern, beam) = (
                    parts[0][1].mul_add(sign, parts[0][0]),
                    parts[1][1].mul_add(sign, parts[1][0]),
                );
                let energies =
                    f32x8::from_slice(simd, &self.areas[first..][..ANGLES]) * pattern * pattern;
                (heard, energy) = (energies.mul_add(beam * beam, heard), energy + energies);
            }
        }
        let total = |angles: f32x8<S>| sum::<ANGLES>(|at| angles[at].into());
        total(heard) / total(energy).max(f64::MIN_POSITIVE)
    }
}
