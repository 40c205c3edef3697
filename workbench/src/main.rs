//! The tasks of `cargo xtask` that play sound. xtask builds this program, and passes its words on.

mod assets;
mod bench;
mod demo;
mod hosts;

use anyhow::{Result, bail};
use clap::Parser;
use xtask::Task;

fn main() -> Result<()> {
    match Task::parse() {
        Task::Demo { file } => demo::demo(file.as_deref()),
        Task::Hosts { system: None, quick } => hosts::check(quick),
        Task::Hosts { system: Some(system), .. } if system == "lints" => hosts::lints::check(),
        Task::Hosts { .. } => hosts::windows::check(),
        Task::Bench { part } => bench::bench(part),
        Task::Assets { sofa, powers_only } => {
            if !powers_only {
                assets::derive_head(&sofa)?;
            }
            assets::derive_powers()
        }
        _ => bail!("that task is one of `cargo xtask` itself"),
    }
}
