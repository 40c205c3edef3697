//! The five processors, as the plugins and the command line run them.
//!
//! A [`Processor`] takes parameter changes between blocks and never allocates, locks or waits.
//! Its output depends on the samples at which changes arrive, and not on how blocks are cut.

mod beam;
mod block;
mod convolver;
mod decode;
mod glide;
mod io;
mod kernel;
mod monitor;
mod processor;
mod rig;
mod scene;
mod shaper;
mod steady;
mod voice;

pub use io::Io;
pub use kernel::VectorUnit;
pub use processor::{Processor, Setup};
pub use rig::{HEADPHONE_LATENCY, Remote, Rig};

use crate::Format;
use crate::decoder::Method;
use crate::params::{Output, Param, Settings};
use block::Block;
use glide::Clock;
use io::Outputs;
use steady::Steady;

/// What one of the five processors does with a span of samples. [`Processor`] does the rest.
trait Engine: Send {
    /// Starts glides towards the settings that have changed.
    fn retarget(&mut self, settings: &Settings, routing: Routing, changes: Changes, clock: Clock);

    /// Ends the glides that are over, and returns the next sample at which one ends.
    fn settle(&mut self, now: u64) -> u64;

    /// What [`render`](Self::render) comes down to while nothing glides, if it is that simple.
    fn steady(&self) -> Option<Steady> {
        None
    }

    /// A bit for each input that the next span needs.
    fn wanted_inputs(&self) -> u64;

    /// Writes the first outputs and returns how many. It may overwrite `input`.
    fn render(&mut self, now: u64, input: &mut Block, output: Outputs) -> usize;

    /// For how many samples sound can go on after the input has ended.
    fn tail(&self) -> usize {
        0
    }
}

/// The parameters that give channels another meaning, so that they cannot glide.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Routing {
    format: Format,
    output: Output,
    method: Method,
    compensates_level: bool,
}

impl Routing {
    fn of(settings: &Settings) -> Self {
        Self {
            format: settings.format(),
            output: settings.output(),
            method: settings.method(),
            compensates_level: settings.is_on(Param::LevelCompensation),
        }
    }
}

/// What has to be worked out again. The masks have a bit for each source.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Changes {
    designs: bool,
    weights: u64,
    directions: u64,
}

impl Changes {
    const ALL: Self = Self { designs: true, weights: u64::MAX, directions: u64::MAX };
}

/// A mask of the first `count` bits.
fn first_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The places of the set bits, in rising order.
#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}
