//! `cargo xtask compatibility`: the released command, plugins and tasks, compiled against today's library.

use crate::{cargo, root, run, target};
use anyhow::{Result, ensure};
use std::fs;
use std::process::Command;

const RELEASES: [&str; 2] = ["9dea92c", "9c3055d"];

pub fn check() -> Result<()> {
    RELEASES.into_iter().try_for_each(check_release)
}

fn check_release(release: &str) -> Result<()> {
    let folder = target().join("released").join(release);
    let archive = Command::new("git").args(["archive", release]).current_dir(root()).output()?;
    ensure!(archive.status.success(), "this needs the git history back to {release}");
    tar::Archive::new(&archive.stdout[..]).unpack(&folder)?;
    fs::remove_dir_all(folder.join("core"))?;

    let manifest = fs::read_to_string(folder.join("Cargo.toml"))?;
    let library = format!("path = '{}'", root().join("core").display());
    let manifest = manifest.replace("[\"core\", ", "[").replace("path = \"core\"", &library);
    fs::write(folder.join("Cargo.toml"), manifest)?;
    run(cargo(&["check", "--workspace", "--all-targets", "--target-dir"])
        .arg(target())
        .current_dir(folder))?;
    println!("All that was released at {release} compiles against this library.");
    Ok(())
}
