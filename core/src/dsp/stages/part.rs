//! The weights of the direct sound, and of the way into the decorrelators and back out of them.

use super::source::Shape;
use crate::dsp::ChannelSet;
use crate::dsp::monitor::Monitor;
use crate::dsp::routing::Routing;
use crate::dsp::stage::Stage;
use crate::dsp::time::Gains;
use crate::hold::Powers;
use crate::params::degrees::{FEW_DEGREES, each, total};
use crate::params::section::Shaped;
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
    /// For a source of this `shape`, without its gains. With `room`, they are held for that room.
    #[inline(never)]
    pub fn weights(
        &self,
        source: (&DesignSection, &Settings, Shape),
        routing: Routing,
        room: Option<&Powers>,
    ) -> Gains {
        match routing.basis.order() {
            ..FEW_DEGREES => narrowed(self.of_degrees::<FEW_DEGREES>(source, routing, room)),
            _ => narrowed(self.of_degrees::<MAX_DEGREES>(source, routing, room)),
        }
    }

    #[inline(always)]
    fn of_degrees<const N: usize>(
        &self,
        (section, settings, shape): (&DesignSection, &Settings, Shape),
        routing: Routing,
        room: Option<&Powers>,
    ) -> [f64; N] {
        match self {
            Self::Return(widest) => {
                return returned(widest.unwrap_or([shape; 2]), section, settings, routing);
            }
            Self::Direct => {}
            Self::Send if !shape.is_omni => {}
            Self::Send | Self::Silence => return [0.0; N],
        }
        let mut source = shape.shaped::<N>(section, settings);
        if let Some(room) = room.filter(|_| !shape.is_omni) {
            let (direct, diffuse) =
                (section.direct(&source), section.diffuse_powers(settings, &source));
            source.scale *= room.gain::<N>(
                &each(|n| direct[n] * direct[n] + diffuse[n]),
                section.loudspeaker_reference(settings),
                section.band_gain(settings),
            );
        }
        match self {
            Self::Send => sent(source, section, settings, routing),
            _ => section.direct(&source),
        }
    }

    /// The same as a panning law between two loudspeakers, times `gain`. Two channels carry no order
    /// weights, so there is nothing to normalise or compensate.
    pub fn law(
        &self,
        (section, settings, shape): (&DesignSection, &Settings, Shape),
        monitor: &Monitor,
        gain: f64,
    ) -> BusWeights {
        let blend = shape.blend(section, settings);
        // Degree 1 is what tells left from right.
        let side = match diffuse::amount(settings) {
            amount if amount == 0.0 || shape.is_omni => 0.0,
            amount => amount * section.losses.of(&blend)[1],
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

#[inline(always)]
fn narrowed<const N: usize>(weights: [f64; N]) -> Gains {
    each(|n| if n < N { weights[n] as f32 } else { 0.0 })
}

#[inline(always)]
fn sent<const N: usize>(
    mut source: Shaped<N>,
    section: &DesignSection,
    settings: &Settings,
    routing: Routing,
) -> [f64; N] {
    let lost = section.losses.mean(&section.losses.of(&source.blend));
    let energy = total::<N>(routing.basis, |n| source.blend[n] * source.blend[n]);
    source.scale *= (diffuse::amount(settings) * lost / energy.max(f64::MIN_POSITIVE)).sqrt();
    if settings.product().encodes() {
        // The return has the boost of `Compensate`.
        return each(|n| source.blend[n] * source.scale);
    }
    let weights = section.direct(&source);
    each(|n| weights[n] / routing.unseen_scale(settings, n))
}

#[inline(never)]
fn returned<const N: usize>(
    shapes: [Shape; 2],
    section: &DesignSection,
    settings: &Settings,
    routing: Routing,
) -> [f64; N] {
    let [first, second] =
        shapes.map(|shape| section.losses.of::<N>(&shape.blend(section, settings)));
    let losses: [f64; N] = each(|n| first[n].max(second[n]) + LEAST_LOSS);
    let (mean, boosts) = (section.losses.mean(&losses), section.encoders_boosts(settings));
    let mut weights = [0.0; N];
    for (n, weight) in weights.iter_mut().enumerate().take(routing.basis.order() + 1).skip(1) {
        *weight = routing.unseen_scale(settings, n) * boosts[n] * (losses[n] / mean).sqrt();
    }
    weights
}
