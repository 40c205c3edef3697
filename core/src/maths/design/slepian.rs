use super::{Design, Setting};
use crate::Dimension;
use crate::gegenbauer::beta;
use crate::maths::tridiagonal::{MAX_ROWS, Row, largest_eigenvalue, null_vector};

/// The weights that concentrate the most energy inside a cap whose edge is at x_0.
///
/// The cap's Gram matrix (Zotter, "Supercardioid: Gram matrix for half interval") is too
/// ill-conditioned from about order 10 on, so this solves a tridiagonal matrix that commutes with
/// it. With c_n = N (N + D - 1) - n (n + D - 1), the weights satisfy, for the largest λ,
///
/// c_{n-1} (1 - β_n) a_{n-1} + n (n + D - 2) x_0 a_n + c_n β_n a_{n+1} = λ a_n.
pub const SLEPIAN: Design = Design {
    name: "Slepian",
    key: "slepian",
    purpose: "The most energy inside a chosen angle",
    settings: &[Setting::Angle],
    solve: |tuning, dimension, weights| {
        slepian((tuning.get(Setting::Angle) / 2.0).to_radians().cos(), dimension, weights);
    },
};

pub(super) fn slepian(edge: f64, dimension: Dimension, weights: &mut [f64]) {
    let top = (weights.len() - 1) as f64;
    let d = dimension.get();
    let coupling = |n: f64| (top - n) * (top + n + d - 1.0);
    let rows = &mut [Row::default(); MAX_ROWS][..weights.len()];
    for (degree, row) in rows.iter_mut().enumerate() {
        let n = degree as f64;
        let beta = beta(degree, dimension);
        *row = Row {
            below: coupling(n - 1.0) * (1.0 - beta),
            diagonal: n * (n + d - 2.0) * edge,
            above: coupling(n) * beta,
        };
    }
    null_vector(rows, largest_eigenvalue(rows), weights);
}
