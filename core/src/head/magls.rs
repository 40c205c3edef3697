//! Magnitude least squares: headphone filters for each harmonic.

use super::HEADPHONE_LATENCY;
use super::covariance::{covariance, mix};
use super::spectra::{band_edge, impulse_response, nearest, samples, transform};
use super::{CENTRE, Filters, Head, RATE, Response, STEP, TAPS};
use crate::{Basis, Direction};
use nalgebra::{ComplexField, DMatrix, DVector, Matrix2, Vector2};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// The least length of the filters, and how long after their start sound reaches the head's middle.
const SECONDS: f64 = 256.0 / 48_000.0;
const LEAD_SECONDS: f64 = 0.001;
/// A direction that is farther than this from every measured one, in degrees, lies in a gap.
const GAP_DEGREES: f64 = 15.0;
/// How much a direction in a gap counts. It borrows the nearest response, which keeps the fit bounded.
const GAP_WEIGHT: f64 = 0.05;
/// A kept response is too short to be right below this bin, 375 Hz.
const LOWEST_BIN: usize = 2;
/// The share of that bin's difference in level which is left at 0 Hz. It outweighs the ripple that
/// cutting the filters short leaves, so the near ear stays the louder one.
const BASS_LEVEL_SHARE: f64 = 0.25;
/// Between these frequencies, in Hz, the covariance constraint fades out.
const CONSTRAINT_FADE: [f64; 2] = [4000.0, 5000.0];

/// Where the filters are fitted: a direction, the response that stands for it, and its weight.
struct Node {
    direction: Direction,
    response: usize,
    weight: f64,
}

/// The taps of every headphone filter at a sample rate in Hz.
pub fn filter_length(rate: f64) -> usize {
    ((SECONDS * rate).round() as usize).next_multiple_of(HEADPHONE_LATENCY)
}

fn lead(rate: f64) -> usize {
    (LEAD_SECONDS * rate).round() as usize
}

/// The filters at the rate that heads are kept at.
pub(super) fn design(head: &Head, basis: Basis) -> Filters {
    let size = filter_length(RATE);
    let spacing = RATE / size as f64;
    let bandwidth = f64::from(head.bandwidth);
    let bins = ((bandwidth / spacing) as usize).min(size / 2) + 1;
    let nodes = nodes(head, basis);
    let fit = Fit::new(&nodes, basis);
    // Phase is fitted up to about kr = N, but no further than hearing uses it.
    let phase_bins = ((500.0 * basis.order() as f64).clamp(700.0, 3000.0) / spacing) as usize + 1;

    let ear = |ear: usize| {
        let taps = DMatrix::from_fn(nodes.len(), TAPS, |node, tap| {
            STEP * f64::from(head.responses[nodes[node].response].ears[ear][tap])
        });
        let mut spectra = transform(&taps, CENTRE as f64, spacing / RATE, bins);
        extend_bass(&mut spectra);
        spectra
    };
    let measured = [0, 1].map(ear);
    let is_symmetric = head.is_symmetric();
    let mirror = |left: &[DMatrix<f64>]| left.iter().map(|bin| mirrored(bin, basis)).collect();
    let mut left = fit.solve(&measured[0], phase_bins);
    let mut right: Vec<_> =
        if is_symmetric { mirror(&left) } else { fit.solve(&measured[1], phase_bins) };
    for bin in 1..bins {
        let [start, end] = CONSTRAINT_FADE;
        let share = ((end - bin as f64 * spacing) / (end - start)).min(1.0);
        if share > 0.0 {
            let measured = measured.each_ref().map(|ear| &ear[bin][..]);
            constrain([&mut left[bin], &mut right[bin]], measured, &nodes, &fit, share);
        }
    }
    if is_symmetric {
        right = mirror(&left);
    }

    // With orthonormal harmonics, the energy of the coefficients is that of a diffuse field.
    let level = |bin: usize| {
        ((left[bin].norm_squared() + right[bin].norm_squared()) / 2.0).sqrt().max(0.02)
    };
    let gains: Vec<f64> =
        (0..bins).map(|bin| band_edge(bin as f64 * spacing, bandwidth) / level(bin)).collect();
    let mut planner = RealFftPlanner::new();
    let mut filter = |ear: &[DMatrix<f64>], index: usize| {
        let scale = basis.orthonormal_scale(index);
        let spectrum = ear.iter().zip(&gains).map(|(bin, gain)| complex(bin, index) * gain * scale);
        impulse_response(&mut planner, spectrum, size, lead(RATE), size)
            .into_iter()
            .map(|tap| tap as f32)
            .collect()
    };
    (0..basis.count()).map(|index| [filter(&left, index), filter(&right, index)]).collect()
}

/// Filters from [`design`], with the same response at another rate.
pub(super) fn resampled(filters: &Filters, rate: f64) -> Filters {
    let size = filter_length(rate);
    let spacing = rate / size as f64 / RATE;
    let bins = ((0.5 / spacing) as usize).min(size / 2) + 1;
    let ears = filters.as_flattened();
    let taps =
        DMatrix::from_fn(ears.len(), filter_length(RATE), |row, tap| f64::from(ears[row][tap]));
    let spectra = transform(&taps, lead(RATE) as f64, spacing, bins);
    let mut planner = RealFftPlanner::new();
    let mut filter = |row: usize| {
        let taps = samples(&mut planner, spectra.iter().map(|bin| bin[row]), size, lead(rate));
        taps.into_iter().map(|tap| tap as f32).collect()
    };
    (0..filters.len()).map(|index| [filter(2 * index), filter(2 * index + 1)]).collect()
}

fn complex(parts: &DMatrix<f64>, row: usize) -> Complex64 {
    Complex64::new(parts[(row, 0)], parts[(row, 1)])
}

/// Continues level and phase from the lowest good bin down to 0 Hz.
fn extend_bass(spectra: &mut [Vec<Complex64>]) {
    let (low, good) = spectra.split_at_mut(LOWEST_BIN);
    for (bin, values) in low.iter_mut().enumerate() {
        let share = bin as f64 / LOWEST_BIN as f64;
        let level_share = BASS_LEVEL_SHARE + (1.0 - BASS_LEVEL_SHARE) * share * share;
        for (value, anchor) in values.iter_mut().zip(&good[0]) {
            let level = 1.0 + level_share * (anchor.modulus() - 1.0);
            *value = Complex64::from_polar(level, share * anchor.arg());
        }
    }
}

/// Mixes one bin's coefficients, `share` of the way to the covariance of what was measured.
fn constrain(
    mut ears: [&mut DMatrix<f64>; 2],
    measured: [&[Complex64]; 2],
    nodes: &[Node],
    fit: &Fit,
    share: f64,
) {
    let fitted = ears.each_ref().map(|ear| &fit.synthesis * &**ear);
    let weights = || nodes.iter().map(|node| node.weight).enumerate();
    let full = mix(
        covariance(
            weights()
                .map(|(node, weight)| (fitted.each_ref().map(|ear| complex(ear, node)), weight)),
        ),
        covariance(weights().map(|(node, weight)| (measured.map(|ear| ear[node]), weight))),
    );
    let mix = full.scale(share) + Matrix2::identity().scale(1.0 - share);
    for index in 0..ears[0].nrows() {
        let mixed = mix * Vector2::from(ears.each_ref().map(|ear| complex(ear, index)));
        for (ear, value) in ears.iter_mut().zip(&mixed) {
            ear[(index, 0)] = value.re;
            ear[(index, 1)] = value.im;
        }
    }
}

/// Swaps left and right, which changes the sign of the sine harmonics.
fn mirrored(coefficients: &DMatrix<f64>, basis: Basis) -> DMatrix<f64> {
    coefficients.map_with_location(|index, _, value| {
        let n = basis.degree(index);
        let is_sine = if basis.is_circular() { index % 2 == 1 } else { index < n * n + n };
        if is_sine { -value } else { value }
    })
}

/// The measured directions, each weighted by the area nearest to it, and fillers for the gaps.
fn nodes(head: &Head, basis: Basis) -> Vec<Node> {
    let measured: Vec<Direction> = head.responses.iter().map(Response::direction).collect();
    let (field, gap_stride) = if basis.is_circular() {
        (Direction::ring(1440), 16)
    } else {
        (Direction::spiral(4000), 7)
    };
    let flatten = |direction: Direction| match basis.is_circular() {
        true => direction.on_horizon(),
        false => direction,
    };
    let mut nodes: Vec<Node> = measured
        .iter()
        .enumerate()
        .map(|(response, &at)| Node { direction: flatten(at), response, weight: 0.0 })
        .collect();
    let share = 1.0 / field.len() as f64;
    for (index, &direction) in field.iter().enumerate() {
        let response = nearest(&measured, direction);
        if nodes[response].direction.degrees_to(direction) <= GAP_DEGREES {
            nodes[response].weight += share;
        } else if index % gap_stride == 0 {
            nodes.push(Node {
                direction,
                response,
                weight: GAP_WEIGHT * share * gap_stride as f64,
            });
        }
    }
    nodes.retain(|node| node.weight > 0.0);
    nodes
}

/// Weighted least squares between the values at the nodes and the harmonics.
struct Fit {
    synthesis: DMatrix<f64>,
    analysis: DMatrix<f64>,
}

impl Fit {
    fn new(nodes: &[Node], basis: Basis) -> Self {
        let harmonics =
            basis.orthonormal(&nodes.iter().map(|node| node.direction).collect::<Vec<_>>());
        let weighted = harmonics.map_with_location(|_, node, value| value * nodes[node].weight);
        // Where the nodes are too few to tell two degrees apart, this prefers the lower one.
        let roughness = DVector::from_fn(basis.count(), |index, _| {
            1e-6 * (1.0 + basis.degree(index) as f64).powi(3)
        });
        let synthesis = harmonics.transpose();
        let normal = &weighted * &synthesis + DMatrix::from_diagonal(&roughness);
        Self {
            analysis: normal
                .cholesky()
                .map_or_else(|| weighted.clone(), |normal| normal.solve(&weighted)),
            synthesis,
        }
    }

    /// For each bin, the real and imaginary parts of the coefficients as two columns.
    fn solve(&self, spectra: &[Vec<Complex64>], phase_bins: usize) -> Vec<DMatrix<f64>> {
        let mut solved: Vec<DMatrix<f64>> = Vec::new();
        for values in spectra {
            let mut target = DMatrix::from_fn(values.len(), 2, |node, part| {
                [values[node].re, values[node].im][part]
            });
            if solved.len() >= phase_bins
                && let Some(below) = solved.last()
            {
                target = &self.synthesis * below;
                for (mut row, value) in target.row_iter_mut().zip(values) {
                    row *= value.norm_sqr().sqrt() / row.norm().max(1e-12);
                }
            }
            solved.push(&self.analysis * target);
        }
        solved
    }
}
