//! Zonal Reverb's panel: where the tail comes from.

use super::{Panel, View};
use crate::editor::analysis::Profile;
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::sphere::{self, Handle, Kind, PatternShading, Projection};
use crate::editor::theme;
use crate::editor::widgets::{Slider, caption, columns, cut_bottom, hint};
use egui::{Align2, Rect, Ui};
use zonal_core::params::Param;
use zonal_core::{Basis, BusWeights, DesignSection};

const TAIL: Handle = Handle::PANNER;

#[derive(Default)]
pub(super) struct Reverb {
    section: Option<DesignSection>,
    profile: Memo<(BusWeights, Basis), Profile>,
    shading: PatternShading,
}

impl Panel for Reverb {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, _: View) {
        let advice = match controls.get(Param::Focus) {
            0.0 => "The tail comes from all round. Drag the map to aim it.",
            _ => "The design below shapes the tail, and leaves the dry sound alone.",
        };
        hint(ui, cut_bottom(&mut room, 14.0), advice, theme::DIM);
        for pair in [TAIL.0, [Param::Focus, Param::Dry]] {
            for (param, place) in
                pair.into_iter().zip(columns(cut_bottom(&mut room, theme::ROW), [1.0; 2]))
            {
                let marks: &[f64] = if param.range().wraps() { &[-90.0, 0.0, 90.0] } else { &[] };
                Slider::new(param, &param.name()).marks(marks).show(ui, place, controls);
            }
        }

        let view = Projection::fit(sphere::kind(controls), room);
        let before = TAIL.direction(controls);
        let response =
            sphere::sense(ui, &view, "Drag to aim the tail. A double click turns it to the front");
        sphere::follow_pointer(ui, &response, &view, controls, &[TAIL], &mut 0);
        // Else nothing would be heard of the drag.
        if TAIL.direction(controls) != before
            && controls.get(Param::Focus) == 0.0
            && !response.double_clicked()
        {
            controls.drag(Param::Focus, 100.0);
        }

        let (settings, basis) = (&controls.settings, controls.basis());
        let section = self.section.get_or_insert_with(|| DesignSection::new(settings, basis));
        section.update(settings, basis);
        let profile = self.profile.get((section.focused(settings), basis), |(weights, basis)| {
            Profile::new(&weights[..=basis.order()], basis.dimension(), 360)
        });
        let direction = TAIL.direction(controls);
        let axis = if view.kind == Kind::Ring { direction.on_horizon() } else { direction };
        self.shading.paint(ui.painter(), &view, (profile, 1.0), vec![axis]);
        sphere::paint_frame(ui.painter(), &view);
        sphere::paint_marker(ui.painter(), &view, direction, "", theme::TEXT);
        caption(ui.painter(), room.left_top(), Align2::LEFT_TOP, "The tail");
    }
}
