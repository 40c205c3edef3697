//! The hall as a box, and the image sources of its first reflections.

/// How far a wall stays beyond a source, in metres.
const CLEARANCE: f64 = 0.5;
/// Length, width and height over the length, and the listener's share of each from the back, the
/// right and the floor.
const PROPORTIONS: [f64; 3] = [1.0, 0.7, 0.4];
const LISTENER: [f64; 3] = [0.4, 0.45, 0.35];

/// A box round the listener. Places are in metres: x to the front, y to the left and z up.
///
/// ```
/// use zonal_core::Shoebox;
///
/// let hall = Shoebox::new(10.0).giving_way_to([8.0, 0.0, 0.0]);
/// assert_eq!(hall.walls()[0], [-4.0, 8.5]);
/// assert_eq!(hall.images([8.0, 0.0, 0.0])[1], [9.0, 0.0, 0.0]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shoebox {
    walls: [[f64; 2]; 3],
}

impl Shoebox {
    /// How many of the [`images`](Self::images) have one bounce. The others have two.
    pub const FIRST_IMAGES: usize = 6;
    pub(crate) const IMAGES: usize = 24;

    /// The hall of a `Size`.
    pub fn new(length: f64) -> Self {
        let walls =
            |axis: usize| [0.0, 1.0].map(|end| length * PROPORTIONS[axis] * (end - LISTENER[axis]));
        Self { walls: [0, 1, 2].map(walls) }
    }

    /// The same, with each wall at least half a metre beyond `source`.
    pub fn giving_way_to(mut self, source: [f64; 3]) -> Self {
        for ([lower, upper], place) in self.walls.iter_mut().zip(source) {
            *lower = lower.min(place - CLEARANCE);
            *upper = upper.max(place + CLEARANCE);
        }
        self
    }

    /// The lower and the upper one on each axis.
    pub fn walls(self) -> [[f64; 2]; 3] {
        self.walls
    }

    /// The share of the amplitude that a bounce leaves, by Eyring's formula for a decay in seconds.
    pub fn reflectance(self, decay: f64) -> f64 {
        let [x, y, z] = self.walls.map(|[lower, upper]| upper - lower);
        (-0.0805 * x * y * z / (2.0 * (x * y + y * z + z * x) * decay)).exp()
    }

    /// Where `source` seems to be after one bounce, in the order of the [`walls`](Self::walls), and
    /// then after two.
    pub fn images(self, source: [f64; 3]) -> [[f64; 3]; Self::IMAGES] {
        let mirrored = |mut place: [f64; 3], wall: usize| {
            place[wall / 2] = 2.0 * self.walls[wall / 2][wall % 2] - place[wall / 2];
            place
        };
        let mut images = [source; Self::IMAGES];
        let mut count = Self::FIRST_IMAGES;
        for first in 0..Self::FIRST_IMAGES {
            images[first] = mirrored(source, first);
            // Two walls at a right angle give one image in either order, and two that face each other two.
            for second in (first / 2 * 2..Self::FIRST_IMAGES).filter(|&second| second != first) {
                images[count] = mirrored(images[first], second);
                count += 1;
            }
        }
        images
    }
}
