//! What sets one source's weights apart from the others'.

use crate::hold::Powers;
use crate::params::{Field, Param, Product, Settings};
use crate::{BusWeights, DesignSection, at_distance};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) struct Shape {
    /// In percent, added to `Morph`.
    pub morph: f64,
    pub distance: f64,
    /// Whether it is in W alone, with nothing held and nothing diffuse.
    pub is_omni: bool,
}

impl Shape {
    /// A stream counts as one source with nothing of its own.
    #[inline(always)]
    pub fn of(index: usize, settings: &Settings) -> Self {
        let plain = Self { morph: 0.0, distance: 1.0, is_omni: false };
        let field = |field| Param::Source(index as u8, field);
        match settings.product() {
            Product::Panner => Self { distance: settings.get(Param::Distance), ..plain },
            Product::Multi => {
                let is_omni = settings.is_on(field(Field::Omni));
                let distance = if is_omni { 0.0 } else { settings.get(field(Field::Distance)) };
                Self { morph: settings.get(field(Field::Morph)), distance, is_omni }
            }
            _ => plain,
        }
    }

    #[inline]
    pub fn blend(&self, section: &DesignSection, settings: &Settings) -> BusWeights {
        at_distance(section.blend(settings, self.morph), self.distance)
    }

    pub fn diffuse(&self, section: &DesignSection, settings: &Settings) -> BusWeights {
        section.diffuse(settings, self.morph, self.distance)
    }

    /// With `room`, they are held for that room.
    #[inline(always)]
    pub fn weights(
        &self,
        section: &DesignSection,
        settings: &Settings,
        room: Option<&Powers>,
    ) -> BusWeights {
        let mut weights = at_distance(section.weights(settings, self.morph), self.distance);
        if let Some(room) = room
            && !self.is_omni
        {
            let reference = section.loudspeaker_reference(settings);
            let gain = room.gain(
                [&weights, &self.diffuse(section, settings)],
                reference,
                section.band_gain(settings),
            );
            for weight in &mut weights {
                *weight *= gain;
            }
        }
        weights
    }
}
