//! What the `Decode` stage plays: the matrices and filters of one room and one head.

mod alignment;
mod convolver;
mod dual_band;
mod renderer;
mod set;

pub(super) use alignment::Request;
pub(super) use convolver::Convolver;
pub(super) use renderer::Renderer;
pub(super) use set::MatrixChoice;
pub use set::{DecoderHandle, DecoderSet};
