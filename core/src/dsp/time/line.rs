//! A value that moves at a steady speed.

use super::{Frames, Time};

/// A straight line that ends at its target, and stays there.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct Line {
    pub target: f64,
    /// The whole way.
    pub distance: f64,
    pub start: Time,
    pub end: Time,
}

impl Line {
    pub fn still(target: f64) -> Self {
        Self { target, ..Self::default() }
    }

    #[inline(always)]
    pub fn at(&self, sample: Time) -> f64 {
        if sample >= self.end {
            return self.target;
        }
        if sample <= self.start {
            return self.target - self.distance;
        }
        let left = (self.end - sample).share_of(self.end - self.start);
        self.target - self.distance * left
    }

    /// For each sample.
    pub fn speed(&self) -> f64 {
        self.distance / (self.end - self.start).max(Frames::ONE).as_f64()
    }

    /// The sum of this and a wave's piece, from `start` until either ends.
    #[inline(always)]
    pub fn plus(self, piece: Self, start: Time) -> Self {
        let end = if self.end > start { self.end.min(piece.end) } else { piece.end };
        let target = self.at(end) + piece.at(end);
        Self { target, distance: target - (self.at(start) + piece.at(start)), start, end }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { target: factor * self.target, distance: factor * self.distance, ..self }
    }
}
