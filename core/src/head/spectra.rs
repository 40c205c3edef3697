//! Spectra at any frequencies, which is how responses change their sample rate.

use crate::Direction;
use nalgebra::DMatrix;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The spectra of the rows of `signals` at `bins` multiples of `spacing` cycles a sample, with time
/// counted from tap `origin`. The result has one vector a bin, with an entry for each row.
pub(super) fn transform(
    signals: &DMatrix<f64>,
    origin: f64,
    spacing: f64,
    bins: usize,
) -> Vec<Vec<Complex64>> {
    let waves = DMatrix::from_fn(signals.ncols(), 2 * bins, |tap, column| {
        let phase = -TAU * spacing * (column / 2) as f64 * (tap as f64 - origin);
        if column % 2 == 0 { phase.cos() } else { phase.sin() }
    });
    let parts = signals * waves;
    let bin = |bin: usize| {
        (0..parts.nrows())
            .map(|row| Complex64::new(parts[(row, 2 * bin)], parts[(row, 2 * bin + 1)]))
            .collect()
    };
    (0..bins).map(bin).collect()
}

/// A spectrum of `size` points as samples, `delay` of them late. Bins that it lacks are zero.
pub(super) fn samples(
    planner: &mut RealFftPlanner<f64>,
    spectrum: impl Iterator<Item = Complex64>,
    size: usize,
    delay: usize,
) -> Vec<f64> {
    let mut bins = vec![Complex64::ZERO; size / 2 + 1];
    let mut samples = vec![0.0; size];
    for (bin, value) in bins.iter_mut().zip(spectrum) {
        *bin = value / size as f64;
    }
    bins[0].im = 0.0;
    bins[size / 2].im = 0.0;
    planner
        .plan_fft_inverse(size)
        .process(&mut bins, &mut samples)
        .expect("the lengths fit and both end bins are real");
    samples.rotate_right(delay);
    samples
}

/// The first `taps` of the [`samples`], with soft ends.
pub(super) fn impulse_response(
    planner: &mut RealFftPlanner<f64>,
    spectrum: impl Iterator<Item = Complex64>,
    size: usize,
    delay: usize,
    taps: usize,
) -> Vec<f64> {
    let samples = samples(planner, spectrum, size, delay);
    let edge = |distance: usize, length: usize| {
        (FRAC_PI_2 * ((distance + 1) as f64 / (length + 1) as f64).min(1.0)).sin().powi(2)
    };
    (0..taps)
        .map(|tap| samples[tap] * edge(tap, delay / 4) * edge(taps - 1 - tap, taps / 4))
        .collect()
}

/// Fades from 1 to 0 over the top tenth of the band.
pub(super) fn band_edge(frequency: f64, bandwidth: f64) -> f64 {
    (FRAC_PI_2 * (10.0 * (1.0 - frequency / bandwidth)).clamp(0.0, 1.0)).sin().powi(2)
}

/// The place in `directions` of the one nearest to `wanted`.
pub(super) fn nearest(directions: &[Direction], wanted: Direction) -> usize {
    let cosines = directions.iter().map(|direction| direction.cosine_to(wanted)).enumerate();
    cosines.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
