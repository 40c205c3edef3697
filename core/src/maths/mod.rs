//! The report: Gegenbauer polynomials, the designs of order weights, and their metrics.

pub mod design;
pub mod gegenbauer;
pub mod metrics;
pub(crate) mod space;
mod tanh_sinh;
mod tridiagonal;
pub(crate) mod weights;
