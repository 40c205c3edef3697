//! The headers of WAV, RF64 (EBU Tech 3306) and .amb files.

use super::{Encoding, Header, read_array};
use crate::error::refuse;
use crate::{Format, Result};
use std::io::{Read, Seek, SeekFrom};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format tag in the subformat of a plain file, and of a B-format one.
const PLAIN_GUID: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
const AMB_GUID: [u8; 14] = [0, 0, 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];

pub(super) fn read_header(source: &mut (impl Read + Seek), is_named_amb: bool) -> Result<Header> {
    if &read_array::<12>(source)?[8..] != b"WAVE" {
        refuse!("this is a RIFF file, but not a WAV file");
    }
    let mut description = None;
    let mut long_size = None;
    loop {
        let name = read_array::<4>(source)?;
        let size = u32::from_le_bytes(read_array(source)?);
        let start = source.stream_position()?;
        match &name {
            b"ds64" => long_size = Some((u128::from_le_bytes(read_array(source)?) >> 64) as u64),
            b"fmt " => description = Some(read_format(source, size)?),
            b"data" => {
                let Some(mut header) = description else {
                    refuse!("the samples come before their description")
                };
                header.data_start = start;
                header.data_bytes = if size == u32::MAX { long_size } else { Some(size.into()) };
                if is_named_amb || header.format.is_some() {
                    header.format = Some(Format::FuMa);
                    header.adaptor = mixed_order_adaptor(header.channels);
                }
                return Ok(header);
            }
            _ => (),
        }
        source.seek(SeekFrom::Start(start + u64::from(size).next_multiple_of(2)))?;
    }
}

fn read_format(source: &mut impl Read, size: u32) -> Result<Header> {
    let fields = read_array::<16>(source)?;
    let word = |at: usize| u16::from_le_bytes([fields[at], fields[at + 1]]);
    let mut tag = word(0);
    let channels = word(2);
    let frame_bytes = word(12);
    let mut is_amb = false;
    if tag == EXTENSIBLE && size >= 40 {
        let extension = read_array::<24>(source)?;
        tag = u16::from_le_bytes([extension[8], extension[9]]);
        is_amb = extension[10..] == AMB_GUID;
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
    Ok(Header {
        rate: f64::from(word(4)) + 65536.0 * f64::from(word(6)),
        channels: channels.into(),
        encoding: if encoding == Encoding::Integer(1) { Encoding::Unsigned8 } else { encoding },
        is_big_endian: false,
        data_start: 0,
        data_bytes: None,
        format: is_amb.then_some(Format::FuMa),
        adaptor: None,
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
    let row = |wanted| present.chars().map(|name| f32::from(name == wanted)).collect();
    Some("WXYZRSTUVKLMNOPQ".chars().take(full).map(row).collect())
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

    #[test]
    fn header_turns_into_rf64_before_4_gb_and_keeps_its_length() {
        for (data_bytes, tag) in
            [(256_000, b"RIFF"), ((1 << 32) - 256, b"RIFF"), (1 << 32, b"RF64"), (5 << 30, b"RF64")]
        {
            let bytes = header(48_000, 64, Encoding::Float32, false, 0, data_bytes);
            let read = read_header(&mut std::io::Cursor::new(&bytes), false).unwrap();
            assert_eq!(
                (&bytes[..4], read.data_start, read.data_bytes),
                (&tag[..], 116, Some(data_bytes))
            );
        }
    }
}
