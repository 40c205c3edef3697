//! What each parameter is for, as its tooltip says it.

use zonal_core::design::Setting;
use zonal_core::params::{Field, Mover, Param};

pub(super) fn of(param: Param) -> &'static str {
    use Param::*;
    let is_of_wave = |part: fn(&Mover) -> Param| Mover::ALL.iter().any(|each| part(each) == param);
    match param {
        Azimuth | Source(_, Field::Azimuth) => "The direction round you. Positive is to the left",
        Elevation | Source(_, Field::Elevation) => "The height. 90° is straight above",
        Distance | Source(_, Field::Distance) => {
            "Brings the sound into your head, at 0. At 1 it is out at the loudspeakers"
        }
        Gain | Source(_, Field::Gain) => "Turns the sound up or down",
        Mute | Source(_, Field::Mute) => "Silences this source",
        Source(_, Field::Solo) => "Silences the sources that are not soloed",
        Source(_, Field::Omni) => "Comes from everywhere, as a subwoofer channel (LFE) should",
        Source(_, Field::Morph) => "Widens or narrows this source alone. It is added to Morph",
        Source(_, Field::Dipole) => {
            "Listens to the front and the back. At order 1 that is a figure of eight"
        }
        Input => {
            "Stereo pans both channels. Mono takes the first alone, and is right for a mono track"
        }
        Width => "Spreads a stereo sound. It is the angle between its left and right channels",
        Roll => "Tilts the stereo pair. Positive lifts the left",
        Sources => "How many inputs are panned",
        Beams => "How many virtual microphones there are, one on each output",
        Output => "What you listen on",
        Method => "How the sound is shared among the loudspeakers. Optimised suits most rooms",
        WeightHeadphones => "Lets the two designs and Morph widen the whole mix on headphones",
        LevelCompensation => {
            "Turns nearer loudspeakers down, so that all are equally loud at your seat"
        }
        DelayCompensation => "Delays nearer loudspeakers, so that all arrive together",
        NearField => "Takes out the extra bass that comes from sitting near the loudspeakers",
        Subwoofer => "Sends the bass to the subwoofers (LFE channels)",
        SubwooferFrequency => "The subwoofers play what is below this",
        SubwooferGain => "The level of the subwoofers",
        Design(_) => "How narrow or wide the sound is at this end of Morph (its design)",
        Tuning(_, Setting::Angle) => "How wide the pattern opens",
        Tuning(_, Setting::Flatness) => "Higher keeps the level even over a wider front",
        Tuning(_, Setting::Sidelobes) => {
            "How quiet the stray sound from other directions is (the sidelobes)"
        }
        Tuning(_, Setting::Cutoff) => "Lower is wider. It is the degree whose weight is 3 dB down",
        Tuning(_, Setting::Steepness) => {
            "Higher gives a harder edge, and more stray sound (sidelobes)"
        }
        CustomA | CustomB => "A pattern of your own in place of this side's design",
        FirstNullA | FirstNullB | SecondNullA | SecondNullB => {
            "The angle at which the pattern is silent. At 0 this null is unused"
        }
        Reverb => "How loud the hall is. At 0 dB it is as loud as the sound itself",
        Decay => "How long the hall rings (RT60 at 1 kHz)",
        BassDecay => "Above 1 the bass rings for longer, and the hall is warmer",
        TrebleDecay => "Lower makes the treble die sooner, and the hall darker",
        Size => "The hall's length. A larger one answers later, and more smoothly",
        PreDelay => "A gap before the hall answers, which keeps the sound clear",
        Dry => "How much of the sound itself comes through. Turn it off on a send bus",
        Focus => "Gathers the tail from all round into the design's pattern",
        Range | Source(_, Field::Range) => {
            "How far away the sound is. Twice as far is 6 dB quieter, and a little duller"
        }
        Doppler => {
            "Bends the pitch of a source that comes or goes, since its sound takes time to reach you"
        }
        Walls => {
            "The first echoes from walls, floor and ceiling (early reflections). 0 dB is natural"
        }
        Array => "The microphone that made the recording. Each of its capsules is one channel",
        Mounting => {
            "How the microphone stood: upright, hanging upside down, or pointing at the sound (end-fire)"
        }
        Radius => "From the microphone's middle to its capsules. At 0 it is the array's own",
        NoiseLimit => {
            "More gives a sharper bass and more hiss. It is the most noise that a channel has over one capsule"
        }
        Sharpness => "Makes sources sound more compact, and a little less exact in direction",
        Morph => "Changes the sound's shape smoothly, from design A to design B",
        EvenMorph => {
            "Makes the width grow evenly along Morph, so that every part of the slider counts"
        }
        Diffuse => {
            "Makes a wide pattern surround you, where else it would be mono. \
             It gives back what the pattern takes away, as decorrelated sound"
        }
        Order => "Higher is sharper. The track's width limits it",
        Dimension => {
            "Suits the pattern to your loudspeakers: 2 is a ring, and 3 a dome or headphones"
        }
        Normalise => {
            "How the level follows the width, by a formula. For even loudness, Hold is better"
        }
        Compensate => {
            "Keeps the sound from being widened twice. If another encoder or decoder applies weights, mostly Max-rE, name them here"
        }
        Format => {
            "Must be the same in every plugin, or directions go wrong. Nearly all software uses AmbiX"
        }
        OutputFormat => "Converts for software that expects another Ambisonic format",
        InputOrder => {
            "For a recording with fewer channels than the track has: 1 for four channels, 2 for nine"
        }
        ChannelOrder => "Whether the sides come before the rears (ITU), or after them (WAV)",
        Bands => "Splits the sound from bass to treble. Each band has its own width and level",
        SceneYaw => "Turns the whole scene. Positive is to the left",
        ScenePitch => "Lifts the front of the scene",
        SceneRoll => "Lifts the left of the scene",
        HeadYaw => "Turns your head. Positive is to the left",
        HeadPitch => "Lifts your nose",
        HeadRoll => "Lifts your left ear",
        Hold => {
            "Keeps loudness and tone as they are while the shape changes. \
             Below is how much louder and brighter it has become"
        }
        Binaural => "Speakers pan left and right. Headphones give the whole sphere",
        FreeWaves => "A new period speeds a wave up or slows it down, where else it would jump",
        Sync => "Whether the motion follows the song's tempo (Beats), or the clock (Seconds)",
        _ if Param::CROSSOVERS.contains(&param) => "Where two bands meet",
        _ if Param::BAND_MORPHS.contains(&param) => {
            "Widens or narrows this band. It is added to Morph"
        }
        _ if Param::BAND_ORDERS.contains(&param) => "Lower makes this band wider. It limits Order",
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
    use zonal_core::params::Plugin;

    #[test]
    fn every_parameter_has_a_tip() {
        for param in Plugin::ALL.iter().flat_map(|plugin| plugin.params()) {
            assert!(!super::of(param).is_empty(), "{param:?}");
        }
    }
}
