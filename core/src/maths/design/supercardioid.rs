use super::{Design, in_phase::in_phase, slepian::slepian};

/// The highest ratio of front to rear energy: the [`SLEPIAN`](super::SLEPIAN) design of a hemisphere.
///
/// Zotter's listing holds ‖a‖ constant where the ratio needs constant energy, so it differs.
pub const SUPERCARDIOID: Design = Design {
    name: "Supercardioid",
    key: "supercardioid",
    purpose: "The least sound from the rear half",
    settings: &[],
    solve: |_, dimension, weights| slepian(0.0, dimension, weights),
};

/// The in-phase weights to the power (0.73 N + 0.67 D - 1.11) / (N + 1.11 D - 1.5).
/// Zotter, "Supercardioid/Maximum front-to-back ratio weights".
pub const SUPERCARDIOID_APPROX: Design = Design {
    name: "Supercardioid approximation",
    key: "supercardioid-approx",
    purpose: "The report's rule of thumb for the supercardioid",
    settings: &[],
    solve: |_, dimension, weights| {
        let order = (weights.len() - 1) as f64;
        let d = dimension.get();
        let exponent = (0.73 * order + 0.67 * d - 1.11) / (order + 1.11 * d - 1.5);
        in_phase(dimension, weights);
        for weight in weights.iter_mut() {
            *weight = weight.powf(exponent);
        }
    },
};
