//! What has to be worked out again.

use crate::params::{Effect, MAX_SOURCES, Param};

/// The masks have a bit for each source.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct Changes {
    pub designs: bool,
    pub weights: u64,
    /// The weights that have changed at once, and not along a line.
    pub steps: u64,
    pub directions: u64,
}

impl Changes {
    pub const ALL: Self =
        Self { designs: true, weights: u64::MAX, steps: u64::MAX, directions: u64::MAX };

    #[inline]
    pub fn of(param: Param) -> Self {
        let none = Self::default();
        let own = match param {
            Param::Source(source, _) => 1 << (usize::from(source) % MAX_SOURCES),
            _ => u64::MAX,
        };
        match param.effect() {
            Effect::Direction => Self { directions: own, ..none },
            Effect::Weights => Self { weights: own, ..none },
            Effect::AllWeights => Self { weights: u64::MAX, ..none },
            Effect::AllSources => Self { weights: u64::MAX, directions: u64::MAX, ..none },
            Effect::Design => Self { designs: true, weights: u64::MAX, ..none },
        }
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        self.designs |= more.designs;
        self.weights |= more.weights;
        self.steps |= more.steps;
        self.directions |= more.directions;
    }
}
