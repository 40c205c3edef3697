//! A source at a place in the hall: the way of its direct sound, and those of its reflections.

mod air;
mod paths;
mod source;

pub(super) use paths::{HARMONICS, Spot};
pub(super) use source::Source;

use super::SPEED_OF_SOUND;
use crate::params::Param;

/// In metres: the most by which a reflection's way is longer than the direct one.
const LONGEST_DETOUR: f64 = 300.0;

/// The most samples by which `Doppler` and `Walls` together delay a sound, at a rate in Hz.
pub fn longest_way(rate: f64) -> usize {
    ((Param::Range.range().ends().1 + LONGEST_DETOUR) / SPEED_OF_SOUND * rate) as usize
        + air::tail(rate)
}
