//! `Even Morph`: the blend at which the rE spread has gone a given share of its way from A to B.

use super::degrees::each;
use crate::gegenbauer::beta;
use crate::{Basis, BusWeights, MAX_DEGREES};
use fearless_simd::{Level, dispatch};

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
        dispatch!(Level::new(), _simd => Self::between(a, b, basis))
    }

    #[inline(always)]
    fn between(a: &BusWeights, b: &BusWeights, basis: Basis) -> Self {
        let spreads = spreads(a, b, basis);
        let mut ways = [0.0; STEPS + 1];
        for step in 1..=STEPS {
            ways[step] = ways[step - 1] + (spreads[step] - spreads[step - 1]).abs();
        }
        let whole_way = ways[STEPS].max(f64::MIN_POSITIVE);
        let change = (spreads[STEPS] - spreads[0]).abs();
        let place = |step: usize| {
            (1.0 - LEAST_PACE) / whole_way * ways[step]
                + LEAST_PACE / STEPS as f64 * step as i32 as f64
        };
        let between =
            |value: f64, [low, high]: [f64; 2]| ((value - low) / (high - low)).clamp(0.0, 1.0);
        Self {
            places: each(|step| place(step) as f32),
            evenness: between(change, CHANGES) * between(change / whole_way, DIRECTNESS),
        }
    }

    /// The amount of B at a place on the slider. Both are from 0 to 1.
    #[inline(always)]
    pub fn amount(&self, place: f64) -> f64 {
        // Positive numbers order like their bits, which are quicker to compare.
        let bits = |place: f32| place.to_bits() as i32;
        let mut step = 0;
        for half in [32, 16, 8, 4, 2, 1] {
            step += half * usize::from(bits(self.places[step + half]) < bits(place as f32));
        }
        let (from, to) = (f64::from(self.places[step]), f64::from(self.places[step + 1]));
        let even = (step as i32 as f64 + ((place - from) / (to - from)).min(1.0)) / STEPS as f64;
        place + self.evenness * (even - place)
    }
}

/// In degrees, at each step. The two sums of rE are quadratic in the blend.
#[inline(always)]
fn spreads(a: &BusWeights, b: &BusWeights, basis: Basis) -> [f64; STEPS + 1] {
    let degrees = (basis.order() + 1).min(MAX_DEGREES);
    // The moment and the energy, of A alone, of both together and of B alone.
    let [mut moments, mut energies] = [[0.0; 3]; 2];
    for n in 0..degrees {
        let count = basis.multiplicity(n);
        let coupling = if n + 1 < degrees { beta(n, basis.dimension()) * count } else { 0.0 };
        let next = (n + 1).min(degrees - 1);
        for (term, (first, second)) in [(a, a), (a, b), (b, b)].into_iter().enumerate() {
            energies[term] += count * first[n] * second[n];
            moments[term] += coupling * (first[n] * second[next] + first[next] * second[n]);
        }
    }
    let mut spreads = [0.0; _];
    for (step, spread) in spreads.iter_mut().enumerate() {
        let amount = step as i32 as f64 / STEPS as f64;
        let rest = 1.0 - amount;
        let blended = |[of_a, mixed, of_b]: [f64; 3]| {
            rest * rest * of_a + 2.0 * rest * amount * mixed + amount * amount * of_b
        };
        *spread =
            arc_cosine(blended(moments) / blended(energies).max(f64::MIN_POSITIVE)).to_degrees();
    }
    spreads
}

/// Within 3e-8, by 4.4.46 of Abramowitz and Stegun. Unlike a call, it runs in vectors.
#[inline(always)]
fn arc_cosine(cosine: f64) -> f64 {
    const TERMS: [f64; 8] = [
        1.570_796_305_0,
        -0.214_598_801_6,
        0.088_978_987_4,
        -0.050_174_304_6,
        0.030_891_881_0,
        -0.017_088_125_6,
        0.006_670_090_1,
        -0.001_262_491_1,
    ];
    let size = if cosine.abs() < 1.0 { cosine.abs() } else { 1.0 };
    let angle = (1.0 - size).sqrt() * TERMS.iter().rev().fold(0.0, |sum, term| sum * size + term);
    if cosine < 0.0 { std::f64::consts::PI - angle } else { angle }
}

#[cfg(test)]
mod tests {
    #[test]
    fn arc_cosine_is_that_of_the_library() {
        for cosine in (-1000..=1000).map(|step| f64::from(step) / 1000.0) {
            assert!((super::arc_cosine(cosine) - cosine.acos()).abs() < 3e-8, "{cosine}");
        }
    }
}
