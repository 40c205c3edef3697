//! Core Audio's channel layout, which is the `chan` chunk of CAF and the `CHAN` chunk of AIFF.

use super::Labels;
use crate::Format;
use crate::layout::SpeakerBit;

const PLACE: &str = "its channel layout";

/// The upper halves of layout tags.
const BY_DESCRIPTIONS: u32 = 0;
pub(super) const BY_BITMAP: u32 = 1;
const B_FORMAT: u32 = 107;
pub(super) const ACN_SN3D: u32 = 190;
const ACN_N3D: u32 = 191;
pub(super) const STEREO: u32 = 101;
pub(super) const BINAURAL: u32 = 106;
pub(super) const DISCRETE: u32 = 147;
/// Those, mono, stereo of other kinds, and unknown.
const PLAIN: [u32; 9] = [STEREO, BINAURAL, DISCRETE, 100, 102, 103, 104, 105, 0xffff];

/// The labels of channels. Those up to 18 are a bit of the WAV mask, plus 1.
const L: u32 = 1;
const R: u32 = 2;
const C: u32 = 3;
const LFE: u32 = 4;
const LS: u32 = 5;
const RS: u32 = 6;
const LC: u32 = 7;
const RC: u32 = 8;
const CS: u32 = 9;
const LEFT_SIDE: u32 = 10;
const RIGHT_SIDE: u32 = 11;
const LEFT_REAR: u32 = 33;
const RIGHT_REAR: u32 = 34;
/// W, X, Y and Z.
const FUMA_LABELS: [u32; 4] = [200, 201, 202, 203];

const SURROUND_TAGS: [(u32, &[u32]); 27] = [
    (108, &[L, R, LS, RS]),
    (109, &[L, R, LS, RS, C]),
    (110, &[L, R, LS, RS, C, CS]),
    (113, &[L, R, C]),
    (114, &[C, L, R]),
    (115, &[L, R, C, CS]),
    (116, &[C, L, R, CS]),
    (117, &[L, R, C, LS, RS]),
    (118, &[L, R, LS, RS, C]),
    (119, &[L, C, R, LS, RS]),
    (120, &[C, L, R, LS, RS]),
    (121, &[L, R, C, LFE, LS, RS]),
    (122, &[L, R, LS, RS, C, LFE]),
    (123, &[L, C, R, LS, RS, LFE]),
    (124, &[C, L, R, LS, RS, LFE]),
    (125, &[L, R, C, LFE, LS, RS, CS]),
    (126, &[L, R, C, LFE, LS, RS, LC, RC]),
    (127, &[C, LC, RC, L, R, LS, RS, LFE]),
    (128, &[L, R, C, LFE, LS, RS, LEFT_REAR, RIGHT_REAR]),
    (129, &[L, R, LS, RS, C, LFE, LC, RC]),
    (131, &[L, R, CS]),
    (132, &[L, R, LS, RS]),
    (133, &[L, R, LFE]),
    (140, &[L, R, LS, RS, C, LEFT_REAR, RIGHT_REAR]),
    (189, &[L, R, C, LFE, LEFT_REAR, RIGHT_REAR, LS, RS]),
    (192, &[L, R, C, LFE, LS, RS, LEFT_REAR, RIGHT_REAR, 13, 15, 16, 18]),
    (195, &[L, R, C, LFE, LS, RS, 13, 15, 16, 18]),
];

pub(super) fn read(body: &[u8], channels: usize, labels: &mut Labels) {
    let words: Vec<u32> = body.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect();
    let [tag, bitmap, _, ref descriptions @ ..] = words[..] else { return };
    match tag >> 16 {
        BY_DESCRIPTIONS => {
            let named: Vec<u32> = descriptions.iter().copied().step_by(5).take(channels).collect();
            read_labels(&named, channels, labels);
        }
        BY_BITMAP => labels.name_mask(bitmap, channels),
        B_FORMAT => labels.name_format(Format::FuMa, PLACE),
        ACN_SN3D => labels.name_format(Format::AmbiX, PLACE),
        ACN_N3D => labels.name_format(Format::N3d, PLACE),
        kind if PLAIN.contains(&kind) => {}
        kind => match SURROUND_TAGS.iter().find(|(known, _)| *known == kind) {
            Some((_, named)) => read_labels(named, channels, labels),
            None => labels.warnings.push(format!("{PLACE} has the tag {kind}, which is not read")),
        },
    }
}

fn read_labels(named: &[u32], channels: usize, labels: &mut Labels) {
    let find = |label: u32| named.iter().position(|&each| each == label);
    let acn = |kind: u32| (0..).map_while(|index| find(kind << 16 | index)).collect::<Vec<_>>();
    let fuma = FUMA_LABELS.into_iter().map_while(find).collect();
    for (format, found) in [(Format::FuMa, fuma), (Format::AmbiX, acn(2)), (Format::N3d, acn(3))] {
        if found.len() >= 4 {
            return labels.name_channels(format, PLACE, found, channels);
        }
    }
    // Beside a pair at the rear, the surrounds are at the sides.
    let has_rears = named.contains(&LEFT_REAR);
    let speaker = |channel: usize| {
        let label = match *named.get(channel)? {
            LS if has_rears => LEFT_SIDE,
            RS if has_rears => RIGHT_SIDE,
            LEFT_REAR => LS,
            RIGHT_REAR => RS,
            label => label,
        };
        SpeakerBit::of_mask(1u32.checked_shl(label.checked_sub(1)?)?).next()
    };
    let speakers: Vec<_> = (0..channels).map(speaker).collect();
    if speakers.iter().any(Option::is_some) {
        labels.loudspeakers = Some((speakers, PLACE));
    }
}
