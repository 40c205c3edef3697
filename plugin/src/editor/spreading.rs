//! Directions for sources that are added in the editor, so that none lands on another.

use super::sphere::Handle;
use std::ops::Range;
use zonal_core::Direction;
use zonal_core::params::{Param, Settings};

/// In degrees. Nearer handles hide each other.
const APART: f64 = 10.0;

/// Ring after ring, each from the front to the back, and left before right. Every ring is turned a
/// little, since a circular format hears azimuths alone.
fn places() -> impl Iterator<Item = [f64; 2]> {
    let rings = (0u8..).zip([0.0, 30.0, -30.0, 15.0, -15.0, 45.0, -45.0]);
    rings.flat_map(|(ring, elevation)| {
        (1..=12u8).map(move |step| {
            let side = if step % 2 == 0 { 30.0 } else { -30.0 };
            [side * f64::from(step / 2) - 4.0 * f64::from(ring), elevation]
        })
    })
}

/// New directions for those of `added` that have never been moved, and lie on an earlier source.
pub(super) fn places_for_new_sources(
    settings: &Settings,
    added: Range<usize>,
) -> Vec<(Param, f64)> {
    let place_of = |source| Handle::of_source(source).0.map(|param| settings.get(param));
    let direction = |[azimuth, elevation]: [f64; 2]| Direction::from_degrees(azimuth, elevation);
    let mut taken: Vec<Direction> = (0..added.start).map(place_of).map(direction).collect();
    let mut values = Vec::new();
    for source in added {
        let is_free = |&place: &[f64; 2]| {
            taken.iter().all(|other| other.degrees_to(direction(place)) >= APART)
        };
        let mut place = place_of(source);
        if place == [0.0; 2] {
            place = places().find(is_free).unwrap_or(place);
            values.extend(Handle::of_source(source).0.into_iter().zip(place));
        }
        taken.push(direction(place));
    }
    values
}
