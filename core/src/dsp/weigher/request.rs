//! How a weigher asks its stage for weights.

use crate::dsp::ChannelSet;
use crate::dsp::time::{Gains, Reading, Scope, Timeline};
use crate::params::Settings;
use crate::{Basis, DesignSection};

/// For all `sources` whose piece ends at one sample. The timeline has been read there.
pub(in crate::dsp) struct Request<'a> {
    pub timeline: &'a mut Timeline,
    pub scope: Scope,
    pub basis: Basis,
    pub sources: ChannelSet,
    /// The answer, at the place of each source.
    pub weights: &'a mut [Gains],
}

impl Request<'_> {
    /// Answers with levels that need no design.
    #[inline]
    pub fn with_levels(&mut self, levels: impl Fn(&Settings, Reading) -> Gains) {
        for source in self.sources.iter() {
            self.weights[source] = levels(self.timeline.choices(), self.timeline.reading(source));
        }
    }

    /// Answers with what `weights` makes of the solved designs.
    #[inline]
    pub fn with_designs(&mut self, weights: impl Fn(&DesignSection, &Settings, Reading) -> Gains) {
        self.timeline.solve(self.scope, self.basis);
        let (section, settings) = self.timeline.solved(self.scope);
        for source in self.sources.iter() {
            self.weights[source] = weights(section, settings, self.timeline.reading(source));
        }
    }
}
