//! Real spherical and circular harmonics, without the Condon-Shortley phase.
//!
//! Both are written as polynomials in x, y and z, so the poles need no special case.

use crate::Direction;

/// Fills `gains` with SN3D harmonics in ACN order, up to the highest order that fits.
///
/// Y_n^m = √((2 - δ_m) (n - |m|)! / (n + |m|)!) P_n^|m|(sin elevation) times cos(m azimuth), or
/// sin(|m| azimuth) for m < 0, at index n² + n + m. This is AmbiX (Nachbar, Zotter, Deleflie and
/// Sontacchi, 2011).
///
/// ```
/// use zonal_core::{Direction, harmonics};
///
/// let mut gains = [0.0; 4];
/// harmonics::spherical(Direction::from_degrees(30.0, 20.0), &mut gains);
/// assert_eq!(format!("{gains:.6?}"), "[1.000000, 0.469846, 0.342020, 0.813798]");
/// ```
pub fn spherical(direction: Direction, gains: &mut [f64]) {
    let [x, y, z] = direction.xyz();
    let degrees = gains.len().isqrt();
    let mut cosine = 1.0;
    let mut sine = 0.0;
    let mut sectoral = 1.0;
    for m in 0..degrees {
        if m > 1 {
            sectoral *= ((2 * m - 1) as f64 / (2 * m) as f64).sqrt();
        }
        let mut previous = 0.0;
        let mut current = sectoral;
        let mut lower = 0.0;
        for n in m..degrees {
            gains[n * n + n - m] = current * sine;
            gains[n * n + n + m] = current * cosine;
            let upper = (((n + 1) * (n + 1) - m * m) as f64).sqrt();
            let next = ((2 * n + 1) as f64 * z * current - lower * previous) / upper;
            previous = current;
            current = next;
            lower = upper;
        }
        let turned = x * cosine - y * sine;
        sine = y * cosine + x * sine;
        cosine = turned;
    }
}

/// Fills `gains` with SN2D harmonics, up to the highest order that fits: 1, sin φ, cos φ, sin 2φ,
/// cos 2φ, ... Degree n fades by cos(elevation)^n.
pub fn circular(direction: Direction, gains: &mut [f64]) {
    let [x, y, _] = direction.xyz();
    let Some((omni, rest)) = gains.split_first_mut() else { return };
    *omni = 1.0;
    let mut cosine = 1.0;
    let mut sine = 0.0;
    for pair in rest.chunks_exact_mut(2) {
        let turned = x * cosine - y * sine;
        sine = y * cosine + x * sine;
        cosine = turned;
        pair.copy_from_slice(&[sine, cosine]);
    }
}
