//! What has to be worked out again.

use super::Frames;
use crate::dsp::ChannelSet;
use crate::params::{Effect, MAX_BANDS, MAX_SOURCES, Param};

/// The sets are of sources.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct Changes {
    pub designs: bool,
    pub hall: bool,
    pub weights: ChannelSet,
    /// The weights that have changed at once, and not along a line.
    pub steps: ChannelSet,
    pub directions: ChannelSet,
    /// A bit for each band, and then one for the crossovers.
    pub bands: u8,
    /// Those of them that have changed at once.
    pub band_steps: u8,
}

impl Changes {
    pub const NONE: Self = Self {
        designs: false,
        hall: false,
        weights: ChannelSet::NONE,
        steps: ChannelSet::NONE,
        directions: ChannelSet::NONE,
        bands: 0,
        band_steps: 0,
    };
    pub const ALL: Self = Self {
        designs: true,
        hall: true,
        weights: ChannelSet::ALL,
        steps: ChannelSet::ALL,
        directions: ChannelSet::ALL,
        bands: u8::MAX,
        band_steps: u8::MAX,
    };

    #[inline(always)]
    pub fn of(param: Param) -> Self {
        let none = Self::default();
        let own = match param {
            Param::Source(source, _) => ChannelSet::only(usize::from(source) % MAX_SOURCES),
            _ => ChannelSet::ALL,
        };
        match param.effect() {
            Effect::Direction => Self { directions: own, ..none },
            Effect::Weights => Self { weights: own, ..none },
            Effect::AllWeights => Self { weights: ChannelSet::ALL, ..none },
            Effect::AllSources => {
                Self { weights: ChannelSet::ALL, directions: ChannelSet::ALL, ..none }
            }
            Effect::Design | Effect::SetUp | Effect::ManualSetUp => {
                Self { designs: true, weights: ChannelSet::ALL, ..none }
            }
            Effect::Hall => Self { hall: true, ..none },
            Effect::Band(band) => Self { bands: Scope::Band(band).bit(), ..none },
            Effect::Crossovers => Self { bands: Scope::Crossovers.bit(), ..none },
        }
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        self.designs |= more.designs;
        self.hall |= more.hall;
        self.weights |= more.weights;
        self.steps |= more.steps;
        self.directions |= more.directions;
        self.bands |= more.bands;
        self.band_steps |= more.band_steps;
    }
}

/// Which parameters a set of glides follows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::dsp) enum Scope {
    /// The weights of a single band.
    Whole,
    /// The weights of one of several, counted from 0.
    Band(usize),
    Crossovers,
    /// The tone that all bands and their crossovers add up to.
    Tone,
}

impl Scope {
    /// That of its designs, among those of each band and then of the whole.
    #[inline]
    pub(super) fn place(self) -> usize {
        if let Self::Band(band) = self { band } else { MAX_BANDS }
    }

    #[inline]
    fn bit(self) -> u8 {
        match self {
            Self::Whole => 0,
            Self::Band(band) => 1 << band,
            Self::Crossovers => 1 << MAX_BANDS,
            Self::Tone => u8::MAX,
        }
    }

    /// Whether its weights follow a parameter that moves these `bands`, or else all weights.
    #[inline]
    pub(super) fn follows(self, bands: u8) -> bool {
        if bands == 0 { self != Self::Crossovers } else { bands & self.bit() != 0 }
    }

    /// What `changes` mean here. A band's own parameters count as those of its design.
    #[inline]
    pub fn sees(self, changes: Changes) -> Changes {
        let mut seen = if self == Self::Crossovers { Changes::default() } else { changes };
        if changes.bands & self.bit() != 0 {
            seen.designs = self != Self::Crossovers;
            seen.weights = ChannelSet::ALL;
        }
        if changes.band_steps & self.bit() != 0 {
            seen.steps = ChannelSet::ALL;
        }
        seen
    }
}

/// What has changed since the stages were last told, and how that takes effect.
pub(super) struct Pending {
    pub changes: Changes,
    /// Whether a change begins at the last sample, as lines do.
    pub starts_early: bool,
    /// The length of the steps that begin now. With 0 they take effect at once.
    pub fade: Frames,
    /// Whether a wave's own parameters are among them.
    pub concerns_waves: bool,
}

impl Pending {
    pub const NONE: Self = Self {
        changes: Changes::NONE,
        starts_early: false,
        fade: Frames::LONGEST,
        concerns_waves: false,
    };
}
