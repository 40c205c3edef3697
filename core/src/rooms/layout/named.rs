//! Layouts for the loudspeakers that a sound file names.

use super::{BUILT_IN_LAYOUTS, Layout, Loudspeaker};
use crate::Result;
use crate::error::refuse;

/// For each bit of the WAV mask, the azimuth and elevation that ITU-R BS.2051 has nearest.
#[rustfmt::skip]
const ANGLES: [[f64; 2]; 18] = [
    [30.0, 0.0], [-30.0, 0.0], [0.0, 0.0], [0.0, 0.0], [135.0, 0.0], [-135.0, 0.0],
    [15.0, 0.0], [-15.0, 0.0], [180.0, 0.0], [90.0, 0.0], [-90.0, 0.0], [0.0, 90.0],
    [45.0, 30.0], [0.0, 30.0], [-45.0, 30.0], [135.0, 30.0], [180.0, 30.0], [-135.0, 30.0],
];
const LFE: u32 = 3;
const REARS: [u32; 2] = [4, 5];
const SIDES: [u32; 2] = [9, 10];

/// One of the 18 loudspeakers of a WAV channel mask.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SpeakerBit(u32);

impl SpeakerBit {
    /// Those that a mask names, in the order of their channels.
    pub fn of_mask(mask: u32) -> impl Iterator<Item = Self> {
        (0..ANGLES.len() as u32).filter(move |bit| mask >> bit & 1 == 1).map(Self)
    }
}

impl Layout {
    /// This built-in surround layout on the channels that name its loudspeakers, if they name exactly
    /// those. One pair of surrounds may be called sides or rears. Channels without a name take the
    /// loudspeakers that are left, if ITU and WAV have those in the same order.
    pub fn on_channels_of(&self, named: &[Option<SpeakerBit>]) -> Option<Self> {
        let speakers = self.speakers().filter(|speakers| speakers.len() == named.len())?;
        let find = |bit: u32| named.iter().position(|&each| each == Some(SpeakerBit(bit)));
        let has_sides = speakers.iter().any(|(_, bit)| SIDES.contains(bit));
        let side_for = |bit| {
            let place = REARS.iter().position(|&rear| rear == bit)?;
            (!has_sides).then_some(SIDES[place])
        };
        let output = |&(_, bit): &(&str, u32)| find(bit).or_else(|| find(side_for(bit)?));
        let left = speakers.iter().filter(|speaker| output(speaker).is_none());
        if !left.is_sorted_by_key(|(_, bit)| bit) {
            return None;
        }
        let mut unnamed = (0..named.len()).filter(|&channel| named[channel].is_none());
        let outputs = speakers.iter().map(|speaker| output(speaker).or_else(|| unnamed.next()));
        Some(self.on_outputs(&outputs.collect::<Option<Vec<_>>>()?))
    }

    /// The built-in layout that these channels name, or else each loudspeaker at its usual angles.
    ///
    /// ```
    /// use zonal_core::layout::{Layout, SpeakerBit};
    ///
    /// let layout = Layout::of_channels(&SpeakerBit::of_mask(0x63f).map(Some).collect::<Vec<_>>())?;
    /// assert_eq!(layout.name(), "7.1");
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn of_channels(named: &[Option<SpeakerBit>]) -> Result<Self> {
        let mut built_in = BUILT_IN_LAYOUTS.iter().copied().flat_map(Self::built_in);
        if !named.contains(&None)
            && let Some(layout) = built_in.find_map(|layout| layout.on_channels_of(named))
        {
            return Ok(layout);
        }
        let has_both_pairs =
            [REARS[0], SIDES[0]].iter().all(|&bit| named.contains(&Some(SpeakerBit(bit))));
        let mut loudspeakers = Vec::new();
        let mut lfe_channels = Vec::new();
        for (channel, speaker) in named.iter().enumerate() {
            let Some(SpeakerBit(bit)) = *speaker else {
                refuse!("channel {} has no loudspeaker", channel + 1)
            };
            let [azimuth, elevation] = ANGLES[bit as usize];
            let is_lone_surround =
                !has_both_pairs && (REARS.contains(&bit) || SIDES.contains(&bit));
            let azimuth = if is_lone_surround { 110f64.copysign(azimuth) } else { azimuth };
            match bit {
                LFE => lfe_channels.push(channel),
                _ => loudspeakers.push(Loudspeaker::new(azimuth, elevation, channel)),
            }
        }
        Self::new(
            format!("{}.{}", loudspeakers.len(), lfe_channels.len()),
            loudspeakers,
            lfe_channels,
        )
    }
}
