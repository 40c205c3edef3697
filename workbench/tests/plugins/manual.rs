//! The manual against the product.

use crate::{BUNDLES, RATE, noise};
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use zonal_core::design::Design;
use zonal_core::files::audio::{Encoding, Writer};
use zonal_core::params::{Param, Plugin};

fn page(name: &str) -> String {
    std::fs::read_to_string(xtask::root().join(name)).unwrap()
}

#[test]
fn every_design_and_parameter_is_described() {
    let designs = page("docs/designs.md");
    let plugins = page("docs/plugins.md") + &page("docs/reverb.md") + &page("docs/microphone.md");
    for design in Design::ALL.iter() {
        assert!(designs.contains(&format!("| {} | `{}` |", design.name, design.key)));
    }
    for param in Plugin::ALL
        .iter()
        .flat_map(|plugin| plugin.params())
        .filter(|param| !matches!(param, Param::Source(1.., _)))
    {
        assert!(plugins.contains(&format!("`{}`", param.name())), "{}", param.name());
    }
}

#[test]
fn every_zonal_command_succeeds() {
    LazyLock::force(&BUNDLES);
    let folder = tempfile::tempdir().unwrap();
    let place = |name: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(Path::new(""))).unwrap();
        path
    };
    let mut demo =
        Writer::create(&place("target/demo/stereo.wav"), RATE, 2, Encoding::Float32).unwrap();
    let mut sound = noise(&mut fastrand::Rng::with_seed(1), 2, 24_000);
    // Like the demo's own, it leaves room below full scale.
    for sample in sound.iter_mut().flatten() {
        *sample *= 0.25;
    }
    demo.write(&sound).unwrap();
    demo.finish().unwrap();
    let mut capsules =
        Writer::create(&place("a-format.wav"), 48_000.0, 4, Encoding::Float32).unwrap();
    capsules.write(&[0, 1, 1, 1].map(|row| &sound[row])).unwrap();
    capsules.finish().unwrap();

    let manual = [
        "README.md",
        "docs/command-line.md",
        "docs/custom.md",
        "docs/reverb.md",
        "docs/range.md",
        "docs/microphone.md",
        "docs/decoding.md",
        "docs/report.md",
    ]
    .map(page)
    .concat();
    let commands: Vec<&str> =
        manual.lines().filter_map(|line| line.strip_prefix("zonal ")).collect();
    assert!(commands.len() > 30);
    for words in commands.into_iter().map(str::split_whitespace) {
        for asset in words.clone().filter(|word| word.starts_with("assets/")) {
            std::fs::copy(xtask::root().join(asset), place(asset)).unwrap();
        }
        let mut zonal = Command::new(xtask::bundle::checked_program("zonal"));
        let output = zonal.current_dir(folder.path()).args(words).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{zonal:?}: {output:?}");
    }
}
