//! `cargo xtask`. Each task builds what it needs and no more, so those that play sound are in the
//! workbench.

use anyhow::Result;
use clap::Parser;
use std::process::Command;
use xtask::*;

fn main() -> Result<()> {
    let pass_on = |program| run(Command::new(program).args(std::env::args_os().skip(1)));
    match Task::parse() {
        Task::Bundle => bundle::bundle().map(drop),
        Task::Install { from } => install::install(from.as_deref()),
        Task::Standalone => standalone::build().map(|path| println!("Built {}", path.display())),
        Task::Compatibility => compatibility::check(),
        Task::Screenshots => screenshots::screenshots(),
        Task::Package => run(&mut cargo(&["run", "--locked", "--package", "zonal-packager"])),
        // The benchmark's own loops must be optimised too.
        Task::Bench { .. } => {
            let packages = ["--package", "zonal-cli", "--package", "zonal-workbench"];
            run(cargo(&["build", "--release", "--locked"]).args(packages))?;
            pass_on(bundle::program("release", "workbench"))
        }
        _ => {
            run(&mut cargo(&["build", "--locked", "--bin", "workbench"]))?;
            pass_on(bundle::checked_program("workbench"))
        }
    }
}
