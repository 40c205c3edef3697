//! What the design does: its pattern, its weights and its metrics.

pub(super) mod array;
mod drawing;
mod exchange;
pub(super) mod frequency_axis;
mod over_frequency;
mod over_order;
pub(super) mod polar;
mod weights;

use super::analysis::{Analyser, Analysis};
use super::controls::Controls;
use super::custom::edited_side;
use super::design_strip::morph_options;
use super::levels::Levels;
use super::theme;
use super::widgets::{card, columns, cut_bottom, cut_top, hint, numbered_tabs, strip, tabs, title};
use egui::{Align, Rect, Sense, Ui};
use over_frequency::OverFrequency;
use over_order::OverOrder;
use polar::{Polar, Scale};
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::params::{Param, Side};

/// One number about a pattern.
struct Measure {
    name: &'static str,
    unit: &'static str,
    meaning: &'static str,
    of: fn(&Metrics, &Lobes) -> Option<f64>,
}

const MEASURES: [Measure; 5] = [
    Measure {
        name: "Directivity",
        unit: " dB",
        meaning: "How much louder it is straight on than all round, on average (directivity index, DI)",
        of: |metrics, _| Some(metrics.di_db()),
    },
    Measure {
        name: "Bass width (rV)",
        unit: "°",
        meaning: "How wide the bass is heard (rV spread, the arccosine of rV)",
        of: |metrics, _| Some(metrics.r_v_spread_degrees()),
    },
    Measure {
        name: "Width (rE)",
        unit: "°",
        meaning: "How wide the sound is heard (rE spread, the arccosine of rE)",
        of: |metrics, _| Some(metrics.r_e_spread_degrees()),
    },
    Measure {
        name: "Front to back",
        unit: " dB",
        meaning: "How much more sound comes from its own side than from the other (FBR)",
        of: |metrics, _| Some(metrics.fbr_db),
    },
    Measure {
        name: "Highest sidelobe",
        unit: " dB",
        meaning: "The loudest stray sound from another direction. It misleads listeners who sit off centre",
        of: |_, lobes| lobes.sidelobe_db,
    },
];

const SCALES: [(&str, &str); 2] = [
    ("dB", "Shows even quiet lobes, on a scale of decibels"),
    ("Linear", "Shows the main lobe's shape, on a scale of plain gains"),
];
const VIEWS: [(&str, &str); 2] = [
    ("Pattern", "How loud the sound is at each angle from its direction"),
    ("Compare designs", "The figures of all designs, at every order"),
];
pub(super) const METER_WIDTH: f32 = 96.0;

#[derive(Default)]
pub(super) struct Plots {
    /// Places in [`VIEWS`] and [`SCALES`].
    view: usize,
    scale: usize,
    drawing: drawing::Drawing,
    exchange: exchange::Exchange,
    over_order: OverOrder,
    over_frequency: OverFrequency,
}

impl Plots {
    pub fn scale(&self) -> Scale {
        [Scale::Decibels, Scale::Linear][self.scale]
    }

    pub fn show_main(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        (analyser, analysis): (&mut Analyser, &Analysis),
        levels: &Levels,
    ) {
        let [pattern, meter] = columns(rect, [rect.width() - METER_WIDTH, METER_WIDTH]);
        levels.show_output(ui, card(ui, meter), controls);
        let mut room = card(ui, pattern);
        let heading = cut_top(&mut room, theme::ROW);
        title(ui, heading, "How loud it is at each angle (pattern)");
        strip(ui, heading, Align::Max, |ui| band_tabs(ui, controls, analyser));
        dimension_note(ui, &mut room, controls, analyser);
        self.pattern(ui, room, controls, analysis);
    }

    pub fn show_design(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        (analyser, analysis): (&mut Analyser, &Analysis),
        levels: &Levels,
    ) {
        let [pattern, weights] = columns(rect, [1.4, 1.0]);
        let compares = self.view == 1;
        let mut room = card(ui, if compares { rect } else { pattern });
        let heading = cut_top(&mut room, theme::ROW);
        strip(ui, heading, Align::Min, |ui| tabs(ui, &VIEWS, &mut self.view));
        if compares {
            dimension_note(ui, &mut room, controls, analyser);
            strip(ui, heading, Align::Max, |ui| band_tabs(ui, controls, analyser));
            return self.over_order.show(ui, room, controls, analysis);
        }
        morph_options(ui, cut_bottom(&mut room, theme::ROW), controls);
        dimension_note(ui, &mut room, controls, analyser);
        // The corners of the plot are free, but a row of bands needs its own room.
        let row = room.with_max_y(room.top() + theme::ROW);
        room.min.y += if controls.settings.bands() > 1 { theme::ROW } else { 0.5 * theme::ROW };
        strip(ui, row, Align::Min, |ui| band_tabs(ui, controls, analyser));
        strip(ui, row, Align::Max, |ui| tabs(ui, &SCALES, &mut self.scale));
        self.pattern(ui, room, controls, analysis);
        let levels = levels.by_degree(controls, analysis);
        let mut room = card(ui, weights);
        self.exchange.show(ui, cut_bottom(&mut room, theme::ROW), controls, analysis);
        weights::show(ui, room, controls, analysis, levels);
    }

    pub fn show_bands(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &mut Controls,
        (analyser, analysis): (&mut Analyser, &Analysis),
    ) {
        let heading = cut_top(&mut room, theme::ROW);
        title(ui, heading, "How wide the sound is, from bass to treble");
        strip(ui, heading, Align::Max, |ui| over_frequency::count(ui, controls));
        dimension_note(ui, &mut room, controls, analyser);
        self.over_frequency.show(ui, room, controls, analysis, &mut analyser.band);
    }

    fn pattern(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &mut Controls,
        analysis: &Analysis,
    ) {
        let names =
            Side::BOTH.map(|side| format!("{side:?}: {}", controls.settings.design_name(side)));
        polar::legend(ui.painter(), cut_bottom(&mut room, 14.0), &names);
        let polar = Polar::fit(room, self.scale());
        polar.paint_grid(ui.painter());
        for (profile, colour) in analysis.end_profiles.iter().zip(theme::SIDES) {
            polar.paint_outline(ui.painter(), profile, colour.gamma_multiply(0.65));
        }
        if analysis.diffuse_share > 0.0 {
            polar.paint_grain(ui.painter(), &analysis.profile, analysis.diffuse_share);
            let corner = room.with_min_y(room.bottom() - 14.0).with_max_x(room.left() + 90.0);
            let text = format!("{:.0} % diffuse", 100.0 * analysis.diffuse_share);
            hint(ui, corner, &text, theme::DIFFUSE);
        }
        polar.paint_pattern(ui.painter(), &analysis.profile);
        let response = polar.read_out(ui, &analysis.profile, Sense::CLICK | Sense::DRAG);
        self.drawing.show(ui, (&polar, &response), controls, analysis.dimension);
        response.on_hover_text(format!(
            "Drag to draw your own pattern for {:?}",
            edited_side(controls)
        ));
    }
}

/// Chooses the band that the plots are for, where there are several.
fn band_tabs(ui: &mut Ui, controls: &Controls, analyser: &mut Analyser) {
    let count = controls.settings.bands();
    if count > 1 {
        let title = ("Band", "The pattern and its figures are shown for this band");
        numbered_tabs(ui, title, |band| format!("Show band {band}"), count, &mut analyser.band);
    }
}

/// Says which pattern is shown, where the design is for another dimension than the format.
fn dimension_note(ui: &mut Ui, room: &mut Rect, controls: &Controls, analyser: &mut Analyser) {
    let own = controls.get(Param::Dimension);
    let played = controls.basis().dimension().get();
    if own == played {
        analyser.shows_own_dimension = false;
        return;
    }
    let row = cut_bottom(room, theme::ROW);
    let space = |dimension: f64| match dimension {
        2.0 => "a ring".to_owned(),
        3.0 => "a sphere".to_owned(),
        _ => format!("dimension {}", zonal_core::text::trimmed(dimension, 2)),
    };
    let text = format!("Show it for {}", space(own));
    let toggle =
        strip(ui, row, Align::Max, |ui| ui.toggle_value(&mut analyser.shows_own_dimension, text))
            .on_hover_text("Shows the pattern as it was designed, and not as this track plays it");
    let note = format!("For {}", space(if analyser.shows_own_dimension { own } else { played }));
    hint(ui, row.with_max_x(toggle.rect.left()).with_min_y(row.top() + 5.0), &note, theme::DIM);
}
