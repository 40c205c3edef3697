use super::max_re::sample_at;
use super::{Design, Setting};

/// a_n = P_n(cos(angle / 2)): the series of a thin ring round the axis, with `angle` as its full
/// opening. Zotter, "Continuous axisymmetric directivity/panning patterns in D dimensions".
///
/// An opening of 0 degrees is the basic design, a certain one is max-rE, and wider ones are halos.
pub const RING: Design = Design {
    name: "Ring",
    key: "ring",
    purpose: "A halo round the direction",
    settings: &[Setting::Angle],
    solve: |tuning, dimension, weights| {
        sample_at((tuning.get(Setting::Angle) / 2.0).to_radians().cos(), dimension, weights);
    },
};
