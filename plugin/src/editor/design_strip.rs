//! The controls of the design section: A, the morph and B, and below them what the two share.

use super::analysis::{Analysis, Profile};
use super::controls::Controls;
use super::hold::Listeners;
use super::memo::Memo;
use super::plots::polar::{Polar, Scale};
use super::widgets::{
    Slider, button, caption, card, columns, cut_top, habits, hint, menu, switch, title,
};
use super::{theme, tips};
use egui::{Align2, Button, Color32, Painter, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use zonal_core::Basis;
use zonal_core::design::{Design, Setting, Tuning};
use zonal_core::params::{Output, Param, Side};

pub(super) const HEIGHT: f32 = 160.0;
/// The width that each design's purpose and settings fit into.
const LEAST_MENU: f32 = 210.0;

#[derive(Default)]
pub(super) struct DesignStrip {
    thumbnails: Memo<(Basis, Tuning), Vec<Profile>>,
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

    pub fn menu(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, side: Side) {
        let colour = theme::SIDES[side as usize];
        let design = controls.settings.design(side);
        let param = Param::Design(side);
        let response = menu(ui, rect, &param.name(), design.name, |ui| {
            let profiles =
                self.thumbnails.get((controls.basis(), controls.settings.tuning(side)), thumbnails);
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, (each, profile)) in Design::ALL.iter().zip(profiles).enumerate() {
                if menu_item(ui, each, profile, *each == design, colour) {
                    controls.set(param, index as f64);
                }
            }
        });
        if let Some(value) = habits::choice_by_habit(&response, controls, param) {
            controls.set(param, value);
        }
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
        let design = controls.settings.design(side);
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

        self.menu(ui, cut_top(&mut room, theme::ROW), controls, side);
        hint(ui, cut_top(&mut room, 12.0), design.purpose, theme::DIM);
        let row = room.with_max_y(room.top() + theme::ROW);
        let places =
            if design.settings.len() > 1 { columns(row, [0.9, 1.1]).to_vec() } else { vec![row] };
        for (&setting, place) in design.settings.iter().zip(places) {
            let slider = Slider::new(Param::Tuning(side, setting), setting.name());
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

/// Every design at an order whose lobes are still large enough to see.
fn thumbnails(&(basis, tuning): &(Basis, Tuning)) -> Vec<Profile> {
    let order = basis.order().clamp(1, 4) as f64;
    let dimension = basis.dimension();
    let weights =
        Design::ALL.iter().flat_map(|design| design.fractional_weights(order, dimension, &tuning));
    weights.map(|weights| Profile::new(weights.as_slice(), dimension, 90)).collect()
}

fn thumbnail(painter: &Painter, rect: Rect, profile: &Profile, colour: Color32) {
    painter.rect_filled(rect, theme::ROUNDING, theme::WELL);
    // Patterns point up, so this is about their middle.
    let centre = rect.center() + vec2(0.0, 0.09 * rect.height());
    let polar = Polar {
        centre,
        radius: (0.4 * rect.height()).min(0.46 * rect.width()),
        scale: Scale::Decibels,
    };
    polar.paint_lobes(painter, profile, colour, 1.0);
}

fn menu_item(
    ui: &mut Ui,
    design: &Design,
    profile: &Profile,
    is_chosen: bool,
    colour: Color32,
) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width().max(320.0), 37.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, design.name));
    let painter = ui.painter();
    let is_lit = response.hovered() || response.has_focus();
    if is_chosen || is_lit {
        painter.rect_filled(
            rect,
            theme::ROUNDING,
            if is_lit { theme::HOVERED } else { theme::CONTROL },
        );
    }
    thumbnail(
        painter,
        Rect::from_min_size(rect.min, Vec2::splat(37.0)).shrink(1.0),
        profile,
        colour,
    );
    painter.text(
        rect.min + vec2(45.0, 2.0),
        Align2::LEFT_TOP,
        design.name,
        theme::BODY,
        theme::TEXT,
    );
    caption(painter, rect.min + vec2(45.0, 20.0), Align2::LEFT_TOP, design.purpose);
    if response.clicked() {
        ui.close();
    }
    response.clicked()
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
            std::iter::once(Param::Design(side))
                .chain(Setting::ALL.map(|each| Param::Tuning(side, each)))
        };
        let pairs = of(Side::A).zip(of(Side::B));
        let swapped: Vec<_> = pairs
            .flat_map(|(a, b)| [(a, controls.unmodulated.get(b)), (b, controls.unmodulated.get(a))])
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
        "How sharp the sound can be. A higher order needs a wider track.",
        theme::DIM,
    );
    Slider::new(Param::Dimension, "Dimension").marks(&[2.0, 3.0]).show(ui, dimension, controls);
    let advice =
        "Suits the pattern to your loudspeakers: 2 for a ring, and 3 for a dome or headphones.";
    hint(ui, hints[1], advice, theme::DIM);
}
