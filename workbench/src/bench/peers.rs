//! Zonal beside the IEM Plug-in Suite, at order 7.

use super::contenders::{Arithmetic, Contender, Floor, Zonal};
use super::iem::{self, Iem, Peer, angle};
use super::side_by_side;
use anyhow::Result;
use zonal_core::params::{Field, Param, Plugin, Product, Settings, Side, Wave};
use zonal_core::wrap_degrees;
use zonal_testhost::clap::PluginEntry;

/// The azimuth and the elevation of a source.
fn place(source: u8) -> [f64; 2] {
    [wrap_degrees(31.0 + 137.5 * f64::from(source)), f64::from(source) - 20.0]
}

pub fn panner() -> Settings {
    let designs = Settings::new(Product::Panner)
        .with(Param::Design(Side::A), 2.0)
        .with(Param::Design(Side::B), 3.0);
    designs.with(Param::Azimuth, place(0)[0]).with(Param::Elevation, place(0)[1])
}

pub fn multi(sources: u8) -> Settings {
    let angles = |source| {
        [Field::Azimuth, Field::Elevation]
            .map(|field| Param::Source(source, field))
            .into_iter()
            .zip(place(source))
    };
    let counted = Settings::new(Product::Multi).with(Param::Sources, sources.into());
    counted.with_all((0..sources).flat_map(angles))
}

/// Four bands, of orders 1, 3, 5 and 7.
pub fn in_bands(settings: Settings) -> Settings {
    settings
        .with(Param::Bands, 4.0)
        .with_all(Param::BAND_ORDERS.into_iter().zip([1.0, 3.0, 5.0, 7.0]))
}

pub fn azimuths(sources: u8) -> Vec<Param> {
    (0..sources).map(|source| Param::Source(source, Field::Azimuth)).collect()
}

/// With this many `angles` of each source on the move.
fn multi_encoder(sources: u8, angles: i32) -> Peer {
    let azimuth = |source: u8| 7 + 5 * i32::from(source);
    let places = (0..sources).flat_map(|source| {
        [0, 1].map(|axis| (azimuth(source) + axis, angle(place(source)[axis as usize])))
    });
    let values = [(0, f32::from(sources) / 64.0), (1, 1.0)].into_iter().chain(places).collect();
    Peer {
        name: "MultiEncoder",
        inputs: 64,
        values,
        moved: (0..angles)
            .flat_map(|axis| (0..sources).map(move |each| azimuth(each) + axis))
            .collect(),
    }
}

pub fn compare(entry: &PluginEntry) -> Result<()> {
    let peer = |name, inputs, values: &[(i32, f32)], moved: &[i32]| Peer {
        name,
        inputs,
        values: values.to_vec(),
        moved: moved.to_vec(),
    };
    let sample_wise =
        peer("StereoEncoder", 2, &[(0, 1.0), (10, 1.0), (7, angle(place(0)[1]))], &[6]);
    let shaper =
        || peer("DirectivityShaper", 1, &[0, 11, 19, 27, 35].map(|index| (index, 1.0)), &[]);
    let binaural = || peer("BinauralDecoder", 64, &[(0, 1.0)], &[]);
    let fdn = || peer("FdnReverb", 64, &[(8, 1.0)], &[]);
    let angles = [30.0, 20.0, 10.0];
    let [yaw, pitch, roll] = angles.map(angle);
    let rotator =
        |moved| peer("SceneRotator", 64, &[(0, 1.0), (2, yaw), (3, pitch), (4, roll)], moved);
    let turned = Settings::new(Product::Shaper)
        .with(Param::Design(Side::A), 1.0)
        .with_all(Param::SCENE_ANGLES.into_iter().zip(angles));
    let elevations = (0..64).map(|source| Param::Source(source, Field::Elevation));
    let both_angles = azimuths(64).into_iter().chain(elevations);
    let breathing = in_bands(multi(64)).with_all([
        (Param::Hold, 1.0),
        (Param::Design(Side::B), 3.0),
        (Param::Morph, 50.0),
        (Param::MorphWave, Wave::Random.value()),
        (Param::MorphPeriod, 0.125),
    ]);
    let walls = panner().with(Param::Range, 2.0).with(Param::Walls, 0.0);
    // With 24 of its 236 reflections.
    let room = |moved| peer("RoomEncoder", 64, &[(2, 1.0), (13, 24.0 / 236.0)], moved);
    let rows = [
        ("Panner at rest", panner(), (1, 64), vec![], multi_encoder(1, 0)),
        ("Panner moving", panner(), (1, 64), vec![Param::Azimuth], multi_encoder(1, 1)),
        (
            "Stereo Panner moving",
            panner().with(Param::Width, 60.0),
            (2, 64),
            vec![Param::Azimuth],
            sample_wise,
        ),
        ("Panner morphing", panner(), (1, 64), vec![Param::Morph], shaper()),
        ("Panner in 4 bands", in_bands(panner()), (1, 64), vec![], shaper()),
        ("Multi, 64 at rest", multi(64), (64, 64), vec![], multi_encoder(64, 0)),
        ("Multi, 64 moving", multi(64), (64, 64), azimuths(64), multi_encoder(64, 1)),
        ("Multi, both angles", multi(64), (64, 64), both_angles.collect(), multi_encoder(64, 2)),
        ("Multi, breathing", breathing, (64, 64), vec![], multi_encoder(64, 0)),
        ("Headphones", Settings::new(Product::Decoder), (64, 2), vec![], binaural()),
        (
            "Headphones turning",
            Settings::new(Product::Decoder),
            (64, 2),
            Param::HEAD_ANGLES.to_vec(),
            binaural(),
        ),
        ("Rotation at rest", turned.clone(), (64, 64), vec![], rotator(&[])),
        ("Rotation moving", turned, (64, 64), Param::SCENE_ANGLES.to_vec(), rotator(&[2, 3, 4])),
        (
            "Microphone, em32",
            Settings::new(Plugin::Microphone).with(Param::Array, 2.0),
            (32, 25),
            vec![],
            binaural(),
        ),
        ("Walls at rest", walls.clone(), (1, 64), vec![], room(&[])),
        ("Walls moving", walls, (1, 64), vec![Param::Azimuth], room(&[7])),
        ("Reverb", Settings::new(Plugin::Reverb), (64, 64), vec![], fdn()),
        (
            "Reverb, aim moving",
            Settings::new(Plugin::Reverb).with(Param::Focus, 100.0),
            (64, 64),
            vec![Param::Azimuth, Param::Morph],
            fdn(),
        ),
        (
            "Panner with a hall",
            panner().with(Param::Reverb, -9.0),
            (1, 64),
            vec![Param::Azimuth],
            fdn(),
        ),
    ];
    if iem::folder().is_none() {
        println!("Install Debian's iem-plugin-suite-vst to fill the last columns.");
    }
    println!(
        "\n{:22}{:>6}{:>9}{:>7}{:>9}{:>8}  IEM plugin",
        "ns a frame", "Block", "Zonal", "Floor", "IEM", "Ratio"
    );
    for (label, settings, widths, moved, peer) in rows {
        for frames in [64, 512] {
            let mut contenders: Vec<Box<dyn Contender>> = vec![
                Box::new(Zonal::new(entry, &settings, widths, frames, &moved)?),
                Box::new(Floor::new(frames)),
            ];
            if let Some(folder) = iem::folder() {
                contenders.push(Box::new(Iem::new(folder, &peer, frames)?));
            }
            let times = side_by_side(&mut contenders, frames)?;
            let theirs = times
                .get(2)
                .map(|time| format!("{time:9.1}{:7.1}x  {}", time / times[0], peer.name));
            println!(
                "{label:22}{frames:6}{:9.1}{:7.1}{}",
                times[0],
                times[1],
                theirs.unwrap_or_default()
            );
        }
    }
    let arithmetic = side_by_side(&mut [Box::new(Arithmetic(512))], 512)?[0];
    println!("The multiply-adds of 64 sources alone take {arithmetic:.1} ns a frame.");
    Ok(())
}
