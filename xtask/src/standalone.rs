//! `cargo xtask standalone`: the one program that needs more than Rust to be built.

use crate::{cargo, run, target};
use anyhow::{Result, ensure};
use std::env::consts::{EXE_SUFFIX, OS};
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// What to ask `pkg-config`, and the packages of Debian and of Fedora that make it say yes.
const NEEDS: [[&str; 3]; 3] = [
    ["--version", "pkg-config", "pkgconf"],
    ["alsa", "libasound2-dev", "alsa-lib-devel"],
    ["jack", "libjack-jackd2-dev", "pipewire-jack-audio-connection-kit-devel"],
];

/// Names the system packages that are missing.
pub fn check_packages() -> Result<()> {
    let is_missing = |[question, ..]: &&[&str; 3]| {
        let answer = Command::new("pkg-config").arg(question).stdout(Stdio::null()).status();
        OS == "linux" && !answer.is_ok_and(|status| status.success())
    };
    let missing: Vec<_> = NEEDS.iter().filter(is_missing).collect();
    let [debian, fedora] =
        [1, 2].map(|place| missing.iter().map(|need| need[place]).collect::<Vec<_>>().join(" "));
    ensure!(
        missing.is_empty(),
        "zonal-standalone needs: apt-get install {debian}. On Fedora: dnf install {fedora}"
    );
    Ok(())
}

/// The build for users.
pub fn build() -> Result<PathBuf> {
    build_as("release", "release")
}

/// The same for an archive, which on a Mac suits both processors.
pub fn for_archive() -> Result<PathBuf> {
    const NAME: &str = "zonal-standalone";
    if OS == "macos" { crate::bundle::for_both_macs(NAME, NAME) } else { build() }
}

/// The build that ends if its audio callback allocates.
pub fn checked() -> Result<PathBuf> {
    build_as("dev", "debug")
}

fn build_as(profile: &str, folder: &str) -> Result<PathBuf> {
    check_packages()?;
    run(&mut cargo(&["build", "--locked", "--package", "zonal-standalone", "--profile", profile]))?;
    Ok(target().join(folder).join(format!("zonal-standalone{EXE_SUFFIX}")))
}
