//! The Panner's compact view: what a mix needs on every track.

use super::analysis::Analysis;
use super::panels::panner::Map;
use super::widgets::{Slider, button, card, columns, cut_bottom, cut_top};
use super::{Editor, about, design_strip, listening, pages, status, theme};
use egui::{Button, Rect, Ui};
use zonal_core::params::{Param, Side};

impl Editor {
    pub(super) fn show_compact(&mut self, ui: &mut Ui, mut room: Rect, analysis: &Analysis) {
        let [name, presets, undo, view] =
            columns(cut_top(&mut room, theme::ROW), [1.45, 1.5, 1.1, 0.85]);
        about::title(ui, name, self.controls.plugin());
        self.presets.show(ui, presets, &mut self.controls);
        self.undo.show(ui, undo, &mut self.controls, false);
        if button(ui, view, Button::new("Full view"), "All controls and plots").clicked() {
            self.switch_view();
        }
        if self.tabs.hide_changes(&self.controls) {
            pages::paint_mark(ui.painter(), view);
        }
        let controls = &mut self.controls;
        status::show(ui, cut_bottom(&mut room, 16.0), controls, &mut self.levels, analysis);

        let mut room = card(ui, room);
        listening::show(ui, &mut room, controls);
        let designs = cut_bottom(&mut room, theme::ROW);
        let sliders = columns(cut_bottom(&mut room, theme::ROW), [1.0; 3]);
        self.compact_map.show(ui, &[Map::main_view(controls, room)], controls, analysis);
        for (param, place) in [Param::Azimuth, Param::Elevation].into_iter().zip(sliders) {
            Slider::new(param, &param.name()).marks(&[-90.0, 0.0, 90.0]).show(ui, place, controls);
        }
        design_strip::order(ui, sliders[2], controls);
        let [a, morph, b] = columns(designs, [1.0, 2.3, 1.0]);
        self.design_strip.menu.show(ui, a, controls, Side::A);
        design_strip::morph_sliders(ui, morph, controls, [1.0; 2]);
        self.design_strip.menu.show(ui, b, controls, Side::B);
    }
}
