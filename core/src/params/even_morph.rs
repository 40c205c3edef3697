//! `Even Morph`: the blend at which the rE spread has gone a given share of its way from A to B.

use crate::gegenbauer::beta;
use crate::metrics::spread_degrees;
use crate::{Basis, BusWeights, MAX_DEGREES};

/// The spread is known at this many even steps of the blend.
const STEPS: usize = 64;
/// The share of the way that counts for the blend itself. Where the spread stands still for a
/// while, the weights would else jump across.
const LEAST_PACE: f64 = 0.01;
/// In degrees: a change of the spread that leaves the blend linear, and one that makes it even.
const CHANGES: [f64; 2] = [1.0, 3.0];
/// The same for the change as a share of all the way that the spread goes, there and back.
const DIRECTNESS: [f64; 2] = [0.7, 0.95];

#[derive(Debug, Clone)]
pub(super) struct EvenMorph {
    /// For each step, the place on the slider. It rises from 0 to 1.
    places: [f32; STEPS + 1],
    /// From 0 for the linear blend to 1.
    evenness: f64,
}

impl EvenMorph {
    pub fn new(a: &BusWeights, b: &BusWeights, basis: Basis) -> Self {
        let spreads = spreads(a, b, basis);
        let mut ways = [0.0; STEPS + 1];
        for step in 1..=STEPS {
            ways[step] = ways[step - 1] + (spreads[step] - spreads[step - 1]).abs();
        }
        let whole_way = ways[STEPS].max(f64::MIN_POSITIVE);
        let change = (spreads[STEPS] - spreads[0]).abs();
        let place = |step: usize| {
            (1.0 - LEAST_PACE) * ways[step] / whole_way + LEAST_PACE * step as f64 / STEPS as f64
        };
        let between =
            |value: f64, [low, high]: [f64; 2]| ((value - low) / (high - low)).clamp(0.0, 1.0);
        Self {
            places: std::array::from_fn(|step| place(step) as f32),
            evenness: between(change, CHANGES) * between(change / whole_way, DIRECTNESS),
        }
    }

    /// The amount of B at a place on the slider. Both are from 0 to 1.
    #[inline(always)]
    pub fn amount(&self, place: f64) -> f64 {
        let mut step = 0;
        for half in [32, 16, 8, 4, 2, 1] {
            step += half * usize::from(self.places[step + half] < place as f32);
        }
        let (from, to) = (f64::from(self.places[step]), f64::from(self.places[step + 1]));
        let even = (step as i32 as f64 + ((place - from) / (to - from)).min(1.0)) / STEPS as f64;
        place + self.evenness * (even - place)
    }
}

/// In degrees, at each step. The two sums of rE are quadratic in the blend.
fn spreads(a: &BusWeights, b: &BusWeights, basis: Basis) -> [f64; STEPS + 1] {
    let degrees = (basis.order() + 1).min(MAX_DEGREES);
    let sums = |first: &BusWeights, second: &BusWeights| {
        let (mut moment, mut energy) = (0.0, 0.0);
        for n in 0..degrees {
            energy += basis.multiplicity(n) * first[n] * second[n];
            if n + 1 < degrees {
                let neighbours = first[n] * second[n + 1] + first[n + 1] * second[n];
                moment += beta(n, basis.dimension()) * basis.multiplicity(n) * neighbours;
            }
        }
        [moment, energy]
    };
    let (of_a, mixed, of_b) = (sums(a, a), sums(a, b), sums(b, b));
    std::array::from_fn(|step| {
        let amount = step as f64 / STEPS as f64;
        let rest = 1.0 - amount;
        let [moment, energy] = [0, 1].map(|sum| {
            rest * rest * of_a[sum] + 2.0 * rest * amount * mixed[sum] + amount * amount * of_b[sum]
        });
        spread_degrees(moment / energy.max(f64::MIN_POSITIVE))
    })
}
