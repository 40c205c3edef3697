//! What each parameter is for, as its tooltip says it.

use zonal_core::design::Setting;
use zonal_core::params::{Field, Mover, Param};

pub(super) fn of(param: Param) -> &'static str {
    use Param::*;
    let is_of_wave = |part: fn(&Mover) -> Param| Mover::ALL.iter().any(|each| part(each) == param);
    match param {
        Azimuth | Source(_, Field::Azimuth) => "The direction round you. Positive is to the left",
        Elevation | Source(_, Field::Elevation) => "The height. 90° is straight above",
        Distance | Source(_, Field::Distance) => "1 is at the loudspeakers, and 0 in your head",
        Gain | Source(_, Field::Gain) => "Turns the sound up or down",
        Mute | Source(_, Field::Mute) => "Silences this source",
        Source(_, Field::Solo) => "Silences the sources that are not soloed",
        Source(_, Field::Omni) => "Comes from everywhere, as an LFE channel should",
        Source(_, Field::Morph) => "Added to Morph, for this source alone",
        Source(_, Field::Dipole) => "Listens both ways. At order 1 that is a figure of eight",
        Input => "Mono takes the first channel alone",
        Width => "The angle between the left and the right channel",
        Roll => "Tilts the stereo pair. Positive lifts the left",
        Sources => "How many inputs are panned",
        Beams => "How many virtual microphones there are, one on each output",
        Output => "What you listen on",
        Method => "How the loudspeakers' gains are worked out",
        WeightHeadphones => "Lets the design below shape the whole mix on headphones",
        LevelCompensation => "Turns nearer loudspeakers down, by the radii in the layout",
        DelayCompensation => "Delays nearer loudspeakers, by their radii",
        NearField => "Takes out the bass boost of loudspeakers at their mean radius",
        Subwoofer => "Sends the bass to the LFE channels",
        SubwooferFrequency => "The subwoofers play what is below this",
        SubwooferGain => "The level of the subwoofers",
        Design(_) => "The pattern at this end of Morph",
        Tuning(_, Setting::Angle) => "How wide the pattern opens",
        Tuning(_, Setting::Flatness) => "How flat the front is",
        Tuning(_, Setting::Sidelobes) => "How far the sidelobes lie below the main lobe",
        Tuning(_, Setting::Cutoff) => "The degree that is 3 dB down",
        Tuning(_, Setting::Steepness) => "How fast the degrees fall past the cutoff",
        Morph => "Blends from design A to design B",
        EvenMorph => {
            "Makes the width grow evenly along Morph, so that every part of the slider counts"
        }
        Diffuse => {
            "Makes a wide pattern surround you, where else it would be mono. \
             It gives back what the pattern takes away, as decorrelated sound"
        }
        Order => "Higher is sharper. The track's width limits it",
        Dimension => "What the designs are made for: 2 is a ring, and 3 a sphere",
        Normalise => "What stays the same on paper when the pattern changes",
        Compensate => "Takes out weights that are applied elsewhere, so that none acts twice",
        Format => "The order and scale of the Ambisonic channels. Most software uses AmbiX",
        OutputFormat => "Converts the stream to another format",
        InputOrder => "The order that the stream holds, if the track has room for more",
        ChannelOrder => "Whether the sides come before the rears (ITU), or after them (WAV)",
        Bands => "Each frequency band has its own morph, order and gain",
        SceneYaw => "Turns the whole scene. Positive is to the left",
        ScenePitch => "Lifts the front of the scene",
        SceneRoll => "Lifts the left of the scene",
        HeadYaw => "Turns your head. Positive is to the left",
        HeadPitch => "Lifts your nose",
        HeadRoll => "Lifts your left ear",
        Hold => {
            "Keeps loudness and tone as they are while the shape changes. \
             Below is how far they have moved for this listener"
        }
        Binaural => "Speakers pan left and right. Headphones give the whole sphere",
        FreeWaves => "A new period speeds a wave up or slows it down, where else it would jump",
        Sync => "Whether periods are in beats of the song, or in seconds",
        _ if Param::CROSSOVERS.contains(&param) => "Where two bands meet",
        _ if Param::BAND_MORPHS.contains(&param) => "Added to Morph in this band",
        _ if Param::BAND_ORDERS.contains(&param) => "Limits Order in this band",
        _ if Param::BAND_GAINS.contains(&param) => "The level of this band",
        _ if is_of_wave(|mover| mover.wave) => "The shape of the motion",
        _ if is_of_wave(|mover| mover.depth) => "How far it swings each way",
        _ if is_of_wave(|mover| mover.period) => "How long one round takes",
        _ if is_of_wave(|mover| mover.phase) => "Where in the round the song starts",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use zonal_core::params::Product;

    #[test]
    fn every_parameter_has_a_tip() {
        for param in Product::ALL.into_iter().flat_map(Product::params) {
            assert!(!super::of(param).is_empty(), "{param:?}");
        }
    }
}
