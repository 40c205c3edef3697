//! Tunes a matrix, under Max-rE weights, for even loudness and a long, well-aimed energy vector.

use super::coverage::{Place, Probe};
use super::lbfgs::minimise;
use super::{unweighted, weighted, weights_of};
use crate::{Basis, Direction, design};
use nalgebra::{DMatrix, Vector3};

const STEPS: usize = 200;
/// The cost of leaving the starting matrix. It keeps designs other than Max-rE well behaved.
const RESTRAINT: f64 = 0.02;
/// The cost of another loudspeaker being nearly as loud as the one that a source stands on.
const RIVALRY: f64 = 4.0;
/// The share of the energy by which that loudspeaker should lead.
const LEAD: f64 = 0.03;

/// What is asked of a source in one place.
struct Aims {
    /// The natural logarithm of the energy, and the cost of missing it.
    level: f64,
    loudness: f64,
    direction: f64,
    length: f64,
}

impl Aims {
    const COVERED: Self = Self { level: 0.0, loudness: 3.0, direction: 3.0, length: 1.0 };
    const OUTSIDE: Self = Self { level: -0.5, loudness: 0.02, direction: 0.03, length: 0.01 };
}

/// `start` has a mean energy of 1 under Max-rE weights, and so has the result.
pub(super) fn tune(
    start: &DMatrix<f64>,
    basis: Basis,
    loudspeakers: &[Direction],
    probes: &[Probe],
) -> DMatrix<f64> {
    let max_re = weights_of(design::MAX_RE, basis);
    let start = weighted(start, basis, &max_re);
    let count = |place| probes.iter().filter(|probe| probe.place == place).count() as f64;
    // The rim weighs as much as a tenth of the outside, whose sources it was made from.
    let covered = count(Place::Inside) + 0.1 * count(Place::Rim);
    let share = |place| match place {
        Place::Inside => 1.0 / covered,
        Place::Rim => 0.1 / covered,
        Place::Outside => 1.0 / (count(Place::Inside) + count(Place::Outside)),
    };
    let shares = [Place::Inside, Place::Rim, Place::Outside].map(share);

    // A circular stream cannot point at a raised loudspeaker.
    let is_reachable =
        |each: &Direction| !basis.is_circular() || each.elevation_degrees().abs() < 5.0;
    let leaders: Vec<usize> =
        (0..loudspeakers.len()).filter(|&index| is_reachable(&loudspeakers[index])).collect();
    let sources = probes
        .iter()
        .map(|probe| probe.source)
        .chain(leaders.iter().map(|&index| loudspeakers[index]));
    let harmonics = basis.orthonormal(&sources.collect::<Vec<_>>());
    let transposed = harmonics.transpose();

    let restraint = RESTRAINT / start.norm_squared();
    let tuned = minimise(start.clone(), STEPS, |matrix| {
        // Each source's gains are replaced by the gradient of its cost.
        let mut gains = matrix * &harmonics;
        let mut columns = gains.as_mut_slice().chunks_mut(loudspeakers.len());
        let mut cost = restraint * (matrix - &start).norm_squared();
        for (probe, gains) in probes.iter().zip(columns.by_ref()) {
            cost += probe_cost(probe, shares[probe.place as usize], loudspeakers, gains);
        }
        for (&leader, gains) in leaders.iter().zip(columns) {
            cost += rivalry_cost(leader, RIVALRY / loudspeakers.len() as f64, gains);
        }
        (cost, gains * &transposed + (matrix - &start) * (2.0 * restraint))
    });
    unweighted(&tuned, basis, &max_re)
}

fn probe_cost(probe: &Probe, share: f64, loudspeakers: &[Direction], gains: &mut [f64]) -> f64 {
    let aims = if probe.place == Place::Outside { Aims::OUTSIDE } else { Aims::COVERED };
    let (mut energy, mut intensity) = (1e-9, Vector3::zeros());
    for (gain, loudspeaker) in gains.iter().zip(loudspeakers) {
        energy += gain * gain;
        intensity += loudspeaker.0 * (gain * gain);
    }
    let vector = intensity / energy;
    let length = (vector.norm_squared() + 1e-6).sqrt();
    let (heard, level) = (vector / length, energy.ln() - aims.level);
    let agreement = heard.dot(&probe.target.0);
    // A fourth power holds the loudest and the softest direction in check.
    let loudness = aims.loudness * level * level * (1.0 + level * level);
    let cost = loudness + aims.direction * 2.0 * (1.0 - agreement) + aims.length * (1.0 - length);

    let by_vector = (probe.target.0 - heard * agreement) * (-2.0 * aims.direction / length)
        - heard * aims.length;
    let by_energy =
        2.0 * aims.loudness * level * (1.0 + 2.0 * level * level) - by_vector.dot(&vector);
    for (gain, loudspeaker) in gains.iter_mut().zip(loudspeakers) {
        *gain *= 2.0 * share / energy * (by_energy + by_vector.dot(&loudspeaker.0));
    }
    share * cost
}

fn rivalry_cost(leader: usize, share: f64, gains: &mut [f64]) -> f64 {
    let own = gains[leader];
    let (mut cost, mut pull) = (0.0, 0.0);
    for (index, gain) in gains.iter_mut().enumerate() {
        let excess =
            if index == leader { 0.0 } else { (*gain * *gain + LEAD - own * own).max(0.0) };
        (cost, pull) = (cost + excess * excess, pull + excess);
        *gain *= 4.0 * share * excess;
    }
    gains[leader] = -4.0 * share * pull * own;
    share * cost
}
