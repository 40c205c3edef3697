//! A processor's stages, and the chain of each plugin.

use super::block::{LONG_SPAN, SHORT_SPAN};
use super::routing::Routing;
use super::stage::{Span, Stage, Update};
use super::stages::{
    Beams, Binaural, Capsules, Convert, Decode, Diffuse, Encode, Equalise, Padding, Place, Reverb,
    ReverbSend, Rotate, TestNoise, ToSn3d, Weigh,
};
use super::steady::Steady;
use super::time::{Changes, Clock, Timeline};
use super::{ChannelSet, DecoderHandle, DecoderSet, Setup, Time};
use crate::decoder::Room;
use crate::head::Head;
use crate::hold::Powers;
use crate::microphone::Array;
use crate::params::{Hold, Param, Plugin, Product, Settings};
use crate::{Basis, MAX_CHANNELS};
use std::sync::Arc;

macro_rules! stages {
    ($($stage:expr),+ $(,)?) => {
        vec![$(Box::new($stage) as Box<dyn Stage>),+]
    };
}

pub(super) struct Chain {
    stages: Vec<Box<dyn Stage>>,
    /// Each stage that is not neutral.
    active: ChannelSet,
    /// The rows of the input, and the most frames in a span.
    pub rows: usize,
    pub span: usize,
    powers: Box<Powers>,
    /// What `powers` are for, unless they are a Decoder's own.
    typical: Option<(Hold, Basis)>,
}

impl Chain {
    /// A Decoder gets the default room and the built-in head.
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        match settings.plugin() {
            Plugin::Panner | Plugin::Binaural => {
                Self { rows: 2, ..Self::encoder(settings, setup, LONG_SPAN) }
            }
            Plugin::Multi => Self::encoder(settings, setup, SHORT_SPAN),
            Plugin::Shaper => Self::of(stages![
                Equalise::new(settings, setup),
                Diffuse::new(
                    Weigh::new(settings, setup),
                    Weigh::new(settings, setup),
                    settings,
                    setup
                ),
                Convert::new(Rotate::scene(setup), setup)
            ]),
            Plugin::Reverb => Self::of(stages![
                ReverbSend::new(settings, setup),
                Weigh::without_design(settings, setup),
                Reverb::new(Convert::new(Rotate::scene(setup), setup), settings, setup)
            ]),
            Plugin::Microphone => Self::microphone(settings, setup, None),
            Plugin::Beam => Self::of(stages![Beams::new(settings, setup)]),
            Plugin::Decoder => {
                let basis = setup.basis_for(settings);
                let mut room = Room::default();
                room.set_sharpness(settings.get(Param::Sharpness));
                let set = DecoderSet::for_host(&mut room, &Head::built_in(), setup, basis);
                Self::decoder(settings, setup, set, Arc::default())
            }
        }
    }

    fn encoder(settings: &Settings, setup: Setup, span: usize) -> Self {
        let equalise = Equalise::new(settings, setup);
        let [direct, send] = [span, SHORT_SPAN].map(|span| Encode::new(settings, setup, span));
        let encode = Reverb::new(Diffuse::new(direct, send, settings, setup), settings, setup);
        let place = Place::new(settings, setup);
        let stages = if setup.monitors(settings.product()) {
            stages![place, equalise, Binaural::new(encode, setup, span), Padding::new(setup)]
        } else {
            stages![place, equalise, encode]
        };
        Self { span, ..Self::of(stages) }
    }

    pub fn microphone(settings: &Settings, setup: Setup, own: Option<Array>) -> Self {
        Self::of(stages![
            Capsules::new(settings, setup, own),
            Equalise::new(settings, setup),
            Weigh::without_design(settings, setup),
            Convert::new(Rotate::scene(setup), setup)
        ])
    }

    pub fn decoder(
        settings: &Settings,
        setup: Setup,
        set: DecoderSet,
        handle: Arc<DecoderHandle>,
    ) -> Self {
        Self::of(stages![
            ToSn3d::default(),
            Equalise::new(settings, setup),
            Weigh::for_decoder(settings, setup),
            Rotate::against_head(setup),
            Decode::new(settings, setup, set, handle.clone()),
            Padding::new(setup),
            TestNoise::new(setup, handle),
        ])
    }

    fn of(stages: Vec<Box<dyn Stage>>) -> Self {
        Self {
            stages,
            active: ChannelSet::NONE,
            rows: MAX_CHANNELS,
            span: SHORT_SPAN,
            powers: Box::default(),
            typical: None,
        }
    }

    /// Returns the sample at which the next update is due.
    #[inline]
    pub fn update(
        &mut self,
        timeline: &mut Timeline,
        routing: Routing,
        changes: Changes,
        clock: Clock,
    ) -> Time {
        let hold = routing.hold(timeline.choices());
        let is_typical = hold != Hold::Off && timeline.choices().product() != Product::Decoder;
        if is_typical && self.typical.replace((hold, routing.basis)) != Some((hold, routing.basis))
        {
            *self.powers = Powers::typical(hold, routing.basis);
        }
        let mut update = Update { timeline, routing, changes, clock, hold, powers: &self.powers };
        self.stages.iter_mut().map(|stage| stage.update(&mut update)).fold(Time::NEVER, Time::min)
    }

    /// Returns the next sample at which a glide ends.
    #[inline]
    pub fn settle(&mut self, now: Time) -> Time {
        let mut until = Time::NEVER;
        self.active = ChannelSet::NONE;
        for (place, stage) in self.stages.iter_mut().enumerate() {
            let status = stage.settle(now);
            self.active.insert_if(place, !status.is_neutral);
            until = until.min(status.until);
        }
        until
    }

    /// Returns whether a Decoder plays another matrix or head than at the last call.
    pub fn fetch_powers(&mut self) -> bool {
        self.stages.iter_mut().any(|stage| stage.tell_powers(&mut self.powers))
    }

    #[inline]
    fn active(&self) -> impl Iterator<Item = &dyn Stage> {
        self.active.iter().map(|place| &*self.stages[place])
    }

    #[inline]
    pub fn wanted_inputs(&self) -> ChannelSet {
        self.active().fold(ChannelSet::NONE, |wanted, stage| wanted | stage.wanted_inputs())
    }

    #[inline]
    pub fn process(&mut self, span: &mut Span) {
        for place in self.active.iter() {
            self.stages[place].process(span);
        }
    }

    /// The short way, where one stage alone is at work.
    pub fn steady(&self) -> Option<Steady> {
        if self.active.len() == 1 { self.active().next()?.steady() } else { None }
    }

    pub fn tail(&self) -> usize {
        self.stages.iter().map(|stage| stage.tail()).sum()
    }

    /// With the reverb's.
    pub fn whole_tail(&self) -> usize {
        self.tail() + self.active().map(Stage::reverberation).sum::<usize>()
    }
}
