//! Prints the weights and metrics of three designs at order 3. It needs no feature.

use zonal_core::design::{self, Tuning};
use zonal_core::metrics::Metrics;
use zonal_core::{Dimension, Order};

fn main() -> zonal_core::Result<()> {
    let order = Order::new(3)?;
    for design in [design::BASIC, design::MAX_RE, design::IN_PHASE] {
        let weights = design.weights(order, Dimension::SPHERE, &Tuning::default());
        let metrics = Metrics::new(&weights, Dimension::SPHERE);
        println!(
            "{:9} {:.3?}  rE {:.3}, front to back {:.1} dB",
            design.name,
            weights.as_slice(),
            metrics.r_e,
            metrics.fbr_db
        );
    }
    Ok(())
}
