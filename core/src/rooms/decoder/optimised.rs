//! Tunes a matrix, under Max-rE weights, for even loudness and a long, well-aimed energy vector.

use super::lbfgs::minimise;
use super::symmetry::Symmetries;
use super::{Decoding, Feed, Score, unweighted, weighted, weights_of};
use crate::rooms::coverage::{Place, Probe, is_flat};
use crate::{Basis, Direction, design};
use nalgebra::{DMatrix, Vector3};

/// The steps of each round. A later one runs only if the aims had to be shifted.
const ROUNDS: [usize; 4] = [160, 60, 60, 60];
/// The cost of leaving the starting matrix. It keeps designs other than Max-rE well behaved.
const RESTRAINT: f64 = 0.02;
/// The cost of another loudspeaker being nearly as loud as the one that a source stands on.
const RIVALRY: f64 = 4.0;
/// The share of the energy by which that loudspeaker should lead.
const LEAD: f64 = 0.03;
/// How many times more a short energy vector costs at full sharpness.
const SHARPEST: f64 = 4.0;

/// What is asked of a source in one place.
#[derive(Clone, Copy, PartialEq)]
struct Aims {
    /// The natural logarithm of the energy, and the cost of missing it.
    level: f64,
    loudness: f64,
    direction: f64,
    length: f64,
}

impl Aims {
    const COVERED: Self = Self { level: 0.0, loudness: 3.0, direction: 2.2, length: 1.0 };
    const OUTSIDE: Self = Self { level: -0.5, loudness: 0.02, direction: 0.03, length: 0.01 };

    /// Below a dome the level falls evenly with the angle from its rim.
    fn below_dome(probe: &Probe) -> Self {
        let angle = (probe.source.degrees_to(probe.target) / 90.0).min(1.0);
        Self { level: -0.6 * angle, loudness: 1.0, direction: 0.3, length: 0.2 }
    }

    /// Asks for more wherever `tuned` does not clearly beat `start`, or has given up much length.
    fn shifted(self, tuned: Score, start: Score) -> Self {
        let more = |is_behind: bool, factor: f64| if is_behind { factor } else { 1.0 };
        let is_uneven = tuned.loudness_range_db > 0.7 * start.loudness_range_db + 0.01;
        let is_astray = tuned.mean_error_degrees > 0.8 * start.mean_error_degrees + 0.1;
        let has_slack = tuned.mean_r_e > start.mean_r_e - 0.03;
        Self {
            loudness: self.loudness * more(is_uneven, 3.0),
            direction: self.direction * more(is_astray && has_slack, 2.2),
            ..self
        }
    }
}

/// `start` has a mean energy of 1 under Max-rE weights, and so has the result. `sharpness` is from 0 to 1.
pub(super) fn tune(
    start: &DMatrix<f64>,
    basis: Basis,
    loudspeakers: &[Direction],
    probes: &[Probe],
    symmetries: &Symmetries,
    sharpness: f64,
) -> DMatrix<f64> {
    let inside = probes.iter().filter(|probe| probe.place == Place::Inside);
    let covered: Vec<Direction> = inside.map(|probe| probe.source).collect();
    let score = |matrix: &DMatrix<f64>| {
        let feed = |&direction| Feed { channel: 0, direction: Some(direction), trim: 1.0 };
        let feeds = loudspeakers.iter().map(feed).collect();
        Decoding {
            basis,
            dimension: basis.dimension(),
            design: crate::design::MAX_RE,
            matrix: matrix.clone(),
            low_matrix: None,
            feeds,
        }
        .score(&covered)
    };
    let mut aims = Aims::COVERED;
    let mut tuned = start.clone();
    let baseline = score(start);
    for steps in ROUNDS {
        tuned = descend([start, &tuned], steps, aims, basis, loudspeakers, probes, symmetries);
        let shifted = aims.shifted(score(&tuned), baseline);
        if std::mem::replace(&mut aims, shifted) == shifted {
            break;
        }
    }
    if sharpness == 0.0 {
        return tuned;
    }
    let aims = Aims { length: aims.length * (1.0 + SHARPEST * sharpness), ..aims };
    descend([start, &tuned], ROUNDS[0], aims, basis, loudspeakers, probes, symmetries)
}

/// Goes downhill from `from`, on a leash to `start`.
fn descend(
    [start, from]: [&DMatrix<f64>; 2],
    steps: usize,
    aims: Aims,
    basis: Basis,
    loudspeakers: &[Direction],
    probes: &[Probe],
    symmetries: &Symmetries,
) -> DMatrix<f64> {
    let max_re = weights_of(design::MAX_RE, basis, basis.dimension());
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

    let is_dome = !basis.is_circular() && !is_flat(probes);
    let aims_of = |probe: &Probe| match probe.place {
        Place::Outside if is_dome => Aims::below_dome(probe),
        Place::Outside => Aims::OUTSIDE,
        _ => aims,
    };
    let aims: Vec<Aims> = probes.iter().map(aims_of).collect();
    let restraint = RESTRAINT / start.norm_squared();
    let tuned = minimise(weighted(from, basis, &max_re), steps, |matrix| {
        // Each source's gains are replaced by the gradient of its cost.
        let mut gains = matrix * &harmonics;
        let mut columns = gains.as_mut_slice().chunks_mut(loudspeakers.len());
        let mut cost = restraint * (matrix - &start).norm_squared();
        for ((probe, &aims), gains) in probes.iter().zip(&aims).zip(columns.by_ref()) {
            cost += probe_cost(probe, aims, shares[probe.place as usize], loudspeakers, gains);
        }
        for (&leader, gains) in leaders.iter().zip(columns) {
            cost += rivalry_cost(leader, RIVALRY / loudspeakers.len() as f64, gains);
        }
        let gradient = gains * &transposed + (matrix - &start) * (2.0 * restraint);
        // Else a dome finds its level below in a lopsided way, which cancels when it is made even.
        (cost, if is_dome { symmetries.impose(&gradient) } else { gradient })
    });
    unweighted(&tuned, basis, &max_re)
}

fn probe_cost(
    probe: &Probe,
    aims: Aims,
    share: f64,
    loudspeakers: &[Direction],
    gains: &mut [f64],
) -> f64 {
    let mut energy = 1e-9;
    let mut intensity = Vector3::zeros();
    for (gain, loudspeaker) in gains.iter().zip(loudspeakers) {
        energy += gain * gain;
        intensity += loudspeaker.0 * (gain * gain);
    }
    let vector = intensity / energy;
    let length = (vector.norm_squared() + 1e-6).sqrt();
    let heard = vector / length;
    let level = energy.ln() - aims.level;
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
    let mut cost = 0.0;
    let mut pull = 0.0;
    for (index, gain) in gains.iter_mut().enumerate() {
        let excess =
            if index == leader { 0.0 } else { (*gain * *gain + LEAD - own * own).max(0.0) };
        cost += excess * excess;
        pull += excess;
        *gain *= 4.0 * share * excess;
    }
    gains[leader] = -4.0 * share * pull * own;
    share * cost
}
