//! From a place in the hall to the delays, gains and filters of its sound.

use super::air::{self, Air};
use crate::dsp::SPEED_OF_SOUND;
use crate::dsp::routing::Routing;
use crate::{Direction, Shoebox};

/// Order 3 is enough after one bounce, and order 1 after two.
const ORDERS: [usize; 2] = [3, 1];
pub(in crate::dsp) const HARMONICS: usize = 16;

/// All that a source's paths depend on.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) struct Spot {
    pub range: f64,
    pub has_doppler: bool,
    pub has_walls: bool,
    /// These are zero without walls. The angles are those of [`Direction::beside`].
    pub angles: [f64; 4],
    pub size: f64,
    /// In seconds, at 1 kHz and in the treble.
    pub decays: [f64; 2],
}

impl Spot {
    /// Where nothing is done to a sound.
    pub const NEUTRAL: Self = Self {
        range: 1.0,
        has_doppler: false,
        has_walls: false,
        angles: [0.0; 4],
        size: 0.0,
        decays: [0.0; 2],
    };
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reflection {
    /// In samples after the direct sound.
    pub delay: f64,
    pub gains: [f32; HARMONICS],
}

/// What can glide without bending the pitch: the direct gain, the two factors of the air's filter,
/// and the poles that dull the first and the second bounce.
pub(super) type Tone = [f32; 5];

#[derive(Clone)]
pub(super) struct Paths {
    /// In metres.
    pub place: [f64; 3],
    /// Of the direct sound, in samples.
    pub delay: f64,
    pub tone: Tone,
    /// How many outputs one bounce and two bounces reach. Without walls that is none.
    pub rows: [usize; 2],
    pub reflections: [Reflection; Shoebox::IMAGES],
}

impl Default for Paths {
    fn default() -> Self {
        Self {
            place: [1.0, 0.0, 0.0],
            delay: 0.0,
            tone: [1.0, 0.0, 0.0, 0.0, 0.0],
            rows: [0; 2],
            reflections: Default::default(),
        }
    }
}

/// 0 after one bounce, and 1 after two.
pub(super) fn round_of(image: usize) -> usize {
    usize::from(image >= Shoebox::FIRST_IMAGES)
}

impl Paths {
    pub fn new(spot: &Spot, routing: Routing, air: &Air, rate: f64) -> Self {
        let [azimuth, elevation, roll, offset] = spot.angles;
        let [first, second] = air.feedback(spot.range - 1.0);
        let mut paths = Self {
            place: Direction::beside(azimuth, elevation, roll, offset)
                .xyz()
                .map(|part| part * spot.range),
            delay: if spot.has_doppler { spot.range / SPEED_OF_SOUND * rate } else { 0.0 },
            tone: [spot.range.recip(), first, second, 0.0, 0.0].map(|each| each as f32),
            ..Self::default()
        };
        if spot.has_walls {
            paths.reflect(spot, routing, air, rate);
        }
        paths
    }

    fn reflect(&mut self, spot: &Spot, routing: Routing, air: &Air, rate: f64) {
        let hall = Shoebox::new(spot.size);
        let [middle, treble] = spot.decays.map(|decay| hall.reflectance(decay));
        let bases = ORDERS.map(|order| routing.writes.basis(order.min(routing.basis.order())));
        self.rows = bases.map(|basis| if routing.is_stereo_pan { 2 } else { basis.count() });
        let scales: [f64; HARMONICS] = std::array::from_fn(|row| routing.writes.scale(row));
        let mut through_air = [0.0; 2];
        let images = hall.giving_way_to(self.place).images(self.place);
        for (index, (reflection, image)) in self.reflections.iter_mut().zip(images).enumerate() {
            let (round, image) = (round_of(index), nalgebra::Vector3::from(image));
            let metres = image.norm();
            let direction = Direction(image / metres);
            let mut gains = [0.0; HARMONICS];
            match routing.is_stereo_pan {
                true => {
                    [gains[0], gains[1]] =
                        [1.0, -1.0].map(|side| (0.5 + 0.5 * side * direction.0.y).max(0.0).sqrt())
                }
                false => bases[round].evaluate(direction, &mut gains),
            }
            let gain = [middle, middle * middle][round] / metres;
            reflection.gains = std::array::from_fn(|row| (gain * gains[row] * scales[row]) as f32);
            // The interpolator looks one sample ahead.
            reflection.delay = ((metres - spot.range) / SPEED_OF_SOUND * rate).max(1.0);
            through_air[round] += (metres - spot.range.max(1.0)).max(0.0);
        }
        // The reflections of one round share a filter, for their mean way.
        let counts = [Shoebox::FIRST_IMAGES, Shoebox::IMAGES - Shoebox::FIRST_IMAGES];
        for round in 0..2 {
            let of_air =
                10f64.powf(air.losses[0] * through_air[round] / counts[round] as f64 / 10.0);
            let loss = (of_air * (middle / treble).powi(2 * round as i32 + 2)).min(1e3);
            self.tone[3 + round] = air::pole(((loss - 1.0) / air.sines[0]).into()).re as f32;
        }
    }

    /// In samples.
    pub fn longest(&self) -> f64 {
        self.delay + self.reflections.iter().fold(0.0, |most, each| each.delay.max(most))
    }
}
