//! The title, and what a click on it tells.

use super::theme;
use egui::{Align2, CursorIcon, Id, Popup, Rect, RichText, Role, Sense, Ui, WidgetInfo};
use zonal_core::params::Plugin;

pub(super) fn title(ui: &Ui, rect: Rect, plugin: Plugin) {
    let name = plugin.name();
    let text =
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, name, theme::LARGE, theme::TEXT);
    let response = ui
        .interact(text, Id::unique("title"), Sense::click())
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text("The version, the licence and the manual");
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    Popup::from_toggle_button_response(&response).width(340.0).show(|ui| {
        ui.label(format!("{name} {}", env!("CARGO_PKG_VERSION")));
        for line in [
            plugin.purpose(),
            concat!("Free software, under ", env!("CARGO_PKG_LICENSE"), "."),
            "The manual is the folder \"docs\", in the archive or the source that Zonal came in. \
             Start with tutorial.md.",
            "The designs are from Franz Zotter's report on Gegenbauer polynomials.",
        ] {
            ui.label(RichText::new(line).color(theme::DIM));
        }
    });
}
