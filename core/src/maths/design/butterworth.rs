use super::{Design, Setting};

/// a_n = 1 / √(1 + (n / cutoff)^(2 steepness)) for n ≥ 1: a low-pass over the degrees. Zotter
/// quotes it from Devaraju, and warns that it is not [`MAX_FLAT`](super::MAX_FLAT).
pub const BUTTERWORTH: Design = Design {
    name: "Butterworth",
    key: "butterworth",
    purpose: "A smooth fade of the higher degrees",
    settings: &[Setting::Cutoff, Setting::Steepness],
    solve: |tuning, _, weights| {
        let cutoff = tuning.get(Setting::Cutoff);
        let steepness = tuning.get(Setting::Steepness);
        for (n, weight) in weights.iter_mut().enumerate().skip(1) {
            *weight = 1.0 / (1.0 + (n as f64 / cutoff).powf(2.0 * steepness)).sqrt();
        }
    },
};
