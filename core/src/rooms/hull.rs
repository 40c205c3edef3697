//! The convex hull of a set of directions, and amplitude panning on it (Pulkki, 1997).

use crate::Direction;
use nalgebra::{Matrix3, Vector3};

const FLAT: f64 = 1e-7;

pub(super) struct Face {
    pub corners: [usize; 3],
    /// The middle of the empty cap that the face cuts off, and the cosine of that cap's radius.
    pub centre: Direction,
    pub depth: f64,
    /// From a direction to the gains of the corners. A face through the listener has none.
    inverse: Option<Matrix3<f64>>,
}

pub(super) struct Hull {
    pub faces: Vec<Face>,
    points: usize,
}

impl Hull {
    /// Tries every triple, which is quick enough for a room. Four or more points in one plane give
    /// all their triangles, so that no diagonal is preferred and a symmetric room stays symmetric.
    pub fn new(points: &[Direction]) -> Self {
        let count = points.len();
        let mut faces = Vec::new();
        for corners in
            (0..count).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])))
        {
            let [a, b, c] = corners.map(|corner| points[corner].0);
            let Some(normal) = Direction::along((b - a).cross(&(c - a))) else { continue };
            for centre in [normal.0, -normal.0] {
                let depth = centre.dot(&a);
                if points.iter().all(|point| centre.dot(&point.0) <= depth + FLAT) {
                    let inverse = (depth > 1e-4)
                        .then(|| Matrix3::from_columns(&[a, b, c]).try_inverse())
                        .flatten();
                    faces.push(Face { corners, centre: Direction(centre), depth, inverse });
                }
            }
        }
        Self { faces, points: count }
    }

    /// The faces that `source` passes through, with the gains of their corners.
    fn crossings(&self, source: Direction) -> impl Iterator<Item = (&Face, Vector3<f64>)> {
        let near = self
            .faces
            .iter()
            .filter(move |face| face.centre.cosine_to(source) >= face.depth - FLAT);
        near.filter_map(move |face| Some((face, face.inverse? * source.0)))
            .filter(|(_, gains)| gains.min() >= -FLAT)
    }

    /// Whether the points surround `source`.
    pub fn contains(&self, source: Direction) -> bool {
        self.crossings(source).next().is_some()
    }

    /// A gain for each point, with an energy of 1, or zeros outside the hull.
    pub fn pan(&self, source: Direction) -> Vec<f64> {
        let mut gains = vec![0.0; self.points];
        for (face, shares) in self.crossings(source) {
            for (&corner, share) in face.corners.iter().zip(&shares) {
                gains[corner] += share.max(0.0);
            }
        }
        unit_energy(gains)
    }
}

pub(super) fn unit_energy(gains: Vec<f64>) -> Vec<f64> {
    let length = gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt().max(1e-300);
    gains.into_iter().map(|gain| gain / length).collect()
}
