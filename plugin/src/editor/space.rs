//! The Space page: how near the sources are.

use super::controls::Controls;
use super::sphere::{self, Handle, Kind, Projection};
use super::theme;
use super::widgets::{Slider, columns, cut_top, hint};
use egui::{Rect, Ui};
use zonal_core::params::Param;

pub(super) fn show(ui: &mut Ui, room: Rect, controls: &mut Controls, selected: &mut usize) {
    let handles = Handle::all_of(controls);
    *selected = (*selected).min(handles.len() - 1);
    let [picture, mut rows] = columns(room, [1.3, 1.0]);
    let view = Projection::fit(Kind::Distance, picture);
    sphere::interact(ui, &view, controls, &handles, selected);
    let chosen = handles[*selected];
    sphere::paint_frame(ui.painter(), &view);
    sphere::paint_path(ui.painter(), &view, controls, chosen);
    for index in (0..handles.len()).filter(|index| index != selected).chain([*selected]) {
        let place = (handles[index].direction(controls), handles[index].distance(controls));
        let name =
            if controls.has(Param::Sources) { (index + 1).to_string() } else { String::new() };
        let colour = if index == *selected { theme::TEXT } else { theme::DIM };
        sphere::paint_source(ui.painter(), &view, place, &name, colour);
    }
    let distance = chosen.distance_param();
    Slider::new(distance, &distance.name()).show(ui, cut_top(&mut rows, theme::ROW), controls);
    let advice = "Drag the source towards the middle, and it comes into your head.";
    hint(ui, rows, advice, theme::DIM);
}
