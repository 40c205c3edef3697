//! Reading an audio file block by block.

use super::{
    Broadcast, Header, Input, Labels, MAX_FILE_CHANNELS, Opened, Source, aiff, caf, flac, mp3, ogg,
    piped, read_array, wav, wavpack,
};
use crate::error::refuse;
use crate::{Format, Result};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

/// An open audio file.
pub struct Reader {
    path: PathBuf,
    source: AssertUnwindSafe<Box<dyn Source>>,
    header: Header,
    position: u64,
    stored: Vec<Vec<f32>>,
    adapted: Vec<Vec<f32>>,
}

/// A fault in a decoder is one of the file, and must not end the program.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| refuse!("the file is damaged"))
}

/// The kind of sound file that starts with these bytes.
fn kind_of(start: &[u8; 10]) -> Option<&'static str> {
    Some(match (&start[..4], &start[4..8]) {
        (b"RIFF", _) => "WAV",
        (b"RF64" | b"BW64", _) => "RF64",
        (b"riff", _) => "W64",
        (b"caff", _) => "CAF",
        (b"FORM", _) => "AIFF",
        (b"fLaC", _) => "FLAC",
        (b"OggS", _) => "Ogg",
        (b"wvpk", _) => "WavPack",
        ([0xff, 0xf0 | 0xf1 | 0xf8 | 0xf9, ..], _) => "AAC",
        // This is how text in UTF-16 starts.
        ([0xff, 0xfe, ..], _) => return None,
        ([b'I', b'D', b'3', _] | [0xff, 0xe0..=0xff, ..], _) => "MP3",
        (_, b"ftyp") => "MP4, M4A or MOV",
        (b"\x1a\x45\xdf\xa3", _) => "Matroska or WebM",
        (b"RIFX", _) => "big-endian WAV",
        _ => return None,
    })
}

/// The file at the start of its sound, and its kind.
fn recognise(path: &Path) -> Result<(Input, &'static str)> {
    // Opening a named pipe would wait for a writer.
    let metadata = path.metadata()?;
    if !metadata.is_file() || metadata.len() == 0 {
        refuse!("this is empty, or not a regular file. For a pipe, name the input -");
    }
    let mut file = Input::new(File::open(path)?);
    let start = read_array::<10>(&mut file)?;
    if let [b'I', b'D', b'3', _, _, _, length @ ..] = start {
        // Some taggers put this before FLAC too. Its length has seven bits a byte.
        let end = 10 + length.iter().fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f));
        file.seek(SeekFrom::Start(end))?;
        if &read_array(&mut file)? == b"fLaC" {
            file.seek(SeekFrom::Start(end))?;
            return Ok((file, "FLAC"));
        }
    }
    file.rewind()?;
    let Some(kind) = kind_of(&start) else {
        refuse!("this is not a WAV, RF64, W64, .amb, CAF, AIFF, FLAC, Ogg, WavPack or MP3 file")
    };
    Ok((file, kind))
}

fn open_by_content(path: &Path) -> Result<Opened> {
    let is_named_amb = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("amb"));
    match recognise(path)? {
        (file, "WAV" | "RF64" | "W64") => wav::open(file, is_named_amb),
        (file, "CAF") => caf::open(file),
        (file, "AIFF") => aiff::open(file),
        (file, "FLAC") => flac::open(file),
        (file, "Ogg") => ogg::open(file),
        (file, "WavPack") => wavpack::open(file),
        (file, "MP3") => mp3::open(file.into_inner()),
        (_, unread) => refuse!(
            "this is {unread}, which is not read. With the input named -, \
             `ffmpeg -i IN -c:a pcm_f32le -f wav - | zonal ...` brings it in"
        ),
    }
}

impl Reader {
    /// Reads the header. The kind of file is told from its content, and one that is cut off is refused.
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(path, || open_by_content(path)).map_err(|error| error.at(path.display()))
    }

    /// Reads the header of WAV from a pipe. Errors call it `name`.
    pub fn from_stream(stream: impl Read + Send + Sync + 'static, name: &str) -> Result<Self> {
        Self::new(Path::new(name), || piped::open(stream)).map_err(|error| error.at(name))
    }

    /// Such as `FLAC`, if the file starts as a sound file does. It may still be damaged or not be read.
    pub fn kind_of(path: &Path) -> Option<&'static str> {
        recognise(path).ok().map(|(_, kind)| kind)
    }

    fn new(path: &Path, open: impl FnOnce() -> Result<Opened>) -> Result<Self> {
        let (header, source) = guarded(open)?;
        let Header { rate, channels, .. } = header;
        if !(1..=MAX_FILE_CHANNELS).contains(&channels) {
            refuse!("{channels} channels are outside 1 to {MAX_FILE_CHANNELS}");
        }
        if !(1.0..=1e7).contains(&rate) {
            refuse!("the header gives a sample rate of {rate} Hz");
        }
        Ok(Self {
            path: path.to_owned(),
            source: AssertUnwindSafe(source),
            position: 0,
            stored: vec![Vec::new(); channels],
            adapted: vec![Vec::new(); header.adaptor.as_ref().map_or(0, Vec::len)],
            header,
        })
    }

    /// In Hz.
    pub fn rate(&self) -> f64 {
        self.header.rate
    }

    /// The channels of each block. A file with a reduced Ambisonic set gives the full one, and
    /// surround sound in Ogg comes in WAV's order.
    pub fn channels(&self) -> usize {
        self.header.adaptor.as_ref().map_or(self.stored.len(), Vec::len)
    }

    /// The length, where the header gives it.
    pub fn frames(&self) -> Option<u64> {
        self.header.frames
    }

    /// The Ambisonic format, where the file says one.
    pub fn format(&self) -> Option<Format> {
        self.labels().format.map(|(format, _)| format)
    }

    /// All that the file says about its channels. Reading it to the end can add warnings.
    pub fn labels(&self) -> &Labels {
        &self.header.labels
    }

    /// Its timecode and description, for a render to inherit.
    pub fn broadcast(&self) -> &Broadcast {
        &self.header.broadcast
    }

    /// The next frames of every channel, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>> {
        let frames = self.fill().map_err(|error| {
            error.at(format!(
                "{}: at {:.3} s",
                self.path.display(),
                self.position as f64 / self.rate()
            ))
        })?;
        self.position += frames as u64;
        let Some(adaptor) = &self.header.adaptor else {
            return Ok((frames > 0).then_some(&self.stored));
        };
        for (sums, gains) in self.adapted.iter_mut().zip(adaptor) {
            sums.clear();
            sums.resize(frames, 0.0);
            for (gain, channel) in gains.iter().zip(&self.stored).filter(|(gain, _)| **gain != 0.0)
            {
                for (sum, sample) in sums.iter_mut().zip(channel) {
                    *sum += gain * sample;
                }
            }
        }
        Ok((frames > 0).then_some(&self.adapted))
    }

    fn fill(&mut self) -> Result<usize> {
        for channel in &mut self.stored {
            channel.clear();
        }
        guarded(|| self.source.fill(&mut self.stored, &mut self.header.labels.warnings))?;
        let frames = self.stored[0].len();
        if frames == 0 && self.frames().is_some_and(|promised| self.position < promised) {
            refuse!("the file is cut off");
        }
        Ok(frames)
    }

    /// All that is left of every channel.
    pub fn read_to_end(mut self) -> Result<Vec<Vec<f32>>> {
        let mut channels = vec![Vec::new(); self.channels()];
        while let Some(block) = self.next_block()? {
            for (channel, part) in channels.iter_mut().zip(block) {
                channel.extend(part);
            }
        }
        Ok(channels)
    }
}
