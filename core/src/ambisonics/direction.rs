//! Directions on the unit sphere.

use nalgebra::Vector3;

/// A unit vector: x to the front, y to the left and z up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Direction(pub(crate) Vector3<f64>);

impl Direction {
    /// Azimuth is positive to the left and elevation positive up. Elevation may pass the poles.
    pub fn from_degrees(azimuth: f64, elevation: f64) -> Self {
        let (sin_azimuth, cos_azimuth) = azimuth.to_radians().sin_cos();
        let (sin_elevation, cos_elevation) = elevation.to_radians().sin_cos();
        Self(Vector3::new(cos_azimuth * cos_elevation, sin_azimuth * cos_elevation, sin_elevation))
    }

    /// The direction of a vector, unless it is zero or not finite.
    pub fn from_xyz(xyz: [f64; 3]) -> Option<Self> {
        Self::along(xyz.into())
    }

    pub(crate) fn along(vector: Vector3<f64>) -> Option<Self> {
        let length = vector.norm();
        (length > 1e-12 && length.is_finite()).then(|| Self(vector / length))
    }

    /// The direction `offset` degrees to the left of a source, on a line that is turned by `roll`
    /// about the source's axis. Positive roll lifts the left side.
    pub fn beside(azimuth: f64, elevation: f64, roll: f64, offset: f64) -> Self {
        let centre = Self::from_degrees(azimuth, elevation).0;
        if offset == 0.0 {
            return Self(centre);
        }
        let left = Self::from_degrees(azimuth + 90.0, 0.0).0;
        let local = Self::from_degrees(roll, 90.0 - offset).0;
        Self(left * local.x + centre.cross(&left) * local.y + centre * local.z)
    }

    /// x, y and z.
    pub fn xyz(self) -> [f64; 3] {
        self.0.into()
    }

    /// From -180 to 180.
    pub fn azimuth_degrees(self) -> f64 {
        self.0.y.atan2(self.0.x).to_degrees()
    }

    /// From -90 to 90.
    pub fn elevation_degrees(self) -> f64 {
        self.0.z.atan2(self.0.x.hypot(self.0.y)).to_degrees()
    }

    /// The direction with the same azimuth and no elevation.
    pub fn on_horizon(self) -> Self {
        Self::from_degrees(self.azimuth_degrees(), 0.0)
    }

    /// The cosine of the angle to `other`.
    pub fn cosine_to(self, other: Self) -> f64 {
        self.0.dot(&other.0)
    }

    /// The angle to `other`, from 0 to 180.
    pub fn degrees_to(self, other: Self) -> f64 {
        self.0.cross(&other.0).norm().atan2(self.cosine_to(other)).to_degrees()
    }

    /// `count` directions that cover the sphere evenly, on a golden spiral from the top down.
    pub fn spiral(count: usize) -> Vec<Self> {
        let golden_angle = 180.0 * (3.0 - 5f64.sqrt());
        let height = |index: usize| 1.0 - (2 * index + 1) as f64 / count as f64;
        (0..count)
            .map(|i| Self::from_degrees(golden_angle * i as f64, height(i).asin().to_degrees()))
            .collect()
    }

    /// `count` even directions round the horizon, from the front to the left.
    pub fn ring(count: usize) -> Vec<Self> {
        (0..count)
            .map(|index| Self::from_degrees(360.0 * index as f64 / count as f64, 0.0))
            .collect()
    }
}

/// The same angle within -180 to 180. Both ends stay as they are.
#[inline]
pub fn wrap_degrees(angle: f64) -> f64 {
    if angle.abs() <= 180.0 { angle } else { (angle + 180.0).rem_euclid(360.0) - 180.0 }
}
