//! `zonal plot loudness`: what a listener hears along the morph.

use super::canvas::Curve;
use super::chart::Axes;
use super::figure::Panel;
use anyhow::{Result, ensure};
use zonal_core::hold::{Drift, Powers};
use zonal_core::params::{Choice, Hold, Normalise, Param, Settings};
use zonal_core::{Basis, Dimension, MAX_CHANNELS};

/// One for each listener, with a curve for each `Normalise` and one for `Hold`.
pub fn panels(settings: &Settings) -> Result<Vec<Panel>> {
    let order = settings.get(Param::Order).ceil() as usize;
    let is_flat = settings.dimension() == Dimension::CIRCLE;
    let basis = if is_flat { Basis::Circular(order) } else { Basis::Spherical(order) };
    ensure!(basis.count() <= MAX_CHANNELS, "--order: no bus carries order {order} on the sphere");
    let panel = |listener: Hold| {
        let powers = Powers::typical(listener, basis);
        let curve = |param: Param, value: f64| {
            let chosen = settings.clone().with(Param::Hold, Hold::Off.value()).with(param, value);
            let point = |morph: u8| {
                let settings = chosen.clone().with(Param::Morph, morph.into());
                (morph.into(), Drift::new(&settings, basis, &powers, 0.0, 1.0).loudness)
            };
            let label = if param == Param::Hold { param.name() } else { param.text(value) };
            Curve { label, points: (0..=100).map(point).collect() }
        };
        let normalised = Normalise::ALL.iter().map(|each| curve(Param::Normalise, each.value()));
        Panel {
            title: Param::Hold.text(listener.value()),
            axes: Some(Axes {
                x: "Morph (%)",
                y: "Loudness against Basic (LU)",
                is_discrete: false,
            }),
            range_db: None,
            curves: normalised.chain([curve(Param::Hold, listener.value())]).collect(),
        }
    };
    Ok([Hold::Headphones, Hold::Loudspeakers].map(panel).into())
}
