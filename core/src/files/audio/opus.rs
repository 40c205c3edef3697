//! Opus in Ogg (RFC 7845), with the Ambisonic mappings of RFC 8486.

use super::comments::Comments;
use super::ogg_stream::{Codec, Packets, wav_order};
use super::{Header, damaged, deinterleave, read_array};
use crate::error::refuse;
use crate::{Format, Result};
use opus_pure::{MAX_PACKET_SAMPLES, OpusDecoder};

pub(super) const RATE: i32 = 48_000;
/// The families of channel mappings.
pub(super) const PLAIN: u8 = 0;
pub(super) const SURROUND: u8 = 1;
pub(super) const AMBISONIC: u8 = 2;
const PROJECTED: u8 = 3;
pub(super) const DISCRETE: u8 = 255;
/// In a mapping, a channel that is silent.
const SILENT: u8 = 255;

struct Opus {
    /// Each stream with its one or two channels. The pairs come first.
    streams: Vec<(OpusDecoder, usize)>,
    gain: f32,
    samples: Vec<f32>,
}

/// The header, the codec and the frames to skip.
pub(super) fn open(
    mut head: &[u8],
    packets: &mut Packets,
) -> Result<(Header, Box<dyn Codec>, usize)> {
    let [.., outputs] = read_array::<10>(&mut head)?;
    let pre_skip = u16::from_le_bytes(read_array(&mut head)?);
    let [_, _, _, _, low, high, family] = read_array(&mut head)?;
    let decibels = f32::from(i16::from_le_bytes([low, high])) / 256.0;
    let [streams, pairs] = match family {
        PLAIN if outputs <= 2 => [1, outputs / 2],
        SURROUND | AMBISONIC | PROJECTED | DISCRETE => read_array(&mut head)?,
        _ => refuse!("the Opus channel mapping {family} is not read for {outputs} channels"),
    }
    .map(usize::from);
    let outputs = usize::from(outputs);
    let channels = streams + pairs;
    let table_bytes = if family == PROJECTED { 2 * outputs * channels } else { outputs };
    let table = if family == PLAIN { &[0, 1] } else { head };
    let is_known =
        |&slot: &u8| family == PROJECTED || slot == SILENT || usize::from(slot) < channels;
    let Some(table) = table
        .get(..table_bytes)
        .filter(|table| table.iter().all(is_known) && pairs <= streams && outputs > 0)
    else {
        return Err(damaged("the Opus channel mapping does not fit its streams"));
    };

    let mut header = Header { rate: RATE.into(), channels, ..Header::default() };
    if family == PROJECTED {
        let gains = table.as_chunks().0;
        let gain = |output, channel: usize| {
            f32::from(i16::from_le_bytes(gains[channel * outputs + output])) / 32768.0
        };
        let row = |output: usize| (0..channels).map(|channel| gain(output, channel)).collect();
        header.adaptor = Some((0..outputs).map(row).collect());
    } else {
        let order = if family == SURROUND { wav_order(outputs) } else { (0..outputs).collect() };
        let slot =
            |place: usize| Some(table[place]).filter(|&slot| slot != SILENT).map(usize::from);
        header.select(order.into_iter().map(slot).collect());
    }
    match family {
        SURROUND => header.labels.imply_loudspeakers(outputs, "Opus's channel order"),
        AMBISONIC | PROJECTED => header.labels.name_format(Format::AmbiX, "its Opus mapping"),
        _ => {}
    }
    let comments = Comments::from_vorbis(packets.next_header()?.get(8..).unwrap_or_default());
    comments.read(outputs, &mut header);
    let stream = |index| {
        let width = if index < pairs { 2 } else { 1 };
        Ok((OpusDecoder::new(RATE, width).map_err(damaged)?, width))
    };
    let opus = Opus {
        streams: (0..streams).map(stream).collect::<Result<_>>()?,
        gain: 10f32.powf(decibels / 20.0),
        samples: vec![0.0; 2 * MAX_PACKET_SAMPLES],
    };
    Ok((header, Box::new(opus), pre_skip.into()))
}

/// Takes the first stream's packet off `packets`, without the extra length that delimits it
/// (RFC 6716, appendix B). The crate does this only for the mappings of surround sound.
fn take_packet(packets: &mut &[u8]) -> Option<Vec<u8>> {
    let whole = *packets;
    let byte = |bytes: &mut &[u8]| bytes.split_off_first().map(|&byte| usize::from(byte));
    let length = |bytes: &mut &[u8]| match byte(bytes)? {
        short @ ..252 => Some(short),
        long => Some(long + 4 * byte(bytes)?),
    };
    let mut padding = 0;
    let (frames, are_equal) = match byte(packets)? & 3 {
        0 => (1, true),
        1 => (2, true),
        2 => (2, false),
        _ => {
            let count = byte(packets)?;
            let mut has_padding = count & 0x40 != 0;
            while has_padding {
                let more = byte(packets)?;
                padding += more.min(254);
                has_padding = more == 255;
            }
            (count & 0x3f, count & 0x80 == 0)
        }
    };
    let earlier: usize =
        (1..if are_equal { 1 } else { frames }).map(|_| length(packets)).sum::<Option<_>>()?;
    let head = &whole[..whole.len() - packets.len()];
    let last = length(packets)?;
    let data =
        packets.split_off(..padding + if are_equal { frames * last } else { earlier + last })?;
    Some([head, data].concat())
}

impl Codec for Opus {
    fn decode(&mut self, mut packets: &[u8], channels: &mut [Vec<f32>]) -> Result<()> {
        let last = self.streams.len() - 1;
        let mut first = 0;
        for (index, (decoder, width)) in self.streams.iter_mut().enumerate() {
            let packet =
                if index == last { Some(packets.to_vec()) } else { take_packet(&mut packets) };
            let packet = packet
                .filter(|bytes| !bytes.is_empty())
                .ok_or_else(|| damaged("a packet is too short"))?;
            let frames =
                decoder.decode(&packet, MAX_PACKET_SAMPLES, &mut self.samples).map_err(damaged)?;
            let samples = &mut self.samples[..frames * *width];
            for sample in samples.iter_mut() {
                *sample *= self.gain;
            }
            deinterleave(samples, &mut channels[first..first + *width]);
            first += *width;
        }
        if channels.iter().any(|channel| channel.len() != channels[0].len()) {
            return Err(damaged("the streams of a packet differ in length"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_framing_loses_its_extra_length_and_no_more() {
        let long = [vec![0, 252, 1], vec![7; 256]].concat();
        for (delimited, plain) in [
            (&[0, 2, 7, 7][..], &[0, 7, 7][..]),
            (&[1, 1, 7, 8], &[1, 7, 8]),
            (&[2, 1, 2, 7, 8, 8], &[2, 1, 7, 8, 8]),
            (&[3, 3, 1, 7, 8, 9], &[3, 3, 7, 8, 9]),
            (&[3, 0xc2, 1, 1, 2, 7, 8, 8, 0], &[3, 0xc2, 1, 1, 7, 8, 8, 0]),
            (&long, &[&[0], &long[3..]].concat()),
        ] {
            let mut packets = &[delimited, &[42]].concat()[..];
            assert_eq!((take_packet(&mut packets).unwrap(), packets), (plain.to_vec(), &[42][..]));
            assert!(take_packet(&mut &delimited[..delimited.len() - 1]).is_none());
        }
    }
}
