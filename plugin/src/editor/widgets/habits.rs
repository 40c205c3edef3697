//! What people expect of any parameter's control: a tooltip, a menu on a right click, and the wheel.

use crate::editor::controls::Controls;
use crate::editor::tips;
use crate::shared::host_menu::MenuWish;
use egui::{Event, MouseWheelUnit, Popup, Response, Vec2};
use zonal_core::params::Param;

/// How far a touchpad scrolls for one notch of a wheel, in points.
const NOTCH: f32 = 30.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wish {
    Reset,
    Type,
}

/// Adds the tooltip and the menu, and returns what was chosen there.
pub(super) fn explain(response: &Response, controls: &Controls, param: Param) -> Option<Wish> {
    // Of all controls, a slider alone is both dragged and focused.
    let can_type = response.sense.senses_drag() && response.sense.is_focusable();
    response.clone().on_hover_ui(|ui| {
        ui.label(format!("{}: {}", param.name(), tips::of(param)));
    });
    let mut wish = None;
    // A drop-down list has taken the usual id.
    Popup::context_menu(response).id(response.id.with("habits")).show(|ui| {
        if ui
            .button(format!("Reset to {}", param.text(controls.plugin().default_of(param))))
            .clicked()
        {
            wish = Some(Wish::Reset);
        }
        if can_type && ui.button("Type a value").clicked() {
            wish = Some(Wish::Type);
        }
        let host_menu = &controls.instance.host_menu;
        if controls.is_own() && host_menu.is_offered() && ui.button("The host's menu...").clicked()
        {
            let place = ui.min_rect().min.to_vec2() / ui.ctx().content_rect().size();
            host_menu.ask(MenuWish { param, place: place.into() });
            controls.instance.outbox.mark_news();
        }
    });
    wish
}

/// [`explain`], for a switch or a button that stands for a parameter.
pub(in crate::editor) fn attach(response: &Response, controls: &mut Controls, param: Param) {
    if explain(response, controls, param).is_some() {
        controls.reset(&[param]);
    }
}

/// The whole notches that the wheel has turned up over a control. Nothing scrolls meanwhile.
pub(super) fn notches(response: &Response) -> f64 {
    if !response.hovered() {
        return 0.0;
    }
    let turned = response.ctx.input_mut(|input| {
        input.smooth_scroll_delta = Vec2::ZERO;
        // Some systems turn the wheel sideways while Shift is down.
        let turn = |event: &Event| match event {
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / NOTCH
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        };
        input.events.iter().map(turn).sum::<f32>()
    });
    response.ctx.data_mut(|data| {
        let rest = data.get_temp_mut_or(response.id.with("wheel"), 0.0f32);
        let sum = *rest + turned;
        *rest = sum.fract();
        sum.trunc().into()
    })
}

/// The choice that the wheel or the right click has made in a menu's closed box.
pub(in crate::editor) fn choice_by_habit(
    response: &Response,
    controls: &Controls,
    param: Param,
) -> Option<f64> {
    if explain(response, controls, param).is_some() {
        return Some(controls.plugin().default_of(param));
    }
    // Up is towards the top of the list.
    let current = controls.unmodulated.get(param);
    let turned = param.range().limit(current - notches(response));
    (turned != current).then_some(turned)
}
