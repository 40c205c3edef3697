//! The convolver's transform, and products of its spectra.
//!
//! A partition is a polynomial of 128 terms, and its spectrum is the value at each root of
//! x^128 = i. A product of spectra then holds the first half of a convolution in its real part and
//! the second in its imaginary part, so that no padding is transformed.
//!
//! Each of eight lanes takes the 16 roots that share one x^16 = r. Samples are spread over all
//! lanes and meet the powers of r there, and two passes of radix 4 follow. No lane ever needs
//! another, so nothing is shuffled.

use super::VectorUnit;
use fearless_simd::{dispatch, f32x8, prelude::*};
use std::array::from_fn;
use std::f64::consts::TAU;

/// The samples of a partition.
pub(in crate::dsp) const PARTITION: usize = LANES * POINTS;
const LANES: usize = 8;
const POINTS: usize = 16;

/// The real and the imaginary part in each lane.
type Bins = [[f32; LANES]; 2];
type Complex<S> = [f32x8<S>; 2];

/// All real parts and then all imaginary ones, so that a product can take the widest vectors.
#[derive(Clone)]
#[repr(align(64))]
pub(in crate::dsp) struct Spectrum([[[f32; LANES]; POINTS]; 2]);

impl Spectrum {
    pub const SILENT: Self = Self([[[0.0; LANES]; POINTS]; 2]);

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, point: usize) -> Complex<S> {
        [f32x8::from_slice(simd, &self.0[0][point]), f32x8::from_slice(simd, &self.0[1][point])]
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, point: usize, [real, imaginary]: Complex<S>) {
        real.store_slice(&mut self.0[0][point]);
        imaginary.store_slice(&mut self.0[1][point]);
    }
}

#[repr(align(64))]
pub(in crate::dsp) struct Transform {
    /// (1 + i) r^a for a from 1 to 4. With that factor, r^(8 - a) is its conjugate's negative.
    powers: [Bins; 4],
    /// Three twiddles for the first pass, and three for each butterfly of the second.
    twiddles: [[Bins; 3]; 5],
    /// For each lane's r, the powers that lead back, one in each lane, with all scaling.
    inverse_powers: [Bins; LANES],
    pub unit: VectorUnit,
}

/// `angle` gives each lane's, in turns.
fn phasors(length: f64, angle: impl Fn(usize) -> f64) -> Bins {
    [f64::cos, f64::sin].map(|part| from_fn(|lane| (length * part(TAU * angle(lane))) as f32))
}

impl Transform {
    pub fn new(unit: VectorUnit) -> Self {
        let r = |lane: usize| (0.25 + lane as f64) / LANES as f64;
        let root = |lane: usize, butterfly: usize| match butterfly {
            0 => r(lane) / 4.0,
            _ => (r(lane) + (butterfly - 1) as f64) / POINTS as f64,
        };
        // Signal and filter each bring a factor of 1 + i, and (1 + i)² is 2i.
        let scale = 0.5 / PARTITION as f64;
        Self {
            powers: from_fn(|a| phasors(2f64.sqrt(), |lane| 0.125 + (a + 1) as f64 * r(lane))),
            twiddles: from_fn(|butterfly| {
                from_fn(|power| phasors(1.0, |lane| (power + 1) as f64 * root(lane, butterfly)))
            }),
            inverse_powers: from_fn(|lane| phasors(scale, |a| -0.25 - a as f64 * r(lane))),
            unit,
        }
    }

    pub fn spectrum(&self, samples: &[f32; PARTITION]) -> Spectrum {
        let mut spectrum = Spectrum::SILENT;
        dispatch!(self.unit.level(), simd => self.forward(simd, samples, &mut spectrum));
        spectrum
    }

    /// Multiplies the spectrum of each input by its two filters. Partition p of one is added to
    /// the place p after `current` in its ring of `sums`.
    pub fn accumulate<'a>(
        &self,
        inputs: impl Iterator<Item = (&'a [f32; PARTITION], &'a [Vec<Spectrum>; 2])>,
        sums: &mut [Vec<Spectrum>; 2],
        current: usize,
    ) {
        let mut signal = Spectrum::SILENT;
        dispatch!(self.unit.level(), simd => {
            for (samples, filters) in inputs {
                self.forward(simd, samples, &mut signal);
                for (filter, sums) in filters.iter().zip(sums.iter_mut()) {
                    let mut place = current;
                    for partition in filter {
                        multiply_add(simd, &signal, partition, &mut sums[place]);
                        place = if place + 1 == sums.len() { 0 } else { place + 1 };
                    }
                }
            }
        });
    }

    /// Adds `gain` times each partition of a filter to those of another.
    pub fn add_scaled(&self, filter: &[Spectrum], gain: f32, sums: &mut [Spectrum]) {
        dispatch!(self.unit.level(), simd => {
            for (partition, sum) in filter.iter().zip(sums) {
                for point in 0..POINTS {
                    let ([a, b], [c, d]) = (partition.get(simd, point), sum.get(simd, point));
                    sum.set(point, [a.mul_add(gain, c), b.mul_add(gain, d)]);
                }
            }
        });
    }

    /// The two halves of the convolution that a sum of products holds. `sum` is left silent.
    pub fn invert(&self, sum: &mut Spectrum) -> [[f32; PARTITION]; 2] {
        let mut halves = [[0.0; PARTITION]; 2];
        dispatch!(self.unit.level(), simd => self.inverse(simd, sum, &mut halves));
        *sum = Spectrum::SILENT;
        halves
    }

    #[inline(always)]
    fn forward<S: Simd>(&self, simd: S, samples: &[f32; PARTITION], spectrum: &mut Spectrum) {
        // The stretches a and 8 - a share a power, so their sum and their difference serve for both.
        let stretches = samples.as_chunks::<POINTS>().0;
        let mut folded = [[[0.0; POINTS]; 2]; 3];
        for (a, [differences, sums]) in folded.iter_mut().enumerate() {
            for at in [0, LANES] {
                let early = f32x8::from_slice(simd, &stretches[1 + a][at..at + LANES]);
                let late = f32x8::from_slice(simd, &stretches[7 - a][at..at + LANES]);
                (early - late).store_slice(&mut differences[at..at + LANES]);
                (early + late).store_slice(&mut sums[at..at + LANES]);
            }
        }
        // Seeing through this, the compiler would spread them by shuffles, and not by loads.
        let folded = std::hint::black_box(&folded);
        for first in 0..4 {
            let mut points = [[f32x8::splat(simd, 0.0); 2]; 4];
            for (place, point) in points.iter_mut().enumerate() {
                let at = first + 4 * place;
                let start = f32x8::splat(simd, stretches[0][at]);
                *point = [start, load(simd, &self.powers[3])[1].mul_add(stretches[4][at], start)];
                for (power, [differences, sums]) in self.powers.iter().zip(folded) {
                    let [real, imaginary] = load(simd, power);
                    *point = [
                        real.mul_add(differences[at], point[0]),
                        imaginary.mul_add(sums[at], point[1]),
                    ];
                }
            }
            for (place, point) in
                butterfly(twiddled(simd, points, &self.twiddles[0], 1.0)).into_iter().enumerate()
            {
                spectrum.set(first + 4 * place, point);
            }
        }
        for (first, twiddles) in (0..POINTS).step_by(4).zip(&self.twiddles[1..]) {
            let points = [
                spectrum.get(simd, first),
                spectrum.get(simd, first + 1),
                spectrum.get(simd, first + 2),
                spectrum.get(simd, first + 3),
            ];
            for (place, point) in
                butterfly(twiddled(simd, points, twiddles, 1.0)).into_iter().enumerate()
            {
                spectrum.set(first + place, point);
            }
        }
    }

    #[inline(always)]
    fn inverse<S: Simd>(
        &self,
        simd: S,
        spectrum: &mut Spectrum,
        halves: &mut [[f32; PARTITION]; 2],
    ) {
        for step in 0..8 {
            let (first, stride, twiddles) =
                if step < 4 { (4 * step, 1, 1 + step) } else { (step - 4, 4, 0) };
            let mut points = [[f32x8::splat(simd, 0.0); 2]; 4];
            // With its inputs in this order, the butterfly is its own inverse.
            for (point, place) in points.iter_mut().zip([0, 3, 2, 1]) {
                *point = spectrum.get(simd, first + stride * place);
            }
            for (place, point) in twiddled(simd, butterfly(points), &self.twiddles[twiddles], -1.0)
                .into_iter()
                .enumerate()
            {
                spectrum.set(first + stride * place, point);
            }
        }
        let [reals, imaginaries] = std::hint::black_box(&spectrum.0);
        for (at, (reals, imaginaries)) in reals.iter().zip(imaginaries).enumerate() {
            let mut sum = [f32x8::splat(simd, 0.0); 2];
            for (lane, powers) in self.inverse_powers.iter().enumerate() {
                let point =
                    [f32x8::splat(simd, reals[lane]), f32x8::splat(simd, imaginaries[lane])];
                let [real, imaginary] = product(point, load(simd, powers));
                sum = [sum[0] + real, sum[1] + imaginary];
            }
            for (half, samples) in halves.iter_mut().zip(sum) {
                for (a, &sample) in samples.as_slice().iter().enumerate() {
                    half[POINTS * a + at] = sample;
                }
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [real, imaginary]: &Bins) -> Complex<S> {
    [f32x8::from_slice(simd, real), f32x8::from_slice(simd, imaginary)]
}

#[inline(always)]
fn product<S: Simd>([a, b]: Complex<S>, [c, d]: Complex<S>) -> Complex<S> {
    [a.mul_sub(c, b * d), a.mul_add(d, b * c)]
}

/// A `sense` of -1 takes the conjugates.
#[inline(always)]
fn twiddled<S: Simd>(
    simd: S,
    mut points: [Complex<S>; 4],
    twiddles: &[Bins; 3],
    sense: f32,
) -> [Complex<S>; 4] {
    for (point, twiddle) in points[1..].iter_mut().zip(twiddles) {
        let [real, imaginary] = load(simd, twiddle);
        *point = product(*point, [real, imaginary * sense]);
    }
    points
}

/// The values at 1, i, -1 and -i of the polynomial with these terms.
#[inline(always)]
fn butterfly<S: Simd>([a, b, c, d]: [Complex<S>; 4]) -> [Complex<S>; 4] {
    let (even, odd) = ([a[0] + c[0], a[1] + c[1]], [b[0] + d[0], b[1] + d[1]]);
    let (near, far) = ([a[0] - c[0], a[1] - c[1]], [b[0] - d[0], b[1] - d[1]]);
    [
        [even[0] + odd[0], even[1] + odd[1]],
        [near[0] - far[1], near[1] + far[0]],
        [even[0] - odd[0], even[1] - odd[1]],
        [near[0] + far[1], near[1] - far[0]],
    ]
}

#[inline(always)]
fn multiply_add<S: Simd>(simd: S, signal: &Spectrum, filter: &Spectrum, sum: &mut Spectrum) {
    let [real, imaginary] = &mut sum.0;
    let (real, imaginary) = (real.as_flattened_mut(), imaginary.as_flattened_mut());
    for at in super::vectors::<S>(PARTITION) {
        let (a, b) = (
            super::load(simd, signal.0[0].as_flattened(), at),
            super::load(simd, signal.0[1].as_flattened(), at),
        );
        let (c, d) = (
            super::load(simd, filter.0[0].as_flattened(), at),
            super::load(simd, filter.0[1].as_flattened(), at),
        );
        super::store::<S>(a.mul_add(c, (-b).mul_add(d, super::load(simd, real, at))), real, at);
        super::store::<S>(
            a.mul_add(d, b.mul_add(c, super::load(simd, imaginary, at))),
            imaginary,
            at,
        );
    }
}
