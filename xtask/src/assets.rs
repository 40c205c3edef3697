//! `cargo xtask assets`: the built-in head.

use anyhow::{Context, Result};
use std::path::Path;
use zonal_core::files::{sofa, write_whole};
use zonal_core::head::Head;

/// Where Debian's `libmysofa1` puts Gardner and Martin's measurements.
pub const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

pub fn derive_head(source: &Path) -> Result<()> {
    let bytes = std::fs::read(source).with_context(|| {
        format!("{} cannot be read. Install Debian's libmysofa1, or name a copy", source.display())
    })?;
    let (rate, measurements) = sofa::parse(bytes)?;
    let head = Head::from_measurements("MIT KEMAR", rate, &measurements)?.to_bytes();
    let path = crate::root().join("core/assets/kemar.head");
    write_whole(&path, &head)?;
    println!("Wrote {} ({} kB)", path.display(), head.len() / 1000);
    Ok(())
}
