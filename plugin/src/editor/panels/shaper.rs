//! The Shaper's panel: the pattern that comes in.

use super::{Panel, View};
use crate::editor::controls::Controls;
use crate::editor::plots::polar::Polar;
use crate::editor::theme;
use crate::editor::widgets::{cut_bottom, cut_top, hint, title};
use egui::{Rect, Ui};
use zonal_core::params::Param;

pub(super) struct Shaper;

impl Panel for Shaper {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        title(ui, cut_top(&mut room, theme::ROW), "Before");
        let note = match controls.get(Param::Compensate) {
            0.0 => {
                "A source in a plain stream. If yours carries weights, set Compensate.".to_owned()
            }
            weights => format!(
                "A source in a stream that carries {} weights.",
                Param::Compensate.range().text(weights)
            ),
        };
        hint(ui, cut_bottom(&mut room, 14.0), &note, theme::DIM);
        let polar = Polar::fit(room, view.scale);
        polar.paint_grid(ui.painter());
        polar.paint_pattern(ui.painter(), &view.analysis.carried);
        polar.read_out(ui, &view.analysis.carried);
    }
}
