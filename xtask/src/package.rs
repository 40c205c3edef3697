//! `cargo xtask package`: one archive with the plugins, the command, the manual and all licences.

use crate::{bundle, licences, root, target};
use anyhow::Result;
use flate2::{Compression, write::GzEncoder};
use std::env::consts::{ARCH, OS};
use std::path::Path;
use zonal_core::files::PendingFile;

pub fn package() -> Result<()> {
    let bundles = bundle::bundle()?;
    let notices = target().join("THIRD-PARTY.txt");
    std::fs::write(&notices, licences::notices()?)?;
    let name = format!("zonal-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let path = target().join(format!("{name}.tar.gz"));

    let mut pending = PendingFile::create(&path)?;
    let mut archive = tar::Builder::new(GzEncoder::new(pending.file(), Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    let own = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "assets"]
        .map(|part| root().join(part));
    for part in [bundles.clap, bundles.vst3, bundle::command(), notices].iter().chain(&own) {
        let inside = Path::new(&name).join(part.file_name().unwrap_or_default());
        match part.is_dir() {
            true => archive.append_dir_all(inside, part)?,
            false => archive.append_path_with_name(part, inside)?,
        }
    }
    archive.into_inner()?.finish()?;
    pending.finish()?;
    println!("Wrote {}", path.display());
    Ok(())
}
