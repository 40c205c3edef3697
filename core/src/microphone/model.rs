//! What follows from the places of the capsules, at any radius.

use crate::maths::sphere::{Baffle, bessel_roots};
use crate::params::Mounting;
use crate::{Basis, Direction, MAX_CHANNELS, Rotation};
use nalgebra::DMatrix;
use realfft::num_complex::Complex64;

pub(crate) const DEGREES: usize = MAX_CHANNELS.isqrt();
/// The degrees of a plane wave that reach the largest sphere at 20 kHz.
const ALIASES: usize = 72;
/// An order is carried if the weakest mix of its harmonics is at most this much below the strongest.
const WORST_CONDITION: f64 = 10.0;
/// Noise is known at these many x, from the first on, each this much above the last.
pub(super) const POINTS: usize = 200;
const LOWEST_X: f64 = 4e-4;
const SPACING: f64 = 1.06;

#[derive(Debug)]
pub(crate) struct Model {
    pub order: usize,
    pub baffle: Baffle,
    /// For each `Mounting`: from the capsules to the SN3D harmonics.
    pub encoders: Vec<DMatrix<f64>>,
    /// For each `Mounting` and degree: the noise of its worst N3D channel, over that of one capsule.
    pub noises: Vec<[f64; DEGREES]>,
    /// The power that each degree gets from each degree of a diffuse field, over |b_k|².
    aliases: [[f64; ALIASES]; DEGREES],
    /// Rising x, each with the magnitudes of the [`equalisers`](Self::equalisers).
    pub boosts: Vec<(f64, [f64; DEGREES])>,
    /// For each degree, the zeros in ix of the filter that does its integrations. One that is not
    /// real stands for a pair.
    pub zeros: [Vec<Complex64>; DEGREES],
}

fn turn(mounting: Mounting) -> Rotation {
    Rotation::from_degrees(match mounting {
        Mounting::Upright => [0.0; 3],
        Mounting::Inverted => [0.0, 0.0, 180.0],
        Mounting::EndFire => [0.0, -90.0, 0.0],
    })
}

impl Model {
    /// `None` if the capsules cannot carry `order`.
    pub fn new(capsules: &[Direction], baffle: Baffle, order: usize) -> Option<Self> {
        let basis = Basis::Spherical(order);
        let encoder = |&mounting: &Mounting| {
            let turned: Vec<_> = capsules.iter().map(|&each| turn(mounting).turn(each)).collect();
            let harmonics = basis.orthonormal(&turned);
            let gram = &harmonics * harmonics.transpose();
            let powers = gram.symmetric_eigenvalues();
            (powers.min() * WORST_CONDITION.powi(2) > powers.max())
                .then(|| Some(gram.cholesky()?.solve(&harmonics)))?
        };
        let mut encoders = Mounting::ALL.iter().map(encoder).collect::<Option<Vec<_>>>()?;
        let rows =
            |degree: usize| (degree * degree..(degree + 1).pow(2)).filter(move |_| degree <= order);
        let noise = |encoder: &DMatrix<f64>| {
            std::array::from_fn(|n| rows(n).map(|row| encoder.row(row).norm()).fold(0.0, f64::max))
        };
        let noises = encoders.iter().map(noise).collect();

        // By the addition theorem, degree k makes two capsules alike by Legendre's P_k of their angle.
        let mut aliases = [[0.0; ALIASES]; DEGREES];
        for (first, second) in
            (0..capsules.len().pow(2)).map(|pair| (pair / capsules.len(), pair % capsules.len()))
        {
            let shared: [f64; DEGREES] = std::array::from_fn(|n| {
                rows(n)
                    .map(|row| encoders[0][(row, first)] * encoders[0][(row, second)])
                    .sum::<f64>()
                    / basis.multiplicity(n)
            });
            let (cosine, mut before, mut legendre) =
                (capsules[first].cosine_to(capsules[second]), 0.0, 1.0);
            for k in 0..ALIASES {
                let degree = k as f64;
                for (aliases, shared) in aliases.iter_mut().zip(shared) {
                    aliases[k] += (2.0 * degree + 1.0) * legendre * shared;
                }
                let next =
                    ((2.0 * degree + 1.0) * cosine * legendre - degree * before) / (degree + 1.0);
                before = std::mem::replace(&mut legendre, next);
            }
        }
        // These are exact, and in the bass their rounding would be louder than the degree itself.
        for (n, aliases) in aliases.iter_mut().enumerate() {
            for (k, alias) in aliases.iter_mut().enumerate().take(order + 1) {
                *alias = f64::from(k == n);
            }
        }
        for encoder in &mut encoders {
            for (index, mut row) in encoder.row_iter_mut().enumerate() {
                row /= basis.orthonormal_scale(index);
            }
        }
        let zeros = std::array::from_fn(|n| {
            bessel_roots(baffle.integrations(n)).iter().map(Complex64::inv).collect()
        });
        let mut model =
            Self { order, baffle, encoders, noises, aliases, boosts: Vec::new(), zeros };
        let places = (0..POINTS as i32).map(|point| LOWEST_X * SPACING.powi(point));
        model.boosts = places.map(|x| (x, model.equalisers(x).map(Complex64::norm))).collect();
        Some(model)
    }

    /// 1 / b_n of each degree, turned down as far as aliases add to its power in a diffuse field.
    /// All share a phase that takes out the sphere's delay, and suits their flat treble.
    pub fn equalisers(&self, x: f64) -> [Complex64; DEGREES] {
        let mut modes = [Complex64::ZERO; ALIASES];
        let modes = &mut modes[..ALIASES.min(self.order + x as usize + 10)];
        self.baffle.modes(x, modes);
        let common = Complex64::cis(x - (x / self.order as f64).atan());
        std::array::from_fn(|n| {
            if n > self.order {
                return Complex64::ZERO;
            }
            let power: f64 = modes
                .iter()
                .zip(self.aliases[n])
                .map(|(mode, alias)| mode.norm_sqr() * alias)
                .sum();
            common * modes[n].conj() / (modes[n].norm_sqr() * power).sqrt()
        })
    }
}
