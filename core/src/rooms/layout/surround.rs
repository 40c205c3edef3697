//! The names of surround channels, and the two orders that they come in.

use super::{Layout, Loudspeaker};

/// The order of the channels of a built-in surround layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// That of a host which names exactly the layout's loudspeakers, and else ITU.
    Auto,
    /// That of ITU-R BS.2051, with the sides before the rears.
    Itu,
    /// That of the channel mask, with the rears before the sides.
    Wav,
}

impl ChannelOrder {
    /// In the order of the `Channel Order` parameter.
    pub const ALL: &[Self] = &[Self::Auto, Self::Itu, Self::Wav];
    pub(crate) const NAMES: &[&str] = &["Auto", "ITU", "WAV"];
}

/// A label, and its bit in a VST3 speaker arrangement. WAV's mask has the first 18 of those.
type Speaker = (&'static str, u32);

const MASK_BITS: u32 = 18;
const FRONT: &[Speaker] = &[("L", 0), ("R", 1), ("C", 2), ("LFE", 3)];
const SURROUND_5: &[Speaker] = &[("Ls", 4), ("Rs", 5)];
const SURROUND_7: &[Speaker] = &[("Lss", 9), ("Rss", 10), ("Lrs", 4), ("Rrs", 5)];
const TOP: &[Speaker] = &[("Ltf", 12), ("Rtf", 14), ("Ltr", 15), ("Rtr", 17)];
const WIDES: &[Speaker] = &[("Lw", 6), ("Rw", 7)];
const TOP_MIDDLE: &[Speaker] = &[("Ltm", 24), ("Rtm", 25)];
/// A mask has no top middle pair, so the only top pair of 7.1.2 goes by the front one's bits.
const LONE_TOP: &[Speaker] = &[("Ltm", 12), ("Rtm", 14)];
/// VST3 has a second arrangement of 7.1.2 and of 9.1.6, in which these have other bits.
const SECOND_BITS: &[Speaker] = &[("Ltm", 24), ("Rtm", 25), ("Lw", 59), ("Rw", 60)];
#[rustfmt::skip]
const NHK: &[Speaker] = &[
    ("FL", 0), ("FR", 1), ("FC", 2), ("LFE1", 3), ("BL", 4), ("BR", 5),
    ("FLc", 6), ("FRc", 7), ("BC", 8), ("LFE2", 18), ("SiL", 9), ("SiR", 10),
    ("TpFL", 12), ("TpFR", 14), ("TpFC", 13), ("TpC", 11), ("TpBL", 15), ("TpBR", 17),
    ("TpSiL", 24), ("TpSiR", 25), ("TpBC", 16), ("BtFC", 29), ("BtFL", 28), ("BtFR", 30),
];

/// The channels of a built-in surround layout, in one order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Surround {
    /// For each channel of the layout, the output that carries it.
    pub outputs: Vec<usize>,
    /// For each output, such as `L` or `LFE`.
    pub labels: Vec<&'static str>,
    /// The channel mask of WAV and CAF, if the outputs are in its order.
    pub mask: Option<u32>,
}

impl Layout {
    /// The loudspeaker of each channel, if this is a built-in surround layout.
    pub(super) fn speakers(&self) -> Option<Vec<Speaker>> {
        let speakers = match self.name() {
            "Quad" => [&FRONT[..2], SURROUND_5].concat(),
            "5.1" => [FRONT, SURROUND_5].concat(),
            "7.1" => [FRONT, SURROUND_7].concat(),
            "5.1.4" => [FRONT, SURROUND_5, TOP].concat(),
            "7.1.4" => [FRONT, SURROUND_7, TOP].concat(),
            "7.1.2" => [FRONT, SURROUND_7, LONE_TOP].concat(),
            "9.1.6" => [FRONT, SURROUND_7, WIDES, &TOP[..2], TOP_MIDDLE, &TOP[2..]].concat(),
            "22.2" => NHK.to_vec(),
            _ => return None,
        };
        Self::built_in(self.name()).ok().filter(|built_in| built_in == self)?;
        Some(speakers)
    }

    /// `None` unless this is a built-in surround layout. `host_speakers` is the host's VST3 speaker
    /// arrangement, or 0. 22.2 has one order, unless such a host names another.
    ///
    /// ```
    /// use zonal_core::layout::{ChannelOrder, Layout};
    ///
    /// let surround = Layout::built_in("7.1")?.surround(ChannelOrder::Wav, 0).unwrap();
    /// assert_eq!((surround.labels[4], surround.mask), ("Lrs", Some(0x63F)));
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn surround(&self, order: ChannelOrder, host_speakers: u64) -> Option<Surround> {
        let bits_of =
            |speakers: &[Speaker]| speakers.iter().fold(0u64, |bits, (_, bit)| bits | 1 << bit);
        let mut speakers = self.speakers()?;
        let renamed = |speaker: &Speaker| {
            *SECOND_BITS.iter().find(|each| each.0 == speaker.0).unwrap_or(speaker)
        };
        let second: Vec<Speaker> = speakers.iter().map(renamed).collect();
        if order == ChannelOrder::Auto && host_speakers == bits_of(&second) {
            speakers = second;
        }
        let bits = bits_of(&speakers);
        let has_mask = bits >> MASK_BITS == 0;
        let mut sorted = speakers.clone();
        let follows_bits = match order {
            ChannelOrder::Auto => host_speakers == bits,
            ChannelOrder::Itu => false,
            ChannelOrder::Wav => speakers != NHK,
        };
        if follows_bits {
            sorted.sort_by_key(|&(_, bit)| bit);
        }
        let output = |speaker| sorted.iter().position(|each| each == speaker);
        Some(Surround {
            outputs: speakers.iter().filter_map(output).collect(),
            labels: sorted.iter().map(|&(label, _)| label).collect(),
            mask: (has_mask && sorted.is_sorted_by_key(|&(_, bit)| bit)).then_some(bits as u32),
        })
    }

    /// The layout on the channels that [`surround`](Self::surround) gives it.
    pub fn in_order(&self, order: ChannelOrder, host_speakers: u64) -> Self {
        self.surround(order, host_speakers)
            .map_or_else(|| self.clone(), |each| self.on_outputs(&each.outputs))
    }

    pub(super) fn on_outputs(&self, outputs: &[usize]) -> Self {
        let moved =
            |each: &Loudspeaker| Loudspeaker { channel: outputs[each.channel], ..each.clone() };
        Self {
            loudspeakers: self.loudspeakers.iter().map(moved).collect(),
            lfe_channels: self.lfe_channels.iter().map(|&channel| outputs[channel]).collect(),
            ..self.clone()
        }
    }
}
