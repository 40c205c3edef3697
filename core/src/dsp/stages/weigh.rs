//! The design section's weights and `Gain` on an Ambisonic stream.

use crate::dsp::chain::{Span, Stage, Status, Update};
use crate::dsp::kernel::rows::weigh;
use crate::dsp::time::{Weigher, WeightGlide, scaled};
use crate::dsp::{Setup, VectorUnit};
use crate::params::{Output, Param, Settings};
use crate::{DesignSection, MAX_DEGREES};

pub(in crate::dsp) struct Weigh {
    unit: VectorUnit,
    weigher: Weigher,
    weights: WeightGlide,
    /// Whether the design acts, beside `Gain`.
    has_design: fn(&Settings, Output) -> bool,
}

impl Weigh {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let weigher = Weigher::new(settings, setup.basis(settings.product(), settings.format()), 1);
        Self { unit: setup.unit, weigher, weights: WeightGlide::default(), has_design: |_, _| true }
    }

    /// Headphone filters are made for unweighted signals, and the stereo pair is fixed.
    pub fn for_decoder(settings: &Settings, setup: Setup) -> Self {
        let has_design = |settings: &Settings, output| match output {
            Output::Headphones => settings.is_on(Param::WeightHeadphones),
            Output::Stereo => false,
            Output::Loudspeakers => true,
        };
        Self { has_design, ..Self::new(settings, setup) }
    }
}

impl Stage for Weigh {
    fn update(&mut self, update: &mut Update) -> u64 {
        let output = update.routing.output;
        let weights = |section: &DesignSection, settings: &Settings, _| {
            let has_design = (self.has_design)(settings, output);
            let weights =
                if has_design { section.weights(settings, 0.0) } else { [1.0; MAX_DEGREES] };
            scaled(&weights, settings.factor(Param::Gain))
        };
        self.weigher.steer(std::slice::from_mut(&mut self.weights), update, weights);
        self.weigher.next_knot()
    }

    fn settle(&mut self, now: u64) -> Status {
        let target = &self.weights.target[..=self.weigher.basis().order()];
        match self.weights.timing.settles_after(now) {
            Some(until) => Status::active_until(until),
            None => Status::neutral_if(target.iter().all(|&weight| weight == 1.0)),
        }
    }

    fn process(&mut self, span: &mut Span) {
        weigh(self.unit, self.weigher.basis(), &self.weights, span.now, span.input);
    }
}
