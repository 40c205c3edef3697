//! The table of plugins: one row for each, with its names, its buses, its parameters and its defaults.
//!
//! Keys and the order of the rows are released, so a new row goes at the end.

use super::table::{FIELDS, PLAIN};
use super::{MAX_BEAMS, MAX_SOURCES, Param, Product, Side};
use crate::design::{Setting, Tuning};
use crate::{MAX_CHANNELS, Result, text};
use Channels::{Fixed, Track};
use Param::*;

/// The channels of a bus.
#[derive(Clone, Copy, PartialEq)]
enum Channels {
    /// As many as the track has.
    Track,
    Fixed(usize),
}

struct Row {
    /// The format version of the release that brought it.
    since: u8,
    key: &'static str,
    name: &'static str,
    purpose: &'static str,
    /// It has this product's parameters, but for the `hidden` ones.
    product: Product,
    hidden: &'static [Param],
    /// Those that it has beside them.
    added: &'static [Param],
    /// Where they differ from those of the parameters' own rows, as they would be typed.
    defaults: &'static [(Param, &'static str)],
    /// The inputs and outputs that it offers on a track, the usual ones first.
    buses: &'static [[Channels; 2]],
}

/// Declares [`Plugin`] with its rows.
macro_rules! table {
    ($($(#[$about:meta])* $plugin:ident $row:tt)*) => {
        /// One of the plugins that hosts list.
        ///
        /// ```
        /// use zonal_core::params::{Param, Plugin, Settings};
        ///
        /// let plugin = Plugin::with_key("beam")?;
        /// assert!(plugin.has(Param::Beams) && !plugin.has(Param::Hold));
        /// assert_eq!(Settings::new(plugin).get(Param::Beams), 1.0);
        /// # Ok::<(), zonal_core::Error>(())
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Plugin {
            $($(#[$about])* $plugin,)*
        }

        impl Plugin {
            /// In the order of the bundle.
            pub const ALL: &[Self] = &[$(Self::$plugin),*];
        }

        const ROWS: &[Row] = &[$(Row $row),*];
    };
}

const UNWEIGHTED: &[(Param, &str)] = &[(Param::Design(Side::B), "Max-rE")];
const WEIGHTED: &[(Param, &str)] =
    &[(Param::Design(Side::A), "Max-rE"), (Param::Design(Side::B), "In-phase")];

table! {
    /// Mono or stereo to Ambisonics.
    Panner {
        since: 1,
        key: "panner",
        name: "Zonal Panner",
        purpose: "Pans a mono or stereo source into Ambisonics",
        product: Product::Panner,
        hidden: &[],
        added: &[],
        defaults: UNWEIGHTED,
        buses: &[[Fixed(2), Track], [Fixed(1), Track]],
    }
    /// Up to 64 sources to Ambisonics.
    Multi {
        since: 1,
        key: "multi",
        name: "Zonal Multi",
        purpose: "Pans up to 64 sources into Ambisonics",
        product: Product::Multi,
        hidden: &[],
        added: &[],
        defaults: UNWEIGHTED,
        buses: &[[Track, Track], [Fixed(MAX_SOURCES), Track]],
    }
    /// Reweights, rotates and converts an Ambisonic stream.
    Shaper {
        since: 1,
        key: "shaper",
        name: "Zonal Shaper",
        purpose: "Rotates an Ambisonic stream, converts its format and gives it new order weights",
        product: Product::Shaper,
        hidden: &[],
        added: &[],
        defaults: UNWEIGHTED,
        buses: &[[Track, Track]],
    }
    /// Ambisonics to virtual microphones.
    Beam {
        since: 1,
        key: "beam",
        name: "Zonal Beam",
        purpose: "Points up to 8 virtual microphones into an Ambisonic stream",
        product: Product::Beam,
        hidden: &[],
        added: &[],
        defaults: WEIGHTED,
        buses: &[[Track, Track], [Track, Fixed(1)], [Track, Fixed(2)], [Track, Fixed(MAX_BEAMS)]],
    }
    /// Ambisonics to headphones, stereo or loudspeakers.
    Decoder {
        since: 1,
        key: "decoder",
        name: "Zonal Decoder",
        purpose: "Decodes Ambisonics to headphones, stereo or loudspeakers",
        product: Product::Decoder,
        hidden: &[],
        added: &[],
        defaults: WEIGHTED,
        buses: &[[Track, Track], [Track, Fixed(2)], [Track, Fixed(MAX_CHANNELS)]],
    }
    /// A Panner for a stereo track and headphones.
    Binaural {
        since: 5,
        key: "binaural",
        name: "Zonal Binaural",
        purpose: "Puts a sound anywhere round you on headphones, from a point to a cloud",
        product: Product::Panner,
        // It writes no Ambisonics, and no decoder follows it.
        hidden: &[Param::Format, Param::Compensate],
        added: &[],
        defaults: &[
            (Param::Binaural, "On"),
            (Param::Width, "60"),
            (Param::Hold, "Headphones"),
            (Param::Diffuse, "100"),
            (Param::EvenMorph, "On"),
            (Param::Reverb, "-15"),
            (Param::Decay, "0.5"),
            (Param::Size, "6"),
            (Param::Design(Side::B), "Cap"),
            (Param::Tuning(Side::B, Setting::Angle), "360"),
        ],
        buses: &[[Fixed(2), Fixed(2)], [Fixed(1), Fixed(2)]],
    }
    /// A hall for an Ambisonic stream.
    Reverb {
        since: 6,
        key: "reverb",
        name: "Zonal Reverb",
        purpose: "Gives an Ambisonic stream a hall, whose tail can have a direction",
        product: Product::Shaper,
        // The design shapes the tail alone, in one band and at one energy.
        hidden: &[
            Normalise, Compensate, InputOrder, OutputFormat, SceneYaw, ScenePitch, SceneRoll, Hold, Diffuse,
            Bands, Crossover1, Crossover2, Crossover3,
            BandMorph1, BandOrder1, BandGain1, BandMorph2, BandOrder2, BandGain2,
            BandMorph3, BandOrder3, BandGain3, BandMorph4, BandOrder4, BandGain4,
            YawWave, YawDepth, YawPeriod, YawPhase, MorphWave, MorphDepth, MorphPeriod, MorphPhase, Sync, FreeWaves,
        ],
        added: &[Azimuth, Elevation, Param::Reverb, Decay, BassDecay, TrebleDecay, Size, PreDelay, Dry, Focus],
        defaults: &[
            (Param::Reverb, "-9"),
            (Param::Design(Side::A), "Max-rE"),
            (Param::Design(Side::B), "Cap"),
            (Param::Tuning(Side::B, Setting::Angle), "360"),
            (EvenMorph, "On"),
        ],
        buses: &[[Track, Track]],
    }
    /// The capsules of a microphone array to Ambisonics.
    Microphone {
        since: 6,
        key: "microphone",
        name: "Zonal Microphone",
        purpose: "Turns the capsules of a microphone array (A-format) into Ambisonics",
        product: Product::Shaper,
        // The array decides the bands.
        hidden: &[
            Compensate, InputOrder, OutputFormat, Diffuse,
            Bands, Crossover1, Crossover2, Crossover3,
            BandMorph1, BandOrder1, BandGain1, BandMorph2, BandOrder2, BandGain2,
            BandMorph3, BandOrder3, BandGain3, BandMorph4, BandOrder4, BandGain4,
            YawWave, YawDepth, YawPeriod, YawPhase, MorphWave, MorphDepth, MorphPeriod, MorphPhase, Sync, FreeWaves,
        ],
        added: &[Array, Radius, Mounting, NoiseLimit],
        defaults: UNWEIGHTED,
        buses: &[[Track, Track], [Fixed(19), Fixed(16)], [Fixed(32), Fixed(25)], [Fixed(64), Fixed(49)]],
    }
}

impl From<Product> for Plugin {
    fn from(product: Product) -> Self {
        product.plugin()
    }
}

impl Plugin {
    const fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// The one with this [`key`](Self::key), in any letter case.
    pub fn with_key(key: &str) -> Result<Self> {
        let keys: Vec<&str> = Self::ALL.iter().map(|plugin| plugin.key()).collect();
        Ok(Self::ALL[text::choose("plugin", key, &keys)?])
    }

    /// The name in saved state. The plugin's id is `audio.zonal.` and this.
    pub const fn key(self) -> &'static str {
        self.row().key
    }

    /// The name that hosts show.
    pub const fn name(self) -> &'static str {
        self.row().name
    }

    /// What it does, in one line.
    pub const fn purpose(self) -> &'static str {
        self.row().purpose
    }

    /// The format version of the release that brought it.
    pub fn since(self) -> u64 {
        self.row().since.into()
    }

    /// The kind of processor that it is.
    #[inline]
    pub fn product(self) -> Product {
        self.row().product
    }

    /// The inputs and outputs that it offers on a track of `channels`, the usual ones first.
    pub fn widths_on(self, channels: usize) -> impl Iterator<Item = [usize; 2]> {
        let count = move |width| if let Fixed(count) = width { count } else { channels };
        self.row().buses.iter().map(move |widths| widths.map(count))
    }

    /// Whether it takes any widths. If not, it has only those that it [offers](Self::widths_on).
    pub fn follows_track(self) -> bool {
        self.row().buses[0].contains(&Track)
    }

    /// Whether `param` is one of its [`params`](Self::params), or an own weight.
    pub fn has(self, param: Param) -> bool {
        let exists = !matches!(param, Param::Source(source, _) if source >= self.numbered())
            && !matches!(param, Param::Own(_, degree) if usize::from(degree) >= crate::MAX_DEGREES);
        exists
            && (param.row().products.contains(&self.product()) || self.row().added.contains(&param))
            && !self.row().hidden.contains(&param)
    }

    /// Whatever has a value in its settings: its hidden parameters and its own weights too.
    pub(crate) fn all_params(self) -> impl Iterator<Item = Param> {
        let added = self.row().added.iter().copied();
        self.product().params().into_iter().chain(added).chain(Param::all_own_weights())
    }

    /// How many sources or beams can have parameters of their own.
    fn numbered(self) -> u8 {
        (if self.product() == Product::Beam { MAX_BEAMS } else { MAX_SOURCES }) as u8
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

    /// The value in a new instance.
    pub fn default_of(self, param: Param) -> f64 {
        match (self.row().defaults.iter().find(|own| own.0 == param), param) {
            (Some((_, typed)), _) => {
                param.parse(typed).expect("the table's own values can be read")
            }
            (None, Param::Tuning(_, setting)) => Tuning::default().get(setting),
            (None, _) => param.row().default,
        }
    }
}

/// The first rows of the table are the products.
impl Product {
    const fn plugin(self) -> Plugin {
        Plugin::ALL[self as usize]
    }

    /// The name that hosts show.
    pub const fn name(self) -> &'static str {
        self.plugin().name()
    }

    /// The name in saved state.
    pub const fn key(self) -> &'static str {
        self.plugin().key()
    }

    /// What it does, in one line.
    pub const fn purpose(self) -> &'static str {
        self.plugin().purpose()
    }

    /// As [`Plugin::has`].
    pub fn has(self, param: Param) -> bool {
        self.plugin().has(param)
    }

    /// As [`Plugin::params`].
    pub fn params(self) -> Vec<Param> {
        self.plugin().params()
    }

    /// As [`Plugin::param_named`].
    pub fn param_named(self, name: &str) -> Result<Param> {
        self.plugin().param_named(name)
    }
}
