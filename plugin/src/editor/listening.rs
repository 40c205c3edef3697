//! What an encoder on a stereo track plays to.

use super::controls::Controls;
use super::theme;
use super::widgets::{columns, cut_top, habits, title, toggle};
use egui::{Rect, Ui};
use zonal_core::params::Param;

/// Takes a row off the top of `room`, on a stereo track alone.
pub(super) fn show(ui: &mut Ui, room: &mut Rect, controls: &mut Controls) {
    if !controls.setup.monitors(controls.product()) {
        return;
    }
    let [heading, places @ ..] = columns(cut_top(room, theme::ROW + 4.0), [0.5, 1.0, 1.0]);
    title(ui, heading, "Listen on");
    for ((value, name), place) in [(0.0, "Speakers"), (1.0, "Headphones")].into_iter().zip(places) {
        let is_chosen = controls.unmodulated.get(Param::Binaural) == value;
        let response = toggle(ui, place, name, name, is_chosen);
        habits::attach(&response, controls, Param::Binaural);
        if response.clicked() {
            controls.set(Param::Binaural, value);
        }
    }
}
