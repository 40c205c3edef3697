//! Limited-memory BFGS with a backtracking line search (Nocedal and Wright, chapter 7).

use nalgebra::DMatrix;
use std::collections::VecDeque;

const MEMORY: usize = 12;

/// Descends from `start` for at most `steps` steps. `cost` gives its value and its gradient.
pub(super) fn minimise(
    start: DMatrix<f64>,
    steps: usize,
    cost: impl Fn(&DMatrix<f64>) -> (f64, DMatrix<f64>),
) -> DMatrix<f64> {
    let (mut value, mut gradient) = cost(&start);
    let mut point = start;
    // Pairs of a step and the change of gradient that it caused, the newest first.
    let mut history: VecDeque<(DMatrix<f64>, DMatrix<f64>)> = VecDeque::new();
    for _ in 0..steps {
        let mut direction = -&gradient;
        let mut shares = Vec::new();
        for (step, change) in &history {
            let share = step.dot(&direction) / step.dot(change);
            direction -= change * share;
            shares.push(share);
        }
        direction *= history.front().map_or(0.01 / gradient.norm().max(1e-12), |(step, change)| {
            step.dot(change) / change.norm_squared()
        });
        for ((step, change), share) in history.iter().zip(shares).rev() {
            direction += step * (share - change.dot(&direction) / step.dot(change));
        }

        let tries = (0..12)
            .map(|halvings| &direction * 0.5f64.powi(halvings))
            .map(|step| (cost(&(&point + &step)), step));
        let Some(((lower, slope), step)) = tries
            .into_iter()
            .find(|((tried, _), step)| *tried <= value + 1e-4 * gradient.dot(step))
        else {
            break;
        };
        let change = &slope - &gradient;
        let gain = value - lower;
        point += &step;
        value = lower;
        gradient = slope;
        if step.dot(&change) > 1e-18 {
            history.push_front((step, change));
            history.truncate(MEMORY);
        }
        if gain < 1e-7 * value.abs() {
            break;
        }
    }
    point
}
