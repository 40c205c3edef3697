//! `cargo xtask bench`. Times are the thread's CPU time, and only ratios within one run count.

mod cliffs;
mod contenders;
mod iem;
mod limits;
mod listening;
mod peers;
mod session;

use anyhow::Result;
use contenders::Contender;
use cpu_time::ThreadTime;
use xtask::BenchPart as Part;
use xtask::bundle::bundle;
use xtask::{cargo, run};
use zonal_testhost::clap::load;

const RATE: f64 = 48_000.0;
const ROUNDS: usize = 31;

/// Runs `only`, or else every part.
pub fn bench(only: Option<Part>) -> Result<()> {
    let entry = load(&bundle()?.clap)?;
    let wants = |part| only.is_none_or(|only| only == part);
    println!("\nVector unit: {}", zonal_core::dsp::VectorUnit::detect().name());
    if wants(Part::Listening) {
        listening::twenty_on_stereo_tracks(&entry)?;
        listening::hold_and_binaural(&entry)?;
        listening::diffuse(&entry)?;
        listening::orbit(&entry)?;
    }
    if wants(Part::Peers) {
        peers::compare(&entry)?;
    }
    if wants(Part::Limits) {
        limits::real_time(&entry)?;
    }
    if wants(Part::Cliffs) {
        cliffs::search(&entry)?;
    }
    if wants(Part::Files) {
        limits::files()?;
    }
    if wants(Part::Editor) {
        run(&mut cargo(&[
            "run",
            "--release",
            "--package",
            "zonal-plugin",
            "--example",
            "frame_time",
        ]))?;
    }
    Ok(())
}

/// The value that `share` of the values lie below.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let place = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

/// Each contender's median time for a frame, in nanoseconds, over rounds in which they take turns.
fn side_by_side(contenders: &mut [Box<dyn Contender + '_>], frames: usize) -> Result<Vec<f64>> {
    let time = |contender: &mut dyn Contender, blocks: usize| {
        let start = ThreadTime::now();
        contender.run(blocks).map(|()| start.elapsed().as_nanos() as f64 / (blocks * frames) as f64)
    };
    let mut lanes = Vec::new();
    for contender in contenders {
        // Half a second lets every glide settle. Then each turn is sized to about 4 ms.
        contender.run(RATE as usize / 2 / frames)?;
        let blocks = (4e6 / frames as f64 / time(&mut **contender, 16)?) as usize;
        lanes.push((contender, blocks.max(8), Vec::new()));
    }
    for _ in 0..ROUNDS {
        for (contender, blocks, times) in &mut lanes {
            times.push(time(&mut ***contender, *blocks)?);
        }
    }
    Ok(lanes.into_iter().map(|(.., times)| quantile(times, 0.5)).collect())
}
