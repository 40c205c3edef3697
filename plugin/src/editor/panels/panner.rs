//! The Panner's panel: the map, the top view and the direction.

use super::{Panel, View};
use crate::editor::analysis::{Analysis, Variant};
use crate::editor::controls::Controls;
use crate::editor::scene::{Scene, tag_menu};
use crate::editor::sphere::{self, Handle, Kind, PatternShading, Projection};
use crate::editor::theme;
use crate::editor::widgets::{
    Slider, caption, choice, columns, cut_bottom, cut_top, strip, switch, tabs,
};
use egui::{Align, Align2, Rect, Ui};
use zonal_core::params::Param;

const SOURCE: Handle = Handle::PANNER;
const SMALL_VIEWS: [Kind; 2] = [Kind::Top, Kind::Distance];
const SMALL_TABS: [(&str, &str); 2] = [
    ("Height", "From above. The middle is straight up"),
    ("Distances", "From above. The middle is your head"),
];
const ROWS_HEIGHT: f32 = 6.0 * (theme::ROW + 6.0);

#[derive(Default)]
pub(super) struct Panner {
    map: Map,
    /// The place of the small view in [`SMALL_VIEWS`].
    small_view: usize,
}

impl Panel for Panner {
    fn variant(&self, controls: &Controls) -> Variant {
        Variant { distance: SOURCE.distance(controls), ..Variant::default() }
    }

    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let height = (0.42 * room.height()).max(ROWS_HEIGHT);
        let [mut top, mut rows] = columns(cut_bottom(&mut room, height), [1.0, 1.1]);
        let main_view = Map::main_view(controls, room);
        let mut kind = Kind::Distance;
        if main_view.kind == Kind::Map {
            let heading = cut_top(&mut top, theme::ROW - 6.0);
            strip(ui, heading, Align::Min, |ui| tabs(ui, &SMALL_TABS, &mut self.small_view));
            kind = SMALL_VIEWS[self.small_view];
        }
        self.map.show(ui, &[main_view, Projection::fit(kind, top)], controls, view.analysis);

        let name = controls.member.own_tag(0).name;
        caption(ui.painter(), room.left_top(), Align2::LEFT_TOP, name);

        rows.min.y += (rows.height() - ROWS_HEIGHT) / 2.0;
        let angle = |ui: &mut Ui, row, controls: &mut Controls, param: Param| {
            Slider::new(param, &param.name()).marks(&[-90.0, 0.0, 90.0]).show(ui, row, controls);
        };
        for param in SOURCE.0 {
            angle(ui, cut_top(&mut rows, theme::ROW), controls, param);
        }
        let [distance, mute] = columns(cut_top(&mut rows, theme::ROW), [3.0, 1.0]);
        Slider::new(Param::Distance, "Distance").show(ui, distance, controls);
        switch(ui, mute, controls, Param::Mute, "Mute");
        if controls.setup.inputs() > 1 {
            choice(ui, cut_top(&mut rows, theme::ROW), controls, Param::Input);
        }
        if controls.is_stereo_input() {
            for param in [Param::Width, Param::Roll] {
                angle(ui, cut_top(&mut rows, theme::ROW), controls, param);
            }
        }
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
        self.shading.paint(painter, &views[0], analysis, axes);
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
