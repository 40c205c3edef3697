//! The headers of WAV, RF64 (EBU Tech 3306), W64 and .amb files.

use super::chunks::{Chunk, Chunks, Dialect};
use super::pcm::{self, Description};
use super::{Encoding, Header, Input, Labels, Opened, bwf, read_array};
use crate::error::refuse;
use crate::{Format, Result};

pub(super) const INTEGER: u16 = 1;
pub(super) const FLOAT: u16 = 3;
pub(super) const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format tag in the subformat of a plain file, and of a B-format one.
pub(super) const PLAIN_GUID: [u8; 14] =
    [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
pub(super) const AMB_GUID: [u8; 14] =
    [0, 0, 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];

pub(super) fn open(mut file: Input, is_named_amb: bool) -> Result<Opened> {
    let mut chunks = match read_array::<12>(&mut file)? {
        [b'r', b'i', b'f', b'f', ..] => Chunks::new(file, Dialect::W64, 40)?,
        [.., b'W', b'A', b'V', b'E'] => Chunks::new(file, Dialect::RIFF, 12)?,
        _ => refuse!("this is a RIFF file, but not a WAV file"),
    };
    let mut header = Header::default();
    let mut description = None;
    let mut long_size = None;
    let mut notes = bwf::Notes::default();
    while let Some(chunk) = chunks.next()? {
        match &chunk.name {
            b"ds64" => long_size = Some(read_long_size(&chunks.body(chunk)?)?),
            b"data" if chunks.samples.is_none() && chunks.take_between_headers(chunk)? => {}
            b"fmt " if description.is_none() => {
                description = Some(read_format(&chunks.body(chunk)?, &mut header.labels)?);
            }
            b"data" if chunks.samples.is_none() => {
                let size = match long_size {
                    Some(size) if chunk.size == u64::from(u32::MAX) => size,
                    _ => chunk.size,
                };
                chunks.take_samples(Chunk { size, ..chunk }, 0)?;
            }
            name => {
                if let Some(note) = notes.named(name) {
                    *note = chunks.body(chunk)?;
                }
            }
        }
    }
    let Some(description) = description else { refuse!("the samples have no description") };
    if is_named_amb {
        header.labels.name_format(Format::FuMa, "its name");
    }
    notes.read(description.channels, &mut header);
    pcm::open(chunks, description, header)
}

/// The bytes of the samples, from the `ds64` chunk of RF64.
pub(super) fn read_long_size(mut body: &[u8]) -> Result<u64> {
    Ok((u128::from_le_bytes(read_array(&mut body)?) >> 64) as u64)
}

/// Takes the labels from the start of a WAV file, which WavPack keeps beside the samples.
pub(super) fn read_kept_header(kept: &[u8], header: &mut Header) {
    let mut notes = bwf::Notes::default();
    let mut rest = kept.get(12..).unwrap_or_default();
    while let Some((&[name @ .., a, b, c, d], after)) = rest.split_first_chunk::<8>()
        && let Some((body, after)) =
            after.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize)
    {
        if &name == b"fmt " {
            let mut labels = Labels::default();
            // Only the mark of B-format is wanted, as WavPack describes the samples itself.
            if read_format(body, &mut labels).is_ok() && labels.format.is_some() {
                header.labels = labels;
            }
        } else if let Some(note) = notes.named(&name) {
            *note = body.to_vec();
        }
        rest = after.get(body.len() % 2..).unwrap_or_default();
    }
    notes.read(header.channels, header);
}

pub(super) fn read_format(mut body: &[u8], labels: &mut Labels) -> Result<Description> {
    let fields = read_array::<16>(&mut body)?;
    let word = |at: usize| u16::from_le_bytes([fields[at], fields[at + 1]]);
    let mut tag = word(0);
    let channels = word(2);
    let frame_bytes = word(12);
    if let Some(&[_, _, _, _, a, b, c, d, low, high, ref guid @ ..]) = body.first_chunk::<24>()
        && tag == EXTENSIBLE
    {
        tag = u16::from_le_bytes([low, high]);
        match *guid == AMB_GUID {
            true => labels.name_format(Format::FuMa, "its B-format header"),
            false => labels.name_mask(u32::from_le_bytes([a, b, c, d]), channels.into()),
        }
    }
    if tag != INTEGER && tag != FLOAT {
        refuse!(
            "the samples are compressed (format tag {tag}), and only integer and float samples are read"
        );
    }
    if channels == 0 || frame_bytes % channels != 0 {
        refuse!("the header gives {channels} channels in frames of {frame_bytes} bytes");
    }
    let encoding = Encoding::new(tag == FLOAT, 8 * u32::from(frame_bytes / channels))?;
    Ok(Description {
        rate: f64::from(word(4)) + 65536.0 * f64::from(word(6)),
        channels: channels.into(),
        encoding: if encoding == Encoding::Integer(1) { Encoding::Unsigned8 } else { encoding },
        is_big_endian: false,
    })
}
