//! The values of all parameters at one sample. Only those that move are worked out again.

use super::lane::Lane;
use super::{Changes, Scope, Time};
use crate::dsp::ChannelSet;
use crate::params::{Field, MAX_SOURCES, Param, Settings};

pub(super) struct Readout {
    /// At the sample that was last asked for.
    pub settings: Settings,
    /// The parameters that act on all weights, and are on a line.
    pub moving: Vec<Param>,
    /// Each source whose own weights have been on a line.
    moved_sources: ChannelSet,
    /// The sample that `moving` has been read for, since the last change.
    pub read_at: Time,
}

impl Readout {
    /// There is room for `params` to move at once.
    pub fn new(settings: Settings, params: usize) -> Self {
        Self {
            settings,
            moving: Vec::with_capacity(params),
            moved_sources: ChannelSet::NONE,
            read_at: Time::NEVER,
        }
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

    /// Those of its own parameters that may be moving the weights of `source`.
    #[inline]
    pub fn own_movers(&self, source: usize) -> impl Iterator<Item = Param> + use<> {
        let has_moved = source < MAX_SOURCES && self.moved_sources.contains(source);
        let fields: &[Field] =
            if has_moved { &[Field::Gain, Field::Morph, Field::Distance] } else { &[] };
        fields.iter().map(move |&field| Param::Source(source as u8, field))
    }

    /// Whether the designs may have to be solved again for another sample.
    #[inline]
    pub fn moves_designs(&self) -> bool {
        self.moving.iter().any(|&param| Scope::Tone.sees(Changes::of(param)).designs)
    }

    /// Brings all that moves the weights of `source` to `sample`.
    #[inline]
    pub fn read(&mut self, lanes: &[Lane], sample: Time, source: usize) {
        let own = self.own_movers(source);
        let mut read = |param: Param| {
            self.settings.set(param, lanes[param.index()].value_at(param.range(), sample))
        };
        if std::mem::replace(&mut self.read_at, sample) != sample {
            for &param in &self.moving {
                read(param);
            }
        }
        for param in own {
            read(param);
        }
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self, lanes: &[Lane], now: Time) {
        self.read_at = Time::NEVER;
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
