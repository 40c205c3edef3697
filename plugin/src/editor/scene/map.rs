//! The scene on a view of the sphere.

use super::selection::is_adding;
use super::{Key, Scene, Source, Traced, tag_menu};
use crate::editor::sphere::{self, Kind, Projection};
use crate::editor::theme;
use crate::editor::widgets::meter;
use egui::{Painter, Pos2, Ui, vec2};
use zonal_core::wrap_degrees;

const RADIUS: f32 = 5.0;
/// How much the halo of a source at full scale adds to that.
const HALO: f32 = 9.0;
/// How far from its middle a source can be taken hold of.
const REACH: f32 = 10.0;

const TIP: &str = "Drag a source to move it. To move several, drag a frame round them or Ctrl-click them. \
                   A right click names one";

/// What the last press was on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Press {
    #[default]
    Nothing,
    /// A name, or a source that it has taken out of the selection.
    Choice,
    /// The selection's lead.
    Source,
}

impl Scene {
    /// Every source with its name, level and outline. Each can be dragged.
    pub fn show(&mut self, ui: &Ui, view: &Projection) {
        self.read_levels();
        let places: Vec<Pos2> =
            self.sources.iter().map(|each| view.place(each.direction)).collect();
        self.interact(ui, view, &places);

        let painter = ui.painter();
        // Many outlines would hide all else.
        let strength = (8.0 / self.sources.len() as f32).sqrt().clamp(0.3, 0.8);
        for source in self.sources.iter().filter(|source| !source.is_silenced) {
            let track = &mut self.tracks[source.track];
            let Some((axes, degrees)) = track.outline(source) else { continue };
            let is_selected = self.selection.has(source.key);
            let colour = source.colour.gamma_multiply(if is_selected { 1.0 } else { strength });
            let stroke =
                if view.kind == Kind::Ring { (1.5, colour).into() } else { theme::line(colour) };
            // A finer step is not seen, and tracing is most of the work of a frame.
            let degrees = (4.0 * degrees).round() / 4.0;
            let trace = |(axes, ..): &Traced| {
                axes.iter().flat_map(|&axis| sphere::outline(view, axis, degrees)).collect()
            };
            for line in
                track.outlines.entry(source.key.1).or_default().get((axes, degrees, *view), trace)
            {
                painter.line(line.clone(), stroke);
            }
        }
        for ((source, &place), &level) in self.sources.iter().zip(&places).zip(&self.levels) {
            let halo = RADIUS + HALO * meter::share(level);
            painter.circle_filled(place, halo, source.colour.gamma_multiply(0.35));
        }
        self.names.paint(painter, view, &self.sources, &places, self.selection.lead());
        for (source, &place) in self.sources.iter().zip(&places) {
            paint_dot(painter, source, place);
        }
        for source in self.sources.iter().filter(|each| self.selection.has(each.key)) {
            let place = view.place(source.direction);
            paint_dot(painter, source, place);
            painter.circle_stroke(place, RADIUS + 2.5, (1.5, theme::TEXT));
        }
        self.name_hovered(ui, &places);
    }

    /// Small dots alone, behind a Panner's own source.
    pub fn paint_faintly(&self, ui: &Ui, view: &Projection) {
        let place = |source: &Source| {
            view.place_at(
                source.direction,
                source.handle.distance(&self.tracks[source.track].controls),
            )
        };
        let places: Vec<Pos2> = self.sources.iter().map(place).collect();
        for (source, &place) in self.sources.iter().zip(&places) {
            let edge = (1.0, theme::WELL.gamma_multiply(0.5));
            ui.painter().circle(place, 3.0, source.colour.gamma_multiply(0.55), edge);
        }
        self.name_hovered(ui, &places);
    }

    /// Of sources that lie on each other, the selected one is on top, and then the last.
    fn under(&self, pointer: Pos2, places: &[Pos2]) -> Option<(&Source, Pos2)> {
        let away = |(source, place): &(&Source, Pos2)| {
            place.distance(pointer)
                - if Some(source.key) == self.selection.lead() { 2.0 } else { 0.0 }
        };
        let all = self.sources.iter().zip(places.iter().copied()).rev();
        all.filter(|(_, place)| place.distance(pointer) <= REACH)
            .min_by(|a, b| away(a).total_cmp(&away(b)))
    }

    fn name_hovered(&self, ui: &Ui, places: &[Pos2]) {
        if let Some(pointer) = pointer(ui)
            && let Some((source, place)) = self.under(pointer, places)
            && !self.names.shows_whole(source)
        {
            sphere::tag(ui.painter(), place - vec2(0.0, 18.0), &source.name);
        }
    }

    fn interact(&mut self, ui: &Ui, view: &Projection, places: &[Pos2]) {
        let area = view.area().expand(36.0);
        if ui.input(|input| input.pointer.any_pressed())
            && let Some(at) = pointer(ui).filter(|&at| area.contains(at))
        {
            let hit: Option<Key> = self.under(at, places).map(|(source, _)| source.key);
            let chosen = hit.or_else(|| self.names.under(at));
            if let Some(key) = chosen {
                self.selection.press(ui, key);
            }
            self.press = match chosen {
                None => Press::Nothing,
                _ if hit.is_some() && hit == self.selection.lead() => Press::Source,
                _ => Press::Choice,
            };
        }
        if self.sources.is_empty() {
            return;
        }
        let response = sphere::sense(ui, view, TIP);
        if self.press == Press::Nothing {
            let keys = self.sources.iter().map(|source| source.key);
            self.selection.frame(ui, &response, keys.zip(places.iter().copied()));
        }
        if response.dragged() {
            ui.ctx().request_repaint();
        }
        let Some(&Source { track, handle, key, .. }) = self.lead() else { return };
        let controls = &mut self.tracks[track].controls;
        tag_menu(&response, controls, key.1);
        if self.press != Press::Source {
            return;
        }
        let before = handle.0.map(|param| controls.centre(param));
        sphere::follow_pointer(ui, &response, view, controls, &[handle], &mut 0);
        let turn = [0, 1].map(|axis| wrap_degrees(controls.centre(handle.0[axis]) - before[axis]));
        if response.clicked() && !is_adding(ui) {
            self.selection.click(ui, key);
        } else if turn != [0.0; 2] {
            self.turn_followers(turn);
        }
    }

    /// Adds a change of azimuth and elevation to all that are selected but the lead.
    fn turn_followers(&mut self, turn: [f64; 2]) {
        let follows = |source: &&Source| {
            self.selection.has(source.key) && Some(source.key) != self.selection.lead()
        };
        for source in self.sources.iter().filter(follows) {
            let controls = &mut self.tracks[source.track].controls;
            for (param, by) in source.handle.0.into_iter().zip(turn) {
                let angle = controls.centre(param) + by;
                controls.drag_heard(param, (angle * 100.0).round() / 100.0);
            }
        }
    }
}

/// `None` while it is over a menu or a panel.
fn pointer(ui: &Ui) -> Option<Pos2> {
    ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(ui.clip_rect()))
}

fn paint_dot(painter: &Painter, source: &Source, place: Pos2) {
    // A track's colour can be as dark as the map.
    let edge = if source.colour.intensity() < 0.25 { theme::DIM } else { theme::WELL };
    match source.is_silenced {
        true => painter.circle(place, RADIUS, theme::WELL, (1.5, source.colour)),
        false => painter.circle(place, RADIUS, source.colour, (1.0, edge)),
    };
}
