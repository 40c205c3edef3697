//! The processors, as the plugins and the command line run them.
//!
//! A [`Processor`] takes parameter changes between blocks and never allocates, locks or waits.
//! The same changes on the same samples give the same output however blocks are cut, except that
//! changes one block apart always count as a ramp.

mod bands;
mod block;
mod chain;
mod channel_set;
mod decoder;
mod decorrelators;
mod delay_line;
mod io;
mod kernel;
mod monitor;
mod old_names;
mod peak;
mod place;
mod processor;
mod radial;
mod reverb;
mod rings;
mod routing;
mod setup;
mod shelves;
mod stage;
mod stages;
mod steady;
mod time;
mod voice;
mod weigher;

pub use crate::head::HEADPHONE_LATENCY;
pub use bands::longest_band_tail;
pub use decoder::{DecoderHandle, DecoderSet};
pub use decorrelators::diffuse_tail;
pub use io::Io;
pub use kernel::VectorUnit;
pub use old_names::*;
pub use peak::peak;
pub use place::longest_way;
pub use processor::Processor;
pub use reverb::Hall;
pub use setup::Setup;
pub use shelves::hold_tail;
pub use time::Song;

use crate::maths::sphere::SPEED_OF_SOUND;
use channel_set::ChannelSet;
use time::{Frames, Time};
