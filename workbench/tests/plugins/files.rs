//! A file render against the bundled VST3 plugin, for the same envelopes.

use crate::{BUNDLES, RATE, noise};
use std::process::Command;
use zonal_core::files::audio::{Encoding, Reader, Writer};
use zonal_core::params::{Param, Product, Side};
use zonal_testhost::{Change, vst3};

const FRAMES: usize = 20_000;

/// Corners: a ramp, a jump, a hold and a ramp back.
fn envelope(values: [f64; 3]) -> [(usize, f64); 5] {
    let [first, top, low] = values;
    [(0, first), (9000, top), (9001, low), (11_111, low), (FRAMES - 1, first)]
}

/// The corners, and a point at the end of each block.
fn points(param: Param, corners: &[(usize, f64)], block: usize) -> impl Iterator<Item = Change> {
    corners.windows(2).flat_map(move |line| {
        let [(start, from), (end, to)] = [line[0], line[1]];
        let samples = (start..=end)
            .filter(move |&at| at == 0 || (at > start && (at == end || at % block == block - 1)));
        samples.map(move |at| {
            (at, param, from + (to - from) * (at - start) as f64 / (end - start) as f64)
        })
    })
}

/// The energy of the difference over that of the first, in dB.
fn difference(first: &[Vec<f32>], second: &[Vec<f32>]) -> f64 {
    let first = first.concat();
    let second = second.concat();
    assert_eq!(first.len(), second.len());
    let error: f64 = first.iter().zip(second).map(|(a, b)| f64::from(a - b).powi(2)).sum();
    10.0 * (error / first.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>()).log10()
}

#[test]
fn render_with_automation_equals_the_plugin_in_short_and_long_blocks() {
    let factory = vst3::load(&BUNDLES.vst3).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for (command, product, widths, moved, fixed) in [
        ("encode --order 7", Product::Panner, (2, 64), "azimuth", None),
        (
            "encode --order 7 --normalise energy",
            Product::Panner,
            (2, 64),
            "width",
            Some((Param::Normalise, 2.0)),
        ),
        (
            "encode --order 3 --azimuth 0",
            Product::Multi,
            (16, 16),
            "elevation 2",
            Some((Param::Sources, 16.0)),
        ),
        ("shape", Product::Shaper, (25, 25), "angle b", None),
        ("beam", Product::Beam, (16, 1), "azimuth 1", None),
        ("decode --layout quad", Product::Decoder, (4, 4), "angle b", Some((Param::Output, 2.0))),
    ] {
        let input = noise(&mut fastrand::Rng::with_seed(1), widths.0, FRAMES);
        let mut writer =
            Writer::create(&folder.path().join("in.wav"), RATE, widths.0, Encoding::Float32)
                .unwrap();
        writer.write(&input).unwrap();
        writer.finish().unwrap();
        let envelopes = [
            (product.param_named(moved).unwrap(), envelope([10.0, 170.0, 60.0])),
            (Param::Morph, envelope([0.0, 100.0, 40.0])),
            (Param::Dimension, envelope([3.0, 5.5, 2.0])),
        ];
        let mut table = "time,parameter,value\n0,design b,Cap\n0.1,design b,Slepian\n".to_owned();
        for (param, corners) in envelopes {
            for (at, value) in corners {
                table += &format!("{},{},{value}\n", at as f64 / RATE, param.name());
            }
        }
        std::fs::write(folder.path().join("moves.csv"), &table).unwrap();
        let mut zonal = Command::new(xtask::bundle::checked_program("zonal"));
        zonal.current_dir(folder.path()).args(command.split(' '));
        let result =
            zonal.args(["in.wav", "out.wav", "--automation", "moves.csv"]).output().unwrap();
        assert!(result.status.success(), "{result:?}");
        let rendered = Reader::open(&folder.path().join("out.wav")).unwrap().read_to_end().unwrap();

        let [short, long] = [64, 4096].map(|block| {
            let mut plugin = vst3::Plugin::new(&factory, product as usize).unwrap();
            for (param, value) in fixed.into_iter().chain([(Param::Design(Side::B), 5.0)]) {
                plugin.show(param, value).unwrap();
            }
            plugin.arrange(u64::MAX >> (64 - widths.0), u64::MAX >> (64 - widths.1)).unwrap();
            plugin.activate(RATE).unwrap();
            let slepian =
                (4800, Param::Design(Side::B), Param::Design(Side::B).parse("Slepian").unwrap());
            let lines =
                envelopes.iter().flat_map(|(param, corners)| points(*param, corners, block));
            let mut all: Vec<Change> = lines.chain([(4799, slepian.1, 5.0), slepian]).collect();
            all.sort_by_key(|point| point.0);
            plugin.render(&input, block, &all).unwrap()
        });
        let errors = [difference(&short, &long), difference(&rendered, &long)];
        assert!(errors.iter().all(|&error| error < -80.0), "{command}: {errors:?} dB");
    }
}
