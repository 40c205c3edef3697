//! What Hold, Diffuse, Binaural and waves cost.

use super::contenders::{Contender, Zonal};
use super::limits::timings;
use super::peers::{multi, panner};
use super::{RATE, side_by_side};
use anyhow::Result;
use zonal_core::params::{Param, Product, Settings, Side, Wave};
use zonal_testhost::clap::{Plugin, PluginEntry};

pub fn hold_and_binaural(entry: &PluginEntry) -> Result<()> {
    println!(
        "\n{:36}{:>8}{:>12}{:>14}",
        "ns a frame, with Hold", "Off", "Headphones", "Loudspeakers"
    );
    let in_phase = multi(64).with(Param::Design(Side::A), 3.0);
    for frames in [64, 512] {
        for (name, settings, inputs, moved) in [
            ("Panner morphing", panner(), 1, &[Param::Morph][..]),
            ("Multi, 64 at rest", in_phase.clone(), 64, &[]),
        ] {
            let with = |hold| -> Result<Box<dyn Contender>> {
                let settings = settings.clone().with(Param::Hold, hold);
                Ok(Box::new(Zonal::new(entry, &settings, (inputs, 64), frames, moved)?))
            };
            let times = side_by_side(&mut [with(0.0)?, with(1.0)?, with(2.0)?], frames)?;
            let label = format!("{name}, blocks of {frames}");
            println!("  {label:34}{:8.1}{:12.1}{:14.1}", times[0], times[1], times[2]);
        }
    }

    println!(
        "\n{:36}{:>8}{:>12}{:>14}{:>10}",
        "ns a frame, moving", "Panner", "Decoder", "Binaural", "At rest"
    );
    let binaural = panner().with(Param::Binaural, 1.0);
    for frames in [64, 512] {
        let mut contenders: [Box<dyn Contender>; 4] = [
            Box::new(Zonal::new(entry, &panner(), (1, 64), frames, &[Param::Azimuth])?),
            Box::new(Zonal::new(entry, &Settings::new(Product::Decoder), (64, 2), frames, &[])?),
            Box::new(Zonal::new(entry, &binaural, (1, 2), frames, &[Param::Azimuth])?),
            Box::new(Zonal::new(entry, &binaural, (1, 2), frames, &[])?),
        ];
        let times = side_by_side(&mut contenders, frames)?;
        println!(
            "  {:34}{:8.1}{:12.1}{:14.1}{:10.1}",
            format!("Blocks of {frames}"),
            times[0],
            times[1],
            times[2],
            times[3]
        );
    }
    Ok(())
}

pub fn diffuse(entry: &PluginEntry) -> Result<()> {
    println!("\n{:36}{:>10}{:>10}", "ns a frame, Panner morphing", "Plain", "Diffuse");
    for frames in [64, 512] {
        let with = |amount| -> Result<Box<dyn Contender>> {
            let settings = panner().with(Param::Diffuse, amount);
            Ok(Box::new(Zonal::new(entry, &settings, (1, 64), frames, &[Param::Morph])?))
        };
        let times = side_by_side(&mut [with(0.0)?, with(100.0)?], frames)?;
        println!("  {:34}{:10.1}{:10.1}", format!("Blocks of {frames}"), times[0], times[1]);
    }
    Ok(())
}

pub fn orbit(entry: &PluginEntry) -> Result<()> {
    println!("\n{:36}{:>10}{:>10}", "ns a frame, Panner", "Automated", "Orbit");
    let orbit =
        panner().with(Param::AzimuthWave, Wave::Ramp.value()).with(Param::AzimuthDepth, 180.0);
    for frames in [64, 512] {
        let mut contenders: [Box<dyn Contender>; 2] = [
            Box::new(Zonal::new(entry, &panner(), (1, 64), frames, &[Param::Azimuth])?),
            Box::new(Zonal::new(entry, &orbit, (1, 64), frames, &[])?),
        ];
        let times = side_by_side(&mut contenders, frames)?;
        println!("  {:34}{:10.1}{:10.1}", format!("Blocks of {frames}"), times[0], times[1]);
    }
    Ok(())
}

/// The first designs the headphone filters, so this has to come before any Decoder.
pub fn twenty_on_stereo_tracks(entry: &PluginEntry) -> Result<()> {
    let times = timings(20, || Plugin::start(entry, Product::Panner, (2, 2), RATE).map(drop))?;
    let [first, all] = [times[0], times.iter().sum()].map(|seconds| 1e3 * seconds);
    println!("\n20 Panners on stereo tracks are activated in {all:.0} ms, the first in {first:.0}");
    Ok(())
}
