//! WAV that arrives through a pipe, where nothing can be read twice and sizes are often guesses.

use super::chunks::{Dialect, is_chunk_name};
use super::pcm::Description;
use super::{Header, Opened, Source, bwf, read_array, wav};
use crate::Result;
use crate::error::refuse;
use std::io::Read;

const BLOCK_FRAMES: usize = 1024;
/// The most bytes before the samples, and the most of those after them that are looked at.
const LONGEST_HEADER: u64 = 16 << 20;

struct Piped<R> {
    stream: R,
    description: Description,
    /// Until the length that the header gives has been read.
    bytes_left: Option<u64>,
    bytes: Vec<u8>,
    has_ended: bool,
}

pub(super) fn open(mut stream: impl Read + Send + Sync + 'static) -> Result<Opened> {
    let Ok([b'R' | b'B', .., b'W', b'A', b'V', b'E']) = read_array::<12>(&mut stream) else {
        refuse!("only WAV is read from a pipe. `ffmpeg -i IN -c:a pcm_f32le -f wav -` gives that");
    };
    let mut header = Header::default();
    let mut notes = bwf::Notes::default();
    let mut description = None;
    let mut long_size = None;
    let mut head = stream.by_ref().take(LONGEST_HEADER);
    let size = loop {
        let name = read_array(&mut head)?;
        let size = u64::from(u32::from_le_bytes(read_array(&mut head)?));
        if &name == b"data" {
            break long_size.unwrap_or(size);
        }
        let mut body = Vec::new();
        head.by_ref().take(size.next_multiple_of(2)).read_to_end(&mut body)?;
        body.truncate(size as usize);
        match (&name, notes.named(&name)) {
            (_, Some(note)) => *note = body,
            (b"ds64", _) => long_size = Some(wav::read_long_size(&body)?),
            (b"fmt ", _) => description = Some(wav::read_format(&body, &mut header.labels)?),
            _ => {}
        }
    };
    let Some(description) = description else { refuse!("the samples have no description") };
    let Description { rate, channels, encoding, .. } = description;
    notes.read(channels, &mut header);
    let is_known = size > 0 && !Dialect::RIFF.is_placeholder(size);
    let frames = is_known.then(|| size / (channels * encoding.bytes()) as u64);
    let bytes_left = is_known.then_some(size);
    let source = Piped { stream, description, bytes_left, bytes: Vec::new(), has_ended: false };
    Ok((Header { rate, channels, frames, ..header }, Box::new(source)))
}

impl<R: Read> Piped<R> {
    /// What follows the length in the header is more chunks, or else more sound.
    fn look_past_the_end(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        let mut rest = Vec::new();
        self.stream.by_ref().take(LONGEST_HEADER).read_to_end(&mut rest)?;
        let after_padding = rest.strip_prefix(&[0]).unwrap_or(&rest);
        let is_chunk = after_padding.first_chunk::<4>().is_some_and(|name| is_chunk_name(name));
        let is_padding = (rest.len() as u64) < LONGEST_HEADER && rest.iter().all(|&byte| byte == 0);
        self.has_ended = is_chunk || is_padding || after_padding.starts_with(b"ID3");
        let is_label = |name: &[u8]| [b"bext", b"iXML", b"chna"].iter().any(|label| *label == name);
        if !self.has_ended {
            warnings.push("its header gives too short a length. All of it is read".to_owned());
            self.bytes.extend(rest);
        } else if rest.windows(4).any(is_label) {
            warnings
                .push("it has labels after its samples, which come too late in a pipe".to_owned());
        }
        Ok(())
    }
}

impl<R: Read + Send + Sync> Source for Piped<R> {
    fn fill(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()> {
        if self.bytes_left.take_if(|left| *left == 0).is_some() {
            self.look_past_the_end(warnings)?;
        }
        let frame_bytes = channels.len() * self.description.encoding.bytes();
        if !self.has_ended {
            let most =
                ((BLOCK_FRAMES * frame_bytes) as u64).min(self.bytes_left.unwrap_or(u64::MAX));
            let count = self.stream.by_ref().take(most).read_to_end(&mut self.bytes)? as u64;
            self.bytes_left = self.bytes_left.map(|left| left - count);
            self.has_ended = count < most;
            // One byte may pad an odd length.
            if self.has_ended && self.bytes.len() % frame_bytes > 1 {
                warnings.push("it ends within a frame, so it was cut off".to_owned());
            }
        }
        let whole = self.bytes.len() - self.bytes.len() % frame_bytes;
        self.description.encoding.decode(&mut self.bytes[..whole], false, channels);
        self.bytes.drain(..whole);
        Ok(())
    }
}
