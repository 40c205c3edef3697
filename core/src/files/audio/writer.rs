//! Writing an audio file block by block. It appears under its name only when it is finished.

use super::spool::Spool;
use super::{Encoding, MAX_FILE_CHANNELS, caf, wav};
use crate::error::refuse;
use crate::files::PendingFile;
use crate::{Format, Result};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

/// Writes begin and end at multiples of this, which file systems handle faster than odd places.
const STRETCH: usize = 1 << 18;

/// A kind of file that can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    /// WAV, or RF64 from 4 GB on.
    Wav,
    /// The same, marked as FuMa B-format.
    Amb,
    /// Core Audio Format, as basic AmbiX uses it.
    Caf,
}

impl Container {
    /// From the file's ending, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "wav" | "rf64" => Ok(Self::Wav),
            "amb" => Ok(Self::Amb),
            "caf" => Ok(Self::Caf),
            _ => refuse!("{}: the name must end in .wav, .caf or .amb", path.display()),
        }
    }

    /// The Ambisonic format that readers take this kind of file to hold.
    pub fn format(self) -> Option<Format> {
        match self {
            Self::Wav => None,
            Self::Amb => Some(Format::FuMa),
            Self::Caf => Some(Format::AmbiX),
        }
    }
}

/// What went into a finished file.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Written {
    /// The length.
    pub frames: u64,
    /// The largest magnitude, before any clipping.
    pub peak: f32,
    /// The samples that an integer encoding could not hold.
    pub clipped: u64,
}

/// An audio file that is being written. Dropping it leaves an older file of that name as it was.
pub struct Writer {
    path: PathBuf,
    spool: Spool,
    container: Container,
    rate: f64,
    channels: usize,
    encoding: Encoding,
    channel_mask: u32,
    /// What has not been written yet.
    bytes: Vec<u8>,
    written: Written,
}

impl Writer {
    /// The kind of file follows from the ending of `path`.
    pub fn create(path: &Path, rate: f64, channels: usize, encoding: Encoding) -> Result<Self> {
        Self::with_channel_mask(path, rate, channels, encoding, 0)
    }

    /// A file that names its loudspeakers, with a bit for each as WAV has them. 0 names none.
    pub fn with_channel_mask(
        path: &Path,
        rate: f64,
        channels: usize,
        encoding: Encoding,
        channel_mask: u32,
    ) -> Result<Self> {
        if !(1..=MAX_FILE_CHANNELS).contains(&channels) {
            refuse!("{}: {channels} channels are outside 1 to {MAX_FILE_CHANNELS}", path.display());
        }
        if !matches!(encoding, Encoding::Integer(2..=4) | Encoding::Float32 | Encoding::Float64) {
            refuse!("{}: samples are written with 16, 24 or 32 bits, or as floats", path.display());
        }
        let container = Container::of(path)?;
        let pending = PendingFile::create(path)?;
        let path = path.to_owned();
        let mut writer = Self {
            path,
            spool: Spool::new(pending)?,
            container,
            rate,
            channels,
            encoding,
            channel_mask,
            bytes: Vec::new(),
            written: Written::default(),
        };
        writer.bytes = writer.header();
        Ok(writer)
    }

    fn data_bytes(&self) -> u64 {
        self.written.frames * (self.channels * self.encoding.bytes()) as u64
    }

    fn header(&self) -> Vec<u8> {
        let rate = self.rate.round() as u32;
        let is_amb = self.container == Container::Amb;
        match self.container {
            Container::Caf => caf::header(
                self.rate,
                self.channels as u32,
                self.encoding,
                self.channel_mask,
                self.data_bytes(),
            ),
            _ => wav::header(
                rate,
                self.channels as u16,
                self.encoding,
                is_amb,
                self.channel_mask,
                self.data_bytes(),
            ),
        }
    }

    /// Appends one slice a channel, all of one length.
    pub fn write(&mut self, channels: &[impl AsRef<[f32]>]) -> Result<()> {
        let channels: Vec<&[f32]> = channels.iter().map(AsRef::as_ref).collect();
        if channels.len() != self.channels
            || channels.iter().any(|channel| channel.len() != channels[0].len())
        {
            refuse!(
                "{}: a block must have {} channels of one length",
                self.path.display(),
                self.channels
            );
        }
        for channel in &channels {
            let peak = crate::dsp::peak(channel);
            self.written.peak = self.written.peak.max(peak);
            if peak > 1.0 && !self.encoding.is_float() {
                self.written.clipped +=
                    channel.iter().filter(|sample| sample.abs() > 1.0).count() as u64;
            }
        }
        self.encoding.encode(&channels, &mut self.bytes);
        self.written.frames += channels[0].len() as u64;
        match self.bytes.len() - self.bytes.len() % STRETCH {
            0 => Ok(()),
            count => self
                .spool
                .write(&mut self.bytes, count)
                .map_err(|error| error.at(self.path.display())),
        }
    }

    /// Completes the header and gives the file its name.
    pub fn finish(mut self) -> Result<Written> {
        if self.container != Container::Caf && self.data_bytes() % 2 == 1 {
            self.bytes.push(0);
        }
        let header = self.header();
        let completed = self.spool.close().and_then(|mut pending| {
            let file = pending.file();
            file.write_all(&self.bytes).and_then(|()| file.rewind())?;
            file.write_all(&header)?;
            Ok(pending)
        });
        completed.map_err(|error| error.at(self.path.display()))?.finish().map(|()| self.written)
    }
}
