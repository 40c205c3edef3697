//! Audio files, streamed: WAV, RF64, FuMa .amb, AmbiX CAF and FLAC.
//!
//! The headers of the PCM formats are read here, because the crates for them leave out what marks
//! a file as Ambisonic: the .amb subformat, and the adaptor matrix of extended AmbiX.

mod caf;
mod reader;
mod samples;
mod spool;
mod wav;
mod writer;

pub use reader::Reader;
pub use samples::Encoding;
pub use writer::{Container, Writer, Written};

use crate::error::refuse;
use crate::{Format, Result};
use std::io::Read;

/// The most channels that a file may have.
pub const MAX_FILE_CHANNELS: usize = 256;

/// What a header says about the samples that follow it.
struct Header {
    rate: f64,
    channels: usize,
    encoding: Encoding,
    is_big_endian: bool,
    data_start: u64,
    /// Unknown in a file that was written as a stream.
    data_bytes: Option<u64>,
    format: Option<Format>,
    /// For a reduced set of channels: a row of gains for each channel of the full set.
    adaptor: Option<Vec<Vec<f32>>>,
}

fn read_array<const N: usize>(source: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    if source.read_exact(&mut bytes).is_err() {
        refuse!("the file is cut off in its header, before any sound");
    }
    Ok(bytes)
}
