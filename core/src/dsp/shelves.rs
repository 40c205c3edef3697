//! The equaliser of `Hold`: a gain, and a second-order shelf between each two octaves.
//!
//! A shelf is (g u² + √g u + 1) / (u² + u + 1), with u = s over its corner, so it has minimum phase
//! and its poles never move. The cascade is played as the sum of its partial fractions. Its states
//! then do not depend on the tuning, which can glide as weights do.

use super::kernel::equalise::{SHELVES, Taps};
use super::kernel::split::{ring_time, warped};
use crate::hold::{POINTS, Spectrum, frequency};
use crate::params::section::MAX_BOOST;
use rustfft::num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;

const OCTAVES: usize = SHELVES + 1;
/// How often the octaves are measured and corrected. More gains less than 0.1 dB.
const ROUNDS: usize = 3;

/// In Hz. A shelf that rises starts below its poles, so they lie a little above the octaves' edge.
fn corner(shelf: usize) -> f64 {
    125.0 * (shelf as f64 + 0.65).exp2()
}

/// For how many samples the equaliser of `Hold` can ring, at a rate in Hz.
pub fn hold_tail(rate: f64) -> usize {
    // Its poles decay half as fast as real ones.
    2 * ring_time(warped(corner(0), rate))
}

/// One shelf's response is `base` + (g - 1) `high` + (√g - 1) `middle`.
#[derive(Clone, Copy, Default)]
struct Factor {
    base: f32,
    high: Complex32,
    middle: Complex32,
}

#[derive(Clone, Copy, Default)]
struct Shelf {
    /// Its power at each point is 1 + (g² - 1) `high` - (g - 1) `middle`.
    high: Spectrum,
    middle: Spectrum,
    /// What it multiplies each pole's residue by, and last the direct path.
    factors: [Factor; OCTAVES],
}

pub(super) struct Shelves {
    /// Those below half the sample rate.
    shelves: Vec<Shelf>,
    /// In the z-plane.
    pub poles: [Complex64; SHELVES],
    /// What takes each pole's residue to the taps of its two states.
    to_taps: [[Complex32; 2]; SHELVES],
}

fn narrowed(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

impl Shelves {
    pub fn new(rate: f64) -> Self {
        let playable = (0..SHELVES).map(corner).take_while(|&hertz| hertz < 0.45 * rate);
        let corners: Vec<f64> = playable.map(|hertz| warped(hertz, rate)).collect();
        let root = Complex64::cis(TAU / 3.0);
        let shelf_at = |&own: &f64| {
            let factor = |s: Complex64| {
                let u = s / own;
                let scale = (u * u + u + 1.0).inv();
                Factor { base: 1.0, high: narrowed(u * u * scale), middle: narrowed(u * scale) }
            };
            // In z, and doubled for the conjugate pole.
            let scale = 4.0 * own / ((2.0 * root + 1.0) * (1.0 - (root * own).powi(2)));
            let [high, middle] = [root * root * scale, root * scale].map(narrowed);
            let residue = Factor { base: 0.0, high, middle };
            let mut shelf = Shelf::default();
            for (entry, &other) in shelf.factors.iter_mut().zip(&corners) {
                *entry = if other == own { residue } else { factor(root * other) };
            }
            shelf.factors[SHELVES] = factor(Complex64::from(-1.0));
            for point in 0..POINTS {
                let square = (warped(frequency(point), rate) / own).powi(2);
                let middle = square / (1.0 - square + square * square);
                shelf.middle[point] = middle as f32;
                shelf.high[point] = (middle * square) as f32;
            }
            shelf
        };
        let mut poles = [Complex64::ZERO; SHELVES];
        for (pole, corner) in poles.iter_mut().zip(&corners) {
            *pole = (1.0 + root * corner) / (1.0 - root * corner);
        }
        let to_taps = poles.map(|pole| [pole.conj(), (1.0 - pole).inv()].map(narrowed));
        Self { shelves: corners.iter().map(shelf_at).collect(), poles, to_taps }
    }

    /// The tuning that brings each octave of a sound with these `amplitudes` to a power of 1.
    pub fn restore(&self, amplitudes: &Spectrum) -> Taps {
        let most = MAX_BOOST as f32;
        let mut levels = [1.0; OCTAVES];
        let mut gains = [1.0; SHELVES];
        for _ in 0..ROUNDS {
            let mut heard = amplitudes.map(|each| (levels[0] * each.max(1.0 / most)).powi(2));
            for (Shelf { high, middle, .. }, gain) in self.shelves.iter().zip(gains) {
                for point in 0..POINTS {
                    heard[point] *=
                        1.0 + (gain * gain - 1.0) * high[point] - (gain - 1.0) * middle[point];
                }
            }
            for (level, [lower, upper]) in levels.iter_mut().zip(heard.as_chunks().0) {
                *level = (*level / (0.5 * (lower + upper)).sqrt()).min(most);
            }
            gains = std::array::from_fn(|shelf| levels[shelf + 1] / levels[shelf]);
        }
        self.taps(levels[0], gains)
    }

    fn taps(&self, level: f32, gains: [f32; SHELVES]) -> Taps {
        let mut residues = [Complex32::from(level); OCTAVES];
        for (shelf, gain) in self.shelves.iter().zip(gains) {
            let root = gain.sqrt();
            for (residue, Factor { base, high, middle }) in residues.iter_mut().zip(shelf.factors) {
                *residue *= base + (gain - 1.0) * high + (root - 1.0) * middle;
            }
        }
        let mut taps = [0.0; _];
        for ((pair, residue), to_taps) in
            taps.as_chunks_mut().0.iter_mut().zip(residues).zip(self.to_taps)
        {
            *pair = to_taps.map(|factor| (residue * factor).re);
        }
        taps[2 * SHELVES] = residues[SHELVES].re;
        taps
    }
}
