//! Every colour and size of the editor. Hues are from Okabe and Ito's palette, and no meaning rests
//! on hue alone.

use egui::{Color32, Context, CornerRadius, FontId, Stroke, TextStyle, Theme, Visuals, vec2};

pub const BACKGROUND: Color32 = Color32::from_rgb(19, 22, 27);
pub const CARD: Color32 = Color32::from_rgb(29, 33, 40);
/// The ground of plots.
pub const WELL: Color32 = Color32::from_rgb(15, 17, 21);
pub const CONTROL: Color32 = Color32::from_rgb(43, 49, 59);
pub const HOVERED: Color32 = Color32::from_rgb(56, 64, 77);
pub const FILLED: Color32 = Color32::from_rgb(66, 88, 112);
pub const GRID: Color32 = Color32::from_rgba_premultiplied(36, 39, 44, 48);
pub const TEXT: Color32 = Color32::from_rgb(230, 233, 238);
pub const DIM: Color32 = Color32::from_rgb(160, 169, 182);

/// Designs A and B.
pub const SIDES: [Color32; 2] = [Color32::from_rgb(86, 180, 233), Color32::from_rgb(230, 159, 0)];
/// The pattern that plays, and its lobes of reversed polarity.
pub const POSITIVE: Color32 = Color32::from_rgb(244, 236, 170);
pub const NEGATIVE: Color32 = Color32::from_rgb(184, 110, 200);
pub const LEVEL: Color32 = Color32::from_rgb(0, 178, 130);
/// The grain of decorrelated sound.
pub const DIFFUSE: Color32 = Color32::from_rgb(60, 200, 190);
pub const WARNING: Color32 = Color32::from_rgb(255, 150, 80);
/// Curves take these in turn, first solid and then dashed.
pub const CURVES: [Color32; 5] = [SIDES[0], SIDES[1], LEVEL, NEGATIVE, TEXT];

/// For sources whose track has no colour, and for the user to choose from.
pub const SOURCES: [(&str, Color32); 8] = [
    ("Blue", SIDES[0]),
    ("Orange", SIDES[1]),
    ("Green", LEVEL),
    ("Violet", NEGATIVE),
    ("Yellow", Color32::from_rgb(240, 228, 66)),
    ("Red", Color32::from_rgb(225, 94, 60)),
    ("Pink", Color32::from_rgb(235, 160, 195)),
    ("Grey", DIM),
];

pub const GAP: f32 = 8.0;
pub const ROW: f32 = 24.0;
pub const ROUNDING: f32 = 4.0;
/// What a list leaves free on its right.
pub const SCROLL_BAR: f32 = 12.0;

pub const SMALL: FontId = FontId::proportional(11.5);
pub const BODY: FontId = FontId::proportional(13.5);
pub const LARGE: FontId = FontId::proportional(19.0);

pub fn rgb([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn line(colour: Color32) -> Stroke {
    Stroke::new(1.0, colour)
}

/// The shade of a signed gain from -1 to 1.
pub fn gain_shade(gain: f32) -> Color32 {
    shade(if gain < 0.0 { NEGATIVE } else { POSITIVE }, gain)
}

/// A root lifts the sidelobes into view.
pub fn shade(colour: Color32, gain: f32) -> Color32 {
    WELL.lerp_to_gamma(colour, gain.abs().min(1.0).powf(0.65))
}

/// Whether a numbered spot shows as diffuse, where this share of them does.
pub fn is_grain(spot: usize, share: f32) -> bool {
    let mixed = (spot as u32).wrapping_mul(0x9e37_79b1);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
    ((mixed >> 16) as f32) < share * 65536.0
}

/// The shade of an amount from 0 to 1, rising steadily in lightness.
pub fn heat(amount: f32) -> Color32 {
    let stops = [WELL, Color32::from_rgb(38, 74, 128), Color32::from_rgb(44, 150, 140), POSITIVE];
    let place = if amount > 0.0 { amount.min(0.9999) * 3.0 } else { 0.0 };
    stops[place as usize].lerp_to_gamma(stops[place as usize + 1], place.fract())
}

pub fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    context.style_mut_of(Theme::Dark, |style| {
        let styles =
            [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL)];
        style.text_styles.extend(styles);
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = ROW;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;

        let mut visuals = Visuals::dark();
        visuals.panel_fill = BACKGROUND;
        visuals.window_fill = CARD;
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = FILLED;
        visuals.selection.stroke = line(TEXT);
        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, CARD),
            (&mut widgets.inactive, CONTROL),
            (&mut widgets.hovered, HOVERED),
            (&mut widgets.active, HOVERED),
            (&mut widgets.open, HOVERED),
        ] {
            state.bg_fill = fill;
            state.weak_bg_fill = fill;
            state.fg_stroke = line(TEXT);
            state.corner_radius = CornerRadius::from(ROUNDING);
            state.expansion = 0.0;
        }
        style.visuals = visuals;
    });
}
