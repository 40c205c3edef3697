//! `cargo xtask package`: one archive with the plugins, the programs, the manual and all licences.

mod licences;

use anyhow::Result;
use flate2::{Compression, write::GzEncoder};
use std::env::consts::{ARCH, OS};
use std::fs::File;
use std::path::{Path, PathBuf};
use xtask::{bundle, root, standalone, target};
use zip::write::{SimpleFileOptions, ZipWriter};

fn main() -> Result<()> {
    let (bundles, command, architecture) = if OS == "macos" {
        let (bundles, command) = bundle::universal()?;
        (bundles, command, "universal")
    } else {
        (bundle::bundle()?, bundle::command()?, ARCH)
    };
    let notices = target().join("THIRD-PARTY.txt");
    std::fs::write(&notices, licences::notices()?)?;
    let own = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "assets"]
        .map(|part| root().join(part));
    let mut parts = [&[bundles.clap, bundles.vst3, command, notices][..], &own].concat();
    match standalone::check_packages() {
        Ok(()) => parts.push(standalone::for_archive()?),
        Err(missing) => println!("Left out, since {missing}"),
    }

    let name = format!("zonal-{}-{architecture}-{OS}", env!("CARGO_PKG_VERSION"));
    let path = target().join(format!("{name}.{}", if OS == "windows" { "zip" } else { "tar.gz" }));
    let partial = path.with_added_extension("partial");
    let write = if OS == "windows" { write_zip } else { write_tar };
    write(&mut File::create(&partial)?, &name, &parts)?;
    std::fs::rename(partial, &path)?;
    println!("Wrote {}", path.display());
    Ok(())
}

fn write_tar(file: &mut File, folder: &str, parts: &[PathBuf]) -> Result<()> {
    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    for part in parts {
        let inside = Path::new(folder).join(part.file_name().unwrap_or_default());
        match part.is_dir() {
            true => archive.append_dir_all(inside, part)?,
            false => archive.append_path_with_name(part, inside)?,
        }
    }
    archive.into_inner()?.finish()?;
    Ok(())
}

fn write_zip(file: &mut File, folder: &str, parts: &[PathBuf]) -> Result<()> {
    let mut archive = ZipWriter::new(file);
    for part in parts {
        add_to_zip(&mut archive, folder, part)?;
    }
    archive.finish()?;
    Ok(())
}

fn add_to_zip(archive: &mut ZipWriter<&mut File>, folder: &str, part: &Path) -> Result<()> {
    let name = format!("{folder}/{}", part.file_name().unwrap_or_default().display());
    if part.is_dir() {
        for entry in part.read_dir()? {
            add_to_zip(archive, &name, &entry?.path())?;
        }
    } else {
        archive.start_file(name, SimpleFileOptions::default())?;
        std::io::copy(&mut File::open(part)?, archive)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zip_holds_files_and_folders_under_one_name() {
        let mut file = tempfile::tempfile().unwrap();
        write_zip(&mut file, "zonal", &["README.md", "assets"].map(|part| root().join(part)))
            .unwrap();
        let mut archive = zip::ZipArchive::new(file).unwrap();
        for name in ["README.md", "assets/presets/spotlight.json"] {
            let packed =
                std::io::read_to_string(archive.by_name(&format!("zonal/{name}")).unwrap());
            assert_eq!(packed.unwrap(), std::fs::read_to_string(root().join(name)).unwrap());
        }
    }
}
