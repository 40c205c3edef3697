//! A circle round a direction.

use super::{Kind, Projection};
use egui::Pos2;
use zonal_core::Direction;

/// The lines through the directions that are `degrees` away from `axis`.
pub(in crate::editor) fn outline(
    view: &Projection,
    axis: Direction,
    degrees: f64,
) -> Vec<Vec<Pos2>> {
    let [azimuth, elevation] = [axis.azimuth_degrees(), axis.elevation_degrees()];
    let steps = 16 + degrees as u32 / 2;
    let shares = (0..=steps).map(|step| f64::from(step) / f64::from(steps));
    if view.kind == Kind::Ring {
        let on_arc =
            |share: f64| Direction::from_degrees(azimuth + degrees * (2.0 * share - 1.0), 0.0);
        return vec![
            shares.map(|share| view.centre.lerp(view.place(on_arc(share)), 0.94)).collect(),
        ];
    }
    let around = |share: f64| Direction::beside(azimuth, elevation, 360.0 * share, degrees);
    let directions: Vec<Direction> = shares.map(around).collect();
    // Behind the listener it leaves the map at one edge, and comes back at the other.
    let is_joined = |from: &Direction, to: &Direction| {
        let ([x, y, _], [next_x, next_y, _]) = (from.xyz(), to.xyz());
        (y < 0.0) == (next_y < 0.0) || x * next_y.abs() + next_x * y.abs() > 0.0
    };
    let place = |line: &[Direction]| line.iter().map(|&each| view.place(each)).collect();
    directions.chunk_by(is_joined).map(place).collect()
}
