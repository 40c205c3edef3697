//! The OSC button in the status line, with its light, and the panel that it opens.

use super::controls::Controls;
use super::sphere;
use super::theme;
use super::widgets::{button, field};
use crate::history::Change;
use egui::{
    Align2, Area, Button, Frame, Id, Order, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, vec2,
};
use zonal_core::Rotation;
use zonal_core::files::osc::OscSettings;
use zonal_core::params::Product;

/// Of the button and its light, with room for the window's corner.
pub(super) const WIDTH: f32 = 78.0;
/// Room for five digits.
const NUMBER_WIDTH: f32 = 60.0;
/// For how long a packet keeps the light on.
const LIGHT_SECONDS: f64 = 0.15;

#[derive(Default)]
pub(super) struct OscPanel {
    is_open: bool,
    /// The count of packets, and until when it shows.
    arrivals: Option<u32>,
    lit_until: f64,
}

impl OscPanel {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let instance = controls.instance.clone();
        let before = instance.osc.settings();
        let place = Rect::from_min_size(rect.min + vec2(16.0, -1.0), vec2(46.0, 19.0));
        self.is_open ^= button(
            ui,
            place,
            Button::new(RichText::new("OSC").font(theme::SMALL)).selected(self.is_open),
            "Head trackers and remote control (Open Sound Control)",
        )
        .clicked();
        if before.is_on {
            self.light(
                ui,
                Rect::from_center_size(place.left_center() - vec2(9.0, 0.0), Vec2::splat(9.0)),
                controls,
            );
        }
        if !self.is_open {
            return;
        }
        let mut settings = before.clone();
        let area = Area::new(Id::unique("osc"))
            .order(Order::Foreground)
            .anchor(Align2::RIGHT_BOTTOM, vec2(-12.0, -32.0));
        area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
                ui.set_width(310.0);
                connection(ui, &mut settings, controls);
                if controls.product() == Product::Decoder {
                    ui.separator();
                    tracker(ui, &mut settings, controls);
                }
            });
        });
        if settings != before {
            instance.set_osc(settings);
        }
    }

    fn light(&mut self, ui: &Ui, rect: Rect, controls: &Controls) {
        let osc = &controls.instance.osc;
        let now = ui.input(|input| input.time);
        let arrivals = osc.arrivals();
        if self.arrivals.replace(arrivals).is_some_and(|before| before != arrivals) {
            self.lit_until = now + LIGHT_SECONDS;
            ui.ctx().request_repaint_after_secs(LIGHT_SECONDS as f32);
        }
        let (colour, meaning) = match now < self.lit_until {
            _ if osc.fault().is_some() => (theme::WARNING, "Not listening"),
            true => (theme::LEVEL, "Messages are arriving"),
            false => (theme::WELL, "Listening"),
        };
        ui.painter().circle(rect.center(), rect.width() / 2.0, colour, theme::line(theme::DIM));
        let response = ui.interact(rect, Id::unique("osc light"), Sense::hover());
        response
            .on_hover_text(meaning)
            .widget_info(|| WidgetInfo::labeled(Role::Image, true, meaning));
    }
}

fn connection(ui: &mut Ui, settings: &mut OscSettings, controls: &mut Controls) {
    ui.horizontal(|ui| {
        ui.checkbox(&mut settings.is_on, "Listen").on_hover_text("Takes OSC messages on this port");
        field(ui, controls, ("Port", NUMBER_WIDTH), &mut settings.port, OscSettings::parse_number)
            .on_hover_text("The UDP port. Plugins can share one");
        if controls.product() == Product::Panner {
            field(
                ui,
                controls,
                ("Object", NUMBER_WIDTH),
                &mut settings.object,
                OscSettings::parse_number,
            )
            .on_hover_text("Its number for ADM-OSC");
        }
    });
    ui.horizontal(|ui| {
        field(ui, controls, ("Name", 160.0), &mut settings.name, OscSettings::parse_name)
            .on_hover_text("Tells plugins on one port apart")
    });
    ui.checkbox(&mut settings.allows_other_machines, "Allow other machines")
        .on_hover_text("Anyone on your network can then change this plugin's parameters");
    let name = if settings.name.is_empty() { String::new() } else { format!("{}/", settings.name) };
    let (text, colour) = match controls.instance.osc.fault() {
        Some(fault) => (format!("{fault}."), theme::WARNING),
        None => (format!("Parameters are at /zonal/{name}morph and so on."), theme::DIM),
    };
    ui.label(RichText::new(text).font(theme::SMALL).color(colour));
}

fn tracker(ui: &mut Ui, settings: &mut OscSettings, controls: &Controls) {
    let osc = &controls.instance.osc;
    let pose = osc.pose();
    ui.horizontal(|ui| {
        paint_head(ui, pose);
        ui.vertical(|ui| {
            let names = ["yaw", "pitch", "roll"].into_iter().zip(pose.degrees());
            for ((name, degrees), flips) in names.zip(&mut settings.flips) {
                ui.horizontal(|ui| {
                    let text = format!("{}°", zonal_core::text::trimmed(degrees, 0));
                    ui.add_sized([44.0, theme::ROW], egui::Label::new(text));
                    ui.checkbox(flips, format!("Flip {name}"))
                        .on_hover_text("For a tracker that turns the other way");
                });
            }
        });
    });
    ui.horizontal(|ui| {
        if ui
            .button("Recentre")
            .on_hover_text("Takes your head to be level and facing the front")
            .clicked()
        {
            let before = osc.settings();
            osc.recentre();
            controls.instance.note(Change::Osc([before, osc.settings()]));
        }
        ui.checkbox(&mut settings.is_inverted, "Invert")
            .on_hover_text("For a tracker that sends the scene's rotation in place of the head's");
    });
}

/// From above, with the nose and the ears where the tracker says they are.
fn paint_head(ui: &mut Ui, pose: Rotation) {
    let (_, rect) = ui.allocate_space(Vec2::splat(82.0));
    let radius = rect.width() / 2.0 - 9.0;
    ui.painter().circle(rect.center(), radius, theme::WELL, theme::line(theme::GRID));
    for (name, direction) in sphere::head_marks(pose) {
        let [front, left, up] = direction.xyz().map(|part| part as f32);
        let place = rect.center() - radius * vec2(left, front);
        ui.painter().line_segment([rect.center(), place], theme::line(theme::DIM));
        ui.painter().circle_filled(place, 7.0 + 2.0 * up, theme::TEXT);
        ui.painter().text(place, Align2::CENTER_CENTER, name, theme::SMALL, theme::WELL);
    }
}
