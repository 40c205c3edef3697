//! `cargo xtask demo`: a source circles while Morph sweeps, through the bundled CLAP plugins.

use anyhow::{Result, ensure};
use std::f64::consts::TAU;
use std::path::Path;
use zonal_core::files::audio::{Encoding, Reader, Writer};
use zonal_core::params::{self, Hold, Param, Product, Settings, Side};
use zonal_testhost::clap::{Change, Plugin, PluginEntry, load};

const CHANNELS: usize = 16;
const BLOCK: usize = 256;
const SECONDS_PER_TURN: f64 = 4.0;
const SECONDS_PER_MORPH: f64 = 12.0;
const SECONDS_PER_PASS: f64 = 5.0;
const METRES_A_SECOND: f64 = 14.0;
const TAIL_SECONDS: f64 = 2.0;

pub fn demo(file: Option<&Path>) -> Result<()> {
    let (rate, mut sound) = file.map_or_else(|| Ok((48_000.0, plucks(48_000.0))), read_mono)?;
    let entry = load(&xtask::bundle::checked()?.clap)?;
    let mut encoder = Plugin::start(&entry, Product::Panner, (1, CHANNELS), rate)?;
    let mut monitor = Plugin::start(&entry, Product::Panner, (1, 2), rate)?;
    let mut decoder = Plugin::start(&entry, Product::Decoder, (CHANNELS, 2), rate)?;
    let mut hall = Plugin::start(&entry, params::Plugin::Reverb, (CHANNELS, CHANNELS), rate)?;
    // From the sharpest pattern to a cap that covers the sphere, so that the morph is plain.
    let mut settings = Settings::new(Product::Panner)
        .with(Param::Design(Side::A), Param::Design(Side::A).parse("Max-rE")?)
        .with(Param::Design(Side::B), Param::Design(Side::B).parse("Cap")?)
        .with(Product::Panner.param_named("Angle B")?, 360.0)
        .with(Param::Order, 3.0)
        .with(Param::Diffuse, 100.0)
        .with(Param::EvenMorph, 1.0)
        .with(Param::Gain, -6.0);
    settings.choose(Hold::Headphones);
    encoder.jump_to(&settings)?;
    // Two channels have no room for a plugin on a bus, so there the Panner has the hall.
    monitor.jump_to(&settings.with(Param::Reverb, -9.0))?;
    sound.resize(sound.len() + (TAIL_SECONDS * rate) as usize, 0.0);

    let folder = xtask::target().join("demo");
    std::fs::create_dir_all(&folder)?;
    let files = [("ambix.wav", CHANNELS), ("stereo.wav", 2), ("binaural.wav", 2)];
    let create = |(name, width)| Writer::create(&folder.join(name), rate, width, Encoding::Float32);
    let mut writers = files.into_iter().map(create).collect::<Result<Vec<_>, _>>()?;
    for (index, block) in sound.chunks(BLOCK).enumerate() {
        let changes = automation((index * BLOCK) as f64 / rate);
        let ambix = hall.render(&encoder.render(&[block], BLOCK, &changes)?, BLOCK, &[])?;
        writers[0].write(&ambix)?;
        writers[1].write(&monitor.render(&[block], BLOCK, &changes)?)?;
        writers[2].write(&decoder.render(&ambix, BLOCK, &[])?)?;
    }

    println!(
        "\nThe source circles in a hall every {SECONDS_PER_TURN} s, while it morphs from a point to a cloud and back, at one loudness."
    );
    for (writer, (name, width)) in writers.into_iter().zip(files) {
        let peak = 20.0 * writer.finish()?.peak.log10();
        let path = folder.join(name);
        println!("{}: {width} channels, peak {peak:.1} dBFS", path.display());
    }
    fly_by(&entry, &sound, rate, &folder.join("fly-by.wav"))
}

/// Zonal Binaural, with a source on a straight road 2 m to the left.
fn fly_by(entry: &PluginEntry, sound: &[f32], rate: f64, path: &Path) -> Result<()> {
    let mut binaural = Plugin::start(entry, params::Plugin::Binaural, (1, 2), rate)?;
    let place = |seconds: f64| {
        let (front, left) = (METRES_A_SECOND * (SECONDS_PER_PASS / 2.0 - seconds), 2.0f64);
        [(Param::Azimuth, left.atan2(front).to_degrees()), (Param::Range, left.hypot(front))]
    };
    let hall =
        [(Param::Doppler, 1.0), (Param::Walls, 0.0), (Param::Size, 60.0), (Param::Reverb, -30.0)];
    binaural
        .jump_to(&Settings::new(params::Plugin::Binaural).with_all(hall).with_all(place(0.0)))?;
    let mut writer = Writer::create(path, rate, 2, Encoding::Float32)?;
    for (index, block) in
        sound.chunks(BLOCK).take((SECONDS_PER_PASS * rate) as usize / BLOCK).enumerate()
    {
        let changes = place((index * BLOCK) as f64 / rate).map(|(param, value)| (0, param, value));
        writer.write(&binaural.render(&[block], BLOCK, &changes)?)?;
    }
    writer.finish()?;
    println!(
        "{}: for headphones, the source flies past on the left at {METRES_A_SECOND} m/s",
        path.display()
    );
    Ok(())
}

fn automation(seconds: f64) -> [Change; 2] {
    let morph = 50.0 - 50.0 * (TAU * seconds / SECONDS_PER_MORPH).cos();
    [(0, Param::Azimuth, 360.0 * seconds / SECONDS_PER_TURN), (0, Param::Morph, morph)]
}

fn read_mono(path: &Path) -> Result<(f64, Vec<f32>)> {
    let reader = Reader::open(path)?;
    let rate = reader.rate();
    let channels = reader.read_to_end()?;
    ensure!(!channels[0].is_empty(), "{}: the file has no samples", path.display());
    let mean =
        |at: usize| channels.iter().map(|each| each[at]).sum::<f32>() / channels.len() as f32;
    Ok((rate, (0..channels[0].len()).map(mean).collect()))
}

/// Plucked strings, whose sharp onsets are easy to place by ear.
fn plucks(rate: f64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut sound = vec![0.0; (SECONDS_PER_MORPH * rate) as usize];
    let onsets = (0..sound.len() - rate as usize / 2).step_by(rate as usize / 6);
    for (onset, semitones) in onsets.zip([0, 7, 12, 15, 19, 15, 12, 7].into_iter().cycle()) {
        let period = (rate / (220.0 * (f64::from(semitones) / 12.0).exp2())) as usize;
        let mut string: Vec<f32> = (0..period).map(|_| random.f32() - 0.5).collect();
        for (at, sample) in sound[onset..].iter_mut().take(rate as usize).enumerate() {
            *sample += 0.7 * string[at % period];
            string[at % period] = 0.49 * (string[at % period] + string[(at + 1) % period]);
        }
    }
    sound
}
