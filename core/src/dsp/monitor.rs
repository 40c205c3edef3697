//! Panning on a two-channel track: each side gets the share of the pattern's energy that falls on
//! that side of the head. The two shares sum to 1, so every direction is equally loud.

use super::block::Block;
use super::glide::WeightGlide;
use super::io::Outputs;
use crate::format::MAX_DEGREES;
use crate::gegenbauer::polynomials;
use crate::quadrature::gauss_legendre;
use crate::section::BusWeights;
use crate::{Basis, Dimension};

const ORDER: usize = 7;
/// The degrees of a squared pattern that tell left from right: the odd ones below this.
const DEGREES: usize = 2 * ORDER;

pub(super) struct Monitor {
    /// Each node's quadrature weight, and the Legendre polynomials there.
    nodes: Vec<(f64, Vec<f64>)>,
    /// (2n + 1) times the mean of P_n over the sphere, with the rear half left out.
    hemisphere: [f64; DEGREES],
}

impl Monitor {
    /// The pattern is that of the widest spherical bus.
    pub const BASIS: Basis = Basis::Spherical(ORDER);

    pub fn new() -> Self {
        let legendre = |x| polynomials(x, Dimension::SPHERE).take(DEGREES + 1).collect::<Vec<_>>();
        let at_zero = legendre(0.0);
        Self {
            nodes: gauss_legendre(DEGREES + 1)
                .into_iter()
                .map(|(x, weight)| (weight, legendre(x)))
                .collect(),
            hemisphere: std::array::from_fn(|n| {
                if n % 2 == 1 { (at_zero[n - 1] - at_zero[n + 1]) / 2.0 } else { 0.0 }
            }),
        }
    }

    /// A panning law that can glide like weights: `gain` at 0, and at each odd n the coefficient
    /// of P_n(y) in the left share.
    pub fn law(&self, weights: &BusWeights, gain: f64) -> BusWeights {
        let mut law = [0.0; MAX_DEGREES];
        for (weight, legendre) in &self.nodes {
            let pattern: f64 =
                (0..=ORDER).map(|n| (2 * n + 1) as f64 * weights[n] * legendre[n]).sum();
            law.iter_mut()
                .zip(legendre)
                .for_each(|(moment, value)| *moment += weight * pattern * pattern * value);
        }
        std::array::from_fn(|n| {
            if n == 0 { gain } else { self.hemisphere.get(n).map_or(0.0, |h| h * law[n] / law[0]) }
        })
    }

    /// The left and right gains of a source that is `y` to the left, part of the way through a glide.
    pub fn gains(law: &WeightGlide, progress: f64, y: f64) -> [f32; 2] {
        let entry =
            |n: usize| f64::from(law.from[n]) + progress * f64::from(law.target[n] - law.from[n]);
        let odd =
            polynomials(y, Dimension::SPHERE).enumerate().take(DEGREES).filter(|(n, _)| n % 2 == 1);
        let left = (0.5 + odd.map(|(n, value)| entry(n) * value).sum::<f64>()).clamp(0.0, 1.0);
        [left, 1.0 - left].map(|share| (entry(0) * share.sqrt()) as f32)
    }

    /// Adds a source that follows `path`.
    pub fn add_moving(
        law: &WeightGlide,
        now: u64,
        path: &Block,
        signal: &[f32],
        output: &mut Outputs,
    ) {
        for (at, (sample, &y)) in signal.iter().zip(path.row(1)).enumerate() {
            let gains = Self::gains(law, law.timing.progress(now + at as u64), y.into());
            (0..2).for_each(|side| output.channel(side)[at] += gains[side] * sample);
        }
    }
}
