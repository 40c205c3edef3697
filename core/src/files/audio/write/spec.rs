//! What is to be written, and what each kind of file can hold.

use crate::error::refuse;
use crate::files::audio::comments::Comments;
use crate::files::audio::opus::DISCRETE;
use crate::files::audio::{Broadcast, Content, Encoding, MAX_FILE_CHANNELS};
use crate::{Format, Result};
use std::path::Path;

/// The kinds of file that hold samples as they are. [`FileKind`] has all that can be written.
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

/// A kind of file that can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// WAV, .amb or CAF.
    Plain(Container),
    /// FLAC, with up to 8 channels of integers.
    Flac,
    /// Opus in Ogg, always at 48 kHz.
    Opus,
}

impl FileKind {
    /// From the file's ending, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        let ending = path.extension().unwrap_or_default();
        match Container::of(path) {
            Ok(container) => Ok(Self::Plain(container)),
            _ if ending.eq_ignore_ascii_case("flac") => Ok(Self::Flac),
            _ if ending.eq_ignore_ascii_case("opus") => Ok(Self::Opus),
            _ => {
                refuse!("{}: the name must end in .wav, .caf, .amb, .flac or .opus", path.display())
            }
        }
    }

    /// The Ambisonic format that readers take this kind of file to hold.
    pub fn format(self) -> Option<Format> {
        match self {
            Self::Plain(container) => container.format(),
            Self::Flac => None,
            Self::Opus => Some(Format::AmbiX),
        }
    }
}

/// The samples and the labels of a file that is to be written.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// In Hz.
    pub rate: f64,
    /// How many there are.
    pub channels: usize,
    /// Opus has no use for it.
    pub encoding: Encoding,
    /// What the channels are. Without it the file gets no label.
    pub content: Option<Content>,
    /// A bit for each loudspeaker, as WAV has them. 0 names none.
    pub channel_mask: u32,
    /// The timecode and the description.
    pub broadcast: Broadcast,
    /// Whether integers get triangular noise of one step before they are rounded.
    pub dithers: bool,
    /// For each channel of Opus, in kilobits a second.
    pub bitrate: u16,
}

impl Spec {
    /// For a file that is stored at `rate` Hz.
    pub(super) fn comments(&self, rate: f64) -> Comments {
        Comments::new(
            self.content.as_ref().map(|content| content.to_json(self.channels)),
            self.broadcast.start().map(|start| start as f64 * rate / self.rate),
            self.broadcast.description(),
        )
    }

    /// A file with no labels and no dither.
    pub fn new(rate: f64, channels: usize, encoding: Encoding) -> Self {
        Self {
            rate,
            channels,
            encoding,
            content: None,
            channel_mask: 0,
            broadcast: Broadcast::default(),
            dithers: false,
            bitrate: 96,
        }
    }

    /// What other programs will miss in a file of this `kind`, or will not read.
    pub fn warning(&self, kind: FileKind) -> Option<&'static str> {
        match kind {
            FileKind::Opus if self.channel_mask != 0 && super::opus::family(self) == DISCRETE => {
                Some(
                    "Opus cannot hold this layout's channel mask, so players will not know its loudspeakers. WAV and CAF can",
                )
            }
            FileKind::Flac if self.encoding == Encoding::Integer(4) => {
                Some("many programs cannot read FLAC of 32 bits. 24 bits are safe")
            }
            _ => None,
        }
    }

    /// Refuses what `kind` cannot hold, or what its readers would take for something else.
    pub(super) fn check(&self, kind: FileKind) -> Result<()> {
        let Self { channels, encoding, .. } = *self;
        if !(1..=MAX_FILE_CHANNELS).contains(&channels) {
            refuse!("{channels} channels are outside 1 to {MAX_FILE_CHANNELS}");
        }
        if !matches!(encoding, Encoding::Integer(2..=4) | Encoding::Float32 | Encoding::Float64) {
            refuse!("samples are written with 16, 24 or 32 bits, or as floats");
        }
        match kind {
            FileKind::Flac if channels > 8 => {
                refuse!("FLAC holds up to 8 channels, and not {channels}. Use .wav, .caf or .opus")
            }
            FileKind::Flac if encoding.is_float() => refuse!("FLAC holds integers, and not floats"),
            FileKind::Opus if channels > 255 => refuse!("Opus holds up to 255 channels"),
            _ => {}
        }
        let (Some(content), Some(implied)) = (&self.content, kind.format()) else { return Ok(()) };
        let is_amb = kind == FileKind::Plain(Container::Amb);
        if content.format().map_or(is_amb, |format| format != implied) {
            let held = content.format().map_or("plain channels", Format::name);
            refuse!("this kind of file holds {}, not {held}. Use .wav", implied.name());
        }
        Ok(())
    }
}
