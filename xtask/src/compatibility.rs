//! `cargo xtask compatibility`: the released command, plugins and tasks, compiled against today's library.

use crate::{cargo, root, run, target};
use anyhow::{Context, Result};
use std::fs;
use std::process::Command;

const RELEASES: [&str; 4] = ["9dea92c", "9c3055d", "1d69e96", "fd1cc09"];

pub fn check() -> Result<()> {
    RELEASES.into_iter().try_for_each(check_release)
}

fn check_release(release: &str) -> Result<()> {
    let folder = target().join("released").join(release);
    fs::create_dir_all(&folder)?;
    // With an index of its own, git leaves the working copy alone.
    let mut git = Command::new("git");
    git.current_dir(root()).env("GIT_INDEX_FILE", folder.with_extension("index"));
    run(git.arg("--work-tree").arg(&folder).args(["checkout", "--quiet", release, "--", "."]))
        .with_context(|| format!("this needs the git history back to {release}"))?;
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
