//! The presets that come with Zonal.

use zonal_core::Result;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Plugin};

pub struct BuiltIn {
    /// The name of its file. CLAP hosts store this.
    pub key: &'static str,
    pub purpose: &'static str,
    text: &'static str,
}

impl BuiltIn {
    pub fn preset(&self) -> Result<Preset> {
        Preset::parse(self.text.as_bytes())
    }

    /// A hall is for the plugins with a reverb, and one with an aimed tail for those that can aim it.
    pub fn suits(&self, plugin: Plugin) -> bool {
        let is_needed = |&(param, value): &(Param, f64)| {
            param == Param::Reverb || (param == Param::Focus && value > 0.0)
        };
        self.preset().is_ok_and(|preset| {
            preset.values.into_iter().filter(is_needed).all(|each| plugin.has(each.0))
        })
    }
}

macro_rules! built_in {
    ($folder:literal, $($key:literal: $purpose:literal,)*) => {
        [$(BuiltIn {
            key: $key,
            purpose: $purpose,
            text: include_str!(concat!("../../assets/", $folder, "/", $key, ".json")),
        }),*]
    };
}

pub const BUILT_IN: [BuiltIn; 18] = built_in! {
    "presets",
    "plain-ambix": "No weights: what every other encoder writes",
    "sweet-spot": "The tightest image for a listener in the middle",
    "small-audience": "Some sharpness traded for calm sidelobes",
    "wide-audience": "No sidelobes, so no seat hears a source from the wrong side",
    "quiet-rear": "The least sound opposite the source",
    "soft-wide-source": "A broad, even front for pads and ambience",
    "point-to-cloud": "Morph opens a point into a cloud all round you, at even loudness",
    "half-the-room": "One side of the room, with a soft edge",
    "like-amplitude-panning": "The width of panning between loudspeakers 45 degrees apart",
    "spotlight": "Morph widens the cap that holds the energy",
    "low-spill": "Sidelobes 40 dB down, and 70 dB at full Morph",
    "fade-to-first-order": "Morph takes the higher degrees away, at even loudness",
    "dual-band-decoder": "Basic below 400 Hz and Max-rE above, at equal energy",
    "narrows-with-frequency": "Wide in the bass and narrow in the treble, as instruments are",
    "mono-bass": "The bass below 120 Hz has no direction",
    "quiet-microphone-beam": "Leaves a microphone's high degrees out of the bass, where they are noise",
    "halo": "Morph opens a point into a ring round its direction",
    "beam-with-a-null": "The narrowest beam that is deaf to the side. Move the null onto a noise",
};

pub const HALLS: [BuiltIn; 9] = built_in! {
    "halls",
    "booth": "Just enough room to take a voice out of your head",
    "small-room": "A living room",
    "studio": "A live room, bright and short",
    "chamber": "A hall for a quartet",
    "concert-hall": "Warm, wide and long",
    "cathedral": "Stone, and seven seconds",
    "tail-overhead": "The hall hangs above you, and the ground stays dry",
    "hall-behind": "A door to a hall is open behind you. Morph takes you in",
    "ring-round-the-horizon": "The tail lies flat round you, with none from above or below",
};
