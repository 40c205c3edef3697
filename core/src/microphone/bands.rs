//! Where each order starts, and the weights of each band.

use super::model::{DEGREES, POINTS};
use super::{Array, Baffle};
use crate::hold::{self, Powers};
use crate::maths::sphere::SPEED_OF_SOUND;
use crate::params::section::MAX_BOOST;
use crate::params::{Hold, Param, Settings};
use crate::{Basis, BusWeights, DesignSection};
use std::f64::consts::{PI, TAU};

/// Of the two sections of each crossover. Linkwitz and Riley's √2 has so soft a knee that order 6
/// would start 12 % higher. This one overshoots by 0.2 dB.
pub(crate) const DAMPING: f64 = 1.3;
const KNEE: f64 = DAMPING * DAMPING - 2.0;
/// In Hz. A lower crossover would ring for seconds.
const LOWEST_CORNER: f64 = 10.0;
const HIGHEST_HEARD: f64 = 20e3;

/// The frequency at which an analogue filter does what its digital twin does at `hertz`.
pub(crate) fn warped(hertz: f64, rate: f64) -> f64 {
    (PI * (hertz / rate).min(0.4999)).tan() * rate / PI
}

/// What a crossover lets into the bands above it, at the square of its corner over a frequency.
fn passed(squared: f64) -> f64 {
    (1.0 + squared * (KNEE + squared)).recip()
}

/// One frequency at which the noise is known.
#[derive(Clone, Copy, Default)]
struct Point {
    /// The square of the [`warped`] frequency.
    squared: f64,
    x: f64,
    /// Each degree's noise over the limit, if it had its full weight.
    excesses: [f64; DEGREES],
}

/// What Zonal Microphone does to each degree. Never allocates.
///
/// ```
/// use zonal_core::Basis;
/// use zonal_core::microphone::{Array, ArrayBands};
/// use zonal_core::params::{ArrayModel, Plugin, Settings};
///
/// let em32 = Array::built_in(ArrayModel::Em32).unwrap();
/// let bands = ArrayBands::new(em32, &Settings::new(Plugin::Microphone), Basis::Spherical(4), 48_000.0);
/// assert!(bands.start(2) < 1000.0 && bands.weights_at(1000.0)[4] < 0.1);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ArrayBands {
    rate: f64,
    pub(crate) order: usize,
    /// The radians that sound takes along the radius, at 1 Hz.
    pub(crate) x_per_hertz: f64,
    aliasing: f64,
    /// The [`warped`] corner of each band. It is 0 for one that needs none.
    pub(crate) corners: [f64; DEGREES],
    /// For each band, those of each degree.
    pub(crate) weights: [[f64; DEGREES]; DEGREES],
    /// Of each degree. It is below 1 where no crossover keeps the noise within its limit.
    pub(crate) levels: [f64; DEGREES],
}

impl ArrayBands {
    /// For a bus that carries `basis`, at a rate in Hz.
    pub fn new(array: &Array, settings: &Settings, basis: Basis, rate: f64) -> Self {
        let x_per_hertz = TAU * array.radius(settings) / 1e3 / SPEED_OF_SOUND;
        let (order, aliasing) =
            (basis.order().min(array.order()), array.order() as f64 / x_per_hertz);
        let mut bands = Self { rate, order, x_per_hertz, aliasing, ..Self::default() };
        let model = &array.model;
        let noises = model.noises[settings.whole(Param::Mounting)]
            .map(|noise| noise / settings.factor(Param::NoiseLimit));
        let mut points = [Point::default(); POINTS];
        let heard = model.boosts.iter().take_while(|(x, _)| *x <= x_per_hertz * bands.highest());
        let mut count = 0;
        for (point, (x, boosts)) in points.iter_mut().zip(heard) {
            let excesses = std::array::from_fn(|n| noises[n] * boosts[n]);
            *point = Point { squared: warped(x / x_per_hertz, rate).powi(2), x: *x, excesses };
            count += 1;
        }
        let points = &points[..count];

        bands.place_corners(model.baffle, points, [1.0; DEGREES]);
        bands.design(settings, basis);
        // A band that `Normalise` or `Hold` turns up brings its noise along. W has no crossover to move.
        let most = points.first().map_or(1.0, |bass| (0.8 / bass.excesses[0]).max(1.0));
        for band in &mut bands.weights {
            let scale = (most / band[0].abs()).min(1.0);
            *band = band.map(|weight| scale * weight);
        }
        let peaks = std::array::from_fn(|n| {
            bands.weights.iter().fold(1.0, |most, band| band[n].abs().max(most))
        });
        if peaks != [1.0; DEGREES] {
            bands.place_corners(model.baffle, points, peaks);
        }
        let above = points.last().map(|&last| Point { squared: f64::MAX, ..last });
        let mut worst = [1.0; DEGREES];
        for point in points.iter().chain(&above) {
            for (n, weight) in bands.sum(point.squared).into_iter().enumerate() {
                worst[n] = (point.excesses[n] * weight).abs().max(worst[n]);
            }
        }
        Self { levels: worst.map(f64::recip), ..bands }
    }

    /// In Hz. Above it the equalisers stay as they are.
    pub(crate) fn highest(&self) -> f64 {
        HIGHEST_HEARD.min(0.46 * self.rate)
    }

    /// Starts each degree as low as `Noise Limit` allows, with weights up to `peaks`.
    fn place_corners(&mut self, baffle: Baffle, points: &[Point], peaks: [f64; DEGREES]) {
        let highest = warped((1.5 * self.aliasing).min(0.4 * self.rate), self.rate);
        // What the crossovers so far leave at each point.
        let mut left = [1.0; POINTS];
        for n in (1..=self.order).filter(|&n| baffle.integrations(n) > 0) {
            let squared = points.iter().zip(left).map(|(point, left)| {
                // From x = n on, the higher bands have long taken over.
                let peak = if point.x < n as f64 { peaks[n] } else { 1.0 };
                let root = KNEE * KNEE + 4.0 * (point.excesses[n] * peak * left - 1.0);
                if root > 0.0 { point.squared * (root.sqrt() - KNEE) / 2.0 } else { 0.0 }
            });
            self.corners[n] = squared
                .fold(0.0, f64::max)
                .sqrt()
                .min(highest)
                .max(self.corners[n - 1])
                .max(LOWEST_CORNER);
            for (left, point) in left.iter_mut().zip(points) {
                *left *= passed(self.corners[n].powi(2) / point.squared);
            }
        }
    }

    /// The weights of all bands together, at the square of a warped frequency.
    fn sum(&self, squared: f64) -> [f64; DEGREES] {
        let (mut sum, mut below, mut left) = ([0.0; DEGREES], [0.0; DEGREES], 1.0);
        for (band, corner) in self.weights.iter().zip(self.corners).take(self.order + 1) {
            left *= passed(corner * corner / squared);
            sum = std::array::from_fn(|n| sum[n] + left * (band[n] - below[n]));
            below = *band;
        }
        sum
    }

    fn design(&mut self, settings: &Settings, basis: Basis) {
        let listener =
            (settings.hold() != Hold::Off).then(|| Powers::typical(settings.hold(), basis));
        let mut top = [0.0; _];
        for band in (0..=self.order).rev() {
            let section = DesignSection::up_to(band, settings, basis);
            let weights = section.weights(settings, 0.0);
            if band == self.order {
                top = weights;
            }
            let gain = match &listener {
                None => 1.0,
                Some(room) if settings.hold() == Hold::Loudspeakers => room
                    .loudness(section.loudspeaker_reference(settings))
                    .gain(&weights.map(|weight| weight * weight), 1.0),
                // An equaliser makes up for the top band's design, so the others have to match that.
                Some(head) => {
                    let middle =
                        (self.corners[band] * self.corners[self.order.min(band + 1)]).sqrt();
                    let point = (0..hold::POINTS)
                        .rfind(|&point| hold::frequency(point) < middle)
                        .unwrap_or(0);
                    let [top, own] =
                        [&top, &weights].map(|weights| f64::from(head.of_weights(weights)[point]));
                    (top / own).sqrt().min(MAX_BOOST)
                }
            };
            self.weights[band] =
                std::array::from_fn(|n| if n <= band { gain * weights[n] } else { 0.0 });
        }
    }

    /// Whether the filters of `other` are so like its own that they can go on from the same states.
    pub(crate) fn is_near(&self, other: &Self) -> bool {
        let is_near = |first: f64, second: f64| first.max(second) <= 1.5 * first.min(second);
        (0..=self.order).all(|n| {
            is_near(self.levels[n], other.levels[n])
                && is_near(self.corners[n] * self.x_per_hertz, other.corners[n] * other.x_per_hertz)
        })
    }

    /// In Hz: the crossover below the band of `order`, or 0 if it has none.
    pub fn start(&self, order: usize) -> f64 {
        self.corners
            .get(order)
            .map_or(0.0, |corner| (PI * corner / self.rate).atan() * self.rate / PI)
    }

    /// In Hz: where the capsules begin to take higher degrees for their own.
    pub fn aliasing(&self) -> f64 {
        self.aliasing
    }

    /// The weights that the bands add up to at a frequency in Hz.
    pub fn weights_at(&self, hertz: f64) -> BusWeights {
        let sum = self.sum(warped(hertz, self.rate).powi(2));
        std::array::from_fn(|n| if n < DEGREES { self.levels[n] * sum[n] } else { 0.0 })
    }

    /// In dB: the self-noise of the worst N3D channel over that of one capsule, at a frequency in Hz.
    pub fn noise_at(&self, array: &Array, settings: &Settings, hertz: f64) -> f64 {
        let (model, weights) = (&array.model, self.weights_at(hertz));
        let equalisers = model.equalisers(self.x_per_hertz * hertz.min(self.highest()));
        let noise = |n: usize| {
            model.noises[settings.whole(Param::Mounting)][n] * (equalisers[n] * weights[n]).norm()
        };
        20.0 * (0..=self.order).map(noise).fold(1e-6, f64::max).log10()
    }
}
