//! The Shaper's panel: the scene that it turns, or the pattern that comes in.

use super::angles::{angle_sliders, rotation_of};
use super::{Panel, View};
use crate::editor::controls::Controls;
use crate::editor::plots::polar::Polar;
use crate::editor::sphere::{self, Incoming, Projection};
use crate::editor::theme;
use crate::editor::widgets::{cut_bottom, cut_top, hint, strip, tabs};
use egui::{Align, Rect, Ui};
use zonal_core::params::Param;

const TABS: [(&str, &str); 2] =
    [("Turn", "Rotates the whole scene"), ("Before", "The pattern of a source as it comes in")];

#[derive(Default)]
pub(super) struct Shaper {
    tab: usize,
    incoming: Incoming,
}

impl Panel for Shaper {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let heading = cut_top(&mut room, theme::ROW);
        strip(ui, heading, Align::Min, |ui| tabs(ui, &TABS, &mut self.tab));
        match self.tab {
            0 => self.scene(ui, room, controls),
            _ => before(ui, room, controls, view),
        }
    }
}

impl Shaper {
    fn scene(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls) {
        let advice = "Drag the sound to turn it. F, L and R mark its front, left and right.";
        hint(ui, cut_bottom(&mut room, 14.0), advice, theme::DIM);
        angle_sliders(ui, cut_bottom(&mut room, theme::ROW), controls, Param::SCENE_ANGLES);
        let projection = Projection::fit(sphere::kind(controls), room);
        sphere::turn(ui, &projection, controls);
        let rotation = rotation_of(controls, Param::SCENE_ANGLES);
        self.incoming.paint_turned(ui, &projection, controls, rotation);
        sphere::paint_frame(ui.painter(), &projection);
        sphere::paint_pose(ui.painter(), &projection, rotation);
    }
}

fn before(ui: &mut Ui, mut room: Rect, controls: &Controls, view: View) {
    let note = match controls.get(Param::Compensate) {
        0.0 => "A source as most encoders make it. If yours was shaped already, set Compensate."
            .to_owned(),
        weights => format!(
            "A source in a stream that carries {} weights.",
            Param::Compensate.range().text(weights)
        ),
    };
    hint(ui, cut_bottom(&mut room, 14.0), &note, theme::DIM);
    let polar = Polar::fit(room, view.scale);
    polar.paint_grid(ui.painter());
    polar.paint_pattern(ui.painter(), &view.analysis.carried);
    polar.read_out(ui, &view.analysis.carried, egui::Sense::hover());
}
