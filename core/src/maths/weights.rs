//! Order weights, and the axisymmetric pattern that they describe.

use crate::error::refuse;
use crate::gegenbauer::{multiplicities, polynomials};
use crate::{Dimension, Order, Result};

/// The weights a_0 ... a_N.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights(Vec<f64>);

impl Weights {
    /// Takes a user's own weights at the scale they have.
    ///
    /// Refuses more than order 100, an a_0 of zero, and values whose squares an `f64` cannot hold.
    pub fn new(weights: Vec<f64>) -> Result<Self> {
        let Some(first) = weights.first() else { refuse!("there are no weights") };
        Order::new(weights.len() - 1)?;
        if let Some(degree) = weights.iter().position(|weight| !(-1e12..=1e12).contains(weight)) {
            refuse!(
                OutOfRange,
                "the weight of degree {degree} is {}, outside -1e12 to 1e12",
                weights[degree]
            );
        }
        if first.abs() < 1e-12 {
            refuse!("the weight of degree 0 is zero, so the pattern has no pressure and no rV");
        }
        Ok(Self(weights))
    }

    /// The weights of the nearest pattern that `order` allows, by least squares over the sphere.
    /// `gain` takes an angle from the axis, in degrees, and has to be finite.
    ///
    /// This is Zotter's transform, a_n = ∫ g P_n w dx / ∫ w dx, which undoes [`pattern`](Self::pattern).
    ///
    /// ```
    /// use zonal_core::{Dimension, Order, Weights};
    ///
    /// let cardioid = |degrees: f64| 1.0 + degrees.to_radians().cos();
    /// let weights = Weights::of_pattern(Order::new(1)?, Dimension::SPHERE, cardioid);
    /// assert!((weights.as_slice()[1] - 1.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn of_pattern(order: Order, dimension: Dimension, gain: impl Fn(f64) -> f64) -> Self {
        let mut weights = vec![0.0; order.get() + 1];
        let mut whole = 0.0;
        // The nodes are less than a degree apart, for patterns that are drawn.
        let step = 1.0 / (160.0 + 2.0 * order.get() as f64 + dimension.get());
        for (share, weight) in super::tanh_sinh::nodes(step) {
            let (sine, cosine) = (std::f64::consts::PI * share).sin_cos();
            let measure = weight * sine.abs().powf(dimension.get() - 2.0);
            let value = measure * gain(180.0 * share);
            whole += measure;
            for (sum, polynomial) in weights.iter_mut().zip(polynomials(cosine, dimension)) {
                *sum += value * polynomial;
            }
        }
        Self(weights.into_iter().map(|sum| sum / whole).collect())
    }

    pub(crate) fn from_design(weights: Vec<f64>) -> Self {
        Self(weights)
    }

    /// a_0 ... a_N.
    pub fn as_slice(&self) -> &[f64] {
        &self.0
    }

    /// N.
    pub fn order(&self) -> usize {
        self.0.len() - 1
    }

    /// The linear blend (1 - `amount`) a_n + `amount` b_n. Missing degrees count as zero.
    pub fn morph(&self, other: &Self, amount: f64) -> Self {
        let at = |weights: &Self, degree: usize| weights.0.get(degree).copied().unwrap_or(0.0);
        let degrees = 0..=self.order().max(other.order());
        Self(degrees.map(|n| at(self, n) + amount * (at(other, n) - at(self, n))).collect())
    }

    /// The pattern that these weights give in `dimension`.
    pub fn pattern(&self, dimension: Dimension) -> Pattern {
        Pattern::new(&self.0, dimension)
    }
}

/// g(x) = Σ m_n a_n P_n(x), where x is the cosine of the angle from the axis.
///
/// This is S_{D-1} times the panning function of Zotter's "Continuous axisymmetric
/// directivity/panning patterns in D dimensions", so its mean over the sphere is a_0.
///
/// ```
/// use zonal_core::{Dimension, Weights};
///
/// let cardioid = Weights::new(vec![1.0, 1.0 / 3.0])?.pattern(Dimension::SPHERE);
/// assert!((cardioid.at_degrees(90.0) / cardioid.at_degrees(0.0) - 0.5).abs() < 1e-15);
/// # Ok::<(), zonal_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pattern {
    coefficients: Vec<f64>,
    dimension: Dimension,
}

impl Pattern {
    /// The pattern of the weights a_0 ... a_N.
    pub fn new(weights: &[f64], dimension: Dimension) -> Self {
        Self {
            coefficients: weights
                .iter()
                .zip(multiplicities(dimension))
                .map(|(a, m)| a * m)
                .collect(),
            dimension,
        }
    }

    /// g(x).
    pub fn at_cosine(&self, x: f64) -> f64 {
        self.coefficients.iter().zip(polynomials(x, self.dimension)).map(|(c, p)| c * p).sum()
    }

    /// g(cos(angle)).
    pub fn at_degrees(&self, angle: f64) -> f64 {
        self.at_cosine(angle.to_radians().cos())
    }

    /// g at `steps` + 1 even angles from the axis to the rear, over the largest magnitude among them.
    pub fn profile(&self, steps: usize) -> Vec<f64> {
        let values: Vec<f64> =
            (0..=steps).map(|step| self.at_degrees(180.0 * step as f64 / steps as f64)).collect();
        let peak = values.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
        values.iter().map(|value| value / peak).collect()
    }
}
