//! The pattern of least energy that is 1 on its axis and 0 at chosen angles.

use super::{blend_neighbours, check_order};
use crate::error::refuse;
use crate::gegenbauer::multiplicities;
use crate::maths::tridiagonal::MAX_ROWS;
use crate::{Dimension, Result, Weights};

/// The angles of up to two nulls, in degrees from the axis. One at 0 is unused.
///
/// Nulls that meet are a double one. Each takes one order, and the second is the first to be left out.
///
/// ```
/// use zonal_core::{Dimension, design::Nulls};
///
/// let weights = Nulls::new([90.0, 0.0])?.weights(1.0, Dimension::SPHERE)?;
/// assert!(weights.as_slice()[0].abs() < 1e-15 && weights.as_slice()[1] == 1.0);
/// # Ok::<(), zonal_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Nulls(pub(crate) [f64; 2]);

impl Nulls {
    /// Refuses an angle outside 0 to 180.
    pub fn new(degrees: [f64; 2]) -> Result<Self> {
        if let Some(angle) = degrees.iter().find(|angle| !(0.0..=180.0).contains(*angle)) {
            refuse!(OutOfRange, "a null at {angle} is outside 0 to 180");
        }
        Ok(Self(degrees))
    }

    /// The angles that are in use. Their number is the least order that has room for all.
    pub fn used(self) -> impl Iterator<Item = f64> {
        self.0.into_iter().filter(|&angle| angle > 0.0)
    }

    /// The weights at a real order. The largest magnitude is 1, since a_0 can pass through 0.
    pub fn weights(self, order: f64, dimension: Dimension) -> Result<Weights> {
        let mut weights = vec![0.0; check_order(order)? + 1];
        self.fill(order, dimension, &mut weights);
        Ok(Weights::from_design(weights))
    }

    /// Writes the weights of `order`, and zeros after them. Never allocates.
    pub(crate) fn fill(self, order: f64, dimension: Dimension, weights: &mut [f64]) {
        blend_neighbours(order, weights, |order, weights| {
            weights.fill(0.0);
            self.solve(dimension, &mut weights[..=order]);
        });
    }

    /// g(x) is the product of the weights with the vector P_n(x), under the multiplicities. So the
    /// answer is what is left of the axis's vector when those of the nulls are projected out.
    ///
    /// Divided differences span the same spaces, and stay apart when nulls meet or near the axis.
    fn solve(self, dimension: Dimension, weights: &mut [f64]) {
        let degrees = weights.len();
        let nulls = self.used().take(degrees - 1).map(|angle| angle.to_radians().cos());
        let mut vectors = [[0.0; MAX_ROWS]; 3];
        let product = |first: &[f64], second: &[f64]| -> f64 {
            let terms = multiplicities(dimension).zip(first).zip(&second[..degrees]);
            terms.map(|((m, first), second)| m * first * second).sum()
        };
        let mut count = 0;
        for x in nulls.chain([1.0]) {
            let (earlier, rest) = vectors.split_at_mut(count);
            divided_differences(x, earlier.last(), dimension, &mut rest[0][..degrees]);
            count += 1;
        }
        for place in 1..count {
            let (earlier, rest) = vectors.split_at_mut(place);
            // A second pass takes out what the first has left by rounding.
            for other in earlier.iter().chain(earlier.iter()) {
                let share = product(&rest[0], other) / product(other, other);
                for (value, other) in rest[0].iter_mut().zip(&other[..degrees]) {
                    *value -= share * other;
                }
            }
        }
        let left = &vectors[count - 1][..degrees];
        let peak = left.iter().fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
        for (weight, value) in weights.iter_mut().zip(left) {
            *weight = value / peak;
        }
    }
}

/// Those of every P_n at `x` and at the points of `lower`, by Leibniz's rule on the recurrence.
/// With no `lower` they are P_n(x).
fn divided_differences(
    x: f64,
    lower: Option<&[f64; MAX_ROWS]>,
    dimension: Dimension,
    values: &mut [f64],
) {
    values[0] = f64::from(lower.is_none());
    for degree in 0..values.len() - 1 {
        let n = degree as f64;
        let times_x = x * values[degree] + lower.map_or(0.0, |lower| lower[degree]);
        values[degree + 1] = match degree {
            0 => times_x,
            _ => times_x + n / (n + dimension.get() - 2.0) * (times_x - values[degree - 1]),
        };
    }
}
