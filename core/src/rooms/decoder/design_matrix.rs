//! From a layout and a method to a matrix at its right level.

use super::symmetry::Symmetries;
use super::{Method, allrad, classic, optimised, retuned, t_design, weighted, weights_of};
use crate::layout::Layout;
use crate::rooms::coverage::{Place, Probe, is_flat, probes};
use crate::{Basis, Dimension, Direction, design};
use nalgebra::DMatrix;

/// A row for each real loudspeaker. Those in one direction share its energy. `sharpness` is from 0 to 1.
pub(super) fn design_matrix(
    layout: &Layout,
    basis: Basis,
    method: Method,
    sharpness: f64,
) -> DMatrix<f64> {
    let (distinct, places) = layout.distinct();
    let matrix = for_distinct(&distinct, basis, method, sharpness);
    let sharers = |row: usize| places.iter().filter(|&&place| place == places[row]).count() as f64;
    DMatrix::from_fn(places.len(), basis.count(), |row, column| {
        matrix[(places[row], column)] / sharers(row).sqrt()
    })
}

fn for_distinct(layout: &Layout, basis: Basis, method: Method, sharpness: f64) -> DMatrix<f64> {
    let loudspeakers = layout.directions();
    let probes = probes(&loudspeakers, basis);
    let scaled = |matrix| with_unit_energy(matrix, basis, &probes);
    if !matches!(method, Method::AllRad | Method::Optimised) {
        return scaled(classic::matrix(layout, basis, method));
    }
    if method == Method::Optimised
        && let Some(exact) = t_design::matrix(layout, basis)
    {
        return scaled(exact);
    }
    let symmetries = Symmetries::new(layout, basis);
    let start = scaled(symmetries.impose(&allrad::matrix(layout, basis)));
    if method == Method::AllRad {
        return start;
    }
    let tuned = scaled(symmetries.impose(&optimised::tune(
        &start,
        basis,
        &loudspeakers,
        &probes,
        &symmetries,
        sharpness,
    )));
    if layout.dimension() == Dimension::CIRCLE {
        retuned(&tuned, basis, basis.dimension(), Dimension::CIRCLE)
    } else {
        tuned
    }
}

/// Scales a matrix so that covered sources under Max-rE weights have a mean energy of 1.
fn with_unit_energy(matrix: DMatrix<f64>, basis: Basis, probes: &[Probe]) -> DMatrix<f64> {
    let place = if is_flat(probes) { Place::Rim } else { Place::Inside };
    let covered: Vec<Direction> =
        probes.iter().filter(|probe| probe.place == place).map(|probe| probe.source).collect();
    let weights = weights_of(design::MAX_RE, basis, basis.dimension());
    let gains = weighted(&matrix, basis, &weights) * basis.orthonormal(&covered);
    matrix / (gains.norm_squared() / covered.len() as f64).sqrt().max(1e-6)
}
