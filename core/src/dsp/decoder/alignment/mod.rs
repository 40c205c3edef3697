//! What a real room needs around its matrix: near-field filters, a crossover and delays.
//!
//! They belong to the room's [`DecoderSet`](super::DecoderSet), so that an old room rings out
//! through its own while a new one fades in.

mod crossover;
mod delays;
mod near_field;

use crate::decoder::Room;
use crate::dsp::SPEED_OF_SOUND;
use crate::dsp::Setup;
use crate::dsp::routing::Routing;
use crate::dsp::time::{Clock, Timeline};
use crate::dsp::{ChannelSet, Time};
use crate::params::{Output, Param};
use crossover::Crossover;
use delays::Delays;
use near_field::NearField;

/// A filter's tail is this many of its longest time constant, which makes 80 dB.
const TAIL_TIME_CONSTANTS: f64 = 9.2;

/// What the parameters ask for.
#[derive(Clone, Copy, Default)]
pub(in crate::dsp) struct Request {
    has_delays: bool,
    has_near_field: bool,
    has_subwoofer: bool,
    frequency: f64,
    subwoofer_gain: f64,
    /// Whether one of the last two is on its way.
    is_moving: bool,
}

impl Request {
    pub fn of(timeline: &Timeline, routing: Routing, now: Time) -> Self {
        let is_on =
            |param| routing.output == Output::Loudspeakers && timeline.choices().is_on(param);
        let has_subwoofer = is_on(Param::Subwoofer);
        let values = [Param::SubwooferFrequency, Param::SubwooferGain];
        let [frequency, decibels] = values.map(|param| timeline.value_at(param, now));
        Self {
            has_delays: is_on(Param::DelayCompensation),
            has_near_field: is_on(Param::NearField),
            has_subwoofer,
            frequency,
            subwoofer_gain: if has_subwoofer { 10f64.powf(decibels / 20.0) } else { 0.0 },
            is_moving: values.into_iter().any(|param| timeline.line(param).end > now),
        }
    }
}

/// Each part is missing where the room gives it nothing to do.
pub(super) struct Alignment {
    pub near_field: Option<NearField>,
    pub crossover: Option<Crossover>,
    pub delays: Option<Delays>,
}

impl Alignment {
    pub fn new(room: &Room, setup: Setup) -> Self {
        let measured = room.layout().filter(|layout| layout.check_size().is_ok());
        Self {
            near_field: measured.map(|layout| NearField::new(layout.mean_radius(), setup)),
            crossover: room.check_subwoofers().is_ok().then(|| Crossover::new(setup)),
            delays: measured.map(|layout| Delays::new(layout, setup.rate)),
        }
    }

    /// Returns the sample at which it wants to be steered again.
    pub fn steer(
        &mut self,
        request: Request,
        routing: Routing,
        subwoofers: ChannelSet,
        clock: Clock,
    ) -> Time {
        if let Some(near_field) = &mut self.near_field {
            near_field.switch(request.has_near_field, routing.basis, clock);
        }
        if let Some(delays) = &mut self.delays {
            delays.switch(request.has_delays, clock);
        }
        let crossover = self.crossover.as_mut();
        crossover.map_or(Time::NEVER, |crossover| crossover.steer(request, subwoofers, clock))
    }

    /// In samples, of the parts that are at work.
    pub fn tail(&self, now: Time) -> usize {
        self.near_field.as_ref().map_or(0, |near_field| near_field.tail(now))
            + self.crossover.as_ref().map_or(0, |crossover| crossover.tail(now))
            + self.delays.as_ref().map_or(0, |delays| delays.tail(now))
    }
}

/// Takes `dry` towards `wet` by `levels`.
fn blend(dry: &mut [f32], wet: &[f32], levels: &[f32]) {
    for ((dry, wet), level) in dry.iter_mut().zip(wet).zip(levels) {
        *dry = (1.0 - level) * *dry + level * wet;
    }
}
