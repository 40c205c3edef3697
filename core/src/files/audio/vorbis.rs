//! Vorbis, with up to 255 channels.

use super::comments::Comments;
use super::ogg_stream::{Codec, Packets, wav_order};
use super::{Header, damaged};
use crate::Result;
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

const MOST_CODEBOOK_VALUES: u64 = 1 << 24;

struct Vorbis {
    identity: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

/// The header, the codec and the frames to skip.
pub(super) fn open(head: &[u8], packets: &mut Packets) -> Result<(Header, Box<dyn Codec>, usize)> {
    let identity = read_header_ident(head).map_err(damaged)?;
    let comments = Comments::from_vorbis(packets.next_header()?.get(7..).unwrap_or_default());
    let sizes = (identity.blocksize_0, identity.blocksize_1);
    let setup = packets.next_header()?;
    if codebook_values(&setup).is_none_or(|values| values > MOST_CODEBOOK_VALUES) {
        return Err(damaged("the Vorbis codebooks are cut off, or beyond the limit"));
    }
    let setup = read_header_setup(&setup, identity.audio_channels, sizes).map_err(damaged)?;
    let channels = identity.audio_channels.into();
    let mut header =
        Header { rate: identity.audio_sample_rate.into(), channels, ..Header::default() };
    header.select(wav_order(channels).into_iter().map(Some).collect());
    header.labels.imply_loudspeakers(channels, "Vorbis's channel order");
    comments.read(channels, &mut header);
    Ok((header, Box::new(Vorbis { identity, setup, overlap: PreviousWindowRight::new() }), 0))
}

/// How many values the codebooks unfold to (Vorbis I, 3.2.1). The crate reserves any amount, and a
/// failure to do so cannot be caught.
fn codebook_values(setup: &[u8]) -> Option<u64> {
    let mut bits = setup.get(7..)?.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1));
    let mut read = |width: u64| {
        (0..width).try_fold(0, |sum, place| Some(sum | u64::from(bits.next()?) << place.min(63)))
    };
    let mut values = 0;
    for _ in 0..=read(8)? {
        let (_sync, dimensions, entries) = (read(24)?, read(16)?, read(24)?);
        values += entries * dimensions.max(1);
        let is_ordered = read(1)? == 1;
        if is_ordered {
            read(5)?;
            let mut left = entries;
            while left > 0 {
                left = left.checked_sub(read(u64::from(left.ilog2()) + 1)?)?;
            }
        } else {
            let is_sparse = read(1)? == 1;
            for _ in 0..entries {
                if !is_sparse || read(1)? == 1 {
                    read(5)?;
                }
            }
        }
        let fits =
            |root: &u64| root.checked_pow(dimensions as u32).is_some_and(|all| all <= entries);
        let multiplicands = match read(4)? {
            0 => continue,
            1 => (1..=entries).take_while(fits).count() as u64,
            _ => entries * dimensions,
        };
        let (_minimum_and_step, width) = (read(64)?, read(4)? + 1);
        read(1 + multiplicands * width)?;
    }
    Some(values)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codebook_of_a_few_bytes_is_known_to_unfold_to_terabytes() {
        // One ordered book, whose entries all have one length, and no table.
        let book = b"\x05vorbis\0BCV\xff\xff\xff\xff\xff\xc1\xff\xff\x3f\0";
        assert_eq!(codebook_values(book), Some(0xffff * 0xff_ffff));
        assert_eq!(codebook_values(&book[..18]), None);
    }
}
