//! The Panner's panel: the map, the top view and the direction.

use super::{Panel, View};
use crate::editor::analysis::{Analysis, Variant};
use crate::editor::controls::Controls;
use crate::editor::scene::{Scene, tag_menu};
use crate::editor::sphere::{self, Handle, Kind, PatternShading, Projection};
use crate::editor::theme;
use crate::editor::widgets::{Slider, caption, columns, cut_bottom, cut_top, switch};
use egui::{Align2, Rect, Ui};
use zonal_core::params::Param;

const SOURCE: Handle = Handle::PANNER;
const LOWER_HEIGHT: f32 = 180.0;

#[derive(Default)]
pub(super) struct Panner {
    map: Map,
}

impl Panel for Panner {
    fn variant(&self, controls: &Controls) -> Variant {
        Variant { distance: SOURCE.distance(controls), ..Variant::default() }
    }

    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let height = (0.42 * room.height()).max(LOWER_HEIGHT);
        let [top, rows] = columns(cut_bottom(&mut room, height), [1.0, 1.1]);
        let main_view = Map::main_view(controls, room);
        let views = [main_view, Projection::fit(Kind::Top, top)];
        // A ring is a view from above already.
        let count = if main_view.kind == Kind::Map { 2 } else { 1 };
        self.map.show(ui, &views[..count], controls, view.analysis);

        let name = controls.member.own_tag(0).name;
        caption(ui.painter(), room.left_top(), Align2::LEFT_TOP, name);

        let mut rows = rows.with_min_y(rows.center().y - 1.75 * theme::ROW);
        for param in SOURCE.0 {
            let row = cut_top(&mut rows, theme::ROW);
            Slider::new(param, &param.name()).marks(&[-90.0, 0.0, 90.0]).show(ui, row, controls);
        }
        switch(ui, cut_top(&mut rows, theme::ROW), controls, Param::Mute, "Mute");
    }
}

/// The source and its pattern on the sphere.
#[derive(Default)]
pub(in crate::editor) struct Map {
    shading: PatternShading,
    others: Scene,
}

impl Map {
    pub fn main_view(controls: &Controls, room: Rect) -> Projection {
        Projection::fit(sphere::kind(controls), room)
    }

    /// The first of `views` shows the pattern.
    pub fn show(
        &mut self,
        ui: &Ui,
        views: &[Projection],
        controls: &mut Controls,
        analysis: &Analysis,
    ) {
        for view in views {
            tag_menu(&sphere::interact(ui, view, controls, &[SOURCE], &mut 0), controls, 0);
        }
        self.others.refresh(controls);
        let channels = controls.channel_directions();
        let distance = SOURCE.distance(controls);
        let painter = ui.painter();
        let axes = if views[0].kind == Kind::Ring {
            channels.iter().map(|each| each.on_horizon()).collect()
        } else {
            channels.clone()
        };
        self.shading.paint(painter, &views[0], (&analysis.played, analysis.diffuse_share), axes);
        for view in views {
            sphere::paint_frame(painter, view);
            self.others.paint_faintly(ui, view);
            sphere::paint_path(painter, view, controls, SOURCE);
            let names: &[&str] = if channels.len() == 2 { &["L", "R"] } else { &[] };
            for (&direction, name) in channels.iter().zip(names) {
                sphere::paint_source(painter, view, (direction, distance), name, theme::DIM);
            }
            let name = if controls.is_stereo_input() && channels.len() == 1 { "LR" } else { "" };
            sphere::paint_source(
                painter,
                view,
                (SOURCE.direction(controls), distance),
                name,
                theme::TEXT,
            );
        }
    }
}
