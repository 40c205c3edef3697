//! `cargo xtask install`: the plugins in the user's own plugin folders, and a template for Ardour.

use crate::bundle::{Bundles, bundle};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// The folders for CLAP and for VST3, as the two specifications name them.
fn folders() -> Option<[PathBuf; 2]> {
    let (base, names) = match std::env::consts::OS {
        "windows" => (dirs::data_local_dir()?.join("Programs/Common"), ["CLAP", "VST3"]),
        "macos" => (dirs::home_dir()?.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"]),
        _ => (dirs::home_dir()?, [".clap", ".vst3"]),
    };
    Some(names.map(|name| base.join(name)))
}

/// Installs the bundles in the folder `from`, or else new ones.
pub fn install(from: Option<&Path>) -> Result<()> {
    let bundles = from.map_or_else(bundle, |folder| Ok(Bundles::within(folder)))?;
    for (bundle, folder) in
        [bundles.clap, bundles.vst3].iter().zip(folders().context("there is no home folder")?)
    {
        let installed = folder.join(bundle.file_name().unwrap_or_default());
        copy(bundle, &installed).with_context(|| installed.display().to_string())?;
        println!("Installed {}", installed.display());
    }
    crate::ardour_template::install()
}

/// Each file is renamed into place, so that a host that has the older one open does not crash.
pub(crate) fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return from.read_dir()?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(name))
        });
    }
    let folder = to.parent().context("it has no folder")?;
    fs::create_dir_all(folder)?;
    let partial = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
    fs::copy(from, &partial)?;
    // Windows refuses to replace a library that a host has open, but lets it be renamed.
    let older = to.with_added_extension("old");
    if cfg!(windows) && to.exists() {
        fs::rename(to, &older).context("close the hosts that use Zonal, and try again")?;
    }
    partial.persist(to)?;
    fs::remove_file(older).ok();
    Ok(())
}
