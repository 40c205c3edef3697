//! What the design does: its pattern, its weights and its metrics.

mod over_frequency;
mod over_order;
pub(super) mod polar;
mod weights;

use super::analysis::{Analyser, Analysis};
use super::controls::Controls;
use super::theme;
use super::widgets::{card, columns, cut_bottom, cut_top, hint, numbered_tabs, strip, tabs};
use crate::shared::level::Level;
use egui::{Align, Rect, Ui};
use over_frequency::OverFrequency;
use over_order::OverOrder;
use polar::{Polar, Scale};
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::params::{Param, Product, Side};
use zonal_core::text::trimmed;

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
        meaning: "DI: how much louder the axis is than the mean of all directions",
        of: |metrics, _| Some(metrics.di_db()),
    },
    Measure {
        name: "rV spread",
        unit: "°",
        meaning: "arccos rV: how wide the source is at low frequencies",
        of: |metrics, _| Some(metrics.r_v_spread_degrees()),
    },
    Measure {
        name: "rE spread",
        unit: "°",
        meaning: "arccos rE: how wide the source is heard",
        of: |metrics, _| Some(metrics.r_e_spread_degrees()),
    },
    Measure {
        name: "Front to back",
        unit: " dB",
        meaning: "FBR: the energy of the front half over that of the rear half",
        of: |metrics, _| Some(metrics.fbr_db),
    },
    Measure {
        name: "Highest sidelobe",
        unit: " dB",
        meaning: "The loudest lobe beside the main one. It pulls listeners who sit off centre",
        of: |_, lobes| lobes.sidelobe_db,
    },
];

#[derive(Clone, Copy, PartialEq)]
enum View {
    Pattern,
    OverOrder,
    OverFrequency,
}

const SCALES: [(&str, &str); 2] =
    [("dB", "Draws decibels, which show the sidelobes"), ("Linear", "Draws plain gains")];

/// In the order of their tabs.
const VIEWS: [View; 3] = [View::Pattern, View::OverOrder, View::OverFrequency];

#[derive(Default)]
pub(super) struct Plots {
    view: usize,
    scale: usize,
    over_order: OverOrder,
    over_frequency: OverFrequency,
}

impl Plots {
    pub fn scale(&self) -> Scale {
        [Scale::Decibels, Scale::Linear][self.scale]
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        (analyser, analysis): (&mut Analyser, &Analysis),
        levels: Option<Vec<Level>>,
    ) {
        let [pattern, weights] = columns(rect, [1.4, 1.0]);
        let view = VIEWS[self.view];
        let mut room = card(ui, if view == View::Pattern { pattern } else { rect });
        let heading = cut_top(&mut room, theme::ROW);
        let first = if controls.product() == Product::Shaper { "After" } else { "Pattern" };
        let names = [
            (first, "How loud the sound is at each angle from its direction"),
            ("Over order", "Compares all designs at every order"),
            ("Over frequency", "Gives the bass and the treble patterns of their own"),
        ];
        strip(ui, heading, Align::Min, |ui| tabs(ui, &names, &mut self.view));
        dimension_note(ui, &mut room, controls, analyser);
        match view {
            View::Pattern => {}
            View::OverOrder => {
                strip(ui, heading, Align::Max, |ui| band_tabs(ui, controls, analyser));
                return self.over_order.show(ui, room, controls, analysis);
            }
            View::OverFrequency => {
                strip(ui, heading, Align::Max, |ui| over_frequency::count(ui, controls));
                return self.over_frequency.show(ui, room, controls, analysis, &mut analyser.band);
            }
        }
        // The corners of the plot are free, but a row of bands needs its own room.
        let row = room.with_max_y(room.top() + theme::ROW);
        room.min.y += if controls.settings.bands() > 1 { theme::ROW } else { 0.5 * theme::ROW };
        strip(ui, row, Align::Min, |ui| band_tabs(ui, controls, analyser));
        strip(ui, row, Align::Max, |ui| tabs(ui, &SCALES, &mut self.scale));
        let names =
            Side::BOTH.map(|side| format!("{side:?}: {}", controls.settings.design(side).name));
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
        polar.read_out(ui, &analysis.profile);
        weights::show(ui, card(ui, weights), controls, analysis, levels);
    }
}

/// Chooses the band that the plots are for, where there are several.
fn band_tabs(ui: &mut Ui, controls: &Controls, analyser: &mut Analyser) {
    let count = controls.settings.bands();
    if count > 1 {
        let title = ("Band", "The plots and the metrics show this band");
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
    let text = format!("Show in D = {}", trimmed(own, 2));
    let toggle =
        strip(ui, row, Align::Max, |ui| ui.toggle_value(&mut analyser.shows_own_dimension, text))
            .on_hover_text("Draws the pattern in the dimension that it was designed for");
    let space = if played == 2.0 { "circle" } else { "sphere" };
    let note = match analyser.shows_own_dimension {
        true => "The design's own pattern".to_owned(),
        false => format!("As it plays on the {space}"),
    };
    hint(ui, row.with_max_x(toggle.rect.left()).with_min_y(row.top() + 5.0), &note, theme::DIM);
}
