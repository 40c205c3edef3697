//! Keeps a recording that a render would replace, as `zonal decode *.wav` on two takes asks for.

use crate::output::tell;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use zonal_core::files::audio::{Content, Reader, Writer, Written};

/// Any sound that is not Zonal's own counts, even if it is damaged. So does a scene of its own
/// that is to give way to something else, as that is no earlier run of the same command.
fn is_worth_keeping(path: &Path, new: &Content) -> bool {
    if Reader::kind_of(path).is_none() {
        return false;
    }
    let old = Reader::open(path).ok().and_then(|reader| reader.labels().content.clone());
    old.is_none_or(|old| old.format().is_some() && new.format().is_none())
}

/// `NAME.bak`, or `NAME.2.bak` and so on if that is taken.
fn free_name(path: &Path) -> PathBuf {
    let numbered = (2..).map(|count| path.with_added_extension(format!("{count}.bak")));
    let mut names = std::iter::once(path.with_added_extension("bak")).chain(numbered);
    names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}

/// Puts the finished file of `writer` at `path`.
pub fn finish(writer: Writer, path: &Path, content: &Content) -> Result<Written> {
    if !is_worth_keeping(path, content) {
        return Ok(writer.finish()?);
    }
    // The writer goes through a link too.
    let old = if path.is_symlink() { path.canonicalize()? } else { path.to_owned() };
    let backup = free_name(&old);
    std::fs::rename(&old, &backup)
        .with_context(|| format!("{} cannot be kept as {}", path.display(), backup.display()))?;
    match writer.finish() {
        Ok(written) => {
            tell(format!(
                "note: {} was no earlier render of this kind, so it is kept as {}",
                path.display(),
                backup.display()
            ));
            Ok(written)
        }
        Err(error) => {
            std::fs::rename(&backup, &old)
                .with_context(|| format!("{error}. The old file is {}", backup.display()))?;
            Err(error.into())
        }
    }
}
