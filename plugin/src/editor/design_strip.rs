//! The controls of the design section: A, the morph and B, and below them what the two share.

use super::analysis::Analysis;
use super::controls::Controls;
use super::design_menu::{DesignMenu, purpose, settings_of, thumbnail};
use super::hold::Listeners;
use super::widgets::{Slider, button, card, columns, cut_top, hint, switch, title};
use super::{theme, tips};
use egui::{Align2, Button, Rect, Ui, vec2};
use zonal_core::design::Setting;
use zonal_core::params::{Custom, Output, Param, Side};

pub(super) const HEIGHT: f32 = 160.0;
/// The width that each design's purpose and settings fit into.
const LEAST_MENU: f32 = 210.0;

#[derive(Default)]
pub(super) struct DesignStrip {
    pub menu: DesignMenu,
    pub listeners: Listeners,
}

impl DesignStrip {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, analysis: &Analysis) {
        let mut room = card(ui, rect);
        let [a, middle, b] = columns(cut_top(&mut room, 78.0), [1.0, 1.35, 1.0]);
        self.design(ui, a, controls, Side::A, analysis);
        morph(ui, middle, controls, &self.listeners);
        self.design(ui, b, controls, Side::B, analysis);
        ui.painter().hline(room.x_range(), room.top(), theme::line(theme::GRID));
        shared(ui, room.with_min_y(room.top() + theme::GAP), controls);
    }

    fn design(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        side: Side,
        analysis: &Analysis,
    ) {
        let colour = theme::SIDES[side as usize];
        let width = (rect.width() - LEAST_MENU).min(rect.height() + theme::GAP);
        let (picture, mut room) = rect.split_left_right_at_x(rect.left() + width);
        let picture = picture.with_max_x(picture.right() - theme::GAP);
        thumbnail(ui.painter(), picture, &analysis.end_profiles[side as usize], colour);
        ui.painter().text(
            picture.min + vec2(4.0, 1.0),
            Align2::LEFT_TOP,
            format!("{side:?}"),
            theme::BODY,
            colour,
        );

        self.menu.show(ui, cut_top(&mut room, theme::ROW), controls, side);
        let nulls = controls.settings.nulls(side).used().count();
        let (text, ink) = match controls.settings.custom(side) {
            Custom::Nulls if analysis.order < nulls as f64 => (
                ["A null needs Order 1", "The second null needs Order 2"][nulls - 1],
                theme::WARNING,
            ),
            _ => (purpose(&controls.settings, side), theme::DIM),
        };
        hint(ui, cut_top(&mut room, 12.0), text, ink);
        let row = room.with_max_y(room.top() + theme::ROW);
        let settings = settings_of(&controls.settings, side);
        let places = if settings.len() > 1 { columns(row, [0.9, 1.1]).to_vec() } else { vec![row] };
        for ((param, label), place) in settings.into_iter().zip(places) {
            let slider = Slider::new(param, label);
            slider.fill(theme::CONTROL.lerp_to_gamma(colour, 0.35)).show(ui, place, controls);
        }
    }
}

/// Dims a part that does nothing now, and can still be used.
pub(super) fn veil(ui: &Ui, part: Rect) {
    ui.painter().rect_filled(part, 0.0, theme::BACKGROUND.gamma_multiply(0.65));
}

/// Veils the plots, and says why.
pub(super) fn show_as_off(ui: &mut Ui, plots: Rect, controls: &mut Controls) {
    veil(ui, plots);
    let mut room = card(ui, Rect::from_center_size(plots.center(), vec2(340.0, 100.0)));
    let is_headphones = controls.settings.output() == Output::Headphones;
    let (heading, reason) = match is_headphones {
        true => (
            "The design is off on headphones",
            "Each source keeps the width that its Panner gives it. Turn the design on to morph the whole mix.",
        ),
        false => (
            "The design is off for Stereo",
            "That pair is fixed. Choose Loudspeakers or Headphones as the Output.",
        ),
    };
    title(ui, cut_top(&mut room, 18.0), heading);
    hint(ui, cut_top(&mut room, 28.0), reason, theme::DIM);
    let tip = tips::of(Param::WeightHeadphones);
    if is_headphones
        && button(ui, cut_top(&mut room, theme::ROW), Button::new("Turn the design on"), tip)
            .clicked()
    {
        controls.set(Param::WeightHeadphones, 1.0);
    }
}

/// `Morph`, with `Diffuse` beside it where there is one.
pub(super) fn morph_sliders(
    ui: &mut Ui,
    mut rect: Rect,
    controls: &mut Controls,
    shares: [f32; 2],
) {
    let blend =
        theme::SIDES[0].lerp_to_gamma(theme::SIDES[1], controls.get(Param::Morph) as f32 / 100.0);
    let [morph, diffuse] = columns(rect, shares);
    let has_diffuse = controls.has(Param::Diffuse);
    if has_diffuse {
        rect = morph;
    }
    let fill = |colour| theme::CONTROL.lerp_to_gamma(colour, 0.45);
    Slider::new(Param::Morph, "Morph").marks(&[50.0]).fill(fill(blend)).show(ui, rect, controls);
    if has_diffuse {
        Slider::new(Param::Diffuse, "Diffuse")
            .fill(fill(theme::DIFFUSE))
            .show(ui, diffuse, controls);
    }
}

pub(super) fn order(ui: &mut Ui, rect: Rect, controls: &mut Controls) {
    let whole: Vec<f64> = (1..=controls.basis().order().max(7)).map(|order| order as f64).collect();
    Slider::new(Param::Order, "Order").marks(&whole).show(ui, rect, controls);
}

fn morph(ui: &mut Ui, mut room: Rect, controls: &mut Controls, listeners: &Listeners) {
    morph_sliders(ui, cut_top(&mut room, theme::ROW + 8.0), controls, [2.0, 1.0]);

    listeners.show(ui, cut_top(&mut room, theme::ROW), controls);
}

/// What changes the way from A to B.
pub(super) fn morph_options(ui: &mut Ui, row: Rect, controls: &mut Controls) {
    let [even, swap] = columns(row, [1.0; 2]);
    switch(ui, even, controls, Param::EvenMorph, "Even Morph");
    let swap = button(ui, swap, Button::new("Swap A and B"), "A becomes B, and B becomes A");
    if swap.clicked() {
        let of = |side| {
            Param::own_weights(side)
                .chain([Param::Design(side), Param::CUSTOMS[side as usize]])
                .chain(Param::NULLS[side as usize])
                .chain(Setting::ALL.map(|each| Param::Tuning(side, each)))
        };
        let pairs = of(Side::A).zip(of(Side::B));
        let swapped: Vec<_> = pairs
            .flat_map(|(a, b)| [(a, controls.unmodulated.get(b)), (b, controls.unmodulated.get(a))])
            .filter(|&(param, value)| controls.unmodulated.get(param) != value)
            .collect();
        controls.set_all(swapped);
    }
}

fn shared(ui: &mut Ui, mut room: Rect, controls: &mut Controls) {
    let [order, dimension] = columns(cut_top(&mut room, theme::ROW), [1.0; 2]);
    let hints = columns(room.translate(vec2(0.0, -3.0)), [1.0; 2]);
    self::order(ui, order, controls);
    hint(
        ui,
        hints[0],
        match controls.has(Param::Array) {
            true => "How sharp the sound can be. A higher order needs more capsules.",
            false => "How sharp the sound can be. A higher order needs a wider track.",
        },
        theme::DIM,
    );
    Slider::new(Param::Dimension, "Dimension").marks(&[2.0, 3.0]).show(ui, dimension, controls);
    let advice =
        "Suits the pattern to your loudspeakers: 2 for a ring, and 3 for a dome or headphones.";
    hint(ui, hints[1], advice, theme::DIM);
}
