//! A strip for every source: its name and level, mute, solo, gain and morph.

use super::names::shortened;
use super::{Scene, tag_menu};
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::editor::widgets::{
    Slider, caption, columns, cut_top, hint, meter, region, switch, toggle,
};
use crate::scene::solo;
use egui::{Align2, Id, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use zonal_core::params::{Field, Param};

const ROW: f32 = 24.0;
const HEADING: f32 = 8.0;
const LEAST_WIDTH: f32 = 280.0;
const SHARES: [f32; 5] = [4.4, 1.0, 1.0, 2.8, 2.4];
const HEADINGS: [&str; 5] = ["", "Mute", "Solo", "Gain", "Morph"];
/// With more rows it scrolls, so that the map stays large.
const MOST_ROWS: usize = 4;
const SOLO_TIP: &str =
    "Hear this alone. It is not saved or exported, and ends when this window closes";

fn strips_in_a_row(rect: Rect) -> usize {
    (((rect.width() - theme::SCROLL_BAR) / LEAST_WIDTH) as usize).max(1)
}

impl Scene {
    pub fn mixer_height(&self, room: Rect) -> f32 {
        let rows = self.sources.len().div_ceil(strips_in_a_row(room));
        HEADING + theme::GAP + ROW * rows.clamp(1, MOST_ROWS) as f32
    }

    /// Comes after [`show`](Self::show).
    pub fn mixer(&mut self, ui: &mut Ui, mut rect: Rect, own: &mut Controls) {
        if self.sources.is_empty() {
            let text = "Put a Zonal Panner on a track, and the track appears here. \
                        A host that runs each plugin in a process of its own shows none.";
            return hint(ui, rect, text, theme::DIM);
        }
        let (count, across) = (self.sources.len(), strips_in_a_row(rect));
        let width = rect.width() - theme::SCROLL_BAR;
        let strip_at = |line: Rect, column: usize| {
            let size = vec2(width / across as f32, line.height());
            Rect::from_min_size(
                line.min + vec2(size.x * column as f32, 0.0),
                size - vec2(12.0, 3.0),
            )
        };
        let headings = cut_top(&mut rect, HEADING);
        for column in 0..across.min(count) {
            for (place, text) in columns(strip_at(headings, column), SHARES).iter().zip(HEADINGS) {
                caption(ui.painter(), place.center(), Align2::CENTER_CENTER, text);
            }
        }
        let rows = count.div_ceil(across);
        region(ui, rect, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
            area.show_rows(ui, ROW, rows, |ui, shown| {
                for row in shown {
                    let (_, line) = ui.allocate_space(vec2(width, ROW));
                    for (column, place) in (row * across..count).take(across).enumerate() {
                        let mut ui =
                            ui.new_child(UiBuilder::new().id_salt(self.sources[place].key));
                        self.strip(&mut ui, strip_at(line, column), place, rows <= MOST_ROWS);
                    }
                }
            });
        });
        for track in &mut self.tracks {
            own.take_over_from(&mut track.controls);
        }
    }

    fn strip(&mut self, ui: &mut Ui, rect: Rect, place: usize, takes_wheel: bool) {
        let [name, mute, solo, gain, morph] = columns(rect, SHARES);
        self.name_plate(ui, name, place);
        let source = &self.sources[place];
        let track = &mut self.tracks[source.track];
        let params = match track.is_multi() {
            true => [Field::Mute, Field::Gain, Field::Morph]
                .map(|field| Param::Source(source.key.1 as u8, field)),
            false => [Param::Mute, Param::Gain, Param::Morph],
        };
        let controls = &mut track.controls;
        let label = |what: &str| format!("{what} of {}", source.name);
        let is_muted = controls.unmodulated.is_on(params[0]);
        switch(ui, mute, controls, params[0], "M")
            .widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_muted, label("Mute")));
        let owner = controls.instance.member.number;
        let is_soloed = solo::is_on(source.key);
        if toggle(ui, solo, "S", &label("Solo"), is_soloed).on_hover_text(SOLO_TIP).clicked() {
            solo::set(owner, source.key, !is_soloed);
        }
        for (param, what, place) in [(params[1], "Gain", gain), (params[2], "Morph", morph)] {
            let value = controls.unmodulated.get(param);
            Slider::new(param, "")
                .marks(&[0.0])
                .wheel(takes_wheel)
                .show(ui, place, controls)
                .widget_info(|| WidgetInfo::slider(true, value, label(what)));
        }
    }

    fn name_plate(&mut self, ui: &Ui, rect: Rect, place: usize) {
        let source = &self.sources[place];
        let response = ui.interact(rect, Id::unique(("source", source.key)), Sense::click());
        if response.clicked() || response.secondary_clicked() {
            self.selection.click(ui, source.key);
        }
        let is_selected = self.selection.has(source.key);
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, &source.name));
        tag_menu(&response, &mut self.tracks[source.track].controls, source.key.1);

        let painter = ui.painter_at(rect);
        let level = self.levels[place];
        painter.rect_filled(rect, 2.0, if is_selected { theme::FILLED } else { theme::WELL });
        let bar = rect.with_max_x(rect.left() + rect.width() * meter::share(level));
        painter.rect_filled(bar.with_min_y(rect.bottom() - 2.0), 0.0, theme::LEVEL);
        painter.circle_filled(rect.left_center() + vec2(8.0, 0.0), 4.0, source.colour);
        let ink = if source.is_silenced { theme::DIM } else { theme::TEXT };
        let start = rect.left_center() + vec2(17.0, 0.0);
        painter.text(start, Align2::LEFT_CENTER, shortened(&source.name, 13), theme::SMALL, ink);
        response.on_hover_ui(|ui| {
            let level = meter::decibels(level);
            ui.label(format!(
                "{}: {level}. Click to select it, or Ctrl-click to add it",
                source.name
            ));
        });
    }
}
