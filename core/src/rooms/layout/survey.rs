//! The report's measures, summed over the loudspeakers of a real room.

use super::Layout;
use crate::gegenbauer::sphere_area;
use crate::rooms::coverage::covered;
use crate::{Dimension, Direction, MAX_CHANNELS, Weights, t_design};
use nalgebra::Vector3;

/// A direction this far from every loudspeaker, in degrees, lies outside the layout.
const REACH_DEGREES: f64 = 35.0;
/// rV is a quotient, and means nothing where the pressure is below this share of its highest.
const WEAKEST_PRESSURE: f64 = 0.25;

/// The source directions of a survey on the sphere, for a layout of up to as many points.
const SOURCES: usize = 1000;

/// How one measure varies over the source directions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// The lowest value.
    pub min: f64,
    /// The mean.
    pub mean: f64,
    /// The highest value.
    pub max: f64,
}

impl Extent {
    /// Of the finite values, or zeros if there are none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        let fold = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(0.0);
        Self {
            min: fold(f64::min),
            mean: values.iter().sum::<f64>() / values.len().max(1) as f64,
            max: fold(f64::max),
        }
    }
}

/// P, E, rV and rE of a pattern that is sampled at the L loudspeakers, over the source directions
/// that they cover.
///
/// With gains g_l = g(θ_s · θ_l) / S_{D-1} and dΩ = S_{D-1} / L: P = Σ g_l dΩ, E = Σ g_l² dΩ,
/// rV = |Σ g_l θ_l| / Σ g_l and rE = |Σ g_l² θ_l| / Σ g_l². They equal the continuous
/// [`Metrics`](crate::metrics::Metrics) where t ≥ 2N + 1. Zotter, "Optimal discretization".
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// Pressure.
    pub p: Extent,
    /// Energy.
    pub e: Extent,
    /// The length of the velocity vector, negative where it points away from the source. Sources
    /// with less than a quarter of the highest pressure are left out.
    pub r_v: Extent,
    /// The length of the energy vector.
    pub r_e: Extent,
    /// The angle between the energy vector and the source, in degrees.
    pub direction_error: Extent,
}

impl Layout {
    /// Even source directions: round the horizon for a ring, and else over the sphere.
    fn sources(&self) -> Vec<Direction> {
        if self.dimension() == Dimension::CIRCLE {
            Direction::ring(719)
        } else {
            // Each costs more in a large set, whose measures hardly vary.
            let points = self.loudspeakers.len().max(SOURCES);
            Direction::spiral((SOURCES.pow(3) / points).isqrt())
        }
    }

    /// Samples the pattern that `weights` give in the layout's dimension.
    pub fn survey(&self, weights: &Weights) -> Survey {
        let pattern = weights.pattern(self.dimension());
        let loudspeakers = self.directions();
        let count = loudspeakers.len() as f64;
        let area = sphere_area(self.dimension());
        let measure = |source: Direction| {
            let mut pressure = 0.0;
            let mut energy = 0.0;
            let mut velocity = Vector3::zeros();
            let mut intensity = Vector3::zeros();
            for loudspeaker in &loudspeakers {
                let gain = pattern.at_cosine(source.cosine_to(*loudspeaker));
                pressure += gain;
                energy += gain * gain;
                velocity += loudspeaker.0 * gain;
                intensity += loudspeaker.0 * (gain * gain);
            }
            let error =
                Direction::along(intensity).map_or(f64::NAN, |heard| heard.degrees_to(source));
            let r_v = velocity.norm().copysign(velocity.dot(&source.0)) / pressure;
            [pressure / count, energy / count / area, r_v, intensity.norm() / energy, error]
        };
        let mut sources = self.sources();
        // Larger sets are designs that fill the sphere, and their hull would take long.
        if loudspeakers.len() <= MAX_CHANNELS {
            sources = covered(&self.distinct().0.directions(), &sources);
        }
        let mut rows: Vec<[f64; 5]> = sources.into_iter().map(measure).collect();
        let weakest = WEAKEST_PRESSURE * Extent::of(rows.iter().map(|row| row[0])).max;
        for [pressure, _, r_v, ..] in &mut rows {
            if *pressure < weakest {
                *r_v = f64::NAN;
            }
        }
        let [p, e, r_v, r_e, direction_error] =
            std::array::from_fn(|column| Extent::of(rows.iter().map(|row| row[column])));
        Survey { p, e, r_v, r_e, direction_error }
    }

    /// The layout's [`t_design::strength`], for angles that may be off by `tolerance_degrees`.
    pub fn strength(&self, tolerance_degrees: f64) -> usize {
        t_design::strength(&self.directions(), self.dimension(), tolerance_degrees)
    }

    /// An order to work at, for a layout of strength `t`.
    ///
    /// A design with t ≥ 3 gets the highest N with t ≥ 2N + 1, up to 100. For any other room, L counts the
    /// loudspeakers that a full ring or sphere of the same density would have. A ring then gets
    /// the N of L = 2N + 2, and a sphere that of L = 1.25 (N + 1)².
    pub fn suggested_order(&self, t: usize) -> usize {
        if t >= 3 {
            return ((t - 1) / 2).min(crate::Order::MAX);
        }
        let sources = self.sources();
        let loudspeakers = self.directions();
        let reach = REACH_DEGREES.to_radians().cos();
        let covered = sources
            .iter()
            .filter(|source| loudspeakers.iter().any(|each| each.cosine_to(**source) >= reach));
        let full = (loudspeakers.len() * sources.len()) as f64 / covered.count().max(1) as f64;
        let degrees =
            if self.dimension() == Dimension::CIRCLE { full / 2.0 } else { (full / 1.25).sqrt() };
        (degrees as usize).clamp(2, crate::Order::MAX + 1) - 1
    }
}
