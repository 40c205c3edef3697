//! The header of Core Audio Format files, which AmbiX uses.

use super::chunks::{Chunks, Dialect};
use super::comments::Comments;
use super::pcm::{self, Description};
use super::{Encoding, Header, Input, MAX_FILE_CHANNELS, Opened, channel_layout, read_array};
use crate::error::refuse;
use crate::{Format, Result};
use std::io::Read;

pub(super) const FLOAT_FLAG: u32 = 1;
pub(super) const LITTLE_ENDIAN_FLAG: u32 = 2;
/// What marks the adaptor matrix of an extended AmbiX file, today and in older ones.
pub(super) const AMBIX_UUIDS: [[u8; 16]; 2] =
    [0x1ad318c3_00e5_5576_be2d_0dca2460bc89u128.to_be_bytes(), *b"IEM.AT/AMBIX/XML"];

pub(super) fn open(file: Input) -> Result<Opened> {
    let mut chunks = Chunks::new(file, Dialect::CAF, 8)?;
    let Some(first) = chunks.next()?.filter(|chunk| &chunk.name == b"desc") else {
        refuse!("the file does not start with a description of its samples");
    };
    let description = read_description(&mut &chunks.body(first)?[..])?;
    let channels = description.channels;
    let mut header = Header::default();
    let mut layout = None;
    let mut comments = Comments::default();
    while let Some(chunk) = chunks.next()? {
        match &chunk.name {
            // The samples follow a count of edits.
            b"data" if chunks.samples.is_none() => chunks.take_samples(chunk, 4)?,
            b"chan" => layout = Some(chunks.body(chunk)?),
            b"info" => comments = Comments::from_caf(&chunks.body(chunk)?),
            b"uuid" => {
                let body = chunks.body(chunk)?;
                if let Some(mut matrix) =
                    AMBIX_UUIDS.iter().find_map(|uuid| body.strip_prefix(uuid))
                {
                    header.adaptor = Some(read_adaptor(&mut matrix, channels)?);
                }
            }
            _ => (),
        }
    }
    comments.read(channels, &mut header);
    let labels = &mut header.labels;
    // The adaptor that Zonal writes for other programs would leave out a head-locked pair.
    if labels.content.as_ref().is_some_and(|content| content.format().is_some()) {
        return pcm::open(chunks, description, Header { adaptor: None, ..header });
    }
    if let Some(adaptor) = &header.adaptor {
        labels.name_format(Format::AmbiX, "its adaptor matrix");
        if let extra @ 1.. = channels - adaptor[0].len() {
            labels
                .warnings
                .push(format!("its last {extra} channels are not Ambisonic, and are left out"));
        }
    } else if let Some(layout) = layout {
        channel_layout::read(&layout, channels, labels);
    }
    let is_named = labels.content.is_some() || (labels.loudspeakers.is_some() && channels > 1);
    if labels.format.is_none() && !is_named && channels.isqrt().pow(2) == channels {
        labels.name_format(Format::AmbiX, "the convention for CAF");
    }
    pcm::open(chunks, description, header)
}

fn read_description(source: &mut impl Read) -> Result<Description> {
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
    if channels as usize > MAX_FILE_CHANNELS {
        refuse!("{channels} channels are outside 1 to {MAX_FILE_CHANNELS}");
    }
    let encoding = Encoding::new(flags & FLOAT_FLAG != 0, bits)?;
    if u64::from(frame_bytes) != u64::from(channels) * encoding.bytes() as u64 {
        refuse!(
            "the header gives {channels} channels of {bits} bits in frames of {frame_bytes} bytes"
        );
    }
    let is_big_endian = flags & LITTLE_ENDIAN_FLAG == 0;
    Ok(Description { rate, channels: channels as usize, encoding, is_big_endian })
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
