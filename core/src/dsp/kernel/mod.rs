//! The inner loops. Each is written once over a vector type, and compiled for every [`VectorUnit`].
//!
//! Vectors run across samples. A sample's result depends only on its place in a glide, and never
//! on its lane, so a glide gives the same bits wherever blocks cut it.

pub(super) mod crowd;
pub(super) mod delay;
pub(super) mod encode;
pub(super) mod equalise;
pub(super) mod filter;
pub(super) mod input;
pub(super) mod matrix;
pub(super) mod mix;
pub(super) mod morph;
pub(super) mod network;
pub(super) mod path;
pub(super) mod pose;
pub(super) mod radial;
pub(super) mod rotate;
pub(super) mod rows;
pub(super) mod sinc;
pub(super) mod spectrum;
pub(super) mod split;
pub(super) mod stereo;
pub(super) mod throng;
mod transpose;

use fearless_simd::{Level, dispatch, prelude::*};

/// An instruction set that this processor can run.
#[derive(Debug, Clone, Copy)]
pub struct VectorUnit {
    name: &'static str,
    level: Level,
}

impl VectorUnit {
    /// Every unit of this processor, the widest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            ("avx512", best.as_avx512().map(Level::Avx512)),
            ("avx2", best.as_avx2().map(Level::Avx2)),
            ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
            ("sse2", Some(best.as_sse2().map_or(best, Level::Sse2))),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [("neon", Some(best))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The unit that the environment variable `ZONAL_VECTOR_UNIT` names, or else the widest.
    pub fn detect() -> Self {
        let units = Self::available();
        let wanted = std::env::var("ZONAL_VECTOR_UNIT").unwrap_or_default();
        *units.iter().find(|unit| unit.name.eq_ignore_ascii_case(&wanted)).unwrap_or(&units[0])
    }

    /// `avx512`, `avx2`, `sse4.2`, `sse2` or `neon`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The floats in the longest vector that a kernel uses on this processor. Some take eight at a
    /// time on any unit.
    pub(super) fn most_lanes() -> usize {
        dispatch!(Level::new(), simd => splat(simd, 0.0).as_slice().len()).max(8)
    }

    #[inline(always)]
    pub(super) fn level(self) -> Level {
        self.level
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> S::f32s {
    S::f32s::from_slice(simd, &samples[at..][..S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::f32s, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..][..S::f32s::LEN]);
}

#[inline(always)]
fn splat<S: Simd>(simd: S, value: f32) -> S::f32s {
    S::f32s::splat(simd, value)
}

/// The first sample of each vector in a span.
#[inline(always)]
fn vectors<S: Simd>(frames: usize) -> impl Iterator<Item = usize> {
    (0..frames / S::f32s::LEN).map(|index| index * S::f32s::LEN)
}
