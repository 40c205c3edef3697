//! The five processors, as the plugins and the command line run them.
//!
//! A [`Processor`] takes parameter changes between blocks and never allocates, locks or waits.
//! Its output depends on the samples at which changes arrive, and not on how blocks are cut, except
//! that changes one block apart always count as a ramp.

mod beam;
mod block;
mod convolver;
mod decode;
mod delay;
mod glide;
mod io;
mod kernel;
mod lane;
mod monitor;
mod pace;
mod processor;
mod rig;
mod scene;
mod shaper;
mod steady;
mod timeline;
mod times;
mod voice;
mod weigher;

pub use io::Io;
pub use kernel::VectorUnit;
pub use processor::{Processor, Setup};
pub use rig::{HEADPHONE_LATENCY, Remote, Rig};

use crate::Format;
use crate::params::{Field, MAX_SOURCES, Output, Param, Product, Settings};
use block::Block;
use glide::Clock;
use io::Outputs;
use steady::Steady;
use timeline::Timeline;

/// What one of the five processors does with a span of samples. [`Processor`] does the rest.
trait Engine: Send {
    /// Starts the glides that have changed or are due, and returns the sample at which more are.
    fn retarget(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> u64;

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
    /// The delay that keeps a shorter path at the latency that the host knows.
    padding: usize,
}

impl Routing {
    fn of(settings: &Settings, setup: Setup, kept_latency: usize) -> Self {
        let (product, output) = (settings.product(), settings.output());
        let only_weighs = product == Product::Shaper && setup.output_format.is_none();
        // Formats that sound alike here count as one, so that a change among them makes no dip.
        let format = match settings.format() {
            _ if setup.monitors(product) => Format::AmbiX,
            Format::N3d if only_weighs => Format::AmbiX,
            Format::CircularN2d if only_weighs => Format::CircularSn2d,
            format => format,
        };
        Self { format, output, padding: kept_latency.saturating_sub(output.latency()) }
    }
}

/// What has to be worked out again. The masks have a bit for each source.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Changes {
    designs: bool,
    weights: u64,
    /// The weights that have changed at once, and not along a line.
    steps: u64,
    directions: u64,
}

impl Changes {
    const ALL: Self =
        Self { designs: true, weights: u64::MAX, steps: u64::MAX, directions: u64::MAX };

    /// What a change of `param` touches.
    #[inline]
    fn of(param: Param) -> Self {
        let (none, bit) = (Self::default(), |source: u8| 1 << (usize::from(source) % MAX_SOURCES));
        match param {
            Param::Source(source, Field::Azimuth | Field::Elevation) => {
                Self { directions: bit(source), ..none }
            }
            Param::Azimuth | Param::Elevation | Param::Width | Param::Roll => {
                Self { directions: u64::MAX, ..none }
            }
            Param::Source(_, Field::Solo) | Param::Morph | Param::Gain => {
                Self { weights: u64::MAX, ..none }
            }
            Param::Source(source, _) => Self { weights: bit(source), ..none },
            Param::Input => Self { weights: u64::MAX, directions: u64::MAX, ..none },
            _ => Self { designs: true, weights: u64::MAX, ..none },
        }
    }

    #[inline]
    fn add(&mut self, more: Self) {
        self.designs |= more.designs;
        self.weights |= more.weights;
        self.steps |= more.steps;
        self.directions |= more.directions;
    }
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
