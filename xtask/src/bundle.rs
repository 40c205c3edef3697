//! `cargo xtask bundle`: the plugins in the folders that hosts expect.

use crate::{cargo, run, target};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// One package at a time, so that the plugin gets none of the command's features.
const BUILD: [&str; 4] = ["build", "--release", "--locked", "--package"];
/// With the features that `cargo test` builds with, so that the two share every crate.
const CHECKED_BUILD: [&str; 7] =
    ["build", "--locked", "--lib", "--bin", "zonal", "--bin", "check-bundles"];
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

fn library_name() -> String {
    format!("{DLL_PREFIX}zonal_plugin{DLL_SUFFIX}")
}

/// The build for users, in `target/bundled`.
pub fn bundle() -> Result<Bundles> {
    run(cargo(&BUILD).arg("zonal-plugin"))?;
    wrap(&target().join("release").join(library_name()), &target().join("bundled"), [OS, ARCH])
}

/// The build that the tests have, with debug assertions.
pub fn checked() -> Result<Bundles> {
    run(&mut cargo(&CHECKED_BUILD))?;
    wrap(
        &target().join("debug").join(library_name()),
        &target().join("checked/bundled"),
        [OS, ARCH],
    )
}

/// Builds the `zonal` command for users.
pub fn command() -> Result<PathBuf> {
    run(cargo(&BUILD).arg("zonal-cli"))?;
    Ok(program("release", "zonal"))
}

/// The bundles and the command for both kinds of Mac.
pub fn universal() -> Result<(Bundles, PathBuf)> {
    let library = for_both_macs("zonal-plugin", &library_name())?;
    let bundles = wrap(&library, &target().join("bundled"), [OS, ARCH])?;
    Ok((bundles, for_both_macs("zonal-cli", "zonal")?))
}

/// Builds `package` for each kind of Mac, and joins the two files that have this name.
pub fn for_both_macs(package: &str, name: &str) -> Result<PathBuf> {
    for triple in MAC_TARGETS {
        run(cargo(&BUILD).args([package, "--target", triple]))?;
    }
    let parts = MAC_TARGETS.map(|triple| target().join(triple).join("release").join(name));
    let joined = target().join(name);
    run(Command::new("lipo").arg("-create").args(parts).arg("-output").arg(&joined))?;
    Ok(joined)
}

/// Makes both bundles of a `library` that is built for a system and a processor.
pub fn wrap(library: &Path, folder: &Path, [system, processor]: [&str; 2]) -> Result<Bundles> {
    let bundles = Bundles::within(folder);
    let in_vst3 = |name: String| bundles.vst3.join("Contents").join(name);
    let places = match (system, processor) {
        ("macos", _) => {
            [&bundles.clap, &bundles.vst3].map(|each| each.join("Contents/MacOS/Zonal"))
        }
        ("windows", "aarch64") => [bundles.clap.clone(), in_vst3("arm64-win/Zonal.vst3".into())],
        ("windows", _) => [bundles.clap.clone(), in_vst3(format!("{processor}-win/Zonal.vst3"))],
        (_, "x86") => [bundles.clap.clone(), in_vst3("i386-linux/Zonal.so".into())],
        _ => [bundles.clap.clone(), in_vst3(format!("{processor}-linux/Zonal.so"))],
    };
    for (place, (bundle, format)) in
        places.iter().zip([(&bundles.clap, "clap"), (&bundles.vst3, "vst3")])
    {
        crate::install::copy(library, place).with_context(|| place.display().to_string())?;
        if system == "macos" {
            fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
            fs::write(bundle.join("Contents/Info.plist"), property_list(format))?;
            if OS == "macos" {
                run(Command::new("codesign").args(["-f", "-s", "-"]).arg(bundle))?;
            }
        }
        println!("Made {}", bundle.display());
    }
    Ok(bundles)
}

/// macOS finds a loaded bundle by its identifier, so each format has its own.
fn property_list(format: &str) -> String {
    let entries = [
        ("Executable", "Zonal"),
        ("Identifier", &format!("audio.zonal.plugins.{format}")),
        ("Name", "Zonal"),
        ("PackageType", "BNDL"),
        ("ShortVersionString", env!("CARGO_PKG_VERSION")),
        ("Version", env!("CARGO_PKG_VERSION")),
    ]
    .map(|(key, text)| format!("<key>CFBundle{key}</key><string>{text}</string>\n"));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\"><dict>\n{}\
         <key>NSHighResolutionCapable</key><true/>\n</dict></plist>\n",
        entries.concat()
    )
}

/// A program that [`checked`] builds.
pub fn checked_program(name: &str) -> PathBuf {
    program("debug", name)
}

/// Where cargo puts a program.
pub fn program(profile: &str, name: &str) -> PathBuf {
    target().join(profile).join(format!("{name}{EXE_SUFFIX}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_the_folders_of_the_specifications() {
        for (system, files) in [
            (["linux", "x86_64"], ["Zonal.clap", "Zonal.vst3/Contents/x86_64-linux/Zonal.so"]),
            (["windows", "x86_64"], ["Zonal.clap", "Zonal.vst3/Contents/x86_64-win/Zonal.vst3"]),
            (
                ["macos", "aarch64"],
                ["Zonal.clap/Contents/MacOS/Zonal", "Zonal.vst3/Contents/MacOS/Zonal"],
            ),
        ] {
            let folder = tempfile::tempdir().unwrap();
            wrap(&std::env::current_exe().unwrap(), folder.path(), system).unwrap();
            assert!(files.iter().all(|file| folder.path().join(file).is_file()), "{system:?}");
            if system[0] == "macos" {
                for format in ["clap", "vst3"] {
                    let list = folder.path().join(format!("Zonal.{format}/Contents/Info.plist"));
                    assert!(
                        fs::read_to_string(list).unwrap().contains(&format!("plugins.{format}<"))
                    );
                }
            }
        }
    }
}
