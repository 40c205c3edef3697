use super::{Design, Setting};
use crate::Dimension;
use crate::gegenbauer::polynomials;

/// The series of a pattern that is 1 inside a cap and 0 outside: a_n ∝ ∫ P_n w dx from the cap's
/// edge x_0 to 1. Zotter, "Cap functions".
///
/// An opening of 0 degrees is the basic design, and one of 360 is omnidirectional.
pub const CAP: Design = Design {
    name: "Cap",
    key: "cap",
    purpose: "A source of a chosen width",
    settings: &[Setting::Angle],
    solve: |tuning, dimension, weights| {
        for (weight, a) in weights.iter_mut().zip(cap(tuning.get(Setting::Angle), dimension)) {
            *weight = a;
        }
    },
};

/// a_n = a_1 P_{n-1}(x_0) in dimension D + 2, a form that stays finite at both ends.
pub(super) fn cap(opening_degrees: f64, dimension: Dimension) -> impl Iterator<Item = f64> {
    let (sine, edge) = (opening_degrees.min(360.0) / 2.0).to_radians().sin_cos();
    let series = |u: f64| beta_series(u, (dimension.get() - 1.0) / 2.0);
    let first = if edge >= 0.0 {
        1.0 / series((1.0 - edge) / 2.0)
    } else {
        // The whole sphere less the opposite cap, as the series converges slowly past a hemisphere.
        let rim = sine.abs().powf(dimension.get() - 1.0);
        rim / (2.0 * series(0.5) - rim * series((1.0 + edge) / 2.0))
    };
    std::iter::once(1.0)
        .chain(polynomials(edge, dimension.raised()).map(move |value| first * value))
}

/// ₂F₁(2h, 1; h + 1; u) for u ≤ 1/2: the incomplete beta function B_u(h, h) over u^h (1 - u)^h / h.
fn beta_series(u: f64, h: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    let mut k = 0.0;
    while term > 1e-17 {
        term *= u * (2.0 * h + k) / (h + 1.0 + k);
        sum += term;
        k += 1.0;
    }
    sum
}
