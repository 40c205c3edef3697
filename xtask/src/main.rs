//! `cargo xtask`.

use anyhow::Result;
use clap::Parser;
use std::path::PathBuf;
use xtask::*;

/// Builds, demonstrates, measures and checks Zonal.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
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
        /// Cross-build for this system, and run under Wine
        #[arg(value_parser = ["windows"], conflicts_with = "quick")]
        system: Option<String>,
        /// Ardour, pedalboard and the editor only
        #[arg(long)]
        quick: bool,
    },
    /// Compile all that was released against today's library
    Compatibility,
    /// Measure speed. ZONAL_VECTOR_UNIT=avx2 turns AVX-512 off
    Bench { part: Option<bench::Part> },
    /// Make the manual's pictures, and more in target/screenshots
    Screenshots,
    /// Derive the built-in head from the MIT KEMAR measurements, and the powers that Hold counts on
    Assets {
        #[arg(default_value = assets::KEMAR)]
        sofa: PathBuf,
        /// Keep the head as it is
        #[arg(long)]
        powers_only: bool,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bundle => bundle::bundle().map(drop),
        Task::Demo { file } => demo::demo(file.as_deref()),
        Task::Install { from } => install::install(from.as_deref()),
        Task::Standalone => standalone::build().map(|path| println!("Built {}", path.display())),
        Task::Package => package::package(),
        Task::Hosts { system: Some(_), .. } => hosts::windows::check(),
        Task::Hosts { quick, .. } => hosts::check(quick),
        Task::Compatibility => compatibility::check(),
        // The benchmark's own loops must be optimised too.
        Task::Bench { .. } if cfg!(debug_assertions) => {
            run(cargo(&["run", "--release", "--package", "xtask", "--"])
                .args(std::env::args().skip(1)))
        }
        Task::Bench { part } => bench::bench(part),
        Task::Screenshots => screenshots::screenshots(),
        Task::Assets { sofa, powers_only } => {
            if !powers_only {
                assets::derive_head(&sofa)?;
            }
            assets::derive_powers()
        }
    }
}
