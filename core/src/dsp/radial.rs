//! From a microphone's bands to the coefficients of its filters.
//!
//! The steep boost of the bass is recursive: a degree's own high-passes cancel its integrations. A
//! short FIR filter does all that is smooth: the rest of 1 / b_n, the aliases and the warping.

use super::block::LANES;
use super::kernel::radial::{Filters, Rung};
use crate::Basis;
use crate::microphone::{Array, ArrayBands, DAMPING, DEGREES, LATENCY, warped};
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Those in which a crossover's ringing falls by 120 dB.
const TAIL_TIME_CONSTANTS: f64 = 18.0;

/// A tiny array still needs its boost at half the rate, where the recursive filter has none left. An
/// FIR filter that made up for all of that would leak into the bass.
const MOST_UNWARPING: f64 = 3.0;

/// The response of the recursive filter with these zeros, without its high-passes.
fn boost(zeros: &[Complex64], x: f64) -> Complex64 {
    let factor = |zero: Complex64| 1.0 + zero * Complex64::I / x;
    zeros
        .iter()
        .map(|&zero| if zero.im == 0.0 { factor(zero) } else { factor(zero) * factor(zero.conj()) })
        .product()
}

pub(super) struct RadialDesign {
    rate: f64,
    transform: Arc<dyn ComplexToReal<f64>>,
    spectra: [Vec<Complex64>; DEGREES],
    scratch: Vec<Complex64>,
    response: Vec<f64>,
    window: Vec<f64>,
    /// For each degree, as [`Filters::taps`].
    taps: [Vec<f32>; DEGREES],
}

impl RadialDesign {
    pub fn new(rate: f64) -> Self {
        let length = LATENCY + 32 * ((rate / 50e3).ceil() as usize).min(4);
        let transform = RealFftPlanner::new().plan_fft_inverse((2 * length).next_power_of_two());
        // Flat over the inner half of each side of the peak.
        let window = |tap: usize| {
            let away = if tap < LATENCY {
                (LATENCY - tap) as f64 / (LATENCY + 1) as f64
            } else {
                (tap - LATENCY) as f64 / (length - LATENCY) as f64
            };
            0.5 + 0.5 * (PI * (2.0 * away - 1.0).max(0.0)).cos()
        };
        Self {
            rate,
            spectra: std::array::from_fn(|_| transform.make_input_vec()),
            scratch: transform.make_scratch_vec(),
            response: transform.make_output_vec(),
            window: (0..length).map(|tap| window(tap) / transform.len() as f64).collect(),
            taps: std::array::from_fn(|_| vec![0.0; length]),
            transform,
        }
    }

    pub fn length(&self) -> usize {
        self.window.len()
    }

    /// In samples.
    pub fn tail(&self, bands: &ArrayBands) -> usize {
        let lowest = bands.corners.into_iter().find(|&corner| corner > 0.0);
        self.length()
            + lowest.map_or(0, |corner| {
                (TAIL_TIME_CONSTANTS * self.rate / (PI * DAMPING * corner)) as usize + 200
            })
    }

    /// Works out the FIR filters, which depend on the array and its radius alone.
    pub fn fit(&mut self, array: &Array, bands: &ArrayBands) {
        let (model, size) = (&array.model, self.response.len());
        let highest = model.equalisers(bands.x_per_hertz * bands.highest());
        for bin in 0..=size / 2 {
            let hertz = (bin as f64 / size as f64 * self.rate).max(1.0);
            let wanted = if hertz < bands.highest() {
                model.equalisers(bands.x_per_hertz * hertz)
            } else {
                highest
            };
            let delay = Complex64::cis(-TAU * (bin * LATENCY) as f64 / size as f64);
            for (n, spectrum) in self.spectra.iter_mut().enumerate().take(model.order + 1) {
                let [digital, analogue] = [warped(hertz, self.rate), hertz.min(bands.highest())]
                    .map(|hertz| boost(&model.zeros[n], bands.x_per_hertz * hertz));
                let share =
                    (MOST_UNWARPING * (digital.norm_sqr() / analogue.norm_sqr()).sqrt()).min(1.0);
                let rest = wanted[n] * delay * share / digital;
                spectrum[bin] = if bin % (size / 2) == 0 { rest.re.into() } else { rest };
            }
        }
        for (spectrum, taps) in self.spectra.iter_mut().zip(&mut self.taps).take(model.order + 1) {
            // It refuses only other lengths, and ends that are not real.
            let _ = self.transform.process_with_scratch(
                spectrum,
                &mut self.response,
                &mut self.scratch,
            );
            for (tap, (sample, window)) in
                taps.iter_mut().rev().zip(self.response.iter().zip(&self.window))
            {
                *tap = (sample * window) as f32;
            }
        }
    }

    /// Tunes the filters of the harmonics from `first_row` on, and leaves their states.
    pub fn tune(
        &self,
        (array, bands): (&Array, &ArrayBands),
        basis: Basis,
        first_row: usize,
        filters: &mut Filters,
    ) {
        let degrees: [usize; LANES] =
            std::array::from_fn(|lane| basis.degree(first_row + lane).min(bands.order));
        for (place, tap) in filters.taps.iter_mut().enumerate() {
            *tap = degrees.map(|n| self.taps[n][place] * bands.levels[n] as f32);
        }
        let first =
            bands.corners[..=bands.order].iter().rposition(|&corner| corner == 0.0).unwrap_or(0);
        filters.weight = degrees.map(|n| bands.weights[first][n] as f32);
        for (band, rung) in (1..).zip(&mut filters.rungs) {
            let corner = bands.corners[band] * bands.x_per_hertz;
            // A degree's zeros go into its last high-passes, whose corners are nearest to them.
            let shares = |n: usize, section: usize| {
                let zero = n
                    .checked_sub(band)
                    .and_then(|above| array.model.zeros[n].get(2 * above + 1 - section));
                match zero.filter(|_| corner > 0.0).map(|zero| zero / corner) {
                    None => [0.0; 2],
                    Some(zero) if zero.im == 0.0 => [-zero.re, 0.0],
                    Some(zero) => [-2.0 * zero.re, zero.norm_sqr()],
                }
            };
            let of_section = |section| {
                let shares = degrees.map(|n| shares(n, section));
                [0, 1].map(|part| shares.map(|each| each[part] as f32))
            };
            *rung = Rung {
                step: (PI * bands.corners[band] / self.rate) as f32,
                shares: [0, 1].map(of_section),
                weight: degrees
                    .map(|n| (bands.weights[band][n] - bands.weights[band - 1][n]) as f32),
                states: rung.states,
            };
        }
    }
}
