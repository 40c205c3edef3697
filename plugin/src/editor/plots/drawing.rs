//! Drawing a pattern on the polar plot, and dragging its nulls.

use super::polar::Polar;
use crate::editor::controls::Controls;
use crate::editor::{custom, theme};
use egui::{PointerButton, Pos2, Response, Shape, Ui};
use zonal_core::params::{Custom, Param, Side};
use zonal_core::{Dimension, Order, Pattern, Weights};

const HANDLE: f32 = 6.0;

enum Gesture {
    Null(Param),
    Stroke(Box<Stroke>),
}

struct Stroke {
    side: Side,
    /// What the side was at the press, and the peaks of its pattern and of its weights.
    before: Pattern,
    peak: f64,
    strongest: f64,
    /// For each whole angle that the pointer has passed, the gain over that peak.
    gains: [Option<f32>; 181],
    last: (f32, f32),
}

impl Stroke {
    fn new(controls: &Controls, dimension: Dimension, start: (f32, f32)) -> Self {
        let side = custom::edited_side(controls);
        let weights = &custom::present(controls, side)[..=custom::top_degree(controls)];
        let before = Pattern::new(weights, dimension);
        // A silent side gets the level of a listed one.
        let or_one = |peak: f64| if peak > 1e-6 { peak } else { 1.0 };
        let peak = (0..=180).map(|angle| before.at_degrees(angle.into()).abs()).fold(0.0, f64::max);
        Self {
            side,
            before,
            peak: or_one(peak),
            strongest: or_one(strongest(weights)),
            gains: [None; _],
            last: start,
        }
    }

    fn extend(&mut self, (angle, gain): (f32, f32)) {
        let (from, from_gain) = std::mem::replace(&mut self.last, (angle, gain));
        for step in from.min(angle).round() as usize..=from.max(angle).round() as usize {
            let share = if angle == from { 1.0 } else { (step as f32 - from) / (angle - from) };
            self.gains[step] = Some(egui::lerp(from_gain..=gain, share.clamp(0.0, 1.0)));
        }
    }

    /// Where nothing is drawn, the pattern is what it was.
    fn weights(&self, order: Order, dimension: Dimension) -> Vec<f64> {
        let gain = |angle: f64| match self.gains[angle.round() as usize] {
            Some(drawn) => self.peak * f64::from(drawn),
            None => self.before.at_degrees(angle),
        };
        let weights = Weights::of_pattern(order, dimension, gain);
        let scale = self.strongest / strongest(weights.as_slice()).max(1e-9);
        weights.as_slice().iter().map(|weight| scale * weight).collect()
    }

    fn paint(&self, ui: &Ui, polar: &Polar) {
        let points =
            (0u8..).zip(self.gains).filter_map(|(angle, gain)| Some((f32::from(angle), gain?)));
        for sense in [1.0, -1.0] {
            let line: Vec<Pos2> =
                points.clone().map(|(angle, gain)| polar.place(sense * angle, gain)).collect();
            ui.painter().extend(Shape::dashed_line(&line, (1.5, theme::TEXT), 4.0, 3.0));
        }
    }
}

fn strongest(weights: &[f64]) -> f64 {
    weights.iter().fold(0.0, |most, weight| weight.abs().max(most))
}

/// Each null that is in use, with its side and its place on either half of the rim.
fn handles(polar: &Polar, controls: &Controls) -> Vec<(Side, Param, Pos2)> {
    let mut handles = Vec::new();
    for side in
        Side::BOTH.into_iter().filter(|&side| controls.settings.custom(side) == Custom::Nulls)
    {
        for param in Param::NULLS[side as usize] {
            let angle = controls.get(param) as f32;
            if angle > 0.0 {
                handles.extend([angle, -angle].map(|angle| (side, param, polar.place(angle, 1.0))));
            }
        }
    }
    handles
}

#[derive(Default)]
pub(super) struct Drawing(Option<Gesture>);

impl Drawing {
    /// `response` is that of the plot, which shows patterns in `dimension`.
    pub fn show(
        &mut self,
        ui: &Ui,
        (polar, response): (&Polar, &Response),
        controls: &mut Controls,
        dimension: Dimension,
    ) {
        let handles = handles(polar, controls);
        for &(side, _, place) in &handles {
            let colour = theme::SIDES[side as usize];
            ui.painter().extend(Shape::dashed_line(
                &[polar.centre, place],
                theme::line(colour),
                3.0,
                3.0,
            ));
            ui.painter().circle(place, HANDLE, theme::WELL, (2.0, colour));
        }
        let dragged =
            response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary));
        let Some(pointer) = dragged else { return self.0 = None };
        let gesture = self.0.get_or_insert_with(|| {
            let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            let edited = custom::edited_side(controls);
            let hit = handles.iter().filter(|handle| handle.2.distance(origin) <= 2.0 * HANDLE);
            match hit.max_by_key(|handle| handle.0 == edited) {
                Some(&(_, param, _)) => Gesture::Null(param),
                None => {
                    Gesture::Stroke(Box::new(Stroke::new(controls, dimension, polar.read(origin))))
                }
            }
        });
        match gesture {
            // At 0 it would be unused, and its handle gone.
            Gesture::Null(param) => {
                controls.drag_heard(*param, f64::from(polar.read(pointer).0).round().max(1.0))
            }
            Gesture::Stroke(stroke) => {
                stroke.extend(polar.read(pointer));
                stroke.paint(ui, polar);
                if let Ok(order) = Order::new(custom::top_degree(controls)) {
                    custom::drag_to(controls, stroke.side, &stroke.weights(order, dimension));
                }
            }
        }
    }
}
