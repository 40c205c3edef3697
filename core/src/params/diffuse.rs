//! `Diffuse`: the power that order weights take from each degree, and what is given back of it.

use super::{Param, Settings};
use crate::gegenbauer::polynomials;
use crate::{Basis, BusWeights, MAX_DEGREES};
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
    let steps = 2 * degrees(basis);
    let amplitudes = powers.map(f64::sqrt);
    let (mut heard, mut all) = (0.0, 0.0);
    for step in 0..steps {
        let (sine, cosine) = (PI * (step as f64 + 0.5) / steps as f64).sin_cos();
        let (mut pattern, mut beam) = (0.0, 0.0);
        for (n, value) in polynomials(cosine, basis.dimension()).take(degrees(basis)).enumerate() {
            pattern += basis.multiplicity(n) * weights[n] * value;
            beam += basis.multiplicity(n) * amplitudes[n] * value;
        }
        let energy = pattern * pattern * if basis.is_circular() { 1.0 } else { sine };
        heard += energy * beam * beam;
        all += energy;
    }
    heard / all.max(f64::MIN_POSITIVE)
}
