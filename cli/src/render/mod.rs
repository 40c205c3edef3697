//! The commands that render files, on the processors that the plugins run.

mod batch;
mod beam;
mod decode;
mod delivery;
mod encode;
mod files;
mod head_locked;
mod input;
mod interrupt;
mod job;
mod loudness;
mod microphone;
mod reverb;
mod run;
mod shape;
mod stream;

pub use beam::Beam;
pub use decode::Decode;
pub use encode::Encode;
pub use input::{harmonics, is_implied_quad, order_of};
pub use job::open_input;
pub use microphone::Microphone;
pub use reverb::Reverb;
pub use run::{Peaks, describe};
pub use shape::Shape;
