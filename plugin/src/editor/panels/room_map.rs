//! How a room renders a source in every direction, with the design that is set now.

use crate::editor::controls::Controls;
use crate::editor::memo::{Job, Memo};
use crate::editor::sphere::{self, Grid, Kind, Projection};
use crate::editor::theme;
use crate::editor::widgets::{caption, cut_bottom, cut_top, strip, tabs};
use crate::shared::decoder_loader::RoomAndHead;
use egui::{Align, Align2, Mesh, Rect, Ui, lerp, pos2, vec2};
use std::sync::Arc;
use zonal_core::decoder::{Decoding, Method, Rendition};
use zonal_core::hold::Powers;
use zonal_core::metrics::spread_degrees;
use zonal_core::{Basis, Direction};

/// A measure, with its unit and the two ends of its scale.
struct Map {
    name: &'static str,
    meaning: &'static str,
    unit: &'static str,
    scale: [f64; 2],
    of: fn(&Rendition) -> f64,
}

const MAPS: [Map; 3] = [
    Map {
        name: "Loudness",
        meaning: "How loud a source is from each direction",
        unit: " dB",
        scale: [-6.0, 3.0],
        of: |heard| heard.loudness_db,
    },
    Map {
        name: "Direction error",
        meaning: "How far from its place a source is heard",
        unit: "°",
        scale: [0.0, 30.0],
        of: |heard| heard.error_degrees,
    },
    Map {
        name: "Spread",
        meaning: "How wide a source is heard",
        unit: "°",
        scale: [10.0, 70.0],
        of: |heard| spread_degrees(heard.r_e),
    },
];

#[derive(Default)]
pub(super) struct RoomMap {
    shown: usize,
    /// What the matrix is for, or is being made for.
    wanted: Option<(Arc<RoomAndHead>, Basis, Method)>,
    job: Job<Decoding>,
    decoding: Option<Decoding>,
    pub powers: Option<Powers>,
    /// Counts the matrices, as a key for `renditions`.
    revision: u64,
    renditions: Memo<(u64, Vec<f64>), Vec<Rendition>>,
}

impl RoomMap {
    pub fn is_busy(&self) -> bool {
        self.job.is_running()
    }

    fn update(&mut self, ui: &Ui, controls: &Controls, chosen: &Arc<RoomAndHead>) {
        let basis = controls.basis();
        let method = controls.settings.method();
        let is_same = |old: &(Arc<RoomAndHead>, _, _)| {
            Arc::ptr_eq(&old.0, chosen) && (old.1, old.2) == (basis, method)
        };
        if let Some(decoding) = self.job.poll(ui.ctx()) {
            self.decoding = decoding.ok();
            self.powers = self.decoding.as_ref().map(Powers::of_decoding);
            self.revision += 1;
            ui.ctx().request_repaint();
        }
        if !self.is_busy() && !self.wanted.as_ref().is_some_and(is_same) {
            let mut room = chosen.room.clone();
            self.wanted = Some((chosen.clone(), basis, method));
            self.job = Job::start(move || room.decoding(basis, method));
            ui.ctx().request_repaint();
        }
    }

    /// Paints the map, and returns its projection for the loudspeakers.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &Controls,
        chosen: &Arc<RoomAndHead>,
        weights: &[f64],
    ) -> Projection {
        self.update(ui, controls, chosen);
        let names = MAPS.each_ref().map(|map| (map.name, map.meaning));
        strip(ui, cut_top(&mut room, theme::ROW), Align::Min, |ui| {
            tabs(ui, &names, &mut self.shown)
        });
        let key = cut_bottom(&mut room, 10.0);
        let map = &MAPS[self.shown];
        let painter = ui.painter();
        let view = Projection::fit(sphere::kind(controls), room);
        let grid = Grid::of(view.kind, sphere::Detail::Coarse);
        let is_placed = chosen.room.layout().is_some();
        if let Some(decoding) =
            self.decoding.as_ref().filter(|each| is_placed && each.basis() == controls.basis())
        {
            let render = |_: &_| decoding.render(weights, &grid.directions);
            let renditions = self.renditions.get((self.revision, weights.to_vec()), render);
            // Loudness is drawn against that of the loudest tenth, since each design has its own.
            let mut values: Vec<f64> = renditions.iter().map(map.of).collect();
            let tenth = values.len() / 10;
            let zero = match self.shown {
                0 => *values.clone().select_nth_unstable_by(tenth, |a, b| b.total_cmp(a)).1,
                _ => 0.0,
            };
            for value in values.iter_mut() {
                *value = (*value - zero - map.scale[0]) / (map.scale[1] - map.scale[0]);
            }
            grid.paint(
                painter,
                &view,
                &values.iter().map(|&value| theme::heat(value as f32)).collect::<Vec<_>>(),
            );
            if let Some(pointer) = ui
                .ctx()
                .pointer_hover_pos()
                .filter(|&at| ui.rect_contains_pointer(room) && view.contains(at))
            {
                let [azimuth, elevation] = view.angles(pointer);
                let value = (map.of)(
                    &decoding.render(weights, &[Direction::from_degrees(azimuth, elevation)])[0],
                ) - zero;
                caption(
                    painter,
                    key.right_center(),
                    Align2::RIGHT_CENTER,
                    format!("At the pointer: {value:.1}{}", map.unit),
                );
            }
        }
        sphere::paint_frame(painter, &view);
        if !is_placed {
            let place = view.centre - vec2(0.0, if view.kind == Kind::Map { 20.0 } else { 0.0 });
            sphere::tag(painter, place, "This decoder came without loudspeaker directions");
        }
        scale(ui, key, map);
        view
    }
}

fn scale(ui: &Ui, rect: Rect, map: &Map) {
    let [low, high] = map.scale.map(|end| format!("{end}{}", map.unit));
    let left = caption(ui.painter(), rect.left_center(), Align2::LEFT_CENTER, low).right() + 5.0;
    let mut bar = Mesh::default();
    for stop in 0..4 {
        let x = lerp(left..=left + 110.0, stop as f32 / 3.0);
        let colour = theme::heat(stop as f32 / 3.0);
        for y in [rect.top(), rect.bottom()] {
            bar.colored_vertex(pos2(x, y), colour);
        }
    }
    for corner in 0..6 {
        bar.add_triangle(corner, corner + 1, corner + 2);
    }
    ui.painter().add(bar);
    caption(ui.painter(), pos2(left + 115.0, rect.center().y), Align2::LEFT_CENTER, high);
}
