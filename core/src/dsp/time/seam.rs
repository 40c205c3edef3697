//! The seam of a direction, at the back, where 180° meets -180°.
//!
//! A host that records a move through the back has one point on each side, and joins them with a
//! line through the front. It plays that line in pieces, so it cannot be seen to end near its start.
//! It is known by its speed instead, and the direction keeps its course until the line is over.

use super::Line;
use super::times::Times;
use crate::dsp::{Frames, Time};
use crate::wrap_degrees;

/// Such a line starts at least this many degrees from the front.
const BACK: f64 = 135.0;
/// A move of this many degrees more than twice the expected one is no part of the same motion.
const SURPRISE: f64 = 8.0;
/// Nor is a turn away from the back that is this many degrees longer than the expected move.
const RECOIL: f64 = 2.0;

/// A value from the host, and the sample at which it holds.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Point {
    pub degrees: f64,
    pub sample: Time,
}

/// How much a host says about the way to a point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Straight,
    /// The host only samples its envelope, which may have turned at any time since the last point.
    Unknown,
}

/// A host's line across the seam that is under way.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crossing {
    since: Time,
    last: Point,
}

/// Whether a piece would go all the way round in `samples` or less.
fn turns_within(samples: Frames, degrees: f64, length: Frames) -> bool {
    degrees.abs() * samples.as_f64() >= 360.0 * length.as_f64()
}

impl Crossing {
    /// The crossing that a piece begins, after the direction has moved along `before`.
    #[inline(always)]
    pub fn begin(before: Line, [from, to]: [Point; 2], way: Way, times: &Times) -> Option<Self> {
        let piece = to.degrees - from.degrees;
        if from.degrees.abs() < BACK || piece * from.degrees >= 0.0 || before.distance == 0.0 {
            return None;
        }
        let length = to.sample - from.sample;
        let was_fast = turns_within(times.seam * 3, before.distance, before.end - before.start);
        let expected = before.speed().abs() * length.as_f64();
        let surprises = wrap_degrees(piece).abs() > SURPRISE + 2.0 * expected;
        let has_landed = piece.abs() > 180.0 && !surprises;
        let recoils = before.distance * piece < 0.0 && piece.abs() > RECOIL + expected;
        let is_fast = turns_within(times.seam, piece, length);
        let begins = match way {
            // A steeper one is a step, and is heard as one.
            Way::Straight => is_fast && !turns_within(times.steepest, piece, length),
            Way::Unknown => is_fast || surprises || recoils,
        };
        (begins && !was_fast && !has_landed).then_some(Self { since: to.sample, last: to })
    }

    /// The crossing after one more piece, if that belongs to it.
    pub fn go_on(self, to: Point, times: &Times) -> Option<Self> {
        // Hosts repeat a block's last point on the first sample of the next.
        let length = to.sample.since(self.last.sample.next());
        let is_fast = turns_within(times.seam, to.degrees - self.last.degrees, length);
        (is_fast && to.sample <= self.since + times.seam).then_some(Self { last: to, ..self })
    }
}
