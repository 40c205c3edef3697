//! The commands that render files, on the processors that the plugins run.

mod beam;
mod decode;
mod encode;
mod head_locked;
mod input;
mod job;
mod shape;
mod stream;

pub use beam::Beam;
pub use decode::Decode;
pub use encode::Encode;
pub use shape::Shape;
