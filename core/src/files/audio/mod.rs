//! Audio files, streamed.
//!
//! Crates decode whatever is compressed. The chunks of WAV, W64, CAF and AIFF are read here, because
//! the crates for those leave out the labels that say what the channels are, and trust wrong sizes.

mod aiff;
mod broadcast;
mod bwf;
mod caf;
mod channel_layout;
mod chunks;
mod comments;
mod content;
mod flac;
mod labels;
mod mp3;
mod ogg;
mod ogg_stream;
mod opus;
mod pcm;
mod piped;
mod reader;
mod resample;
mod samples;
mod vorbis;
mod wav;
mod wavpack;
mod write;

pub use broadcast::Broadcast;
pub use content::Content;
pub use labels::Labels;
pub use reader::Reader;
pub use resample::Resampler;
pub use samples::Encoding;
pub use write::{Container, FileKind, Spec, Writer, Written};

use crate::error::refuse;
use crate::{Error, Result};
use std::io::Read;

/// The most channels that a file may have.
pub const MAX_FILE_CHANNELS: usize = 256;

type Input = std::io::BufReader<std::fs::File>;

/// Decodes the samples of one kind of file.
trait Source: Send + Sync {
    /// Fills the empty `channels` with the next frames, or leaves them empty at the end.
    fn fill(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()>;
}

/// What a file says about its samples.
#[derive(Default)]
struct Header {
    rate: f64,
    /// As they are stored.
    channels: usize,
    frames: Option<u64>,
    /// Where the stored channels are not those to play: a row of gains for each that is.
    adaptor: Option<Vec<Vec<f32>>>,
    labels: Labels,
    broadcast: Broadcast,
}

type Opened = (Header, Box<dyn Source>);

fn read_array<const N: usize>(source: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    if source.read_exact(&mut bytes).is_err() {
        refuse!("the file is cut off in its header, before any sound");
    }
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(cause).at("the file is cut off or damaged")
}

/// An adaptor that takes one of `width` stored channels for each row, or silence.
fn selection(picks: impl IntoIterator<Item = Option<usize>>, width: usize) -> Vec<Vec<f32>> {
    let row = |pick| (0..width).map(|channel| f32::from(pick == Some(channel))).collect();
    picks.into_iter().map(row).collect()
}

fn deinterleave(samples: &[f32], channels: &mut [Vec<f32>]) {
    let width = channels.len();
    for (index, channel) in channels.iter_mut().enumerate() {
        channel.extend(samples.chunks_exact(width).map(|frame| frame[index]));
    }
}
