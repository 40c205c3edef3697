//! Microphone arrays, and the bands in which they carry each order.
//!
//! Degree n of a small array is weak in the bass, so it starts only where its noise allows. That
//! gives one band for each order, with a design of its own (Zotter and Frank, "Ambisonics", chapter 6).

mod array;
mod bands;
mod built_in;
mod model;

pub use crate::maths::sphere::Baffle;
pub use array::Array;
pub use bands::ArrayBands;
pub(crate) use bands::{DAMPING, warped};
pub(crate) use model::DEGREES;

/// The latency of Zonal Microphone, in samples at any rate.
pub const LATENCY: usize = 32;
