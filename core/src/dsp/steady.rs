//! The short way through a block for one or two sources at rest.
//!
//! In a large session every instance finds its memory cold, and fetching a stage's state from
//! all over the heap then costs more than the arithmetic. This holds the gains in place, and works
//! on the stack. Its output is the chain's, bit for bit.

use super::VectorUnit;
use super::block::{LANES, LONG_SPAN, SHORT_SPAN};
use super::io::Io;
use super::kernel::input::copy;
use super::kernel::matrix::Column;
use super::kernel::rows::{add, spread};
use super::routing::Routing;
use fearless_simd::{dispatch, prelude::*};

/// How the first two inputs reach the outputs.
#[derive(Clone, Copy)]
pub(super) enum Feed {
    /// The first alone.
    Mono,
    /// Their sum, with the gains of the first.
    Merged,
    /// Each with its own gains.
    Stereo,
}

pub(super) struct Steady {
    pub feed: Feed,
    pub gains: [Column; 2],
}

impl Steady {
    /// Takes the gains from the order of the harmonics to that of the output's channels.
    pub fn in_order_of(mut self, routing: Routing) -> Self {
        for gains in &mut self.gains {
            let by_harmonic = *gains;
            for (harmonic, channel) in routing.moved_outputs() {
                gains[channel] = by_harmonic[harmonic];
            }
        }
        self
    }

    /// Takes as many frames off `io` as fill whole vectors, and returns how many.
    #[inline]
    pub fn render(&self, unit: VectorUnit, width: usize, io: &mut Io) -> usize {
        let frames = (io.frames() - io.frames() % LANES).min(LONG_SPAN);
        // Room for a long span takes time to clear, and a known length makes the tightest loop.
        match frames {
            SHORT_SPAN => {
                dispatch!(unit.level(), simd => self.span::<_, SHORT_SPAN>(simd, SHORT_SPAN, width, io))
            }
            ..SHORT_SPAN => {
                dispatch!(unit.level(), simd => self.span::<_, SHORT_SPAN>(simd, frames, width, io))
            }
            _ => {
                dispatch!(unit.level(), simd => self.span::<_, LONG_SPAN>(simd, frames, width, io))
            }
        }
        frames
    }

    #[inline(always)]
    fn span<S: Simd, const ROOM: usize>(&self, simd: S, frames: usize, width: usize, io: &mut Io) {
        #[repr(align(64))]
        struct Row<const ROOM: usize>([f32; ROOM]);
        macro_rules! load {
            ($row:ident, $channel:literal) => {
                let mut $row = Row([0.0; ROOM]);
                let $row = &mut $row.0[..frames];
                if let Some(input) = io.input($channel) {
                    copy(simd, &input[..frames], $row);
                }
            };
        }
        load!(left, 0);
        if !matches!(self.feed, Feed::Mono) {
            load!(right, 1);
            if matches!(self.feed, Feed::Stereo) {
                return self.write(simd, [left, right], width, io);
            }
            add(left, right);
        }
        self.write(simd, [left], width, io);
    }

    #[inline(always)]
    fn write<S: Simd, const TERMS: usize>(
        &self,
        simd: S,
        signals: [&[f32]; TERMS],
        width: usize,
        io: &mut Io,
    ) {
        let gains = self.gains[0].iter().zip(&self.gains[1]).take(width);
        io.write_each(
            signals[0].len(),
            gains,
            #[inline(always)]
            |output, (&left, &right)| {
                spread(simd, signals, std::array::from_fn(|term| [left, right][term]), output);
            },
        );
    }
}
