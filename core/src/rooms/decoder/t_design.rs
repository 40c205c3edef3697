//! Optimised decoding on a t-design with t ≥ 2N + 1, where Zotter's report proves sampling exact.

use super::{Method, classic, weighted, weights_of};
use crate::layout::Layout;
use crate::{Basis, Dimension, Direction, design};
use nalgebra::{DMatrix, DVector};

/// How far the angles of a design may be off, in degrees.
const TOLERANCE_DEGREES: f64 = 0.1;
/// The energy that a ring is given for a source overhead, against one on the horizon.
const OVERHEAD_ENERGY: f64 = 0.5;

/// The sampling matrix before it is scaled, if the layout is strong enough for `basis`.
pub(super) fn matrix(layout: &Layout, basis: Basis) -> Option<DMatrix<f64>> {
    let is_ring = layout.dimension() == Dimension::CIRCLE;
    if (basis.is_circular() && !is_ring) || layout.strength(TOLERANCE_DEGREES) <= 2 * basis.order()
    {
        return None;
    }
    let mut sampled = classic::matrix(layout, basis, Method::Sampling);
    if is_ring && !basis.is_circular() && basis.order() > 0 {
        add_height(&mut sampled, layout, basis);
    }
    Some(sampled)
}

/// A ring samples only the harmonics with |m| = n, which fade towards the poles. The zonal
/// harmonics of odd degree make up for that, as they vanish on the horizon. They are spread in a
/// pattern of higher order than the stream has, so their energy adds alike above and below.
fn add_height(matrix: &mut DMatrix<f64>, layout: &Layout, basis: Basis) {
    let ring = layout.directions();
    let first = ring[0].azimuth_degrees();
    let turns = (ring.len() / 2) as f64;
    let ripple = |each: &Direction| (turns * (each.azimuth_degrees() - first).to_radians()).cos();
    let pattern = DVector::from_iterator(ring.len(), ring.iter().map(ripple)).normalize();

    let weights = weights_of(design::MAX_RE, basis, Dimension::CIRCLE);
    let sources: Vec<Direction> =
        (0..=18).map(|step| Direction::from_degrees(0.0, 5.0 * f64::from(step))).collect();
    let harmonics = basis.orthonormal(&sources);
    let gains = weighted(matrix, basis, &weights) * &harmonics;
    let lacking = DVector::from_fn(sources.len(), |source, _| {
        let aim =
            gains.column(0).norm_squared() * OVERHEAD_ENERGY.powf(sources[source].0.z.powi(2));
        (aim - gains.column(source).norm_squared()).max(0.0).sqrt()
    });
    let degrees: Vec<usize> = (1..=basis.order()).step_by(2).collect();
    let zonal = |place: usize| degrees[place] * (degrees[place] + 1);
    let shapes = DMatrix::from_fn(sources.len(), degrees.len(), |source, place| {
        weights[degrees[place]] * harmonics[(zonal(place), source)]
    });
    let Ok(shares) = shapes.svd(true, true).solve(&lacking, 1e-9) else { return };
    for (place, share) in shares.iter().enumerate() {
        matrix.set_column(zonal(place), &(&pattern * *share));
    }
}
