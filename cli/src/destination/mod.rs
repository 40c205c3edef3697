//! The one rule for all that the command writes. It replaces only its own output from the same
//! input, unchanged since it was written, and keeps any other file as a backup.

mod seal;

pub use seal::Checksum;

use crate::output::tell;
use anyhow::{Context, Result, ensure};
use same_file::Handle;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use zonal_core::files::PendingFile;

/// Whether a name stands for standard input or output.
pub fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses to write over a read-only file, or over one that is being read under any of its names.
pub fn check(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    // Only regular files are opened, since opening a pipe would wait.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let (name, old) = (output.display(), open(output));
    let is_old = |input: &Path| {
        old.is_some() && old == if is_pipe(input) { Handle::stdin().ok() } else { open(input) }
    };
    ensure!(
        !inputs.into_iter().any(|input| is_old(input.as_ref())),
        "{name}: this is an input, and writing over it is refused"
    );
    ensure!(
        !output.metadata().is_ok_and(|old| old.permissions().readonly()),
        "{name}: this is read-only, and writing over it is refused"
    );
    Ok(())
}

/// Writes a whole file that was made from `input`.
pub fn write(path: &Path, bytes: &[u8], input: &[u8]) -> Result<()> {
    let mut pending = PendingFile::create(path)?;
    let written = pending.file().write_all(bytes).and_then(|()| pending.file().sync_all());
    written.with_context(|| path.display().to_string())?;
    put(pending, path, Checksum::of(input))
}

/// Gives a finished file, which was made from `input`, its name.
pub fn put(mut pending: PendingFile, path: &Path, input: Checksum) -> Result<()> {
    let new = Checksum::of_file(pending.file()).with_context(|| path.display().to_string())?;
    // The pending file goes through a link too.
    let old = if path.is_symlink() && path.exists() { path.canonicalize()? } else { path.into() };
    if old.exists() && !is_replaceable(&old, input, new) {
        keep_and_replace(&old, pending)?;
    } else {
        pending.finish()?;
    }
    seal::set(path, input, new);
    Ok(())
}

/// Nothing is lost with an empty file either, or with one that equals the new.
fn is_replaceable(old: &Path, input: Checksum, new: Checksum) -> bool {
    let Ok(mut file) = File::open(old) else { return false };
    let harmless = [Some(Checksum::default()), Some(new), seal::output_of(old, input)];
    let has_length = |sum: &Checksum| file.metadata().is_ok_and(|file| file.len() == sum.length());
    harmless.iter().flatten().any(has_length)
        && Checksum::of_file(&mut file).is_ok_and(|sum| harmless.contains(&Some(sum)))
}

fn keep_and_replace(old: &Path, pending: PendingFile) -> Result<()> {
    let backup = free_name(old);
    let (name, kept) = (old.display(), backup.display());
    std::fs::rename(old, &backup).with_context(|| format!("{name} cannot be kept as {kept}"))?;
    if let Err(error) = pending.finish() {
        std::fs::rename(&backup, old)
            .with_context(|| format!("{error}. The old file is {kept}"))?;
        return Err(error.into());
    }
    tell(format!("note: {name} was no untouched output from this input, so it is kept as {kept}"));
    Ok(())
}

/// `NAME.bak`, or `NAME.2.bak` and so on if that is taken.
fn free_name(path: &Path) -> PathBuf {
    let numbered = (2..).map(|count| path.with_added_extension(format!("{count}.bak")));
    let mut names = std::iter::once(path.with_added_extension("bak")).chain(numbered);
    names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}
