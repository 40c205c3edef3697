//! New weights on an Ambisonic stream.

use super::block::Block;
use super::glide::{Clock, WeightGlide};
use super::io::Outputs;
use super::kernel::rows::{weigh, write_scaled};
use super::timeline::Timeline;
use super::weigher::{Weigher, scaled};
use super::{Changes, Engine, Routing, Setup, first_bits};
use crate::format::MAX_CHANNELS;
use crate::params::{Param, Product, Settings};
use crate::{Basis, DesignSection};

pub(super) struct Shaper {
    setup: Setup,
    basis: Basis,
    weigher: Weigher,
    weights: WeightGlide,
    /// From the input's format to the output's.
    scales: [f32; MAX_CHANNELS],
}

impl Shaper {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let basis = setup.basis(Product::Shaper, settings.format());
        let weigher = Weigher::new(settings, basis, 1);
        Self { setup, basis, weigher, weights: WeightGlide::default(), scales: [1.0; MAX_CHANNELS] }
    }
}

impl Engine for Shaper {
    fn retarget(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> u64 {
        if clock.jumps {
            let (from, to) = (routing.format, self.setup.output_format.unwrap_or(routing.format));
            self.basis = self.setup.basis(Product::Shaper, from);
            self.scales = std::array::from_fn(|index| (to.scale(index) / from.scale(index)) as f32);
            self.weigher.basis = self.basis;
        }
        let weights = |section: &DesignSection, settings: &Settings, _| {
            scaled(&section.weights(settings, 0.0), settings.factor(Param::Gain))
        };
        self.weigher.steer(
            std::slice::from_mut(&mut self.weights),
            timeline,
            changes,
            clock,
            weights,
        );
        self.weigher.next_knot()
    }

    fn settle(&mut self, now: u64) -> u64 {
        self.weights.timing.settles_after(now).unwrap_or(u64::MAX)
    }

    fn wanted_inputs(&self) -> u64 {
        first_bits(self.basis.count())
    }

    fn render(&mut self, now: u64, input: &mut Block, output: Outputs) -> usize {
        weigh(self.setup.unit, self.basis, &self.weights, now, input);
        write_scaled(self.setup.unit, input, &self.scales[..self.basis.count()], output);
        self.basis.count()
    }
}
