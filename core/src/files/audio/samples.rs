//! Between interleaved bytes and channels of floats.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use crate::Result;
use crate::error::refuse;

/// How one sample is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// 8 bits with 128 as silence, as in WAV.
    Unsigned8,
    /// Two's complement in 1 to 4 bytes.
    Integer(usize),
    /// IEEE 754 in 4 bytes.
    Float32,
    /// IEEE 754 in 8 bytes.
    Float64,
}

impl Encoding {
    pub(super) fn new(is_float: bool, bits: u32) -> Result<Self> {
        match (is_float, bits) {
            (true, 32) => Ok(Self::Float32),
            (true, 64) => Ok(Self::Float64),
            (false, 8 | 16 | 24 | 32) => Ok(Self::Integer(bits as usize / 8)),
            _ => refuse!(
                "{bits}-bit {} samples are not supported",
                if is_float { "float" } else { "integer" }
            ),
        }
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Unsigned8 => 1,
            Self::Integer(bytes) => bytes,
            Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }

    /// Replaces `channels` with the frames in `bytes`.
    pub(super) fn decode(self, bytes: &mut [u8], is_big_endian: bool, channels: &mut [Vec<f32>]) {
        if is_big_endian {
            for sample in bytes.chunks_exact_mut(self.bytes()) {
                sample.reverse();
            }
        }
        let integer = |bytes| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
        match self {
            Self::Unsigned8 => split(bytes, channels, |[a]| integer([0, 0, 0, a ^ 0x80])),
            Self::Integer(1) => split(bytes, channels, |[a]| integer([0, 0, 0, a])),
            Self::Integer(2) => split(bytes, channels, |[a, b]| integer([0, 0, a, b])),
            Self::Integer(3) => split(bytes, channels, |[a, b, c]| integer([0, a, b, c])),
            Self::Integer(_) => split(bytes, channels, integer),
            Self::Float32 => split(bytes, channels, f32::from_le_bytes),
            Self::Float64 => split(bytes, channels, |bytes| f64::from_le_bytes(bytes) as f32),
        }
    }

    /// Appends the frames of `channels` to `bytes`, little-endian. Integers are rounded and clipped.
    pub(super) fn encode(self, channels: &[&[f32]], bytes: &mut Vec<u8>) {
        fn integer<const N: usize>(sample: f32) -> [u8; N] {
            let bytes = to_integer(sample, N).to_le_bytes();
            std::array::from_fn(|index| bytes[index])
        }
        match self {
            Self::Unsigned8 => join(channels, bytes, |sample| [integer::<1>(sample)[0] ^ 0x80]),
            Self::Integer(1) => join(channels, bytes, integer::<1>),
            Self::Integer(2) => join(channels, bytes, integer::<2>),
            Self::Integer(3) => join(channels, bytes, integer::<3>),
            Self::Integer(_) => join(channels, bytes, integer::<4>),
            Self::Float32 => join(channels, bytes, f32::to_le_bytes),
            Self::Float64 => join(channels, bytes, |sample| f64::from(sample).to_le_bytes()),
        }
    }
}

/// Rounded and clipped to an integer of so many bytes.
#[inline(always)]
pub(super) fn to_integer(sample: f32, bytes: usize) -> i32 {
    let full = (1i64 << (8 * bytes - 1)) as f64;
    let scaled = f64::from(sample) * full;
    (scaled + 0.5f64.copysign(scaled)).clamp(-full, full - 1.0) as i32
}

/// Frames that are transposed at once: few enough to stay in the first-level cache.
const TILE: usize = 32;

fn split<const N: usize>(
    bytes: &[u8],
    channels: &mut [Vec<f32>],
    convert: impl Fn([u8; N]) -> f32,
) {
    let samples = bytes.as_chunks::<N>().0;
    let width = channels.len();
    for channel in channels.iter_mut() {
        channel.clear();
    }
    for tile in samples.chunks(TILE * width) {
        for (index, channel) in channels.iter_mut().enumerate() {
            channel.extend(tile.chunks_exact(width).map(|frame| convert(frame[index])));
        }
    }
}

fn join<const N: usize>(
    channels: &[&[f32]],
    bytes: &mut Vec<u8>,
    convert: impl Fn(f32) -> [u8; N],
) {
    let width = channels.len();
    let frames = channels[0].len();
    let filled = bytes.len();
    bytes.resize(filled + frames * width * N, 0);
    let samples = bytes[filled..].as_chunks_mut::<N>().0;
    // Squares of four channels and four frames are turned in registers, so that stores are wide.
    let fours = channels.as_chunks::<4>().0;
    let square_frames = frames - frames % TILE;
    dispatch!(Level::new(), simd => {
        for (tile, start) in samples.chunks_exact_mut(TILE * width).zip((0..).step_by(TILE)) {
            for (group, four) in fours.iter().enumerate() {
                for at in (0..TILE).step_by(4) {
                    let row = |index: usize| f32x4::from_slice(simd, &four[index][start + at..][..4]);
                    let (a, b) = row(0).interleave(row(2));
                    let (c, d) = row(1).interleave(row(3));
                    let (a, c) = a.interleave(c);
                    let (b, d) = b.interleave(d);
                    for (frame, square) in [a, c, b, d].into_iter().enumerate() {
                        let place = &mut tile[(at + frame) * width + 4 * group..][..4];
                        for (bytes, sample) in place.iter_mut().zip(*square) {
                            *bytes = convert(sample);
                        }
                    }
                }
            }
        }
    });
    for (index, channel) in channels.iter().enumerate() {
        let done = if index < 4 * fours.len() { square_frames } else { 0 };
        let rest = samples.chunks_exact_mut(width).zip(*channel).skip(done);
        for (frame, &sample) in rest {
            frame[index] = convert(sample);
        }
    }
}
