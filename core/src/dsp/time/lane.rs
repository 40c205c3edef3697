//! One parameter's value over time.

use super::Line;
use super::pace::Pace;
use super::seam::{Crossing, Point, Way};
use super::times::Times;
use crate::dsp::Time;
use crate::params::Range;
use crate::wrap_degrees;

/// A step that is known before its time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    /// The last sample of the old value.
    pub sample: Time,
    /// Where the steep line began that it stands for.
    pub since: Time,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lane {
    /// On the [`straight`] scale.
    pub line: Line,
    /// The line's target in the parameter's own unit.
    pub target: f64,
    pub step: Option<Step>,
    pub crossing: Option<Crossing>,
    pub pace: Pace,
    /// When the caller last gave a value, new or not.
    pub told_at: Time,
}

impl Lane {
    #[inline(always)]
    pub fn value_at(&self, range: Range, sample: Time) -> f64 {
        match range {
            _ if sample >= self.line.end => self.target,
            Range::Continuous { min, skew, .. } if skew != 1.0 => {
                f64::from(min) + self.line.at(sample).max(0.0).powf(f64::from(skew).recip())
            }
            _ => self.line.at(sample),
        }
    }

    pub fn rest_at(&mut self, range: Range, value: f64) {
        self.line = Line::still(straight(range, value));
        self.target = value;
        self.step = None;
        self.crossing = None;
    }

    /// The line across the seam that a piece of the host's belongs to, if any.
    #[inline(always)]
    pub fn crossing(
        &self,
        range: Range,
        piece: [Point; 2],
        way: Way,
        times: &Times,
    ) -> Option<Crossing> {
        match self.crossing {
            _ if !range.wraps() => None,
            Some(crossing) => crossing.go_on(piece[1], times),
            None => Crossing::begin(self.line, piece, way, times),
        }
    }

    /// Has a direction go on at its last speed, if that takes it towards the back.
    pub fn coast(&mut self, start: Time, end: Time) {
        let from = self.line.at(start);
        let is_inward = self.crossing.is_none() && self.line.distance * wrap_degrees(from) < 0.0;
        let distance = if is_inward { 0.0 } else { self.line.speed() * (end - start).as_f64() };
        self.target = wrap_degrees(from + distance);
        self.line = Line { target: self.target, distance, start, end };
    }

    /// Goes from wherever it is at `start` to `value`.
    #[inline(always)]
    pub fn head_for(&mut self, range: Range, value: f64, start: Time, end: Time) {
        let target = straight(range, value);
        self.line = Line { target, distance: way(range, self.line.at(start), target), start, end };
        self.target = value;
        self.step = None;
        self.crossing = None;
    }
}

/// How far apart two values are, as a share of the whole range.
pub(super) fn share_between(range: Range, from: f64, to: f64) -> f64 {
    let (min, max) = range.ends();
    let whole = straight(range, max) - straight(range, min);
    way(range, straight(range, from), straight(range, to)).abs() / whole
}

/// A value on a scale on which a host's lines are straight.
#[inline]
fn straight(range: Range, value: f64) -> f64 {
    match range {
        Range::Continuous { min, skew, .. } if skew != 1.0 => {
            (value - f64::from(min)).powf(skew.into())
        }
        _ => value,
    }
}

/// Directions go the short way.
#[inline]
fn way(range: Range, from: f64, to: f64) -> f64 {
    if range.wraps() { wrap_degrees(to - from) } else { to - from }
}
