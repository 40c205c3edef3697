//! The command line.

use std::path::PathBuf;
use zonal_core::params::Plugin;

const EXAMPLES: &str = "\
Examples:
  zonal-standalone panner --play voice.wav --state voice.json
  zonal-standalone decoder --inputs 64 --osc 9000 --no-window
  zonal-standalone multi --jack --inputs 8 --outputs 16 --name hall --state hall.json --no-window";

/// Runs one of the Zonal plugins without a DAW: on JACK if a server runs, and else on a sound card.
#[derive(Clone, clap::Parser)]
#[command(name = "zonal-standalone", version, after_help = EXAMPLES)]
pub struct Options {
    /// binaural, panner, multi, shaper, beam or decoder [default: that of --state]
    #[arg(value_parser = Plugin::with_key, required_unless_present_any = ["list_devices", "state"])]
    pub plugin: Option<Plugin>,
    /// [default: those of --play, or else 2 for a Panner and 16 for the others]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub inputs: Option<u8>,
    /// [default: a Shaper's inputs, a Decoder's loudspeakers, a Beam's beams, or else 2]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub outputs: Option<u8>,
    /// A plugin's state or a preset. With a window, changes are saved there
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// Loop a sound file in place of the input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["capture", "input_device"])]
    pub play: Option<PathBuf>,
    /// In beats a minute, for waves whose periods are in beats
    #[arg(long, value_name = "BPM", default_value_t = 120.0)]
    pub tempo: f64,
    /// Open no editor, and need no display
    #[arg(long)]
    pub no_window: bool,
    /// Listen to OSC on this port [default: as the state says, or else 9000 with --no-window]
    #[arg(long, value_name = "PORT", value_parser = clap::value_parser!(u16).range(1..))]
    pub osc: Option<u16>,
    /// Take OSC from the whole network, with no password. It holds for this run alone
    #[arg(long)]
    pub allow_other_machines: bool,
    /// Take OSC from this machine alone, whatever the state says
    #[arg(long, conflicts_with = "allow_other_machines")]
    pub no_other_machines: bool,
    /// Play the sound card's inputs. A microphone near the loudspeakers will howl
    #[arg(long)]
    pub capture: bool,
    /// Fail if no JACK server runs
    #[arg(long, conflicts_with_all = ["device", "input_device"])]
    pub jack: bool,
    /// The name of the JACK client [default: such as zonal-panner]
    #[arg(long)]
    pub name: Option<String>,
    /// Leave the JACK outputs unconnected, as Ambisonic ones always are
    #[arg(long)]
    pub no_connect: bool,
    /// Play on this device, and not on JACK. Any part of its line in --list-devices will do
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// Capture from this device
    #[arg(long, value_name = "NAME")]
    pub input_device: Option<String>,
    /// The frames in a device's block. Fewer are heard sooner, and more survive a busy machine
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = clap::value_parser!(u32).range(16..=16_384))]
    pub block: u32,
    /// Print the sound cards, and end
    #[arg(long)]
    pub list_devices: bool,
}
