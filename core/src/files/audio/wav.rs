//! The headers of WAV, RF64 (EBU Tech 3306), W64 and .amb files.

use super::chunks::{Chunk, Chunks, Dialect};
use super::pcm::{self, Description};
use super::{Encoding, Header, Input, Labels, Opened, bwf, read_array, selection};
use crate::error::refuse;
use crate::{Format, Result};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format tag in the subformat of a plain file, and of a B-format one.
const PLAIN_GUID: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
const AMB_GUID: [u8; 14] = [0, 0, 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];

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
            b"ds64" => {
                let sizes = u128::from_le_bytes(read_array(&mut &chunks.body(chunk)?[..])?);
                long_size = Some((sizes >> 64) as u64);
            }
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
    read_notes(&notes, description.channels, &mut header);
    pcm::open(chunks, description, header)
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
    read_notes(&notes, header.channels, header);
}

fn read_notes(notes: &bwf::Notes, channels: usize, header: &mut Header) {
    if header.labels.format.is_some() {
        header.adaptor = mixed_order_adaptor(channels);
    }
    if header.adaptor.is_none() {
        notes.read(channels, &mut header.labels);
    }
}

fn read_format(mut body: &[u8], labels: &mut Labels) -> Result<Description> {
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

/// An .amb file of mixed order leaves out channels, and its count says which.
fn mixed_order_adaptor(channels: usize) -> Option<Vec<Vec<f32>>> {
    let (present, full) = match channels {
        2 => ("WY", 4),
        3 => ("WXY", 4),
        5 => ("WXYUV", 9),
        6 => ("WXYZUV", 9),
        7 => ("WXYUVPQ", 16),
        8 => ("WXYZUVPQ", 16),
        11 => ("WXYZRSTUVPQ", 16),
        _ => return None,
    };
    Some(selection("WXYZRSTUVKLMNOPQ".chars().take(full).map(|name| present.find(name)), channels))
}

/// A header whose length does not depend on `data_bytes`. Past 4 GB it turns into that of RF64.
pub(super) fn header(
    rate: u32,
    channels: u16,
    encoding: Encoding,
    is_amb: bool,
    channel_mask: u32,
    data_bytes: u64,
) -> Vec<u8> {
    const LENGTH: u64 = 116;
    let bits = 8 * encoding.bytes() as u16;
    let frame_bytes = channels * encoding.bytes() as u16;
    let riff_bytes = LENGTH - 8 + data_bytes.next_multiple_of(2);
    let frames = data_bytes / u64::from(frame_bytes);
    let is_long = riff_bytes >= u64::from(u32::MAX);
    let short = |size: u64| (if is_long { u32::MAX } else { size as u32 }).to_le_bytes();
    let sizes =
        if is_long { [riff_bytes, data_bytes, frames] } else { [0; 3] }.map(u64::to_le_bytes);
    let parts: [&[u8]; 25] = [
        if is_long { b"RF64" } else { b"RIFF" },
        &short(riff_bytes),
        b"WAVE",
        if is_long { b"ds64" } else { b"JUNK" },
        &28u32.to_le_bytes(),
        sizes.as_flattened(),
        &[0; 4],
        b"fmt ",
        &40u32.to_le_bytes(),
        &EXTENSIBLE.to_le_bytes(),
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.saturating_mul(frame_bytes.into()).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &bits.to_le_bytes(),
        &22u16.to_le_bytes(),
        &bits.to_le_bytes(),
        &channel_mask.to_le_bytes(),
        &(if encoding.is_float() { FLOAT } else { INTEGER }).to_le_bytes(),
        if is_amb { &AMB_GUID } else { &PLAIN_GUID },
        b"fact",
        &4u32.to_le_bytes(),
        &short(frames),
        b"data",
        &short(data_bytes),
    ];
    parts.concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::{Seek, Write};

    #[test]
    fn header_turns_into_rf64_before_4_gb_and_keeps_its_length() {
        for (data_bytes, tag) in
            [(256_000, b"RIFF"), ((1 << 32) - 256, b"RIFF"), (1 << 32, b"RF64"), (5 << 30, b"RF64")]
        {
            let bytes = header(48_000, 64, Encoding::Float32, false, 0, data_bytes);
            assert_eq!((&bytes[..4], bytes.len()), (&tag[..], 116));
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(&bytes).unwrap();
            file.rewind().unwrap();
            let refusal = open(Input::new(file), false).err().unwrap().to_string();
            assert!(refusal.ends_with(&format!("0 of {} frames", data_bytes / 256)), "{refusal}");
        }
    }
}
