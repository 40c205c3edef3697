//! The covariance constraint of Zaunschirm, Schörkhuber and Höldrich (JASA 143, 2018).
//!
//! At a low order the two ears hear a diffuse field too much alike, which puts reverberation in
//! the middle of the head. Mixing the ears' filters gives them the head's own covariance.

use nalgebra::{ComplexField, Matrix2};
use realfft::num_complex::Complex64;

type Matrix = Matrix2<Complex64>;

/// The share of the energy that is added to each ear alone. It bounds the mix in the deep bass,
/// where the ears hear the same.
const FLOOR: f64 = 1e-3;

/// Of the two ears' values in many directions, each with its weight, scaled to a trace of 1.
pub(super) fn covariance(values: impl Iterator<Item = ([Complex64; 2], f64)>) -> Matrix {
    let term = |(ears, weight): ([Complex64; 2], f64)| {
        Matrix::from_fn(|row, column| ears[row] * ears[column].conj() * weight)
    };
    let sum: Matrix = values.map(term).sum();
    sum.unscale(sum.trace().re.max(1e-30)) + Matrix::identity().scale(FLOOR)
}

/// Of a positive definite matrix.
fn square_root(matrix: Matrix) -> Matrix {
    let root = matrix.determinant().modulus().sqrt();
    (matrix + Matrix::identity().scale(root)).unscale((matrix.trace().re + 2.0 * root).sqrt())
}

/// The mix that takes the covariance `fitted` to `measured`, and changes the signals least.
pub(super) fn mix(fitted: Matrix, measured: Matrix) -> Matrix {
    let root = square_root(fitted);
    let Some(inverse) = root.try_inverse() else { return Matrix::identity() };
    inverse * square_root(root * measured * root) * inverse
}
