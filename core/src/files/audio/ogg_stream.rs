//! One stream of an Ogg file, as its codec sees it.

use super::{Header, Input, damaged, selection};
use crate::Result;
use crate::error::refuse;
use ogg::{OggReadError, Packet, PacketReader};
use std::io::ErrorKind;

/// Decodes the packets of one stream.
pub(super) trait Codec: Send + Sync {
    /// Appends the frames of a packet.
    fn decode(&mut self, packet: &[u8], channels: &mut [Vec<f32>]) -> Result<()>;
}

/// The packets of one stream.
pub(super) struct Packets {
    pub reader: PacketReader<Input>,
    pub serial: u32,
}

pub(super) fn next_of_any(reader: &mut PacketReader<Input>) -> Result<Option<Packet>> {
    match reader.read_packet() {
        Err(OggReadError::ReadError(error)) if error.kind() == ErrorKind::UnexpectedEof => Ok(None),
        packet => packet.map_err(damaged),
    }
}

impl Packets {
    pub fn next(&mut self) -> Result<Option<Packet>> {
        loop {
            match next_of_any(&mut self.reader)? {
                Some(packet) if packet.stream_serial() != self.serial => {}
                packet => return Ok(packet),
            }
        }
    }

    pub fn next_header(&mut self) -> Result<Vec<u8>> {
        let Some(packet) = self.next()? else {
            refuse!("the file is cut off in its header, before any sound")
        };
        Ok(packet.data)
    }
}

/// For each channel in WAV's order, its place in that of Vorbis. Above eight there is no order.
pub(super) fn wav_order(channels: usize) -> Vec<usize> {
    match channels {
        3 => vec![0, 2, 1],
        5 => vec![0, 2, 1, 3, 4],
        6 => vec![0, 2, 1, 5, 3, 4],
        7 => vec![0, 2, 1, 6, 5, 3, 4],
        8 => vec![0, 2, 1, 7, 5, 6, 3, 4],
        _ => (0..channels).collect(),
    }
}

impl Header {
    /// Plays these of the stored channels.
    pub(super) fn select(&mut self, picks: Vec<Option<usize>>) {
        let is_plain = picks.iter().copied().eq((0..self.channels).map(Some));
        self.adaptor = (!is_plain).then(|| selection(picks, self.channels));
    }
}
