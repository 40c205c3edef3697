//! The header of AIFF and AIFF-C files.

use super::chunks::{Chunks, Dialect};
use super::pcm::{self, Description};
use super::{Encoding, Header, Input, Opened, channel_layout, read_array};
use crate::Result;
use crate::error::refuse;

pub(super) fn open(mut file: Input) -> Result<Opened> {
    let [.., b'A', b'I', b'F', kind @ (b'F' | b'C')] = read_array::<12>(&mut file)? else {
        refuse!("this is an IFF file, but not an AIFF file");
    };
    let mut chunks = Chunks::new(file, Dialect::AIFF, 12)?;
    let mut description = None;
    let mut layout = None;
    while let Some(chunk) = chunks.next()? {
        match &chunk.name {
            b"COMM" => description = Some(read_description(&chunks.body(chunk)?, kind == b'C')?),
            b"CHAN" => layout = Some(chunks.body(chunk)?),
            // The samples follow an offset, a block size, and as many bytes as the offset says.
            b"SSND" if chunks.samples.is_none() => {
                let offset = u32::from_be_bytes(read_array(&mut chunks.file)?);
                chunks.take_samples(chunk, 8 + u64::from(offset))?;
            }
            _ => (),
        }
    }
    let Some(description) = description else { refuse!("the samples have no description") };
    let mut header = Header::default();
    if let Some(layout) = layout {
        channel_layout::read(&layout, description.channels, &mut header.labels);
    }
    pcm::open(chunks, description, header)
}

fn read_description(mut body: &[u8], names_codec: bool) -> Result<Description> {
    let channels = u16::from_be_bytes(read_array(&mut body)?);
    let [_, _, _, _, bits @ ..] = read_array::<6>(&mut body)?;
    let bits = u32::from(u16::from_be_bytes(bits)).next_multiple_of(8);
    // The rate is a float of 80 bits.
    let exponent = i32::from(i16::from_be_bytes(read_array(&mut body)?)) - 16383 - 63;
    let rate = u64::from_be_bytes(read_array(&mut body)?) as f64 * 2f64.powi(exponent);
    let codec = if names_codec { read_array(&mut body)? } else { *b"NONE" };
    let (encoding, is_big_endian) = match &codec.map(|letter| letter.to_ascii_lowercase()) {
        b"none" | b"twos" | b"in24" | b"in32" => (Encoding::new(false, bits)?, true),
        b"sowt" | b"42ni" | b"23ni" => (Encoding::new(false, bits)?, false),
        b"raw " => (Encoding::Unsigned8, true),
        b"fl32" => (Encoding::Float32, true),
        b"fl64" => (Encoding::Float64, true),
        _ => refuse!(
            "the samples are compressed ({}), and only integer and float samples are read",
            codec.escape_ascii()
        ),
    };
    Ok(Description { rate, channels: channels.into(), encoding, is_big_endian })
}
