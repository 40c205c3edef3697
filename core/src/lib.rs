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

pub mod decoder;
pub mod design;
mod direction;
pub mod dsp;
mod error;
pub mod files;
mod format;
pub mod gegenbauer;
pub mod harmonics;
pub mod head;
pub mod layout;
pub mod metrics;
pub mod params;
mod quadrature;
mod section;
mod space;
pub mod t_design;
pub mod text;
mod tridiagonal;
mod weights;

pub use direction::{Direction, wrap_degrees};
pub use error::{Error, Result};
pub use format::{Basis, Format, MAX_CHANNELS, MAX_DEGREES};
pub use section::{BusWeights, DesignSection};
pub use space::{Dimension, Order};
pub use weights::{Pattern, Weights};
