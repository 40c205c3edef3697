//! Point sets whose mean equals the sphere's for every polynomial up to degree t.
//!
//! Zotter, "Optimal discretization: spherical t design". A pattern of order N keeps its P, E, rV
//! and rE on a design with t ≥ 2N + 1.

use crate::error::refuse;
use crate::{Basis, Dimension, Direction, Result};
use nalgebra::{DMatrix, DVector, Vector3};

/// Allows for the angles of a small design that were rounded to whole degrees.
pub const DEFAULT_TOLERANCE_DEGREES: f64 = 0.8;
/// The highest t that [`find`] takes on the sphere.
pub const MAX_SPHERICAL_T: usize = 30;
/// The highest t that [`find`] takes on the circle.
pub const MAX_CIRCULAR_T: usize = 999;

/// The length of all residuals together at which [`find`] stops.
const FOUND: f64 = 1e-13;

/// The highest t for which `points` are a t-design, on the circle for D = 2 and else on the sphere.
///
/// The residual of degree n is the root of the mean of P_n over all pairs of the L points, and is
/// zero on a design. Errors of δ radians in the points leave about n δ / √L, so that much is
/// allowed, but never more than 1 / (3 √L): a third of what random points leave.
///
/// ```
/// use zonal_core::{Dimension, Direction, t_design::strength};
///
/// assert_eq!(strength(&Direction::ring(8), Dimension::CIRCLE, 0.01), 7);
/// ```
pub fn strength(points: &[Direction], dimension: Dimension, tolerance_degrees: f64) -> usize {
    let count = points.len() as f64;
    let allowed = |n: usize| {
        (n as f64 * tolerance_degrees.to_radians()).min(1.0 / 3.0) / count.sqrt() + 1e-12
    };
    if dimension != Dimension::CIRCLE {
        return spherical_strength(points, allowed);
    }
    let mut turns: Vec<(f64, f64)> = vec![(0.0, 1.0); points.len()];
    let steps: Vec<(f64, f64)> =
        points.iter().map(|point| point.azimuth_degrees().to_radians().sin_cos()).collect();
    let mut next_residual = || {
        for ((s, c), (y, x)) in turns.iter_mut().zip(&steps) {
            (*s, *c) = (*s * x + *c * y, *c * x - *s * y);
        }
        let (sine, cosine) =
            turns.iter().fold((0.0, 0.0), |sum, turn| (sum.0 + turn.0, sum.1 + turn.1));
        f64::hypot(sine, cosine) / count
    };
    (1..=points.len()).take_while(|&n| next_residual() <= allowed(n)).count()
}

/// Runs the recurrence of [`harmonics::spherical`](crate::harmonics::spherical) across all points
/// at once. A degree whose residual is too large already ends the work on all above it.
fn spherical_strength(points: &[Direction], allowed: impl Fn(usize) -> f64) -> usize {
    let count = points.len();
    let [x, y, z] = [0, 1, 2].map(|axis| DVector::from_fn(count, |point, _| points[point].0[axis]));
    // No design has fewer than (t / 2 + 1)² points, and none known has under t² / 3.
    let mut t = if count == 0 { 0 } else { (3 * count).isqrt() + 1 };
    let mut squares = vec![0.0; t + 1];
    let (mut cosine, mut sine) = (DVector::repeat(count, 1.0), DVector::zeros(count));
    let mut sectoral = 1.0;
    for m in 0..squares.len() {
        if m > 1 {
            sectoral *= ((2 * m - 1) as f64 / (2 * m) as f64).sqrt();
        }
        let (mut previous, mut current) = (DVector::zeros(count), DVector::repeat(count, sectoral));
        let mut lower = 0.0;
        for (n, square) in squares.iter_mut().enumerate().take(t + 1).skip(m) {
            *square += current.dot(&cosine).powi(2) + current.dot(&sine).powi(2);
            if n > 0 && square.sqrt() / count as f64 > allowed(n) {
                t = n - 1;
                break;
            }
            let upper = (((n + 1) * (n + 1) - m * m) as f64).sqrt();
            previous.cmpy((2 * n + 1) as f64 / upper, &z, &current, -lower / upper);
            std::mem::swap(&mut previous, &mut current);
            lower = upper;
        }
        (cosine, sine) = (
            x.component_mul(&cosine) - y.component_mul(&sine),
            y.component_mul(&cosine) + x.component_mul(&sine),
        );
    }
    t
}

/// The mean over `points` of each SN3D harmonic of degree 1 to `t`.
fn harmonic_means(points: &[Direction], t: usize) -> DVector<f64> {
    points.iter().fold(DVector::zeros(t * (t + 2)), |sum, &point| sum + harmonics(point, t))
        / points.len() as f64
}

fn harmonics(point: Direction, t: usize) -> DVector<f64> {
    let mut gains = DVector::zeros((t + 1) * (t + 1));
    Basis::Spherical(t).evaluate(point, gains.as_mut_slice());
    gains.remove_row(0)
}

/// Finds a t-design: a ring of t + 1 points for D = 2, or for D = 3 the largest even number of
/// points up to t² / 2 + t + 4.
///
/// On the sphere that leaves a few more unknowns than equations, which Levenberg-Marquardt steps
/// solve from a seeded start. `report` gets the part of the way that is done, from 0 to 1.
///
/// ```
/// use zonal_core::{Dimension, t_design};
///
/// let points = t_design::find(5, Dimension::SPHERE, 1, |_| ())?;
/// assert_eq!(t_design::strength(&points, Dimension::SPHERE, 1e-9), 5);
/// # Ok::<(), zonal_core::Error>(())
/// ```
pub fn find(
    t: usize,
    dimension: Dimension,
    seed: u64,
    mut report: impl FnMut(f64),
) -> Result<Vec<Direction>> {
    let is_ring = dimension == Dimension::CIRCLE;
    if !is_ring && dimension != Dimension::SPHERE {
        refuse!("t-designs are found for dimension 2 or 3, not {}", dimension.get());
    }
    let limit = if is_ring { MAX_CIRCULAR_T } else { MAX_SPHERICAL_T };
    if !(1..=limit).contains(&t) {
        refuse!("t = {t} is outside 1 to {limit}, the limit for dimension {}", dimension.get());
    }
    if is_ring {
        return Ok(Direction::ring(t + 1));
    }
    let count = t * t / 2 + t + 4 - t % 2;
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..100 {
        let mut shake = |_| (random.f64() - 0.5) / (count as f64).sqrt();
        let spiral = Direction::spiral(count).into_iter();
        let mut shaken: Vec<_> = spiral.map(|point| nudge(point, [0, 1].map(&mut shake))).collect();
        if t % 2 == 1 {
            // Opposite points cancel every odd degree, so an odd t comes with fewer equations.
            let (upper, lower) = shaken.split_at_mut(count / 2);
            for (lower, upper) in lower.iter_mut().zip(upper) {
                *lower = Direction(-upper.0);
            }
        }
        if let Some(points) = descend(shaken, t, &mut report) {
            return Ok(points);
        }
    }
    refuse!("no {t}-design was found from seed {seed}. Try another seed")
}

/// Moves a point within its tangent plane.
fn nudge(point: Direction, [first, second]: [f64; 2]) -> Direction {
    let axis = if point.0.z.abs() < 0.7 { Vector3::z() } else { Vector3::x() };
    let across = point.0.cross(&axis).normalize();
    Direction((point.0 + across * first + point.0.cross(&across) * second).normalize())
}

/// `None` if the steps end in a local minimum.
fn descend(
    mut points: Vec<Direction>,
    t: usize,
    report: &mut impl FnMut(f64),
) -> Option<Vec<Direction>> {
    const STEP: f64 = 1e-6;
    let mut residual = harmonic_means(&points, t);
    let mut damping = 1.0;
    let mut lengths = Vec::new();
    while residual.norm() > FOUND {
        lengths.push(residual.norm());
        if lengths.iter().rev().nth(30).is_some_and(|earlier| residual.norm() > 0.9 * earlier) {
            return None;
        }
        report((residual.norm().log10() / FOUND.log10()).clamp(0.0, 1.0));
        let slope = |point: Direction, [a, b]: [f64; 2]| {
            (harmonics(nudge(point, [a, b]), t) - harmonics(nudge(point, [-a, -b]), t))
                / (2.0 * STEP * points.len() as f64)
        };
        let slopes =
            points.iter().flat_map(|&point| [slope(point, [STEP, 0.0]), slope(point, [0.0, STEP])]);
        let jacobian = DMatrix::from_columns(&slopes.collect::<Vec<_>>());
        let normal = &jacobian * jacobian.transpose();
        loop {
            let mut damped = normal.clone();
            damped.set_diagonal(&normal.diagonal().add_scalar(damping * residual.norm() + 1e-14));
            let step = -jacobian.tr_mul(&damped.cholesky()?.solve(&residual));
            let moves = points.iter().zip(step.as_slice().chunks(2));
            let moved: Vec<Direction> =
                moves.map(|(&point, step)| nudge(point, [step[0], step[1]])).collect();
            let left = harmonic_means(&moved, t);
            if left.norm() < residual.norm() {
                points = moved;
                residual = left;
                damping /= 2.0;
                break;
            }
            damping *= 4.0;
            if damping > 1e12 {
                return None;
            }
        }
    }
    report(1.0);
    Some(points)
}
