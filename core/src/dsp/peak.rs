//! The level of a stretch of samples.

use fearless_simd::{Level, dispatch};

/// The highest magnitude, or NaN if any sample is NaN.
///
/// ```
/// assert_eq!(zonal_core::dsp::peak(&[0.25, -0.5]), 0.5);
/// assert!(zonal_core::dsp::peak(&[f32::NAN, 1.0]).is_nan());
/// ```
pub fn peak(samples: &[f32]) -> f32 {
    // Magnitudes order like their bits, and a maximum of integers vectorises.
    let bits = dispatch!(Level::new(), _simd => {
        samples.iter().fold(0, |peak: i32, sample| peak.max(sample.abs().to_bits() as i32))
    });
    f32::from_bits(bits as u32)
}
