//! The values of all parameters at one sample. Only those that move are worked out again.

use super::lane::Lane;
use super::waves::Waves;
use super::{Changes, Scope, Time};
use crate::dsp::ChannelSet;
use crate::params::{Field, Param, Settings};

/// What moves the weights of one source alone.
const OWN: [Field; 3] = [Field::Gain, Field::Morph, Field::Distance];

/// Whose settings have been read, and for when.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Reading {
    pub source: usize,
    pub sample: Time,
    /// `Gain` and the source's own, as factors.
    pub gain: f64,
    pub own_gain: f64,
}

/// What has been worked out for one sample. Every stage and every band asks for the same.
struct Moment {
    sample: Time,
    /// Values by their index.
    common: Vec<(usize, f64)>,
    gain: f64,
    /// For each `known` source, its values of [`OWN`] and its gain as a factor.
    own: Vec<([f64; OWN.len()], f64)>,
    known: ChannelSet,
}

pub(super) struct Readout {
    /// At the sample that was last asked for.
    pub settings: Settings,
    /// The parameters that act on all weights, and are on a line.
    pub moving: Vec<Param>,
    /// Each source whose own weights have been on a line.
    moved_sources: ChannelSet,
    /// The sample that was last asked for, and the one before: the two ends of a piece.
    moments: [Box<Moment>; 2],
}

impl Readout {
    /// There is room for `params` to move at once.
    pub fn new(settings: Settings, params: usize, sources: usize) -> Self {
        let moment = |()| {
            Box::new(Moment {
                sample: Time::NEVER,
                common: Vec::with_capacity(params + 2),
                gain: 1.0,
                own: vec![Default::default(); sources],
                known: ChannelSet::NONE,
            })
        };
        Self {
            settings,
            moving: Vec::with_capacity(params),
            moved_sources: ChannelSet::NONE,
            moments: [(); 2].map(moment),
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

    /// Its own parameters, if they may be moving the weights of `source`.
    #[inline(always)]
    pub fn own_movers(&self, source: usize) -> Option<[Param; OWN.len()]> {
        self.moved_sources.contains(source).then(|| own(source))
    }

    /// Whether the designs may have to be solved again for another sample.
    #[inline]
    pub fn moves_designs(&self) -> bool {
        self.moving.iter().any(|&param| Scope::Tone.sees(Changes::of(param)).designs)
    }

    /// The sample that was last asked for.
    #[inline]
    pub fn sample(&self) -> Time {
        self.moments[0].sample
    }

    /// Comes after any change of a line or a wave.
    #[inline]
    pub fn forget(&mut self) {
        for moment in &mut self.moments {
            moment.sample = Time::NEVER;
        }
    }

    /// Brings all that moves the weights of `source` to `sample`.
    #[inline]
    pub fn read(&mut self, lanes: &[Lane], waves: &Waves, sample: Time, source: usize) -> Reading {
        if self.sample() != sample {
            self.turn_to(lanes, waves, sample);
        }
        if !self.moments[0].known.contains(source) {
            self.work_out(lanes, waves, sample, source);
        }
        let (values, own_gain) = self.moments[0].own[source];
        for (param, value) in own(source).into_iter().zip(values) {
            self.settings.restore(param.index(), value);
        }
        Reading { source, sample, gain: self.moments[0].gain, own_gain }
    }

    fn turn_to(&mut self, lanes: &[Lane], waves: &Waves, sample: Time) {
        self.moments.swap(0, 1);
        let (moment, settings) = (&mut self.moments[0], &mut self.settings);
        if std::mem::replace(&mut moment.sample, sample) == sample {
            return moment.common.iter().for_each(|&(index, value)| settings.restore(index, value));
        }
        moment.common.clear();
        for &param in &self.moving {
            settings.set(param, lanes[param.index()].value_at(param.range(), sample));
            moment.common.push((param.index(), settings.get(param)));
        }
        if waves.are_on {
            for param in [Param::Morph, Param::Distance] {
                waves.add_to(settings, param, lanes, sample);
                moment.common.push((param.index(), settings.get(param)));
            }
        }
        (moment.gain, moment.known) = (settings.factor(Param::Gain), ChannelSet::NONE);
    }

    fn work_out(&mut self, lanes: &[Lane], waves: &Waves, sample: Time, source: usize) {
        let (params @ [gain, morph, distance], settings) = (own(source), &mut self.settings);
        if self.moved_sources.contains(source) {
            for param in params {
                settings.set(param, lanes[param.index()].value_at(param.range(), sample));
            }
        }
        if waves.are_on {
            waves.add_to(settings, distance, lanes, sample);
        }
        let values = [settings.get(gain), settings.get(morph), settings.get(distance)];
        self.moments[0].own[source] = (values, settings.factor(gain));
        self.moments[0].known.insert(source);
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self, lanes: &[Lane], now: Time) {
        self.forget();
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

#[inline(always)]
fn own(source: usize) -> [Param; OWN.len()] {
    let of = |field| Param::Source(source as u8, field);
    [of(OWN[0]), of(OWN[1]), of(OWN[2])]
}
