//! The rotations and mirrors that leave a room as it is.

use crate::ambisonics::quadrature::exact_grid;
use crate::layout::Layout;
use crate::{Basis, Direction};
use nalgebra::{DMatrix, DVector, Matrix3, Vector3};

/// The distance on the unit sphere within which two loudspeakers match: about 0.1 degrees.
const MATCH: f64 = 2e-3;

/// For each symmetry: where it takes each real loudspeaker, and what it does to the harmonics.
pub(super) struct Symmetries(Vec<(Vec<usize>, DMatrix<f64>)>);

impl Symmetries {
    pub fn new(layout: &Layout, basis: Basis) -> Self {
        let points = layout.directions();
        let (grid, weights) = exact_grid(basis);
        let analysis = DMatrix::from_diagonal(&DVector::from_vec(weights))
            * basis.orthonormal(&grid).transpose();
        let symmetry = |map: Matrix3<f64>| {
            let image = |point: &Direction| {
                points.iter().position(|other| (other.0 - map * point.0).norm() < MATCH)
            };
            let images: Vec<usize> = points.iter().map(image).collect::<Option<_>>()?;
            let mapped: Vec<Direction> =
                grid.iter().map(|point| Direction(map * point.0)).collect();
            Some((images, basis.orthonormal(&mapped) * &analysis))
        };
        let keeps_horizon = |map: &Matrix3<f64>| {
            !basis.is_circular() || (map.m33.abs() - 1.0).abs() < MATCH * MATCH
        };
        Self(candidates(&points).into_iter().filter(keeps_horizon).filter_map(symmetry).collect())
    }

    /// The mean of a matrix over all symmetries, which has every one of them.
    pub fn impose(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        let images = self.0.iter().map(|(rows, harmonics)| matrix.select_rows(rows) * harmonics);
        images
            .reduce(|sum, image| sum + image)
            .map_or_else(|| matrix.clone(), |sum| sum / self.0.len() as f64)
    }
}

/// The maps that take one well-spread pair of points to any pair that is as far apart.
fn candidates(points: &[Direction]) -> Vec<Matrix3<f64>> {
    let first = points[0];
    let spread = |point: &&Direction| first.0.cross(&point.0).norm();
    let Some(second) = points
        .iter()
        .max_by(|a, b| spread(a).total_cmp(&spread(b)))
        .filter(|point| spread(point) > 0.01)
    else {
        let mirror = |signs: usize| {
            Vector3::from_fn(|axis, _| if signs >> axis & 1 == 1 { -1.0 } else { 1.0 })
        };
        return (0..8).map(|signs| Matrix3::from_diagonal(&mirror(signs))).collect();
    };
    let frame = |a: Direction, b: Direction, hand: f64| {
        let normal = a.0.cross(&b.0).normalize();
        Matrix3::from_columns(&[a.0, normal.cross(&a.0), normal * hand])
    };
    let back = frame(first, *second, 1.0).transpose();
    let apart = (first.0 - second.0).norm();
    let pairs = points.iter().flat_map(|&a| points.iter().map(move |&b| (a, b)));
    let alike = pairs.filter(|(a, b)| {
        ((a.0 - b.0).norm() - apart).abs() < MATCH && a.0.cross(&b.0).norm() > 0.005
    });
    alike.flat_map(|(a, b)| [1.0, -1.0].map(|hand| frame(a, b, hand) * back)).collect()
}
