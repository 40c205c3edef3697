//! The one menu of a side's listed and custom designs, each with its picture.

use super::analysis::Profile;
use super::controls::Controls;
use super::memo::Memo;
use super::plots::polar::{Polar, Scale};
use super::widgets::{caption, habits, menu};
use super::{custom, theme};
use egui::{Align2, Color32, Painter, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use zonal_core::design::{Design, RING, Setting, Tuning};
use zonal_core::params::{Custom, Param, Settings, Side, design_values};
use zonal_core::{Basis, DesignSection};

const ITEM: Vec2 = vec2(310.0, 37.0);
const CUSTOMS: [(Custom, &str); 3] = [
    (Custom::Own, "Drawn by you, or pasted on the Design page"),
    (Custom::Ring, RING.purpose),
    (Custom::Nulls, "Silent at angles that you choose"),
];

/// The name and the purpose of each item.
fn items() -> impl Iterator<Item = (String, &'static str)> {
    let name = |custom| Param::CustomA.text(f64::from(custom as u8));
    let listed = Design::ALL.iter().map(|design| (design.name.to_owned(), design.purpose));
    listed.chain(CUSTOMS.map(|(custom, purpose)| (name(custom), purpose)))
}

/// What a side's design is good for.
pub(super) fn purpose(settings: &Settings, side: Side) -> &'static str {
    let custom = CUSTOMS.iter().find(|(custom, _)| *custom == settings.custom(side));
    custom.map_or(settings.design(side).purpose, |custom| custom.1)
}

#[derive(Default)]
pub(super) struct DesignMenu {
    thumbnails: Memo<(Basis, Tuning, Side), Vec<Profile>>,
}

impl DesignMenu {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, side: Side) {
        let param = Param::Design(side);
        let shown = controls.settings.design_name(side);
        let mut chosen = None;
        let response = menu(ui, rect, &param.name(), shown, |ui| {
            let key = (controls.basis(), controls.settings.tuning(side), side);
            let profiles = self.thumbnails.get(key, |_| thumbnails(controls, side));
            let all: Vec<_> = items().zip(profiles).collect();
            ui.spacing_mut().item_spacing.y = 1.0;
            // In two columns all are in view at once.
            for row in all.chunks(if controls.instance.is_compact() { 1 } else { 2 }) {
                ui.horizontal(|ui| {
                    for ((name, purpose), profile) in row {
                        if item(
                            ui,
                            (name, purpose),
                            profile,
                            name == shown,
                            theme::SIDES[side as usize],
                        ) {
                            chosen = Some(name.clone());
                        }
                    }
                });
            }
        });
        if let Some(place) = habits::choice_by_habit(&response, controls, param) {
            chosen = Some(param.text(place));
        }
        let Some(mut values) = chosen.and_then(|name| design_values(side, &name).ok()) else {
            return;
        };
        let is_own = values == [(Param::CUSTOMS[side as usize], f64::from(Custom::Own as u8))];
        if is_own && Param::own_weights(side).all(|own| controls.get(own) == 1.0) {
            values = custom::as_own(controls, side, &custom::present(controls, side));
        }
        values.retain(|&(param, value)| controls.unmodulated.get(param) != value);
        controls.set_all(values);
    }
}

/// Every item at an order whose lobes are still large enough to see.
fn thumbnails(controls: &Controls, side: Side) -> Vec<Profile> {
    let basis = controls.basis();
    let order = basis.order().clamp(1, 4);
    let settings = controls
        .settings
        .clone()
        .with(Param::Order, order as f64)
        .with(Param::Dimension, basis.dimension().get());
    let profile = |(name, _): (String, _)| {
        let settings = settings.clone().with_all(design_values(side, &name).unwrap_or_default());
        Profile::new(
            &DesignSection::new(&settings, basis).end(side)[..=order],
            basis.dimension(),
            90,
        )
    };
    items().map(profile).collect()
}

/// The sliders of a side's design, with their labels.
pub(super) fn settings_of(settings: &Settings, side: Side) -> Vec<(Param, &'static str)> {
    let tunings = |all: &[Setting]| {
        all.iter().map(|&each| (Param::Tuning(side, each), each.name())).collect()
    };
    match settings.custom(side) {
        Custom::Off => tunings(settings.design(side).settings),
        Custom::Ring => tunings(RING.settings),
        Custom::Nulls => Param::NULLS[side as usize].into_iter().zip(["Null", "Second"]).collect(),
        _ => Vec::new(),
    }
}

pub(super) fn thumbnail(painter: &Painter, rect: Rect, profile: &Profile, colour: Color32) {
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

fn item(
    ui: &mut Ui,
    (name, purpose): (&str, &str),
    profile: &Profile,
    is_chosen: bool,
    colour: Color32,
) -> bool {
    let (rect, response) = ui.allocate_exact_size(ITEM, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, name));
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
        Rect::from_min_size(rect.min, Vec2::splat(ITEM.y)).shrink(1.0),
        profile,
        colour,
    );
    painter.text(rect.min + vec2(45.0, 2.0), Align2::LEFT_TOP, name, theme::BODY, theme::TEXT);
    caption(painter, rect.min + vec2(45.0, 20.0), Align2::LEFT_TOP, purpose);
    if response.clicked() {
        ui.close();
    }
    response.clicked()
}
