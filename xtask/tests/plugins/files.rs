//! A file render against the bundled plugin.

use crate::{BUNDLES, RATE, assert_same, noise, start};
use std::process::Command;
use std::sync::LazyLock;
use zonal_core::files::audio::{Encoding, Reader, Writer};
use zonal_core::files::automation::Automation;
use zonal_core::params::{Product, Settings};

const FRAMES: usize = 20_000;

#[test]
fn render_with_automation_equals_the_plugin() {
    LazyLock::force(&BUNDLES);
    let folder = tempfile::tempdir().unwrap();
    for (command, product, widths, moved) in [
        ("encode --order 7", Product::Panner, (2, 64), "azimuth,width"),
        ("encode --order 3 --azimuth 0", Product::Multi, (16, 16), "azimuth 1,elevation 2"),
        ("shape", Product::Shaper, (25, 25), "angle a,angle b"),
        ("beam", Product::Beam, (16, 1), "azimuth 1,elevation 1"),
        ("decode --layout quad", Product::Decoder, (4, 4), "angle a,angle b"),
    ] {
        let input = noise(&mut fastrand::Rng::with_seed(1), widths.0, FRAMES);
        let mut writer =
            Writer::create(&folder.path().join("in.wav"), RATE, widths.0, Encoding::Float32)
                .unwrap();
        writer.write(&input).unwrap();
        writer.finish().unwrap();
        let table = format!(
            "time,{moved},morph,dimension,design b\n0,10,0,0,3,Cap\n0.1,,,,,Slepian\n0.2113,300,80,100,,\n0.35,20,,40,5.5,\n"
        );
        std::fs::write(folder.path().join("moves.csv"), &table).unwrap();
        let mut zonal = Command::new(xtask::bundle::command());
        zonal.current_dir(folder.path()).args(command.split(' ')).args([
            "in.wav",
            "out.wav",
            "--automation",
            "moves.csv",
        ]);
        let result = zonal.output().unwrap();
        assert!(result.status.success(), "{result:?}");

        let automation = Automation::parse(table.as_bytes(), product).unwrap();
        let frames = std::iter::successors(Some(0), |&frame| automation.next_event(frame, RATE));
        let changes = frames.flat_map(|frame| {
            automation
                .values_at(frame, RATE)
                .map(move |(param, value)| (frame as usize, param, value))
        });
        let settings = [("Sources", 16.0), ("Output", 2.0)].into_iter().fold(
            Settings::new(product),
            |all, (name, value)| {
                product.param_named(name).into_iter().fold(all, |all, param| all.with(param, value))
            },
        );
        let played =
            start(&settings, widths).render(&input, 441, &changes.collect::<Vec<_>>()).unwrap();
        assert_same(
            &Reader::open(&folder.path().join("out.wav")).unwrap().read_to_end().unwrap(),
            &played,
            2e-6,
            command,
        );
    }
}
