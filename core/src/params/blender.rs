//! A design section at one moment, with all looked up that its sources have in common.

use super::degrees::{each, total};
use super::section::MAX_BOOST;
use super::{Custom, Hold, Normalise, Param, Product, Settings, Side, diffuse};
use crate::{BusWeights, DesignSection, MAX_DEGREES};

/// A design made for another dimension can cancel on its axis. Below this sum, where an
/// omnidirectional pattern has 1, the gain goes back to zero and not to infinity.
pub(super) const WEAKEST_AXIS: f64 = 0.02;
/// Own weights can come to nothing. Those of the listed designs have an energy of 1 or more.
const WEAKEST_ENERGY: f64 = 0.25;

/// Multiplies degree n by distance^n, four at a time.
#[inline(always)]
pub(crate) fn drawn_in<const N: usize>(mut weights: [f64; N], distance: f64) -> [f64; N] {
    let square = distance * distance;
    let mut powers = [1.0, distance, square, square * distance];
    for four in weights.as_chunks_mut::<4>().0 {
        *four = each(|n| four[n] * powers[n]);
        powers = each(|n| powers[n] * (square * square));
    }
    weights
}

/// One source's blend at its distance, and the factor that `Normalise` and the band give it.
pub(crate) struct Shaped<const N: usize> {
    pub blend: [f64; N],
    pub scale: f64,
}

pub(crate) struct Blender<'a> {
    pub section: &'a DesignSection,
    /// In percent: `Morph`, and the band's own.
    morphs: [f64; 2],
    normalise: Normalise,
    is_beam: bool,
    is_custom: bool,
    /// From 0 to 1.
    pub diffuse: f64,
    pub band_gain: f64,
    /// What `Compensate` expects a later decoder to take back from each degree. In a stream the
    /// decoder's weights have been applied already.
    pub encoders_boosts: &'a BusWeights,
}

impl<'a> Blender<'a> {
    #[inline]
    pub fn new(section: &'a DesignSection, settings: &Settings) -> Self {
        let of_band = section.band.map_or(0.0, |band| settings.get(Param::BAND_MORPHS[band]));
        let (product, is_held) = (settings.product(), settings.hold() != Hold::Off);
        Self {
            section,
            morphs: [settings.get(Param::Morph), of_band],
            normalise: if is_held { Normalise::Pressure } else { settings.normalise() },
            is_beam: product == Product::Beam,
            is_custom: Side::BOTH.into_iter().any(|side| settings.custom(side) != Custom::Off),
            diffuse: diffuse::amount(settings),
            band_gain: section.band_gain(settings),
            encoders_boosts: if product.encodes() { &section.boosts } else { &[1.0; MAX_DEGREES] },
        }
    }

    /// On the slider, from 0 to 1.
    #[inline(always)]
    pub fn place(&self, offset_percent: f64) -> f64 {
        ((self.morphs[0] + offset_percent + self.morphs[1]) / 100.0).clamp(0.0, 1.0)
    }

    /// From 0 at design A to 1 at design B.
    #[inline(always)]
    pub fn amount_at(&self, place: f64) -> f64 {
        match &self.section.even {
            Some(even) => even.amount(place),
            None => place,
        }
    }

    pub fn amount(&self, offset_percent: f64) -> f64 {
        self.amount_at(self.place(offset_percent))
    }

    #[inline(always)]
    pub fn blend<const N: usize>(&self, amount: f64) -> [f64; N] {
        let (a, b) = (self.section.end(Side::A), self.section.end(Side::B));
        each(|n| a[n] + amount * (b[n] - a[n]))
    }

    pub fn shaped(&self, offset_percent: f64, distance: f64) -> Shaped<MAX_DEGREES> {
        let blend = self.blend(self.amount(offset_percent));
        Shaped { scale: self.scale(&blend), blend: drawn_in(blend, distance) }
    }

    /// The [`weights`](DesignSection::weights) of a source.
    #[inline(always)]
    pub fn direct<const N: usize>(&self, source: &Shaped<N>) -> [f64; N] {
        each(|n| source.blend[n] * (source.scale * self.section.boosts[n]))
    }

    /// The squares of what is [`diffuse`](DesignSection::diffuse) beside them.
    #[inline(always)]
    pub fn diffuse_powers<const N: usize>(&self, source: &Shaped<N>) -> [f64; N] {
        let (losses, boosts) = (self.section.losses.of(&source.blend), self.encoders_boosts);
        let power = source.scale * source.scale * self.diffuse;
        each(|n| power * losses[n] * (boosts[n] * boosts[n]))
    }

    /// Whether all blends have the same [`scale`](Self::scale).
    pub fn has_one_scale(&self) -> bool {
        self.normalise == Normalise::Pressure && !self.is_beam
    }

    /// What `Normalise` and the band's gain make of a blend. The power that `Diffuse` adds counts.
    #[inline(always)]
    pub fn scale<const N: usize>(&self, blend: &[f64; N]) -> f64 {
        let (basis, losses) = (self.section.basis(), self.section.losses);
        let basic = basis.count() as f64;
        let scale = match self.normalise {
            _ if self.is_beam => self.over_axis(blend, 0.0),
            Normalise::Pressure => 1.0,
            Normalise::OnAxis if self.diffuse == 0.0 => basic * self.over_axis(blend, 0.0),
            Normalise::OnAxis => {
                let added = self.diffuse * losses.on_axis(blend, &losses.of(blend));
                basic * self.over_axis(blend, added)
            }
            Normalise::Energy => {
                let lost = losses.of(blend);
                let energy = total::<N>(basis, |n| blend[n] * blend[n] + self.diffuse * lost[n]);
                (basic / energy.max(WEAKEST_ENERGY)).sqrt()
            }
        };
        scale * self.band_gain
    }

    /// One over the gain on axis, which has this power `added`.
    #[inline(always)]
    fn over_axis<const N: usize>(&self, blend: &[f64; N], added: f64) -> f64 {
        let basis = self.section.basis();
        let axis = total::<N>(basis, |n| blend[n]);
        let axis = if added == 0.0 { axis } else { (axis * axis + added).sqrt().copysign(axis) };
        // A custom pattern can be far louder beside its axis than on it.
        let beside = if self.is_custom { total::<N>(basis, |n| blend[n].abs()) } else { 0.0 };
        axis / (axis * axis).max(WEAKEST_AXIS.max(beside / MAX_BOOST).powi(2))
    }
}
