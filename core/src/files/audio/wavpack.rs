//! WavPack. A correction file beside a hybrid one is not used.

use super::{Header, Input, Opened, Source, damaged, deinterleave, wav};
use crate::Result;
use crate::error::refuse;
use oxideav_wavpack::{decode_multichannel_stream_muted_bounded, parse_block};
use std::io::Read;

/// The most bytes, and the most samples, in the blocks that make up one stretch of time.
const LONGEST_SET: u64 = 64 << 20;
/// The flags of a block.
const SAMPLE_BYTES: u32 = 3;
const IS_MONO: u32 = 1 << 2 | 1 << 30;
const IS_HYBRID: u32 = 1 << 3;
const IS_FLOAT: u32 = 1 << 7;
const IS_FINAL: u32 = 1 << 12;
const IS_DSD: u32 = 1 << 31;

/// The blocks of all channels for one stretch of time, and the flags of the last.
struct Set {
    blocks: Vec<u8>,
    flags: u32,
}

struct WavPack {
    file: Input,
    /// The interleaved samples that were decoded to count the channels.
    first: Option<Vec<f32>>,
}

/// `None` at the end, or at a tag.
fn read_set(file: &mut Input) -> Result<Option<Set>> {
    let mut blocks = Vec::new();
    loop {
        let start = blocks.len();
        file.by_ref().take(32).read_to_end(&mut blocks)?;
        let Some(&head) =
            blocks[start..].first_chunk::<32>().filter(|head| head.starts_with(b"wvpk"))
        else {
            return if start == 0 { Ok(None) } else { Err(damaged("a channel is missing")) };
        };
        let [_, size, _, _, _, frames, flags, _] =
            std::array::from_fn(|word| u32::from_le_bytes(head.as_chunks().0[word]));
        if start as u64 + u64::from(size) > LONGEST_SET {
            refuse!("a block is larger than the limit of {} MiB", LONGEST_SET >> 20);
        }
        file.by_ref().take(u64::from(size).saturating_sub(24)).read_to_end(&mut blocks)?;
        if frames == 0 {
            blocks.truncate(start);
            continue;
        }
        reorder_history(&mut blocks[start + 32..], if flags & IS_MONO == 0 { 2 } else { 1 });
        if flags & IS_FINAL != 0 {
            return Ok(Some(Set { blocks, flags }));
        }
    }
}

/// The parts of a block, each with its id.
fn parts(mut body: &mut [u8]) -> impl Iterator<Item = (u8, &mut [u8])> {
    const IS_LARGE: u8 = 0x80;
    const IS_ODD: u8 = 0x40;
    std::iter::from_fn(move || {
        let id = *body.split_off_first_mut()?;
        let size = body.split_off_mut(..if id & IS_LARGE == 0 { 1 } else { 3 })?;
        let bytes = 2 * size.iter().rev().fold(0, |size, &byte| size << 8 | usize::from(byte));
        let part = body.split_off_mut(..bytes)?;
        let used = bytes.saturating_sub(usize::from(id & IS_ODD != 0));
        Some((id & !(IS_LARGE | IS_ODD), &mut part[..used]))
    })
}

/// A block gives its predictors the samples that came before it: oldest first, with the channels
/// in turn. The crate expects the newest first and one channel after the other, and has the two
/// of term -3 swapped. That matters only for the predictors that `-x4` and higher choose.
fn reorder_history(body: &mut [u8], channels: usize) {
    const TERMS: u8 = 2;
    const HISTORY: u8 = 4;
    let mut terms: &[u8] = &[];
    for (id, part) in parts(body) {
        if id == TERMS {
            terms = part;
        } else if id == HISTORY {
            let mut words = part.as_chunks_mut::<2>().0;
            for term in terms.iter().map(|byte| i32::from(byte & 0x1f) - 5) {
                let count = if term > 8 { 2 } else { term.max(1) as usize };
                let Some(history) = words.split_off_mut(..count * channels) else { return };
                if term == -3 {
                    history.reverse();
                } else if (2..=8).contains(&term) {
                    let stored = history.to_vec();
                    for (index, word) in history.iter_mut().enumerate() {
                        *word = stored[(count - 1 - index % count) * channels + index / count];
                    }
                }
            }
        }
    }
}

impl Set {
    /// The interleaved samples, and how many channels they have.
    fn decode(&self) -> Result<(Vec<f32>, usize)> {
        if self.flags & IS_DSD != 0 {
            refuse!("WavPack's DSD is not read. `wvunpack --wav` converts it");
        }
        let (stream, is_whole) =
            decode_multichannel_stream_muted_bounded(&self.blocks, LONGEST_SET).map_err(damaged)?;
        if !is_whole {
            return Err(damaged("a checksum is wrong"));
        }
        let step = 0.5f32.powi(8 * (self.flags & SAMPLE_BYTES) as i32 + 7);
        let sample = |&word: &i32| {
            if self.flags & IS_FLOAT != 0 {
                f32::from_bits(word as u32)
            } else {
                word as f32 * step
            }
        };
        Ok((stream.samples.iter().map(sample).collect(), stream.channels))
    }
}

pub(super) fn open(mut file: Input) -> Result<Opened> {
    let Some(set) = read_set(&mut file)? else {
        refuse!("the file is cut off in its header, before any sound")
    };
    let (first, channels) = set.decode()?;
    let (block, _) = parse_block(&set.blocks).map_err(damaged)?;
    let rate = block.sample_rate().map_err(damaged)?.unwrap_or(0).into();
    let frames = block.total_samples_in_file().filter(|&frames| frames > 0).map(u64::from);
    let mut header = Header { rate, channels, frames, ..Header::default() };
    if let Some(info) = block.find_multichannel_info_sub_block() {
        // The counts before the mask take three bytes in the longer form, which the crate refuses.
        let mask = info.payload.iter().skip(if info.payload.len() > 5 { 3 } else { 1 }).take(4);
        let mask = mask.rev().fold(0, |mask, &byte| mask << 8 | u32::from(byte));
        header.labels.name_mask(mask, channels);
    }
    // The crate has a wrong id for this part.
    if let Some(kept) =
        block.sub_blocks().iter().find(|part| part.payload.get(8..12) == Some(b"WAVE"))
    {
        wav::read_kept_header(kept.payload, &mut header);
    }
    if set.flags & IS_HYBRID != 0 {
        header
            .labels
            .warnings
            .push("it is hybrid WavPack, and is read without a correction file".to_owned());
    }
    Ok((header, Box::new(WavPack { file, first: Some(first) })))
}

impl Source for WavPack {
    fn fill(&mut self, channels: &mut [Vec<f32>], _: &mut Vec<String>) -> Result<()> {
        let samples = match self.first.take() {
            Some(first) => first,
            None => match read_set(&mut self.file)?.map(|set| set.decode()).transpose()? {
                Some((_, width)) if width != channels.len() => {
                    refuse!("the number of channels changes")
                }
                decoded => decoded.unwrap_or_default().0,
            },
        };
        deinterleave(&samples, channels);
        Ok(())
    }
}
