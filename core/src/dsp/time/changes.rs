//! What has to be worked out again.

use crate::dsp::ChannelSet;
use crate::params::{Effect, MAX_BANDS, MAX_SOURCES, Param};

/// The sets are of sources.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct Changes {
    pub designs: bool,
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
    pub const ALL: Self = Self {
        designs: true,
        weights: ChannelSet::ALL,
        steps: ChannelSet::ALL,
        directions: ChannelSet::ALL,
        bands: u8::MAX,
        band_steps: u8::MAX,
    };

    #[inline]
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
            Effect::Band(band) => Self { bands: Scope::Band(band).bit(), ..none },
            Effect::Crossovers => Self { bands: Scope::Crossovers.bit(), ..none },
        }
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        self.designs |= more.designs;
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
    #[inline]
    fn bit(self) -> u8 {
        match self {
            Self::Whole => 0,
            Self::Band(band) => 1 << band,
            Self::Crossovers => 1 << MAX_BANDS,
            Self::Tone => u8::MAX,
        }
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
