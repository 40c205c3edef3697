//! The header of Core Audio Format files, which AmbiX uses.

use super::{Encoding, Header, MAX_FILE_CHANNELS, read_array};
use crate::error::refuse;
use crate::{Format, Result};
use std::io::{Read, Seek, SeekFrom};

const FLOAT_FLAG: u32 = 1;
const LITTLE_ENDIAN_FLAG: u32 = 2;
/// Marks the adaptor matrix of an extended AmbiX file.
const AMBIX_UUID: u128 = 0x1ad318c3_00e5_5576_be2d_0dca2460bc89;

pub(super) fn read_header(source: &mut (impl Read + Seek), length: u64) -> Result<Header> {
    if &read_array::<20>(source)?[8..12] != b"desc" {
        refuse!("the file does not start with a description of its samples");
    }
    let mut header = read_description(source)?;
    let mut next = source.stream_position()?;
    let mut data = None;
    // The adaptor may follow the samples.
    while next < length.saturating_sub(11) || data.is_none() {
        source.seek(SeekFrom::Start(next.min(length)))?;
        let name = read_array::<4>(source)?;
        let size = u64::from_be_bytes(read_array(source)?);
        match &name {
            // The samples follow a count of edits.
            b"data" => data = Some((next + 16, (size != u64::MAX).then(|| size.saturating_sub(4)))),
            b"uuid" if size >= 24 && u128::from_be_bytes(read_array(source)?) == AMBIX_UUID => {
                header.adaptor = Some(read_adaptor(source, header.channels)?);
            }
            _ => (),
        }
        next = (next + 12).saturating_add(size);
    }
    let (data_start, data_bytes) = data.unwrap_or_default();
    let is_full_set = header.adaptor.is_some() || header.channels.isqrt().pow(2) == header.channels;
    Ok(Header { format: is_full_set.then_some(Format::AmbiX), data_start, data_bytes, ..header })
}

fn read_description(source: &mut impl Read) -> Result<Header> {
    let rate = f64::from_be_bytes(read_array(source)?);
    let kind = read_array::<4>(source)?;
    let fields = read_array::<20>(source)?;
    let [flags, frame_bytes, _, channels, bits] =
        std::array::from_fn(|index| u32::from_be_bytes(fields.as_chunks().0[index]));
    if &kind != b"lpcm" {
        refuse!(
            "the samples are compressed ({}), and only integer and float samples are read",
            kind.escape_ascii()
        );
    }
    let encoding = Encoding::new(flags & FLOAT_FLAG != 0, bits)?;
    if u64::from(frame_bytes) != u64::from(channels) * encoding.bytes() as u64 {
        refuse!(
            "the header gives {channels} channels of {bits} bits in frames of {frame_bytes} bytes"
        );
    }
    let is_big_endian = flags & LITTLE_ENDIAN_FLAG == 0;
    Ok(Header {
        rate,
        channels: channels as usize,
        encoding,
        is_big_endian,
        data_start: 0,
        data_bytes: None,
        format: None,
        adaptor: None,
    })
}

/// Rows, columns and then the gains, in the byte order that makes the row count a small number.
fn read_adaptor(source: &mut impl Read, channels: usize) -> Result<Vec<Vec<f32>>> {
    let rows = read_array::<4>(source)?;
    let columns = read_array::<4>(source)?;
    let word = if rows[0] == 0 && rows[1] == 0 { u32::from_be_bytes } else { u32::from_le_bytes };
    let rows = word(rows) as usize;
    let columns = word(columns) as usize;
    if !(1..=MAX_FILE_CHANNELS).contains(&rows)
        || !(1..=channels.min(MAX_FILE_CHANNELS)).contains(&columns)
    {
        refuse!("an AmbiX adaptor of {rows} by {columns} does not fit {channels} channels");
    }
    (0..rows)
        .map(|_| (0..columns).map(|_| Ok(f32::from_bits(word(read_array(source)?)))).collect())
        .collect()
}

/// The header of a file with little-endian samples. Without a mask that is basic AmbiX.
pub(super) fn header(
    rate: f64,
    channels: u32,
    encoding: Encoding,
    channel_mask: u32,
    data_bytes: u64,
) -> Vec<u8> {
    const LAYOUT_BY_BITMAP: u32 = 1 << 16;
    let flags = LITTLE_ENDIAN_FLAG | if encoding.is_float() { FLOAT_FLAG } else { 0 };
    let bytes = encoding.bytes() as u32;
    let fields = [flags, channels * bytes, 1, channels, 8 * bytes].map(u32::to_be_bytes);
    let description = [&rate.to_be_bytes()[..], b"lpcm", fields.as_flattened()].concat();
    let layout = [LAYOUT_BY_BITMAP, channel_mask, 0].map(u32::to_be_bytes);
    let layout = [&b"chan"[..], &12u64.to_be_bytes(), layout.as_flattened()].concat();
    [
        &b"caff\0\x01\0\0desc"[..],
        &32u64.to_be_bytes(),
        &description,
        if channel_mask == 0 { &[] } else { &layout },
        b"data",
        &(data_bytes + 4).to_be_bytes(),
        &[0; 4],
    ]
    .concat()
}
