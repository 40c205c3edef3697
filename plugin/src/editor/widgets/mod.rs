//! The parts that every panel is made of.

pub(super) mod browser;
pub(super) mod habits;
pub(super) mod meter;
mod slider;
mod typing;

pub(super) use slider::{FINE, Slider};
pub(super) use typing::{field, select_on_focus};

use super::controls::Controls;
use super::theme;
use egui::{
    Align, Align2, Button, Color32, ComboBox, Layout, Painter, Pos2, Rect, Response, RichText,
    Role, Ui, UiBuilder, WidgetInfo,
};
use zonal_core::params::{Param, Range};

/// Runs `content` inside `rect`, from the top down.
pub(super) fn region<T>(ui: &mut Ui, rect: Rect, content: impl FnOnce(&mut Ui) -> T) -> T {
    content(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min))))
}

/// Runs `content` inside `rect`, from the left, or else from the right.
pub(super) fn strip<T>(
    ui: &mut Ui,
    rect: Rect,
    from: Align,
    content: impl FnOnce(&mut Ui) -> T,
) -> T {
    let layout = match from {
        Align::Max => Layout::right_to_left(Align::Center),
        _ => Layout::left_to_right(Align::Center),
    };
    content(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(layout)))
}

/// Paints a card, and returns the room inside it.
pub(super) fn card(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect_filled(rect, 1.5 * theme::ROUNDING, theme::CARD);
    rect.shrink(theme::GAP)
}

/// Takes `height` and a gap off the top of `rect`.
pub(super) fn cut_top(rect: &mut Rect, height: f32) -> Rect {
    let top = rect.with_max_y(rect.top() + height);
    rect.min.y += height + 0.75 * theme::GAP;
    top
}

/// Takes `height` and a gap off the bottom of `rect`.
pub(super) fn cut_bottom(rect: &mut Rect, height: f32) -> Rect {
    let bottom = rect.with_min_y(rect.bottom() - height);
    rect.max.y -= height + 0.75 * theme::GAP;
    bottom
}

/// Columns with these shares of the width, and gaps between them.
pub(super) fn columns<const N: usize>(rect: Rect, shares: [f32; N]) -> [Rect; N] {
    let gap = 0.75 * theme::GAP;
    let unit = (rect.width() - gap * (N - 1) as f32) / shares.iter().sum::<f32>();
    let mut left = rect.left();
    shares.map(|share| {
        let column =
            Rect::from_x_y_ranges(left.round()..=(left + share * unit).round(), rect.y_range());
        left += share * unit + gap;
        column
    })
}

pub(super) fn caption(painter: &Painter, at: Pos2, anchor: Align2, text: impl ToString) -> Rect {
    painter.text(at, anchor, text, theme::SMALL, theme::DIM)
}

pub(super) fn title(ui: &Ui, rect: Rect, text: &str) {
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, text, theme::BODY, theme::TEXT);
}

/// Small text that wraps.
pub(super) fn hint(ui: &mut Ui, rect: Rect, text: &str, colour: Color32) {
    region(ui, rect, |ui| ui.label(RichText::new(text).font(theme::SMALL).color(colour)));
}

/// A row of buttons of which one is chosen, each with its name and its tooltip. It reads from left
/// to right in any layout.
pub(super) fn tabs(ui: &mut Ui, names: &[(&str, &str)], chosen: &mut usize) {
    let mut tabs: Vec<_> = names.iter().enumerate().collect();
    if ui.layout().prefer_right_to_left() {
        tabs.reverse();
    }
    for (index, &(name, tip)) in tabs {
        ui.selectable_value(chosen, index, name).on_hover_text(tip);
    }
}

/// `title`, and [`tabs`] from 1 to `count`. Screen readers call each what `name` makes of its number.
pub(super) fn numbered_tabs(
    ui: &mut Ui,
    (title, tip): (&str, &str),
    name: impl Fn(usize) -> String,
    count: usize,
    chosen: &mut usize,
) {
    ui.spacing_mut().item_spacing.x = 3.0;
    let mut places: Vec<Option<usize>> = [None].into_iter().chain((0..count).map(Some)).collect();
    if ui.layout().prefer_right_to_left() {
        places.reverse();
    }
    for place in places {
        let Some(index) = place else {
            ui.label(RichText::new(title).color(theme::DIM));
            continue;
        };
        let tab = ui.selectable_value(chosen, index, (index + 1).to_string()).on_hover_text(tip);
        tab.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, *chosen == index, name(index + 1))
        });
    }
}

/// A drop-down menu that fills `rect`. Screen readers call it `name`.
pub(super) fn menu(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    shown: &str,
    items: impl FnOnce(&mut Ui),
) -> Response {
    let menu = ComboBox::from_id_salt(name).width(rect.width()).height(560.0).truncate();
    let response = region(ui, rect, |ui| menu.selected_text(shown).show_ui(ui, items).response);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(shown.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    response
}

/// The name of a parameter, and a menu of its choices. Returns the one that was picked.
pub(super) fn pick(ui: &mut Ui, rect: Rect, controls: &Controls, param: Param) -> Option<f64> {
    let name = ui.painter().text(
        rect.left_center(),
        Align2::LEFT_CENTER,
        param.name(),
        theme::BODY,
        theme::DIM,
    );
    list_menu(ui, rect.with_min_x(name.right() + 6.0), controls, param)
}

/// The menu of [`pick`] alone.
pub(super) fn list_menu(ui: &mut Ui, rect: Rect, controls: &Controls, param: Param) -> Option<f64> {
    let Range::Choice(names) = param.range() else { return None };
    let current = controls.unmodulated.whole(param);
    let mut picked = None;
    let response = menu(ui, rect, &param.name(), names[current], |ui| {
        for (index, name) in names.iter().enumerate() {
            picked = ui
                .selectable_label(index == current, *name)
                .clicked()
                .then_some(index as f64)
                .or(picked);
        }
    });
    picked.or(habits::choice_by_habit(&response, controls, param))
}

/// [`pick`], and set what was picked.
pub(super) fn choice(ui: &mut Ui, rect: Rect, controls: &mut Controls, param: Param) {
    if let Some(value) = pick(ui, rect, controls, param) {
        controls.set(param, value);
    }
}

pub(super) fn button(ui: &mut Ui, rect: Rect, button: Button, tip: &str) -> Response {
    fitted(ui, rect, button).on_hover_text(tip)
}

fn fitted(ui: &mut Ui, rect: Rect, button: Button) -> Response {
    region(ui, rect, |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        ui.spacing_mut().interact_size.y = rect.height();
        ui.put(rect, button.truncate())
    })
}

/// A button that is lit while it is on. Screen readers call it `name`.
pub(super) fn toggle(ui: &mut Ui, rect: Rect, text: &str, name: &str, is_on: bool) -> Response {
    let (ink, fill) =
        if is_on { (theme::WELL, theme::POSITIVE) } else { (theme::TEXT, theme::CONTROL) };
    let response = fitted(ui, rect, Button::new(RichText::new(text).color(ink)).fill(fill));
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
    response
}

/// A [`toggle`] for a parameter.
pub(super) fn switch(
    ui: &mut Ui,
    rect: Rect,
    controls: &mut Controls,
    param: Param,
    text: &str,
) -> Response {
    let is_on = controls.unmodulated.is_on(param);
    let response = toggle(ui, rect, text, &param.name(), is_on);
    if response.clicked() {
        controls.set(param, (!is_on).into());
    }
    habits::attach(&response, controls, param);
    response
}
