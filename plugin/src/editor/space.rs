//! The Space page: how near the sources are, and the hall that they are in.

use super::controls::Controls;
use super::hall::HallPanel;
use super::sphere::{self, Handle, Kind, Projection};
use super::theme;
use super::widgets::{Slider, card, columns, cut_bottom, hint};
use egui::{Rect, Ui};
use zonal_core::params::Param;

pub(super) fn show(
    ui: &mut Ui,
    room: Rect,
    controls: &mut Controls,
    hall: &HallPanel,
    selected: &mut usize,
) {
    if !controls.product().encodes() {
        return hall.show(ui, card(ui, room), controls);
    }
    let [left, right] = columns(room, [1.0, 1.45]);
    distances(ui, card(ui, left), controls, selected);
    hall.show(ui, card(ui, right), controls);
}

fn distances(ui: &mut Ui, mut room: Rect, controls: &mut Controls, selected: &mut usize) {
    let handles = Handle::all_of(controls);
    *selected = (*selected).min(handles.len() - 1);
    let advice = "Drag the source towards the middle, and it comes into your head.";
    hint(ui, cut_bottom(&mut room, 28.0), advice, theme::DIM);
    let row = cut_bottom(&mut room, theme::ROW);
    let view = Projection::fit(Kind::Distance, room);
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
    Slider::new(distance, &distance.name()).show(ui, row, controls);
}
