//! What sets one source's weights apart from the others'.

use crate::params::blender::{Blender, drawn_in};
use crate::params::{Field, Param, Product, Settings};

#[derive(Clone, Copy, Default, PartialEq)]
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

    #[inline(always)]
    pub fn blend<const N: usize>(&self, blender: &Blender) -> [f64; N] {
        drawn_in(blender.blend(blender.amount(self.morph)), self.distance)
    }
}
