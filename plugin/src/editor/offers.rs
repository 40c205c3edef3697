//! Notices which degrees of the incoming stream sound, and offers that as the `Input Order`.

use super::controls::Controls;
use zonal_core::MAX_CHANNELS;
use zonal_core::params::Param;

/// For how many seconds of sound it listens before it judges.
const SECONDS: f32 = 1.0;

pub(super) struct OrderWatch {
    peaks: [f32; MAX_CHANNELS],
    seconds: f32,
    /// The peaks of the last whole stretch, for the width that the input had then.
    judged: Vec<f32>,
}

impl Default for OrderWatch {
    fn default() -> Self {
        Self { peaks: [0.0; MAX_CHANNELS], seconds: 0.0, judged: Vec::new() }
    }
}

impl OrderWatch {
    pub fn listen(&mut self, peaks: &[f32], controls: &Controls, context: &egui::Context) {
        if peaks.iter().all(|&peak| peak == 0.0) {
            return;
        }
        for (held, peak) in self.peaks.iter_mut().zip(peaks) {
            *held = held.max(*peak);
        }
        self.seconds += context.input(|input| input.unstable_dt).min(SECONDS / 2.0);
        if self.seconds >= SECONDS {
            *self = Self { judged: self.peaks[..peaks.len()].to_vec(), ..Self::default() };
        }
        // A steady sound brings no frames by itself.
        let format = controls.settings.format();
        if format.sounding_order(peaks) != format.sounding_order(&self.judged) {
            context.request_repaint_after_secs(SECONDS / 2.0);
        }
    }

    /// The order that is coming in and the value that plays it, if another one is being played.
    pub fn offer(&self, controls: &Controls) -> Option<(usize, f64)> {
        controls.instance.parameters.entry(Param::InputOrder)?;
        let format = controls.settings.format();
        let bus = controls.setup.basis(controls.product(), format).order();
        // W alone is a signal of any order.
        let order = format.sounding_order(&self.judged).filter(|&order| order > 0)?.min(bus);
        let is_current = self.judged.len() == controls.setup.inputs();
        (is_current && order != controls.basis().order())
            .then_some((order, if order == bus { 0.0 } else { order as f64 }))
    }
}
