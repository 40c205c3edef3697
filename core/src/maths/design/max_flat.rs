use super::{Design, Setting, blend_neighbours};
use crate::Dimension;
use crate::maths::tridiagonal::{MAX_ROWS, Row, null_vector};

/// The pattern whose slope is (1 - x)^L (1 + x)^M and which is zero at the rear, with flatness L
/// and M = N - L - 1. Zotter, "Max-flat pattern: generalized higher-order cardioid".
///
/// L stops at N - 1, a fractional L blends its neighbours, and L = 0 is the in-phase design.
pub const MAX_FLAT: Design = Design {
    name: "Max-flat",
    key: "max-flat",
    purpose: "A broad, flat front with no sidelobes",
    settings: &[Setting::Flatness],
    solve: |tuning, dimension, weights| {
        let flatness = tuning.get(Setting::Flatness).min((weights.len() - 2) as f64);
        blend_neighbours(flatness, weights, |flatness, weights| {
            max_flat(flatness, dimension, weights)
        });
    },
};

/// The report's recurrence ties a_1 ... a_N together, and is solved from both ends here.
fn max_flat(flatness: usize, dimension: Dimension, weights: &mut [f64]) {
    let order = weights.len() - 1;
    let top = order as f64;
    let d = dimension.get();
    let imbalance = 2.0 * flatness as f64 + 1.0 - top;
    let rows = &mut [Row::default(); MAX_ROWS][..order];
    for (index, row) in rows.iter_mut().enumerate() {
        let n = (index + 1) as f64;
        *row = Row {
            below: (top - n + 1.0) * (n - 1.0),
            diagonal: imbalance * (2.0 * n + d - 2.0),
            above: (top + n + d - 1.0) * (n + d - 1.0),
        };
    }
    null_vector(rows, 0.0, &mut weights[1..]);
    let first = first_weight(order, flatness, dimension);
    for weight in weights[1..].iter_mut() {
        *weight *= first;
    }
    weights[0] = 1.0;
}

/// a_1 / a_0 from sums of positive terms, where the report's alternating sum cancels.
///
/// The pattern is the sum of the Bernstein polynomials N - L to N in (1 + x) / 2, and their means
/// over the sphere are beta-binomial probabilities.
fn first_weight(order: usize, flatness: usize, dimension: Dimension) -> f64 {
    let top = order as f64;
    let half = (dimension.get() - 1.0) / 2.0;
    let mut probability = 1.0;
    let mut mean = 0.0;
    let mut moment = 0.0;
    for index in (order - flatness..=order).rev() {
        let j = index as f64;
        mean += probability;
        // Terms j and N - j cancel in the moment where both are in the sum.
        if index > flatness {
            moment += probability * (2.0 * j - top) / (top + 2.0 * half);
        }
        probability *= j * (top - j + half) / ((top - j + 1.0) * (j - 1.0 + half));
    }
    moment / mean
}
