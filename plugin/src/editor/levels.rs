//! The levels of the inputs and the outputs, as the meters show them.

use super::analysis::Analysis;
use super::controls::Controls;
use super::offers::InputWatch;
use super::theme;
use super::widgets::{caption, columns, cut_bottom, cut_top, meter, title};
use crate::shared::level::{Level, METER_FRAME};
use crate::shared::meters::Peaks;
use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo};
use zonal_core::MAX_CHANNELS;
use zonal_core::params::Param;

/// The meters of one bus.
pub(super) struct Bus {
    pub levels: [Level; MAX_CHANNELS],
}

impl Default for Bus {
    fn default() -> Self {
        Self { levels: [Level::default(); MAX_CHANNELS] }
    }
}

impl Bus {
    /// Returns the new peaks.
    fn update(&mut self, source: &Peaks, context: &egui::Context) -> [f32; MAX_CHANNELS] {
        let seconds = context.input(|input| input.unstable_dt);
        let peaks = source.take();
        for (level, peak) in self.levels.iter_mut().zip(peaks) {
            if let Some(wait) = level.advance(peak, seconds) {
                context.request_repaint_after_secs(wait.max(METER_FRAME.as_secs_f32()));
            }
        }
        source.show(&self.levels.map(|level| level.now));
        peaks
    }
}

#[derive(Default)]
pub(super) struct Levels {
    pub inputs: Bus,
    pub outputs: Bus,
    pub watch: InputWatch,
}

impl Levels {
    pub fn update(&mut self, controls: &Controls, context: &egui::Context) {
        let meters = &controls.instance.meters;
        let inputs = self.inputs.update(&meters.inputs, context);
        self.outputs.update(&meters.outputs, context);
        if !controls.has(Param::Array) {
            self.watch.listen(&inputs, controls, context);
        }
    }

    /// The highest peak of all inputs and outputs, if it was above full scale.
    pub fn clip(&self, controls: &Controls) -> Option<f32> {
        let all = self.inputs.levels[..controls.setup.inputs()].iter().chain(&self.outputs.levels);
        all.filter(|level| level.has_clipped()).map(|level| level.highest).reduce(f32::max)
    }

    pub fn clear_clips(&mut self) {
        for level in self.inputs.levels.iter_mut().chain(&mut self.outputs.levels) {
            level.highest = 0.0;
        }
    }

    /// A meter for each of two outputs, or one for the highest of all.
    pub fn show_output(&self, ui: &Ui, mut room: Rect, controls: &Controls) {
        title(ui, cut_top(&mut room, theme::ROW), "Output");
        let outputs = &self.outputs.levels[..controls.setup.outputs()];
        let highest = outputs.iter().fold(Level::default(), |all, &each| all.joined(each, 1.0));
        let peak = meter::decibels(highest.held);
        let below = cut_bottom(&mut room, 12.0).center();
        caption(ui.painter(), below, Align2::CENTER_CENTER, &peak);
        room.min.x += meter::SCALE_WIDTH;
        meter::scale(ui.painter(), room);
        match *outputs {
            [left, right] => {
                for (level, place) in [left, right].into_iter().zip(columns(room, [1.0; 2])) {
                    meter::paint(ui.painter(), place, level);
                }
            }
            _ => meter::paint(ui.painter(), room, highest),
        }
        ui.interact(room, Id::unique("output"), Sense::hover())
            .on_hover_text("The peak level of what leaves the plugin")
            .widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Level: {peak}")));
    }

    /// The peak of each degree after weighting. For Beam and Decoder that is inside the plugin.
    pub fn by_degree(&self, controls: &Controls, analysis: &Analysis) -> Option<Vec<Level>> {
        let basis = controls.basis();
        let format = controls.settings.format().converted_to(controls.settings.output_format());
        let product = controls.product();
        let strongest = analysis.weights.iter().fold(1e-3, |most, weight| weight.abs().max(most));
        let mut peaks = vec![Level::default(); basis.order() + 1];
        for index in 0..basis.count() {
            let degree = basis.degree(index);
            let channel = format.channel(index);
            let weight = analysis.weights[degree] / strongest;
            peaks[degree] = match product.writes_ambisonics() {
                true => peaks[degree].joined(self.outputs.levels[channel], 1.0),
                false => peaks[degree].joined(self.inputs.levels[channel], weight.abs() as f32),
            };
        }
        // A stereo monitor has no degrees.
        (!controls.setup.monitors(product)).then_some(peaks)
    }
}
