//! Rotations of directions and of harmonics.
//!
//! A turn about z only mixes the two harmonics of each degree and |m|. Any rotation is three such
//! turns, with the y and z axes swapped around the middle one (Pinchon and Hoggan, "Rotation
//! matrices for real spherical harmonics", 2007).

use super::quadrature::exact_grid;
use crate::error::refuse;
use crate::{Basis, Direction, MAX_CHANNELS, Result};
use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use std::sync::LazyLock;

/// The degrees of the widest spherical bus, and the harmonics of the highest.
pub(crate) const DEGREES: usize = MAX_CHANNELS.isqrt();
pub(crate) const WIDTH: usize = 2 * DEGREES - 1;

/// For each degree, the gains from each of its harmonics to each.
pub(crate) type DegreeMatrices<T> = [[[T; WIDTH]; WIDTH]; DEGREES];

/// What swapping y and z does to the harmonics. Three quarters of it are zero.
pub(crate) static SWAP: LazyLock<DegreeMatrices<f64>> = LazyLock::new(|| {
    let basis = Basis::Spherical(DEGREES - 1);
    let (grid, weights) = exact_grid(basis);
    let total: f64 = weights.iter().sum();
    let swapped: Vec<Direction> = grid.iter().map(|each| Direction(each.0.xzy())).collect();
    let [before, after] = [&grid, &swapped].map(|directions| basis.orthonormal(directions));
    let mut matrices = [[[0.0; WIDTH]; WIDTH]; DEGREES];
    for (n, matrix) in matrices.iter_mut().enumerate() {
        for (from, to) in (0..=2 * n).flat_map(|from| (0..=2 * n).map(move |to| (from, to))) {
            let product = |(point, weight): (usize, &f64)| {
                weight * before[(n * n + from, point)] * after[(n * n + to, point)]
            };
            matrix[from][to] = weights.iter().enumerate().map(product).sum::<f64>() / total;
        }
    }
    matrices
});

/// A rotation of the sphere.
///
/// ```
/// use zonal_core::{Direction, Rotation};
///
/// let front = Rotation::from_degrees([30.0, 20.0, 10.0]).turn(Direction::from_degrees(0.0, 0.0));
/// assert!(front.degrees_to(Direction::from_degrees(30.0, 20.0)) < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Rotation(UnitQuaternion<f64>);

impl Rotation {
    /// Rz(yaw) · Ry(-pitch) · Rx(roll). It takes the front to an azimuth of yaw and an elevation of
    /// pitch, and positive roll lifts the left.
    pub fn from_degrees(angles: [f64; 3]) -> Self {
        let [yaw, pitch, roll] = angles.map(f64::to_radians);
        Self(UnitQuaternion::from_euler_angles(roll, -pitch, yaw))
    }

    /// From w, x, y and z of any length, unless they are zero or not finite.
    pub fn from_quaternion([w, x, y, z]: [f64; 4]) -> Option<Self> {
        let quaternion = Quaternion::new(w, x, y, z);
        if !quaternion.norm().is_finite() {
            return None;
        }
        UnitQuaternion::try_new(quaternion, 1e-6).map(Self)
    }

    /// w, x, y and z.
    pub fn quaternion(self) -> [f64; 4] {
        [self.0.w, self.0.i, self.0.j, self.0.k]
    }

    /// Yaw, pitch from -90 to 90, and roll. With the front at a pole, roll is 0.
    pub fn degrees(self) -> [f64; 3] {
        let [front, left, up] =
            [Vector3::x(), Vector3::y(), Vector3::z()].map(|axis| self.0 * axis);
        let level = front.x.hypot(front.y);
        let pitch = front.z.atan2(level);
        let angles = match level > 1e-9 {
            true => [front.y.atan2(front.x), pitch, left.z.atan2(up.z)],
            false => [(-left.x).atan2(left.y), pitch, 0.0],
        };
        angles.map(f64::to_degrees)
    }

    /// The rotation that undoes this one.
    pub fn inverse(self) -> Self {
        Self(self.0.inverse())
    }

    /// `first`, and then this.
    pub fn after(self, first: Self) -> Self {
        Self(self.0 * first.0)
    }

    /// Where a direction ends up.
    pub fn turn(self, direction: Direction) -> Direction {
        Direction(self.0 * direction.0)
    }

    /// [`turn_harmonics`](Self::turn_harmonics), but it refuses what it cannot turn in full.
    pub fn try_turn_harmonics(self, basis: Basis, gains: &mut [f64]) -> Result<()> {
        let (order, count) = (basis.order(), basis.count());
        if !basis.is_circular() && order >= DEGREES {
            refuse!(
                OutOfRange,
                "order {order} is above the limit of {} for a rotation",
                DEGREES - 1
            );
        }
        if gains.len() < count {
            refuse!(OutOfRange, "order {order} has {count} harmonics, and not {}", gains.len());
        }
        self.turn_harmonics(basis, gains);
        Ok(())
    }

    /// Turns the SN3D, N3D or circular harmonics of `basis`. Circular ones turn by the yaw alone, and
    /// spherical ones above degree 7 stay as they are.
    pub fn turn_harmonics(self, basis: Basis, gains: &mut [f64]) {
        if basis.is_circular() {
            let yaw = self.degrees()[0].to_radians();
            for (m, pair) in (1u8..).zip(gains[1..basis.count()].as_chunks_mut::<2>().0) {
                *pair = turned(*pair, (f64::from(m) * yaw).sin_cos());
            }
            return;
        }
        let turns = self.turns();
        for n in 1..=basis.order().min(DEGREES - 1) {
            turn_degree(&turns, &mut gains[n * n..][..=2 * n]);
        }
    }

    pub(crate) fn matrices(self, order: usize) -> DegreeMatrices<f32> {
        let turns = self.turns();
        let mut matrices = [[[0.0; WIDTH]; WIDTH]; DEGREES];
        for (n, matrix) in matrices.iter_mut().enumerate().take(order + 1) {
            for (from, column) in matrix.iter_mut().enumerate().take(2 * n + 1) {
                let mut gains = [0.0; WIDTH];
                gains[from] = 1.0;
                turn_degree(&turns, &mut gains[..=2 * n]);
                *column = gains.map(|gain| gain as f32);
            }
        }
        matrices
    }

    /// The three turns about z, in the order in which they act.
    fn turns(self) -> [Multiples; 3] {
        let [w, x, y, z] = self.quaternion();
        let half_sum = z.atan2(w);
        let half_difference = (-x).atan2(y);
        let tilt = 2.0 * x.hypot(y).atan2(w.hypot(z));
        [half_sum - half_difference, -tilt, half_sum + half_difference]
            .map(|angle| std::array::from_fn(|m| (m as f64 * angle).sin_cos()))
    }
}

/// The sine and cosine of each multiple of an angle.
type Multiples = [(f64, f64); DEGREES];

/// A pair of sine and cosine harmonics, further round by an angle.
fn turned([sine, cosine]: [f64; 2], (sin, cos): (f64, f64)) -> [f64; 2] {
    [sine * cos + cosine * sin, cosine * cos - sine * sin]
}

fn turn_degree(turns: &[Multiples; 3], gains: &mut [f64]) {
    let n = gains.len() / 2;
    for (place, multiples) in turns.iter().enumerate() {
        if place > 0 {
            let mut swapped = [0.0; WIDTH];
            for (gain, column) in gains.iter().zip(&SWAP[n]) {
                for (sum, entry) in swapped.iter_mut().zip(column) {
                    *sum += gain * entry;
                }
            }
            gains.copy_from_slice(&swapped[..=2 * n]);
        }
        for m in 1..=n {
            [gains[n - m], gains[n + m]] = turned([gains[n - m], gains[n + m]], multiples[m]);
        }
    }
}
