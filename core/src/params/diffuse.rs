//! `Diffuse`: the power that order weights take from each degree, and what is given back of it.

use super::{Param, Settings};
use crate::gegenbauer::beta;
use crate::{Basis, BusWeights, MAX_DEGREES};
use fearless_simd::{Level, dispatch};
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

/// From 0 to 1.
#[inline]
pub(crate) fn amount(settings: &Settings) -> f64 {
    settings.get(Param::Diffuse) / 100.0
}

fn degrees(basis: Basis) -> usize {
    (basis.order() + 1).min(MAX_DEGREES)
}

/// The power that each degree lacks against the strongest. Degree 0 stays as it is, so it has none.
pub(crate) fn losses(weights: &BusWeights, basis: Basis) -> BusWeights {
    let weights = &weights[..degrees(basis)];
    let full = weights.iter().fold(0.0, |most, weight| (weight * weight).max(most));
    let mut losses = [0.0; MAX_DEGREES];
    for (loss, weight) in losses.iter_mut().zip(weights).skip(1) {
        *loss = full - weight * weight;
    }
    losses
}

/// A mean over the degrees from 1 up. The low ones count more, as they carry most of what is heard.
pub(crate) fn mean(powers: &BusWeights, basis: Basis) -> f64 {
    let shares = (1..degrees(basis)).map(|n| (n as f64).recip());
    let sum: f64 = shares.clone().zip(&powers[1..]).map(|(share, power)| share * power).sum();
    sum / shares.sum::<f64>().max(1.0)
}

/// Σ m_n p_n.
pub(crate) fn total(powers: &BusWeights, basis: Basis) -> f64 {
    (0..degrees(basis)).map(|n| basis.multiplicity(n) * powers[n]).sum()
}

/// The power that a beam along the axis picks up, of sound that has `powers` in its degrees and comes
/// from where the pattern of `weights` lies.
pub(super) fn on_axis(weights: &BusWeights, powers: &BusWeights, basis: Basis) -> f64 {
    dispatch!(Level::new(), _simd => over_angles(weights, powers, basis))
}

/// Each inner loop runs over the angles, which suits vectors.
#[inline(always)]
fn over_angles(weights: &BusWeights, powers: &BusWeights, basis: Basis) -> f64 {
    let steps = 2 * degrees(basis);
    let [mut cosines, mut areas, mut pattern, mut beam, mut older] = [[0.0; 2 * MAX_DEGREES]; 5];
    let half_step = Complex64::cis(PI / 2.0 / steps as f64);
    let mut turn = half_step;
    for (cosine, area) in cosines.iter_mut().zip(&mut areas).take(steps) {
        (*cosine, *area) = (turn.re, if basis.is_circular() { 1.0 } else { turn.im });
        turn *= half_step * half_step;
    }
    let mut values = [1.0; 2 * MAX_DEGREES];
    for n in 0..degrees(basis) {
        let [weight, amplitude] =
            [weights[n], powers[n].sqrt()].map(|each| basis.multiplicity(n) * each);
        let growth = beta(n, basis.dimension()).recip();
        for step in 0..steps.next_multiple_of(16) {
            pattern[step] += weight * values[step];
            beam[step] += amplitude * values[step];
            let next = older[step] + growth * (cosines[step] * values[step] - older[step]);
            older[step] = std::mem::replace(&mut values[step], next);
        }
    }
    let energies = (0..steps).map(|step| pattern[step] * pattern[step] * areas[step]);
    let heard: f64 = energies.clone().zip(beam).map(|(energy, beam)| energy * beam * beam).sum();
    heard / energies.sum::<f64>().max(f64::MIN_POSITIVE)
}
