//! The weights of the direct sound, and of the way into the decorrelators and back out of them.

use super::source::Shape;
use crate::dsp::ChannelSet;
use crate::dsp::monitor::Monitor;
use crate::dsp::routing::Routing;
use crate::dsp::stage::Stage;
use crate::hold::Powers;
use crate::params::{Hold, Settings, diffuse};
use crate::{BusWeights, DesignSection, MAX_DEGREES};

/// A loss of -60 dB. Below it the degrees get even shares, where else they would have 0 / 0.
const LEAST_LOSS: f64 = 1e-6;

/// What a stage that applies weights is playing.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) enum Part {
    Direct,
    /// Each source's pattern, at the level of what it has lost.
    Send,
    /// Where a send starts from.
    Silence,
    /// How the loss is shared among the degrees. All sources of a Multi have one return, which
    /// follows the wider of these two.
    Return(Option<[Shape; 2]>),
}

/// A stage that can play any [`Part`].
pub(in crate::dsp) trait Weighs: Stage {
    /// It takes effect with the next update that changes the weights.
    fn play(&mut self, part: Part);

    /// Each row of its input that it reads.
    fn rows(&self) -> ChannelSet;
}

impl Part {
    /// For source `index`, without its gains. With `room`, they are held for that room.
    #[inline(always)]
    pub fn weights(
        &self,
        (section, settings, index): (&DesignSection, &Settings, usize),
        routing: Routing,
        room: Option<&Powers>,
    ) -> BusWeights {
        let shape = Shape::of(index, settings);
        match self {
            Self::Direct => shape.weights(section, settings, room),
            Self::Send if !shape.is_omni => sent(&shape, section, settings, routing, room),
            Self::Send | Self::Silence => [0.0; MAX_DEGREES],
            Self::Return(widest) => {
                returned(widest.unwrap_or([shape; 2]), section, settings, routing)
            }
        }
    }

    /// The same as a panning law between two loudspeakers, times `gain`. Two channels carry no order
    /// weights, so there is nothing to normalise or compensate.
    pub fn law(
        &self,
        (section, settings, index): (&DesignSection, &Settings, usize),
        monitor: &Monitor,
        gain: f64,
    ) -> BusWeights {
        let shape = Shape::of(index, settings);
        let blend = shape.blend(section, settings);
        // Degree 1 is what tells left from right.
        let side = match diffuse::amount(settings) {
            amount if amount == 0.0 || shape.is_omni => 0.0,
            amount => amount * diffuse::losses(&blend, Monitor::BASIS)[1],
        };
        let held = if settings.hold() == Hold::Off { 1.0 } else { (1.0 + side).sqrt() };
        let gain = gain * section.band_gain(settings) / held;
        let mut centred = [0.0; MAX_DEGREES];
        match self {
            Self::Direct => return monitor.law(&blend, gain),
            Self::Send => centred[0] = gain * side.sqrt(),
            Self::Silence | Self::Return(_) => {}
        }
        centred
    }
}

#[inline(never)]
fn sent(
    shape: &Shape,
    section: &DesignSection,
    settings: &Settings,
    routing: Routing,
    room: Option<&Powers>,
) -> BusWeights {
    let basis = routing.basis;
    let blend = shape.blend(section, settings);
    let lost = diffuse::mean(&diffuse::losses(&blend, basis), basis);
    let energy = diffuse::total(&blend.map(|weight| weight * weight), basis);
    let level = (diffuse::amount(settings) * lost / energy.max(f64::MIN_POSITIVE)).sqrt();
    if level == 0.0 {
        return [0.0; MAX_DEGREES];
    }
    let mut weights = shape.weights(section, settings, room);
    for (n, weight) in weights.iter_mut().enumerate().take(basis.order() + 1) {
        *weight *= level * section.awaited(settings, n) / routing.unseen_scale(settings, n);
    }
    weights
}

#[inline(never)]
fn returned(
    shapes: [Shape; 2],
    section: &DesignSection,
    settings: &Settings,
    routing: Routing,
) -> BusWeights {
    let basis = routing.basis;
    let [first, second] =
        shapes.map(|shape| diffuse::losses(&shape.blend(section, settings), basis));
    let losses = std::array::from_fn(|n| first[n].max(second[n]) + LEAST_LOSS);
    let mean = diffuse::mean(&losses, basis);
    let mut weights = [0.0; MAX_DEGREES];
    for (n, weight) in weights.iter_mut().enumerate().take(basis.order() + 1).skip(1) {
        let level = routing.unseen_scale(settings, n) / section.awaited(settings, n);
        *weight = level * (losses[n] / mean).sqrt();
    }
    weights
}
