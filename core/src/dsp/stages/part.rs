//! The weights of the direct sound, and of the way into the decorrelators and back out of them.

use crate::dsp::ChannelSet;
use crate::dsp::monitor::Monitor;
use crate::dsp::routing::Routing;
use crate::dsp::stage::Stage;
use crate::dsp::time::{Blend, Gains, Shape};
use crate::dsp::weigher::Request;
use crate::hold::Powers;
use crate::params::blender::Blender;
use crate::params::degrees::{FEW_DEGREES, each, total};
use crate::params::{Hold, Settings};
use crate::{BusWeights, DesignSection, MAX_DEGREES};
use fearless_simd::dispatch;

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
    /// Only the sources that are `heard` get weights. With `room`, those are held for that room.
    pub fn answer(
        &self,
        request: &mut Request,
        heard: ChannelSet,
        routing: Routing,
        room: Option<&Powers>,
    ) {
        let heard = match self {
            Self::Return(widest) => {
                return request.with_designs(|section, settings, at| {
                    let shapes = widest.unwrap_or([at.shape; 2]);
                    match routing.basis.order() {
                        ..FEW_DEGREES => {
                            returned::<FEW_DEGREES>(shapes, section, settings, routing)
                        }
                        _ => returned::<MAX_DEGREES>(shapes, section, settings, routing),
                    }
                });
            }
            Self::Silence => ChannelSet::NONE,
            Self::Direct | Self::Send => heard & request.sources,
        };
        for source in (request.sources - heard).iter() {
            request.weights[source] = [0.0; _];
        }
        request.timeline.blend(request.scope, request.basis, heard, room);
        let level = request.timeline.unit.level();
        match routing.basis.order() {
            ..FEW_DEGREES => {
                dispatch!(level, _simd => self.fill::<FEW_DEGREES>(request, heard, routing))
            }
            _ => dispatch!(level, _simd => self.fill::<MAX_DEGREES>(request, heard, routing)),
        }
    }

    #[inline(always)]
    fn fill<const N: usize>(&self, request: &mut Request, sources: ChannelSet, routing: Routing) {
        let timeline = &*request.timeline;
        let ((blender, blends), settings) = (timeline.blended(request.scope), timeline.choices());
        let (mut last, mut weights) = (None, [0.0; N]);
        for source in sources.iter() {
            let (blend, at) = (blends[source], timeline.reading(source));
            // A Multi's sources mostly have the same weights, but for their own gains.
            if last.replace(blend) != Some(blend) {
                let exact = match self {
                    Self::Send => sent::<N>(blend, &blender, settings, routing),
                    _ => blender.direct(&blend.shaped(&blender)),
                };
                weights = each(|n| exact[n] as f32);
            }
            let is_left_out = at.shape.is_omni && matches!(self, Self::Send);
            let gain = if is_left_out { 0.0 } else { (at.own_gain * at.gain) as f32 };
            request.weights[source][..N].copy_from_slice(&each::<_, N>(|n| weights[n] * gain));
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
        let blender = Blender::new(section, settings);
        let blend = shape.blend(&blender);
        // Degree 1 is what tells left from right.
        let side = match blender.diffuse {
            amount if amount == 0.0 || shape.is_omni => 0.0,
            amount => amount * section.losses.of(&blend)[1],
        };
        let held = if settings.hold() == Hold::Off { 1.0 } else { (1.0 + side).sqrt() };
        let gain = gain * blender.band_gain / held;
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
fn sent<const N: usize>(
    blend: Blend,
    blender: &Blender,
    settings: &Settings,
    routing: Routing,
) -> [f64; N] {
    let (mut source, losses) = (blend.shaped::<N>(blender), blender.section.losses);
    let lost = losses.mean(&losses.of(&source.blend));
    let energy = total::<N>(routing.basis, |n| source.blend[n] * source.blend[n]);
    source.scale *= (blender.diffuse * lost / energy.max(f64::MIN_POSITIVE)).sqrt();
    if settings.product().encodes() {
        // The return has the boost of `Compensate`.
        return each(|n| source.blend[n] * source.scale);
    }
    let weights = blender.direct(&source);
    each(|n| weights[n] / routing.unseen_scale(settings, n))
}

fn returned<const N: usize>(
    shapes: [Shape; 2],
    section: &DesignSection,
    settings: &Settings,
    routing: Routing,
) -> Gains {
    let blender = Blender::new(section, settings);
    let first = section.losses.of::<N>(&shapes[0].blend(&blender));
    let second = section.losses.of::<N>(&shapes[1].blend(&blender));
    let losses: [f64; N] = each(|n| first[n].max(second[n]) + LEAST_LOSS);
    let (mean, boosts) = (section.losses.mean(&losses), blender.encoders_boosts);
    let mut weights = [0.0; _];
    for n in 1..N.min(routing.basis.order() + 1) {
        let share = (losses[n] / mean).sqrt();
        weights[n] = (routing.unseen_scale(settings, n) * boosts[n] * share) as f32;
    }
    weights
}
