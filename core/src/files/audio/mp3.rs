//! MP3, without the encoder's delay and padding where its header gives them.

use super::{Header, Opened, Source, damaged, deinterleave};
use crate::Result;
use crate::error::refuse;
use std::fs::File;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

struct Mp3 {
    packets: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    samples: Vec<f32>,
}

pub(super) fn open(file: File) -> Result<Opened> {
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let probe = symphonia::default::get_probe();
    let packets = probe
        .probe(&Default::default(), stream, Default::default(), Default::default())
        .map_err(damaged)?;
    let track = packets.default_track(TrackType::Audio);
    let Some(codec) = track.and_then(|track| track.codec_params.as_ref()?.audio()) else {
        refuse!("the file holds no MP3 sound");
    };
    let header = Header {
        rate: codec.sample_rate.unwrap_or(0).into(),
        channels: codec.channels.as_ref().map_or(0, |channels| channels.count()),
        ..Header::default()
    };
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(codec, &Default::default())
        .map_err(damaged)?;
    Ok((header, Box::new(Mp3 { packets, decoder, samples: Vec::new() })))
}

impl Source for Mp3 {
    fn fill(&mut self, channels: &mut [Vec<f32>], _: &mut Vec<String>) -> Result<()> {
        while channels[0].is_empty()
            && let Some(packet) = self.packets.next_packet().map_err(damaged)?
        {
            let decoded = self.decoder.decode(&packet).map_err(damaged)?;
            if decoded.spec().channels().count() != channels.len() {
                refuse!("the number of channels changes");
            }
            self.samples.resize(decoded.samples_interleaved(), 0.0);
            decoded.copy_to_slice_interleaved(&mut self.samples);
            deinterleave(&self.samples, channels);
        }
        Ok(())
    }
}
