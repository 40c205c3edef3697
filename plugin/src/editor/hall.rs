//! The hall's controls, above a plot of its decay over frequency.

use super::controls::Controls;
use super::plots::frequency_axis;
use super::theme;
use super::widgets::{Slider, caption, columns, cut_bottom, cut_top, menu};
use crate::presets::HALLS;
use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, lerp, pos2};
use zonal_core::dsp::Hall;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Plugin};
use zonal_core::text::trimmed;

const SLIDERS: [[(Param, &str); 2]; 3] = [
    [(Param::Reverb, "Reverb"), (Param::PreDelay, "Pre-delay")],
    [(Param::Size, "Size"), (Param::Decay, "Decay")],
    [(Param::BassDecay, "Bass Decay"), (Param::TrebleDecay, "Treble Decay")],
];

pub(super) struct HallPanel {
    presets: Vec<(Preset, &'static str)>,
}

impl HallPanel {
    pub fn new(plugin: Plugin) -> Self {
        let suited = HALLS.iter().filter(|each| each.suits(plugin));
        Self {
            presets: suited.filter_map(|each| Some((each.preset().ok()?, each.purpose))).collect(),
        }
    }

    pub fn show(&self, ui: &mut Ui, mut room: Rect, controls: &mut Controls) {
        self.menu(ui, cut_top(&mut room, theme::ROW), controls);
        for pair in SLIDERS {
            for ((param, label), place) in
                pair.into_iter().zip(columns(cut_top(&mut room, theme::ROW), [1.0; 2]))
            {
                Slider::new(param, label).show(ui, place, controls);
            }
        }
        decay_plot(ui, room, controls);
    }

    fn menu(&self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let is_set = |preset: &Preset| {
            let mut own = preset.values.iter().filter(|&&(param, _)| controls.has(param));
            own.all(|&(param, value)| (controls.unmodulated.get(param) - value).abs() < 1e-4)
        };
        let shown = self
            .presets
            .iter()
            .find(|each| is_set(&each.0))
            .map_or("Choose a hall", |each| &each.0.name);
        menu(ui, rect, "Halls", shown, |ui| {
            for (preset, purpose) in &self.presets {
                if ui
                    .selectable_label(preset.name == shown, &preset.name)
                    .on_hover_text(*purpose)
                    .clicked()
                {
                    controls.set_all(preset.values_for(controls.plugin()));
                }
            }
        })
        .on_hover_text("Ready-made rooms, from a booth to a cathedral");
    }
}

fn decay_plot(ui: &Ui, mut room: Rect, controls: &Controls) {
    let painter = ui.painter();
    let heading = cut_top(&mut room, 12.0);
    caption(
        painter,
        heading.left_center(),
        Align2::LEFT_CENTER,
        "How long it rings, from bass to treble (RT60)",
    );
    let numbers = cut_bottom(&mut room, 8.0);
    let plot = room.with_min_x(room.left() + 32.0);
    let (hall, rate) = (Hall::of(&controls.settings), controls.setup.rate());
    let places = (0..=60u8).map(|step| lerp(plot.x_range(), f32::from(step) / 60.0));
    let decays: Vec<_> =
        places.map(|x| (x, hall.decay_at(frequency_axis::frequency_at(plot, x), rate))).collect();
    let longest = decays.iter().fold(0.0, |most, each| each.1.max(most));
    let step = [0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0]
        .into_iter()
        .find(|step| longest < 3.8 * step)
        .unwrap_or(50.0);
    let height = |seconds: f64| lerp(plot.bottom()..=plot.top(), (seconds / (4.0 * step)) as f32);
    painter.rect_filled(plot, theme::ROUNDING, theme::WELL);
    frequency_axis::paint(painter, plot, numbers);
    for seconds in [1.0, 2.0, 3.0].map(|count| count * step) {
        painter.hline(plot.x_range(), height(seconds), theme::line(theme::GRID));
        caption(
            painter,
            pos2(plot.left() - 3.0, height(seconds)),
            Align2::RIGHT_CENTER,
            format!("{} s", trimmed(seconds, 2)),
        );
    }
    let colour =
        if controls.settings.level(Param::Reverb) > 0.0 { theme::DIFFUSE } else { theme::FILLED };
    painter
        .line(decays.iter().map(|&(x, seconds)| pos2(x, height(seconds))).collect(), (2.0, colour));
    ui.interact(plot, Id::unique("decay"), Sense::hover()).widget_info(|| {
        let at = |hertz| trimmed(hall.decay_at(hertz, rate), 1);
        WidgetInfo::labeled(
            Role::Image,
            true,
            format!("It rings for {}, {} and {} s", at(125.0), at(1e3), at(8e3)),
        )
    });
}
