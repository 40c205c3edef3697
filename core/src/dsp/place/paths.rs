//! From a place in the hall to the delays, gains and filters of its sound.

use super::air::{self, Air};
use crate::dsp::SPEED_OF_SOUND;
use crate::dsp::block::SHORT_SPAN;
use crate::dsp::kernel::delay::GREATEST_CHANGE;
use crate::dsp::routing::Routing;
use crate::params::degrees::each;
use crate::{Direction, Shoebox};

/// Order 3 is enough after one bounce, and order 1 after two.
const ORDERS: [usize; 2] = [3, 1];
pub(in crate::dsp) const HARMONICS: usize = 16;

/// As a share of the speed of sound. A faster move counts as a step.
const FASTEST: f64 = 0.5;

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

/// A value for each image source.
pub(super) type Images<T = f32> = [T; Shoebox::IMAGES];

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
    /// In samples after the direct sound.
    pub delays: Images<f64>,
    /// Of all ways, in samples.
    pub longest: f64,
    /// For each output.
    pub gains: [Images; HARMONICS],
}

impl Default for Paths {
    fn default() -> Self {
        Self {
            place: [1.0, 0.0, 0.0],
            delay: 0.0,
            tone: [1.0, 0.0, 0.0, 0.0, 0.0],
            rows: [0; 2],
            delays: Default::default(),
            longest: 0.0,
            gains: Default::default(),
        }
    }
}

/// 0 after one bounce, and 1 after two.
pub(super) fn round_of(image: usize) -> usize {
    usize::from(image >= Shoebox::FIRST_IMAGES)
}

impl Paths {
    /// In place, since the reflections' tables are large and mostly unused.
    pub fn lead_to(&mut self, spot: &Spot, routing: Routing, air: &Air, rate: f64) {
        let [azimuth, elevation, roll, offset] = spot.angles;
        let [first, second] = air.feedback(spot.range - 1.0);
        self.delay = if spot.has_doppler { spot.range / SPEED_OF_SOUND * rate } else { 0.0 };
        self.tone = [spot.range.recip() as f32, first as f32, second as f32, 0.0, 0.0];
        if spot.has_walls {
            let [x, y, z] = Direction::beside(azimuth, elevation, roll, offset).xyz();
            self.place = [x * spot.range, y * spot.range, z * spot.range];
            self.reflect(spot, routing, air, rate);
        } else {
            (self.place, self.rows, self.delays) = ([spot.range, 0.0, 0.0], [0; 2], [0.0; _]);
        }
        let later = |most: f64, &delay: &f64| if delay > most { delay } else { most };
        self.longest = self.delay + self.delays.iter().fold(0.0, later);
    }

    /// Whether a sound can glide from these to `next` in one short span.
    pub fn are_near(&self, next: &Self, rate: f64) -> bool {
        let square: f64 =
            self.place.iter().zip(next.place).map(|(old, new)| (new - old).powi(2)).sum();
        let changes = self.delays.iter().zip(&next.delays).map(|(old, new)| (new - old).abs());
        square.sqrt() * rate <= FASTEST * SPEED_OF_SOUND * SHORT_SPAN as f64
            && changes.fold(true, |all, change| all & (change <= GREATEST_CHANGE))
    }

    fn reflect(&mut self, spot: &Spot, routing: Routing, air: &Air, rate: f64) {
        let hall = Shoebox::new(spot.size);
        let [middle, treble] = spot.decays.map(|decay| hall.reflectance(decay));
        let bases = ORDERS.map(|order| routing.writes.basis(order.min(routing.basis.order())));
        self.rows = bases.map(|basis| if routing.is_stereo_pan { 2 } else { basis.count() });
        let images = hall.giving_way_to(self.place).images(self.place);
        let metres: Images<f64> = each(|image| {
            let [x, y, z] = images[image];
            (x * x + y * y + z * z).sqrt()
        });
        // The interpolator looks one sample ahead.
        self.delays =
            each(|image| ((metres[image] - spot.range) * (rate / SPEED_OF_SOUND)).max(1.0));
        let nearness: Images = each(|image| (metres[image] as f32).recip());
        let along = |axis: usize| each(|image| images[image][axis] as f32 * nearness[image]);
        self.gains = pan([along(0), along(1), along(2)], routing);
        let kept = [middle, middle * middle].map(|share| share as f32);
        let levels: Images = each(|image| kept[round_of(image)] * nearness[image]);
        for (row, gains) in self.gains.iter_mut().enumerate().take(self.rows[0]) {
            let scale = routing.writes.scale(row) as f32;
            *gains = each(|image| gains[image] * levels[image] * scale);
        }
        let mut through_air = [0.0; 2];
        for (image, metres) in metres.into_iter().enumerate() {
            through_air[round_of(image)] += (metres - spot.range.max(1.0)).max(0.0);
        }
        // The reflections of one round share a filter, for their mean way.
        let counts = [Shoebox::FIRST_IMAGES, Shoebox::IMAGES - Shoebox::FIRST_IMAGES];
        for round in 0..2 {
            let of_air = air::power_of(air.losses[0] * through_air[round] / counts[round] as f64);
            let loss = (of_air * (middle / treble).powi(2 * round as i32 + 2)).min(1e3);
            self.tone[3 + round] = air::pole((loss - 1.0) / air.sines[0]) as f32;
        }
    }
}

/// The gains of the first outputs for these directions. The harmonics are written out, so that
/// vectors can run across the images.
fn pan([x, y, z]: [Images; 3], routing: Routing) -> [Images; HARMONICS] {
    let mut rows = [[0.0; _]; HARMONICS];
    macro_rules! write_rows {
        (|$x:ident, $y:ident, $z:ident| $gains:expr) => {
            for image in 0..Shoebox::IMAGES {
                let ($x, $y, $z) = (x[image], y[image], z[image]);
                for (row, gain) in rows.iter_mut().zip($gains) {
                    row[image] = gain;
                }
            }
        };
    }
    let [root_3, root_15, root_3_8, root_5_8] = [3.0, 15.0, 0.375, 0.625].map(f32::sqrt);
    if routing.is_stereo_pan {
        write_rows!(|_x, y, _z| [0.5 + 0.5 * y, 0.5 - 0.5 * y].map(|share| share.max(0.0).sqrt()));
    } else if routing.basis.is_circular() {
        write_rows!(|x, y, _z| {
            let (xx, yy) = (x * x, y * y);
            [1.0, y, x, 2.0 * x * y, xx - yy, y * (3.0 * xx - yy), x * (xx - 3.0 * yy)]
        });
    } else {
        write_rows!(|x, y, z| {
            let (xx, yy, zz) = (x * x, y * y, z * z);
            [
                1.0,
                y,
                z,
                x,
                root_3 * x * y,
                root_3 * y * z,
                1.5 * zz - 0.5,
                root_3 * x * z,
                0.5 * root_3 * (xx - yy),
                root_5_8 * y * (3.0 * xx - yy),
                root_15 * x * y * z,
                root_3_8 * y * (5.0 * zz - 1.0),
                z * (2.5 * zz - 1.5),
                root_3_8 * x * (5.0 * zz - 1.0),
                0.5 * root_15 * z * (xx - yy),
                root_5_8 * x * (xx - 3.0 * yy),
            ]
        });
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Format;
    use crate::dsp::Setup;
    use crate::params::{Product, Settings};

    #[test]
    fn harmonics_that_are_written_out_are_those_of_the_recurrence() {
        let directions = Direction::spiral(Shoebox::IMAGES);
        let axes = [0, 1, 2].map(|axis| each(|image| directions[image].xyz()[axis] as f32));
        for (format, outputs) in [(Format::AmbiX, 16), (Format::CircularSn2d, 7)] {
            let mut settings = Settings::new(Product::Panner);
            settings.choose(format);
            let routing = Routing::of(&settings, Setup::new(48e3, 1, outputs).unwrap(), 0);
            let rows = pan(axes, routing);
            for (image, &direction) in directions.iter().enumerate() {
                let mut exact = [0.0; HARMONICS];
                routing.basis.evaluate(direction, &mut exact);
                for (row, exact) in rows.iter().zip(exact) {
                    assert!((f64::from(row[image]) - exact).abs() < 1e-6);
                }
            }
        }
    }
}
