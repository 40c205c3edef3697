//! Takes out the bass boost that loudspeakers at a finite distance give to each degree.
//!
//! That boost is the Bessel polynomial F_n at X = c / (s r), so 1 / F_n is a high-pass of order n
//! (Daniel, "Spatial sound encoding including near field effect", 2003).

use super::{SPEED_OF_SOUND, TAIL_TIME_CONSTANTS, blend};
use crate::dsp::block::Block;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::filter::{FilterBank, Tuning};
use crate::dsp::time::{Clock, Fader};
use crate::dsp::{ChannelSet, Setup, Time};
use crate::maths::sphere::bessel_roots;
use crate::{Basis, MAX_DEGREES};

pub(in crate::dsp) struct NearField {
    /// For each degree.
    cascades: Vec<Vec<Tuning>>,
    bank: FilterBank,
    /// Each harmonic but W.
    rows: ChannelSet,
    table: Table,
    fader: Fader,
    tail: usize,
}

/// The sections of 1 / F_n, where c / r is `corner` radians a sample.
fn cascade(degree: usize, corner: f64) -> Vec<Tuning> {
    let section = |root: &nalgebra::Complex<f64>| {
        let size = root.re.hypot(root.im);
        Tuning {
            step: corner / size / 2.0,
            damping: -2.0 * root.re / size,
            // A real pole is a double one, of which a zero cancels one.
            shares: if root.im == 0.0 { [1.0, 1.0, 0.0] } else { Tuning::HIGH_PASS },
        }
    };
    bessel_roots(degree).iter().map(section).collect()
}

impl NearField {
    /// `radius` is in metres.
    pub fn new(radius: f64, setup: Setup) -> Self {
        let corner = SPEED_OF_SOUND / radius / setup.rate;
        let cascades: Vec<_> = (0..MAX_DEGREES).map(|degree| cascade(degree, corner)).collect();
        Self {
            bank: FilterBank::new(setup.unit, cascades.iter().map(Vec::len).fold(0, usize::max)),
            cascades,
            rows: ChannelSet::NONE,
            table: Table::default(),
            fader: Fader::default(),
            tail: (TAIL_TIME_CONSTANTS / corner) as usize,
        }
    }

    pub fn switch(&mut self, is_on: bool, basis: Basis, clock: Clock) {
        if is_on && (clock.jumps || !self.fader.is_open(clock.now)) {
            self.rows = ChannelSet::first(basis.count()) - ChannelSet::MONO;
            self.bank.clear();
            for row in 1..basis.count() {
                self.bank.tune(row, &self.cascades[basis.degree(row)]);
            }
        }
        self.fader.aim(is_on.into(), clock);
    }

    pub fn tail(&self, now: Time) -> usize {
        if self.fader.is_open(now) { self.tail } else { 0 }
    }

    pub fn process(&mut self, now: Time, input: &mut Block) {
        if !self.fader.is_open(now) {
            return;
        }
        // The filters ring on in rows that have fallen silent.
        input.sounding |= self.rows;
        let levels = self.fader.levels(now);
        let frames = input.frames;
        let rows = Outputs::of_block(input, &mut self.table);
        self.bank.process(self.rows, frames, rows, |_, dry, wet| blend(dry, wet, &levels));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_degree_has_all_its_poles_and_they_are_stable() {
        for degree in 1..MAX_DEGREES {
            let sections = cascade(degree, 2.0);
            assert!(sections.iter().all(|section| section.damping > 0.0));
            // The poles of F_n add up to n (n + 1) / 2.
            let poles = |each: &Tuning| each.step * each.damping / (1.0 + each.shares[1]);
            let sum: f64 = sections.iter().map(poles).sum();
            assert!((sum / (degree * (degree + 1) / 2) as f64 - 1.0).abs() < 1e-9, "{degree}");
        }
    }
}
