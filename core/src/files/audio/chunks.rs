//! Walks the chunks of WAV, W64, CAF and AIFF files, and finds where their samples really end.

use super::Input;
use crate::Result;
use crate::error::refuse;
use std::io::{Read, Seek, SeekFrom};

const MOST_CHUNKS: usize = 100_000;
/// The most that is read of a chunk that holds no samples.
const LONGEST_CHUNK: u64 = 1 << 20;
/// Up to this many bytes after the samples are padding or a tag, and no sound.
const LONGEST_TRAILER: u64 = 512;
/// Zeros may pad a file to a whole cluster of this size.
const LONGEST_PADDING: u64 = 64 << 10;

/// How one kind of file writes the heads of its chunks.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    name_bytes: usize,
    size_bytes: usize,
    is_big_endian: bool,
    /// Whether the size counts the head too.
    counts_head: bool,
    alignment: u64,
}

impl Dialect {
    pub const RIFF: Self = Self {
        name_bytes: 4,
        size_bytes: 4,
        is_big_endian: false,
        counts_head: false,
        alignment: 2,
    };
    pub const AIFF: Self = Self { is_big_endian: true, ..Self::RIFF };
    pub const CAF: Self = Self { size_bytes: 8, alignment: 1, ..Self::AIFF };
    pub const W64: Self = Self {
        name_bytes: 16,
        size_bytes: 8,
        is_big_endian: false,
        counts_head: true,
        alignment: 8,
    };

    /// What programs write who cannot go back to the header: about the most that fits.
    pub fn is_placeholder(self, size: u64) -> bool {
        match size {
            0x7eff_f000..=0x7f00_0008 | 0x7fff_e000..=0x8000_0000 | 0xffff_ffd0..=0xffff_ffff => {
                self.size_bytes == 4
            }
            size => size >= 1 << 62,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub name: [u8; 4],
    pub start: u64,
    pub size: u64,
}

/// Where the samples lie, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub start: u64,
    /// It may reach past the end of a file that was cut off.
    pub bytes: u64,
    /// Whether the header gave less.
    pub is_mended: bool,
}

pub(super) fn is_chunk_name(name: &[u8]) -> bool {
    name.iter().all(|letter| letter.is_ascii_alphanumeric() || b" _-()".contains(letter))
}

pub(super) struct Chunks {
    pub file: Input,
    pub length: u64,
    dialect: Dialect,
    next: u64,
    count: usize,
    pub samples: Option<Extent>,
}

impl Chunks {
    /// The first chunk is at `start`.
    pub fn new(file: Input, dialect: Dialect, start: u64) -> Result<Self> {
        let length = file.get_ref().metadata()?.len();
        Ok(Self { file, length, dialect, next: start, count: 0, samples: None })
    }

    fn bytes_at(&mut self, start: u64, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(start.min(self.length)))?;
        self.file.by_ref().take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn body(&mut self, chunk: Chunk) -> Result<Vec<u8>> {
        self.bytes_at(chunk.start, chunk.size.min(LONGEST_CHUNK))
    }

    fn head_at(&mut self, place: u64) -> Result<Option<Chunk>> {
        let Dialect { name_bytes, size_bytes, is_big_endian, counts_head, .. } = self.dialect;
        let head_bytes = (name_bytes + size_bytes) as u64;
        let mut head = self.bytes_at(place, head_bytes)?;
        if head.len() as u64 != head_bytes {
            return Ok(None);
        }
        let Some(&name) = head.first_chunk() else {
            return Ok(None);
        };
        if !is_big_endian {
            head[name_bytes..].reverse();
        }
        let size = head[name_bytes..].iter().fold(0, |size, &byte| size << 8 | u64::from(byte));
        let size = size.saturating_sub(if counts_head { head_bytes } else { 0 });
        Ok(Some(Chunk { name, start: place + head_bytes, size }))
    }

    /// Whether a chunk starts at `place`, as samples hardly ever seem to.
    fn is_chunk_at(&mut self, place: u64) -> Result<bool> {
        Ok(self.head_at(place)?.is_some_and(|Chunk { name, start, size }| {
            is_chunk_name(&name) && size <= self.length - start
        }))
    }

    fn end_of(&self, start: u64, size: u64) -> u64 {
        start.saturating_add(size.min(u64::MAX / 2).next_multiple_of(self.dialect.alignment))
    }

    /// After the samples it stops at whatever is no chunk, since labels there are optional.
    pub fn next(&mut self) -> Result<Option<Chunk>> {
        self.count += 1;
        if self.samples.is_some() && (self.count > MOST_CHUNKS || !self.is_chunk_at(self.next)?) {
            return Ok(None);
        } else if self.count > MOST_CHUNKS {
            refuse!("there are more than the limit of {MOST_CHUNKS} chunks before the samples");
        }
        let Some(chunk) = self.head_at(self.next)? else {
            refuse!("the file is cut off in its header, before any sound");
        };
        self.next = self.end_of(chunk.start, chunk.size);
        Ok(Some(chunk))
    }

    /// Where libsndfile cannot go back to a header, it writes it again before the samples, and
    /// once more after them. Takes the samples of such a file, and says whether it is one.
    pub fn take_between_headers(&mut self, chunk: Chunk) -> Result<bool> {
        let header_bytes = chunk.start;
        let mark = self.bytes_at(0, 4)?;
        let is_header_at = |chunks: &mut Self, place: u64| {
            let last = place + header_bytes
                - (chunks.dialect.name_bytes + chunks.dialect.size_bytes) as u64;
            Ok::<_, crate::Error>(
                chunks.bytes_at(place, 4)? == mark && chunks.bytes_at(last, 4)? == chunk.name,
            )
        };
        if !is_header_at(self, header_bytes)? {
            return Ok(false);
        }
        let start = 2 * header_bytes;
        let trailer = self.length - header_bytes;
        let end = if is_header_at(self, trailer)? { trailer } else { self.length };
        self.samples = Some(Extent { start, bytes: end.saturating_sub(start), is_mended: false });
        self.next = self.length;
        Ok(true)
    }

    /// Takes `chunk` for the samples, which follow `skipped` bytes of it.
    pub fn take_samples(&mut self, chunk: Chunk, skipped: u64) -> Result<()> {
        let present = self.length.saturating_sub(chunk.start);
        let is_unknown = self.dialect.is_placeholder(chunk.size);
        let wraps =
            if self.dialect.size_bytes == 4 { present.saturating_sub(chunk.size) >> 32 } else { 0 };
        let unwrapped = chunk.size.saturating_add(wraps << 32);
        let size = match unwrapped > present {
            true if is_unknown => present,
            true => unwrapped,
            false if self.is_trailer(chunk.start, unwrapped, unwrapped <= skipped)? => unwrapped,
            false => present,
        };
        let is_mended = size > chunk.size && !is_unknown;
        self.next = self.end_of(chunk.start, size);
        self.samples = Some(Extent {
            start: chunk.start + skipped,
            bytes: size.saturating_sub(skipped),
            is_mended,
        });
        Ok(())
    }

    /// Whether what follows `size` bytes from `start` is anything but more sound.
    fn is_trailer(&mut self, start: u64, size: u64, is_empty: bool) -> Result<bool> {
        let end = start + size;
        let left = self.length - end;
        let first = self.bytes_at(end, LONGEST_TRAILER)?;
        let is_padding = left <= LONGEST_TRAILER
            || (left <= LONGEST_PADDING && first.iter().all(|&byte| byte == 0));
        let is_tag = ["ID3", "APETAGEX"].iter().any(|tag| first.starts_with(tag.as_bytes()));
        // Some writers leave out the byte that pads an odd size.
        Ok((is_padding && !is_empty)
            || is_tag
            || self.is_chunk_at(self.end_of(start, size))?
            || self.is_chunk_at(end)?)
    }
}
