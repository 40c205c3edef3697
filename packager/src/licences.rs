//! The licences of everything that the plugins and the programs are built from.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use xtask::cargo;

/// Licences that ask for no more than a notice. MPL-2.0 also asks that its own source stays available.
const ACCEPTED: [&str; 14] = [
    "MIT",
    "Apache-2.0",
    "ISC",
    "BSD-1-Clause",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "Zlib",
    "BSL-1.0",
    "Unicode-3.0",
    "CC0-1.0",
    "MIT-0",
    "OFL-1.1",
    "Ubuntu-font-1.0",
    "MPL-2.0",
];

const HEAD: &str = "\
The built-in head is derived from \"HRTF Measurements of a KEMAR Dummy-Head Microphone\", by Bill
Gardner and Keith Martin, MIT Media Lab, 1994. It is free for any use, if its authors are cited.

The source of every crate below is on crates.io, under its name and version.\n";

fn output(arguments: &[&str]) -> Result<String> {
    let output = cargo(arguments).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// Every licence text with the crates that it covers. Fails on a licence that is not accepted.
pub fn notices() -> Result<String> {
    // The whole workspace has every feature that is shipped. Each package is one paragraph.
    let tree = output(&[
        "tree",
        "--locked",
        "--workspace",
        "-e",
        "normal,no-proc-macro",
        "--prefix",
        "none",
        "--no-dedupe",
    ])?;
    let shipped = tree.split("\n\n").filter(|package| {
        ["zonal-plugin ", "zonal-cli ", "zonal-standalone "]
            .iter()
            .any(|name| package.starts_with(name))
    });
    let linked: BTreeSet<Vec<&str>> =
        shipped.flat_map(str::lines).map(|line| line.split(' ').take(2).collect()).collect();
    let metadata: Value =
        serde_json::from_str(&output(&["metadata", "--locked", "--format-version", "1"])?)?;
    let mut covered: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let [name, version, licence, manifest] = ["name", "version", "license", "manifest_path"]
            .map(|key| package[key].as_str().unwrap_or_default());
        if package["source"].is_null() || !linked.contains(&vec![name, &format!("v{version}")]) {
            continue;
        }
        let expression = spdx::Expression::parse_mode(licence, spdx::ParseMode::LAX)
            .with_context(|| format!("the licence of {name}"))?;
        let accepted =
            |need: &spdx::LicenseReq| need.license.id().filter(|id| ACCEPTED.contains(&id.name));
        ensure!(
            expression.evaluate(|need| accepted(need).is_some()),
            "{name} is under {licence}, which is not accepted"
        );

        let files = licence_files(Path::new(manifest).parent().context("a manifest has a folder")?);
        let mut texts: Vec<String> = files.iter().flat_map(std::fs::read_to_string).collect();
        // Some crates ship without their licence, or with that of their fonts alone.
        if texts.is_empty() || name.contains("fonts") {
            let standard = expression.requirements().filter_map(|each| accepted(&each.req));
            texts.extend(standard.map(|id| id.text().to_owned()));
        }
        let authors = package["authors"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .collect::<Vec<_>>()
            .join(", ");
        let credit = format!("{name} {version} ({licence}) {authors}");
        for text in texts {
            covered.entry(text.trim().to_owned()).or_default().push(credit.trim().to_owned());
        }
    }
    let section = |(text, crates): (&String, &Vec<String>)| {
        format!("\n{:=<80}\n{}\n\n{text}\n", "", crates.join("\n"))
    };
    Ok(HEAD.to_owned() + &covered.iter().map(section).collect::<String>())
}

fn licence_files(folder: &Path) -> BTreeSet<PathBuf> {
    let entries = |folder: PathBuf| {
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let is_licence = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        ["licen", "copying", "copyright", "notice"].iter().any(|start| name.starts_with(start))
    };
    let of_fonts = entries(folder.join("fonts"))
        .filter(|path| path.extension().is_some_and(|ending| ending == "txt"));
    entries(folder.to_owned())
        .filter(is_licence)
        .filter(|path| path.is_file())
        .chain(of_fonts)
        .collect()
}
