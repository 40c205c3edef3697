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
    /// Derive the built-in head from the MIT KEMAR measurements
    Assets {
        #[arg(default_value = assets::KEMAR)]
        sofa: PathBuf,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bundle => bundle::bundle().map(drop),
        Task::Demo { file } => demo::demo(file.as_deref()),
        Task::Assets { sofa } => assets::derive_head(&sofa),
    }
}
