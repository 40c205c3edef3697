//! The table: one row for each parameter.
//!
//! Ids, ranges, the order of choices and the order of the rows are released. Hosts store them in
//! projects, so a new row goes at the end, and starts with the format version that will bring it.

use super::choices::{
    ArrayModel, Compensate, Custom, Hold, Input, Mounting, Normalise, Output, Side, Wave,
};
use super::{MAX_BANDS, MAX_BEAMS, MAX_SOURCES, Product, Range, Unit};
use crate::decoder::Method;
use crate::design::{Design, Setting};
use crate::layout::ChannelOrder;
use crate::{Format, MAX_DEGREES};
use Product::{Beam, Decoder, Multi, Panner, Shaper};

/// What a processor has to work out again when a parameter changes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Effect {
    Direction,
    Weights,
    /// The weights of every source.
    AllWeights,
    /// The weights and directions of every source.
    AllSources,
    /// The designs themselves, and whatever else is set up from choices.
    Design,
    /// The same, for a parameter that [is set-up](Param::is_set_up).
    SetUp,
    /// Set-up that hosts do not offer for automation.
    ManualSetUp,
    /// The weights of one band, counted from 0.
    Band(usize),
    /// Where the bands meet.
    Crossovers,
    /// The delays and losses of the hall, and of the ways through it.
    Hall,
}

pub(super) struct Row {
    /// The format version of the release that brought it.
    pub since: u8,
    /// The key in saved state. That of a side or a source is followed by `_a` or `_12`.
    pub id: &'static str,
    pub name: &'static str,
    pub range: Range,
    pub default: f64,
    /// What hosts list it under. Sides and sources have a group each. JUCE hosts count places group
    /// by group, so the rows of one must stand together.
    pub group: &'static str,
    pub products: &'static [Product],
    pub effect: Effect,
}

const fn linear(min: f32, max: f32, unit: Unit) -> Range {
    Range::Continuous { min, max, skew: 1.0, unit }
}

const fn skewed(min: f32, max: f32, skew: f32) -> Range {
    Range::Continuous { min, max, skew, unit: Unit::None }
}

/// Gives 0 to 7 nearly two thirds of the travel.
const fn over_degrees(max: f32) -> Range {
    skewed(0.0, max, 0.3)
}

const BEARING: Range = linear(-180.0, 180.0, Unit::Bearing);
const GAIN: Range = linear(-60.0, 24.0, Unit::Decibels);
const MORPH_OFFSET: Range = linear(-100.0, 100.0, Unit::Percent);
const CROSSOVER: Range = skewed(20.0, 20e3, 0.25);
const DISTANCE: Range = linear(0.0, 1.0, Unit::None);
const SWING: Range = linear(-180.0, 180.0, Unit::Degrees);
const PERIOD: Range = skewed(0.125, 512.0, 0.2);
const PHASE: Range = linear(0.0, 360.0, Unit::Degrees);
const NULL: Range = linear(0.0, 180.0, Unit::Degrees);
const RANGE: Range = skewed(0.25, 100.0, 0.3);
const SWITCH: Range = Range::Switch;
const ALL: &[Product] = &Product::ALL;
#[rustfmt::skip]
const INPUT_ORDERS: [&str; MAX_DEGREES] = [
    "Track", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16",
    "17", "18", "19", "20", "21", "22", "23", "24", "25", "26", "27", "28", "29", "30", "31",
];

const OUTPUT_FORMATS: [&str; Format::ALL.len() + 1] = {
    let mut names = ["Same"; _];
    names.split_at_mut(1).1.copy_from_slice(&Format::NAMES);
    names
};

macro_rules! row {
    ($since:literal, $id:literal, $name:literal, $range:expr, $default:expr, $group:literal, $products:expr, $($effect:tt)+) => {
        Row {
            since: $since,
            id: $id,
            name: $name,
            range: $range,
            default: $default,
            group: $group,
            products: $products,
            effect: Effect::$($effect)+,
        }
    };
}

/// Declares [`Param`] and [`Field`] with their rows.
macro_rules! table {
    (
        params { $($(#[$about:meta])* $param:ident $row:tt)* }
        fields { $($(#[$field_about:meta])* $field:ident $field_row:tt)* }
    ) => {
        /// A parameter. Its value is a number in its own unit; a choice counts from 0, and a switch is 0 or 1.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Param {
            $($(#[$about])* $param,)*
            /// A place in [`Design::ALL`].
            Design(Side),
            /// A setting of one of the two designs.
            Tuning(Side, Setting),
            /// A parameter of one source or beam, counted from 0.
            Source(u8, Field),
            /// One of the user's own weights, by its degree. It is saved, but no host lists it.
            Own(Side, u8),
        }

        /// A parameter of one source of a Multi, or of one beam.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Field {
            $($(#[$field_about])* $field,)*
        }

        /// The parameters that have neither a side nor a source.
        pub(super) const PLAIN: &[Param] = &[$(Param::$param),*];
        pub(super) const FIELDS: &[Field] = &[$(Field::$field),*];
        static PLAIN_ROWS: [Row; PLAIN.len()] = [$(row! $row),*];
        static FIELD_ROWS: [Row; FIELDS.len()] = [$(row! $field_row),*];

        impl Param {
            /// A dense index for tables in memory. It is never stored.
            #[inline(always)]
            pub fn index(self) -> usize {
                enum Place { $($param),* }
                match self {
                    $(Self::$param => Place::$param as usize,)*
                    Self::Design(side) => PLAIN.len() + side as usize,
                    Self::Tuning(side, setting) => PLAIN.len() + 2 + 2 * setting as usize + side as usize,
                    Self::Own(side, degree) => {
                        FIRST_OWN + side as usize * MAX_DEGREES + usize::from(degree) % MAX_DEGREES
                    }
                    Self::Source(source, field) => {
                        FIRST_SOURCE + usize::from(source) % MAX_SOURCES * FIELDS.len() + field as usize
                    }
                }
            }
        }
    };
}

table! {
    params {
        /// The Panner's azimuth.
        Azimuth(1, "azimuth", "Azimuth", BEARING, 0.0, "Direction", &[Panner], Direction)
        /// The Panner's elevation.
        Elevation(1, "elevation", "Elevation", BEARING, 0.0, "Direction", &[Panner], Direction)
        /// A place in [`Input::ALL`].
        Input(1, "input", "Input", Range::Choice(Input::NAMES), 0.0, "Direction", &[Panner], AllSources)
        /// The angle between the two channels of a stereo input.
        Width(1, "width", "Width", linear(-360.0, 360.0, Unit::Degrees), 0.0, "Direction", &[Panner], Direction)
        /// Turns a stereo input about its axis.
        Roll(1, "roll", "Roll", BEARING, 0.0, "Direction", &[Panner], Direction)
        /// The number of sources.
        Sources(1, "sources", "Sources", Range::Count(MAX_SOURCES), 2.0, "Sources", &[Multi], Design)
        /// The number of beams.
        Beams(1, "beams", "Beams", Range::Count(MAX_BEAMS), 1.0, "Beams", &[Beam], Design)
        /// A place in [`Output::ALL`].
        Output(1, "output", "Output", Range::Choice(&Output::NAMES), 0.0, "Decoding", &[Decoder], SetUp)
        /// A place in [`Method::ALL`].
        Method(1, "method", "Method", Range::Choice(&Method::NAMES), Method::Optimised as u8 as f64, "Decoding", &[Decoder], Design)
        /// Lets the design section act on headphones too.
        WeightHeadphones(1, "weight_headphones", "Weight Headphones", SWITCH, 0.0, "Decoding", &[Decoder], Design)
        /// Turns nearer loudspeakers down.
        LevelCompensation(1, "level_compensation", "Level Compensation", SWITCH, 0.0, "Decoding", &[Decoder], Design)

        // Hosts list the two designs here.

        /// The blend from design A to design B, in percent.
        Morph(1, "morph", "Morph", linear(0.0, 100.0, Unit::Percent), 0.0, "Pattern", ALL, Weights)
        /// The real order, which the bus limits.
        Order(1, "order", "Order", over_degrees(31.0), 7.0, "Pattern", ALL, Design)
        /// The real dimension of the designs.
        Dimension(1, "dimension", "Dimension", linear(2.0, 8.0, Unit::None), 3.0, "Pattern", ALL, Design)
        /// A place in [`Normalise::ALL`].
        Normalise(1, "normalise", "Normalise", Range::Choice(Normalise::NAMES), 0.0, "Pattern", &[Panner, Multi, Shaper, Decoder], Design)
        /// A place in [`Compensate::ALL`].
        Compensate(1, "compensate", "Compensate", Range::Choice(Compensate::NAMES), 0.0, "Pattern", ALL, Design)
        /// A place in [`Format::ALL`].
        Format(1, "format", "Format", Range::Choice(&Format::NAMES), 0.0, "Bus", ALL, SetUp)
        /// In dB.
        Gain(1, "gain", "Gain", GAIN, 0.0, "Bus", ALL, Weights)

        /// The order that the stream really holds, or 0 for all that the track has room for.
        InputOrder(2, "input_order", "Input Order", Range::Choice(&INPUT_ORDERS), 0.0, "Set-up", &[Shaper, Beam, Decoder], ManualSetUp)
        /// A place in [`ChannelOrder::ALL`].
        ChannelOrder(2, "channel_order", "Channel Order", Range::Choice(ChannelOrder::NAMES), 0.0, "Set-up", &[Multi, Decoder], SetUp)
        /// Delays nearer loudspeakers.
        DelayCompensation(2, "delay_compensation", "Delay Compensation", SWITCH, 0.0, "Room", &[Decoder], Design)
        /// Takes out the bass boost of loudspeakers at a finite distance.
        NearField(2, "near_field", "Near Field", SWITCH, 0.0, "Room", &[Decoder], Design)
        /// Sends the bass to the room's LFE channels.
        Subwoofer(2, "subwoofer", "Subwoofer", SWITCH, 0.0, "Room", &[Decoder], Design)
        /// The crossover, in Hz.
        SubwooferFrequency(2, "subwoofer_frequency", "Subwoofer Frequency", skewed(20.0, 300.0, 0.5), 80.0, "Room", &[Decoder], Weights)
        /// In dB.
        SubwooferGain(2, "subwoofer_gain", "Subwoofer Gain", GAIN, 0.0, "Room", &[Decoder], Weights)
        /// The number of frequency bands.
        Bands(3, "bands", "Bands", Range::Count(MAX_BANDS), 1.0, "Bands", ALL, Crossovers)
        /// In Hz.
        Crossover1(3, "crossover_1", "Crossover 1", CROSSOVER, 400.0, "Bands", ALL, Crossovers)
        /// In Hz.
        Crossover2(3, "crossover_2", "Crossover 2", CROSSOVER, 2000.0, "Bands", ALL, Crossovers)
        /// In Hz.
        Crossover3(3, "crossover_3", "Crossover 3", CROSSOVER, 8000.0, "Bands", ALL, Crossovers)
        /// In percent, added to Morph.
        BandMorph1(3, "band_morph_1", "Band Morph 1", MORPH_OFFSET, 0.0, "Band 1", ALL, Band(0))
        /// Limits Order.
        BandOrder1(3, "band_order_1", "Band Order 1", over_degrees(31.0), 31.0, "Band 1", ALL, Band(0))
        /// In dB.
        BandGain1(3, "band_gain_1", "Band Gain 1", GAIN, 0.0, "Band 1", ALL, Band(0))
        /// In percent, added to Morph.
        BandMorph2(3, "band_morph_2", "Band Morph 2", MORPH_OFFSET, 0.0, "Band 2", ALL, Band(1))
        /// Limits Order.
        BandOrder2(3, "band_order_2", "Band Order 2", over_degrees(31.0), 31.0, "Band 2", ALL, Band(1))
        /// In dB.
        BandGain2(3, "band_gain_2", "Band Gain 2", GAIN, 0.0, "Band 2", ALL, Band(1))
        /// In percent, added to Morph.
        BandMorph3(3, "band_morph_3", "Band Morph 3", MORPH_OFFSET, 0.0, "Band 3", ALL, Band(2))
        /// Limits Order.
        BandOrder3(3, "band_order_3", "Band Order 3", over_degrees(31.0), 31.0, "Band 3", ALL, Band(2))
        /// In dB.
        BandGain3(3, "band_gain_3", "Band Gain 3", GAIN, 0.0, "Band 3", ALL, Band(2))
        /// In percent, added to Morph.
        BandMorph4(3, "band_morph_4", "Band Morph 4", MORPH_OFFSET, 0.0, "Band 4", ALL, Band(3))
        /// Limits Order.
        BandOrder4(3, "band_order_4", "Band Order 4", over_degrees(31.0), 31.0, "Band 4", ALL, Band(3))
        /// In dB.
        BandGain4(3, "band_gain_4", "Band Gain 4", GAIN, 0.0, "Band 4", ALL, Band(3))
        /// The Panner's share of the way from the centre to the loudspeakers.
        Distance(3, "distance", "Distance", DISTANCE, 1.0, "Source", &[Panner], Weights)
        /// Silences the Panner.
        Mute(3, "mute", "Mute", SWITCH, 0.0, "Source", &[Panner], Weights)
        /// Turns the Shaper's scene to the left.
        SceneYaw(3, "yaw", "Yaw", BEARING, 0.0, "Rotation", &[Shaper], Direction)
        /// Lifts its front.
        ScenePitch(3, "pitch", "Pitch", BEARING, 0.0, "Rotation", &[Shaper], Direction)
        /// Lifts its left.
        SceneRoll(3, "roll", "Roll", BEARING, 0.0, "Rotation", &[Shaper], Direction)
        /// 0 for the same as the input, and else one more than a place in [`Format::ALL`].
        OutputFormat(3, "output_format", "Output Format", Range::Choice(&OUTPUT_FORMATS), 0.0, "Conversion", &[Shaper], SetUp)
        /// Turns the listener's head to the left.
        HeadYaw(3, "head_yaw", "Head Yaw", BEARING, 0.0, "Head", &[Decoder], Direction)
        /// Lifts the nose.
        HeadPitch(3, "head_pitch", "Head Pitch", BEARING, 0.0, "Head", &[Decoder], Direction)
        /// Lifts the left ear.
        HeadRoll(3, "head_roll", "Head Roll", BEARING, 0.0, "Head", &[Decoder], Direction)
        /// A place in [`Hold::ALL`].
        Hold(4, "hold", "Hold", Range::Choice(Hold::NAMES), 0.0, "Loudness", &[Panner, Multi, Shaper, Decoder], Design)
        /// Has an encoder with two outputs play to headphones.
        Binaural(4, "binaural", "Binaural", SWITCH, 0.0, "Listening", &[Panner, Multi], SetUp)
        /// A place in [`Wave::ALL`].
        AzimuthWave(4, "azimuth_wave", "Azimuth Wave", Range::Choice(Wave::NAMES), 0.0, "Azimuth wave", &[Panner, Multi], Direction)
        /// How far the wave moves Azimuth.
        AzimuthDepth(4, "azimuth_depth", "Azimuth Depth", SWING, 90.0, "Azimuth wave", &[Panner, Multi], Direction)
        /// In the unit of `Sync`.
        AzimuthPeriod(4, "azimuth_period", "Azimuth Period", PERIOD, 8.0, "Azimuth wave", &[Panner, Multi], Direction)
        /// In degrees.
        AzimuthPhase(4, "azimuth_phase", "Azimuth Phase", PHASE, 0.0, "Azimuth wave", &[Panner, Multi], Direction)
        /// A place in [`Wave::ALL`].
        ElevationWave(4, "elevation_wave", "Elevation Wave", Range::Choice(Wave::NAMES), 0.0, "Elevation wave", &[Panner, Multi], Direction)
        /// How far the wave moves Elevation.
        ElevationDepth(4, "elevation_depth", "Elevation Depth", SWING, 90.0, "Elevation wave", &[Panner, Multi], Direction)
        /// In the unit of `Sync`.
        ElevationPeriod(4, "elevation_period", "Elevation Period", PERIOD, 8.0, "Elevation wave", &[Panner, Multi], Direction)
        /// In degrees.
        ElevationPhase(4, "elevation_phase", "Elevation Phase", PHASE, 0.0, "Elevation wave", &[Panner, Multi], Direction)
        /// A place in [`Wave::ALL`].
        DistanceWave(4, "distance_wave", "Distance Wave", Range::Choice(Wave::NAMES), 0.0, "Distance wave", &[Panner, Multi], Weights)
        /// How far the wave moves Distance.
        DistanceDepth(4, "distance_depth", "Distance Depth", linear(-1.0, 1.0, Unit::None), 0.5, "Distance wave", &[Panner, Multi], Weights)
        /// In the unit of `Sync`.
        DistancePeriod(4, "distance_period", "Distance Period", PERIOD, 8.0, "Distance wave", &[Panner, Multi], Weights)
        /// In degrees.
        DistancePhase(4, "distance_phase", "Distance Phase", PHASE, 0.0, "Distance wave", &[Panner, Multi], Weights)
        /// A place in [`Wave::ALL`].
        YawWave(4, "yaw_wave", "Yaw Wave", Range::Choice(Wave::NAMES), 0.0, "Yaw wave", &[Shaper], Direction)
        /// How far the wave moves Yaw.
        YawDepth(4, "yaw_depth", "Yaw Depth", SWING, 90.0, "Yaw wave", &[Shaper], Direction)
        /// In the unit of `Sync`.
        YawPeriod(4, "yaw_period", "Yaw Period", PERIOD, 8.0, "Yaw wave", &[Shaper], Direction)
        /// In degrees.
        YawPhase(4, "yaw_phase", "Yaw Phase", PHASE, 0.0, "Yaw wave", &[Shaper], Direction)
        /// A place in [`Wave::ALL`].
        MorphWave(4, "morph_wave", "Morph Wave", Range::Choice(Wave::NAMES), 0.0, "Morph wave", &[Panner, Multi, Shaper], Weights)
        /// How far the wave moves Morph.
        MorphDepth(4, "morph_depth", "Morph Depth", MORPH_OFFSET, 50.0, "Morph wave", &[Panner, Multi, Shaper], Weights)
        /// In the unit of `Sync`.
        MorphPeriod(4, "morph_period", "Morph Period", PERIOD, 8.0, "Morph wave", &[Panner, Multi, Shaper], Weights)
        /// In degrees.
        MorphPhase(4, "morph_phase", "Morph Phase", PHASE, 0.0, "Morph wave", &[Panner, Multi, Shaper], Weights)
        /// 0 for periods in beats, and 1 for seconds.
        Sync(4, "sync", "Sync", Range::Choice(&["Beats", "Seconds"]), 0.0, "Waves", &[Panner, Multi, Shaper], AllSources)
        /// Has a new period change a wave's speed, and not its place.
        FreeWaves(5, "free_waves", "Free Waves", SWITCH, 0.0, "Waves", &[Panner, Multi, Shaper], AllSources)
        /// In percent: how much of the power that the weights take is given back, decorrelated.
        Diffuse(5, "diffuse", "Diffuse", linear(0.0, 100.0, Unit::Percent), 0.0, "Cloud", &[Panner, Multi, Shaper], Weights)
        /// Has `Morph` move the rE spread in a straight line.
        EvenMorph(5, "even_morph", "Even Morph", SWITCH, 0.0, "Cloud", ALL, Design)
        /// A place in [`Custom::ALL`].
        CustomA(6, "custom_a", "Custom A", Range::Choice(Custom::NAMES), 0.0, "Custom A", ALL, Design)
        /// In degrees from the axis. At 0 it is unused.
        FirstNullA(6, "first_null_a", "First Null A", NULL, 180.0, "Custom A", ALL, Design)
        /// The same.
        SecondNullA(6, "second_null_a", "Second Null A", NULL, 0.0, "Custom A", ALL, Design)
        /// A place in [`Custom::ALL`].
        CustomB(6, "custom_b", "Custom B", Range::Choice(Custom::NAMES), 0.0, "Custom B", ALL, Design)
        /// In degrees from the axis. At 0 it is unused.
        FirstNullB(6, "first_null_b", "First Null B", NULL, 180.0, "Custom B", ALL, Design)
        /// The same.
        SecondNullB(6, "second_null_b", "Second Null B", NULL, 0.0, "Custom B", ALL, Design)
        /// In percent: how much accuracy of direction the Optimised method gives up for a longer rE.
        Sharpness(6, "sharpness", "Sharpness", linear(0.0, 100.0, Unit::Percent), 0.0, "Optimised", &[Decoder], ManualSetUp)
        /// In dB: the tail's energy in W, against the input's. At -60 there is none.
        Reverb(6, "reverb", "Reverb", linear(-60.0, 12.0, Unit::Decibels), -60.0, "Hall", &[Panner, Multi], Weights)
        /// In seconds: the time in which the tail falls by 60 dB at 1 kHz.
        Decay(6, "decay", "Decay", skewed(0.1, 30.0, 0.3), 1.5, "Hall", &[Panner, Multi], Hall)
        /// A factor on `Decay` at 125 Hz.
        BassDecay(6, "bass_decay", "Bass Decay", skewed(0.25, 4.0, 0.5), 1.2, "Hall", &[Panner, Multi], Hall)
        /// A factor on `Decay` at 8 kHz.
        TrebleDecay(6, "treble_decay", "Treble Decay", linear(0.1, 1.0, Unit::None), 0.5, "Hall", &[Panner, Multi], Hall)
        /// The hall's length, in metres.
        Size(6, "size", "Size", skewed(2.0, 60.0, 0.5), 12.0, "Hall", &[Panner, Multi], Hall)
        /// In milliseconds.
        PreDelay(6, "pre_delay", "Pre-delay", skewed(0.0, 250.0, 0.5), 0.0, "Hall", &[Panner, Multi], Hall)
        /// In dB: what Zonal Reverb lets through of its input. At -60 that is nothing.
        Dry(6, "dry", "Dry", linear(-60.0, 0.0, Unit::Decibels), 0.0, "Hall", &[], Weights)
        /// In percent: how much of the design's pattern Zonal Reverb's tail has.
        Focus(6, "focus", "Focus", linear(0.0, 100.0, Unit::Percent), 0.0, "Hall", &[], Weights)
        /// The Panner's distance in metres, outside the loudspeakers.
        Range(6, "range", "Range", RANGE, 1.0, "Place", &[Panner], Hall)
        /// Delays a source by the time that its sound takes.
        Doppler(6, "doppler", "Doppler", SWITCH, 0.0, "Place", &[Panner, Multi], Hall)
        /// In dB: the level of the first reflections, against what the hall would do. At -60 there are none.
        Walls(6, "walls", "Walls", linear(-60.0, 6.0, Unit::Decibels), -60.0, "Place", &[Panner, Multi], Weights)
        /// An [`ArrayModel`].
        Array(6, "array", "Array", Range::Choice(ArrayModel::NAMES), 0.0, "Microphone", &[], SetUp)
        /// In millimetres, or 0 for the array's own.
        Radius(6, "radius", "Radius", linear(0.0, 150.0, Unit::None), 0.0, "Microphone", &[], Weights)
        /// A [`Mounting`].
        Mounting(6, "mounting", "Mounting", Range::Choice(Mounting::NAMES), 0.0, "Microphone", &[], SetUp)
        /// In dB: the most self-noise of an N3D channel, over that of one capsule.
        NoiseLimit(6, "noise_limit", "Noise Limit", linear(0.0, 40.0, Unit::Decibels), 15.0, "Microphone", &[], Weights)
    }
    fields {
        /// In degrees, positive to the left.
        Azimuth(1, "azimuth", "Azimuth", BEARING, 0.0, "", &[Multi, Beam], Direction)
        /// In degrees, positive up.
        Elevation(1, "elevation", "Elevation", BEARING, 0.0, "", &[Multi, Beam], Direction)
        /// In dB.
        Gain(1, "gain", "Gain", GAIN, 0.0, "", &[Multi, Beam], Weights)
        /// Silences the source.
        Mute(1, "mute", "Mute", SWITCH, 0.0, "", &[Multi], Weights)
        /// In percent, added to the common Morph.
        Morph(1, "morph", "Morph", MORPH_OFFSET, 0.0, "", &[Multi], Weights)
        /// Silences the sources that are not soloed.
        Solo(1, "solo", "Solo", SWITCH, 0.0, "", &[Multi], AllWeights)
        /// Sends the source to W alone, as an LFE channel needs.
        Omni(1, "omni", "Omni", SWITCH, 0.0, "", &[Multi], Weights)
        /// Leaves the even degrees out of a beam. At order 1 that is a figure of eight.
        Dipole(1, "dipole", "Dipole", SWITCH, 0.0, "", &[Beam], Weights)
        /// The share of the way from the centre to the loudspeakers.
        Distance(3, "distance", "Distance", DISTANCE, 1.0, "", &[Multi], Weights)
        /// In metres, outside the loudspeakers.
        Range(6, "range", "Range", RANGE, 1.0, "", &[Multi], Hall)
    }
}

// The plugins and the designs bring the defaults of these.
static DESIGN_ROW: Row =
    row!(1, "design", "Design", Range::Choice(&DESIGN_NAMES), 0.0, "", ALL, Design);
/// In the order of [`Setting::ALL`].
static TUNING_ROWS: [Row; Setting::ALL.len()] = [
    row!(1, "angle", "Angle", linear(0.0, 360.0, Unit::Degrees), 0.0, "", ALL, Design),
    row!(1, "flatness", "Flatness", over_degrees(30.0), 0.0, "", ALL, Design),
    row!(1, "sidelobes", "Sidelobes", linear(20.0, 80.0, Unit::Decibels), 0.0, "", ALL, Design),
    row!(1, "cutoff", "Cutoff", over_degrees(31.0), 0.0, "", ALL, Design),
    row!(1, "steepness", "Steepness", linear(0.5, 16.0, Unit::None), 0.0, "", ALL, Design),
];

static OWN_ROW: Row =
    row!(6, "own", "Own", linear(-100.0, 100.0, Unit::None), 1.0, "", ALL, Design);

static DESIGN_NAMES: [&str; Design::ALL.len()] = {
    let mut names = [""; Design::ALL.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = Design::ALL[index].name;
        index += 1;
    }
    names
};

impl Field {
    pub(crate) const LAST: Self = FIELDS[FIELDS.len() - 1];
}

const FIRST_OWN: usize = PLAIN.len() + 2 * (1 + Setting::ALL.len());
const FIRST_SOURCE: usize = FIRST_OWN + 2 * MAX_DEGREES;

impl Param {
    /// A Shaper's yaw, pitch and roll.
    pub const SCENE_ANGLES: [Self; 3] = [Self::SceneYaw, Self::ScenePitch, Self::SceneRoll];
    /// Those of a Decoder's listener.
    pub const HEAD_ANGLES: [Self; 3] = [Self::HeadYaw, Self::HeadPitch, Self::HeadRoll];

    /// One more than the highest [`index`](Self::index).
    pub const COUNT: usize = FIRST_SOURCE + MAX_SOURCES * FIELDS.len();

    #[inline(always)]
    pub(super) fn row(self) -> &'static Row {
        match self {
            Self::Design(_) => &DESIGN_ROW,
            Self::Tuning(_, setting) => &TUNING_ROWS[setting as usize],
            Self::Source(_, field) => &FIELD_ROWS[field as usize],
            Self::Own(..) => &OWN_ROW,
            plain => &PLAIN_ROWS[plain.index()],
        }
    }
}
