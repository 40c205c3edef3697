//! Sampling, mode matching and energy-preserving decoding, before they are scaled.

use super::Method;
use crate::ambisonics::quadrature::exact_grid;
use crate::layout::Layout;
use crate::{Basis, Dimension, Direction};
use nalgebra::DMatrix;

/// Mode matching drops what the layout plays this much more weakly than its strongest mode.
const WEAKEST_MATCHED: f64 = 0.03;
/// Energy-preserving decoding drops only what the layout cannot play at all.
const WEAKEST_PRESERVED: f64 = 1e-6;

pub(super) fn matrix(layout: &Layout, basis: Basis, method: Method) -> DMatrix<f64> {
    if layout.dimension() == Dimension::CIRCLE && !basis.is_circular() {
        let circle = Basis::Circular(basis.order());
        return matrix(layout, circle, method) * sectoral_part(basis);
    }
    let sampled = basis.orthonormal(&layout.directions()).transpose();
    if method == Method::Sampling {
        return sampled;
    }
    let mut svd = sampled.clone().svd(true, true);
    let strongest = svd.singular_values.max();
    svd.singular_values.apply(|value| {
        *value = match method {
            Method::ModeMatching if *value > WEAKEST_MATCHED * strongest => value.recip(),
            Method::EnergyPreserving if *value > WEAKEST_PRESERVED * strongest => 1.0,
            _ => 0.0,
        }
    });
    svd.recompose().unwrap_or(sampled)
}

/// The circular harmonics that a spherical stream holds: those with |m| = n, scaled.
fn sectoral_part(sphere: Basis) -> DMatrix<f64> {
    let circle = Basis::Circular(sphere.order());
    let front = [Direction::from_degrees(0.0, 0.0)];
    let spherical = sphere.orthonormal(&front);
    let circular = circle.orthonormal(&front);
    DMatrix::from_fn(circle.count(), sphere.count(), |row, column| {
        let n = circle.degree(row);
        let sine = n * n;
        let cosine = n * n + 2 * n;
        if column == if row % 2 == 1 { sine } else { cosine } {
            circular[2 * n] / spherical[cosine]
        } else {
            0.0
        }
    })
}

/// The spherical harmonics of a source on the horizon, from its circular ones.
pub(super) fn horizon_part(sphere: Basis, circle: Basis) -> DMatrix<f64> {
    let (ring, _) = exact_grid(Basis::Circular(sphere.order().max(circle.order())));
    sphere.orthonormal(&ring) * circle.orthonormal(&ring).transpose() / ring.len() as f64
}
