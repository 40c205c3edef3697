//! The checksums of an output and of its input, in an extended attribute of the output.
//!
//! An attribute fits every kind of file, and no editor carries it into a file of its own. Where a
//! file system has none, the worst that follows is a needless backup.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

/// The length and the CRC-32 of some bytes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Checksum(u64, u32);

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        let mut sum = Self::default();
        sum.add(bytes);
        sum
    }

    pub fn of_file(file: &mut File) -> std::io::Result<Self> {
        let (mut sum, mut bytes) = (Self::default(), vec![0; 1 << 18]);
        file.rewind()?;
        while let count @ 1.. = file.read(&mut bytes)? {
            sum.add(&bytes[..count]);
        }
        Ok(sum)
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.1);
        hasher.update(bytes);
        *self = Self(self.0 + bytes.len() as u64, hasher.finalize());
    }

    pub fn length(self) -> u64 {
        self.0
    }
}

pub fn set(path: &Path, input: Checksum, output: Checksum) {
    attribute::write(path, &format!("{} {} {} {}", input.0, input.1, output.0, output.1));
}

/// What the file held when it was written, if that was from `input`.
pub fn output_of(path: &Path, input: Checksum) -> Option<Checksum> {
    let seal = attribute::read(path)?;
    let (length, crc) = seal.strip_prefix(&format!("{} {} ", input.0, input.1))?.split_once(' ')?;
    Some(Checksum(length.parse().ok()?, crc.parse().ok()?))
}

#[cfg(unix)]
mod attribute {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    use std::path::Path;

    const NAME: &str = "user.zonal.seal";

    pub fn write(path: &Path, text: &str) {
        setxattr(path, NAME, text.as_bytes(), XattrFlags::empty()).ok();
    }

    pub fn read(path: &Path) -> Option<String> {
        let mut bytes = [0; 64];
        let length = getxattr(path, NAME, &mut bytes[..]).ok()?;
        String::from_utf8(bytes[..length].to_vec()).ok()
    }
}

/// NTFS calls it an alternate data stream.
#[cfg(windows)]
mod attribute {
    use std::path::{Path, PathBuf};

    fn stream(path: &Path) -> Option<PathBuf> {
        let mut name = path.canonicalize().ok()?.into_os_string();
        name.push(":zonal.seal");
        Some(name.into())
    }

    pub fn write(path: &Path, text: &str) {
        stream(path).map(|stream| std::fs::write(stream, text));
    }

    pub fn read(path: &Path) -> Option<String> {
        std::fs::read_to_string(stream(path)?).ok()
    }
}
