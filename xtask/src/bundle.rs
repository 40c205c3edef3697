//! `cargo xtask bundle`: release builds in the folders that hosts expect.

use crate::{cargo, root, run, target};
use anyhow::Result;
use std::path::PathBuf;

/// Where the two bundles are.
pub struct Bundles {
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

pub fn bundle() -> Result<Bundles> {
    // Built with the command, so that the two share one build of their dependencies.
    run(&mut cargo(&["build", "--release", "--locked", "-p", "zonal-plugin", "-p", "zonal-cli"]))?;
    // The bundler reads `bundler.toml` from the current folder.
    let before = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    let bundled = nice_plug_xtask::bundle(&target(), "zonal-plugin", &["--release".into()], false);
    std::env::set_current_dir(before)?;
    let folder = target().join("bundled");
    bundled.map(|()| Bundles { clap: folder.join("Zonal.clap"), vst3: folder.join("Zonal.vst3") })
}

/// The `zonal` command that [`bundle`] builds.
pub fn command() -> PathBuf {
    target().join("release").join(format!("zonal{}", std::env::consts::EXE_SUFFIX))
}
