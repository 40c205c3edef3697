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
//! | To | See | Feature | Example |
//! |---|---|---|---|
//! | Compute weights and measure them | [`design`], [`metrics`], [`gegenbauer`] | None | `weights` |
//! | Evaluate and turn harmonics | [`harmonics`], [`Rotation`] | None | |
//! | Process audio | [`dsp`], with [`params`], [`head`] and [`hold`] | `dsp` | `pan` |
//! | Check a room, or decode for it | [`layout`], [`decoder`], [`t_design`] | `dsp` | `room` |
//! | See what a microphone array can carry | [`microphone`] | `dsp` | |
//! | Read and write presets, layouts and heads | [`files`] | `setup-files` | |
//! | Read and write sound | [`files::audio`] | `files` | |
//!
//! All features are on by default. Run an example with `cargo run --example weights`.

#![warn(missing_docs)]
#![cfg_attr(not(feature = "files"), allow(dead_code, reason = "the other features use it"))]

// Each of these imports only from those above it.
mod error;

#[cfg(feature = "dsp")]
mod random;
pub mod text;

mod maths;

mod ambisonics;

#[cfg(feature = "dsp")]
pub mod head;
#[cfg(feature = "dsp")]
mod rooms;

#[cfg(feature = "dsp")]
pub mod params;

#[cfg(feature = "dsp")]
pub mod hold;

#[cfg(feature = "dsp")]
pub mod microphone;

#[cfg(feature = "dsp")]
pub mod dsp;
#[cfg(feature = "setup-files")]
pub mod files;

pub use ambisonics::direction::{Direction, wrap_degrees};
pub use ambisonics::format::{Basis, BusWeights, Format, MAX_CHANNELS, MAX_DEGREES};
pub use ambisonics::harmonics;
pub use ambisonics::rotation::Rotation;
pub use error::{Error, ErrorKind, Result};
pub use maths::space::{Dimension, Order};
pub use maths::weights::{Pattern, Weights};
pub use maths::{design, gegenbauer, metrics};
#[cfg(feature = "dsp")]
pub use params::section::{DesignSection, at_distance};
#[cfg(feature = "dsp")]
pub use rooms::shoebox::Shoebox;
#[cfg(feature = "dsp")]
pub use rooms::{decoder, layout, t_design};
