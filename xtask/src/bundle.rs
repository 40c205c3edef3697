//! `cargo xtask bundle`: release builds in the folders that hosts expect.

use crate::{cargo, root, run, target};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The features are those that `cargo xtask` has just built with. xtask itself is left alone, as it runs.
const BUILD: [&str; 7] =
    ["build", "--release", "--locked", "--workspace", "--lib", "--bin", "zonal"];
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Where the two bundles are.
pub struct Bundles {
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

impl Bundles {
    pub fn within(folder: &Path) -> Self {
        Self { clap: folder.join("Zonal.clap"), vst3: folder.join("Zonal.vst3") }
    }
}

pub fn bundle() -> Result<Bundles> {
    run(&mut cargo(&BUILD))?;
    wrap(&target(), &[], false)
}

/// The bundles and the command for both kinds of Mac.
pub fn universal() -> Result<(Bundles, PathBuf)> {
    for triple in MAC_TARGETS {
        run(cargo(&BUILD).args(["--target", triple]))?;
    }
    let bundles = wrap(&target(), &[], true)?;
    let parts = MAC_TARGETS.map(|triple| target().join(triple).join("release/zonal"));
    let command = target().join("zonal");
    run(Command::new("lipo").arg("-create").args(parts).arg("-output").arg(&command))?;
    Ok((bundles, command))
}

/// Wraps the library that cargo has built in `folder` with these `flags`.
pub fn wrap(folder: &Path, flags: &[&str], is_universal: bool) -> Result<Bundles> {
    let flags: Vec<String> = flags.iter().chain(&["--release"]).map(|&flag| flag.into()).collect();
    // The bundler reads `bundler.toml` from the current folder.
    let before = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    let bundled = nice_plug_xtask::bundle(folder, "zonal-plugin", &flags, is_universal);
    std::env::set_current_dir(before)?;
    bundled.map(|()| Bundles::within(&folder.join("bundled")))
}

/// The `zonal` command that [`bundle`] builds.
pub fn command() -> PathBuf {
    target().join("release").join(format!("zonal{}", std::env::consts::EXE_SUFFIX))
}
