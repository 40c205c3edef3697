//! Turning a whole scene by dragging it.

use super::drag::sense;
use super::projection::{Kind, Projection};
use crate::editor::controls::Controls;
use crate::editor::widgets::FINE;
use egui::{PointerButton, Pos2, Ui};
use zonal_core::params::Param;
use zonal_core::{Rotation, wrap_degrees};

/// A drag under way.
#[derive(Clone, Copy, Default)]
struct Grip {
    /// The azimuth and elevation that were taken hold of, and the scene's angles at that time.
    held: [f64; 2],
    angles: [f64; 3],
    /// With Shift it falls behind the pointer.
    point: Pos2,
    pointer: Pos2,
}

/// What is under the pointer stays there: it is turned about the vertical, and then lifted.
pub(in crate::editor) fn turn(ui: &Ui, view: &Projection, controls: &mut Controls) {
    let response = sense(ui, view, "Drag to turn the scene. A double click resets");
    let id = response.id;
    let grip = ui.data_mut(|data| data.remove_temp::<Grip>(id));
    if response.double_clicked() {
        return controls.reset(&Param::SCENE_ANGLES);
    }
    let is_dragged = response.dragged_by(PointerButton::Primary);
    if !is_dragged {
        return;
    }
    let Some(pointer) = response.interact_pointer_pos() else { return };
    let (origin, is_fine) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
    let origin = origin.unwrap_or(pointer);
    let mut grip = grip.unwrap_or_else(|| Grip {
        held: view.angles(origin),
        angles: Param::SCENE_ANGLES.map(|param| controls.centre(param)),
        point: origin,
        pointer: origin,
    });
    let moved = pointer - std::mem::replace(&mut grip.pointer, pointer);
    grip.point += moved * if is_fine { FINE } else { 1.0 };
    ui.data_mut(|data| data.insert_temp(id, grip));

    let [azimuth, elevation] = view.angles(grip.point);
    let [yaw, pitch, roll] = grip.angles;
    let ahead = [yaw - grip.held[0], pitch, roll];
    let lift = Rotation::from_degrees([azimuth, elevation - grip.held[1], 0.0]);
    let angles = match view.kind {
        Kind::Ring => [wrap_degrees(ahead[0] + azimuth), pitch, roll],
        _ => lift.after(Rotation::from_degrees(ahead)).degrees(),
    };
    for (param, angle) in Param::SCENE_ANGLES.into_iter().zip(angles) {
        controls.drag_heard(param, (angle * 100.0).round() / 100.0);
    }
}
