//! Writing a file so that it is there whole, or not at all.

use crate::error::refuse;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use tempfile::NamedTempFile;

const PREFIX: &str = ".zonal-";
const SUFFIX: &str = ".part";

/// The lock ends with the process, however that ends, and tells others that the file is in use.
fn create_locked(path: &Path) -> std::io::Result<File> {
    let file = File::options().read(true).write(true).create_new(true).open(path)?;
    file.lock().ok();
    // Another run may have cleared it before it was locked. This error asks for a new name.
    if path.exists() { Ok(file) } else { Err(ErrorKind::AlreadyExists.into()) }
}

/// Removes what killed runs have left. A batch looks through its folder only once.
fn clear_abandoned(folder: &Path) {
    static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !CLEARED.lock().is_ok_and(|mut cleared| cleared.insert(folder.to_owned())) {
        return;
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(PREFIX)
            && name.ends_with(SUFFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            std::fs::remove_file(entry.path()).ok();
        }
    }
}

/// A temporary file beside its destination. Dropping it leaves the destination as it was.
pub struct PendingFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    /// Fails at once if the destination cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        // Write through a link, and not over it.
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            refuse!("{}: this is not a regular file, so it cannot be replaced", path.display());
        }
        let folder = destination
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        if !folder.is_dir() {
            refuse!("{}: the folder {} does not exist", path.display(), folder.display());
        }
        clear_abandoned(folder);
        let file =
            tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder, create_locked);
        let file = file.map_err(|error| Error::from(error).at(path.display()))?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { file, destination })
    }

    /// The temporary file.
    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        self.file
            .persist(&self.destination)
            .map(drop)
            .map_err(|failure| Error::new(failure.error).at(self.destination.display()))
    }
}

/// Replaces the file at `path` with `bytes`, or leaves it as it was.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut pending = PendingFile::create(path)?;
    let written = pending.file().write_all(bytes).and_then(|()| pending.file().sync_all());
    written.map_err(|error| Error::from(error).at(path.display()))?;
    pending.finish()
}
