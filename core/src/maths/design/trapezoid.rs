use super::{Design, Setting, cap::cap};

/// The product of the weights of caps of 1.375 α and 0.75 α, which resembles amplitude panning
/// between loudspeakers α apart. Zotter, "Cap functions". A cap stops growing at 360 degrees.
pub const TRAPEZOID: Design = Design {
    name: "Trapezoid",
    key: "trapezoid",
    purpose: "Like amplitude panning at a chosen spacing",
    settings: &[Setting::Angle],
    solve: |tuning, dimension, weights| {
        let spacing = tuning.get(Setting::Angle);
        let caps = cap(1.375 * spacing, dimension).zip(cap(0.75 * spacing, dimension));
        for (weight, (wide, narrow)) in weights.iter_mut().zip(caps) {
            *weight = wide * narrow;
        }
    },
};
