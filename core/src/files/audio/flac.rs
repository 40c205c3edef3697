//! FLAC, alone or in Ogg.

use super::comments::{CHANNEL_MASK, Comments};
use super::{Header, Opened, Source, damaged, read_array};
use crate::Result;
use crate::error::refuse;
use flac_codec::decode::FlacChannelReader;
use flac_codec::metadata::Metadata;
use std::io::{Cursor, Read};

const COMMENTS: u8 = 4;
const IS_LAST: u8 = 0x80;

struct Flac<R> {
    reader: FlacChannelReader<R>,
    /// The length that the header gives, and how much has been read.
    promised: Option<u64>,
    position: u64,
}

/// `stream` starts at the letters `fLaC`.
pub(super) fn open(mut stream: impl Read + Send + Sync + 'static) -> Result<Opened> {
    // The decoder gets the description alone, so that a faulty tag or picture cannot stop it.
    let mut description = read_array::<42>(&mut stream)?;
    let mut is_last = description[4] & IS_LAST != 0;
    description[4] |= IS_LAST;
    // Nor is it told the length, at which it would stop. That has 36 bits.
    let length = &mut description[21..26];
    let promised = length.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)) % (1 << 36);
    let promised = (promised > 0).then_some(promised);
    length[0] &= 0xf0;
    length[1..].fill(0);
    let mut comments = Comments::default();
    while !is_last {
        let [kind, size @ ..] = read_array::<4>(&mut stream)?;
        let mut body = Vec::new();
        let size = u32::from_be_bytes([0, size[0], size[1], size[2]]);
        stream.by_ref().take(size.into()).read_to_end(&mut body)?;
        is_last = kind & IS_LAST != 0;
        if kind & !IS_LAST == COMMENTS {
            comments = Comments::from_vorbis(&body);
        }
    }
    let reader = FlacChannelReader::new(Cursor::new(description).chain(stream)).map_err(damaged)?;
    let channels = reader.channel_count().into();
    let mut header = Header {
        rate: reader.sample_rate().into(),
        channels,
        frames: promised,
        ..Header::default()
    };
    let digits = comments.get(CHANNEL_MASK).and_then(|mask| mask.get(2..));
    match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
        Some(mask) => header.labels.name_mask(mask, channels),
        None => header.labels.imply_loudspeakers(channels, "FLAC's channel order"),
    }
    comments.read(channels, &mut header);
    Ok((header, Box::new(Flac { reader, promised, position: 0 })))
}

impl<R: Read + Send + Sync> Source for Flac<R> {
    fn fill(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()> {
        let step = 0.5f32.powi(self.reader.bits_per_sample() as i32 - 1);
        let block = match self.reader.fill_buf() {
            // A tag may follow the sound.
            Err(_) if self.promised == Some(self.position) => return Ok(()),
            block => block.map_err(damaged)?,
        };
        if block.len() != channels.len() {
            refuse!("the number of channels changes");
        }
        for (channel, samples) in channels.iter_mut().zip(block) {
            channel.extend(samples.iter().map(|&sample| sample as f32 * step));
        }
        self.reader.consume(channels[0].len());
        self.position += channels[0].len() as u64;
        if self.promised.take_if(|promised| *promised < self.position).is_some() {
            warnings.push("its header gives too short a length. All of it is read".to_owned());
        }
        Ok(())
    }
}
