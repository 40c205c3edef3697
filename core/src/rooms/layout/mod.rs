//! Where the loudspeakers of a room stand, and what they can carry.

mod built_in;
mod named;
mod surround;
mod survey;

pub use built_in::{BUILT_IN_LAYOUTS, BUILT_IN_NAMES};
pub use named::SpeakerBit;
pub use surround::{ChannelOrder, Surround};
pub use survey::{Extent, Survey};

use crate::MAX_CHANNELS;
use crate::error::refuse;
use crate::{Dimension, Direction, Result};
use serde::{Deserialize, Serialize};

/// The most points in a layout.
pub const MAX_POINTS: usize = 10_000;
/// Loudspeakers within this many degrees of the horizon form a ring.
const RING_DEGREES: f64 = 2.0;
/// A decoder cannot tell apart two loudspeakers that are closer than this, in degrees.
const COINCIDENT_DEGREES: f64 = 0.5;
/// The radii that are taken for metres.
const METRES: std::ops::RangeInclusive<f64> = 0.5..=100.0;

/// One loudspeaker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Loudspeaker {
    /// In degrees, positive to the left.
    pub azimuth: f64,
    /// In degrees, positive up.
    pub elevation: f64,
    /// The distance from the listener, in any one unit.
    pub radius: f64,
    /// A linear trim. For an imaginary loudspeaker, how much of its share the real ones take over.
    pub gain: f64,
    /// The output, counted from 0.
    pub channel: usize,
    /// An imaginary loudspeaker has no output. It only closes a hole for the decoder.
    pub is_imaginary: bool,
}

impl Loudspeaker {
    /// A real loudspeaker with a radius and a gain of 1.
    pub fn new(azimuth: f64, elevation: f64, channel: usize) -> Self {
        Self { azimuth, elevation, radius: 1.0, gain: 1.0, channel, is_imaginary: false }
    }

    /// Where it stands.
    pub fn direction(&self) -> Direction {
        Direction::from_degrees(self.azimuth, self.elevation)
    }

    /// Refuses values that are out of range.
    pub fn check(&self) -> Result<()> {
        let limits = [
            ("azimuth", self.azimuth, 720.0),
            ("elevation", self.elevation, 180.0),
            ("radius", self.radius, 1e6),
            ("gain", self.gain, 100.0),
        ];
        if let Some((name, value, limit)) =
            limits.iter().find(|(_, value, limit)| !(-limit..=*limit).contains(value))
        {
            refuse!("the {name} {value} is beyond ±{limit}");
        }
        if self.radius <= 0.0 && !self.is_imaginary {
            refuse!("the radius {} is not positive", self.radius);
        }
        Ok(())
    }
}

/// A named set of loudspeakers, at least one of them real.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    name: String,
    loudspeakers: Vec<Loudspeaker>,
    lfe_channels: Vec<usize>,
    /// Those of the LFE channels whose place is known.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    subwoofers: Vec<Loudspeaker>,
}

impl Layout {
    /// `lfe_channels`, counted from 0, are outputs without a direction.
    pub fn new(
        name: impl Into<String>,
        loudspeakers: Vec<Loudspeaker>,
        lfe_channels: Vec<usize>,
    ) -> Result<Self> {
        let mut layout =
            Self { name: name.into(), loudspeakers, lfe_channels, subwoofers: Vec::new() };
        layout.check()?;
        // Published files have a gain of 0 on every real loudspeaker, and do not mean silence.
        if layout.real().all(|loudspeaker| loudspeaker.gain == 0.0) {
            for each in layout.loudspeakers.iter_mut().filter(|each| !each.is_imaginary) {
                each.gain = 1.0;
            }
        }
        Ok(layout)
    }

    /// Adds LFE channels that have a radius and a gain, or gives those to ones that it has.
    pub fn with_subwoofers(mut self, subwoofers: Vec<Loudspeaker>) -> Result<Self> {
        let known = self.lfe_channels.clone();
        let channels = subwoofers.iter().map(|each| each.channel);
        self.lfe_channels.extend(channels.filter(|channel| !known.contains(channel)));
        self.subwoofers = subwoofers;
        self.check().map(|()| self)
    }

    /// Real loudspeakers in these directions, on rising channels.
    pub fn from_directions(name: impl Into<String>, directions: &[Direction]) -> Result<Self> {
        let place = |(channel, at): (usize, &Direction)| {
            Loudspeaker::new(at.azimuth_degrees(), at.elevation_degrees(), channel)
        };
        Self::new(name, directions.iter().enumerate().map(place).collect(), Vec::new())
    }

    fn check(&self) -> Result<()> {
        let count = self.loudspeakers.len() + self.lfe_channels.len();
        if count > MAX_POINTS {
            refuse!("{count} points are more than the limit of {MAX_POINTS}");
        }
        if self.real().next().is_none() {
            refuse!("there is no real loudspeaker");
        }
        for (index, loudspeaker) in self.loudspeakers.iter().enumerate() {
            loudspeaker.check().map_err(|error| error.at(format!("loudspeaker {}", index + 1)))?;
        }
        for (index, subwoofer) in self.subwoofers.iter().enumerate() {
            subwoofer.check().map_err(|error| error.at(format!("subwoofer {}", index + 1)))?;
            if subwoofer.is_imaginary || !self.lfe_channels.contains(&subwoofer.channel) {
                refuse!("subwoofer {} is not on an LFE channel", index + 1);
            }
        }
        Ok(())
    }

    /// Refuses what a decoder cannot feed: too many outputs, or doubled channels.
    pub fn check_playable(&self) -> Result<()> {
        self.check()?;
        let real: Vec<&Loudspeaker> = self.real().collect();
        if real.len() > MAX_CHANNELS {
            refuse!(
                "{} loudspeakers are more than the {MAX_CHANNELS} outputs of a decoder",
                real.len()
            );
        }
        if self.loudspeakers.len() - real.len() > 16 {
            refuse!("there are more than 16 imaginary loudspeakers");
        }
        check_channels(
            real.iter().map(|each| each.channel).chain(self.lfe_channels.iter().copied()),
        )?;
        check_channels(self.subwoofers.iter().map(|each| each.channel))
    }

    /// Says why the radii cannot be taken for metres, as delays and near-field filters need them.
    pub fn check_size(&self) -> Result<()> {
        if self.real().all(|each| (each.radius - 1.0).abs() < 0.01) {
            refuse!("the size of {} is not known, as every radius is 1", self.name);
        }
        match self.placed().find(|each| !METRES.contains(&each.radius)) {
            Some(each) => refuse!(
                "the radius {} on channel {} is outside 0.5 to 100 m",
                each.radius,
                each.channel + 1
            ),
            None => Ok(()),
        }
    }

    /// The layout with one real loudspeaker in each direction, and for each of this one's the
    /// place of the one that stands for it.
    pub(crate) fn distinct(&self) -> (Self, Vec<usize>) {
        let mut directions: Vec<Direction> = Vec::new();
        let mut places = Vec::new();
        let mut distinct = self.clone();
        distinct.loudspeakers.retain(|each| {
            if each.is_imaginary {
                return true;
            }
            let is_close =
                |other: &Direction| each.direction().degrees_to(*other) < COINCIDENT_DEGREES;
            let twin = directions.iter().position(is_close);
            places.push(twin.unwrap_or(directions.len()));
            directions.extend(twin.is_none().then(|| each.direction()));
            twin.is_none()
        });
        (distinct, places)
    }

    /// The name from the file, or the file's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Real and imaginary loudspeakers.
    pub fn loudspeakers(&self) -> &[Loudspeaker] {
        &self.loudspeakers
    }

    /// The loudspeakers that have an output.
    pub fn real(&self) -> impl Iterator<Item = &Loudspeaker> {
        self.loudspeakers.iter().filter(|loudspeaker| !loudspeaker.is_imaginary)
    }

    /// The directions of the real loudspeakers.
    pub fn directions(&self) -> Vec<Direction> {
        self.real().map(Loudspeaker::direction).collect()
    }

    /// Outputs without a direction, counted from 0.
    pub fn lfe_channels(&self) -> &[usize] {
        &self.lfe_channels
    }

    /// Those of the LFE channels that have a radius and a gain.
    pub fn subwoofers(&self) -> &[Loudspeaker] {
        &self.subwoofers
    }

    /// The real loudspeakers and the subwoofers.
    pub(crate) fn placed(&self) -> impl Iterator<Item = &Loudspeaker> {
        self.real().chain(&self.subwoofers)
    }

    /// Without the subwoofers.
    pub(crate) fn mean_radius(&self) -> f64 {
        Extent::of(self.real().map(|each| each.radius)).mean
    }

    /// The width of a bus that holds every channel.
    pub fn channels(&self) -> usize {
        let channels =
            self.real().map(|each| each.channel).chain(self.lfe_channels.iter().copied());
        channels.max().map_or(0, |last| last.saturating_add(1))
    }

    /// 2 if every real loudspeaker is within 2 degrees of the horizon, and else 3.
    pub fn dimension(&self) -> Dimension {
        let is_ring =
            self.real().all(|each| each.direction().elevation_degrees().abs() <= RING_DEGREES);
        if is_ring { Dimension::CIRCLE } else { Dimension::SPHERE }
    }

    /// Each channel with the gain that makes it as loud as the farthest, by the 1/r law.
    pub fn distance_gains(&self) -> impl Iterator<Item = (usize, f64)> {
        let farthest = self.real().map(|each| each.radius).fold(0.0, f64::max);
        self.real().map(move |each| (each.channel, each.radius / farthest))
    }
}

/// Refuses a channel that is used twice or that no bus has.
pub(crate) fn check_channels(channels: impl Iterator<Item = usize>) -> Result<()> {
    let mut is_taken = [false; MAX_CHANNELS];
    for channel in channels {
        match is_taken.get_mut(channel) {
            None => refuse!(
                "channel {} is beyond the {MAX_CHANNELS} outputs of a decoder",
                channel.saturating_add(1)
            ),
            Some(true) => refuse!("channel {} is used twice", channel + 1),
            Some(slot) => *slot = true,
        }
    }
    Ok(())
}
