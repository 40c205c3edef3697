//! Polar plots, with the axis pointing up.

use crate::editor::analysis::Profile;
use crate::editor::sphere::tag;
use crate::editor::theme;
use crate::editor::widgets::caption;
use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Response, Sense, Shape, Ui, Vec2, vec2};

/// The middle of a plot in decibels.
const FLOOR_DB: f32 = -48.0;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) enum Scale {
    Decibels,
    Linear,
}

pub(in crate::editor) struct Polar {
    pub centre: Pos2,
    pub radius: f32,
    pub scale: Scale,
}

impl Polar {
    /// The largest plot that leaves room for its labels inside `rect`.
    pub fn fit(rect: Rect, scale: Scale) -> Self {
        let radius = (rect.size() / 2.0 - vec2(26.0, 17.0)).min_elem().max(10.0);
        Self { centre: rect.center(), radius, scale }
    }

    fn reach(&self, gain: f32) -> f32 {
        match self.scale {
            Scale::Decibels => (1.0 - 20.0 * gain.abs().log10() / FLOOR_DB).max(0.0),
            Scale::Linear => gain.abs(),
        }
    }

    fn point(&self, degrees: f32, reach: f32) -> Pos2 {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        self.centre - vec2(sine, cosine) * self.radius * reach
    }

    /// Where a gain from 0 to 1 lies at an angle.
    pub fn place(&self, degrees: f32, gain: f32) -> Pos2 {
        self.point(degrees, self.reach(gain))
    }

    /// The angle from the axis and the gain at a point. The middle is silence.
    pub fn read(&self, point: Pos2) -> (f32, f32) {
        let offset = self.centre - point;
        let reach = (offset.length() / self.radius).min(1.0);
        let gain = match self.scale {
            Scale::Decibels => 10f32.powf(FLOOR_DB * (1.0 - reach) / 20.0),
            Scale::Linear => reach,
        };
        (offset.x.atan2(offset.y).to_degrees().abs(), gain)
    }

    /// Both halves of a pattern, cut wherever the polarity changes. The flag marks a negative lobe.
    fn lobes(&self, profile: &Profile) -> Vec<(bool, Vec<Pos2>)> {
        let gains = profile.gains();
        let mut lobes = Vec::<(bool, Vec<Pos2>)>::new();
        let steps = gains.len() as isize - 1;
        for step in -steps..=steps {
            let gain = gains[step.unsigned_abs()];
            let point = self.point(180.0 * step as f32 / steps as f32, self.reach(gain));
            match lobes.last_mut() {
                // Points that lie on each other would give the line sharp, long corners.
                Some((is_negative, points)) if *is_negative == (gain < 0.0) => {
                    points.extend(
                        points
                            .last()
                            .is_none_or(|last| last.distance_sq(point) > 0.5)
                            .then_some(point),
                    );
                }
                Some((_, points)) => {
                    points.push(self.centre);
                    lobes.push((gain < 0.0, vec![self.centre, point]));
                }
                None => lobes.push((gain < 0.0, vec![point])),
            }
        }
        lobes
    }

    pub fn paint_grid(&self, painter: &Painter) {
        painter.circle_filled(self.centre, self.radius, theme::WELL);
        for degrees in (0..12u8).map(|step| 30.0 * f32::from(step)) {
            painter.line_segment([self.centre, self.point(degrees, 1.0)], theme::line(theme::GRID));
            let outside = self.point(degrees, 1.0)
                + (self.point(degrees, 1.0) - self.centre).normalized() * vec2(15.0, 10.0);
            caption(
                painter,
                outside,
                Align2::CENTER_CENTER,
                format!("{}°", degrees.min(360.0 - degrees)),
            );
        }
        for reach in [0.25, 0.5, 0.75, 1.0] {
            painter.circle_stroke(self.centre, self.radius * reach, theme::line(theme::GRID));
        }
    }

    pub fn paint_outline(&self, painter: &Painter, profile: &Profile, colour: Color32) {
        for (_, points) in self.lobes(profile) {
            painter.line(points, theme::line(colour));
        }
    }

    /// Fills the lobes. A negative one has another colour and a dashed edge.
    pub fn paint_lobes(&self, painter: &Painter, profile: &Profile, positive: Color32, width: f32) {
        for (is_negative, points) in self.lobes(profile) {
            let colour = if is_negative { theme::NEGATIVE } else { positive };
            let mut fan = Mesh::default();
            for &point in std::iter::once(&self.centre).chain(&points) {
                fan.colored_vertex(point, colour.gamma_multiply(0.2));
            }
            for corner in 1..points.len() as u32 {
                fan.add_triangle(0, corner, corner + 1);
            }
            painter.add(fan);
            match is_negative && width > 1.0 {
                true => painter.extend(Shape::dashed_line(&points, (width, colour), 5.0, 2.5)),
                false => drop(painter.line(points, (width, colour))),
            }
        }
    }

    /// Sprinkles the lobes, as densely as `share` of their sound is diffuse.
    pub fn paint_grain(&self, painter: &Painter, profile: &Profile, share: f32) {
        const SPOTS: usize = 900;
        let mut grain = Mesh::default();
        for spot in (0..SPOTS).filter(|&spot| theme::is_grain(spot, share)) {
            let degrees = (137.5 * spot as f32) % 360.0 - 180.0;
            let reach = (spot as f32 / SPOTS as f32).sqrt();
            if reach < self.reach(profile.at_degrees(degrees)) - 0.02 {
                let dot = Rect::from_center_size(self.point(degrees, reach), Vec2::splat(2.0));
                grain.add_colored_rect(dot, theme::DIFFUSE);
            }
        }
        painter.add(grain);
    }

    /// The lobes, and the scale on top of them.
    pub fn paint_pattern(&self, painter: &Painter, profile: &Profile) {
        self.paint_lobes(painter, profile, theme::POSITIVE, 1.8);
        for reach in [0.5, 0.75] {
            let text = match self.scale {
                Scale::Decibels => format!("{} dB", FLOOR_DB * (1.0 - reach)),
                Scale::Linear => reach.to_string(),
            };
            tag(painter, self.point(-165.0, reach), &text);
        }
    }

    /// Shows the angle and the level under the pointer.
    pub fn read_out(&self, ui: &Ui, profile: &Profile, sense: Sense) -> Response {
        let rect = Rect::from_center_size(self.centre, Vec2::splat(2.0 * self.radius + 16.0));
        let response = ui.interact(rect, egui::Id::unique(("polar", self.centre.x as i32)), sense);
        let describe = |text: &str| {
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, text))
        };
        let Some(offset) = response.hover_pos().map(|pointer| self.centre - pointer) else {
            describe("Polar plot");
            return response;
        };
        let degrees = offset.x.atan2(offset.y).to_degrees().round();
        let gain = profile.at_degrees(degrees);
        ui.painter().line_segment([self.centre, self.point(degrees, 1.0)], theme::line(theme::DIM));
        ui.painter().circle_filled(self.point(degrees, self.reach(gain)), 3.5, theme::TEXT);
        let level = match 20.0 * gain.abs().log10() {
            decibels if decibels > -120.0 => {
                format!("{decibels:.1} dB{}", if gain < 0.0 { ", inverted" } else { "" })
            }
            _ => "silent".to_owned(),
        };
        let text = format!("{}°: {level}", degrees.abs());
        describe(&text);
        tag(
            ui.painter(),
            rect.shrink2(vec2(60.0, 0.0)).clamp(self.centre - offset - vec2(0.0, 16.0)),
            &text,
        );
        response
    }
}

/// The key to the colours, with the names of the two designs.
pub(super) fn legend(painter: &Painter, rect: Rect, names: &[String; 2]) {
    let entries = [
        (&*names[0], theme::SIDES[0]),
        (&*names[1], theme::SIDES[1]),
        ("Inverted", theme::NEGATIVE),
    ];
    let mut start = rect.left_center();
    for (name, colour) in entries {
        let gap = if colour == theme::NEGATIVE { 2.0 } else { 0.0 };
        painter.extend(Shape::dashed_line(
            &[start, start + vec2(10.0, 0.0)],
            (2.0, colour),
            4.0,
            gap,
        ));
        start.x =
            caption(painter, start + vec2(13.0, 0.0), Align2::LEFT_CENTER, name).right() + 9.0;
    }
}
