//! How loud a design is for a listener, which is what `Hold` keeps the same.
//!
//! A decoder gives the power P_n(f) to degree n, as a mean over all source directions. Weights w_n
//! are then heard with Σ w_n² P_n(f), and `Hold` multiplies them by the G(f) that brings this back to
//! that of the reference. Equalising a lost order is an idea of Ben-Hur and others (JASA 141, 2017),
//! and of Hold and others (ICASSP 2019).

mod drift;
mod powers;
mod typical;

pub use drift::Drift;
pub(crate) use powers::Loudness;
pub use powers::Powers;
#[doc(hidden)]
pub use typical::derive_table;

use crate::params::degrees::each;
use crate::params::{BandSplit, MAX_BANDS};

/// Spectra are known in half octaves, which make up the octaves from 125 Hz to 16 kHz.
pub(crate) const POINTS: usize = 16;

pub(crate) type Spectrum = [f32; POINTS];

/// The power of two sounds that are unrelated.
#[inline(always)]
pub(crate) fn together(first: Spectrum, second: Spectrum) -> Spectrum {
    each(|point| first[point] + second[point])
}

/// The middle of a half octave, in Hz.
pub(crate) fn frequency(point: usize) -> f64 {
    125.0 * (point as f64 / 2.0 - 0.25).exp2()
}

/// How much each band counts at each point.
pub(crate) fn shares(split: &BandSplit) -> [Spectrum; MAX_BANDS] {
    let shares: [_; POINTS] = std::array::from_fn(|point| split.shares(frequency(point)));
    std::array::from_fn(|band| shares.map(|at_point| at_point[band] as f32))
}
