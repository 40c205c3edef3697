//! Where loudspeakers stand, and the matrices that feed them.

pub mod decoder;
pub mod layout;
pub mod t_design;
