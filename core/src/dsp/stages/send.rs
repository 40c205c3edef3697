//! What each source sends to the reverb or to the walls, before any design has acted on it.

use super::encode::heard_sources;
use super::switch::Switch;
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::kernel::rows::add_glided;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Changes, Reading, WeightGlide};
use crate::dsp::weigher::Weigher;
use crate::dsp::{ChannelSet, Setup, Time, VectorUnit};
use crate::params::{Param, Product, Settings};
use crate::{Basis, MAX_DEGREES};
use fearless_simd::dispatch;

pub(super) struct SendGains {
    pub switch: Switch,
    /// What is common to all sources.
    common: fn(&Settings, Reading) -> f64,
    weigher: Weigher,
    /// For each source, or for a stream's W. The gain is in the place of degree 0.
    pub gains: Vec<WeightGlide>,
}

impl SendGains {
    pub fn new(
        switch: Switch,
        common: fn(&Settings, Reading) -> f64,
        settings: &Settings,
        setup: Setup,
    ) -> Self {
        let sources = match settings.product() {
            Product::Multi => setup.inputs,
            Product::Panner => setup.inputs.min(2),
            _ => 1,
        };
        let weigher = Weigher::new(Basis::Spherical(0), sources);
        Self { switch, common, weigher, gains: vec![WeightGlide::default(); sources] }
    }

    #[inline]
    pub fn update(&mut self, update: &mut Update) -> Time {
        let Some(starts) = self.switch.follow(update) else { return Time::NEVER };
        let clock = update.clock;
        if starts {
            // The sound fades in, since the hall would else repeat its sudden start.
            self.gains.fill(WeightGlide::default());
            self.steer(&mut update.with(Changes::ALL, clock));
        } else if self.weigher.has_work(update) {
            self.steer(update);
        }
        self.weigher.next_knot()
    }

    #[inline(never)]
    fn steer(&mut self, update: &mut Update) {
        let heard = heard_sources(update.timeline.choices());
        let of_w = update.routing.reads.scale(0);
        self.weigher.steer_levels(&mut self.gains, update, |settings, at| {
            let own = match settings.product() {
                Product::Shaper => of_w.recip(),
                // An LFE channel is no sound in the hall.
                _ if at.shape.is_omni || !heard.contains(at.source) => 0.0,
                _ => at.own_gain,
            };
            let mut gains = [0.0; MAX_DEGREES];
            gains[0] = (own * (self.common)(settings, at)) as f32;
            gains
        });
    }
}

/// Sums the reverb's input.
pub(in crate::dsp) struct ReverbSend {
    unit: VectorUnit,
    send: SendGains,
}

impl ReverbSend {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let send = SendGains::new(Switch::new(Param::Reverb, 0), |_, _| 1.0, settings, setup);
        Self { unit: setup.unit, send }
    }
}

impl Stage for ReverbSend {
    #[inline]
    fn update(&mut self, update: &mut Update) -> Time {
        self.send.update(update)
    }

    #[inline]
    fn settle(&mut self, now: Time) -> Status {
        self.send.switch.until(now).map_or(Status::neutral_if(true), Status::active_until)
    }

    fn process(&mut self, span: &mut Span) {
        let mut sum = [0.0; SHORT_SPAN];
        let gains = &self.send.gains;
        let sources = span.input.sounding & ChannelSet::first(gains.len());
        dispatch!(self.unit.level(), simd => {
            for source in sources.iter() {
                let signal = span.input.row(source);
                add_glided(simd, (&gains[source], 1.0), span.now, signal, &mut sum[..signal.len()]);
            }
        });
        span.send = Some(sum);
    }
}
