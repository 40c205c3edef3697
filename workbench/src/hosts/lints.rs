//! `cargo xtask hosts lints`: the lints on the code for macOS and Windows, which needs no linker.

use super::succeeds;
use anyhow::{Result, ensure};
use xtask::{cargo, run};

const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"];

pub fn check() -> Result<()> {
    for target in TARGETS {
        let has_library =
            succeeds(&format!("test -d \"$(rustc --print target-libdir --target {target})\""));
        ensure!(has_library, "this needs: rustup target add {}", TARGETS.join(" "));
        let lints = ["clippy", "--locked", "--workspace", "--all-targets", "--target", target];
        run(cargo(&lints).args(["--", "-D", "warnings"]))?;
    }
    Ok(())
}
