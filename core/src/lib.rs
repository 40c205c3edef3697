//! Ambisonic directivity that is designed, not fixed.
//!
//! This crate implements Franz Zotter's report "Ultraspherical/Gegenbauer polynomials to unify
//! 2D/3D Ambisonic directivity designs", for any order up to 100 and any real dimension from 2.
//!
//! ```
//! use zonal_core::{Dimension, Order, design, metrics::Metrics};
//!
//! let dimension = Dimension::new(2.5)?;
//! let weights = design::MAX_RE.weights(Order::new(3)?, dimension, &Default::default());
//! let metrics = Metrics::new(&weights, dimension);
//! assert!((metrics.r_e - weights.as_slice()[1]).abs() < 1e-14);
//! # Ok::<(), zonal_core::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Compute weights and measure them | [`design`], [`metrics`], [`gegenbauer`] |
//! | Check a room or find a t-design | [`layout`], [`t_design`] |
//! | Process audio | [`dsp`], with [`params`], [`decoder`] and [`head`] |
//! | Read and write files | [`files`] |

#![warn(missing_docs)]

// Each of these imports only from those above it.
mod error;

pub mod text;

mod maths;

mod ambisonics;

pub mod head;
mod rooms;

pub mod params;

pub mod dsp;
pub mod files;

pub use ambisonics::direction::{Direction, wrap_degrees};
pub use ambisonics::format::{Basis, Format, MAX_CHANNELS, MAX_DEGREES};
pub use ambisonics::harmonics;
pub use ambisonics::rotation::Rotation;
pub use error::{Error, Result};
pub use maths::space::{Dimension, Order};
pub use maths::weights::{Pattern, Weights};
pub use maths::{design, gegenbauer, metrics};
pub use params::section::{BusWeights, DesignSection, at_distance};
pub use rooms::{decoder, layout, t_design};
