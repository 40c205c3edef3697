//! Writing Opus in Ogg (RFC 7845), with the Ambisonic mapping of RFC 8486.

use super::{Sink, Spec};
use crate::files::audio::labels::IMPLIED_MASKS;
use crate::files::audio::ogg_stream::wav_order;
use crate::files::audio::opus::{AMBISONIC, DISCRETE, PLAIN, RATE, SURROUND};
use crate::files::audio::{Content, Resampler};
use crate::{Error, Result};
use ogg::{PacketWriteEndInfo, PacketWriter};
use opus_pure::{Application, MAX_PACKET_BYTES, OpusEncoder, Repacketizer, Signal};
use std::fs::File;
use std::io::{BufWriter, Write};

/// 20 ms, and a page each second.
const PACKET_FRAMES: usize = 960;
const PAGE_FRAMES: u64 = RATE as u64;
/// Any number will do, and a fixed one lets a render be repeated.
const SERIAL: u32 = 0x5a6f_6e6c;

struct Opus {
    pages: PacketWriter<'static, BufWriter<File>>,
    /// One for a stereo pair, and else one for each channel, so that none leaks into another.
    encoders: Vec<OpusEncoder>,
    rate: f64,
    resampler: Option<Resampler>,
    waiting: Vec<Vec<f32>>,
    /// The frames in the packets so far.
    granule: u64,
}

/// The family of the channel mapping.
pub(super) fn family(spec: &Spec) -> u8 {
    let ambisonic = spec.content.as_ref().and_then(Content::ambisonic_channels);
    match spec.channels {
        channels if ambisonic == Some(channels) => AMBISONIC,
        1 | 2 => PLAIN,
        channels if IMPLIED_MASKS.get(channels - 3) == Some(&spec.channel_mask) => SURROUND,
        _ => DISCRETE,
    }
}

pub(super) fn create(file: File, spec: &Spec) -> Result<Box<dyn Sink>> {
    let channels = spec.channels;
    let width = if channels == 2 { 2 } else { 1 };
    let encoder = |_| {
        let mut encoder = OpusEncoder::new(RATE, width, Application::Audio).map_err(Error::new)?;
        encoder.bitrate_bps = 1000 * i32::from(spec.bitrate) * width as i32;
        // The mode for speech keeps no phase, and directions lie in the phase between channels.
        encoder.signal_type = Some(Signal::Music);
        Ok(encoder)
    };
    let encoders: Vec<OpusEncoder> = (0..channels / width).map(encoder).collect::<Result<_>>()?;

    let family = family(spec);
    let mut head = [&b"OpusHead\x01"[..], &[channels as u8]].concat();
    head.extend((encoders[0].lookahead() as u16).to_le_bytes());
    head.extend((spec.rate.round() as u32).to_le_bytes());
    head.extend([0, 0, family]);
    if family != PLAIN {
        let mut streams: Vec<u8> = (0..channels as u8).collect();
        if family == SURROUND {
            streams.sort_by_key(|&stream| wav_order(channels)[usize::from(stream)]);
        }
        head.extend([&[channels as u8, 0], &streams[..]].concat());
    }
    let comments = [&b"OpusTags"[..], &spec.comments(RATE.into()).to_vorbis()].concat();
    let mut pages = PacketWriter::new(BufWriter::new(file));
    for packet in [head, comments] {
        pages.write_packet(packet, SERIAL, PacketWriteEndInfo::EndPage, 0)?;
    }
    let resampler =
        (spec.rate != f64::from(RATE)).then(|| Resampler::new(spec.rate, RATE.into(), channels));
    Ok(Box::new(Opus {
        pages,
        encoders,
        rate: spec.rate,
        resampler: resampler.transpose()?,
        waiting: vec![Vec::new(); channels],
        granule: 0,
    }))
}

impl Opus {
    fn take(&mut self, channels: &[&[f32]]) -> Result<()> {
        if let Some(resampler) = &mut self.resampler {
            return resampler.process(channels, &mut self.waiting);
        }
        for (waiting, channel) in self.waiting.iter_mut().zip(channels) {
            waiting.extend(*channel);
        }
        Ok(())
    }

    /// Encodes the first frames that wait. The stream ends at the granule `end`.
    fn write_packet(&mut self, end: u64) -> Result<()> {
        let width = self.encoders[0].channels();
        let last = self.encoders.len() - 1;
        let mut packet = Vec::new();
        let mut bytes = [0; MAX_PACKET_BYTES];
        let streams = self.encoders.iter_mut().zip(self.waiting.chunks(width));
        for (index, (encoder, channels)) in streams.enumerate() {
            let frames =
                (0..PACKET_FRAMES).flat_map(|at| channels.iter().map(move |each| each[at]));
            let samples: Vec<f32> = frames.collect();
            let length = encoder.encode(&samples, PACKET_FRAMES, &mut bytes).map_err(Error::new)?;
            if index == last {
                packet.extend(&bytes[..length]);
            } else {
                let mut stream = Repacketizer::new();
                stream.cat(&bytes[..length]).map_err(Error::new)?;
                packet.extend(stream.out_self_delimited().map_err(Error::new)?);
            }
        }
        for waiting in &mut self.waiting {
            waiting.drain(..PACKET_FRAMES);
        }
        self.granule = end.min(self.granule + PACKET_FRAMES as u64);
        let ending = match self.granule {
            granule if granule == end => PacketWriteEndInfo::EndStream,
            granule if granule.is_multiple_of(PAGE_FRAMES) => PacketWriteEndInfo::EndPage,
            _ => PacketWriteEndInfo::NormalPacket,
        };
        Ok(self.pages.write_packet(packet, SERIAL, ending, self.granule)?)
    }
}

impl Sink for Opus {
    fn write(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.take(channels)?;
        while self.waiting[0].len() >= PACKET_FRAMES {
            self.write_packet(u64::MAX)?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, frames: u64) -> Result<()> {
        let frames = (frames as f64 * f64::from(RATE) / self.rate).round() as u64;
        let end = frames + self.encoders[0].lookahead() as u64;
        let silence = vec![&[0.0; PACKET_FRAMES][..]; self.waiting.len()];
        while self.granule < end {
            if self.waiting[0].len() < PACKET_FRAMES {
                self.take(&silence)?;
            } else {
                self.write_packet(end)?;
            }
        }
        Ok(self.pages.inner_mut().flush()?)
    }
}
