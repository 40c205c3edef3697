//! The frequency bands of the design section: where they meet, and the pattern that they add up to.

use super::{MAX_BANDS, Param, Settings};
use crate::{BusWeights, Dimension, Pattern};
use std::f64::consts::PI;

impl Param {
    /// `Crossover 1` to `3`.
    pub const CROSSOVERS: [Self; MAX_BANDS - 1] =
        [Self::Crossover1, Self::Crossover2, Self::Crossover3];
    /// `Band Morph 1` to `4`.
    pub const BAND_MORPHS: [Self; MAX_BANDS] =
        [Self::BandMorph1, Self::BandMorph2, Self::BandMorph3, Self::BandMorph4];
    /// `Band Order 1` to `4`.
    pub const BAND_ORDERS: [Self; MAX_BANDS] =
        [Self::BandOrder1, Self::BandOrder2, Self::BandOrder3, Self::BandOrder4];
    /// `Band Gain 1` to `4`.
    pub const BAND_GAINS: [Self; MAX_BANDS] =
        [Self::BandGain1, Self::BandGain2, Self::BandGain3, Self::BandGain4];
}

/// A crossover in Hz, kept below half the sample rate.
pub(crate) fn playable_crossover(frequency: f64, rate: f64) -> f64 {
    frequency.min(0.49 * rate)
}

/// Second-order Linkwitz-Riley crossovers, with every band in the same phase.
///
/// ```
/// use zonal_core::params::{BandSplit, Param, Product, Settings};
///
/// let settings = Settings::new(Product::Shaper).with(Param::Bands, 2.0);
/// assert_eq!(BandSplit::new(&settings, 48_000.0).shares(400.0), [0.5, 0.5, 0.0, 0.0]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BandSplit {
    /// Those that are not in use are infinite.
    crossovers: [f64; MAX_BANDS - 1],
    rate: f64,
}

impl BandSplit {
    /// The bands of `settings`, at a sample rate in Hz. Never allocates.
    pub fn new(settings: &Settings, rate: f64) -> Self {
        let used = &Param::CROSSOVERS[..settings.bands() - 1];
        let mut crossovers = [f64::INFINITY; _];
        for (crossover, &param) in crossovers.iter_mut().zip(used) {
            *crossover = playable_crossover(settings.get(param), rate);
        }
        crossovers.sort_unstable_by(f64::total_cmp);
        Self { crossovers, rate }
    }

    /// In Hz and in rising order: one fewer than there are bands.
    pub fn crossovers(&self) -> &[f64] {
        &self.crossovers[..self.crossovers.partition_point(|crossover| crossover.is_finite())]
    }

    /// How much each band's weights count at a frequency in Hz. The shares sum to 1.
    pub fn shares(&self, frequency: f64) -> [f64; MAX_BANDS] {
        let warped = |frequency: f64| (PI * (frequency / self.rate).min(0.5)).tan();
        let mut shares = [0.0; MAX_BANDS];
        let mut above = 1.0;
        for (share, &crossover) in shares.iter_mut().zip(self.crossovers()) {
            *share = above / (1.0 + (warped(frequency) / warped(crossover)).powi(2));
            above -= *share;
        }
        shares[self.crossovers().len()] = above;
        shares
    }
}

/// The pattern over angle and frequency, as a share of its peak.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BandMap {
    /// In Hz, at even ratios over [`BandMap::FREQUENCIES`].
    pub frequencies: Vec<f64>,
    /// For each frequency, the gains at even angles from the axis to the rear.
    pub gains: Vec<Vec<f64>>,
}

impl BandMap {
    /// The lowest and the highest, in Hz.
    pub const FREQUENCIES: [f64; 2] = [20.0, 20e3];

    /// `weights` has those of each band. There are that many steps of frequency and of angle.
    pub fn new(
        split: &BandSplit,
        weights: &[BusWeights],
        dimension: Dimension,
        [frequency_steps, angle_steps]: [usize; 2],
    ) -> Self {
        let over_angle = |weights: &BusWeights| -> Vec<f64> {
            let degrees = weights.iter().rposition(|&weight| weight != 0.0).unwrap_or(0) + 1;
            let pattern = Pattern::new(&weights[..degrees], dimension);
            let angles = (0..=angle_steps).map(|step| PI * step as f64 / angle_steps as f64);
            angles.map(|angle| pattern.at_cosine(angle.cos())).collect()
        };
        let patterns: Vec<Vec<f64>> = weights.iter().map(over_angle).collect();
        let [lowest, highest] = Self::FREQUENCIES;
        let frequencies: Vec<f64> = (0..=frequency_steps)
            .map(|step| lowest * (highest / lowest).powf(step as f64 / frequency_steps as f64))
            .collect();
        let blend = |&frequency: &f64| -> Vec<f64> {
            let bands = patterns.iter().zip(split.shares(frequency));
            let gain = |step| bands.clone().map(|(pattern, share)| share * pattern[step]).sum();
            (0..=angle_steps).map(|step: usize| gain(step)).collect()
        };
        let mut gains: Vec<Vec<f64>> = frequencies.iter().map(blend).collect();
        let peak =
            gains.iter().flatten().fold(f64::MIN_POSITIVE, |peak, gain| gain.abs().max(peak));
        for gain in gains.iter_mut().flatten() {
            *gain /= peak;
        }
        Self { frequencies, gains }
    }
}
