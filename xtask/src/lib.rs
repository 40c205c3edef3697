//! The tasks behind `cargo xtask` that only build and copy, and what all tasks share.

mod ardour_template;
pub mod bundle;
pub mod compatibility;
pub mod install;
pub mod screenshots;
pub mod standalone;
mod task;

pub use task::{BenchPart, Task};

use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// Cargo's output folder.
pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// A call to cargo in the workspace.
pub fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments).current_dir(root()).env_clear().envs(environment());
    command
}

/// The variables to pass on to cargo. Build scripts watch those of xtask's own package, and would
/// run again each time.
pub fn environment() -> impl Iterator<Item = (OsString, OsString)> {
    let is_own = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    std::env::vars_os().filter(move |(name, _)| !is_own(&name.to_string_lossy()))
}

/// Runs a command to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("{command:?} could not be started"))?;
    let arguments: Vec<_> = command.get_args().collect();
    ensure!(status.success(), "{:?} {arguments:?} ended with {status}", command.get_program());
    Ok(())
}
