//! Runs both bundles on the system that this was built for: their sound, OSC, and their editors in a
//! real window. `cargo xtask hosts` starts it under Xvfb, and under Wine.
//!
//! Usage: check-bundles FOLDER SCALE OPENINGS. The scale is the screen's, such as 1.5.

#![allow(clippy::undocumented_unsafe_blocks, reason = "every call gets pointers to live objects")]
#![cfg_attr(target_os = "macos", allow(unused))]

#[cfg(not(target_os = "macos"))]
mod desktop;
#[cfg(not(target_os = "macos"))]
mod editor;
#[cfg(not(target_os = "macos"))]
mod formats;
mod osc;
mod sound;

use anyhow::{Result, bail, ensure};
use std::fmt::Debug;
use std::path::Path;
use std::time::Duration;
use zonal_testhost::{clap, vst3};

fn expect<T: PartialEq + Debug>(claim: &str, actual: T, expected: T) -> Result<()> {
    ensure!(actual == expected, "FAILED {claim}: {actual:?} is not {expected:?}");
    println!("ok {claim}");
    Ok(())
}

/// Gives a plugin's timers their turn, as a host's main thread does.
fn run_timers(plugin: &vst3::Plugin) {
    #[cfg(windows)]
    desktop::dispatch_messages();
    plugin.host.idle();
}

/// Whether `is_done` holds within a few seconds.
fn comes_true(mut is_done: impl FnMut() -> Result<bool>) -> Result<bool> {
    for _ in 0..3000 {
        if is_done()? {
            return Ok(true);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(false)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, folder, scale, openings] = &arguments[..] else {
        bail!("name a folder, a scale and a count")
    };
    let clap = clap::load(&Path::new(folder).join("Zonal.clap"))?;
    let vst3 = vst3::load(&Path::new(folder).join("Zonal.vst3"))?;
    sound::check(&clap, &vst3)?;
    osc::check(&clap, &vst3)?;
    #[cfg(not(target_os = "macos"))]
    editor::check(&clap, &vst3, scale.parse()?, openings.parse()?)?;
    Ok(())
}
