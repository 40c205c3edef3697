//! Where loudspeakers stand, and the matrices that feed them.

mod coverage;
pub mod decoder;
mod hull;
pub mod layout;
pub(crate) mod shoebox;
pub mod t_design;
