//! What the settings of the design section amount to: weights, patterns and metrics.

use super::controls::Controls;
use super::memo::Memo;
use std::sync::Arc;
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::params::{Param, Side};
use zonal_core::{BusWeights, DesignSection, Dimension, Direction, Pattern, Weights, at_distance};

/// Below this weight of degree 1, a pattern has less than a tenth of the power that tells the ears apart.
const WIDE: f64 = 0.3;

/// A pattern over its peak, at even angles from the axis to the rear.
#[derive(Clone, PartialEq)]
pub(super) struct Profile(Arc<[f32]>);

impl Profile {
    pub fn new(weights: &[f64], dimension: Dimension, steps: usize) -> Self {
        Self(
            Pattern::new(weights, dimension)
                .profile(steps)
                .iter()
                .map(|&gain| gain as f32)
                .collect(),
        )
    }

    pub fn gains(&self) -> &[f32] {
        &self.0
    }

    pub fn at_degrees(&self, angle: f32) -> f32 {
        let place = (angle.abs() / 180.0).min(0.99999) * (self.0.len() - 1) as f32;
        egui::lerp(self.0[place as usize]..=self.0[place as usize + 1], place.fract())
    }

    pub fn between(&self, axis: Direction, other: Direction) -> f32 {
        self.at_degrees((axis.cosine_to(other) as f32).clamp(-1.0, 1.0).acos().to_degrees())
    }
}

/// The source or beam whose pattern is shown, where that differs from the common one.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Variant {
    pub morph_offset: f64,
    pub is_dipole: bool,
    pub is_omni: bool,
    pub distance: f64,
}

impl Default for Variant {
    fn default() -> Self {
        Self { morph_offset: 0.0, is_dipole: false, is_omni: false, distance: 1.0 }
    }
}

pub(super) struct Analysis {
    /// `Order`, as far as the bus and the chosen band allow it.
    pub order: f64,
    /// For each band, the weights that are heard.
    pub band_weights: Vec<BusWeights>,
    /// The dimension that the plots and metrics are for.
    pub dimension: Dimension,
    /// For each degree of the bus: the weights that are applied, and those of designs A and B.
    pub weights: Vec<f64>,
    pub ends: [Vec<f64>; 2],
    /// The amplitude that `Diffuse` adds to each degree, and its share of all power.
    pub diffuse: Vec<f64>,
    pub diffuse_share: f32,
    /// Whether the pattern is so wide in every band that both ears get nearly the same.
    pub is_wide: bool,
    pub profile: Profile,
    pub end_profiles: [Profile; 2],
    /// The pattern in the format's dimension, whichever is plotted.
    pub played: Profile,
    /// The pattern of the weights that `Compensate` takes out.
    pub carried: Profile,
    /// `None` for a dipole, which has no pressure.
    pub measures: Option<(Metrics, Lobes)>,
}

/// The values of the design section, and what else an analysis depends on.
type Key = (Vec<f64>, zonal_core::Basis, Variant, bool, usize);

#[derive(Default)]
pub(super) struct Analyser {
    /// Whether to plot in the design's own dimension, and not in the format's.
    pub shows_own_dimension: bool,
    /// The band that is shown, counted from 0.
    pub band: usize,
    memo: Memo<Key, Arc<Analysis>>,
}

impl Analyser {
    pub fn analyse(&mut self, controls: &Controls, variant: Variant) -> Arc<Analysis> {
        let settings = &controls.settings;
        let basis = controls.basis();
        let is_own = self.shows_own_dimension;
        self.band = self.band.min(settings.bands() - 1);
        let band = self.band;
        let shaping = Param::of_the_pattern()
            .filter(|param| *param != Param::Gain && !Param::CROSSOVERS.contains(param))
            .chain(Param::all_own_weights());
        let key =
            (shaping.map(|param| settings.get(param)).collect(), basis, variant, is_own, band);
        let analyse = |_: &_| {
            let sections = DesignSection::of_each_band(settings, basis);
            let section = &sections[band];
            let on_bus = |weights: &BusWeights| weights[..=basis.order()].to_vec();
            let offset = variant.morph_offset;
            let weights_of = |section: &DesignSection| match variant.is_dipole {
                true => section.dipole_weights(settings),
                false => at_distance(section.weights(settings, offset), variant.distance),
            };
            let blend = match variant.is_dipole {
                true => section.dipole_blend(settings),
                false => at_distance(section.blend(settings, offset), variant.distance),
            };
            let blend = on_bus(&blend);
            let dimension = if is_own { settings.dimension() } else { basis.dimension() };
            let steps = if basis.order() > 7 { 540 } else { 360 };
            let profile = |weights: &[f64], dimension| Profile::new(weights, dimension, steps);
            let ends = Side::BOTH.map(|side| on_bus(section.end(side)));
            let played = profile(&blend, basis.dimension());
            let measure =
                |blend: Weights| (Metrics::new(&blend, dimension), Lobes::new(&blend, dimension));
            let weights = on_bus(&weights_of(section));
            let diffuse = match variant.is_omni {
                true => vec![0.0; weights.len()],
                false => on_bus(&section.diffuse(settings, offset, variant.distance)),
            };
            let [direct_power, diffuse_power] = [&weights, &diffuse].map(|part| -> f64 {
                (0..).zip(part).map(|(n, weight)| basis.multiplicity(n) * weight * weight).sum()
            });
            let is_wide = |section: &DesignSection| {
                (section.blend(settings, offset)[1] * variant.distance).abs() < WIDE
            };
            Arc::new(Analysis {
                diffuse,
                diffuse_share: (diffuse_power / (direct_power + diffuse_power).max(1e-30)) as f32,
                is_wide: basis.order() > 0 && !variant.is_omni && sections.iter().all(is_wide),
                order: section.order(settings),
                band_weights: sections
                    .iter()
                    .map(|each| each.with_carried(&weights_of(each)))
                    .collect(),
                dimension,
                weights,
                profile: if is_own { profile(&blend, dimension) } else { played.clone() },
                end_profiles: ends.each_ref().map(|end| profile(end, dimension)),
                ends,
                played,
                carried: profile(&on_bus(section.carried()), basis.dimension()),
                measures: Weights::new(blend).ok().map(measure),
            })
        };
        self.memo.get(key, analyse).clone()
    }
}
