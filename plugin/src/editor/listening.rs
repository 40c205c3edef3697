//! What an encoder on a stereo track plays to.

use super::controls::Controls;
use super::theme;
use super::widgets::{columns, cut_top, title, toggle};
use egui::{Rect, Ui};
use zonal_core::params::Param;

const CHOICES: [(&str, &str); 2] = [
    ("Speakers", "Pans between left and right"),
    ("Headphones", "The whole sphere: in front, behind, above and below"),
];

/// Takes a row off the top of `room`, on a stereo track alone.
pub(super) fn show(ui: &mut Ui, room: &mut Rect, controls: &mut Controls) {
    if !controls.setup.monitors(controls.product()) {
        return;
    }
    let [heading, places @ ..] = columns(cut_top(room, theme::ROW + 4.0), [0.5, 1.0, 1.0]);
    title(ui, heading, "Listen on");
    for ((value, place), (name, purpose)) in [0.0, 1.0].into_iter().zip(places).zip(CHOICES) {
        let is_chosen = controls.unmodulated.get(Param::Binaural) == value;
        if toggle(ui, place, name, name, is_chosen).on_hover_text(purpose).clicked() {
            controls.set(Param::Binaural, value);
        }
    }
}
