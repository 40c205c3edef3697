use super::{Design, Setting};
use crate::Dimension;
use crate::gegenbauer::beta;
use crate::maths::tridiagonal::MAX_ROWS;

/// The pattern T_2N(x_0 cos(angle / 2)) with x_0 = cosh(arcosh(10^(sidelobes / 20)) / 2N): the
/// narrowest main lobe for sidelobes of a given, equal height. Zotter refers to Rafaely for it.
pub const DOLPH_CHEBYSHEV: Design = Design {
    name: "Dolph-Chebyshev",
    key: "dolph-chebyshev",
    purpose: "The narrowest lobe for a chosen sidelobe level",
    settings: &[Setting::Sidelobes],
    solve: |tuning, dimension, weights| {
        dolph_chebyshev(tuning.get(Setting::Sidelobes), dimension, weights)
    },
};

/// Runs the Chebyshev recurrence for T_N(x_0² (1 + x) - 1) on the weights themselves, since
/// coefficients of powers of x would cancel.
fn dolph_chebyshev(sidelobes_db: f64, dimension: Dimension, weights: &mut [f64]) {
    let order = weights.len() - 1;
    let stretch = (10f64.powf(sidelobes_db / 20.0).acosh() / (2 * order) as f64).cosh().powi(2);
    let mut betas = [0.0; MAX_ROWS];
    for (n, entry) in betas[..=order].iter_mut().enumerate() {
        *entry = beta(n, dimension);
    }

    // Entry n + 1 holds a_n, so that both neighbours of every weight exist.
    let mut older = &mut [0.0; MAX_ROWS + 2];
    let mut newer = &mut [0.0; MAX_ROWS + 2];
    newer[1] = 1.0;
    for step in 1..=order {
        let factor = if step == 1 { 1.0 } else { 2.0 };
        for n in 0..=step {
            let times_x = betas[n] * newer[n + 2] + (1.0 - betas[n]) * newer[n];
            older[n + 1] =
                factor * (stretch * times_x + (stretch - 1.0) * newer[n + 1]) - older[n + 1];
        }
        std::mem::swap(&mut older, &mut newer);
    }
    for (weight, value) in weights.iter_mut().zip(&newer[1..]) {
        *weight = value / newer[1];
    }
}
