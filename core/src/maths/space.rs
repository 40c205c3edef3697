//! The order and the dimension of a design, each checked once.

use crate::Result;
use crate::error::refuse;

/// The highest degree N of a pattern: a whole number up to [`Order::MAX`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(usize);

impl Order {
    /// The highest order that the designs are computed for.
    pub const MAX: usize = 100;

    /// Refuses an order above [`Order::MAX`].
    pub fn new(order: usize) -> Result<Self> {
        if order > Self::MAX {
            refuse!(OutOfRange, "order {order} is above the limit of {}", Self::MAX);
        }
        Ok(Self(order))
    }

    /// N.
    pub fn get(self) -> usize {
        self.0
    }
}

/// The dimension D of the space whose unit sphere carries the pattern: a real number from 2.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Dimension(f64);

impl Dimension {
    /// D = 2.
    pub const CIRCLE: Self = Self(2.0);
    /// D = 3.
    pub const SPHERE: Self = Self(3.0);
    /// A little above this, the energy of an order-100 pattern overflows an `f64`.
    pub const MAX: f64 = 256.0;

    /// Refuses a dimension outside 2 to [`Dimension::MAX`].
    pub fn new(dimension: f64) -> Result<Self> {
        if !(2.0..=Self::MAX).contains(&dimension) {
            refuse!(OutOfRange, "dimension {dimension} is outside 2 to {}", Self::MAX);
        }
        Ok(Self(dimension))
    }

    /// The nearest valid dimension, for the audio thread, which cannot build an error.
    pub(crate) fn nearest(dimension: f64) -> Self {
        Self(if dimension >= 2.0 { dimension.min(Self::MAX) } else { 2.0 })
    }

    /// D.
    pub fn get(self) -> f64 {
        self.0
    }

    /// D + 2, whose polynomials are the derivatives of those of D.
    pub(crate) fn raised(self) -> Self {
        Self(self.0 + 2.0)
    }
}
