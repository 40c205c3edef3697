//! From measured responses to a [`Head`]: thinned, aligned, equalised and cut short.

use super::spectra::{band_edge, impulse_response, nearest, transform};
use super::{CENTRE, Head, RATE, Response, STEP, TAPS};
use crate::error::refuse;
use crate::{Direction, Result};
use nalgebra::DMatrix;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use rustfft::FftPlanner;
use std::f64::consts::TAU;

/// The transform's length at [`RATE`], which also limits how much of a response is read.
const SIZE: usize = 512;
/// The least spacing of kept directions in degrees, on the horizon and elsewhere.
const HORIZON_SPACING: f64 = 4.5;
const SPACING: f64 = 8.0;
/// Measuring loudspeakers play little below this bin, 281 Hz. There a head only delays the sound.
const LOWEST_BIN: usize = 3;
/// The equaliser lifts by no more than this factor over its median: 20 dB.
const MAX_LIFT: f64 = 10.0;
/// In seconds. Onsets that lie further apart come from the loudspeakers' distances, and not the head.
const WIDEST_ONSETS: f64 = 0.5e-3;

/// The impulse responses of both ears to a source in one direction.
#[derive(Debug, Clone)]
pub struct Measurement {
    /// Where the source stood.
    pub direction: Direction,
    /// Left and right.
    pub ears: [Vec<f32>; 2],
    /// A further delay of each ear, in samples.
    pub delays: [f64; 2],
}

impl Measurement {
    /// When the sound arrives, in samples: the mean of both ears.
    pub(crate) fn onset(&self) -> f64 {
        let onset = |ear: usize| {
            let taps = &self.ears[ear];
            let peak = taps.iter().fold(0.0f32, |peak, tap| peak.max(tap.abs()));
            taps.iter().position(|tap| tap.abs() >= 0.3 * peak).unwrap_or(0) as f64
                + self.delays[ear]
        };
        (onset(0) + onset(1)) / 2.0
    }
}

impl Head {
    /// Prepares measurements at `rate` Hz. They may be uneven, and may leave parts of the sphere out.
    pub fn from_measurements(name: &str, rate: f64, measurements: &[Measurement]) -> Result<Self> {
        if !(8e3..=768e3).contains(&rate) {
            refuse!("the sample rate of {rate} Hz is outside 8 to 768 kHz");
        }
        let is_sound = |each: &Measurement| {
            each.ears.iter().flatten().all(|tap| tap.is_finite())
                && each.delays.iter().all(|delay| delay.abs() <= rate)
        };
        if let Some(index) = measurements.iter().position(|each| !is_sound(each)) {
            refuse!(
                "measurement {} has a sample that is not finite, or a delay of over a second",
                index + 1
            );
        }
        let kept = thin(measurements);
        if kept.len() < 6 {
            refuse!(
                "there are responses from {} distinct directions, and headphone filters need at least 6",
                kept.len()
            );
        }
        let directions: Vec<Direction> = kept.iter().map(|each| each.direction).collect();
        let bandwidth = (rate / 2.0).min(22_000.0);
        let mut spectra =
            aligned_spectra(&kept, rate, (bandwidth / RATE * SIZE as f64) as usize + 1);
        equalise(&mut spectra, &directions)?;
        extend_bass(&mut spectra);

        let mut planner = RealFftPlanner::new();
        let mut ear = |row: usize| {
            let limited = |(bin, values): (usize, &Vec<Complex64>)| {
                values[row] * band_edge(bin as f64 * RATE / SIZE as f64, bandwidth)
            };
            let taps = impulse_response(
                &mut planner,
                spectra.iter().enumerate().map(limited),
                SIZE,
                CENTRE,
                TAPS,
            );
            std::array::from_fn(|tap| (taps[tap] / STEP).round() as i16)
        };
        let response = |(index, direction): (usize, &Direction)| Response {
            angles: [direction.azimuth_degrees(), direction.elevation_degrees()]
                .map(|angle| (100.0 * angle).round() as i16),
            ears: [ear(2 * index), ear(2 * index + 1)],
        };
        let responses = directions.iter().enumerate().map(response).collect();
        Ok(Self {
            name: name.to_owned(),
            bandwidth: bandwidth as u16,
            responses,
            recent: Default::default(),
        })
    }
}

/// Drops silent measurements, and those that crowd a kept one. Mirror images stay together.
fn thin(measurements: &[Measurement]) -> Vec<&Measurement> {
    let mut sorted: Vec<&Measurement> = measurements
        .iter()
        .filter(|each| each.ears.iter().all(|ear| ear.iter().any(|&tap| tap != 0.0)))
        .collect();
    let angles = |each: &Measurement| {
        [each.direction.elevation_degrees(), each.direction.azimuth_degrees()]
            .map(|angle| (angle * 10.0).round() as i32)
    };
    sorted
        .sort_by_cached_key(|each| (angles(each)[0].abs(), angles(each)[0], angles(each)[1].abs()));
    let mut kept: Vec<&Measurement> = Vec::new();
    for each in sorted {
        let [_, y, z] = each.direction.xyz();
        let spacing = if z.abs() > 0.02 { SPACING } else { HORIZON_SPACING }.to_radians().cos();
        // Only its own side and the middle can crowd a direction, so both sides come out alike.
        let crowds = |other: &&Measurement| {
            other.direction.0.y * y > -1e-9 && other.direction.cosine_to(each.direction) > spacing
        };
        if !kept.iter().any(crowds) {
            kept.push(each);
        }
    }
    kept
}

/// Spectra with rows for the left and right ear in turn, and with the common delay taken out.
fn aligned_spectra(kept: &[&Measurement], rate: f64, bins: usize) -> Vec<Vec<Complex64>> {
    let mut onsets: Vec<f64> = kept.iter().map(|each| each.onset()).collect();
    let centre = onsets.iter().sum::<f64>() / kept.len() as f64;
    onsets.sort_by(f64::total_cmp);
    let tenth = onsets.len() / 10;
    let has_own_flights = onsets[onsets.len() - 1 - tenth] - onsets[tenth] > WIDEST_ONSETS * rate;
    let ears: Vec<(&[f32], f64)> = kept
        .iter()
        .flat_map(|each| {
            let flight = if has_own_flights { each.onset() - centre } else { 0.0 };
            [0, 1].map(|ear| (&each.ears[ear][..], each.delays[ear] - flight))
        })
        .collect();
    let lead = (0.002 * rate).round();
    let length = (SIZE as f64 / RATE * rate) as usize;
    let cropped = DMatrix::from_fn(ears.len(), length, |row, tap| {
        let (taps, delay) = ears[row];
        let place = (centre - delay).floor() - lead + tap as f64;
        if place >= 0.0 { taps.get(place as usize).map_or(0.0, |&tap| f64::from(tap)) } else { 0.0 }
    });
    let spacing = RATE / SIZE as f64 / rate;
    let mut spectra = transform(&cropped, lead, spacing, bins);
    for (bin, values) in spectra.iter_mut().enumerate() {
        for (value, (_, delay)) in values.iter_mut().zip(&ears) {
            *value *= Complex64::cis(TAU * spacing * bin as f64 * (centre - delay).rem_euclid(1.0));
        }
    }
    spectra
}

/// Divides by the minimum-phase response that has the level of the diffuse field.
fn equalise(spectra: &mut [Vec<Complex64>], directions: &[Direction]) -> Result<()> {
    let field: Vec<usize> = Direction::spiral(2000)
        .into_iter()
        .map(|direction| nearest(directions, direction))
        .collect();
    let ears = || field.iter().flat_map(|index| [2 * index, 2 * index + 1]);
    let level = |values: &Vec<Complex64>| {
        (ears().map(|row| values[row].norm_sqr()).sum::<f64>() / (2 * field.len()) as f64).sqrt()
    };
    let levels: Vec<f64> = spectra.iter().map(level).collect();
    let mut sorted = levels.clone();
    sorted.sort_by(f64::total_cmp);
    let floor = sorted[sorted.len() / 2] / MAX_LIFT;
    if !floor.is_normal() {
        refuse!("the responses are silent around their common onset");
    }

    // The real cepstrum, folded onto positive times, gives the minimum phase.
    let log_level = |bin: usize| levels[bin.min(SIZE - bin).min(levels.len() - 1)].max(floor).ln();
    let mut cepstrum: Vec<Complex64> =
        (0..SIZE).map(|bin| Complex64::from(log_level(bin) / SIZE as f64)).collect();
    let mut planner = FftPlanner::new();
    planner.plan_fft_inverse(SIZE).process(&mut cepstrum);
    for value in cepstrum[1..SIZE / 2].iter_mut() {
        *value *= 2.0;
    }
    cepstrum[SIZE / 2 + 1..].fill(Complex64::ZERO);
    planner.plan_fft_forward(SIZE).process(&mut cepstrum);

    // Some sets were measured with the polarity reversed.
    let in_phase: f64 = (LOWEST_BIN..2 * LOWEST_BIN)
        .flat_map(|bin| ears().map(move |row| (bin, row)))
        .map(|(bin, row)| (spectra[bin][row] / cepstrum[bin].exp()).re)
        .sum();
    for (values, log_response) in spectra.iter_mut().zip(cepstrum) {
        let inverse = (-log_response).exp() * in_phase.signum();
        for value in values.iter_mut() {
            *value *= inverse;
        }
    }
    Ok(())
}

/// Continues level and phase from the lowest good bin to a gain of 1 at 0 Hz.
fn extend_bass(spectra: &mut [Vec<Complex64>]) {
    let (low, good) = spectra.split_at_mut(LOWEST_BIN);
    for (bin, values) in low.iter_mut().enumerate() {
        let share = bin as f64 / LOWEST_BIN as f64;
        for (value, anchor) in values.iter_mut().zip(&good[0]) {
            *value = Complex64::from_polar(
                1.0 + share * share * (anchor.norm() - 1.0),
                share * anchor.arg(),
            );
        }
    }
}
