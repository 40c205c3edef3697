//! What a pattern does, in the report's numbers.
//!
//! Formulas are from Zotter's "Metrics for finite-degree axisymmetric patterns", with the
//! multiplicities m_n and the coefficients β_n of [`crate::gegenbauer`].

use crate::gegenbauer::{beta, multiplicities, sphere_area};
use crate::{Dimension, Pattern, Weights};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

/// Above this, the rounding of the weights themselves starts to decide the rear energy.
pub const FBR_LIMIT_DB: f64 = 200.0;

/// The measures of one pattern.
///
/// ```
/// use zonal_core::{Dimension, Order, design, metrics::Metrics};
///
/// let weights = design::SUPERCARDIOID.weights(Order::new(2)?, Dimension::SPHERE, &Default::default());
/// let metrics = Metrics::new(&weights, Dimension::SPHERE);
/// assert_eq!(format!("{:.1}", metrics.fbr_db), "24.0");
/// # Ok::<(), zonal_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// Pressure: P = a_0.
    pub p: f64,
    /// Energy: E = Σ m_n a_n² / S_{D-1}.
    pub e: f64,
    /// Directivity factor: Q = (Σ m_n a_n)² / Σ m_n a_n².
    pub q: f64,
    /// The velocity vector along the axis: rV = a_1 / a_0.
    pub r_v: f64,
    /// The energy vector along the axis: rE = Σ 2 β_n m_n a_n a_{n+1} / Σ m_n a_n².
    pub r_e: f64,
    /// 10 lg of the energy of the front half over that of the rear half, limited to ±[`FBR_LIMIT_DB`].
    pub fbr_db: f64,
}

impl Metrics {
    /// Measures the pattern that `weights` give in `dimension`.
    pub fn new(weights: &Weights, dimension: Dimension) -> Self {
        let a = weights.as_slice();
        let mut axis = 0.0;
        let mut energy = 0.0;
        let mut moment = 0.0;
        for (n, m) in multiplicities(dimension).take(a.len()).enumerate() {
            axis += m * a[n];
            energy += m * a[n] * a[n];
            moment += 2.0 * beta(n, dimension) * m * a[n] * a.get(n + 1).unwrap_or(&0.0);
        }
        Self {
            p: a[0],
            e: energy / sphere_area(dimension),
            q: axis * axis / energy,
            r_v: a.get(1).unwrap_or(&0.0) / a[0],
            r_e: moment / energy,
            fbr_db: front_to_back_db(weights, dimension).clamp(-FBR_LIMIT_DB, FBR_LIMIT_DB),
        }
    }

    /// The directivity index, 10 lg Q.
    pub fn di_db(&self) -> f64 {
        10.0 * self.q.log10()
    }

    /// arccos rV, in degrees. An rV beyond ±1 counts as ±1.
    pub fn r_v_spread_degrees(&self) -> f64 {
        spread_degrees(self.r_v)
    }

    /// arccos rE, in degrees.
    pub fn r_e_spread_degrees(&self) -> f64 {
        spread_degrees(self.r_e)
    }

    /// Whether [`fbr_db`](Self::fbr_db) stands at its limit, so that the true ratio lies beyond it.
    pub fn fbr_is_bound(&self) -> bool {
        self.fbr_db.abs() >= FBR_LIMIT_DB
    }
}

/// The angle whose cosine is the length of a velocity or energy vector.
pub fn spread_degrees(length: f64) -> f64 {
    length.clamp(-1.0, 1.0).acos().to_degrees()
}

/// Integrates each half by itself: the rear as total minus front would drown in rounding.
fn front_to_back_db(weights: &Weights, dimension: Dimension) -> f64 {
    let pattern = weights.pattern(dimension);
    let step = 1.0 / (weights.order() as f64 + dimension.get() / 2.0 + 8.0);
    let mut front = 0.0;
    let mut rear = 0.0;
    for (share, weight) in super::tanh_sinh::nodes(step) {
        let (sine, cosine) = (FRAC_PI_2 * share).sin_cos();
        let measure = weight * sine.powf(dimension.get() - 2.0);
        front += measure * pattern.at_cosine(cosine).powi(2);
        rear += measure * pattern.at_cosine(-cosine).powi(2);
    }
    10.0 * (front / rear).log10()
}

/// The width of the main lobe and the height of the others.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lobes {
    /// The full angle between the first points 3 dB below the axis. `None` if there are none.
    pub width_degrees: Option<f64>,
    /// The highest peak past the main lobe, in dB against the main lobe's peak. The main lobe ends
    /// at the first minimum of |g| that is 3 dB down. `None` if nothing there reaches -200 dB.
    pub sidelobe_db: Option<f64>,
}

impl Lobes {
    /// Scans the pattern and refines each crossing and peak.
    pub fn new(weights: &Weights, dimension: Dimension) -> Self {
        let pattern = weights.pattern(dimension);
        let steps = 32 * (weights.order() + 1);
        let angle = |step: usize| 180.0 * step.min(steps) as f64 / steps as f64;
        let levels: Vec<f64> =
            (0..=steps).map(|step| pattern.at_degrees(angle(step)).abs()).collect();

        let half_power = levels[0] * FRAC_1_SQRT_2;
        let Some(edge) = levels.iter().position(|&level| level < half_power) else {
            return Self { width_degrees: None, sidelobe_db: None };
        };
        let crossing = narrow_down(angle(edge - 1), angle(edge), |at| {
            pattern.at_degrees(at).abs() > half_power
        });
        let highest = |span: std::ops::Range<usize>| {
            let is_peak = |&step: &usize| {
                levels[step] >= levels[step.saturating_sub(1)]
                    && levels[step] >= levels[(step + 1).min(steps)]
            };
            let height = |step: usize| {
                peak_between(&pattern, angle(step.saturating_sub(1)), angle(step + 1))
            };
            span.filter(is_peak).map(height).fold(0.0, f64::max)
        };
        let end = (edge..steps).find(|&step| levels[step + 1] > levels[step]).unwrap_or(steps);
        let sidelobe_db = 20.0 * (highest(end + 1..steps + 1) / highest(0..edge)).log10();
        Self {
            width_degrees: Some(2.0 * crossing),
            sidelobe_db: (sidelobe_db > -FBR_LIMIT_DB).then_some(sidelobe_db),
        }
    }
}

fn peak_between(pattern: &Pattern, low: f64, high: f64) -> f64 {
    let level = |angle: f64| pattern.at_degrees(angle).abs();
    level(narrow_down(low, high, |angle| level(angle + 1e-5) > level(angle - 1e-5)))
}

/// Bisects for the angle at which `lies_further` turns false.
fn narrow_down(mut low: f64, mut high: f64, lies_further: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..36 {
        let middle = (low + high) / 2.0;
        if lies_further(middle) { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}
