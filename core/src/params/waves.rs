//! Waves, which move a parameter round its value as the song goes on.

use super::{Field, Param, Product, Settings, Wave, period};
use crate::random::drawn;
use std::f64::consts::TAU;

/// A curved wave is played in this many straight parts a cycle, which miss it by 0.014° at most.
const PARTS_OF_A_CURVE: f64 = 256.0;

/// A place in the song. Both are negative in a count-in.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct SongTime {
    /// In quarter notes.
    pub beats: f64,
    /// In seconds.
    pub seconds: f64,
}

impl SongTime {
    /// From both counts.
    pub fn new(beats: f64, seconds: f64) -> Self {
        Self { beats, seconds }
    }
}

/// A period, with its unit.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pace {
    period: f64,
    is_in_seconds: bool,
}

impl Pace {
    pub fn periods_in(self, time: SongTime) -> f64 {
        (if self.is_in_seconds { time.seconds } else { time.beats }) / self.period
    }
}

/// The parameters of one wave.
///
/// ```
/// use zonal_core::params::{Mover, Param, Product, Settings, SongTime, Wave};
///
/// let pendulum = Settings::new(Product::Panner).with(Param::AzimuthWave, Wave::Sine.value());
/// let mover = Mover::of(Param::Azimuth).unwrap();
/// assert_eq!(mover.offset(&pendulum, SongTime::new(2.0, 1.0)), 90.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Mover {
    /// What it moves. In a Multi, that of every source.
    pub target: Param,
    /// Its shape.
    pub wave: Param,
    /// How far it moves the target to either side.
    pub depth: Param,
    /// The length of a cycle.
    pub period: Param,
    /// Where in its cycle it is at the start of the song.
    pub phase: Param,
}

impl Mover {
    /// Those of all products.
    pub const ALL: &[Self] = {
        use Param::*;
        &[
            Self::new(Azimuth, [AzimuthWave, AzimuthDepth, AzimuthPeriod, AzimuthPhase]),
            Self::new(Elevation, [ElevationWave, ElevationDepth, ElevationPeriod, ElevationPhase]),
            Self::new(Distance, [DistanceWave, DistanceDepth, DistancePeriod, DistancePhase]),
            Self::new(SceneYaw, [YawWave, YawDepth, YawPeriod, YawPhase]),
            Self::new(Morph, [MorphWave, MorphDepth, MorphPeriod, MorphPhase]),
        ]
    };

    const fn new(target: Param, [wave, depth, period, phase]: [Param; 4]) -> Self {
        Self { target, wave, depth, period, phase }
    }

    /// The place in [`ALL`](Self::ALL) of the one that moves `param`.
    #[inline]
    pub(crate) fn place_of(param: Param) -> Option<usize> {
        match param {
            Param::Azimuth | Param::Source(_, Field::Azimuth) => Some(0),
            Param::Elevation | Param::Source(_, Field::Elevation) => Some(1),
            Param::Distance | Param::Source(_, Field::Distance) => Some(2),
            Param::SceneYaw => Some(3),
            Param::Morph => Some(4),
            _ => None,
        }
    }

    /// The one that moves `param`, in a product that has waves.
    pub fn of(param: Param) -> Option<Self> {
        Self::place_of(param).map(|place| Self::ALL[place])
    }

    /// What it moves in one source of `product`.
    #[inline]
    pub(crate) fn target_in(self, product: Product, source: usize) -> Param {
        let field = match self.target {
            _ if product != Product::Multi => return self.target,
            Param::Azimuth => Field::Azimuth,
            Param::Elevation => Field::Elevation,
            Param::Distance => Field::Distance,
            common => return common,
        };
        Param::Source(source as u8, field)
    }

    /// Off in a product that lacks it.
    pub fn shape(self, settings: &Settings) -> Wave {
        if settings.product().has(self.wave) {
            Wave::ALL[settings.whole(self.wave)]
        } else {
            Wave::Off
        }
    }

    pub(crate) fn pace(self, settings: &Settings) -> Pace {
        Pace {
            period: period::exact(settings.get(self.period)),
            is_in_seconds: settings.is_on(Param::Sync),
        }
    }

    pub(crate) fn cycles(self, settings: &Settings, time: SongTime) -> f64 {
        self.pace(settings).periods_in(time) + settings.get(self.phase) / 360.0
    }

    /// What it adds to its target at `time`.
    pub fn offset(self, settings: &Settings, time: SongTime) -> f64 {
        let wave = self.shape(settings);
        if wave == Wave::Off {
            return 0.0;
        }
        let cycles = self.cycles(settings, time);
        settings.get(self.depth) * wave.at(cycles, wave.part_at(cycles))
    }
}

impl Wave {
    /// The value of a wave's parameter for this shape.
    pub fn value(self) -> f64 {
        f64::from(self as u8)
    }

    /// How many straight parts a cycle has, and what share of one lies before u = 0.
    fn parts(self) -> (f64, f64) {
        match self {
            Self::Ramp => (1.0, 0.5),
            Self::Triangle => (2.0, 0.5),
            Self::Square | Self::Off => (2.0, 0.0),
            Self::Sine | Self::Random => (PARTS_OF_A_CURVE, 0.0),
        }
    }

    /// The number of the straight part that `cycles` lies in.
    pub(crate) fn part_at(self, cycles: f64) -> f64 {
        let (count, lead) = self.parts();
        (cycles * count + lead).floor()
    }

    pub(crate) fn end_of(self, part: f64) -> f64 {
        let (count, lead) = self.parts();
        (part + 1.0 - lead) / count
    }

    /// From -1 to 1. Outside `part`, a wave with corners goes straight on.
    pub(crate) fn at(self, cycles: f64, part: f64) -> f64 {
        let sign = 1.0 - 2.0 * part.rem_euclid(2.0);
        match self {
            Self::Off => 0.0,
            Self::Sine => (TAU * cycles.fract()).sin(),
            Self::Triangle => sign * (4.0 * cycles - 2.0 * part),
            Self::Ramp => 2.0 * (cycles - part),
            Self::Square => sign,
            Self::Random => {
                let whole = cycles.floor();
                let [from, to] = [whole, whole + 1.0].map(|whole| drawn(whole as i64));
                let share = cycles - whole;
                from + (to - from) * share * share * (3.0 - 2.0 * share)
            }
        }
    }
}
