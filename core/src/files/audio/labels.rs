//! What a file says its channels are.

use super::Content;
use crate::Format;
use crate::layout::SpeakerBit;

/// The masks that FLAC, Vorbis and Opus imply for three to eight channels.
pub(super) const IMPLIED_MASKS: [u32; 6] = [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/// What a file says its channels are. A place is where it says so, such as `its iXML chunk`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Labels {
    /// What Zonal has written there, if the file is one of its own.
    pub content: Option<Content>,
    /// The Ambisonic format, and the place.
    pub format: Option<(Format, &'static str)>,
    /// The file's channel for each one of that format, where they are not simply all in order.
    pub ambisonic_channels: Option<Vec<usize>>,
    /// The place that calls the channels a microphone's capsule signals, or A-format.
    pub capsules: Option<&'static str>,
    /// Each channel's loudspeaker, and the place.
    pub loudspeakers: Option<(Vec<Option<SpeakerBit>>, &'static str)>,
    /// Whether those follow from the kind of file alone, which leaves its maker no choice.
    pub are_loudspeakers_implied: bool,
    /// What was not understood or had to be mended, and could change the sound.
    pub warnings: Vec<String>,
}

impl Labels {
    /// The first place to name a format counts.
    pub(super) fn name_format(&mut self, format: Format, place: &'static str) {
        match *self.format.get_or_insert((format, place)) {
            (first, its_place) if first != format => self.warnings.push(format!(
                "{place} says {}, but {its_place} says {}",
                format.name(),
                first.name()
            )),
            _ => {}
        }
    }

    /// Takes a format whose channels are at `channels`, of the file's `width`.
    pub(super) fn name_channels(
        &mut self,
        format: Format,
        place: &'static str,
        channels: Vec<usize>,
        width: usize,
    ) {
        if self.format.is_none_or(|(first, _)| first == format)
            && !channels.iter().copied().eq(0..width)
        {
            self.ambisonic_channels.get_or_insert(channels);
        }
        self.name_format(format, place);
    }

    /// A WAV mask has a bit for each channel, in rising order. 0 names none.
    pub(super) fn name_mask(&mut self, mask: u32, channels: usize) {
        let mut named = SpeakerBit::of_mask(mask).peekable();
        if named.peek().is_some() {
            self.loudspeakers =
                Some(((0..channels).map(|_| named.next()).collect(), "its channel mask"));
        }
    }

    pub(super) fn imply_loudspeakers(&mut self, channels: usize, place: &'static str) {
        if let Some(&mask) = IMPLIED_MASKS.get(channels.wrapping_sub(3)) {
            self.loudspeakers = Some((SpeakerBit::of_mask(mask).map(Some).collect(), place));
            self.are_loudspeakers_implied = true;
        }
    }
}
