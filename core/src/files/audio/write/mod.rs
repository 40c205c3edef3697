//! Writing an audio file block by block. It appears under its name only when it is finished.

mod caf;
mod flac;
mod opus;
mod plain;
mod spec;
mod spool;
mod wav;

pub use spec::{Container, FileKind, Spec};

use super::Encoding;
use crate::Result;
use crate::error::refuse;
use crate::files::PendingFile;
use plain::Plain;
use std::io::Write;
use std::path::Path;

/// Encodes the samples of one kind of file.
trait Sink: Send {
    fn write(&mut self, channels: &[&[f32]]) -> Result<()>;
    /// `frames` have been written.
    fn finish(self: Box<Self>, frames: u64) -> Result<()>;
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
    name: String,
    /// It is dropped first, so that nothing holds the temporary file when that is removed.
    sink: Box<dyn Sink>,
    pending: Option<PendingFile>,
    channels: usize,
    /// Between two neighbouring values, if the samples are stored as integers.
    step: Option<f32>,
    /// Always seeded alike, so that a render can be repeated.
    dither: Option<fastrand::Rng>,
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
        Self::with_spec(path, &Spec { channel_mask, ..Spec::new(rate, channels, encoding) })
    }

    /// A file with labels.
    pub fn with_spec(path: &Path, spec: &Spec) -> Result<Self> {
        let kind = FileKind::of(path)?;
        spec.check(kind).map_err(|error| error.at(path.display()))?;
        let mut pending = PendingFile::create(path)?;
        let file = pending.file().try_clone()?;
        let sink = match kind {
            FileKind::Plain(container) => Plain::in_file(file, container, spec),
            FileKind::Flac => flac::create(file, spec),
            FileKind::Opus => opus::create(file, spec),
        };
        let sink = sink.map_err(|error| error.at(path.display()))?;
        let mut writer = Self::new(&path.to_string_lossy(), sink, kind, spec);
        writer.pending = Some(pending);
        Ok(writer)
    }

    /// WAV into a pipe, with a header that leaves the length open. Errors call it `name`.
    pub fn to_stream(stream: impl Write + Send + 'static, name: &str, spec: &Spec) -> Result<Self> {
        let kind = FileKind::Plain(Container::Wav);
        spec.check(kind).map_err(|error| error.at(name))?;
        Ok(Self::new(name, Plain::in_stream(stream, spec)?, kind, spec))
    }

    fn new(name: &str, sink: Box<dyn Sink>, kind: FileKind, spec: &Spec) -> Self {
        let step = match spec.encoding {
            Encoding::Integer(bytes) if kind != FileKind::Opus => {
                Some(0.5f32.powi(8 * bytes as i32 - 1))
            }
            _ => None,
        };
        Self {
            name: name.to_owned(),
            sink,
            pending: None,
            channels: spec.channels,
            step,
            dither: spec.dithers.then(|| fastrand::Rng::with_seed(1)),
            written: Written::default(),
        }
    }

    /// Appends one slice a channel, all of one length.
    pub fn write(&mut self, channels: &[impl AsRef<[f32]>]) -> Result<()> {
        let mut channels: Vec<&[f32]> = channels.iter().map(AsRef::as_ref).collect();
        if channels.len() != self.channels
            || channels.iter().any(|channel| channel.len() != channels[0].len())
        {
            refuse!("{}: a block must have {} channels of one length", self.name, self.channels);
        }
        for channel in &channels {
            let peak = crate::dsp::peak(channel);
            self.written.peak = self.written.peak.max(peak);
            if peak > 1.0 && self.step.is_some() {
                self.written.clipped +=
                    channel.iter().filter(|sample| sample.abs() > 1.0).count() as u64;
            }
        }
        self.written.frames += channels[0].len() as u64;
        let dithered: Vec<Vec<f32>>;
        if let (Some(random), Some(step)) = (&mut self.dither, self.step) {
            let mut noisy = |sample: &f32| sample + step * (random.f32() - random.f32());
            dithered = channels.iter().map(|each| each.iter().map(&mut noisy).collect()).collect();
            channels = dithered.iter().map(Vec::as_slice).collect();
        }
        self.sink.write(&channels).map_err(|error| error.at(&self.name))
    }

    /// Completes the header and gives the file its name.
    pub fn finish(self) -> Result<Written> {
        let (written, pending) = self.close()?;
        pending.map_or(Ok(()), PendingFile::finish).map(|()| written)
    }

    /// Completes the header, and leaves it to the caller to give the file its name. A stream has none.
    pub fn close(self) -> Result<(Written, Option<PendingFile>)> {
        self.sink.finish(self.written.frames).map_err(|error| error.at(&self.name))?;
        Ok((self.written, self.pending))
    }
}
