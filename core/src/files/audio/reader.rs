//! Reading an audio file block by block.

use super::{Encoding, Header, MAX_FILE_CHANNELS, caf, read_array, wav};
use crate::error::refuse;
use crate::{Error, Format, Result};
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// The frames in one block of a PCM file.
const BLOCK: u64 = 1024;

enum Source {
    Pcm { file: BufReader<File>, encoding: Encoding, is_big_endian: bool, bytes: Vec<u8> },
    Flac { stream: Box<claxon::FlacReader<BufReader<File>>>, spare: Vec<i32> },
}

/// An open audio file.
pub struct Reader {
    path: PathBuf,
    source: Source,
    rate: f64,
    frames: Option<u64>,
    position: u64,
    format: Option<Format>,
    adaptor: Option<Vec<Vec<f32>>>,
    stored: Vec<Vec<f32>>,
    adapted: Vec<Vec<f32>>,
}

impl Reader {
    /// Reads the header. The kind of file is told from its content, and one that is cut off is refused.
    pub fn open(path: &Path) -> Result<Self> {
        Self::from_path(path).map_err(|error| error.at(path.display()))
    }

    fn from_path(path: &Path) -> Result<Self> {
        let mut file = BufReader::new(File::open(path)?);
        let metadata = file.get_ref().metadata()?;
        if !metadata.is_file() || metadata.len() == 0 {
            refuse!("this is empty, or not a regular file");
        }
        let tag = read_array::<4>(&mut file)?;
        file.rewind()?;
        let is_named_amb =
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("amb"));
        let header = match &tag {
            b"RIFF" | b"RF64" | b"BW64" => wav::read_header(&mut file, is_named_amb)?,
            b"caff" => caf::read_header(&mut file, metadata.len())?,
            b"fLaC" | [b'I', b'D', b'3', _] => return Self::flac(path, file),
            _ => refuse!("this is not a WAV, RF64, .amb, CAF or FLAC file"),
        };
        let Header {
            rate,
            channels,
            encoding,
            is_big_endian,
            data_start,
            data_bytes,
            format,
            adaptor,
        } = header;
        file.seek(SeekFrom::Start(data_start))?;
        let reader = Self::new(
            path,
            Source::Pcm { file, encoding, is_big_endian, bytes: Vec::new() },
            rate,
            channels,
        )?;
        let frame_bytes = (channels * encoding.bytes()) as u64;
        let present = metadata.len().saturating_sub(data_start);
        let frames = data_bytes.unwrap_or(present) / frame_bytes;
        let whole = present / frame_bytes;
        if whole < frames {
            refuse!(
                "the file is cut off at {:.3} s, after {whole} of {frames} frames",
                whole as f64 / rate
            );
        }
        Ok(Self { frames: Some(frames), format, adaptor, ..reader })
    }

    fn flac(path: &Path, mut file: BufReader<File>) -> Result<Self> {
        // Some taggers put an ID3 tag in front. Its length has seven bits a byte.
        let [b'I', b'D', b'3', _, _, _, length @ ..] = read_array::<10>(&mut file)? else {
            file.rewind()?;
            return Self::flac_stream(path, file);
        };
        file.seek_relative(length.iter().fold(0, |sum, &byte| sum << 7 | i64::from(byte & 0x7f)))?;
        Self::flac_stream(path, file)
    }

    fn flac_stream(path: &Path, file: BufReader<File>) -> Result<Self> {
        let options =
            claxon::FlacReaderOptions { metadata_only: false, read_vorbis_comment: false };
        let stream = claxon::FlacReader::new_ext(file, options)
            .map_err(|error| Error::new(error).at("this is not a whole FLAC file"))?;
        let info = stream.streaminfo();
        let source = Source::Flac { stream: Box::new(stream), spare: Vec::new() };
        Ok(Self {
            frames: info.samples,
            ..Self::new(path, source, info.sample_rate.into(), info.channels as usize)?
        })
    }

    fn new(path: &Path, source: Source, rate: f64, channels: usize) -> Result<Self> {
        if !(1..=MAX_FILE_CHANNELS).contains(&channels) {
            refuse!("{channels} channels are outside 1 to {MAX_FILE_CHANNELS}");
        }
        if !(1.0..=1e7).contains(&rate) {
            refuse!("the header gives a sample rate of {rate} Hz");
        }
        let path = path.to_owned();
        let stored = vec![Vec::new(); channels];
        Ok(Self {
            path,
            source,
            rate,
            frames: None,
            position: 0,
            format: None,
            adaptor: None,
            stored,
            adapted: Vec::new(),
        })
    }

    /// In Hz.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The channels of each block. A file with a reduced Ambisonic set gives the full one.
    pub fn channels(&self) -> usize {
        self.adaptor.as_ref().map_or(self.stored.len(), Vec::len)
    }

    /// The length, where the header gives it.
    pub fn frames(&self) -> Option<u64> {
        self.frames
    }

    /// The Ambisonic format, where the file says one: FuMa for .amb, and AmbiX for CAF.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The next frames of every channel, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>> {
        let place = |reader: &Self| {
            format!("{}: at {:.3} s", reader.path.display(), reader.position as f64 / reader.rate)
        };
        let frames = self.fill().map_err(|error| error.at(place(self)))?;
        self.position += frames as u64;
        let Some(adaptor) = &self.adaptor else { return Ok((frames > 0).then_some(&self.stored)) };
        let mix = |gains: &Vec<f32>| {
            (0..frames)
                .map(|at| {
                    gains.iter().zip(&self.stored).map(|(gain, channel)| gain * channel[at]).sum()
                })
                .collect()
        };
        self.adapted = adaptor.iter().map(mix).collect();
        Ok((frames > 0).then_some(&self.adapted))
    }

    fn fill(&mut self) -> Result<usize> {
        let left = self.frames.map(|frames| frames.saturating_sub(self.position));
        match &mut self.source {
            _ if left == Some(0) => return Ok(0),
            Source::Pcm { file, encoding, is_big_endian, bytes } => {
                bytes.resize(
                    left.unwrap_or(0).min(BLOCK) as usize * self.stored.len() * encoding.bytes(),
                    0,
                );
                file.read_exact(bytes)?;
                encoding.decode(bytes, *is_big_endian, &mut self.stored);
            }
            Source::Flac { stream, spare } => {
                let step = 0.5f32.powi(stream.streaminfo().bits_per_sample as i32 - 1);
                let block = stream.blocks().read_next_or_eof(std::mem::take(spare));
                match block
                    .map_err(|error| Error::new(error).at("the file is cut off or damaged"))?
                {
                    None if left.is_some() => refuse!("the file is cut off"),
                    None => return Ok(0),
                    Some(block) if block.channels() as usize != self.stored.len() => {
                        refuse!("the number of channels changes")
                    }
                    Some(block) => {
                        for (index, channel) in (0..).zip(&mut self.stored) {
                            channel.clear();
                            channel.extend(
                                block.channel(index).iter().map(|&sample| sample as f32 * step),
                            );
                        }
                        *spare = block.into_buffer();
                    }
                }
            }
        }
        Ok(self.stored[0].len())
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
