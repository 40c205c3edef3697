//! What a capsule on a sphere makes of each degree of a plane wave.
//!
//! x is the wavenumber times the radius, and a delay is exp(-iωt).

use nalgebra::DMatrix;
use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// In metres a second.
pub(crate) const SPEED_OF_SOUND: f64 = 343.0;

/// The kind of an array's capsules.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Baffle {
    /// Pressure capsules, flush with a rigid sphere.
    Rigid,
    /// Cardioids in free air, which point outwards.
    Open,
}

impl Baffle {
    /// How many times the bass of `degree` has to be integrated.
    pub(crate) fn integrations(self, degree: usize) -> usize {
        degree.saturating_sub(usize::from(self == Self::Open))
    }

    /// Writes b_n for each degree from 0. `x` is positive, and the degrees end soon after it.
    pub(crate) fn modes(self, x: f64, modes: &mut [Complex64]) {
        let i = Complex64::I;
        match self {
            Self::Rigid => {
                // Hankel's functions of degree n and n + 1 grow, so upwards is stable.
                let first = i * Complex64::cis(-x) / x;
                let mut pair = [first, first * (i + 1.0 / x)];
                for (n, mode) in (0..).zip(modes) {
                    let slope = pair[0] * f64::from(n) / x - pair[1];
                    *mode = i.powi(n - 1) * slope.finv() / (x * x);
                    pair = [pair[1], pair[1] * f64::from(2 * n + 3) / x - pair[0]];
                }
            }
            Self::Open => {
                // Bessel's fall, so the ratio of each to the one before is found downwards.
                let mut ratio = 0.0;
                for n in (0..modes.len() + 12).rev() {
                    ratio = (x / ((2 * n + 3) as f64 - x * ratio)).clamp(-1e18, 1e18);
                    if let Some(mode) = modes.get_mut(n) {
                        mode.re = ratio;
                    }
                }
                // It starts from the larger of the first two, as the other may be at a zero.
                let first = x.sin() / x;
                let mut bessel =
                    if ratio.abs() < 1.0 { first } else { (first - x.cos()) / x / ratio };
                for (n, mode) in (0..).zip(modes) {
                    let next = bessel * mode.re;
                    *mode = i.powi(n) * (bessel - i * (bessel * f64::from(n) / x - next)) / 2.0;
                    bessel = next;
                }
            }
        }
    }
}

/// The roots of the Bessel polynomial F_n, without those below the real axis. At X = c / (s r) it is
/// the bass boost that a point source at the distance r has in that degree.
pub(crate) fn bessel_roots(degree: usize) -> Vec<Complex64> {
    if degree == 0 {
        return Vec::new();
    }
    // The recurrence of the polynomials, balanced, so that rounding cannot make a root unstable.
    let recurrence = DMatrix::from_fn(degree, degree, |row, column| {
        let coupling = (((2 * row + 1) * (2 * column + 1)) as f64).sqrt().recip();
        match column as isize - row as isize {
            0 if row == 0 => -1.0,
            1 => coupling,
            -1 => -coupling,
            _ => 0.0,
        }
    });
    recurrence.complex_eigenvalues().iter().copied().filter(|root| root.im >= 0.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modes_of_an_open_cardioid_add_up_to_a_cardioid_and_those_of_a_sphere_double_the_treble() {
        let mut modes = [Complex64::ZERO; 70];
        let on_axis = |modes: &[Complex64]| -> Complex64 {
            (0..).zip(modes).map(|(n, mode)| mode * f64::from(2 * n + 1)).sum()
        };
        for x in [0.3, std::f64::consts::PI, 11.0, 40.0] {
            Baffle::Open.modes(x, &mut modes);
            assert!((on_axis(&modes) - Complex64::cis(x)).norm() < 1e-9, "{x}");
        }
        for (x, gain) in [(0.02, 1.0), (40.0, 2.0)] {
            Baffle::Rigid.modes(x, &mut modes[..x as usize + 25]);
            assert!((on_axis(&modes[..x as usize + 25]).norm() - gain).abs() < 0.01, "{x}");
        }
    }
}
