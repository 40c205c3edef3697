//! Views of the sphere, with handles that can be dragged.

mod drag;
mod incoming;
mod outline;
mod path;
mod projection;
mod shading;
mod turn;

pub(super) use drag::{Handle, follow_pointer, interact, sense};
pub(super) use incoming::Incoming;
pub(super) use outline::outline;
pub(super) use path::paint_path;
pub(super) use projection::{Kind, Projection};
pub(super) use shading::{Detail, Grid};
pub(super) use turn::turn;

use super::analysis::Profile;
use super::controls::Controls;
use super::memo::Memo;
use super::theme;
use super::widgets::caption;
use egui::{Align2, Color32, Painter, Pos2, Shape, vec2};
use projection::{auxiliary_angle, on_disc, on_map};
use std::f64::consts::PI;
use zonal_core::{Direction, Rotation};

/// The inner radius of the ring's band.
const RING_INSIDE: f64 = 0.72;

/// A ring for the circular formats, and else the map.
pub(super) fn kind(controls: &Controls) -> Kind {
    if controls.basis().is_circular() { Kind::Ring } else { Kind::Map }
}

/// The gain of some sources in every direction, with a grain for the share that is diffuse.
#[derive(Default)]
pub(super) struct PatternShading(Memo<(Kind, Profile, f32, Vec<Direction>), Vec<Color32>>);

impl PatternShading {
    pub fn paint(
        &mut self,
        painter: &Painter,
        view: &Projection,
        (profile, diffuse_share): (&Profile, f32),
        axes: Vec<Direction>,
    ) {
        let grid = Grid::of(view.kind, Detail::Fine);
        let key = (view.kind, profile.clone(), diffuse_share, axes);
        let colours = self.0.get(key, |(_, profile, share, axes)| {
            let shade = |(spot, &at): (usize, &Direction)| {
                let gains = axes.iter().map(|&axis| profile.between(axis, at));
                let gain = gains.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
                match theme::is_grain(spot, 0.6 * share) {
                    true => theme::shade(theme::DIFFUSE, gain),
                    false => theme::gain_shade(gain),
                }
            };
            grid.directions.iter().enumerate().map(shade).collect()
        });
        grid.paint(painter, view, colours);
    }
}

/// The lines and the names of the directions.
pub(super) fn paint_frame(painter: &Painter, view: &Projection) {
    let curve = |colour, at: &dyn Fn(f64) -> [f64; 2]| {
        painter.line(
            (0..=64).map(|step| view.point(at(f64::from(step) / 64.0))).collect(),
            theme::line(colour),
        );
    };
    let label = |point, anchor: Align2, text| {
        caption(painter, view.point(point) - 10.0 * anchor.to_sign(), anchor, text)
    };
    let rim = theme::DIM.gamma_multiply(0.6);
    if view.kind == Kind::Map {
        for azimuth in (-4..=4).map(|step| 45.0 * f64::from(step)) {
            curve(if azimuth.abs() == 180.0 { rim } else { theme::GRID }, &|share| {
                on_map(azimuth, PI * (share - 0.5))
            });
        }
        for angle in [-60.0, -30.0, 0.0, 30.0, 60.0].map(auxiliary_angle) {
            let ends = [-180.0, 180.0].map(|azimuth| view.point(on_map(azimuth, angle)));
            painter.line_segment(ends, theme::line(theme::GRID));
        }
        label([0.0, 1.0], Align2::CENTER_BOTTOM, "Above");
        label([0.0, -1.0], Align2::CENTER_TOP, "Below");
        label([1.0, 0.0], Align2::RIGHT_CENTER, "Back");
        label([-1.0, 0.0], Align2::LEFT_CENTER, "Back");
        for (rect, text) in view.tag_rects().zip(["Left", "Front", "Right"]) {
            tag(painter, rect.center(), text);
        }
        return;
    }
    let circles: &[f64] = match view.kind {
        Kind::Top => &[1.0 / 3.0, 2.0 / 3.0],
        Kind::Distance => &[0.25, 0.5, 0.75],
        _ => &[RING_INSIDE],
    };
    if matches!(view.kind, Kind::Top | Kind::Distance) {
        painter.circle_filled(view.centre, view.radii.x, theme::WELL);
    }
    for &radius in circles.iter() {
        curve(theme::GRID, &|share| on_disc(360.0 * share, radius));
    }
    curve(rim, &|share| on_disc(360.0 * share, 1.0));
    for azimuth in [0.0, 45.0, 90.0, 135.0] {
        painter.line_segment(
            [1.0, -1.0].map(|end| view.point(on_disc(azimuth, end))),
            theme::line(theme::GRID),
        );
    }
    label([0.0, 1.0], Align2::CENTER_BOTTOM, "Front");
    label([0.0, -1.0], Align2::CENTER_TOP, "Back");
    label([1.0, 0.0], Align2::RIGHT_CENTER, "L");
    label([-1.0, 0.0], Align2::LEFT_CENTER, "R");
    paint_head(painter, view.centre);
}

/// From above, with its nose to the front.
pub(super) fn paint_head(painter: &Painter, centre: Pos2) {
    let nose = [vec2(-3.5, -5.0), vec2(0.0, -11.0), vec2(3.5, -5.0)].map(|corner| centre + corner);
    painter.add(Shape::convex_polygon(nose.to_vec(), theme::HOVERED, egui::Stroke::NONE));
    painter.circle_filled(centre, 7.0, theme::HOVERED);
}

/// Text that stays readable on any shade.
pub(super) fn tag(painter: &Painter, centre: Pos2, text: &str) {
    let galley = painter.layout_no_wrap(text.to_owned(), theme::SMALL, theme::TEXT);
    let rect = Align2::CENTER_CENTER.anchor_size(centre, galley.size());
    painter.rect_filled(
        rect.expand2(vec2(3.0, 0.0)),
        theme::ROUNDING,
        theme::WELL.gamma_multiply(0.7),
    );
    painter.galley(rect.min, galley, theme::TEXT);
}

/// A disc with a short name on it. The top view draws what lies below the horizon as a ring.
pub(super) fn paint_marker(
    painter: &Painter,
    view: &Projection,
    at: Direction,
    text: &str,
    colour: Color32,
) {
    paint_source(painter, view, (at, 1.0), text, colour);
}

/// Where the nose and the ears of a head point.
pub(super) fn head_marks(pose: Rotation) -> [(&'static str, Direction); 3] {
    [("L", 90.0), ("R", -90.0), ("F", 0.0)]
        .map(|(name, azimuth)| (name, pose.turn(Direction::from_degrees(azimuth, 0.0))))
}

/// The [`head_marks`], of a head or of a scene.
pub(super) fn paint_pose(painter: &Painter, view: &Projection, pose: Rotation) {
    for (name, direction) in head_marks(pose) {
        paint_marker(
            painter,
            view,
            direction,
            name,
            if name == "F" { theme::TEXT } else { theme::DIM },
        );
    }
}

/// A [marker](paint_marker) with a distance.
pub(super) fn paint_source(
    painter: &Painter,
    view: &Projection,
    (at, distance): (Direction, f64),
    text: &str,
    colour: Color32,
) {
    let is_hollow =
        matches!(view.kind, Kind::Top | Kind::Distance) && at.elevation_degrees() < -0.01;
    let (fill, ink) = if is_hollow { (theme::WELL, colour) } else { (colour, theme::WELL) };
    let centre = view.place_at(at, distance);
    painter.circle(centre, drag::RADIUS, fill, (1.5, ink));
    painter.text(centre, Align2::CENTER_CENTER, text, theme::SMALL, ink);
}
