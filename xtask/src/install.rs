//! `cargo xtask install`: the plugins in the user's own plugin folders.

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

pub fn install() -> Result<()> {
    let bundles = crate::bundle::bundle()?;
    for (bundle, folder) in
        [bundles.clap, bundles.vst3].iter().zip(folders().context("there is no home folder")?)
    {
        let installed = folder.join(bundle.file_name().unwrap_or_default());
        copy(bundle, &installed).with_context(|| installed.display().to_string())?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// Each file is renamed into place, so that a host that has the older one open does not crash.
fn copy(from: &Path, to: &Path) -> Result<()> {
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
    Ok(partial.persist(to)?)
}
