//! Order weights a_0 ... a_N, scaled to a_0 = 1.
//!
//! A design is one file in this module and one line in [`Design::ALL`]. The plugins, the editor
//! and the command line all read that list. Sources are sections of Zotter's report.

mod basic;
mod butterworth;
mod cap;
mod dolph_chebyshev;
mod in_phase;
mod max_flat;
mod max_re;
mod nulls;
mod ring;
mod slepian;
mod supercardioid;
mod trapezoid;

use crate::error::refuse;
use crate::maths::tridiagonal::MAX_ROWS;
use crate::{Dimension, Order, Result, Weights, text};
use std::ops::RangeInclusive;

pub use basic::BASIC;
pub use butterworth::BUTTERWORTH;
pub use cap::CAP;
pub use dolph_chebyshev::DOLPH_CHEBYSHEV;
pub use in_phase::IN_PHASE;
pub use max_flat::MAX_FLAT;
pub use max_re::{MAX_RE, MAX_RE_APPROX};
pub use nulls::Nulls;
pub use ring::RING;
pub use slepian::SLEPIAN;
pub use supercardioid::{SUPERCARDIOID, SUPERCARDIOID_APPROX};
pub use trapezoid::TRAPEZOID;

/// A rule that gives weights for any order and dimension.
#[derive(Debug, Clone, Copy)]
pub struct Design {
    /// The name in the plugins, such as `Max-rE`.
    pub name: &'static str,
    /// The name on the command line, such as `max-re`.
    pub key: &'static str,
    /// What it is good for, in one line.
    pub purpose: &'static str,
    /// The settings that it reads.
    pub settings: &'static [Setting],
    /// Writes a_0 ... a_N into a slice of two or more entries, without allocating.
    solve: fn(&Tuning, Dimension, &mut [f64]),
}

impl PartialEq for Design {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Design {
    /// The designs of the plugins, in the order of their menus. Hosts store places in this list.
    pub const ALL: &[Design] = &[
        BASIC,
        MAX_RE,
        SUPERCARDIOID,
        IN_PHASE,
        MAX_FLAT,
        CAP,
        TRAPEZOID,
        SLEPIAN,
        DOLPH_CHEBYSHEV,
        BUTTERWORTH,
    ];
    /// The report's two approximations, for comparison with the exact designs.
    pub const APPROXIMATIONS: &[Design] = &[MAX_RE_APPROX, SUPERCARDIOID_APPROX];

    /// Its place in [`Design::ALL`], which is its value as a parameter.
    pub(crate) fn place(self) -> usize {
        Self::ALL.iter().take_while(|&&each| each != self).count()
    }

    /// Finds a design, an approximation or [`RING`] by name, in any letter case. A mistyped name gets a suggestion.
    pub fn named(name: &str) -> Result<Self> {
        let designs = [Self::ALL, Self::APPROXIMATIONS, &[RING]].concat();
        let keys: Vec<&str> = designs.iter().map(|design| design.key).collect();
        Ok(designs[text::choose("design", name, &keys)?])
    }

    /// The weights at a whole order. Each design's constant gives its formula.
    ///
    /// ```
    /// use zonal_core::{Dimension, Order, design::{self, Tuning}};
    ///
    /// let weights = design::IN_PHASE.weights(Order::new(2)?, Dimension::SPHERE, &Tuning::default());
    /// assert_eq!(weights.as_slice(), [1.0, 0.5, 0.1]);
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn weights(&self, order: Order, dimension: Dimension, tuning: &Tuning) -> Weights {
        let mut weights = vec![0.0; order.get() + 1];
        self.fill(order.get() as f64, dimension, tuning, &mut weights);
        Weights::from_design(weights)
    }

    /// The weights at a real order: a linear blend of those of the whole orders on either side.
    pub fn fractional_weights(
        &self,
        order: f64,
        dimension: Dimension,
        tuning: &Tuning,
    ) -> Result<Weights> {
        let mut weights = vec![0.0; check_order(order)? + 1];
        self.fill(order, dimension, tuning, &mut weights);
        Ok(Weights::from_design(weights))
    }

    /// Writes the weights of `order`, limited to what fits, and zeros after them. Never allocates.
    pub(crate) fn fill(
        &self,
        order: f64,
        dimension: Dimension,
        tuning: &Tuning,
        weights: &mut [f64],
    ) {
        blend_neighbours(order.min((weights.len() - 1) as f64), weights, |order, weights| {
            weights.fill(0.0);
            weights[0] = 1.0;
            if order > 0 {
                (self.solve)(tuning, dimension, &mut weights[..=order]);
            }
        });
    }
}

/// Returns the highest degree of a real order.
fn check_order(order: f64) -> Result<usize> {
    if !(0.0..=Order::MAX as f64).contains(&order) {
        refuse!(OutOfRange, "order {order} is outside 0 to {}", Order::MAX);
    }
    Ok(order.ceil() as usize)
}

/// Blends what `solve` writes for the whole numbers on either side of `position`.
fn blend_neighbours(position: f64, weights: &mut [f64], solve: impl Fn(usize, &mut [f64])) {
    let lower = position as usize;
    let fraction = position - lower as f64;
    solve(lower, weights);
    if fraction > 0.0 {
        let upper = &mut [0.0; MAX_ROWS][..weights.len()];
        solve(lower + 1, upper);
        for (weight, upper) in weights.iter_mut().zip(upper) {
            *weight += fraction * (*upper - *weight);
        }
    }
}

/// A number that shapes some of the designs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Setting {
    /// In degrees: the full opening of a cap, or the spacing of a trapezoid.
    Angle,
    /// The report's L: the degrees of flatness on axis.
    Flatness,
    /// In dB below the main lobe.
    Sidelobes,
    /// The degree at which a Butterworth roll-off is 3 dB down.
    Cutoff,
    /// The exponent of a Butterworth roll-off.
    Steepness,
}

impl Setting {
    /// Every setting.
    pub const ALL: [Self; 5] =
        [Self::Angle, Self::Flatness, Self::Sidelobes, Self::Cutoff, Self::Steepness];

    /// The name, with a capital letter.
    pub fn name(self) -> &'static str {
        ["Angle", "Flatness", "Sidelobes", "Cutoff", "Steepness"][self as usize]
    }

    /// The values that the library takes. The plugins offer a part of them.
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Angle => 0.0..=360.0,
            Self::Sidelobes => 20.0..=80.0,
            Self::Flatness | Self::Cutoff | Self::Steepness => 0.0..=1000.0,
        }
    }
}

/// A value for each [`Setting`], always within its range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning([f64; Setting::ALL.len()]);

impl Default for Tuning {
    /// 90 degrees, flatness 1, sidelobes of 30 dB, cutoff 3 and steepness 5.
    fn default() -> Self {
        Self([90.0, 1.0, 30.0, 3.0, 5.0])
    }
}

impl Tuning {
    /// Changes one setting, and refuses a value outside its range.
    pub fn with(mut self, setting: Setting, value: f64) -> Result<Self> {
        let range = setting.range();
        if !range.contains(&value) {
            refuse!(
                OutOfRange,
                "{} {value} is outside {} to {}",
                setting.name().to_lowercase(),
                range.start(),
                range.end()
            );
        }
        self.0[setting as usize] = value;
        Ok(self)
    }

    /// The value of one setting.
    pub fn get(&self, setting: Setting) -> f64 {
        self.0[setting as usize]
    }

    /// From parameters, whose ranges lie inside those of the settings.
    pub(crate) fn from_params(value: impl Fn(Setting) -> f64) -> Self {
        Self(Setting::ALL.map(value))
    }
}
