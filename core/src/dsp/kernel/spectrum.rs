//! Products of spectra, for the convolver.

use super::{VectorUnit, load, store, vectors};
use fearless_simd::{dispatch, prelude::*};
use rustfft::num_complex::Complex32;

/// The length of the convolver's transforms.
pub(in crate::dsp) const BINS: usize = 256;

/// Real and imaginary parts apart, so that products need no shuffles.
#[derive(Clone)]
#[repr(align(64))]
pub(in crate::dsp) struct Spectrum {
    pub real: [f32; BINS],
    pub imaginary: [f32; BINS],
}

impl Spectrum {
    pub const SILENT: Self = Self { real: [0.0; BINS], imaginary: [0.0; BINS] };

    #[inline(always)]
    pub fn assign(&mut self, bins: &[Complex32; BINS]) {
        for (index, bin) in bins.iter().enumerate() {
            self.real[index] = bin.re;
            self.imaginary[index] = bin.im;
        }
    }
}

/// Splits a transform into `spectrum`.
pub(in crate::dsp) fn split(unit: VectorUnit, bins: &[Complex32; BINS], spectrum: &mut Spectrum) {
    dispatch!(unit.level(), _simd => spectrum.assign(bins));
}

/// Writes `first` + i `second`.
pub(in crate::dsp) fn pair(
    unit: VectorUnit,
    first: &[f32],
    second: &[f32],
    paired: &mut [Complex32],
) {
    dispatch!(unit.level(), _simd => {
        for (both, (&re, &im)) in paired.iter_mut().zip(first.iter().zip(second)) { *both = Complex32 { re, im }; }
    });
}

/// Adds `signal` times partition p of `filter` to the sum p places after `current`, in a ring.
pub(in crate::dsp) fn accumulate(
    unit: VectorUnit,
    signal: &Spectrum,
    filter: &[Spectrum],
    sums: &mut [Spectrum],
    current: usize,
) {
    let (later, sooner) = sums.split_at_mut(current);
    dispatch!(unit.level(), simd => {
        for (partition, sum) in filter.iter().zip(sooner.iter_mut().chain(later)) {
            multiply_add(simd, signal, partition, sum);
        }
    });
}

#[inline(always)]
fn multiply_add<S: Simd>(simd: S, signal: &Spectrum, filter: &Spectrum, sum: &mut Spectrum) {
    for at in vectors::<S>(BINS) {
        let a = load(simd, &signal.real, at);
        let b = load(simd, &signal.imaginary, at);
        let c = load(simd, &filter.real, at);
        let d = load(simd, &filter.imaginary, at);
        store::<S>(a.mul_add(c, (-b).mul_add(d, load(simd, &sum.real, at))), &mut sum.real, at);
        store::<S>(
            a.mul_add(d, b.mul_add(c, load(simd, &sum.imaginary, at))),
            &mut sum.imaginary,
            at,
        );
    }
}
