//! The differences that the last few steps of one source made, on their way to zero.

use crate::MAX_DEGREES;
use crate::dsp::Time;
use crate::dsp::time::{Clock, Corners};
use crate::params::degrees::{each, reduce};

const FADES: usize = 4;
/// A step that changes less than this share of the weights is rounding.
const ROUNDING: f32 = 1e-6;
/// Up to this share it may be no more than the way in which a straight piece misses a bend.
/// That depends on where blocks end, so such a fade must never take the place of a real one.
const SLIGHT: f32 = 1e-3;

/// Each has its own time, so that none prolongs another.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Fades {
    ends: [Time; FADES],
    /// The share of each that one sample takes away.
    steps: [f32; FADES],
    are_slight: [bool; FADES],
    /// `N` for each fade, so that few degrees take few cache lines.
    offsets: [f32; FADES * MAX_DEGREES],
}

#[inline(always)]
fn peak<const N: usize>(weights: &[f32; N]) -> f32 {
    reduce::<_, N>(each(|n| weights[n].abs()), |a, b| if a > b { a } else { b })
}

impl Fades {
    pub const NONE: Self = Self {
        ends: [Time::LONG_AGO; _],
        steps: [0.0; _],
        are_slight: [false; _],
        offsets: [0.0; _],
    };

    /// Returns whether any is still under way.
    #[inline(always)]
    pub fn add_corners(&self, corners: &mut Corners) -> bool {
        self.ends.iter().fold(false, |any, &end| any | corners.add(end))
    }

    /// How much of each is left.
    #[inline(always)]
    fn rests(&self, sample: Time) -> [f32; FADES] {
        each(|fade| self.ends[fade].since(sample).as_f32() * self.steps[fade])
    }

    #[inline(always)]
    pub fn on_top_of<const N: usize>(&self, mut weights: [f32; N], sample: Time) -> [f32; N] {
        for (rest, offsets) in self.rests(sample).into_iter().zip(self.offsets.as_chunks::<N>().0) {
            weights = each(|n| weights[n] + rest * offsets[n]);
        }
        weights
    }

    /// Starts a fade from the weights that are `heard` to the `exact` ones.
    #[inline(always)]
    pub fn absorb<const N: usize>(&mut self, heard: [f32; N], exact: [f32; N], clock: Clock) {
        let Clock { start, fade: length, .. } = clock;
        // A quick fade takes slower ones along.
        for end in &mut self.ends {
            *end = if *end > start + length { Time::LONG_AGO } else { *end };
        }
        let faded = self.on_top_of(exact, start);
        let gap: [f32; N] = each(|n| heard[n] - faded[n]);
        let (size, level) = (peak(&gap), peak(&heard));
        let is_slight = size <= SLIGHT * level;
        let are_real: [bool; FADES] =
            each(|fade| (self.ends[fade] > start) & !self.are_slight[fade]);
        if size <= ROUNDING * level || (is_slight && are_real == [true; FADES]) {
            return;
        }
        // If all are in use, what is left of the oldest goes into the new one.
        let spare = (0..FADES).min_by_key(|&fade| (are_real[fade], self.ends[fade])).unwrap_or(0);
        let rest = self.rests(start)[spare];
        let offsets = &mut self.offsets.as_chunks_mut::<N>().0[spare];
        *offsets = each(|n| gap[n] + rest * offsets[n]);
        (self.ends[spare], self.steps[spare]) = (start + length, length.as_f32().recip());
        self.are_slight[spare] = is_slight;
    }
}
