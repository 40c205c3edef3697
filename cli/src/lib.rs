//! The subcommands of `zonal`.

mod cases;
mod destination;
mod flags;
mod info;
mod layout;
mod methods;
mod output;
mod plot;
mod render;
mod t_design;
mod weights;

use clap::{CommandFactory, Parser};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  zonal weights --design supercardioid --order 3
  zonal compare --order 5 --dimension 2
  zonal plot --design basic,max-re,in-phase --order 3 --db -o patterns.svg
  zonal layout 7.1.4
  zonal info take.wav
  zonal encode voice.wav scene.wav --order 3 --azimuth -30
  zonal decode scene.wav headphones.wav --binaural";

/// Designs Ambisonic order weights, checks loudspeaker layouts and renders files.
#[derive(Parser)]
#[command(name = "zonal", version, after_help = EXAMPLES)]
enum Command {
    /// Print the weights and metrics of one design
    Weights(weights::Weights),
    /// Print designs side by side
    Compare(weights::Compare),
    /// Draw patterns, weights, metrics or polynomials, as SVG or PNG
    Plot(plot::Plot),
    /// Say what a loudspeaker layout can carry
    Layout(layout::Survey),
    /// Compare the five decoding methods on a layout, or export one as IEM JSON
    Methods(methods::Methods),
    /// Find a t-design and print it as IEM JSON
    TDesign(t_design::Search),
    /// Say what sound files, layouts, heads and presets hold
    Info(info::Info),
    /// Pan a file into Ambisonics
    Encode(render::Encode),
    /// Turn the capsules of a microphone array (A-format) into Ambisonics
    Microphone(render::Microphone),
    /// Rotate an Ambisonic file, or give it new weights or another format
    Shape(render::Shape),
    /// Put an Ambisonic file in a hall, whose tail can have a direction
    Reverb(render::Reverb),
    /// Point virtual microphones into an Ambisonic file
    Beam(render::Beam),
    /// Decode an Ambisonic file to loudspeakers, headphones or stereo
    Decode(render::Decode),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(zonal completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        // Such a message quotes what was typed, which may be a file's name.
        Err(error) if error.use_stderr() => {
            eprint!("{}", output::printable_lines(&error.to_string()));
            return ExitCode::from(2);
        }
        Err(help) => help.exit(),
    };
    let outcome = match command {
        Command::Weights(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Plot(command) => command.run(),
        Command::Layout(command) => command.run(),
        Command::Methods(command) => command.run(),
        Command::TDesign(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Shape(command) => command.run(),
        Command::Microphone(command) => command.run(),
        Command::Reverb(command) => command.run(),
        Command::Beam(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "zonal", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    output::tell(format!("error: {error:#}"));
    ExitCode::FAILURE
}
