//! `Diffuse`: the power that order weights take from each degree, and what is given back of it.

use super::degrees::{each, reduce, sum};
use super::{Param, Settings};
use crate::gegenbauer::beta;
use crate::{Basis, BusWeights, MAX_DEGREES};
use fearless_simd::{Level, dispatch};
use std::f64::consts::FRAC_PI_2;

/// From 0 to 1.
#[inline]
pub(crate) fn amount(settings: &Settings) -> f64 {
    settings.get(Param::Diffuse) / 100.0
}

/// All that the sums need of one basis.
#[derive(Debug, Clone)]
pub(crate) struct Losses {
    basis: Basis,
    /// 1 for each degree that can lose something. Degree 0 stays as it is.
    can_lose: BusWeights,
    /// The low degrees count more in a mean, as they carry most of what is heard.
    shares: BusWeights,
    /// One angle for each degree, evenly over the front half, and the area round it.
    cosines: BusWeights,
    areas: BusWeights,
    /// The factors of the polynomials' recurrence.
    growth: BusWeights,
}

impl Losses {
    pub fn new(basis: Basis) -> Self {
        let degrees = (basis.order() + 1).min(MAX_DEGREES);
        let can_lose: BusWeights = each(|n| f64::from((1..degrees).contains(&n)));
        let share = |n: usize| can_lose[n] / n.max(1) as f64;
        let all_shares = sum::<MAX_DEGREES>(share).max(1.0);
        let (mut cosines, mut areas) = ([0.0; MAX_DEGREES], [0.0; MAX_DEGREES]);
        for step in 0..degrees {
            let (sine, cosine) = (FRAC_PI_2 * (step as f64 + 0.5) / degrees as f64).sin_cos();
            (cosines[step], areas[step]) = (cosine, if basis.is_circular() { 1.0 } else { sine });
        }
        Self {
            basis,
            can_lose,
            shares: each(|n| share(n) / all_shares),
            cosines,
            areas,
            growth: each(|n| beta(n, basis.dimension()).recip()),
        }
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
    pub fn on_axis<const N: usize>(&self, weights: &[f64; N], powers: &[f64; N]) -> f64 {
        dispatch!(Level::new(), _simd => self.over_angles(weights, powers))
    }

    /// Vectors run over the angles. The back half has the same even degrees, and opposite odd ones.
    #[inline(always)]
    fn over_angles<const N: usize>(&self, weights: &[f64; N], powers: &[f64; N]) -> f64 {
        let [mut pattern, mut beam] = [[[0.0; N]; 2]; 2];
        let (mut older, mut values) = ([0.0; N], [1.0; N]);
        for n in 0..N.min(self.basis.order() + 1) {
            let count = self.basis.multiplicity(n);
            let (weight, amplitude) = (count * weights[n], count * powers[n].sqrt());
            for step in 0..N {
                pattern[n % 2][step] += weight * values[step];
                beam[n % 2][step] += amplitude * values[step];
                let rise = self.cosines[step] * values[step] - older[step];
                let next = older[step] + self.growth[n] * rise;
                older[step] = std::mem::replace(&mut values[step], next);
            }
        }
        let (mut heard, mut energy) = (0.0, 0.0);
        for sign in [1.0, -1.0] {
            let power = |[even, odd]: &[[f64; N]; 2], at: usize| (even[at] + sign * odd[at]).powi(2);
            let energies: [f64; N] = each(|step| self.areas[step] * power(&pattern, step));
            heard += sum::<N>(|step| energies[step] * power(&beam, step));
            energy += sum::<N>(|step| energies[step]);
        }
        heard / energy.max(f64::MIN_POSITIVE)
    }
}
