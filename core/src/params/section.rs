//! The design section that all five processors share: from settings to the weights that play.

use super::blender::{Blender, Shaped, WEAKEST_AXIS, drawn_in};
use super::custom::{Rule, fill_nulls, own_up_to};
use super::diffuse::Losses;
use super::even_morph::EvenMorph;
use super::{Hold, MAX_BANDS, Param, Product, Settings, Side};
use crate::MAX_DEGREES;
use crate::design::{self, Tuning};
use crate::{Basis, BusWeights, Dimension};

/// The weights of a source at a share of the way from the centre to the loudspeakers: degree n is
/// multiplied by distance^n.
#[inline]
pub fn at_distance(weights: BusWeights, distance: f64) -> BusWeights {
    drawn_in(weights, distance)
}

/// 24 dB.
pub(crate) const MAX_BOOST: f64 = 15.848_931_924_611_133;

/// One design's weights, with all that they depend on.
#[derive(Debug, Clone, Default)]
struct Solved {
    request: Option<(Rule, f64, Dimension)>,
    weights: BusWeights,
}

impl Solved {
    /// For a rule that needs no settings. Returns whether anything has changed.
    fn update(&mut self, rule: Rule, order: f64, dimension: Dimension) -> bool {
        let request = Some((rule, order, dimension));
        let is_new = std::mem::replace(&mut self.request, request) != request;
        match rule {
            _ if !is_new => {}
            Rule::Design(design, tuning) => {
                design.fill(order, dimension, &tuning, &mut self.weights)
            }
            Rule::Nulls(nulls) => fill_nulls(nulls, order, dimension, &mut self.weights),
            Rule::Own => {}
        }
        is_new
    }
}

/// Solves the two designs when their settings change, and blends them at any time. Never allocates.
///
/// ```
/// use zonal_core::{Basis, DesignSection, params::{Param, Product, Settings}};
///
/// // Halfway from Basic to Max-rE, on a first-order bus.
/// let settings = Settings::new(Product::Panner).with(Param::Morph, 50.0);
/// let weights = DesignSection::new(&settings, Basis::Spherical(1)).weights(&settings, 0.0);
/// assert!((weights[1] - (1.0 + 1.0 / 3f64.sqrt()) / 2.0).abs() < 1e-15);
/// ```
#[derive(Debug, Clone)]
pub struct DesignSection {
    basis: Basis,
    pub(super) band: Option<usize>,
    highest_order: usize,
    ends: [Solved; 2],
    carried: Solved,
    /// What a Decoder's `Hold` keeps to on loudspeakers.
    max_re: Solved,
    /// While `Even Morph` is on.
    pub(super) even: Option<EvenMorph>,
    pub(crate) losses: &'static Losses,
    /// What `Compensate` multiplies each degree by.
    pub(super) boosts: BusWeights,
    /// The band's gain as it was last seen, in dB and as a factor.
    band_gain: [f64; 2],
}

impl DesignSection {
    /// The section for a bus that carries `basis`, as it is with one band.
    pub fn new(settings: &Settings, basis: Basis) -> Self {
        Self::with_band(settings, basis, None, MAX_DEGREES - 1)
    }

    /// The section of one of several bands, counted from 0, with its own morph, order and gain.
    pub fn of_band(settings: &Settings, basis: Basis, band: usize) -> Self {
        Self::with_band(settings, basis, Some(band.min(MAX_BANDS - 1)), MAX_DEGREES - 1)
    }

    /// The section of each band that `settings` has, from the lowest up.
    pub fn of_each_band(settings: &Settings, basis: Basis) -> Vec<Self> {
        match settings.bands() {
            1 => vec![Self::new(settings, basis)],
            count => (0..count).map(|band| Self::of_band(settings, basis, band)).collect(),
        }
    }

    /// The section of a microphone's band, which carries no more than `order`.
    pub(crate) fn up_to(order: usize, settings: &Settings, basis: Basis) -> Self {
        Self::with_band(settings, basis, None, order)
    }

    fn with_band(
        settings: &Settings,
        basis: Basis,
        band: Option<usize>,
        highest_order: usize,
    ) -> Self {
        let [carried, max_re] = Default::default();
        let mut section = Self {
            basis,
            band,
            highest_order,
            ends: Default::default(),
            carried,
            max_re,
            even: None,
            losses: Losses::of_basis(basis),
            boosts: [1.0; _],
            band_gain: [0.0, 1.0],
        };
        section.update(settings, basis);
        section
    }

    /// `Order`, as far as the bus and the band allow it.
    pub fn order(&self, settings: &Settings) -> f64 {
        let of_band = self.band.map_or(f64::MAX, |band| settings.get(Param::BAND_ORDERS[band]));
        settings
            .get(Param::Order)
            .min(of_band)
            .min(self.basis.order().min(self.highest_order) as f64)
    }

    #[inline]
    pub(crate) fn basis(&self) -> Basis {
        self.basis
    }

    /// The band's own gain, as a factor.
    #[inline]
    pub(crate) fn band_gain(&self, settings: &Settings) -> f64 {
        let [decibels, factor] = self.band_gain;
        let gain = self.band.map(|band| Param::BAND_GAINS[band]);
        gain.filter(|&gain| settings.get(gain) != decibels)
            .map_or(factor, |gain| settings.factor(gain))
    }

    /// Solves again whichever design has changed.
    pub fn update(&mut self, settings: &Settings, basis: Basis) {
        let mut is_new = std::mem::replace(&mut self.basis, basis) != basis;
        if is_new {
            self.losses = Losses::of_basis(basis);
        }
        if let Some(band) = self.band {
            self.band_gain = [settings.get(Param::BAND_GAINS[band]), self.band_gain(settings)];
        }
        let bus_order = basis.order().min(MAX_DEGREES - 1) as f64;
        let order = self.order(settings);
        for (end, side) in self.ends.iter_mut().zip(Side::BOTH) {
            let rule = Rule::of(settings, side);
            let dimension = match rule {
                // Its sidelobes are equal only in the dimension that is really played.
                Rule::Design(design, _) if design == design::DOLPH_CHEBYSHEV => basis.dimension(),
                _ => settings.dimension(),
            };
            is_new |= end.update(rule, order, dimension);
            if matches!(rule, Rule::Own) {
                let own = own_up_to(order, settings, side);
                is_new |= std::mem::replace(&mut end.weights, own) != own;
            }
        }
        if !settings.is_on(Param::EvenMorph) {
            self.even = None;
        } else if is_new || self.even.is_none() {
            self.even = Some(EvenMorph::new(self.end(Side::A), self.end(Side::B), basis));
        }
        let plain = |design| Rule::Design(design, Tuning::default());
        if self.carried.update(plain(settings.compensate().design()), bus_order, basis.dimension())
        {
            self.boosts = self.carried().map(|weight| weight.max(1.0 / MAX_BOOST).recip());
        }
        if settings.product() == Product::Decoder && settings.hold() != Hold::Off {
            self.max_re.update(plain(design::MAX_RE), bus_order, settings.dimension());
        }
    }

    /// The weights whose loudness `Hold` keeps on loudspeakers.
    pub(crate) fn loudspeaker_reference(&self, settings: &Settings) -> &BusWeights {
        match settings.product() {
            Product::Decoder => &self.max_re.weights,
            _ => &[1.0; MAX_DEGREES],
        }
    }

    /// The weights of design A or B alone.
    #[inline]
    pub fn end(&self, side: Side) -> &BusWeights {
        &self.ends[side as usize].weights
    }

    /// The weights that `Compensate` divides out.
    pub fn carried(&self) -> &BusWeights {
        &self.carried.weights
    }

    /// The linear blend of A and B at `Morph` plus `offset_percent`, limited to 0 to 100 %.
    /// With `Even Morph` it is reached at another place of the slider.
    pub fn blend(&self, settings: &Settings, offset_percent: f64) -> BusWeights {
        let blender = Blender::new(self, settings);
        blender.blend(blender.amount(offset_percent))
    }

    /// The [`blend`](Self::blend) after `Normalise`, `Compensate` and the band's gain, but before
    /// `Gain` and `Hold`. While that is on, `Normalise` has no effect.
    ///
    /// A Beam has no `Normalise`: its weights give Σ m_n a_n = 1, which is gain 1 on axis.
    pub fn weights(&self, settings: &Settings, offset_percent: f64) -> BusWeights {
        let blender = Blender::new(self, settings);
        blender.direct(&blender.shaped(offset_percent, 1.0))
    }

    /// The amplitude of the decorrelated sound that `Diffuse` adds to each degree of a source at
    /// `distance`, on the scale of the [`weights`](Self::weights).
    pub fn diffuse(&self, settings: &Settings, offset_percent: f64, distance: f64) -> BusWeights {
        let blender = Blender::new(self, settings);
        let source = blender.shaped(offset_percent, distance);
        blender.diffuse_powers(&source).map(|power| power.sqrt().copysign(source.scale))
    }

    /// The odd degrees of the [`blend`](Self::blend) alone, which point both ways.
    pub fn dipole_blend(&self, settings: &Settings) -> BusWeights {
        let mut blend = self.blend(settings, 0.0);
        for even in blend.iter_mut().step_by(2) {
            *even = 0.0;
        }
        blend
    }

    /// The [`weights`](Self::weights) of the [`dipole_blend`](Self::dipole_blend).
    ///
    /// A design with no odd degrees is silent, and the morph towards it fades all the way along.
    pub fn dipole_weights(&self, settings: &Settings) -> BusWeights {
        let (blender, blend) = (Blender::new(self, settings), self.dipole_blend(settings));
        let [a, b] = Side::BOTH.map(|side| self.dipole_gain(self.end(side)));
        let faded = a + blender.amount(0.0) * (b - a);
        let full = self.dipole_gain(&blend);
        let level = if full > faded { faded / full } else { 1.0 };
        blender.direct(&Shaped { blend, scale: level * blender.scale(&blend) })
    }

    /// The gain on axis that the odd degrees are brought to: 1, unless they are too weak for that.
    fn dipole_gain(&self, weights: &BusWeights) -> f64 {
        let odd = (1..=self.basis.order().min(MAX_DEGREES - 1)).step_by(2);
        let axis: f64 = odd.map(|n| self.basis.multiplicity(n) * weights[n]).sum();
        (axis / WEAKEST_AXIS).powi(2).min(1.0)
    }

    /// `weights` times those that `Compensate` expects elsewhere, which is what is heard.
    pub fn with_carried(&self, weights: &BusWeights) -> BusWeights {
        std::array::from_fn(|n| weights[n] * self.carried()[n])
    }
}
