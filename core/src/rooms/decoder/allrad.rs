//! All-round Ambisonic decoding: amplitude panning from many virtual sources, expanded in harmonics.

use crate::layout::Layout;
use crate::rooms::hull::{Hull, unit_energy};
use crate::{Basis, Direction};
use nalgebra::DMatrix;

/// An empty cap with a larger radius than this, in degrees, gets an imaginary loudspeaker.
const WIDEST_HOLE: f64 = 75.0;
/// The part of an imaginary loudspeaker's signal that the real ones take over. It is well below 1
/// because the many virtual sources of a hole add up in phase on the few loudspeakers at its rim.
const FOLD: f64 = 0.25;
/// How much farther than the nearest, in degrees, a loudspeaker is when it takes over 1/e as much.
const FOLD_SPREAD: f64 = 10.0;

pub(super) fn matrix(layout: &Layout, basis: Basis) -> DMatrix<f64> {
    let real = layout.directions();
    let (hull, folds) = closed_hull(layout);
    let sources = if basis.is_circular() { Direction::ring(720) } else { Direction::spiral(3000) };
    let pan = |&source: &Direction| {
        let mut gains = hull.pan(source);
        let folded: f64 =
            gains.drain(real.len()..).zip(&folds).map(|(gain, fold)| gain * fold).sum();
        if folded != 0.0 {
            let nearness = real.iter().map(|each| (-each.degrees_to(source) / FOLD_SPREAD).exp());
            for (gain, share) in gains.iter_mut().zip(unit_energy(nearness.collect())) {
                *gain += folded * share;
            }
        }
        gains
    };
    let gains = DMatrix::from_iterator(real.len(), sources.len(), sources.iter().flat_map(pan));
    gains * basis.orthonormal(&sources).transpose() / sources.len() as f64
}

/// The hull of the real loudspeakers and then the imaginary ones, with the fold of each of those.
fn closed_hull(layout: &Layout) -> (Hull, Vec<f64>) {
    let mut points = layout.directions();
    let mut folds = Vec::new();
    let mut add = |points: &mut Vec<Direction>, direction: Direction, gain: f64, clearance: f64| {
        if points.iter().all(|point| point.degrees_to(direction) > clearance) {
            points.push(direction);
            folds.push(FOLD * gain);
        }
    };
    for imaginary in layout.loudspeakers().iter().filter(|each| each.is_imaginary) {
        add(&mut points, imaginary.direction(), imaginary.gain, 1.0);
    }
    if points.len() < 3 {
        for (azimuth, elevation) in [(0, 90), (0, -90), (180, 0), (90, 0), (-90, 0)] {
            add(&mut points, Direction::from_degrees(azimuth.into(), elevation.into()), 1.0, 65.0);
        }
    }
    // Each round adds a point that is over 75 degrees from all others, so few rounds are possible.
    loop {
        let hull = Hull::new(&points);
        let shallowest = hull.faces.iter().map(|face| face.depth).fold(1.0, f64::min);
        if shallowest >= WIDEST_HOLE.to_radians().cos() {
            return (hull, folds);
        }
        for hole in hull.faces.iter().filter(|face| face.depth < shallowest + 1e-6) {
            add(&mut points, hole.centre, 1.0, 1.0);
        }
    }
}
