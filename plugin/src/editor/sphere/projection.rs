//! The sphere on a screen. Left is on the left in every view.

use egui::{Pos2, Rect, Vec2, vec2};
use std::f64::consts::{FRAC_PI_2, PI};
use zonal_core::Direction;

#[derive(Debug, Clone, Copy, PartialEq, Hash)]
pub(in crate::editor) enum Kind {
    /// Mollweide's equal-area map, with the front in the middle.
    Map,
    /// From above, with the front at the top and the poles in the middle.
    Top,
    /// The horizon alone, from above.
    Ring,
    /// From above, with the listener in the middle and the loudspeakers on the rim.
    Distance,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) struct Projection {
    pub kind: Kind,
    pub centre: Pos2,
    pub radii: Vec2,
}

impl Projection {
    /// The largest view that leaves room for its labels inside `rect`.
    pub fn fit(kind: Kind, rect: Rect) -> Self {
        let (aspect, margin) =
            if kind == Kind::Map { (2.0, vec2(36.0, 22.0)) } else { (1.0, vec2(19.0, 22.0)) };
        let room = rect.size() / 2.0 - margin;
        let radius = room.y.min(room.x / aspect).max(8.0);
        Self { kind, centre: rect.center(), radii: vec2(aspect * radius, radius) }
    }

    pub fn area(&self) -> Rect {
        Rect::from_center_size(self.centre, 2.0 * self.radii)
    }

    /// A point whose coordinates run from -1 to 1, to the left and upwards.
    pub fn point(&self, [left, up]: [f64; 2]) -> Pos2 {
        self.centre - vec2(left as f32, up as f32) * self.radii
    }

    pub fn place(&self, direction: Direction) -> Pos2 {
        let azimuth = direction.azimuth_degrees();
        let elevation = direction.elevation_degrees();
        self.point(match self.kind {
            Kind::Map => on_map(azimuth, auxiliary_angle(elevation)),
            Kind::Top => on_disc(azimuth, 1.0 - elevation.abs() / 90.0),
            Kind::Ring | Kind::Distance => on_disc(azimuth, 1.0),
        })
    }

    /// The same for a source, which only the view of distances draws inside the rim.
    pub fn place_at(&self, direction: Direction, distance: f64) -> Pos2 {
        let share = if self.kind == Kind::Distance { distance as f32 } else { 1.0 };
        self.centre.lerp(self.place(direction), share)
    }

    /// Azimuth and elevation at any point, even outside the view, with no jump between neighbours.
    ///
    /// The top view gives the upper half of the sphere, and the ring the horizon.
    pub fn angles(&self, point: Pos2) -> [f64; 2] {
        let offset = (self.centre - point) / self.radii;
        let left = f64::from(offset.x);
        let up = f64::from(offset.y);
        if self.kind != Kind::Map {
            let height = if self.kind == Kind::Top { (1.0 - left.hypot(up)).max(0.0) } else { 0.0 };
            return [left.atan2(up).to_degrees(), 90.0 * height];
        }
        // Past a pole the path comes down the other side, and past an edge it goes on round.
        let folded = if up.abs() > 1.0 { (2.0 - up.abs()).max(0.0).copysign(up) } else { up };
        let angle = folded.asin();
        let width = (1.0 - folded * folded).sqrt();
        let turns = if left.abs() < width {
            left / width
        } else {
            (1.0 + left.abs() - width).copysign(left)
        };
        let elevation = elevation_of(angle);
        [180.0 * turns, if up.abs() > 1.0 { 180f64.copysign(up) - elevation } else { elevation }]
    }

    /// Where the map says "Left", "Front" and "Right".
    pub fn tag_rects(&self) -> impl Iterator<Item = Rect> {
        let lefts: &[f64] = if self.kind == Kind::Map { &[0.5, 0.0, -0.5] } else { &[] };
        lefts.iter().map(|&left| {
            Rect::from_center_size(self.point([left, 0.0]) + vec2(0.0, 20.0), vec2(34.0, 12.0))
        })
    }

    pub fn contains(&self, point: Pos2) -> bool {
        ((self.centre - point) / (self.radii + Vec2::splat(10.0))).length() <= 1.0
    }
}

pub(super) fn on_disc(azimuth: f64, radius: f64) -> [f64; 2] {
    let (sine, cosine) = azimuth.to_radians().sin_cos();
    [radius * sine, radius * cosine]
}

/// `angle` is Mollweide's θ.
pub(super) fn on_map(azimuth: f64, angle: f64) -> [f64; 2] {
    [azimuth / 180.0 * angle.cos(), angle.sin()]
}

/// 2θ + sin 2θ = π sin(elevation).
pub(super) fn elevation_of(angle: f64) -> f64 {
    ((2.0 * angle + (2.0 * angle).sin()) / PI).clamp(-1.0, 1.0).asin().to_degrees()
}

/// Solves the same for θ. Newton's method would stall at the poles, but for a start that is exact there.
pub(super) fn auxiliary_angle(elevation: f64) -> f64 {
    let cap = PI * (1.0 - elevation.to_radians().sin().abs());
    // Twice the angle from the pole, for which x - sin x is the cap.
    let mut double = (6.0 * cap).cbrt();
    if double > 1e-3 {
        for _ in 0..3 {
            let (sine, cosine) = double.sin_cos();
            double -= (double - sine - cap) / (1.0 - cosine);
        }
    }
    (FRAC_PI_2 - double / 2.0).copysign(elevation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auxiliary_angle_inverts_mollweides_equation() {
        for tenths in -900..=900 {
            let elevation = f64::from(tenths) / 10.0;
            assert!(
                (elevation_of(auxiliary_angle(elevation)) - elevation).abs() < 1e-6,
                "{elevation}"
            );
        }
    }
}
