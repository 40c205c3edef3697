use super::Design;
use crate::Dimension;
use crate::gegenbauer::{largest_root, polynomials};

/// a_n = P_n(r), where r is the largest root of P_{N+1}: the longest energy vector, of length r.
/// Zotter, "Max-rE weights".
pub const MAX_RE: Design = Design {
    name: "Max-rE",
    key: "max-re",
    purpose: "The sharpest direction for most listeners",
    settings: &[],
    solve: |_, dimension, weights| {
        sample_at(largest_root(weights.len(), dimension), dimension, weights)
    },
};

/// [`MAX_RE`] with the report's r = cos(137.9° / (N + 1.51)), which is meant for D = 3 and is
/// used here at every dimension.
pub const MAX_RE_APPROX: Design = Design {
    name: "Max-rE approximation",
    key: "max-re-approx",
    purpose: "The 137.9 degree rule that most tools use for max-rE",
    settings: &[],
    solve: |_, dimension, weights| {
        let order = (weights.len() - 1) as f64;
        sample_at((137.9 / (order + 1.51)).to_radians().cos(), dimension, weights);
    },
};

pub(super) fn sample_at(x: f64, dimension: Dimension, weights: &mut [f64]) {
    for (weight, value) in weights.iter_mut().zip(polynomials(x, dimension)) {
        *weight = value;
    }
}
