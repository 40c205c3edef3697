use super::Design;
use crate::Dimension;

/// The pattern (1 + x)^N, which has no sidelobe: a_n = N! (N + D - 2)! / ((N - n)! (N + n + D - 2)!).
/// Zotter, "In-phase/Higher-order cardioid".
pub const IN_PHASE: Design = Design {
    name: "In-phase",
    key: "in-phase",
    purpose: "No sidelobes at all, for a wide audience",
    settings: &[],
    solve: |_, dimension, weights| in_phase(dimension, weights),
};

pub(super) fn in_phase(dimension: Dimension, weights: &mut [f64]) {
    let order = weights.len() - 1;
    weights[0] = 1.0;
    for n in 1..=order {
        weights[n] =
            weights[n - 1] * (order + 1 - n) as f64 / ((order + n) as f64 + dimension.get() - 2.0);
    }
}
