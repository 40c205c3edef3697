//! The menu that gives a source its name and its colour.

use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::editor::widgets::field;
use egui::{Button, Popup, PopupCloseBehavior, Response, Role, WidgetInfo, vec2};
use zonal_core::files::tags::Tag;

/// Opens on a right click.
pub(in crate::editor) fn tag_menu(response: &Response, controls: &mut Controls, source: usize) {
    let menu =
        Popup::context_menu(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    menu.show(|ui| {
        let before = controls.member.own_tag(source);
        let mut name = before.name.clone();
        let mut colour = before.colour;
        ui.label(controls.member.tag(source).name);
        ui.horizontal(|ui| {
            field(ui, controls, ("Name", 170.0), &mut name, |typed| Ok(typed.to_owned()))
                .on_hover_text("Left empty, it is the track's");
        });
        ui.horizontal(|ui| {
            for (name, fill) in theme::SOURCES {
                let rgb = [fill.r(), fill.g(), fill.b()];
                let edge = if colour == Some(rgb) { theme::TEXT } else { fill };
                let swatch =
                    Button::new("").fill(fill).stroke((2.0, edge)).min_size(vec2(22.0, 18.0));
                let swatch = ui.add(swatch).on_hover_text(name);
                swatch.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
                if swatch.clicked() {
                    colour = Some(rgb);
                }
            }
        });
        if ui.button("Use the track's colour").clicked() {
            colour = None;
        }
        let tag = Tag::new(&name, colour);
        if tag != before {
            controls.instance.set_tag(&controls.member, source, tag);
        }
    });
}
