//! The header of Core Audio Format files, for writing. The samples are little-endian.

use super::Spec;
use crate::files::audio::Content;
use crate::files::audio::caf::{AMBIX_UUIDS, FLOAT_FLAG, LITTLE_ENDIAN_FLAG};
use crate::files::audio::channel_layout::{ACN_SN3D, BINAURAL, BY_BITMAP, DISCRETE, STEREO};

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u64).to_be_bytes()[..], body].concat()
}

pub(super) fn header(spec: &Spec, data_bytes: u64) -> Vec<u8> {
    let flags = LITTLE_ENDIAN_FLAG | if spec.encoding.is_float() { FLOAT_FLAG } else { 0 };
    let channels = spec.channels as u32;
    let bytes = spec.encoding.bytes() as u32;
    let fields = [flags, channels * bytes, 1, channels, 8 * bytes].map(u32::to_be_bytes);
    let description = [&spec.rate.to_be_bytes()[..], b"lpcm", fields.as_flattened()].concat();
    let mut header = [&b"caff\0\x01\0\0"[..], &chunk(b"desc", &description)].concat();

    let harmonics = match spec.content {
        Some(Content::Ambisonic { format, order, .. }) => Some(format.basis(order).count()),
        _ => None,
    };
    let tag = match spec.content {
        _ if spec.channel_mask != 0 => Some(BY_BITMAP << 16),
        None => None,
        Some(Content::Stereo) => Some(STEREO << 16 | channels),
        Some(Content::Headphones) => Some(BINAURAL << 16 | channels),
        _ if harmonics == Some(spec.channels) => Some(ACN_SN3D << 16 | channels),
        _ => Some(DISCRETE << 16 | channels),
    };
    if let Some(tag) = tag {
        header.extend(chunk(
            b"chan",
            [tag, spec.channel_mask, 0].map(u32::to_be_bytes).as_flattened(),
        ));
    }
    if let Some(harmonics) = harmonics.filter(|&harmonics| harmonics < spec.channels) {
        header.extend(chunk(b"uuid", &identity_adaptor(harmonics as u32)));
    }
    let comments = spec.comments(spec.rate);
    if !comments.0.is_empty() {
        header.extend(chunk(b"info", &comments.to_caf()));
    }
    // The samples follow a count of edits.
    [&header[..], b"data", &(data_bytes + 4).to_be_bytes(), &[0; 4]].concat()
}

/// Extended AmbiX needs a matrix to tell its harmonics from the channels that follow them.
fn identity_adaptor(harmonics: u32) -> Vec<u8> {
    let gains = (0..harmonics * harmonics).map(|at| f32::from(at % (harmonics + 1) == 0).to_bits());
    let words = [harmonics, harmonics].into_iter().chain(gains);
    AMBIX_UUIDS[0].into_iter().chain(words.flat_map(u32::to_le_bytes)).collect()
}
