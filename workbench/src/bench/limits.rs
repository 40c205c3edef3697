//! The costs that decide whether a session plays: the worst block, silence, start-up and scale.

use super::contenders::{CYCLE, Contender, Zonal, fill_with_noise};
use super::peers::{azimuths, in_bands, multi, panner};
use super::session::{Floors, Plugins, Track};
use super::{RATE, quantile, side_by_side};
use anyhow::{Result, ensure};
use std::convert::identity;
use std::io::Write;
use std::process::Command;
use std::time::Instant;
use zonal_core::design::{Design, Setting};
use zonal_core::files::audio::{Encoding, Writer};
use zonal_core::params::{Field, Param, Product, Settings, Side, Wave};
use zonal_testhost::clap::{Plugin, PluginEntry};

const FRAMES: usize = 64;

/// How long `work` takes by the clock, in seconds, each of `count` times.
pub fn timings(count: usize, mut work: impl FnMut() -> Result<()>) -> Result<Vec<f64>> {
    let time = |_| {
        let start = Instant::now();
        work().map(|()| start.elapsed().as_secs_f64())
    };
    (0..count).map(time).collect()
}

pub fn real_time(entry: &PluginEntry) -> Result<()> {
    worst_block(entry)?;
    quiet_input(entry)?;
    idle_waves(entry)?;
    many_panners(entry)?;
    many_sources(entry)?;
    banded_streams(entry)?;
    println!("\nTime to create and activate at 64 channels (median)");
    for product in Product::ALL {
        let widths = (if product == Product::Panner { 2 } else { 64 }, 64);
        let times = timings(21, || Plugin::start(entry, product, widths, RATE).map(drop))?;
        println!("  {:16}{:8.2} ms", product.name(), 1e3 * quantile(times, 0.5));
    }
    Ok(())
}

fn worst_block(entry: &PluginEntry) -> Result<()> {
    println!("\nStereo Panner with Dimension, Order, both Angles and the direction automated");
    let angles = Side::BOTH.map(|side| Param::Tuning(side, Setting::Angle));
    let moved =
        [&[Param::Dimension, Param::Order, Param::Azimuth, Param::Elevation], &angles[..]].concat();
    for format in ["AmbiX", "Circular SN2D"] {
        let mut worst = [(0.0, ""); 2];
        for (index, design) in (0u8..).zip(Design::ALL) {
            let settings = Side::BOTH
                .into_iter()
                .fold(panner(), |all, side| all.with(Param::Design(side), index.into()));
            let settings =
                settings.with(Param::Format, Param::Format.parse(format)?).with(Param::Width, 60.0);
            let mut panner = Zonal::new(entry, &settings, (2, 64), FRAMES, &moved)?;
            let times = timings(30_000, || panner.run(1))?;
            // The automation repeats and interrupts do not, so this median is the plugin's own time.
            let own =
                |step| quantile(times.iter().copied().skip(step).step_by(CYCLE).collect(), 0.5);
            let slowest = (0..CYCLE).map(own).fold(0.0, f64::max);
            for (worst, time) in worst.iter_mut().zip([quantile(times, 0.999), slowest]) {
                *worst = if time > worst.0 { (time, design.name) } else { *worst };
            }
        }
        for (measure, (time, design)) in
            ["99.9th percentile", "slowest step"].into_iter().zip(worst)
        {
            let share = 100.0 * time * RATE / FRAMES as f64;
            println!(
                "  {format:16}{measure:18}{:6.1} µs, {share:.1} % of a {FRAMES}-frame block, with {design}",
                1e6 * time
            );
        }
    }
    Ok(())
}

fn quiet_input(entry: &PluginEntry) -> Result<()> {
    println!(
        "\n{:18}{:>8}{:>12}{:>11}{:>9}",
        "ns a frame", "Noise", "Near 1e-36", "Denormals", "Silence"
    );
    let others = [Product::Shaper, Product::Beam, Product::Decoder].map(Settings::new);
    for settings in [panner(), multi(64)]
        .into_iter()
        .chain(others)
        .chain([Settings::new(zonal_core::params::Plugin::Reverb)])
    {
        let at_level = |level| -> Result<Box<dyn Contender>> {
            let inputs = if settings.product() == Product::Panner { 1 } else { 64 };
            let mut zonal = Zonal::new(entry, &settings, (inputs, 64), FRAMES, &[])?;
            fill_with_noise(&mut zonal.plugin.stream()?.inputs, FRAMES, level);
            Ok(Box::new(zonal))
        };
        let times = side_by_side(
            &mut [1.0, 1e-36, 1e-40, 0.0].into_iter().map(at_level).collect::<Result<Vec<_>>>()?,
            FRAMES,
        )?;
        println!(
            "  {:16}{:8.1}{:12.1}{:11.1}{:9.1}",
            settings.plugin().name(),
            times[0],
            times[1],
            times[2],
            times[3]
        );
    }
    Ok(())
}

fn idle_waves(entry: &PluginEntry) -> Result<()> {
    println!("\n{:26}{:>12}{:>12}", "Multi of 64, ns a frame", "No wave", "Fast wave");
    for (name, is_muted) in [("Silent", 0.0), ("Muted", 1.0)] {
        let with = |wave: Wave| -> Result<Box<dyn Contender>> {
            let mutes = (0..64).map(|source| (Param::Source(source, Field::Mute), is_muted));
            let settings = multi(64)
                .with_all(mutes)
                .with(Param::MorphWave, wave.value())
                .with(Param::MorphPeriod, 0.125);
            let mut zonal = Zonal::new(entry, &settings, (64, 64), FRAMES, &[])?;
            fill_with_noise(&mut zonal.plugin.stream()?.inputs, FRAMES, is_muted as f32);
            Ok(Box::new(zonal))
        };
        let times = side_by_side(&mut [with(Wave::Off)?, with(Wave::Random)?], FRAMES)?;
        println!("  {name:24}{:12.1}{:12.1}", times[0], times[1]);
    }
    Ok(())
}

fn many_panners(entry: &PluginEntry) -> Result<()> {
    const COUNT: usize = 200;
    println!("\n{:26}{:>8}{COUNT:8}{:>8}", "ns a frame and instance", "1", "Ratio");
    for frames in [64, 512] {
        let panners = (0..COUNT).map(|_| Zonal::new(entry, &panner(), (1, 64), frames, &[]));
        let mut panners = panners.collect::<Result<Vec<_>>>()?;
        let tracks = panners.iter_mut().map(Track::new).collect::<Result<Vec<_>>>()?;
        let mut contenders: [Box<dyn Contender>; 4] = [
            Box::new(Plugins(&tracks[..1])),
            Box::new(Plugins(&tracks)),
            Box::new(Floors(&tracks[..1])),
            Box::new(Floors(&tracks)),
        ];
        let times = side_by_side(&mut contenders, frames)?;
        for (name, times) in ["Panner", "Floor"].into_iter().zip(times.chunks(2)) {
            let label = format!("{name}, blocks of {frames}");
            let one = times[0];
            let each = times[1] / COUNT as f64;
            println!("  {label:24}{one:8.1}{each:8.1}{:8.2}", each / one);
        }
    }
    Ok(())
}

/// With walls and a tail.
fn in_a_hall(settings: Settings) -> Settings {
    let ranges = (0..64).map(|source| (Param::Source(source, Field::Range), 2.0));
    settings.with_all(ranges).with(Param::Walls, 0.0).with(Param::Reverb, -9.0)
}

fn many_sources(entry: &PluginEntry) -> Result<()> {
    let counts = [1, 8, 16, 32, 64];
    println!("\n{:26}{}", "Multi, ns a frame", counts.map(|count| format!("{count:8}")).concat());
    let rows = [
        ("Sources at rest", false, 64, identity as fn(Settings) -> Settings),
        ("Sources moving", true, 64, identity),
        ("Moving, stereo track", true, 2, identity),
        ("At rest, in 4 bands", false, 64, in_bands),
        ("Moving, in 4 bands", true, 64, in_bands),
        ("At rest, in a hall", false, 64, in_a_hall),
        ("Moving, in a hall", true, 64, in_a_hall),
    ];
    for (name, moves, outputs, set_up) in rows {
        let with = |count| -> Result<Box<dyn Contender>> {
            Ok(Box::new(Zonal::new(
                entry,
                &set_up(multi(count)),
                (64, outputs),
                512,
                &azimuths(if moves { count } else { 0 }),
            )?))
        };
        let times =
            side_by_side(&mut counts.into_iter().map(with).collect::<Result<Vec<_>>>()?, 512)?;
        println!(
            "  {name:24}{}",
            times.iter().map(|time| format!("{time:8.1}")).collect::<String>()
        );
    }
    Ok(())
}

fn banded_streams(entry: &PluginEntry) -> Result<()> {
    println!("\n{:26}{:>12}{:>12}{:>12}", "ns a frame", "Shaper", "Swept", "Headphones");
    let shaper = in_bands(Settings::new(Product::Shaper));
    for frames in [64, 512] {
        let mut contenders: [Box<dyn Contender>; 3] = [
            Box::new(Zonal::new(entry, &shaper, (64, 64), frames, &[])?),
            Box::new(Zonal::new(entry, &shaper, (64, 64), frames, &Param::CROSSOVERS)?),
            Box::new(Zonal::new(entry, &Settings::new(Product::Decoder), (64, 2), frames, &[])?),
        ];
        let times = side_by_side(&mut contenders, frames)?;
        let cells: String = times.iter().map(|time| format!("{time:12.1}")).collect();
        println!("  {:24}{cells}", format!("4 bands, blocks of {frames}"));
    }
    Ok(())
}

/// A minute of sound, encoded at order 7.
pub fn files() -> Result<()> {
    let folder = tempfile::tempdir_in(xtask::target())?;
    let input = folder.path().join("in.wav");
    let output = folder.path().join("out.wav");
    let mut writer = Writer::create(&input, RATE, 1, Encoding::Float32)?;
    let mut random = fastrand::Rng::with_seed(1);
    writer.write(&[(0..60 * RATE as usize).map(|_| random.f32() - 0.5).collect::<Vec<f32>>()])?;
    writer.finish()?;

    let mut encoding = Vec::new();
    let mut writing = Vec::new();
    let part = vec![1; 1 << 18];
    let mut command = Command::new(xtask::bundle::program("release", "zonal"));
    command.arg("encode").args([&input, &output]).args([
        "--order",
        "7",
        "--azimuth",
        "31",
        "--elevation",
        "20",
    ]);
    for _ in 0..7 {
        encoding.extend(timings(1, || {
            ensure!(command.output()?.status.success(), "zonal encode failed");
            Ok(())
        })?);
        let parts = output.metadata()?.len() as usize / part.len();
        std::fs::remove_file(&output)?;
        writing.extend(timings(1, || {
            let mut file = std::fs::File::create(&output)?;
            Ok((0..parts).try_for_each(|_| file.write_all(&part))?)
        })?);
        std::fs::remove_file(&output)?;
    }
    let encoding = quantile(encoding, 0.5);
    let writing = quantile(writing, 0.5);
    println!(
        "\nzonal encode: {encoding:.3} s. Writing as many bytes: {writing:.3} s. Ratio {:.2}\n",
        encoding / writing
    );
    Ok(())
}
