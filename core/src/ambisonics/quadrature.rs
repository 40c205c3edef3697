//! Sums that stand in for integrals over the sphere and the circle.

use crate::{Basis, Direction};
use nalgebra::DMatrix;

/// Gauss-Legendre nodes on -1 to 1, with weights that sum to 1: exact up to degree 2 `count` - 1.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let jacobi = DMatrix::from_fn(count, count, |row, column| {
        let n = row.max(column) as f64;
        if row.abs_diff(column) == 1 { n / (4.0 * n * n - 1.0).sqrt() } else { 0.0 }
    });
    let eigen = jacobi.symmetric_eigen();
    (0..count)
        .map(|node| (eigen.eigenvalues[node], eigen.eigenvectors[(0, node)].powi(2)))
        .collect()
}

/// Directions and weights that give the exact mean of a product of two harmonics of `basis`.
pub(crate) fn exact_grid(basis: Basis) -> (Vec<Direction>, Vec<f64>) {
    let meridians = 2 * basis.order() + 1;
    let rings = gauss_legendre(if basis.is_circular() { 1 } else { basis.order() + 1 });
    let ring = |(height, weight): (f64, f64)| {
        let point = move |index| {
            Direction::from_degrees(
                360.0 * index as f64 / meridians as f64,
                height.asin().to_degrees(),
            )
        };
        (0..meridians).map(move |index| (point(index), weight / meridians as f64))
    };
    rings.into_iter().flat_map(ring).unzip()
}
