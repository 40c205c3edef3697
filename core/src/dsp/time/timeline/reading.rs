//! What the stages read from the timeline.

use super::Timeline;
use crate::dsp::time::glide::Corners;
use crate::dsp::time::{Changes, Line, Scope};
use crate::dsp::{ChannelSet, Time};
use crate::params::{Field, MAX_SOURCES, Param, Settings};

impl Timeline {
    /// The way of a direction.
    #[inline]
    pub fn line(&self, param: Param) -> Line {
        let own = self.lanes[param.index()].line;
        self.waves.line_of(param).map_or(own, |piece| own.plus(piece, self.piece_start))
    }

    /// Whether a parameter is 0, and stays so.
    #[inline]
    pub fn is_at_zero(&self, param: Param) -> bool {
        let line = &self.lanes[param.index()].line;
        line.target == 0.0 && line.end <= self.now
    }

    pub fn value_at(&self, param: Param, sample: Time) -> f64 {
        self.lanes[param.index()].value_at(param.range(), sample)
    }

    /// The parameters that may be moving the weights of `source`.
    #[inline]
    fn movers(
        moving: &[Param],
        moved_sources: ChannelSet,
        source: usize,
    ) -> impl Iterator<Item = Param> {
        let has_own = source < MAX_SOURCES && moved_sources.contains(source);
        let own = [Field::Gain, Field::Morph, Field::Distance]
            .map(|field| Param::Source(source as u8, field));
        moving.iter().copied().chain(own.into_iter().filter(move |_| has_own))
    }

    /// The settings at `sample`, as far as the weights of `source` depend on them.
    #[inline]
    pub fn settings_at(&mut self, sample: Time, source: usize) -> &Settings {
        for param in Self::movers(&self.moving, self.moved_sources, source) {
            self.current.set(param, self.lanes[param.index()].value_at(param.range(), sample));
        }
        if self.waves.are_on {
            self.add_waves(sample, source);
        }
        &self.current
    }

    /// Adds the ends of the lines that move the weights of `source`. Returns whether the weights
    /// may bend between them, if they are straight in `Morph`.
    #[inline]
    pub(in crate::dsp::time) fn add_corners(
        &self,
        scope: Scope,
        source: usize,
        is_straight: bool,
        corners: &mut Corners,
    ) -> bool {
        // An offset takes the morph to its limit part of the way along.
        let is_straight =
            is_straight && self.current.get(Param::Source(source as u8, Field::Morph)) == 0.0;
        let mut bends = false;
        for param in Self::movers(&self.moving, self.moved_sources, source) {
            if scope.sees(Changes::of(param)).weights.is_empty() {
                continue;
            }
            let is_ahead = corners.add(self.lanes[param.index()].line.end);
            bends |= is_ahead && !(is_straight && param == Param::Morph);
        }
        if self.waves.are_on && scope != Scope::Crossovers {
            for (_, piece) in self.waves.moving().filter(|(mover, _)| !mover.target.range().wraps())
            {
                // A value stops at the end of its range, anywhere along a piece.
                bends |= corners.add(piece.end) && piece.distance != 0.0;
            }
        }
        bends
    }

    /// Whether the designs may have to be solved again for another sample.
    #[inline]
    pub fn moves_designs(&self, scope: Scope) -> bool {
        self.moving.iter().any(|&param| scope.sees(Changes::of(param)).designs)
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self) {
        self.moving.retain(|&param| {
            let lane = &self.lanes[param.index()];
            let is_over = lane.line.end < self.now;
            if is_over {
                self.current.set(param, lane.target);
            }
            !is_over
        });
    }
}
