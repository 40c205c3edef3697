//! The Space page: how near the sources are, and the hall that they are in.

use super::controls::Controls;
use super::floor_plan::FloorPlan;
use super::hall::HallPanel;
use super::sphere::{self, Handle, Kind, Projection};
use super::theme;
use super::widgets::{Slider, card, columns, cut_bottom, cut_top, hint, strip, switch, tabs};
use egui::{Align, Rect, Ui, vec2};
use zonal_core::params::{Param, Plugin};

const VIEWS: [(&str, &str); 2] = [
    ("In the hall", "The hall from above, in metres. Dragging sets Range"),
    ("In your head", "From the loudspeakers in to your head. Dragging sets Distance"),
];

pub(super) struct Space {
    /// A place in [`VIEWS`].
    view: usize,
    plan: FloorPlan,
    hall: HallPanel,
}

impl Space {
    pub fn new(plugin: Plugin) -> Self {
        Self { view: 0, plan: FloorPlan::default(), hall: HallPanel::new(plugin) }
    }

    pub fn show(&mut self, ui: &mut Ui, room: Rect, controls: &mut Controls, selected: &mut usize) {
        if !controls.product().encodes() {
            return self.hall.show(ui, card(ui, room), controls);
        }
        let [left, right] = columns(room, [1.0, 1.0]);
        self.sources(ui, card(ui, left), controls, selected);
        self.hall.show(ui, card(ui, right), controls);
    }

    fn sources(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &mut Controls,
        selected: &mut usize,
    ) {
        let handles = Handle::all_of(controls);
        *selected = (*selected).min(handles.len() - 1);
        strip(ui, cut_top(&mut room, theme::ROW), Align::Min, |ui| {
            tabs(ui, &VIEWS, &mut self.view)
        });
        let [switches, distance, range] = [(); 3].map(|()| cut_bottom(&mut room, theme::ROW));
        match self.view {
            0 => self.plan.show(ui, room, controls, &handles, selected),
            _ => inside(ui, room, controls, &handles, selected),
        }

        let chosen = handles[*selected];
        let gain = -20.0 * controls.get(chosen.range_param()).log10();
        let (level, ink) = match gain {
            0.05.. => (format!("{gain:.1} dB louder"), theme::WARNING),
            ..-0.05 => (format!("{:.1} dB quieter", -gain), theme::DIM),
            _ => ("Near or far".to_owned(), theme::DIM),
        };
        let rows = [
            (chosen.range_param(), range, (&*level, ink)),
            (chosen.distance_param(), distance, ("0 is in your head", theme::DIM)),
        ];
        for (param, row, (text, ink)) in rows {
            let [slider, beside] = columns(row, [row.width() - 96.0, 96.0]);
            Slider::new(param, &param.name()).marks(&[1.0]).show(ui, slider, controls);
            hint(ui, beside.translate(vec2(0.0, 5.0)), text, ink);
        }
        let [walls, doppler] = columns(switches, [switches.width() - 96.0, 96.0]);
        Slider::new(Param::Walls, "Walls").marks(&[0.0]).show(ui, walls, controls);
        switch(ui, doppler, controls, Param::Doppler, "Doppler");
    }
}

/// The space between the loudspeakers and the listener.
fn inside(
    ui: &mut Ui,
    room: Rect,
    controls: &mut Controls,
    handles: &[Handle],
    selected: &mut usize,
) {
    let view = Projection::fit(Kind::Distance, room);
    sphere::interact(ui, &view, controls, handles, selected);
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
}
