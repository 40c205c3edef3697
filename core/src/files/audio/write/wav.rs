//! The headers of WAV, RF64 (EBU Tech 3306) and .amb files, for writing.

use super::Spec;
use crate::files::audio::bwf::{ADM_FORMATS, adm_place};
use crate::files::audio::wav::{AMB_GUID, EXTENSIBLE, FLOAT, INTEGER, PLAIN_GUID};
use crate::files::audio::{Content, Encoding, content};

/// The highest order that ITU-R BS.2094 has a pack for.
const HIGHEST_ADM_ORDER: usize = 6;

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// A header whose length does not depend on `data_bytes`, which a pipe leaves open. Past 4 GB it
/// turns into that of RF64.
pub(super) fn header(spec: &Spec, is_amb: bool, data_bytes: Option<u64>) -> Vec<u8> {
    const LONG_SIZES_BYTES: usize = 28;
    // Some game engines and samplers read no other kind of header.
    let is_plain = spec.channels <= 2 && spec.encoding == Encoding::Integer(2) && !is_amb;
    let format = chunk(b"fmt ", &format(spec, is_plain, is_amb));
    let labels = labels(spec);
    let has_count = !is_plain && data_bytes.is_some();
    let length =
        12 + 8 + LONG_SIZES_BYTES + format.len() + 12 * usize::from(has_count) + labels.len() + 8;

    let data = data_bytes.unwrap_or(0);
    let riff = length as u64 - 8 + data.next_multiple_of(2);
    let frames = data / (spec.channels * spec.encoding.bytes()) as u64;
    let is_long = riff >= u64::from(u32::MAX);
    let is_open = is_long || data_bytes.is_none();
    let short = |size: u64| (if is_open { u32::MAX } else { size as u32 }).to_le_bytes();
    let mut first = [chunk(b"JUNK", &[0; LONG_SIZES_BYTES]), format];
    if is_long {
        let sizes = [riff, data, frames].map(u64::to_le_bytes);
        first[0] = chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat());
    } else if is_plain {
        first.reverse();
    }
    let count = if has_count { chunk(b"fact", &short(frames)) } else { Vec::new() };
    let tag = if is_long { b"RF64" } else { b"RIFF" };
    [&tag[..], &short(riff), b"WAVE", &first.concat(), &count, &labels, b"data", &short(data)]
        .concat()
}

fn format(spec: &Spec, is_plain: bool, is_amb: bool) -> Vec<u8> {
    let rate = spec.rate.round() as u32;
    let bits = (8 * spec.encoding.bytes() as u16).to_le_bytes();
    let frame_bytes = (spec.channels * spec.encoding.bytes()) as u16;
    let plain = [
        &(if is_plain { INTEGER } else { EXTENSIBLE }).to_le_bytes()[..],
        &(spec.channels as u16).to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.saturating_mul(frame_bytes.into()).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &bits,
    ];
    let extension = [
        &22u16.to_le_bytes()[..],
        &bits,
        &spec.channel_mask.to_le_bytes(),
        &(if spec.encoding.is_float() { FLOAT } else { INTEGER }).to_le_bytes(),
        if is_amb { &AMB_GUID } else { &PLAIN_GUID },
    ];
    if is_plain { plain.concat() } else { [plain.concat(), extension.concat()].concat() }
}

fn labels(spec: &Spec) -> Vec<u8> {
    let mut chunks = spec.broadcast.chunks();
    if let Some(content) = &spec.content {
        chunks.extend(adm_tracks(content, spec.channels).map(|body| (b"chna", body)));
        chunks.push((content::CHUNK, content.to_json(spec.channels).into_bytes()));
    }
    chunks.iter().flat_map(|(name, body)| chunk(name, body)).collect()
}

/// ITU-R BS.2088's `chna`, if the common definitions of ITU-R BS.2094 name every channel.
fn adm_tracks(content: &Content, channels: usize) -> Option<Vec<u8>> {
    let &Content::Ambisonic { format, order: order @ 1..=HIGHEST_ADM_ORDER, .. } = content else {
        return None;
    };
    let kind = ADM_FORMATS.iter().position(|&each| each == format)?;
    if format.basis(order).count() != channels {
        return None;
    }
    let mut body = [(channels as u16).to_le_bytes(); 2].concat();
    for track in 1..=channels as u16 {
        let id = 1 + adm_place(format, usize::from(track) - 1);
        body.extend(track.to_le_bytes());
        body.extend(
            format!("ATU_{track:08X}AT_00040{kind}{id:02X}_01AP_000400{kind}{order}\0").bytes(),
        );
    }
    Some(body)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::audio::Reader;

    #[test]
    fn header_turns_into_rf64_before_4_gb_and_keeps_its_length() {
        for (channels, encoding, length) in
            [(64, Encoding::Float32, 116), (2, Encoding::Integer(2), 80)]
        {
            for (data_bytes, tag) in [
                (256_000, b"RIFF"),
                ((1 << 32) - 256, b"RIFF"),
                (1 << 32, b"RF64"),
                (5 << 30, b"RF64"),
            ] {
                let bytes =
                    header(&Spec::new(48_000.0, channels, encoding), false, Some(data_bytes));
                assert_eq!((&bytes[..4], bytes.len()), (&tag[..], length));
                let file = tempfile::NamedTempFile::new().unwrap();
                std::fs::write(file.path(), bytes).unwrap();
                let refusal = Reader::open(file.path()).err().unwrap().to_string();
                let frames = data_bytes / (channels * encoding.bytes()) as u64;
                assert!(refusal.ends_with(&format!("0 of {frames} frames")), "{refusal}");
            }
        }
    }
}
