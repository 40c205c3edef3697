//! The command line, which xtask and the workbench both read.

use clap::Parser;
use std::path::PathBuf;

/// Where Debian's `libmysofa1` puts Gardner and Martin's measurements.
const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

/// Builds, demonstrates, measures and checks Zonal.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
#[non_exhaustive]
pub enum Task {
    /// Build Zonal.clap and Zonal.vst3 in target/bundled
    Bundle,
    /// Circle and morph a source through the bundled plugins, and write WAV files to target/demo
    Demo {
        /// A WAV, FLAC or CAF file to pan. Without one the demo makes its own sound
        file: Option<PathBuf>,
    },
    /// Put the plugins in your own plugin folders
    Install {
        /// Take bundles that are already built from this folder
        #[arg(long, value_name = "FOLDER")]
        from: Option<PathBuf>,
    },
    /// Build zonal-standalone, which runs the plugins without a DAW
    Standalone,
    /// Make an archive with the plugins, the programs and all licences
    Package,
    /// Run the plugins in other people's hosts and validators, and their editors in a window
    Hosts {
        /// windows cross-builds, and runs under Wine. lints checks the code for macOS and Windows
        #[arg(value_parser = ["windows", "lints"], conflicts_with = "quick")]
        system: Option<String>,
        /// Ardour, pedalboard and the editor only
        #[arg(long)]
        quick: bool,
    },
    /// Compile all that was released against today's library
    Compatibility,
    /// Measure speed. ZONAL_VECTOR_UNIT=avx2 turns AVX-512 off
    Bench { part: Option<BenchPart> },
    /// Make the manual's pictures, and more in target/screenshots
    Screenshots,
    /// Derive the built-in head from the MIT KEMAR measurements, and the powers that Hold counts on
    Assets {
        #[arg(default_value = KEMAR)]
        sofa: PathBuf,
        /// Keep the head as it is
        #[arg(long)]
        powers_only: bool,
    },
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
#[non_exhaustive]
pub enum BenchPart {
    /// The plugins beside the IEM suite and the cost of writing the output
    Peers,
    /// The worst block, silence, start-up and many instances
    Limits,
    /// A search for settings that are slow together
    Cliffs,
    /// What Hold, Diffuse, Binaural and waves cost
    Listening,
    /// `zonal encode` beside writing a file of the same size
    Files,
    /// One frame of each editor
    Editor,
}
