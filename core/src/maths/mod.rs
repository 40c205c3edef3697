//! The report: Gegenbauer polynomials, the designs of order weights, and their metrics.

pub mod design;
pub mod gegenbauer;
pub mod metrics;
pub(crate) mod space;
#[cfg(feature = "dsp")]
pub(crate) mod sphere;
mod tanh_sinh;
mod tridiagonal;
pub(crate) mod weights;
