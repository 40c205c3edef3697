//! Where each source is between the two designs, and how loud. Its direct sound, its send and its
//! equaliser all start from that.

use super::readout::Own;
use crate::MAX_DEGREES;
use crate::dsp::{ChannelSet, VectorUnit};
use crate::hold::{Loudness, Powers};
use crate::params::Settings;
use crate::params::blender::{Blender, Shaped, drawn_in};
use crate::params::degrees::{FEW_DEGREES, each};
use fearless_simd::dispatch;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::dsp) struct Blend {
    /// From 0 at design A to 1 at design B.
    amount: f64,
    distance: f64,
    /// With `Hold` on loudspeakers.
    scale: f64,
}

impl Blend {
    #[inline(always)]
    pub fn shaped<const N: usize>(self, blender: &Blender) -> Shaped<N> {
        Shaped { blend: drawn_in(blender.blend(self.amount), self.distance), scale: self.scale }
    }
}

/// Those of one section at one sample.
pub(super) struct Blends {
    pub all: Vec<Blend>,
    pub known: ChannelSet,
}

impl Blends {
    pub fn new(sources: usize) -> Self {
        Self { all: vec![Blend::default(); sources], known: ChannelSet::NONE }
    }

    /// With `room`, they are held for that room.
    pub fn work_out(
        &mut self,
        unit: VectorUnit,
        (blender, settings): (&Blender, &Settings),
        (sources, own): (ChannelSet, &[Own]),
        room: Option<&Powers>,
    ) {
        let room = room.map(|room| room.loudness(blender.section.loudspeaker_reference(settings)));
        let room = room.as_ref();
        let sources = (sources - self.known, own);
        self.known |= sources.0;
        match blender.section.basis().order() {
            ..FEW_DEGREES => {
                dispatch!(unit.level(), _simd => self.run::<FEW_DEGREES>(blender, sources, room))
            }
            _ => dispatch!(unit.level(), _simd => self.run::<MAX_DEGREES>(blender, sources, room)),
        }
    }

    #[inline(always)]
    fn run<const N: usize>(
        &mut self,
        blender: &Blender,
        (sources, own): (ChannelSet, &[Own]),
        room: Option<&Loudness>,
    ) {
        // In short loops, the processor can work on several sources at once.
        for source in sources.iter() {
            self.all[source].amount = blender.place(own[source].shape.morph);
        }
        for source in sources.iter() {
            self.all[source].amount = blender.amount_at(self.all[source].amount);
        }
        if blender.has_one_scale() && room.is_none() {
            for source in sources.iter() {
                let blend = &mut self.all[source];
                (blend.distance, blend.scale) = (own[source].shape.distance, blender.band_gain);
            }
            return;
        }
        let mut last = None;
        for source in sources.iter() {
            let (blend, shape) = (&mut self.all[source], own[source].shape);
            blend.distance = shape.distance;
            let room = room.filter(|_| !shape.is_omni);
            // Neighbours mostly have the same, and only a room's depends on the distance.
            let key = (blend.amount, room.map(|_| shape.distance));
            if let Some((_, scale)) = last.filter(|&(known, _)| known == key) {
                blend.scale = scale;
                continue;
            }
            blend.scale = blender.scale(&blender.blend::<N>(blend.amount));
            if let Some(room) = room {
                let source = blend.shaped::<N>(blender);
                let (direct, diffuse) = (blender.direct(&source), blender.diffuse_powers(&source));
                let powers = each(|n| direct[n] * direct[n] + diffuse[n]);
                blend.scale *= room.gain::<N>(&powers, blender.band_gain);
            }
            last = Some((key, blend.scale));
        }
    }
}
