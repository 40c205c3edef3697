//! The source directions that a layout covers: those that lie between its real loudspeakers.

use super::hull::Hull;
use crate::{Basis, Direction};

/// Two loudspeakers that are farther apart than this, in degrees, carry no phantom source.
const WIDEST_PAIR: f64 = 170.0;
/// A direction this close to the covered ones, in degrees, counts as one of them.
const MARGIN: f64 = 1.5;

/// A source to test a decoder with.
pub(super) struct Probe {
    pub source: Direction,
    /// The nearest covered direction, which is where the source should be heard.
    pub target: Direction,
    pub place: Place,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Place {
    Inside,
    /// On the edge of what is covered. For a ring, that is all there is.
    Rim,
    Outside,
}

/// Even sources over the basis's space. Each one outside also gives a source on the rim.
pub(super) fn probes(loudspeakers: &[Direction], basis: Basis) -> Vec<Probe> {
    let hull = Hull::new(loudspeakers);
    let sources = if basis.is_circular() {
        Direction::ring(360)
    } else {
        Direction::spiral(600 + 16 * basis.count())
    };
    let mut probes = Vec::new();
    for source in sources {
        let target =
            if hull.contains(source) { source } else { nearest_between(loudspeakers, source) };
        // A circular stream has no height, so a raised ring still covers it.
        let flat = target.on_horizon();
        let reachable = if basis.is_circular() { flat } else { target };
        if reachable.degrees_to(source) <= MARGIN {
            probes.push(Probe {
                source,
                target: if basis.is_circular() { target } else { source },
                place: Place::Inside,
            });
        } else {
            probes.push(Probe { source, target, place: Place::Outside });
            probes.push(Probe { source: reachable, target, place: Place::Rim });
        }
    }
    probes
}

/// Whether next to no source lies between the loudspeakers, as with a ring.
pub(super) fn is_flat(probes: &[Probe]) -> bool {
    probes.iter().filter(|probe| probe.place == Place::Inside).count() * 10 < probes.len() / 2
}

/// Those of `sources` that the loudspeakers cover, or else the rim that is nearest to them.
pub(super) fn covered(loudspeakers: &[Direction], sources: &[Direction]) -> Vec<Direction> {
    let hull = Hull::new(loudspeakers);
    let nearest = |source: &Direction| nearest_between(loudspeakers, *source);
    let is_covered = |source: &&Direction| {
        hull.contains(**source) || nearest(source).degrees_to(**source) <= MARGIN
    };
    let inside: Vec<Direction> = sources.iter().filter(is_covered).copied().collect();
    if inside.len() * 20 >= sources.len() { inside } else { sources.iter().map(nearest).collect() }
}

/// The nearest direction that is a loudspeaker or lies on the arc between two.
fn nearest_between(loudspeakers: &[Direction], source: Direction) -> Direction {
    let widest = WIDEST_PAIR.to_radians().cos();
    let on_arc = |first: Direction, second: Direction| {
        let apart = first.cosine_to(second);
        let a = first.cosine_to(source);
        let b = second.cosine_to(source);
        let first_gain = a - apart * b;
        let second_gain = b - apart * a;
        let is_between = apart >= widest && first_gain > 0.0 && second_gain > 0.0;
        is_between
            .then(|| Direction::along(first.0 * first_gain + second.0 * second_gain))
            .flatten()
    };
    let arcs = (0..loudspeakers.len())
        .flat_map(|a| (0..a).filter_map(move |b| on_arc(loudspeakers[a], loudspeakers[b])));
    let nearest = arcs
        .chain(loudspeakers.iter().copied())
        .max_by(|a, b| a.cosine_to(source).total_cmp(&b.cosine_to(source)));
    nearest.unwrap_or(source)
}
