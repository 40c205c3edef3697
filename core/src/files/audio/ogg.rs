//! Ogg files: finds the stream of sound, and trims it to the length that its pages give.

use super::ogg_stream::{Codec, Packets, next_of_any};
use super::{Input, Opened, Source, flac, opus, vorbis};
use crate::Result;
use crate::error::refuse;
use ogg::{Packet, PacketReader};
use std::io::{Cursor, Read};

/// What comes before a native FLAC stream in its first packet.
const FLAC_PREFIX_BYTES: usize = 9;

pub(super) fn open(file: Input) -> Result<Opened> {
    let mut reader = PacketReader::new(file);
    while let Some(first) = next_of_any(&mut reader)?.filter(Packet::first_in_stream) {
        let serial = first.stream_serial();
        let head = first.data;
        let open = match head.get(..7) {
            Some(b"\x01vorbis") => vorbis::open,
            Some(b"OpusHea") => opus::open,
            Some([0x7f, b'F', b'L', b'A', b'C', ..]) => {
                let mut packet = Cursor::new(head);
                packet.set_position(FLAC_PREFIX_BYTES as u64);
                return flac::open(Joined { packets: Packets { reader, serial }, packet });
            }
            _ => continue,
        };
        let mut packets = Packets { reader, serial };
        let (header, codec, to_skip) = open(&head, &mut packets)?;
        return Ok((
            header,
            Box::new(Pages { packets, codec, to_skip, granule: 0, has_ended: false }),
        ));
    }
    refuse!("this Ogg file holds no whole header of Vorbis, Opus or FLAC")
}

struct Pages {
    packets: Packets,
    codec: Box<dyn Codec>,
    /// The frames at the start that only settle the decoder.
    to_skip: usize,
    /// The frames up to the end of the last page.
    granule: u64,
    has_ended: bool,
}

impl Pages {
    fn decode_page(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()> {
        while let Some(packet) = self.packets.next()? {
            self.codec.decode(&packet.data, channels)?;
            if packet.last_in_stream() {
                let frames = packet.absgp_page().saturating_sub(self.granule);
                for channel in channels {
                    channel.truncate(frames.try_into().unwrap_or(usize::MAX));
                }
                self.has_ended = true;
                let next = next_of_any(&mut self.packets.reader).ok().flatten();
                if next.is_some_and(|packet| packet.first_in_stream()) {
                    warnings
                        .push("another stream is chained to the first, and is left out".to_owned());
                }
                return Ok(());
            } else if packet.last_in_page() {
                self.granule = packet.absgp_page();
                return Ok(());
            }
        }
        self.has_ended = true;
        warnings.push("its stream has no end, so it was cut off or never closed".to_owned());
        Ok(())
    }
}

impl Source for Pages {
    fn fill(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()> {
        while channels[0].is_empty() && !self.has_ended {
            self.decode_page(channels, warnings)?;
            let skipped = self.to_skip.min(channels[0].len());
            self.to_skip -= skipped;
            for channel in channels.iter_mut() {
                channel.drain(..skipped);
            }
        }
        Ok(())
    }
}

/// The packets end to end, which for FLAC is its native stream.
struct Joined {
    packets: Packets,
    packet: Cursor<Vec<u8>>,
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.packet.position() >= self.packet.get_ref().len() as u64 {
            let Some(packet) = self.packets.next().map_err(std::io::Error::other)? else { break };
            self.packet = Cursor::new(packet.data);
        }
        self.packet.read(buffer)
    }
}
