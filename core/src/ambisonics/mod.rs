//! Ambisonic conventions: directions, harmonics, and how they lie on a bus.

pub(crate) mod direction;
pub(crate) mod format;
pub mod harmonics;
pub(crate) mod quadrature;
pub(crate) mod rotation;
