//! Writing FLAC.

use super::{Sink, Spec};
use crate::error::refuse;
use crate::files::audio::comments::CHANNEL_MASK;
use crate::files::audio::samples::to_integer;
use crate::{Error, Result};
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::BufWriter;

struct Flac {
    encoder: FlacSampleWriter<BufWriter<File>>,
    sample_bytes: usize,
}

pub(super) fn create(file: File, spec: &Spec) -> Result<Box<dyn Sink>> {
    let mut options = Options::default().no_seektable();
    for (name, text) in spec.comments(spec.rate).0 {
        options = options.tag(&name, text);
    }
    // Without a mask of 0, readers take any channels for loudspeakers.
    if spec.channels > 2 {
        options = options.tag(CHANNEL_MASK, format!("0x{:04X}", spec.channel_mask));
    }
    let sample_bytes = spec.encoding.bytes();
    let (rate, bits) = (spec.rate.round() as u32, 8 * sample_bytes as u32);
    let encoder =
        FlacSampleWriter::new(BufWriter::new(file), options, rate, bits, spec.channels as u8, None);
    Ok(Box::new(Flac { encoder: encoder.map_err(Error::new)?, sample_bytes }))
}

impl Sink for Flac {
    fn write(&mut self, channels: &[&[f32]]) -> Result<()> {
        let frames =
            (0..channels[0].len()).flat_map(|at| channels.iter().map(move |each| each[at]));
        let samples: Vec<i32> =
            frames.map(|sample| to_integer(sample, self.sample_bytes)).collect();
        self.encoder.write(&samples).map_err(Error::new)
    }

    fn finish(self: Box<Self>, frames: u64) -> Result<()> {
        if frames == 0 {
            refuse!("there is no sound, and FLAC cannot say so");
        }
        self.encoder.finalize().map_err(Error::new)
    }
}
