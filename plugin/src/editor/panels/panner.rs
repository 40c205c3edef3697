//! The Panner's panel: the map, the top view and the direction.

use super::{Panel, View};
use crate::editor::analysis::Analysis;
use crate::editor::controls::Controls;
use crate::editor::sphere::{self, Handle, Kind, PatternShading, Projection};
use crate::editor::theme;
use crate::editor::widgets::{Slider, choice, columns, cut_bottom, cut_top};
use egui::{Rect, Ui};
use zonal_core::Direction;
use zonal_core::params::{Input, Param};

const SOURCE: Handle = Handle([Param::Azimuth, Param::Elevation]);

#[derive(Default)]
pub(super) struct Panner {
    map: Map,
}

impl Panel for Panner {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let height = (0.42 * room.height()).max(5.0 * (theme::ROW + 6.0));
        let lower = cut_bottom(&mut room, height);
        let [top, mut rows] = columns(lower, [1.0, 1.1]);
        let mut views = vec![Map::main_view(controls, room)];
        if views[0].kind == Kind::Map {
            views.push(Projection::fit(Kind::Top, top));
        } else {
            rows = lower;
        }
        self.map.show(ui, &views, controls, view.analysis);

        rows.min.y += (rows.height() - 5.0 * (theme::ROW + 6.0)) / 2.0;
        let mut params = vec![Param::Azimuth, Param::Elevation];
        if controls.setup.inputs() > 1 {
            params.push(Param::Input);
        }
        if is_stereo(controls) {
            params.extend([Param::Width, Param::Roll]);
        }
        for param in params {
            let row = cut_top(&mut rows, theme::ROW);
            if param == Param::Input {
                choice(ui, row, controls, param);
            } else {
                Slider::new(param, &param.name())
                    .marks(&[-90.0, 0.0, 90.0])
                    .show(ui, row, controls);
            }
        }
    }
}

fn is_stereo(controls: &Controls) -> bool {
    controls.setup.inputs() > 1 && controls.settings.input() == Input::Stereo
}

/// The source and its pattern on the sphere.
#[derive(Default)]
pub(in crate::editor) struct Map {
    shading: PatternShading,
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
            sphere::interact(ui, view, controls, &[SOURCE], &mut 0);
        }
        let is_stereo = is_stereo(controls);
        let [azimuth, elevation, width, roll] =
            [Param::Azimuth, Param::Elevation, Param::Width, Param::Roll]
                .map(|param| controls.get(param));
        let channel = |share: f64| Direction::beside(azimuth, elevation, roll, share * width);
        let channels = if is_stereo && width != 0.0 {
            vec![channel(0.5), channel(-0.5)]
        } else {
            vec![channel(0.0)]
        };
        let painter = ui.painter();
        let axes = if views[0].kind == Kind::Ring {
            channels.iter().map(|each| each.on_horizon()).collect()
        } else {
            channels.clone()
        };
        self.shading.paint(painter, &views[0], &analysis.played, axes);
        for view in views {
            if view.kind == Kind::Top {
                painter.circle_filled(view.centre, view.radii.x, theme::WELL);
            }
            sphere::paint_frame(painter, view);
            for (&direction, name) in
                channels.iter().zip(["L", "R"]).filter(|_| channels.len() == 2)
            {
                sphere::paint_marker(painter, view, direction, name, theme::DIM);
            }
            let name = if is_stereo && channels.len() == 1 { "LR" } else { "" };
            sphere::paint_marker(painter, view, channel(0.0), name, theme::TEXT);
        }
    }
}
