//! The Set-up page: what comes in, what goes out, and what other software does to it.

use super::controls::Controls;
use super::widgets::{Slider, columns, cut_top, hint, list_menu, title};
use super::{theme, tips};
use egui::{Rect, Ui, vec2};
use zonal_core::Format;
use zonal_core::params::{Param, Product};

/// Returns the room that is left for the plugin's own part.
pub(super) fn show(ui: &mut Ui, mut room: Rect, controls: &mut Controls) -> Rect {
    use Param::*;
    let is_shown = |param: &Param| match param {
        Input => controls.has(Input) && controls.setup.inputs() > 1,
        Width | Roll => controls.has(Width) && controls.is_stereo_input(),
        _ => controls.has(*param),
    };
    let all = [Input, Width, Roll, Format, InputOrder, OutputFormat, Normalise, Compensate];
    let params: Vec<Param> = all.into_iter().filter(is_shown).collect();
    // A Decoder needs the room for its loudspeakers, and leaves the advice to the tooltips.
    if controls.product() == Product::Decoder {
        for pair in params.chunks(2) {
            for (&param, place) in
                pair.iter().zip(columns(cut_top(&mut room, theme::ROW), [1.0; 2]))
            {
                control(ui, place, controls, param);
            }
        }
        return room;
    }
    for param in params {
        let [place, beside] = columns(cut_top(&mut room, theme::ROW + 16.0), [1.0, 1.15]);
        control(ui, place.with_max_y(place.top() + theme::ROW), controls, param);
        let advice = match param {
            Normalise if controls.settings.is_on(Hold) => "No effect while Hold is on",
            _ => tips::of(param),
        };
        hint(ui, beside.translate(vec2(4.0, -2.0)), advice, theme::DIM);
    }
    room
}

fn control(ui: &mut Ui, place: Rect, controls: &mut Controls, param: Param) {
    if param.range().is_continuous() {
        Slider::new(param, &param.name()).marks(&[-90.0, 0.0, 90.0]).show(ui, place, controls);
        return;
    }
    let (name, menu) = place.split_left_right_at_x(place.left() + 98.0);
    title(ui, name, &param.name());
    let Some(choice) = list_menu(ui, menu, controls, param) else { return };
    let dimension = |format: Format| format.basis(0).dimension().get();
    let follows = (param == Param::Format)
        .then(|| dimension(Format::ALL[choice as usize]))
        .filter(|&new| new != dimension(controls.settings.format()));
    controls
        .set_all([(param, choice)].into_iter().chain(follows.map(|new| (Param::Dimension, new))));
}
