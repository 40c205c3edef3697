//! Yaw, pitch and roll, of a Shaper's scene or a Decoder's listener.

use crate::editor::controls::Controls;
use crate::editor::widgets::{Slider, columns};
use egui::{Rect, Ui};
use zonal_core::Rotation;
use zonal_core::params::Param;

/// A circular format turns by yaw alone.
pub(super) fn rotation_of(controls: &Controls, params: [Param; 3]) -> Rotation {
    let [yaw, pitch, roll] = params.map(|param| controls.get(param));
    Rotation::from_degrees(if controls.basis().is_circular() {
        [yaw, 0.0, 0.0]
    } else {
        [yaw, pitch, roll]
    })
}

pub(super) fn angle_sliders(ui: &mut Ui, row: Rect, controls: &mut Controls, params: [Param; 3]) {
    let places =
        if controls.basis().is_circular() { vec![row] } else { columns(row, [1.0; 3]).to_vec() };
    for ((param, label), place) in params.into_iter().zip(["Yaw", "Pitch", "Roll"]).zip(places) {
        Slider::new(param, label).marks(&[-90.0, 0.0, 90.0]).show(ui, place, controls);
    }
}
