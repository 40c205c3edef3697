//! Panning on a two-channel track: each side gets the share of the pattern's energy that falls on
//! that side of the head. The two shares sum to 1, so every direction is equally loud.

use crate::BusWeights;
use crate::MAX_DEGREES;
use crate::ambisonics::quadrature::gauss_legendre;
use crate::gegenbauer::polynomials;
use crate::{Basis, Dimension};

const ORDER: usize = 7;
/// The degrees of a squared pattern that tell left from right: the odd ones below this.
pub(super) const DEGREES: usize = 2 * ORDER;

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
            for (moment, value) in law.iter_mut().zip(legendre) {
                *moment += weight * pattern * pattern * value;
            }
        }
        // Own weights can all be zero.
        let (gain, energy) = if law[0] > 0.0 { (gain, law[0]) } else { (0.0, 1.0) };
        std::array::from_fn(|n| {
            if n == 0 { gain } else { self.hemisphere.get(n).map_or(0.0, |h| h * law[n] / energy) }
        })
    }

    /// The left and right gains of a source at rest that is `y` to the left.
    pub fn gains(law: &[f32; MAX_DEGREES], y: f64) -> [f32; 2] {
        let terms = polynomials(y, Dimension::SPHERE).zip(&law[..DEGREES]).skip(1).step_by(2);
        let odd: f64 = terms.map(|(value, &coefficient)| f64::from(coefficient) * value).sum();
        let left = (0.5 + odd).clamp(0.0, 1.0);
        [left, 1.0 - left].map(|share| (f64::from(law[0]) * share.sqrt()) as f32)
    }
}
