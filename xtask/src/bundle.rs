//! `cargo xtask bundle`: the plugins in the folders that hosts expect.

use crate::{cargo, root, run, target};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BUILD: [&str; 6] = ["build", "--release", "--locked", "--lib", "--bin", "zonal"];
/// With the features that `cargo xtask` and `cargo test` have built with. xtask itself is left
/// alone, as it runs.
const CHECKED_BUILD: [&str; 7] =
    ["build", "--locked", "--lib", "--bin", "zonal", "--bin", "check-bundles"];
const MAC_BUNDLE_ID: &str = "audio.zonal.plugins";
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

/// The build for users, in `target/bundled`.
pub fn bundle() -> Result<Bundles> {
    run(&mut cargo(&BUILD))?;
    wrap(&target(), &[], false)
}

/// The build that the tests have, with debug assertions. It costs no second compilation.
pub fn checked() -> Result<Bundles> {
    run(&mut cargo(&CHECKED_BUILD))?;
    // The bundler always writes beside the profile's folder, where the build for users is.
    let folder = target().join("checked");
    let library = libloading::library_filename("zonal_plugin");
    fs::create_dir_all(folder.join("release"))?;
    fs::copy(target().join("debug").join(&library), folder.join("release").join(library))?;
    wrap(&folder, &[], false)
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
    bundled?;
    let bundles = Bundles::within(&folder.join("bundled"));
    for bundle in [&bundles.clap, &bundles.vst3] {
        // Only a Mac's bundles have this list.
        let list = bundle.join("Contents/Info.plist");
        if list.exists() {
            fs::write(&list, with_own_identity(&fs::read_to_string(&list)?))?;
            run(Command::new("codesign").args(["-f", "-s", "-"]).arg(bundle))?;
        }
    }
    Ok(bundles)
}

/// The bundler has no setting for the id and the version.
fn with_own_identity(list: &str) -> String {
    list.replace("com.nice-plug.zonal-plugin", MAC_BUNDLE_ID)
        .replace(">1.0.0<", concat!(">", env!("CARGO_PKG_VERSION"), "<"))
}

/// The `zonal` command that [`bundle`] builds.
pub fn command() -> PathBuf {
    program("release", "zonal")
}

/// A program that [`checked`] builds.
pub fn checked_program(name: &str) -> PathBuf {
    program("debug", name)
}

fn program(profile: &str, name: &str) -> PathBuf {
    target().join(profile).join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

#[cfg(test)]
mod tests {
    use super::*;
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    #[test]
    fn mac_bundle_has_our_id_and_version() {
        let bundle = tempfile::tempdir().unwrap();
        let contents = bundle.path().join("Contents");
        fs::create_dir(&contents).unwrap();
        let (mac, kind) = (CompilationTarget::MacOSUniversal, BundleType::Plugin);
        maybe_create_macos_bundle_metadata("zonal-plugin", "Zonal", bundle.path(), mac, kind)
            .unwrap();
        let list = with_own_identity(&fs::read_to_string(contents.join("Info.plist")).unwrap());
        assert!(list.contains(MAC_BUNDLE_ID) && !list.contains("nice-plug"), "{list}");
        assert_eq!(list.matches(env!("CARGO_PKG_VERSION")).count(), 2, "{list}");
    }
}
