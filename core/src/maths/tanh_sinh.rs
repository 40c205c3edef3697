//! The tanh-sinh rule. It copes with sin(angle)^(D - 2), which is not smooth on the axis for real D.

use std::f64::consts::PI;

/// Nodes from 0 to 1, each with a weight that is right up to a common factor.
pub(super) fn nodes(step: f64) -> impl Iterator<Item = (f64, f64)> {
    let reach = (3.2 / step) as i32;
    (-reach..=reach).map(move |node| {
        let t = f64::from(node) * step;
        let share = 1.0 / (1.0 + (-PI * t.sinh()).exp());
        (share, t.cosh() * share * (1.0 - share))
    })
}
