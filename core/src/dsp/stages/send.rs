//! Sums what goes into the reverb, before any design has acted on it.

use super::encode::own_gain;
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::kernel::rows::add_glided;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Changes, Clock, WeightGlide};
use crate::dsp::weigher::Weigher;
use crate::dsp::{ChannelSet, Frames, Setup, Time, VectorUnit};
use crate::params::{Field, Input, Param, Product, Settings};
use crate::{Basis, MAX_DEGREES};
use fearless_simd::dispatch;

/// Whether the reverb works. It does from when its level leaves -60 dB until it is back there.
pub(super) struct ReverbSwitch {
    pub rests_from: Time,
}

impl ReverbSwitch {
    pub const OFF: Self = Self { rests_from: Time::LONG_AGO };

    /// `None` while it rests. Else whether it starts anew.
    #[inline]
    pub fn follow(&mut self, update: &Update) -> Option<bool> {
        let Clock { now, fade, jumps, .. } = update.clock;
        let was_resting = jumps || now >= self.rests_from;
        if was_resting && update.changes.weights.is_empty() {
            return None;
        }
        let level = update.timeline.line(Param::Reverb);
        if level.target > Param::Reverb.range().ends().0 {
            self.rests_from = Time::NEVER;
        } else if was_resting && level.end <= now {
            *self = Self::OFF;
            return None;
        } else if was_resting || self.rests_from == Time::NEVER {
            self.rests_from = level.end.max(now) + fade + Frames::of(SHORT_SPAN);
        }
        Some(was_resting)
    }

    /// The reverb takes short spans.
    #[inline]
    pub fn until(&self, now: Time) -> Option<Time> {
        (now < self.rests_from).then(|| self.rests_from.min(now + Frames::of(SHORT_SPAN)))
    }
}

pub(in crate::dsp) struct ReverbSend {
    unit: VectorUnit,
    switch: ReverbSwitch,
    weigher: Weigher,
    /// For each source, or for a stream's W. The gain is in the place of degree 0.
    gains: Vec<WeightGlide>,
}

impl ReverbSend {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let sources = match settings.product() {
            Product::Multi => setup.inputs,
            Product::Panner => setup.inputs.min(2),
            _ => 1,
        };
        Self {
            unit: setup.unit,
            switch: ReverbSwitch::OFF,
            weigher: Weigher::new(settings, Basis::Spherical(0), sources),
            gains: vec![WeightGlide::default(); sources],
        }
    }

    #[inline(never)]
    fn steer(&mut self, update: &mut Update) {
        let choices = update.timeline.choices();
        let is_stereo = choices.input() == Input::Stereo;
        let is_solo = |source| choices.is_on(Param::Source(source, Field::Solo));
        let any_solo = (0..choices.whole(Param::Sources) as u8).any(is_solo);
        let of_w = update.routing.reads.scale(0);
        self.weigher.steer(&mut self.gains, update, |_, settings, source| {
            let own = match settings.product() {
                Product::Shaper => of_w.recip(),
                // An LFE channel is no sound in the hall.
                _ if settings.is_on(Param::Source(source as u8, Field::Omni)) => 0.0,
                _ => own_gain(source, settings, is_stereo, any_solo),
            };
            let mut gains = [0.0; MAX_DEGREES];
            gains[0] = own as f32;
            gains
        });
    }
}

impl Stage for ReverbSend {
    fn update(&mut self, update: &mut Update) -> Time {
        let Some(starts) = self.switch.follow(update) else { return Time::NEVER };
        let clock = update.clock;
        if starts {
            // The sound fades in, since the tail would else have its sudden start for good.
            self.gains.fill(WeightGlide::default());
            self.steer(&mut update.with(Changes::ALL, clock));
        } else if self.weigher.has_work(update) {
            self.steer(update);
        }
        self.weigher.next_knot()
    }

    fn settle(&mut self, now: Time) -> Status {
        self.switch.until(now).map_or(Status::neutral_if(true), Status::active_until)
    }

    fn process(&mut self, span: &mut Span) {
        let mut sum = [0.0; SHORT_SPAN];
        let sources = span.input.sounding & ChannelSet::first(self.gains.len());
        dispatch!(self.unit.level(), simd => {
            for source in sources.iter() {
                let signal = span.input.row(source);
                add_glided(simd, (&self.gains[source], 1.0), span.now, signal, &mut sum[..signal.len()]);
            }
        });
        span.send = Some(sum);
    }
}
