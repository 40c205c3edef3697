//! How harmonics are laid out on the channels of a bus.

use crate::{Dimension, Direction, harmonics};
use nalgebra::DMatrix;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// The widest bus.
pub const MAX_CHANNELS: usize = 64;
/// The most degrees that a bus carries: 0 to 31, in a circular format.
pub const MAX_DEGREES: usize = 32;

/// A weight for each degree that a bus can carry. Degrees above the bus order are zero.
pub type BusWeights = [f64; MAX_DEGREES];

/// The harmonics up to one order, in Zonal's own layout: ACN and SN3D, or circular SN2D.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "dsp", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "dsp", serde(rename_all = "lowercase"))]
pub enum Basis {
    /// Spherical harmonics up to this order.
    Spherical(usize),
    /// Circular harmonics up to this order.
    Circular(usize),
}

impl Basis {
    /// N.
    pub fn order(self) -> usize {
        let (Self::Spherical(order) | Self::Circular(order)) = self;
        order
    }

    /// Whether these are circular harmonics.
    pub const fn is_circular(self) -> bool {
        matches!(self, Self::Circular(_))
    }

    /// 2 or 3.
    pub fn dimension(self) -> Dimension {
        if self.is_circular() { Dimension::CIRCLE } else { Dimension::SPHERE }
    }

    /// The number of harmonics: (N + 1)², or 2N + 1.
    pub fn count(self) -> usize {
        if self.is_circular() { 2 * self.order() + 1 } else { (self.order() + 1).pow(2) }
    }

    /// The degree n of the harmonic at `index`.
    pub fn degree(self, index: usize) -> usize {
        if self.is_circular() { index.div_ceil(2) } else { index.isqrt() }
    }

    /// m_n: the number of harmonics of one degree.
    pub const fn multiplicity(self, degree: usize) -> f64 {
        self.count_of(degree) as f64
    }

    /// The same as a whole number.
    #[inline]
    pub(crate) const fn count_of(self, degree: usize) -> usize {
        if self.is_circular() && degree > 0 { 2 } else { 2 * degree + 1 }
    }

    /// Writes the harmonics of `direction` to the start of `gains`.
    pub fn evaluate(self, direction: Direction, gains: &mut [f64]) {
        let evaluate = if self.is_circular() { harmonics::circular } else { harmonics::spherical };
        evaluate(direction, &mut gains[..self.count()]);
    }

    /// The factor √m_n that gives the harmonic at `index` a mean square of 1.
    pub(crate) fn orthonormal_scale(self, index: usize) -> f64 {
        self.multiplicity(self.degree(index)).sqrt()
    }

    /// Orthonormal harmonics (N3D or N2D), one column a direction.
    pub(crate) fn orthonormal(self, directions: &[Direction]) -> DMatrix<f64> {
        let scales: Vec<f64> =
            (0..self.count()).map(|index| self.orthonormal_scale(index)).collect();
        let mut matrix = DMatrix::zeros(self.count(), directions.len());
        for (column, &direction) in matrix.as_mut_slice().chunks_mut(self.count()).zip(directions) {
            self.evaluate(direction, column);
            for (gain, scale) in column.iter_mut().zip(&scales) {
                *gain *= scale;
            }
        }
        matrix
    }
}

/// A channel order and normalisation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    /// ACN order and SN3D.
    AmbiX,
    /// ACN order, with degree n louder than SN3D by √(2n + 1).
    N3d,
    /// Furse-Malham order and weights, up to order 3.
    FuMa,
    /// W, sin φ, cos φ, sin 2φ, ..., each with a peak of 1.
    CircularSn2d,
    /// The same, with all but W louder by √2.
    CircularN2d,
}

/// For each ACN index, its place in W X Y Z R S T U V K L M N O P Q.
const FUMA_CHANNELS: [usize; 16] = [0, 2, 3, 1, 8, 6, 4, 5, 7, 15, 13, 11, 9, 10, 12, 14];

impl Format {
    /// In the order of the `Format` parameter.
    pub const ALL: [Self; 5] =
        [Self::AmbiX, Self::N3d, Self::FuMa, Self::CircularSn2d, Self::CircularN2d];
    /// The names of [`Format::ALL`].
    pub const NAMES: [&str; 5] = ["AmbiX", "ACN/N3D", "FuMa", "Circular SN2D", "Circular N2D"];

    /// The name in the plugins.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether the format holds the horizon only.
    pub fn is_circular(self) -> bool {
        matches!(self, Self::CircularSn2d | Self::CircularN2d)
    }

    /// What a stream is written in when `wanted` is asked for. A circular format cannot become a
    /// spherical one, nor the other way round, and stays as it is.
    pub fn converted_to(self, wanted: Option<Self>) -> Self {
        wanted.filter(|wanted| wanted.is_circular() == self.is_circular()).unwrap_or(self)
    }

    /// The format's harmonics up to `order`.
    pub fn basis(self, order: usize) -> Basis {
        if self.is_circular() { Basis::Circular(order) } else { Basis::Spherical(order) }
    }

    /// The harmonics of the highest order that fits `channels`: up to 7, 3 for FuMa, 31 circular.
    pub fn bus_basis(self, channels: usize) -> Basis {
        let channels =
            channels.clamp(1, if self == Self::FuMa { FUMA_CHANNELS.len() } else { MAX_CHANNELS });
        self.basis(if self.is_circular() { (channels - 1) / 2 } else { channels.isqrt() - 1 })
    }

    /// The highest degree that sounds, given the peak of each channel of a bus. Whatever is 80 dB
    /// below the loudest counts as silent, so that dither does. `None` if all is silent.
    pub fn sounding_order(self, peaks: &[f32]) -> Option<usize> {
        let basis = self.bus_basis(peaks.len());
        let floor = 1e-4 * peaks.iter().copied().fold(0.0, f32::max);
        let sounds =
            |&index: &usize| peaks.get(self.channel(index)).is_some_and(|&peak| peak > floor);
        (0..basis.count()).rfind(sounds).map(|index| basis.degree(index))
    }

    /// The channel that carries the harmonic at `index` of the [`Basis`].
    pub fn channel(self, index: usize) -> usize {
        if self == Self::FuMa { FUMA_CHANNELS.get(index).copied().unwrap_or(index) } else { index }
    }

    /// The level of the harmonic at `index` against SN3D or SN2D.
    pub fn scale(self, index: usize) -> f64 {
        match (self, index) {
            (Self::N3d, _) => Basis::Spherical(0).orthonormal_scale(index),
            (Self::CircularN2d, 1..) => SQRT_2,
            // Furse-Malham gives every harmonic but W a peak of 1.
            (Self::FuMa, 0) => FRAC_1_SQRT_2,
            (Self::FuMa, 4 | 5 | 7 | 8) => (4.0f64 / 3.0).sqrt(),
            (Self::FuMa, 9 | 15) => (8.0f64 / 5.0).sqrt(),
            (Self::FuMa, 10 | 14) => (9.0f64 / 5.0).sqrt(),
            (Self::FuMa, 11 | 13) => (45.0f64 / 32.0).sqrt(),
            _ => 1.0,
        }
    }
}
