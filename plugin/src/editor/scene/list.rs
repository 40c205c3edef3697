//! Every source by name, for those that the map has no room to name or that lie on each other.

use super::{Scene, tag_menu};
use crate::editor::theme;
use crate::editor::widgets::{hint, meter, region};
use egui::{Align2, Id, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

const ROW: f32 = 19.0;
const LEAST_WIDTH: f32 = 125.0;

impl Scene {
    /// Comes after [`show`](Self::show).
    pub fn list(&mut self, ui: &mut Ui, rect: Rect) {
        if self.sources.is_empty() {
            let text = "Every active Panner and Multi in this host appears here, from all its open projects. \
                        A host that runs each plugin in a process of its own shows none.";
            return hint(ui, rect, text, theme::DIM);
        }
        let width = rect.width() - theme::SCROLL_BAR;
        let columns = ((width / LEAST_WIDTH) as usize).max(1);
        let count = self.sources.len();
        region(ui, rect, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
            area.show_rows(ui, ROW, count.div_ceil(columns), |ui, rows| {
                for row in rows {
                    let (_, line) = ui.allocate_space(vec2(width, ROW));
                    let size = vec2(width / columns as f32, ROW);
                    for (column, place) in (row * columns..count).take(columns).enumerate() {
                        let corner = line.min + vec2(size.x * column as f32, 0.0);
                        self.entry(ui, Rect::from_min_size(corner, size).shrink(1.0), place);
                    }
                }
            });
        });
    }

    fn entry(&mut self, ui: &Ui, rect: Rect, place: usize) {
        let source = &self.sources[place];
        let response = ui.interact(rect, Id::unique(("source", source.key)), Sense::click());
        if response.clicked() || response.secondary_clicked() {
            self.selected = Some(source.key);
        }
        let is_selected = self.selected == Some(source.key);
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, is_selected, &source.name));
        tag_menu(&response, &mut self.tracks[source.track].controls, source.key.1);

        let painter = ui.painter_at(rect);
        let level = self.levels[place];
        painter.rect_filled(rect, 2.0, if is_selected { theme::FILLED } else { theme::CONTROL });
        let bar = rect.with_max_x(rect.left() + rect.width() * meter::share(level));
        painter.rect_filled(bar.with_min_y(rect.bottom() - 2.0), 0.0, theme::LEVEL);
        painter.circle_filled(rect.left_center() + vec2(8.0, 0.0), 4.0, source.colour);
        let ink = if source.is_silenced { theme::DIM } else { theme::TEXT };
        let start = rect.left_center() + vec2(17.0, 0.0);
        painter.text(start, Align2::LEFT_CENTER, &source.name, theme::SMALL, ink);
        response.on_hover_ui(|ui| {
            let level = meter::decibels(level);
            ui.label(format!("{}: {level}. A click brings it to the top of the map", source.name));
        });
    }
}
