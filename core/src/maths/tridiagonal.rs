//! Eigenvalues and null vectors of small tridiagonal matrices, without allocation.

use crate::Order;

/// Bounds the time of a solve. Orders up to 31 need a small part of it.
pub(crate) const MAX_STEPS: usize = 1000;
pub(crate) const MAX_ROWS: usize = Order::MAX + 1;

/// Stands in for a pivot of exactly zero: the huge ratio it causes cancels in the next row.
const TINY_PIVOT: f64 = 1e-140;

/// One row: `below` v_{n-1} + `diagonal` v_n + `above` v_{n+1}.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row {
    pub below: f64,
    pub diagonal: f64,
    pub above: f64,
}

/// The largest eigenvalue of a matrix whose entries beside the diagonal are positive.
///
/// Ostrowski's square-root iteration on the determinant, from the largest row sum downwards. Its step
/// is (Σ (x - λ)^-2)^-1/2 over all eigenvalues, so it never passes one, and it converges cubically.
pub(crate) fn largest_eigenvalue(rows: &[Row]) -> f64 {
    let scale =
        rows.iter().map(|row| row.below + row.diagonal.abs() + row.above).fold(0.0, f64::max);
    let mut value =
        rows.iter().map(|row| row.below + row.diagonal + row.above).fold(f64::MIN, f64::max);
    for _ in 0..MAX_STEPS {
        // The determinant is the product of the pivots, so the sum is -(Σ log pivot)''.
        let mut inverse_pivot = 0.0;
        let mut log_slope = 0.0;
        let mut log_bend = 0.0;
        let mut above = 0.0;
        let mut sum = 0.0;
        for row in rows {
            let coupling = row.below * above * inverse_pivot;
            let pivot = value - row.diagonal - coupling;
            if pivot <= 0.0 {
                return value;
            }
            let slope = 1.0 + coupling * log_slope;
            let bend = coupling * (log_slope * log_slope + log_bend);
            inverse_pivot = 1.0 / pivot;
            log_slope = slope * inverse_pivot;
            log_bend = log_slope * log_slope + bend * inverse_pivot;
            above = row.above;
            sum += log_bend;
        }
        let step = f64::sqrt(sum).recip();
        value -= step;
        if step < 1e-16 * scale {
            break;
        }
    }
    value
}

/// Fills `vector` with the solution of (T - `shift`) v = 0 that has v_0 = 1.
///
/// A recurrence is stable only while its solution grows. So this runs one from each end and joins
/// them at the row where they agree best, which is a twisted factorisation (Parlett and Dhillon).
pub(crate) fn null_vector(rows: &[Row], shift: f64, vector: &mut [f64]) {
    let ratio = |entry: f64, pivot: f64| -entry / if pivot == 0.0 { TINY_PIVOT } else { pivot };
    // v_{n-1} / v_n from the top, and v_{n+1} / v_n from the bottom.
    let mut upward = [0.0; MAX_ROWS];
    let mut downward = [0.0; MAX_ROWS];
    for n in 1..rows.len() {
        let top = &rows[n - 1];
        let mirror = rows.len() - n;
        upward[n] = ratio(top.above, top.diagonal - shift + top.below * upward[n - 1]);
        let bottom = &rows[mirror];
        downward[mirror - 1] =
            ratio(bottom.below, bottom.diagonal - shift + bottom.above * downward[mirror]);
    }
    let misfit = |n: usize| {
        (rows[n].below * upward[n] + rows[n].diagonal - shift + rows[n].above * downward[n]).abs()
    };
    let joint = (0..rows.len()).min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).unwrap_or(0);

    vector[joint] = 1.0;
    for n in (0..joint).rev() {
        vector[n] = vector[n + 1] * upward[n + 1];
    }
    for n in joint + 1..rows.len() {
        vector[n] = vector[n - 1] * downward[n - 1];
    }
    let first = vector[0];
    for entry in vector.iter_mut() {
        *entry /= first;
    }
}
