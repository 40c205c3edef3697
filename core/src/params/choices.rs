//! The choices that parameters offer. Their order is released.

use super::Product;
use crate::design::{self, Design};

/// Declares a choice, with its list and the names in it.
macro_rules! choice {
    ($(#[$about:meta])* $choice:ident { $($(#[$meaning:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$meaning])* $variant,)+
        }

        impl $choice {
            /// In the order of the parameter.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            pub(super) const NAMES: &[&str] = &[$($name),+];
        }
    };
}

choice! {
    /// What a Panner takes from its input.
    Input {
        /// Both channels.
        Stereo = "Stereo",
        /// The first alone.
        Mono = "Mono",
    }
}

choice! {
    /// What the blend keeps at the value that Basic has.
    Normalise {
        /// The weight of degree 0.
        Pressure = "Pressure",
        /// The gain on axis.
        OnAxis = "On-axis",
        /// The energy.
        Energy = "Energy",
    }
}

choice! {
    /// For whom loudness and tone stay as they are, whatever the design.
    Hold {
        /// Nobody: `Normalise` acts.
        Off = "Off",
        /// A listener on headphones, by an equaliser.
        Headphones = "Headphones",
        /// A room with height, by a gain for each band.
        Loudspeakers = "Loudspeakers",
    }
}

impl Hold {
    /// A Decoder knows who listens, so there either choice holds its own `output`.
    pub(crate) fn on(self, product: Product, output: Output) -> Self {
        match output {
            _ if self == Self::Off || product != Product::Decoder => self,
            Output::Headphones => Self::Headphones,
            Output::Stereo => Self::Off,
            Output::Loudspeakers => Self::Loudspeakers,
        }
    }
}

choice! {
    /// The weights to divide out.
    Compensate {
        /// None.
        None = "None",
        /// Those of Max-rE.
        MaxRe = "Max-rE",
        /// Those of In-phase.
        InPhase = "In-phase",
    }
}

choice! {
    /// The shape of a wave, from -1 to 1 over the cycles u.
    Wave {
        /// None.
        Off = "Off",
        /// sin 2πu.
        Sine = "Sine",
        /// Straight lines through the sine's zeros and peaks.
        Triangle = "Triangle",
        /// 2 (u - round u).
        Ramp = "Ramp",
        /// The sine's sign.
        Square = "Square",
        /// A smooth curve through one value for each whole u.
        Random = "Random",
    }
}

choice! {
    /// What takes the place of one side's design.
    Custom {
        /// Nothing.
        Off = "Off",
        /// The user's own weights.
        Own = "Own",
        /// [`design::RING`].
        Ring = "Ring",
        /// [`design::Nulls`].
        Nulls = "Nulls",
    }
}

impl Compensate {
    pub(super) fn design(self) -> Design {
        match self {
            Self::None => design::BASIC,
            Self::MaxRe => design::MAX_RE,
            Self::InPhase => design::IN_PHASE,
        }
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
    pub(super) const NAMES: [&str; 3] = ["Headphones", "Stereo", "Loudspeakers"];

    /// The delay in samples.
    pub fn latency(self) -> usize {
        if self == Self::Headphones { crate::head::HEADPHONE_LATENCY } else { 0 }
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

    pub(super) fn letter(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
        }
    }
}

choice! {
    /// The microphone that Zonal Microphone takes.
    ArrayModel {
        /// Four cardioids.
        Tetrahedron = "Tetrahedron",
        /// Zylia's, with 19 capsules.
        Zm1 = "ZM-1",
        /// The Eigenmike of mh acoustics, with 32.
        Em32 = "em32",
        /// The same with 64.
        Em64 = "em64",
        /// The capsules of a file.
        Own = "Own",
    }
}

impl ArrayModel {
    /// As the parameter lists it.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

choice! {
    /// How a microphone stood.
    Mounting {
        /// As its maker draws it.
        Upright = "Upright",
        /// Rolled by 180°.
        Inverted = "Inverted",
        /// With its top to the front, and its front down.
        EndFire = "End-fire",
    }
}
