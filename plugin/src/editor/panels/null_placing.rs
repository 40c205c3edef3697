//! Putting a beam's null on a noise, with a click on the map.

use crate::editor::controls::{Controls, Notice};
use crate::editor::sphere::{self, Kind, Projection};
use crate::editor::{custom, theme};
use egui::{Painter, Shape, Ui};
use zonal_core::Direction;
use zonal_core::design::Nulls;
use zonal_core::params::{Custom, Param, Side};

/// In degrees: a click this near to a null moves that one.
const NEAR: f64 = 12.0;
/// A null near the axis makes the beam loud elsewhere. This is 10 dB.
const WEAKEST_AXIS: f64 = 0.316;

/// The sides that are heard.
fn sides(controls: &Controls) -> impl Iterator<Item = Side> + use<> {
    let morph = controls.get(Param::Morph);
    Side::BOTH
        .into_iter()
        .zip([morph < 100.0, morph > 0.0])
        .filter_map(|(side, is_heard)| is_heard.then_some(side))
}

fn used(controls: &Controls) -> Vec<f64> {
    let side = custom::edited_side(controls);
    let has_nulls = controls.settings.custom(side) == Custom::Nulls;
    controls.settings.nulls(side).used().filter(|_| has_nulls).collect()
}

/// A null is a cone round the axis.
pub(super) fn paint(painter: &Painter, view: &Projection, controls: &Controls, axis: Direction) {
    for angle in used(controls) {
        if view.kind == Kind::Ring {
            for side in [angle, -angle] {
                let rim = view.place(Direction::from_degrees(axis.azimuth_degrees() + side, 0.0));
                painter.extend(Shape::dashed_line(
                    &[view.centre, rim],
                    (1.5, theme::WARNING),
                    5.0,
                    4.0,
                ));
            }
            continue;
        }
        for line in sphere::outline(view, axis, angle) {
            painter.extend(Shape::dashed_line(&line, (1.5, theme::WARNING), 5.0, 4.0));
        }
    }
}

/// Returns whether a click has placed one.
pub(super) fn interact(
    ui: &Ui,
    view: &Projection,
    controls: &mut Controls,
    axis: Direction,
) -> bool {
    let response = sphere::sense(ui, view, "Click the noise that this beam should not hear");
    let Some(pointer) =
        response.interact_pointer_pos().filter(|&at| response.clicked() && view.contains(at))
    else {
        return false;
    };
    let [azimuth, elevation] = view.angles(pointer);
    let axis = if view.kind == Kind::Ring { axis.on_horizon() } else { axis };
    let angle =
        (100.0 * axis.degrees_to(Direction::from_degrees(azimuth, elevation))).round() / 100.0;
    let order = controls.get(Param::Order).min(controls.basis().order() as f64);
    let mut angles = used(controls);
    angles.sort_by(|a, b| (b - angle).abs().total_cmp(&(a - angle).abs()));
    let is_full = angles.len() as f64 + 1.0 > order.min(2.0);
    angles.pop_if(|nearest| is_full || (*nearest - angle).abs() < NEAR);
    // Where the order has room for one alone, that is the new one.
    let angles = [angle, angles.first().copied().unwrap_or(0.0)];

    let dimension = controls.basis().dimension();
    let weights = Nulls::new(angles).and_then(|nulls| nulls.weights(order, dimension));
    if angle == 0.0
        || !weights.is_ok_and(|weights| weights.pattern(dimension).profile(90)[0] > WEAKEST_AXIS)
    {
        let text = "That is too near the beam. A null there would make all else much louder.";
        controls.notice = Some(Notice::Fault(text.to_owned()));
        return false;
    }
    let mut values = vec![(Param::Dimension, dimension.get())];
    for side in sides(controls) {
        values.extend(Param::NULLS[side as usize].into_iter().zip(angles));
        values.push((Param::CUSTOMS[side as usize], f64::from(Custom::Nulls as u8)));
    }
    controls.notice = None;
    controls.set_all(values);
    true
}
