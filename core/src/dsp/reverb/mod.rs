//! The reverb: a feedback delay network, and the pattern that its tail is given.

mod focus;
mod network;
mod tuning;

pub(super) use focus::Focus;
pub(super) use network::Network;
pub use tuning::Hall;

use super::block::SHORT_SPAN;

/// The network works on this many frames at once, on a grid that does not depend on blocks. No
/// line is shorter, so that takes no time away from the tail.
pub(super) const CHUNK: usize = SHORT_SPAN;
/// One for each harmonic of the widest bus.
const LINES: usize = crate::MAX_CHANNELS;
