//! The parameters of the five processors: one table for the plugins, the editor, presets and the
//! command line.
//!
//! Ids, ranges and the order of choices are released. Hosts store them in projects.

mod placing;
mod range;
mod settings;

pub use placing::{Pair, from_layout};
pub use range::{Range, Unit};
pub use settings::Settings;

use crate::decoder::Method;
use crate::design::{Design, Setting, Tuning};
use crate::{Format, Result, text};

/// The most sources of a Multi.
pub const MAX_SOURCES: usize = 64;
/// The most beams of a Beam.
pub const MAX_BEAMS: usize = 8;

/// One of the five plugins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    /// Mono or stereo to Ambisonics.
    Panner,
    /// Up to 64 sources to Ambisonics.
    Multi,
    /// Reweights an Ambisonic stream.
    Shaper,
    /// Ambisonics to virtual microphones.
    Beam,
    /// Ambisonics to headphones, stereo or loudspeakers.
    Decoder,
}

impl Product {
    /// In the order of the bundle.
    pub const ALL: [Self; 5] = [Self::Panner, Self::Multi, Self::Shaper, Self::Beam, Self::Decoder];

    /// The name that hosts show.
    pub const fn name(self) -> &'static str {
        ["Zonal Panner", "Zonal Multi", "Zonal Shaper", "Zonal Beam", "Zonal Decoder"]
            [self as usize]
    }

    /// The name in saved state.
    pub const fn key(self) -> &'static str {
        ["panner", "multi", "shaper", "beam", "decoder"][self as usize]
    }

    /// What it does, in one line.
    pub const fn purpose(self) -> &'static str {
        match self {
            Self::Panner => "Pans a mono or stereo source into Ambisonics",
            Self::Multi => "Pans up to 64 sources into Ambisonics",
            Self::Shaper => "Gives an Ambisonic stream new order weights",
            Self::Beam => "Points up to 8 virtual microphones into an Ambisonic stream",
            Self::Decoder => "Decodes Ambisonics to headphones, stereo or loudspeakers",
        }
    }

    /// Whether the input is plain sources, and not an Ambisonic stream.
    pub fn encodes(self) -> bool {
        matches!(self, Self::Panner | Self::Multi)
    }

    /// Whether the output is Ambisonic.
    pub fn writes_ambisonics(self) -> bool {
        self.encodes() || self == Self::Shaper
    }

    /// The parameters, in the order that hosts list them.
    pub fn params(self) -> Vec<Param> {
        use Param::{Output, *};
        let (own, sources, fields): (&[Param], _, &[Field]) = match self {
            Self::Panner => (&[Azimuth, Elevation, Input, Width, Roll], 0, &[]),
            Self::Multi => (&[Sources], MAX_SOURCES, Field::OF_SOURCE),
            Self::Shaper => (&[], 0, &[]),
            Self::Beam => (&[Beams], MAX_BEAMS, Field::OF_BEAM),
            Self::Decoder => (&[Output, Method, WeightHeadphones, LevelCompensation], 0, &[]),
        };
        let section =
            Param::design_section().filter(|&param| !(self == Self::Beam && param == Normalise));
        let numbered = (0..sources as u8)
            .flat_map(|source| fields.iter().map(move |&field| Source(source, field)));
        own.iter().copied().chain(section).chain(numbered).collect()
    }

    /// Finds a parameter by its name or id, in any letter case.
    pub fn param_named(self, name: &str) -> Result<Param> {
        let params = self.params();
        let names: Vec<String> = params.iter().map(|param| param.name()).collect();
        Ok(params[text::choose(&format!("{} parameter", self.name()), name, &names)?])
    }
}

/// What a Decoder plays to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Output {
    /// Two ears, through the filters of a head.
    Headphones,
    /// Cardioids to the left and right.
    Stereo,
    /// The channels of a room.
    Loudspeakers,
}

impl Output {
    /// In the order of the `Output` parameter.
    pub const ALL: [Self; 3] = [Self::Headphones, Self::Stereo, Self::Loudspeakers];

    /// The delay in samples.
    pub fn latency(self) -> usize {
        if self == Self::Headphones { crate::dsp::HEADPHONE_LATENCY } else { 0 }
    }
}

/// One end of the morph.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// Heard at a Morph of 0.
    A,
    /// Heard at a Morph of 100 %.
    B,
}

impl Side {
    /// A and B.
    pub const BOTH: [Self; 2] = [Self::A, Self::B];
}

/// A parameter of one source of a Multi, or of one beam.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Field {
    /// In degrees, positive to the left.
    Azimuth,
    /// In degrees, positive up.
    Elevation,
    /// In dB.
    Gain,
    /// Silences the source.
    Mute,
    /// In percent, added to the common Morph.
    Morph,
    /// Silences the sources that are not soloed.
    Solo,
    /// Sends the source to W alone, as an LFE channel needs.
    Omni,
    /// Leaves the even degrees out of a beam. At order 1 that is a figure of eight.
    Dipole,
}

impl Field {
    const COUNT: usize = Self::Dipole as usize + 1;
    const OF_SOURCE: &[Self] = &[
        Self::Azimuth,
        Self::Elevation,
        Self::Gain,
        Self::Mute,
        Self::Morph,
        Self::Solo,
        Self::Omni,
    ];
    const OF_BEAM: &[Self] = &[Self::Azimuth, Self::Elevation, Self::Gain, Self::Dipole];
}

/// A parameter. Its value is a number in its own unit; a choice counts from 0, and a switch is 0 or 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Param {
    /// A place in [`Design::ALL`].
    Design(Side),
    /// A setting of one of the two designs.
    Tuning(Side, Setting),
    /// The blend from design A to design B, in percent.
    Morph,
    /// The real order, which the bus limits.
    Order,
    /// The real dimension of the designs.
    Dimension,
    /// What the blend keeps constant: Pressure, On-axis or Energy.
    Normalise,
    /// The weights to divide out: None, Max-rE or In-phase.
    Compensate,
    /// A place in [`Format::ALL`].
    Format,
    /// In dB.
    Gain,
    /// The Panner's azimuth.
    Azimuth,
    /// The Panner's elevation.
    Elevation,
    /// Stereo or Mono.
    Input,
    /// The angle between the two channels of a stereo input.
    Width,
    /// Turns a stereo input about its axis.
    Roll,
    /// The number of sources.
    Sources,
    /// The number of beams.
    Beams,
    /// A place in [`Output::ALL`].
    Output,
    /// A place in [`Method::ALL`].
    Method,
    /// Lets the design section act on headphones too.
    WeightHeadphones,
    /// Turns nearer loudspeakers down.
    LevelCompensation,
    /// A parameter of one source or beam, counted from 0.
    Source(u8, Field),
}

impl Param {
    const FIRST_SOURCE: usize = 30;
    /// One more than the highest [`index`](Self::index).
    pub const COUNT: usize = Self::FIRST_SOURCE + MAX_SOURCES * Field::COUNT;

    /// The parameters that all five processors share.
    pub fn design_section() -> impl Iterator<Item = Self> {
        let side = |side| {
            std::iter::once(Self::Design(side)).chain(Setting::ALL.map(|s| Self::Tuning(side, s)))
        };
        let common = [Self::Morph, Self::Order, Self::Dimension, Self::Normalise, Self::Compensate];
        side(Side::A).chain(side(Side::B)).chain(common).chain([Self::Format, Self::Gain])
    }

    /// A dense index for tables in memory. It is never stored.
    #[inline]
    pub fn index(self) -> usize {
        match self {
            Self::Design(side) => side as usize,
            Self::Tuning(side, setting) => 2 + 2 * setting as usize + side as usize,
            Self::Morph => 12,
            Self::Order => 13,
            Self::Dimension => 14,
            Self::Normalise => 15,
            Self::Compensate => 16,
            Self::Format => 17,
            Self::Gain => 18,
            Self::Azimuth => 19,
            Self::Elevation => 20,
            Self::Input => 21,
            Self::Width => 22,
            Self::Roll => 23,
            Self::Sources => 24,
            Self::Beams => 25,
            Self::Output => 26,
            Self::Method => 27,
            Self::WeightHeadphones => 28,
            Self::LevelCompensation => 29,
            Self::Source(source, field) => {
                Self::FIRST_SOURCE
                    + usize::from(source) % MAX_SOURCES * Field::COUNT
                    + field as usize
            }
        }
    }

    /// The name that hosts show, such as `Angle A` or `Azimuth 12`.
    pub fn name(self) -> String {
        match self {
            Self::Design(side) => format!("Design {side:?}"),
            Self::Tuning(side, setting) => format!("{} {side:?}", setting.name()),
            Self::Source(source, field) => format!("{field:?} {}", usize::from(source) + 1),
            Self::WeightHeadphones => "Weight Headphones".to_owned(),
            Self::LevelCompensation => "Level Compensation".to_owned(),
            plain => format!("{plain:?}"),
        }
    }

    /// What hosts list it under in `product`, such as `Design A` or `Source 12`.
    pub fn group(self, product: Product) -> String {
        match self {
            Self::Design(side) | Self::Tuning(side, _) => format!("Design {side:?}"),
            Self::Source(source, _) if product == Product::Beam => format!("Beam {}", source + 1),
            Self::Source(source, _) => format!("Source {}", usize::from(source) + 1),
            Self::Morph | Self::Order | Self::Dimension | Self::Normalise | Self::Compensate => {
                "Pattern".into()
            }
            Self::Azimuth | Self::Elevation | Self::Input | Self::Width | Self::Roll => {
                "Direction".into()
            }
            Self::Output | Self::Method | Self::WeightHeadphones | Self::LevelCompensation => {
                "Decoding".into()
            }
            Self::Format | Self::Gain | Self::Sources | Self::Beams => "Bus".into(),
        }
    }

    /// The key in saved state and presets, such as `angle_a`.
    pub fn id(self) -> String {
        self.name().to_lowercase().replace(' ', "_")
    }

    /// The values that the parameter takes.
    pub fn range(self) -> Range {
        let linear = |min, max, unit| Range::Continuous { min, max, skew: 1.0, unit };
        // Gives 0 to 7 nearly two thirds of the travel.
        let over_degrees = |max| Range::Continuous { min: 0.0, max, skew: 0.3, unit: Unit::None };
        match self {
            Self::Design(_) => Range::Choice(&DESIGN_NAMES),
            Self::Tuning(_, Setting::Angle) => linear(0.0, 360.0, Unit::Degrees),
            Self::Tuning(_, Setting::Flatness) => over_degrees(30.0),
            Self::Tuning(_, Setting::Sidelobes) => linear(20.0, 80.0, Unit::Decibels),
            Self::Tuning(_, Setting::Cutoff) | Self::Order => over_degrees(31.0),
            Self::Tuning(_, Setting::Steepness) => linear(0.5, 16.0, Unit::None),
            Self::Morph => linear(0.0, 100.0, Unit::Percent),
            Self::Source(_, Field::Morph) => linear(-100.0, 100.0, Unit::Percent),
            Self::Dimension => linear(2.0, 8.0, Unit::None),
            Self::Normalise => Range::Choice(&["Pressure", "On-axis", "Energy"]),
            Self::Compensate => Range::Choice(&["None", "Max-rE", "In-phase"]),
            Self::Format => Range::Choice(&Format::NAMES),
            Self::Gain | Self::Source(_, Field::Gain) => linear(-60.0, 24.0, Unit::Decibels),
            Self::Azimuth
            | Self::Elevation
            | Self::Roll
            | Self::Source(_, Field::Azimuth | Field::Elevation) => {
                linear(-180.0, 180.0, Unit::Bearing)
            }
            Self::Width => linear(-360.0, 360.0, Unit::Degrees),
            Self::Input => Range::Choice(&["Stereo", "Mono"]),
            Self::Sources => Range::Count(MAX_SOURCES),
            Self::Beams => Range::Count(MAX_BEAMS),
            Self::Output => Range::Choice(&["Headphones", "Stereo", "Loudspeakers"]),
            Self::Method => Range::Choice(&Method::NAMES),
            Self::WeightHeadphones
            | Self::LevelCompensation
            | Self::Source(_, Field::Mute | Field::Solo | Field::Omni | Field::Dipole) => {
                Range::Switch
            }
        }
    }

    /// The value in a new instance of `product`.
    pub fn default(self, product: Product) -> f64 {
        let listens = matches!(product, Product::Beam | Product::Decoder);
        match self {
            // Basic and Max-rE where Ambisonics comes out, else Max-rE and In-phase.
            Self::Design(Side::A) => [0.0, 1.0][usize::from(listens)],
            Self::Design(Side::B) => [1.0, 3.0][usize::from(listens)],
            Self::Tuning(_, setting) => Tuning::default().get(setting),
            Self::Order => 7.0,
            Self::Dimension => 3.0,
            Self::Sources => 2.0,
            Self::Beams => 1.0,
            Self::Method => f64::from(Method::Optimised as u8),
            _ => 0.0,
        }
    }

    /// Reads a typed value. The error names the parameter and the cause.
    pub fn parse(self, text: &str) -> Result<f64> {
        self.range().parse(text).map_err(|error| error.at(self.name()))
    }
}

static DESIGN_NAMES: [&str; Design::ALL.len()] = {
    let mut names = [""; Design::ALL.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = Design::ALL[index].name;
        index += 1;
    }
    names
};
