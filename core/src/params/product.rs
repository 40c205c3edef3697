//! The five processors, and the parameters that each has.

use super::Param;
use super::table::{FIELDS, PLAIN};
use crate::{Result, text};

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
    /// Reweights, rotates and converts an Ambisonic stream.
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
            Self::Shaper => {
                "Rotates an Ambisonic stream, converts its format and gives it new order weights"
            }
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

    /// How many sources or beams have parameters of their own.
    fn numbered(self) -> u8 {
        (if self == Self::Beam { MAX_BEAMS } else { MAX_SOURCES }) as u8
    }

    /// Whether `param` is one of its [`params`](Self::params).
    pub fn has(self, param: Param) -> bool {
        let exists = !matches!(param, Param::Source(source, _) if source >= self.numbered());
        exists && param.row().products.contains(&self)
    }

    /// The parameters, in the order that hosts list them. Some hosts address them by their place, so
    /// those of each release come after all earlier ones.
    pub fn params(self) -> Vec<Param> {
        let (own, rest) = PLAIN.split_at(Param::Morph.index());
        let plain = own.iter().copied().chain(Param::of_designs()).chain(rest.iter().copied());
        let of_source = |source| FIELDS.iter().map(move |&field| Param::Source(source, field));
        let numbered = (0..self.numbered()).flat_map(of_source);
        let mut params: Vec<Param> =
            plain.chain(numbered).filter(|&param| self.has(param)).collect();
        params.sort_by_key(|param| param.row().since);
        params
    }

    /// Finds a parameter by its name or id, in any letter case.
    pub fn param_named(self, name: &str) -> Result<Param> {
        let params = self.params();
        let names: Vec<String> = params.iter().map(|param| param.name()).collect();
        Ok(params[text::choose(&format!("{} parameter", self.name()), name, &names)?])
    }
}
