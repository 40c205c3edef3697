//! The values of all parameters at one sample. Only those that move are worked out again.

use super::blends::Blends;
use super::lane::Lane;
use super::waves::Waves;
use super::{Changes, Corners, Scope, Shape, Time};
use crate::dsp::ChannelSet;
use crate::params::{Field, MAX_BANDS, Param, Product, Settings};

/// What moves the weights of one source alone.
const OWN: [Field; 3] = [Field::Gain, Field::Morph, Field::Distance];

const WAVED: [Param; 2] = [Param::Morph, Param::Distance];

/// One source at the sample that was last read.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Reading {
    pub source: usize,
    pub shape: Shape,
    /// `Gain` and the source's own, as factors.
    pub gain: f64,
    pub own_gain: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Own {
    pub shape: Shape,
    /// As a factor.
    gain: f64,
}

/// What has been worked out for one sample. Every stage and every band asks for the same.
pub(super) struct Moment {
    sample: Time,
    /// The value of each parameter that moves, and of the two that waves move.
    common: Vec<f64>,
    waved: [f64; WAVED.len()],
    gain: f64,
    /// For each `known` source.
    pub own: Vec<Own>,
    known: ChannelSet,
    /// At the [`place`](Scope::place) of each scope.
    pub blends: [Blends; MAX_BANDS + 1],
}

/// A parameter that acts on all weights, and is on a line.
#[derive(Clone, Copy)]
pub(super) struct Moving {
    pub param: Param,
    pub index: usize,
    /// As in its [`Changes`].
    pub bands: u8,
    moves_designs: bool,
}

pub(super) struct Readout {
    /// At the sample that was last asked for.
    pub settings: Settings,
    pub moving: Vec<Moving>,
    /// By index: whether a parameter is among those.
    is_moving: Box<[bool]>,
    /// Each source whose own weights have been on a line.
    moved_sources: ChannelSet,
    /// The ends of those lines, for each source that is `cornered` since the last change.
    corners: Vec<Corners>,
    cornered: ChannelSet,
    /// The sample that was last asked for, and the one before: the two ends of a piece.
    pub moments: [Box<Moment>; 2],
}

impl Readout {
    /// There is room for `params` to move at once.
    pub fn new(settings: Settings, params: usize, sources: usize) -> Self {
        let moment = |()| {
            Box::new(Moment {
                sample: Time::NEVER,
                common: Vec::with_capacity(params),
                waved: [0.0; _],
                gain: 1.0,
                own: vec![Default::default(); sources],
                known: ChannelSet::NONE,
                blends: std::array::from_fn(|_| Blends::new(sources)),
            })
        };
        Self {
            settings,
            moving: Vec::with_capacity(params),
            is_moving: vec![false; Param::COUNT].into(),
            moved_sources: ChannelSet::NONE,
            corners: vec![Corners::after(Time::START); sources],
            cornered: ChannelSet::NONE,
            moments: [(); 2].map(moment),
        }
    }

    /// Notes that `param` is on a line, which `changes` that.
    #[inline(always)]
    pub fn follow(&mut self, param: Param, changes: Changes) {
        if let Param::Source(..) = param {
            self.moved_sources |= changes.weights;
        } else if (!changes.weights.is_empty() || changes.bands != 0)
            && !param.is_of_waves()
            && !std::mem::replace(&mut self.is_moving[param.index()], true)
        {
            let moves_designs = Scope::Tone.sees(changes).designs;
            self.moving.push(Moving {
                param,
                index: param.index(),
                bands: changes.bands,
                moves_designs,
            });
        }
    }

    /// The ends after `start` of the lines that move the weights of each of `sources` alone.
    #[inline]
    pub fn own_corners(&mut self, lanes: &[Lane], start: Time, sources: ChannelSet) -> &[Corners] {
        for source in ((sources & self.moved_sources) - self.cornered).iter() {
            self.corners[source] = Corners::after(start);
            for param in own(source) {
                self.corners[source].add(lanes[param.index()].line.end);
            }
        }
        self.cornered |= sources;
        &self.corners
    }

    /// Whether the designs may have to be solved again for another sample.
    #[inline]
    pub fn moves_designs(&self) -> bool {
        self.moving.iter().any(|each| each.moves_designs)
    }

    /// The sample that was last asked for.
    #[inline]
    pub fn sample(&self) -> Time {
        self.moments[0].sample
    }

    /// Comes after any change of a line or a wave.
    #[inline]
    pub fn forget(&mut self) {
        self.cornered = ChannelSet::NONE;
        for moment in &mut self.moments {
            moment.sample = Time::NEVER;
        }
    }

    /// Brings all that moves the weights of `sources` to `sample`.
    #[inline]
    pub fn read(&mut self, lanes: &[Lane], waves: &Waves, sample: Time, sources: ChannelSet) {
        if self.sample() != sample {
            self.turn_to(lanes, waves, sample);
        }
        let unknown = sources - self.moments[0].known;
        if !unknown.is_empty() {
            self.work_out(lanes, waves, sample, unknown);
        }
    }

    #[inline(always)]
    pub fn reading(&self, source: usize) -> Reading {
        let Own { shape, gain } = self.moments[0].own[source];
        Reading { source, shape, gain: self.moments[0].gain, own_gain: gain }
    }

    fn turn_to(&mut self, lanes: &[Lane], waves: &Waves, sample: Time) {
        self.moments.swap(0, 1);
        let (moment, settings) = (&mut self.moments[0], &mut self.settings);
        if std::mem::replace(&mut moment.sample, sample) == sample {
            for (each, &value) in self.moving.iter().zip(&moment.common) {
                settings.restore(each.index, value);
            }
            for (param, value) in WAVED.into_iter().zip(moment.waved) {
                settings.restore(param.index(), value);
            }
            return;
        }
        moment.common.clear();
        for &Moving { param, index, .. } in &self.moving {
            let range = param.range();
            let value = range.limit(lanes[index].value_at(range, sample));
            settings.restore(index, value);
            moment.common.push(value);
        }
        for (param, value) in WAVED.into_iter().zip(&mut moment.waved) {
            if waves.are_on {
                waves.add_to(settings, param, lanes, sample);
            }
            *value = settings.get(param);
        }
        (moment.gain, moment.known) = (settings.factor(Param::Gain), ChannelSet::NONE);
        for blends in &mut moment.blends {
            blends.known = ChannelSet::NONE;
        }
    }

    fn work_out(&mut self, lanes: &[Lane], waves: &Waves, sample: Time, sources: ChannelSet) {
        let (moment, settings) = (&mut self.moments[0], &mut self.settings);
        let has_gains = matches!(settings.product(), Product::Multi | Product::Beam);
        for field in OWN.into_iter().filter(|_| !self.moved_sources.is_empty()) {
            let range = Param::Source(0, field).range();
            for source in (sources & self.moved_sources).iter() {
                let index = Param::Source(source as u8, field).index();
                settings.restore(index, range.limit(lanes[index].value_at(range, sample)));
            }
        }
        for source in sources.iter() {
            let [gain, _, distance] = own(source);
            if waves.are_on {
                waves.add_to(settings, distance, lanes, sample);
            }
            let gain = if has_gains { settings.factor(gain) } else { 1.0 };
            moment.own[source] = Own { shape: Shape::of(source, settings), gain };
        }
        moment.known |= sources;
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self, lanes: &[Lane], now: Time) {
        self.forget();
        self.moving.retain(|&Moving { param, index, .. }| {
            let lane = &lanes[index];
            if lane.line.end < now {
                self.settings.set(param, lane.target);
                self.is_moving[index] = false;
            }
            self.is_moving[index]
        });
    }
}

#[inline(always)]
fn own(source: usize) -> [Param; OWN.len()] {
    let of = |field| Param::Source(source as u8, field);
    [of(OWN[0]), of(OWN[1]), of(OWN[2])]
}
