//! A colour for every direction, as a mesh.

use super::projection::{Kind, Projection, elevation_of, on_disc, on_map};
use egui::{Color32, Mesh, Painter};
use std::f64::consts::PI;
use std::sync::LazyLock;
use zonal_core::Direction;

/// Rows of points in a view, each with its direction.
pub(in crate::editor) struct Grid {
    columns: usize,
    points: Vec<[f64; 2]>,
    pub directions: Vec<Direction>,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) enum Detail {
    Coarse,
    Fine,
}

impl Grid {
    /// A map is finer for values that are cheap to compute. The top view shares the ring's grid.
    pub fn of(kind: Kind, detail: Detail) -> &'static Self {
        static GRIDS: LazyLock<[Grid; 3]> =
            LazyLock::new(|| [Grid::map(20), Grid::map(48), Grid::ring()]);
        let [coarse_map, fine_map, ring] = &*GRIDS;
        match kind {
            Kind::Map if detail == Detail::Fine => fine_map,
            Kind::Map => coarse_map,
            _ => ring,
        }
    }

    /// `at` gets the row and the azimuth, and gives the point and its elevation.
    fn new(rows: usize, columns: usize, at: impl Fn(usize, f64) -> ([f64; 2], f64)) -> Self {
        let node = |index: usize| {
            let azimuth = 360.0 * (index % columns) as f64 / (columns - 1) as f64 - 180.0;
            let (point, elevation) = at(index / columns, azimuth);
            (point, Direction::from_degrees(azimuth, elevation))
        };
        let (points, directions) = (0..rows * columns).map(node).unzip();
        Self { columns, points, directions }
    }

    fn map(steps: usize) -> Self {
        Self::new(steps + 1, 2 * steps + 1, |row, azimuth| {
            let angle = PI * (row as f64 / steps as f64 - 0.5);
            (on_map(azimuth, angle), elevation_of(angle))
        })
    }

    fn ring() -> Self {
        Self::new(2, 361, |row, azimuth| (on_disc(azimuth, [super::RING_INSIDE, 1.0][row]), 0.0))
    }

    /// `colours` has one for each of the grid's directions.
    pub fn paint(&self, painter: &Painter, projection: &Projection, colours: &[Color32]) {
        let mut mesh = Mesh::default();
        mesh.reserve_vertices(colours.len());
        mesh.reserve_triangles(2 * colours.len());
        for (&point, &colour) in self.points.iter().zip(colours) {
            mesh.colored_vertex(projection.point(point), colour);
        }
        let columns = self.columns as u32;
        let count = mesh.vertices.len() as u32;
        for corner in
            (0..count.saturating_sub(columns)).filter(|corner| (corner + 1) % columns != 0)
        {
            mesh.add_triangle(corner, corner + 1, corner + columns);
            mesh.add_triangle(corner + 1, corner + columns + 1, corner + columns);
        }
        painter.add(mesh);
    }
}
