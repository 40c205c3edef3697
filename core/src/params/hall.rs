//! The hall that the reverb plays, and the pattern of its tail.

use super::degrees::total;
use super::{Param, Settings};
use crate::{Basis, BusWeights, DesignSection, MAX_DEGREES};

impl Param {
    /// `Reverb`, and what shapes its hall.
    pub const OF_HALL: [Self; 6] =
        [Self::Reverb, Self::Decay, Self::BassDecay, Self::TrebleDecay, Self::Size, Self::PreDelay];
}

impl DesignSection {
    /// The weights of the pattern of Zonal Reverb's tail, whose energy Σ m_n a_n² is 1.
    ///
    /// `Focus` blends an even field with the design, at equal energy.
    pub fn focused(&self, settings: &Settings) -> BusWeights {
        let focus = settings.get(Param::Focus) / 100.0;
        let mut weights =
            at_unit_energy(self.blend(settings, 0.0), self.basis()).map(|weight| focus * weight);
        weights[0] += 1.0 - focus;
        at_unit_energy(weights, self.basis())
    }
}

/// A pattern that comes to nothing stays quiet.
fn at_unit_energy(weights: BusWeights, basis: Basis) -> [f64; MAX_DEGREES] {
    let energy = total::<MAX_DEGREES>(basis, |n| weights[n] * weights[n]);
    weights.map(|weight| weight / energy.max(1e-4).sqrt())
}
