//! Peak levels that fall back slowly enough to read.

use super::analysis::Analysis;
use super::controls::Controls;
use super::offers::InputWatch;
use crate::shared::meters::{FLOOR, Peaks, RESOLUTION};
use std::time::Duration;
use zonal_core::MAX_CHANNELS;

/// The time between frames while only meters move.
pub(crate) const METER_FRAME: Duration = Duration::from_millis(34);
/// A level stays this long, which outlasts a host's block and a period of the lowest tone.
pub(crate) const METER_HOLD: Duration = Duration::from_millis(200);
const FALL_DB_PER_SECOND: f32 = 40.0;

/// The meters of one bus.
pub(super) struct Bus {
    pub levels: [f32; MAX_CHANNELS],
    /// For how many seconds each level has been above its peaks.
    ages: [f32; MAX_CHANNELS],
}

impl Default for Bus {
    fn default() -> Self {
        Self { levels: [0.0; MAX_CHANNELS], ages: [0.0; MAX_CHANNELS] }
    }
}

impl Bus {
    /// Returns the new peaks.
    fn update(&mut self, source: &Peaks, context: &egui::Context) -> [f32; MAX_CHANNELS] {
        let seconds = context.input(|input| input.unstable_dt);
        let peaks = source.take();
        for ((level, age), peak) in self.levels.iter_mut().zip(&mut self.ages).zip(peaks) {
            *age = if peak * RESOLUTION >= *level { 0.0 } else { *age + seconds };
            let falling = (*age - METER_HOLD.as_secs_f32()).clamp(0.0, seconds.min(0.1));
            if falling > 0.0 {
                *level = level.min(4.0) * 10f32.powf(-FALL_DB_PER_SECOND * falling / 20.0);
                context.request_repaint_after(METER_FRAME);
            }
            *level = if level.max(peak) > FLOOR { level.max(peak) } else { 0.0 };
        }
        source.show(&self.levels);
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
        self.watch.listen(&inputs, controls, context);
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
                true => self.outputs.levels[channel],
                false => {
                    self.inputs.levels[channel]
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
    (1.0 - peak.log10() / FLOOR.log10()).clamp(0.0, 1.0)
}
