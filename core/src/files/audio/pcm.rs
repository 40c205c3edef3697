//! Samples that are stored as they are.

use super::chunks::Chunks;
use super::{Encoding, Header, Input, Opened, Source};
use crate::Result;
use crate::error::refuse;
use std::io::{Read, Seek, SeekFrom};

/// The frames in one block.
const BLOCK: u64 = 1024;

/// How the frames of a file are stored.
#[derive(Clone, Copy)]
pub(super) struct Description {
    pub rate: f64,
    pub channels: usize,
    pub encoding: Encoding,
    pub is_big_endian: bool,
}

struct Pcm {
    file: Input,
    description: Description,
    frames_left: u64,
    bytes: Vec<u8>,
}

/// Opens the samples that `chunks` has found. `header` brings the labels and the adaptor.
pub(super) fn open(
    mut chunks: Chunks,
    description: Description,
    mut header: Header,
) -> Result<Opened> {
    let Description { rate, channels, encoding, .. } = description;
    let (Some(extent), 1..) = (chunks.samples, channels) else {
        refuse!("the header gives no channels")
    };
    let frame_bytes = channels as u64 * encoding.bytes() as u64;
    let frames = extent.bytes / frame_bytes;
    let whole = chunks.length.saturating_sub(extent.start) / frame_bytes;
    let seconds = whole.min(frames) as f64 / rate;
    if whole < frames {
        refuse!("the file is cut off at {seconds:.3} s, after {whole} of {frames} frames");
    }
    if extent.is_mended && frames > 0 {
        header.labels.warnings.push(format!(
            "its header gives too short a length, as in a recording that was never closed or is \
             past 4 GiB. All {frames} frames ({seconds:.3} s) are read"
        ));
    }
    chunks.file.seek(SeekFrom::Start(extent.start))?;
    let source = Pcm { file: chunks.file, description, frames_left: frames, bytes: Vec::new() };
    Ok((Header { rate, channels, frames: Some(frames), ..header }, Box::new(source)))
}

impl Source for Pcm {
    fn fill(&mut self, channels: &mut [Vec<f32>], _: &mut Vec<String>) -> Result<()> {
        let Description { encoding, is_big_endian, .. } = self.description;
        let frames = self.frames_left.min(BLOCK);
        self.frames_left -= frames;
        self.bytes.resize(frames as usize * channels.len() * encoding.bytes(), 0);
        self.file.read_exact(&mut self.bytes)?;
        encoding.decode(&mut self.bytes, is_big_endian, channels);
        Ok(())
    }
}
