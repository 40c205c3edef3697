//! How far a design takes loudness and tone from the reference.

use super::{POINTS, Powers, Spectrum, frequency, shares, together};
use crate::params::degrees::each;
use crate::params::{BandSplit, Hold, Output, Param, Product, Settings};
use crate::{Basis, BusWeights, DesignSection, MAX_DEGREES, at_distance};

/// The first point of the 4 kHz octave.
const TREBLE: usize = 10;
/// The sample rate hardly matters for where the bands meet.
const RATE: f64 = 48_000.0;

/// What a listener hears of a design, against Basic or a Decoder's Max-rE on loudspeakers.
///
/// ```
/// use zonal_core::hold::{Drift, Powers};
/// use zonal_core::params::{Hold, Param, Product, Settings};
///
/// let basis = zonal_core::Basis::Spherical(7);
/// let head = Powers::typical(Hold::Headphones, basis);
/// let first_order = Settings::new(Product::Panner).with(Param::Order, 1.0);
/// assert!(Drift::new(&first_order, basis, &head, 0.0, 1.0).treble < -6.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Drift {
    /// Of pink noise, in LU.
    pub loudness: f64,
    /// Above 2.8 kHz, in dB.
    pub treble: f64,
}

impl Drift {
    /// For a source with its own morph offset in percent and its distance, as `listener` hears it.
    /// `Hold` counts, and the user's gains do not. A Decoder's listener is its own output.
    pub fn new(
        settings: &Settings,
        basis: Basis,
        listener: &Powers,
        morph_offset: f64,
        distance: f64,
    ) -> Self {
        let is_decoder = settings.product() == Product::Decoder;
        let hold = settings.hold().on(settings.product(), settings.output());
        let held = if is_decoder { listener } else { &Powers::typical(hold, basis) };
        // A section knows the reference only while something holds it.
        let holding = settings.clone().with(Param::Hold, 1.0);
        let whole = DesignSection::new(&holding, basis);
        let reference = whole.loudspeaker_reference(settings);
        let parts_of = |section: &DesignSection| {
            let direct = at_distance(section.weights(settings, morph_offset), distance);
            let [direct, diffuse] = [direct, section.diffuse(settings, morph_offset, distance)]
                .map(|part| part.map(|weight| weight / section.band_gain(settings)));
            let gain = if hold == Hold::Loudspeakers {
                let powers: BusWeights = each(|n| direct[n] * direct[n] + diffuse[n] * diffuse[n]);
                held.loudness(reference).gain(&powers, 1.0)
            } else {
                1.0
            };
            [direct, diffuse].map(|part| part.map(|weight| (gain * weight) as f32)).into()
        };
        let sections = DesignSection::of_each_band(settings, basis);
        let (direct, diffuse): (Vec<[f32; MAX_DEGREES]>, Vec<[f32; MAX_DEGREES]>) =
            sections.iter().map(parts_of).unzip();
        let shares = shares(&BandSplit::new(settings, RATE));
        let heard_by = |powers: &Powers| {
            together(powers.of_bands(&direct, &shares), powers.of_bands(&diffuse, &shares))
        };

        let mut heard = heard_by(listener);
        let mut divide_by = |divisor: Spectrum| {
            for (power, divisor) in heard.iter_mut().zip(divisor) {
                *power /= divisor;
            }
        };
        if hold == Hold::Headphones {
            divide_by(heard_by(held));
        }
        if is_decoder && settings.output() == Output::Loudspeakers {
            divide_by(listener.of_weights(reference));
        }
        Self {
            loudness: mean_decibels(&heard, k_weight),
            treble: mean_decibels(&heard, |point| f64::from(point >= TREBLE)),
        }
    }
}

fn mean_decibels(powers: &Spectrum, weight: impl Fn(usize) -> f64) -> f64 {
    let sum: f64 = (0..POINTS).map(|point| weight(point) * f64::from(powers[point])).sum();
    10.0 * (sum / (0..POINTS).map(weight).sum::<f64>()).log10()
}

/// ITU-R BS.1770 counts 4 dB more above 1.7 kHz. The first point stands for the bass below it too.
fn k_weight(point: usize) -> f64 {
    let above = (frequency(point) / 1682.0).powi(4);
    if point == 0 { 2.0 } else { (1.0 + 2.51 * above) / (1.0 + above) }
}
