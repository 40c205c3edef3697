//! MP3, without the encoder's delay and padding where its header gives them.

use super::{Header, Opened, Source, damaged, deinterleave};
use crate::Result;
use crate::error::refuse;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};

/// Encoders disagree by this many frames on whether the header counts itself.
const SLACK: i64 = 1152;
/// Enough for a whole packet and a broken one.
const TAIL_BYTES: u64 = 4096;

/// One of the files that may have been joined end to end.
struct Part {
    packets: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    rate: u32,
    channels: usize,
    /// The frame after its last packet, where its header gives that.
    end: Option<i64>,
    position: i64,
}

struct Mp3 {
    part: Option<Part>,
    rate: u32,
    frames: usize,
    samples: Vec<f32>,
    /// The last bytes of the file.
    tail: Vec<u8>,
    last_packet: Box<[u8]>,
}

impl Part {
    fn open(stream: MediaSourceStream<'static>) -> Result<Self> {
        let probe = symphonia::default::get_probe();
        let packets = probe
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(damaged)?;
        let track = packets.default_track(TrackType::Audio);
        let codec = track.and_then(|track| track.codec_params.as_ref()?.audio());
        let Some((track, codec)) = track.zip(codec) else { refuse!("the file holds no MP3 sound") };
        let padding = i64::from(track.padding.unwrap_or(0));
        Ok(Self {
            decoder: symphonia::default::get_codecs()
                .make_audio_decoder(codec, &Default::default())
                .map_err(damaged)?,
            rate: codec.sample_rate.unwrap_or(0),
            channels: codec.channels.as_ref().map_or(0, |channels| channels.count()),
            end: track.num_frames.map(|frames| frames as i64 + padding),
            position: 0,
            packets,
        })
    }
}

pub(super) fn open(mut file: File) -> Result<Opened> {
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    file.read_to_end(&mut tail)?;
    file.rewind()?;
    // In a source that it can seek, the crate would guess a length and cut the sound there.
    let source = Box::new(ReadOnlySource::new(file));
    let part = Part::open(MediaSourceStream::new(source, Default::default()))?;
    let header = Header { rate: part.rate.into(), channels: part.channels, ..Header::default() };
    let mp3 = Mp3 {
        rate: part.rate,
        part: Some(part),
        frames: 0,
        samples: Vec::new(),
        tail,
        last_packet: Box::default(),
    };
    Ok((header, Box::new(mp3)))
}

impl Mp3 {
    /// Whether the start of another packet follows the last whole one.
    fn ends_within_a_packet(&self) -> bool {
        let length = self.last_packet.len().max(1);
        let place = self.tail.windows(length).rposition(|bytes| *bytes == *self.last_packet);
        place.is_some_and(|place| self.tail.get(place + length) == Some(&0xff))
    }
}

impl Source for Mp3 {
    fn fill(&mut self, channels: &mut [Vec<f32>], warnings: &mut Vec<String>) -> Result<()> {
        while channels[0].is_empty()
            && let Some(mut part) = self.part.take()
        {
            if part.end.is_some_and(|end| part.position >= end) {
                self.part = Part::open(part.packets.into_inner()).ok();
                continue;
            }
            let Some(packet) = part.packets.next_packet().map_err(damaged)? else {
                if part.end.is_some_and(|end| part.position + SLACK < end)
                    || self.ends_within_a_packet()
                {
                    let seconds = self.frames as f64 / f64::from(self.rate);
                    warnings.push(format!("it is cut off at {seconds:.3} s"));
                }
                break;
            };
            let decoded = part.decoder.decode(&packet).map_err(damaged)?;
            if decoded.spec().channels().count() != channels.len() || part.rate != self.rate {
                refuse!("the number of channels or the sample rate changes");
            }
            self.samples.resize(decoded.samples_interleaved(), 0.0);
            decoded.copy_to_slice_interleaved(&mut self.samples);
            deinterleave(&self.samples, channels);
            self.frames += channels[0].len();
            let trimmed = (packet.trim_start.get() + packet.trim_end.get()) as i64;
            part.position = packet.pts.get() + channels[0].len() as i64 + trimmed;
            self.last_packet = packet.data;
            self.part = Some(part);
        }
        Ok(())
    }
}
