//! The status line, and notices.

use super::analysis::Analysis;
use super::controls::{Controls, Notice};
use super::levels::Levels;
use super::pages::Page;
use super::widgets::{meter, strip};
use super::{offers, theme};
use crate::scene::solo;
use egui::{
    Align, Align2, Area, Frame, Id, Label, Order, Rect, RichText, Role, Ui, WidgetInfo, vec2,
};
use zonal_core::params::{Output, Param, Product};
use zonal_core::text::trimmed;

const NOTICE_SECONDS: f64 = 4.0;

/// What the plugin is doing with its buses, and what keeps it from doing more.
fn sentences(controls: &Controls) -> (String, Option<String>) {
    let product = controls.product();
    let setup = controls.setup;
    let basis = controls.basis();
    let buses = format!("{} in, {} out.", setup.inputs(), setup.outputs());
    if setup.outputs() == 1 && product != Product::Beam {
        let warning = "One output holds no direction. Give it more: in Ardour, turn off the track's Strict I/O.";
        return (buses, Some(warning.to_owned()));
    }
    if setup.is_binaural(&controls.settings) {
        return (
            format!("{buses} The whole sphere at order {}, for headphones.", basis.order()),
            None,
        );
    }
    if setup.monitors(product) {
        let advice =
            "Left and right alone. Headphones give the whole sphere, and a wider track Ambisonics.";
        return (format!("{buses} {advice}"), None);
    }
    let format = controls.settings.format();
    let order = controls.get(Param::Order);
    let width = if product.encodes() || controls.has(Param::Array) {
        setup.outputs()
    } else {
        setup.inputs()
    };
    let mut facts = format!(
        "{buses} {} at order {}, on {} of {width} channels.",
        format.name(),
        basis.order(),
        basis.count()
    );
    let wanted = controls.settings.output_format();
    let written = format.converted_to(wanted);
    if written != format {
        facts += &format!(" Written as {}.", written.name());
    }
    if order > basis.order() as f64 {
        let is_widest = [format, written].iter().any(|each| each.bus_basis(usize::MAX) == basis);
        facts += &format!(
            " Order {} is limited by the {}.",
            trimmed(order, 2),
            match basis {
                _ if controls
                    .instance
                    .array()
                    .is_some_and(|array| array.order() == basis.order()) =>
                    "array",
                _ if controls.settings.input_order() == Some(basis.order())
                    && basis != setup.basis(product, format) =>
                    "input",
                _ if is_widest => "format",
                _ => "track",
            }
        );
    }
    let count = |param| controls.settings.whole(param);
    let warning = match product {
        Product::Multi if count(Param::Sources) > setup.inputs() => {
            Some(format!("Sources past {} have no input on this track.", setup.inputs()))
        }
        Product::Beam if count(Param::Beams) > setup.outputs() => {
            Some(format!("Beams past {} have no output on this track.", setup.outputs()))
        }
        Product::Decoder if controls.settings.output() == Output::Loudspeakers => {
            let fits = controls.instance.room_and_head().room.check_fits(setup.outputs());
            // The other pages say so beside the room.
            fits.err()
                .filter(|_| controls.instance.page() == Page::Scene)
                .map(|fault| format!("{fault}."))
        }
        _ => wanted.filter(|&wanted| wanted != written).map(|wanted| {
            format!("{} cannot become {}: only one is circular.", format.name(), wanted.name())
        }),
    };
    (facts, warning)
}

fn osc_warning(controls: &Controls) -> Option<String> {
    let osc = &controls.instance.osc;
    let fault = osc.fault().map(|fault| format!("OSC: {fault}."));
    fault.or_else(|| {
        Some(format!("OSC: another plugin on this port is object {} too.", osc.shared_object()?))
    })
}

pub(super) fn show(
    ui: &mut Ui,
    rect: Rect,
    controls: &mut Controls,
    levels: &mut Levels,
    analysis: &Analysis,
) {
    let (facts, warning) = sentences(controls);
    let warning = osc_warning(controls).or(warning);
    let is_narrow = controls.instance.is_compact();
    let say = |ui: &mut Ui, text: String, colour| {
        let font = if is_narrow { theme::SMALL } else { theme::BODY };
        ui.add(Label::new(RichText::new(text).font(font).color(colour)).truncate());
    };
    strip(ui, rect, Align::Min, |ui| {
        if let Some(peak) = levels.clip(controls) {
            let text =
                RichText::new(format!("Peak {}", meter::decibels(peak))).color(theme::WARNING);
            let tip = "An input or an output has been above full scale. Click to clear the marks";
            if ui.small_button(text).on_hover_text(tip).clicked() {
                levels.clear_clips();
            }
        }
        if solo::is_any_on() {
            let is_silenced = controls.member.silenced() & 1 == 1;
            let text = if is_silenced { "Silenced by a solo. End it" } else { "End solo" };
            let end = ui.small_button(RichText::new(text).color(theme::WARNING));
            if end.on_hover_text("Lets every source of the scene sound again").clicked() {
                solo::end_all();
            }
        }
        if let Some(offer) = offers::first(&levels.watch, controls, analysis) {
            let dismiss = ui.small_button("×").on_hover_text("Stops this advice in this plugin");
            dismiss.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Dismiss the advice"));
            if dismiss.clicked() {
                offer.dismiss(controls);
            }
            say(ui, offer.finding.clone(), theme::WARNING);
            if !offer.cure.is_empty()
                && ui.small_button(&offer.cure).on_hover_text("Undo takes it back").clicked()
            {
                offer.take(controls);
            }
        } else if !is_narrow || warning.is_none() {
            say(ui, facts, theme::DIM);
        }
        if let Some(warning) = warning {
            say(ui, warning, theme::WARNING);
        }
    });
}

/// The notice that is showing, and since when.
#[derive(Default)]
pub(super) struct Banner(Option<(Notice, f64)>);

impl Banner {
    pub fn show(&mut self, ui: &Ui, controls: &mut Controls) {
        let now = ui.input(|input| input.time);
        self.0.take_if(|(shown, _)| Some(&*shown) != controls.notice.as_ref());
        let Some(notice) = controls.notice.clone() else { return };
        let (notice, since) = self.0.get_or_insert((notice, now));
        let (text, colour, is_over) = match notice {
            Notice::Done(text) => (text, theme::LEVEL, now - *since > NOTICE_SECONDS),
            Notice::Fault(text) => (text, theme::WARNING, false),
        };
        if colour == theme::LEVEL {
            ui.ctx().request_repaint_after_secs(0.5);
        }
        // Over the plots, where it hides no control.
        let area = Area::new(Id::unique("notice"))
            .order(Order::Foreground)
            .anchor(Align2::RIGHT_TOP, vec2(-16.0, 80.0));
        let content = |ui: &mut Ui| {
            ui.set_width((ui.ctx().content_rect().width() - 56.0).min(480.0));
            ui.label(&*text);
            colour == theme::WARNING
                && ui.button("Dismiss").on_hover_text("Closes this notice").clicked()
        };
        let framed = |ui: &mut Ui| {
            Frame::popup(ui.style())
                .stroke((1.5, colour))
                .inner_margin(10.0)
                .show(ui, content)
                .inner
        };
        if area.show(ui.ctx(), framed).inner || is_over {
            controls.notice = None;
        }
    }
}
