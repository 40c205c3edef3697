//! The design section that all five processors share: from settings to the weights that play.

use super::custom::{Rule, fill_nulls, own_up_to};
use super::degrees::{each, total};
use super::diffuse::Losses;
use super::even_morph::EvenMorph;
use super::{Custom, Hold, MAX_BANDS, Normalise, Param, Product, Settings, Side, diffuse};
use crate::MAX_DEGREES;
use crate::design::{self, Tuning};
use crate::{Basis, BusWeights, Dimension};

/// The weights of a source at a share of the way from the centre to the loudspeakers: degree n is
/// multiplied by distance^n.
#[inline]
pub fn at_distance(weights: BusWeights, distance: f64) -> BusWeights {
    drawn_in(weights, distance)
}

#[inline(always)]
fn drawn_in<const N: usize>(mut weights: [f64; N], distance: f64) -> [f64; N] {
    if distance != 1.0 {
        let mut power = 1.0;
        for weight in &mut weights {
            *weight *= power;
            power *= distance;
        }
    }
    weights
}

/// 24 dB.
pub(crate) const MAX_BOOST: f64 = 15.848_931_924_611_133;
/// A design made for another dimension can cancel on its axis. Below this sum, where an
/// omnidirectional pattern has 1, the gain goes back to zero and not to infinity.
const WEAKEST_AXIS: f64 = 0.02;

/// Own weights can come to nothing. Those of the listed designs have an energy of 1 or more.
const WEAKEST_ENERGY: f64 = 0.25;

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

/// One source's blend at its distance, and the factor that `Normalise` and the band give it.
pub(crate) struct Shaped<const N: usize> {
    pub blend: [f64; N],
    pub scale: f64,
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
    band: Option<usize>,
    highest_order: usize,
    ends: [Solved; 2],
    carried: Solved,
    /// What a Decoder's `Hold` keeps to on loudspeakers.
    max_re: Solved,
    /// While `Even Morph` is on.
    even: Option<EvenMorph>,
    pub(crate) losses: &'static Losses,
    /// What `Compensate` multiplies each degree by.
    boosts: BusWeights,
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

    /// From 0 at design A to 1 at design B.
    #[inline]
    fn morph_amount(&self, settings: &Settings, offset_percent: f64) -> f64 {
        let of_band = self.band.map_or(0.0, |band| settings.get(Param::BAND_MORPHS[band]));
        let place =
            ((settings.get(Param::Morph) + offset_percent + of_band) / 100.0).clamp(0.0, 1.0);
        self.even.as_ref().map_or(place, |even| even.amount(place))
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
        self.blend_at(settings, offset_percent, 1.0)
    }

    #[inline(always)]
    pub(crate) fn blend_at<const N: usize>(
        &self,
        settings: &Settings,
        offset_percent: f64,
        distance: f64,
    ) -> [f64; N] {
        let amount = self.morph_amount(settings, offset_percent);
        let (a, b) = (self.end(Side::A), self.end(Side::B));
        drawn_in(each(|n| a[n] + amount * (b[n] - a[n])), distance)
    }

    #[inline(always)]
    pub(crate) fn shaped<const N: usize>(
        &self,
        settings: &Settings,
        offset_percent: f64,
        distance: f64,
    ) -> Shaped<N> {
        let blend = self.blend_at(settings, offset_percent, 1.0);
        Shaped { scale: self.scale(settings, &blend), blend: drawn_in(blend, distance) }
    }

    /// The [`weights`](Self::weights) of a source.
    #[inline(always)]
    pub(crate) fn direct<const N: usize>(&self, source: &Shaped<N>) -> [f64; N] {
        each(|n| source.blend[n] * (source.scale * self.boosts[n]))
    }

    /// The squares of what is [`diffuse`](Self::diffuse) beside them.
    #[inline(always)]
    pub(crate) fn diffuse_powers<const N: usize>(
        &self,
        settings: &Settings,
        source: &Shaped<N>,
    ) -> [f64; N] {
        let (losses, boosts) = (self.losses.of(&source.blend), self.encoders_boosts(settings));
        let power = source.scale * source.scale * diffuse::amount(settings);
        each(|n| power * losses[n] * (boosts[n] * boosts[n]))
    }

    /// The [`blend`](Self::blend) after `Normalise`, `Compensate` and the band's gain, but before
    /// `Gain` and `Hold`. While that is on, `Normalise` has no effect.
    ///
    /// A Beam has no `Normalise`: its weights give Σ m_n a_n = 1, which is gain 1 on axis.
    pub fn weights(&self, settings: &Settings, offset_percent: f64) -> BusWeights {
        self.direct(&self.shaped(settings, offset_percent, 1.0))
    }

    /// The amplitude of the decorrelated sound that `Diffuse` adds to each degree of a source at
    /// `distance`, on the scale of the [`weights`](Self::weights).
    pub fn diffuse(&self, settings: &Settings, offset_percent: f64, distance: f64) -> BusWeights {
        let source = self.shaped(settings, offset_percent, distance);
        self.diffuse_powers(settings, &source).map(|power| power.sqrt().copysign(source.scale))
    }

    /// What `Compensate` expects a later decoder to take back from each degree. In a stream the
    /// decoder's weights have been applied already.
    #[inline]
    pub(crate) fn encoders_boosts(&self, settings: &Settings) -> &BusWeights {
        if settings.product().encodes() { &self.boosts } else { &[1.0; MAX_DEGREES] }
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
        let blend = self.dipole_blend(settings);
        let [a, b] = Side::BOTH.map(|side| self.dipole_gain(self.end(side)));
        let faded = a + self.morph_amount(settings, 0.0) * (b - a);
        let full = self.dipole_gain(&blend);
        let level = if full > faded { faded / full } else { 1.0 };
        self.direct(&Shaped { blend, scale: level * self.scale(settings, &blend) })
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

    /// What `Normalise` and the band's gain make of a blend. The power that `Diffuse` adds counts.
    #[inline]
    fn scale<const N: usize>(&self, settings: &Settings, blend: &[f64; N]) -> f64 {
        let (basis, amount) = (self.basis, diffuse::amount(settings));
        let axis = || total::<N>(basis, |n| blend[n]);
        let over_axis = |axis: f64| {
            // A custom pattern can be far louder beside its axis than on it.
            let is_custom = Side::BOTH.into_iter().any(|side| settings.custom(side) != Custom::Off);
            let beside = if is_custom { total::<N>(basis, |n| blend[n].abs()) } else { 0.0 };
            axis / (axis * axis).max(WEAKEST_AXIS.max(beside / MAX_BOOST).powi(2))
        };
        let basic = basis.count() as f64;
        let scale = match settings.normalise() {
            _ if settings.product() == Product::Beam => over_axis(axis()),
            _ if settings.hold() != Hold::Off => 1.0,
            Normalise::Pressure => 1.0,
            Normalise::OnAxis if amount == 0.0 => basic * over_axis(axis()),
            Normalise::OnAxis => {
                let added = amount * self.losses.on_axis(blend, &self.losses.of(blend));
                basic * over_axis((axis().powi(2) + added).sqrt().copysign(axis()))
            }
            Normalise::Energy => {
                let lost = self.losses.of(blend);
                let energy = total::<N>(basis, |n| blend[n] * blend[n] + amount * lost[n]);
                (basic / energy.max(WEAKEST_ENERGY)).sqrt()
            }
        };
        scale * self.band_gain(settings)
    }
}
