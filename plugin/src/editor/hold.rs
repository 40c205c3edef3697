//! `Hold` beside the morph: who it can be for, and how far each of them hears the design drift.

use super::analysis::Variant;
use super::controls::Controls;
use super::memo::Memo;
use super::theme;
use super::widgets::{columns, habits, toggle};
use egui::{Align2, Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use zonal_core::hold::{Drift, Powers};
use zonal_core::params::{Choice, Hold, Output, Param, Product};
use zonal_core::{Basis, DesignSection};

/// In LU. A larger drift is heard as a fader.
const NOTICED: f64 = 1.0;

type Key = (Vec<f64>, Basis, Variant, Vec<(Hold, Powers)>);

#[derive(Default)]
pub(super) struct Listeners {
    memo: Memo<Key, Vec<(Hold, [f64; 2])>>,
    /// Of loudness and of treble. Empty where there is nothing to hold.
    drifts: Vec<(Hold, [f64; 2])>,
}

impl Listeners {
    /// `own` is what a Decoder plays.
    pub fn update(&mut self, controls: &Controls, variant: Variant, own: Option<Powers>) {
        let settings = &controls.settings;
        let basis = controls.basis();
        let listeners = match (controls.product(), own) {
            (_, Some(own)) if settings.output() == Output::Headphones => {
                vec![(Hold::Headphones, own)]
            }
            (_, Some(own)) => vec![(Hold::Loudspeakers, own)],
            (Product::Decoder, None) => Vec::new(),
            _ if !controls.has(Param::Hold) => Vec::new(),
            _ if controls.is_stereo_pan() => return self.drifts = between_two(controls, variant),
            _ => [Hold::Headphones, Hold::Loudspeakers]
                .map(|each| (each, Powers::typical(each, basis)))
                .into(),
        };
        let values = Param::of_the_pattern()
            .chain(Param::all_own_weights())
            .map(|param| settings.get(param));
        let drift = |(hold, powers): &(Hold, Powers)| {
            let drift = Drift::new(settings, basis, powers, variant.morph_offset, variant.distance);
            (*hold, [drift.loudness, drift.treble])
        };
        let key = (values.collect(), basis, variant, listeners);
        self.drifts.clone_from(self.memo.get(key, |key| key.3.iter().map(drift).collect()));
    }

    /// A switch for each listener in `row`, with the drift below it.
    pub fn show(&self, ui: &mut Ui, row: Rect, controls: &mut Controls) {
        if self.drifts.is_empty() {
            return;
        }
        let name = ui.painter().text(
            row.left_center(),
            Align2::LEFT_CENTER,
            "Hold",
            theme::BODY,
            theme::TEXT,
        );
        let places = columns(row.with_min_x(name.right() + 6.0), [1.0; 2]);
        for (&(hold, [loudness, treble]), place) in self.drifts.iter().zip(places) {
            let chosen = controls.unmodulated.hold();
            let is_on = chosen == hold || (chosen != Hold::Off && self.drifts.len() == 1);
            let text = Param::Hold.text(hold.value());
            let name = format!("Hold for {}", text.to_lowercase());
            let response = toggle(ui, place, &text, &name, is_on);
            habits::attach(&response, controls, Param::Hold);
            if response.clicked() {
                controls.set(Param::Hold, if is_on { Hold::Off } else { hold }.value());
            }
            let mut colour = theme::DIM;
            if is_unheld(controls, loudness) {
                colour = theme::WARNING;
                ui.painter().rect_stroke(
                    place,
                    theme::ROUNDING,
                    theme::line(colour),
                    StrokeKind::Inside,
                );
            }
            let figures = format!("{} LU, treble {} dB", signed(loudness, 1), signed(treble, 0));
            let below = place.center_bottom() + vec2(0.0, 2.0);
            let rect = ui.painter().text(below, Align2::CENTER_TOP, &figures, theme::SMALL, colour);
            ui.interact(rect, Id::unique(("drift", hold)), Sense::hover()).widget_info(|| {
                WidgetInfo::labeled(Role::Label, true, format!("{text}: {figures}"))
            });
        }
    }
}

/// A stereo pan is even by itself, but for the side signal that `Diffuse` adds.
fn between_two(controls: &Controls, variant: Variant) -> Vec<(Hold, [f64; 2])> {
    let settings = &controls.settings;
    let amount = settings.get(Param::Diffuse) / 100.0;
    if amount == 0.0 {
        return Vec::new();
    }
    let blend =
        DesignSection::new(settings, controls.basis()).blend(settings, variant.morph_offset);
    let side = amount * (1.0 - (blend[1] * variant.distance).powi(2)).max(0.0);
    let added = if settings.hold() == Hold::Off { 10.0 * (1.0 + side).log10() } else { 0.0 };
    vec![(Hold::Loudspeakers, [added; 2])]
}

fn is_unheld(controls: &Controls, loudness: f64) -> bool {
    controls.settings.hold() == Hold::Off && loudness.abs() > NOTICED
}

fn signed(value: f64, decimals: usize) -> String {
    // Own weights can be silent.
    let value = value.max(-99.0);
    let text = format!("{value:+.decimals$}");
    if text.parse() == Ok(0.0) { "0".to_owned() } else { text }
}
