//! The values of all parameters at one sample. Only those that move are worked out again.

use super::lane::Lane;
use super::{Changes, Time};
use crate::dsp::ChannelSet;
use crate::params::{Field, MAX_SOURCES, Param, Settings};

pub(super) struct Readout {
    /// At the sample that was last asked for.
    pub settings: Settings,
    /// The parameters that act on all weights, and are on a line.
    pub moving: Vec<Param>,
    /// Each source whose own weights have been on a line.
    moved_sources: ChannelSet,
}

/// Those of a source's own parameters that move its weights.
#[inline]
fn own_movers(moved_sources: ChannelSet, source: usize) -> impl Iterator<Item = Param> {
    let has_moved = source < MAX_SOURCES && moved_sources.contains(source);
    let own = [Field::Gain, Field::Morph, Field::Distance]
        .map(|field| Param::Source(source as u8, field));
    own.into_iter().filter(move |_| has_moved)
}

impl Readout {
    /// There is room for `params` to move at once.
    pub fn new(settings: Settings, params: usize) -> Self {
        Self { settings, moving: Vec::with_capacity(params), moved_sources: ChannelSet::NONE }
    }

    /// Notes that `param` is on a line, which `changes` that.
    #[inline]
    pub fn follow(&mut self, param: Param, changes: Changes) {
        if let Param::Source(..) = param {
            self.moved_sources |= changes.weights;
        } else if (!changes.weights.is_empty() || changes.bands != 0)
            && !param.is_of_waves()
            && self.moving.iter().all(|known| known.index() != param.index())
        {
            self.moving.push(param);
        }
    }

    /// The parameters that may be moving the weights of `source`.
    #[inline]
    pub fn movers(&self, source: usize) -> impl Iterator<Item = Param> {
        self.moving.iter().copied().chain(own_movers(self.moved_sources, source))
    }

    /// Brings those to `sample`.
    #[inline]
    pub fn read(&mut self, lanes: &[Lane], sample: Time, source: usize) {
        for param in self.moving.iter().copied().chain(own_movers(self.moved_sources, source)) {
            self.settings.set(param, lanes[param.index()].value_at(param.range(), sample));
        }
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self, lanes: &[Lane], now: Time) {
        self.moving.retain(|&param| {
            let lane = &lanes[param.index()];
            let is_over = lane.line.end < now;
            if is_over {
                self.settings.set(param, lane.target);
            }
            !is_over
        });
    }
}
