//! Vorbis, with up to 255 channels.

use super::ogg::{Codec, Packets, wav_order};
use super::{Header, damaged};
use crate::Result;
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

struct Vorbis {
    identity: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

/// The header, the codec and the frames to skip.
pub(super) fn open(head: &[u8], packets: &mut Packets) -> Result<(Header, Box<dyn Codec>, usize)> {
    let identity = read_header_ident(head).map_err(damaged)?;
    let _comments = packets.next_header()?;
    let sizes = (identity.blocksize_0, identity.blocksize_1);
    let setup = read_header_setup(&packets.next_header()?, identity.audio_channels, sizes)
        .map_err(damaged)?;
    let channels = identity.audio_channels.into();
    let mut header =
        Header { rate: identity.audio_sample_rate.into(), channels, ..Header::default() };
    header.select(wav_order(channels).into_iter().map(Some).collect());
    header.labels.imply_loudspeakers(channels, "Vorbis's channel order");
    Ok((header, Box::new(Vorbis { identity, setup, overlap: PreviousWindowRight::new() }), 0))
}

impl Codec for Vorbis {
    fn decode(&mut self, packet: &[u8], channels: &mut [Vec<f32>]) -> Result<()> {
        if packet.is_empty() {
            return Ok(());
        }
        let decoded: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.identity, &self.setup, packet, &mut self.overlap)
                .map_err(damaged)?;
        for (channel, samples) in channels.iter_mut().zip(decoded) {
            channel.extend(samples);
        }
        Ok(())
    }
}
