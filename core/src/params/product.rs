//! The five kinds of processor.

/// The most sources of a Multi.
pub const MAX_SOURCES: usize = 64;
/// The most frequency bands.
pub const MAX_BANDS: usize = 4;
/// The most beams of a Beam.
pub const MAX_BEAMS: usize = 8;

/// A kind of processor. Each [`Plugin`](super::Plugin) is one of these.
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

    /// Whether the input is plain sources, and not an Ambisonic stream.
    pub fn encodes(self) -> bool {
        matches!(self, Self::Panner | Self::Multi)
    }

    /// Whether the output is Ambisonic.
    pub fn writes_ambisonics(self) -> bool {
        self.encodes() || self == Self::Shaper
    }
}
