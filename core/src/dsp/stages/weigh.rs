//! The design section's weights and `Gain` on an Ambisonic stream.

use super::part::{Part, Weighs};
use crate::dsp::bands::{Bands, Capacity};
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::kernel::rows::weigh;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::WeightGlide;
use crate::dsp::weigher::{Request, Weigher};
use crate::dsp::{ChannelSet, Setup, Time, VectorUnit};
use crate::params::{Output, Param, Settings};
use crate::{MAX_CHANNELS, MAX_DEGREES};

pub(in crate::dsp) struct Weigh {
    unit: VectorUnit,
    part: Part,
    weigher: Weigher,
    weights: WeightGlide,
    bands: Bands,
    /// Whether weights at rest are left to a later stage, which saves a pass over the stream.
    defers: bool,
    /// Whether the design acts, beside `Gain`.
    has_design: fn(&Settings, Output) -> bool,
    /// Whether `Dry` acts.
    is_dry: bool,
}

impl Weigh {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let basis = setup.basis(settings.product(), settings.format());
        let capacity = Capacity { sources: 1, rows: MAX_CHANNELS, span: SHORT_SPAN };
        Self {
            unit: setup.unit,
            part: Part::Direct,
            weigher: Weigher::new(basis, 1),
            weights: WeightGlide::default(),
            bands: Bands::new(setup, basis, capacity),
            defers: true,
            has_design: |_, _| true,
            is_dry: false,
        }
    }

    /// `Gain` alone, and `Dry` in a plugin that has it.
    pub fn without_design(settings: &Settings, setup: Setup) -> Self {
        Self {
            has_design: |_, _| false,
            is_dry: settings.plugin().has(Param::Dry),
            ..Self::new(settings, setup)
        }
    }

    pub fn for_decoder(settings: &Settings, setup: Setup) -> Self {
        Self { has_design: Settings::weighs, defers: false, ..Self::new(settings, setup) }
    }
}

impl Weighs for Weigh {
    fn play(&mut self, part: Part) {
        self.part = part;
        self.weigher.bends_with_morph = part != Part::Direct;
    }

    fn rows(&self) -> ChannelSet {
        ChannelSet::first(self.weigher.basis().count())
    }
}

impl Stage for Weigh {
    fn update(&mut self, update: &mut Update) -> Time {
        let routing = update.routing;
        let choices = update.timeline.choices();
        let has_design = (self.has_design)(choices, routing.output);
        let count = if has_design { choices.bands() } else { 1 };
        let room = update.room();
        let answer = &mut |request: &mut Request| match has_design {
            true => self.part.answer(request, ChannelSet::MONO, routing, room),
            false => request.with_levels(|settings, at| {
                let dry = if self.is_dry { settings.level(Param::Dry) as f32 } else { 1.0 };
                [dry * at.gain as f32; MAX_DEGREES]
            }),
        };
        if self.weigher.has_work(update) {
            self.weigher.steer(std::slice::from_mut(&mut self.weights), update, answer);
        }
        let next_band = self.bands.update(count, update, [&self.weights].into_iter(), answer);
        self.weigher.next_knot().min(next_band)
    }

    fn settle(&mut self, now: Time) -> Status {
        if self.bands.is_active(now) {
            return Status::active_until(self.bands.settles_after(now).unwrap_or(Time::NEVER));
        }
        let target = &self.weights.target[..=self.weigher.basis().order()];
        match self.weights.timing.settles_after(now) {
            Some(until) => Status::active_until(until),
            None => Status::neutral_if(target.iter().all(|&weight| weight == 1.0)),
        }
    }

    fn process(&mut self, span: &mut Span) {
        let basis = self.weigher.basis();
        if self.bands.is_active(span.now) {
            self.bands.weigh(span.now, basis, span.input);
        } else if self.defers
            && self.part == Part::Direct
            && !self.weights.timing.is_moving(span.now)
        {
            span.weights = Some(self.weights.target);
        } else {
            weigh(self.unit, basis, &self.weights, span.now, span.input);
        }
    }

    fn tail(&self) -> usize {
        self.bands.tail()
    }
}
