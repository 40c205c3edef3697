//! Peak levels that fall back slowly enough to read.

use super::analysis::Analysis;
use super::controls::Controls;
use super::input_order::OrderWatch;
use zonal_core::MAX_CHANNELS;

/// The bottom of every meter, in dBFS.
const FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_SECOND: f32 = 40.0;

pub(super) struct Levels {
    pub inputs: [f32; MAX_CHANNELS],
    pub outputs: [f32; MAX_CHANNELS],
    pub order: OrderWatch,
}

impl Default for Levels {
    fn default() -> Self {
        Self {
            inputs: [0.0; MAX_CHANNELS],
            outputs: [0.0; MAX_CHANNELS],
            order: OrderWatch::default(),
        }
    }
}

impl Levels {
    pub fn update(&mut self, controls: &Controls, context: &egui::Context) {
        let seconds = context.input(|input| input.stable_dt);
        let meters = &controls.instance.meters;
        let fall = 10f32.powf(-FALL_DB_PER_SECOND * seconds / 20.0);
        let inputs = meters.inputs.take();
        self.order.listen(&inputs[..controls.setup.inputs()], seconds);
        let levels = self.inputs.iter_mut().chain(&mut self.outputs);
        for (level, peak) in levels.zip(inputs.into_iter().chain(meters.outputs.take())) {
            *level = Some(peak.max(level.min(4.0) * fall))
                .filter(|&level| height(level) > 0.0)
                .unwrap_or(0.0);
        }
        if self.inputs.iter().chain(&self.outputs).any(|&level| level > 0.0) {
            context.request_repaint();
        }
    }

    /// The peak of each degree after weighting. For Beam and Decoder that is inside the plugin.
    pub fn by_degree(&self, controls: &Controls, analysis: &Analysis) -> Option<Vec<f32>> {
        let basis = controls.basis();
        let format = controls.settings.format().converted_to(controls.settings.output_format());
        let product = controls.product();
        let mut peaks = vec![0.0f32; basis.order() + 1];
        for index in 0..basis.count() {
            let degree = basis.degree(index);
            let channel = format.channel(index);
            let level = match product.writes_ambisonics() {
                true => self.outputs[channel],
                false => {
                    self.inputs[channel]
                        * (analysis.weights[degree] / analysis.weights[0].max(1e-3)).abs() as f32
                }
            };
            peaks[degree] = peaks[degree].max(level);
        }
        // A stereo monitor has no degrees.
        (!controls.setup.monitors(product)).then_some(peaks)
    }
}

/// How much of a meter a peak fills, from 0 to 1.
pub(super) fn height(peak: f32) -> f32 {
    (1.0 - 20.0 * peak.log10() / FLOOR_DB).clamp(0.0, 1.0)
}
