//! What one decoder makes of each degree.

use super::{POINTS, Spectrum, frequency};
use crate::decoder::Decoding;
use crate::head::{self, Head};
use crate::params::degrees::{each, sum};
use crate::params::section::MAX_BOOST;
use crate::{Basis, BusWeights, MAX_DEGREES};
use realfft::RealFftPlanner;

/// Fine enough to have a bin in the lowest half octave.
const TRANSFORM: usize = 2048;
/// In Hz.
const HIGHEST_HEARD: f64 = 20e3;

/// The power that a decoder gives to each degree over frequency, as a mean over all directions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Powers {
    pub(super) of_degree: [Spectrum; MAX_DEGREES],
    degrees: usize,
}

impl Default for Powers {
    /// Those of a microphone that hears W alone.
    fn default() -> Self {
        Self::of_harmonics(Basis::Spherical(0), |_| [1.0; POINTS])
    }
}

impl Powers {
    /// Those of a head's headphone filters.
    pub fn of_head(head: &Head, basis: Basis) -> Self {
        let filters = head.filters(basis, head::RATE);
        let transform = RealFftPlanner::new().plan_fft_forward(TRANSFORM);
        let mut bins = transform.make_output_vec();
        let bin_of = |hertz: f64| (hertz.min(HIGHEST_HEARD) / head::RATE * TRANSFORM as f64).ceil();
        let edge = |point, octaves: f64| bin_of(frequency(point) * octaves.exp2()) as usize;
        Self::of_harmonics(basis, |harmonic| {
            let mut spectrum = [0.0; POINTS];
            for ear in &filters[harmonic] {
                let mut taps = ear.clone();
                taps.resize(TRANSFORM, 0.0);
                transform.process(&mut taps, &mut bins).expect("the lengths are the plan's own");
                for (point, power) in spectrum.iter_mut().enumerate() {
                    let inside = &bins[edge(point, -0.25)..edge(point, 0.25)];
                    let sum: f32 = inside.iter().map(|bin| bin.norm_sqr()).sum();
                    *power += sum / inside.len() as f32;
                }
            }
            spectrum
        })
    }

    /// Those of a loudspeaker matrix.
    pub fn of_decoding(decoding: &Decoding) -> Self {
        let columns = decoding.columns();
        let power = |harmonic: usize| columns[harmonic].iter().map(|gain| gain * gain).sum();
        Self::of_harmonics(decoding.basis(), |harmonic| [power(harmonic); POINTS])
    }

    /// From the power that each SN3D or SN2D harmonic comes out with.
    pub(crate) fn of_harmonics(basis: Basis, mut power: impl FnMut(usize) -> Spectrum) -> Self {
        let mut powers = Self::silent(basis);
        for harmonic in 0..basis.count() {
            let degree = basis.degree(harmonic);
            // The squares of one degree's harmonics sum to 1 in any direction.
            let share = basis.multiplicity(degree).recip() as f32;
            for (sum, power) in powers.of_degree[degree].iter_mut().zip(power(harmonic)) {
                *sum += share * power;
            }
        }
        powers
    }

    pub(super) fn silent(basis: Basis) -> Self {
        Self { of_degree: [[0.0; POINTS]; MAX_DEGREES], degrees: basis.order() + 1 }
    }

    /// The same for a stream that ends at a lower order.
    pub(crate) fn cut_to(&self, basis: Basis) -> Self {
        Self { degrees: self.degrees.min(basis.order() + 1), ..self.clone() }
    }

    /// The power of one band's weights, over that of Basic.
    pub(crate) fn of_weights(&self, weights: &BusWeights) -> Spectrum {
        self.of_bands(&[weights.map(|weight| weight as f32)], &[[1.0; POINTS]])
    }

    /// The same for several bands, which have these shares at each point.
    #[inline(always)]
    pub(crate) fn of_bands<const N: usize>(
        &self,
        bands: &[[f32; N]],
        shares: &[Spectrum],
    ) -> Spectrum {
        let mut heard = [f32::MIN_POSITIVE; POINTS];
        let mut basic = heard;
        for (degree, powers) in self.of_degree.iter().enumerate().take(self.degrees.min(N)) {
            let mut blend = [0.0; POINTS];
            for (weights, shares) in bands.iter().zip(shares) {
                blend = each(|point| blend[point] + shares[point] * weights[degree]);
            }
            heard = each(|point| heard[point] + blend[point] * blend[point] * powers[point]);
            basic = each(|point| basic[point] + powers[point]);
        }
        each(|point| heard[point] / basic[point])
    }

    /// On loudspeakers, for keeping to the `reference` weights.
    pub(crate) fn loudness(&self, reference: &BusWeights) -> Loudness {
        let heard: BusWeights =
            each(|n| if n < self.degrees { self.of_degree[n][0].into() } else { 0.0 });
        Loudness { wanted: sum::<MAX_DEGREES>(|n| reference[n] * reference[n] * heard[n]), heard }
    }
}

/// The power that a room gives to each degree, and the sum that `Hold` keeps there.
pub(crate) struct Loudness {
    heard: BusWeights,
    wanted: f64,
}

impl Loudness {
    /// The gain for degrees with these `powers`. A band's own gain is in those, and stays outside.
    #[inline(always)]
    pub fn gain<const N: usize>(&self, powers: &[f64; N], band_gain: f64) -> f64 {
        let ratio = self.wanted / sum::<N>(|n| powers[n] * self.heard[n]).max(f64::MIN_POSITIVE);
        (band_gain * ratio.sqrt()).min(MAX_BOOST)
    }
}
