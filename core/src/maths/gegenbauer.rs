//! Gegenbauer polynomials P_n, scaled to P_n(1) = 1, and their norms.
//!
//! They are orthogonal on -1 ≤ x ≤ 1 under w(x) = (1 - x²)^((D - 3) / 2). D = 2 gives the
//! Chebyshev polynomials and D = 3 the Legendre polynomials. Nothing here allocates.

use crate::Dimension;
use std::f64::consts::PI;

/// β_n of the recurrence x P_n = β_n P_{n+1} + (1 - β_n) P_{n-1}.
///
/// β_0 = 1 and β_n = (n + D - 2) / (2n + D - 2). Zotter, "Explicit three-term recurrence",
/// where it is called β_{n+1}.
#[inline]
pub fn beta(degree: usize, dimension: Dimension) -> f64 {
    let n = degree as f64;
    let d = dimension.get();
    if degree == 0 { 1.0 } else { (n + d - 2.0) / (2.0 * n + d - 2.0) }
}

/// P_0(x), P_1(x), ... without end, by the recurrence of [`beta`].
///
/// ```
/// use zonal_core::{Dimension, gegenbauer::polynomials};
///
/// let legendre: Vec<f64> = polynomials(0.5, Dimension::SPHERE).take(3).collect();
/// assert_eq!(legendre, [1.0, 0.5, -0.125]);
/// ```
pub fn polynomials(x: f64, dimension: Dimension) -> impl Iterator<Item = f64> {
    let mut previous = 0.0;
    let mut current = 1.0;
    (0usize..).map(move |degree| {
        let n = degree as f64;
        let ratio = if degree == 0 { 0.0 } else { n / (n + dimension.get() - 2.0) };
        let next = x * current + ratio * (x * current - previous);
        previous = std::mem::replace(&mut current, next);
        previous
    })
}

/// m_0, m_1, ... without end: m_n = N_0² / N_n², the number of harmonics of degree n.
///
/// m_{n+1} = m_n β_n / (1 - β_{n+1}), which is 2n + 1 on the sphere and 1, 2, 2, ... on the
/// circle. Zotter, "Squared norm of orthogonal polynomials".
pub fn multiplicities(dimension: Dimension) -> impl Iterator<Item = f64> {
    let mut next = 1.0;
    (0usize..).map(move |degree| {
        let n = degree as f64;
        let current = next;
        next *= beta(degree, dimension) * (2.0 * n + dimension.get()) / (n + 1.0);
        current
    })
}

/// N_n² = ∫ P_n(x)² w(x) dx = N_0² / m_n, with N_0² = S_{D-1} / S_{D-2}.
///
/// This is Zotter's recurrence. His closed form lacks a factor (D - 2)!.
///
/// ```
/// use zonal_core::{Dimension, gegenbauer::squared_norm};
///
/// assert!((squared_norm(2, Dimension::SPHERE) - 2.0 / 5.0).abs() < 1e-13);
/// ```
pub fn squared_norm(degree: usize, dimension: Dimension) -> f64 {
    let multiplicity = multiplicities(dimension).nth(degree).unwrap_or(f64::INFINITY);
    sphere_area(dimension) / unit_sphere_area(dimension.get() - 1.0) / multiplicity
}

/// S_{D-1} = 2 π^(D/2) / Γ(D/2): 2π for the circle and 4π for the sphere.
pub fn sphere_area(dimension: Dimension) -> f64 {
    unit_sphere_area(dimension.get())
}

fn unit_sphere_area(dimension: f64) -> f64 {
    2.0 * PI.powf(dimension / 2.0) / libm::tgamma(dimension / 2.0)
}

/// The largest root of P_n, for n ≥ 1.
///
/// Newton's method falls onto it from x = 1 without overshoot, because all roots are real. The
/// slope is P_n' = n (n + D - 2) / (D - 1) times P_{n-1} of dimension D + 2.
pub fn largest_root(degree: usize, dimension: Dimension) -> f64 {
    let n = degree as f64;
    let d = dimension.get();
    let mut x = 1.0;
    for _ in 0..crate::maths::tridiagonal::MAX_STEPS {
        let value = polynomials(x, dimension).nth(degree).unwrap_or(0.0);
        let slope = polynomials(x, dimension.raised()).nth(degree.saturating_sub(1)).unwrap_or(1.0);
        let step = value / slope * (d - 1.0) / (n * (n + d - 2.0));
        x -= step;
        if step < 1e-15 {
            break;
        }
    }
    x
}
