//! `cargo xtask hosts windows`: cross-builds for Windows, and runs all of it under Wine.

use super::{DISPLAY, Need, on_display, require, succeeds};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use xtask::{bundle, root, run, target};
use zonal_core::files::audio::{Encoding, Reader, Writer};

const TARGET: &str = "x86_64-pc-windows-gnu";
const LINKER: &str = "x86_64-w64-mingw32-gcc";

const MINGW: Need = ("command -v x86_64-w64-mingw32-gcc", "apt-get install gcc-mingw-w64-x86-64");
const WINE: Need = ("command -v wine", "apt-get install wine wine64");
const OWN_TARGET: &str =
    "test -d \"$(rustc --print target-libdir --target x86_64-pc-windows-gnu)\"";
const DEBIAN_RUST: Need = (
    "test -d \"$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library\"",
    "rustup target add x86_64-pc-windows-gnu, or apt-get install rustc-web cargo-web rust-web-src",
);

/// Rust's library imports this function, and Wine 8 lacks the library that has it.
const PROCESS_PRNG: &str = "#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
";

fn folder() -> PathBuf {
    target().join("windows")
}

fn program(name: &str) -> PathBuf {
    folder().join(TARGET).join("release").join(format!("{name}.exe"))
}

fn build() -> Result<()> {
    let mut cargo = xtask::cargo(&["build"]);
    if !succeeds(OWN_TARGET) {
        // Debian's Rust comes with the source of its library, and can build that for the target.
        cargo = Command::new("/usr/bin/cargo");
        cargo
            .args(["build", "-Zbuild-std"])
            .current_dir(root())
            .env_clear()
            .envs(xtask::environment());
        cargo
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTC", "/usr/bin/rustc")
            .env_remove("LD_LIBRARY_PATH");
    }
    run(cargo.args(["--release", "--locked", "--target", TARGET, "--target-dir"]).arg(folder()))?;
    let library = program("zonal").with_file_name("zonal_plugin.dll");
    bundle::wrap(&library, &folder().join("bundled"), ["windows", "x86_64"])?;
    let source = folder().join("prng.c");
    fs::write(&source, PROCESS_PRNG)?;
    let library = program("zonal").with_file_name("bcryptprimitives.dll");
    run(Command::new(LINKER).arg("-shared").arg(source).arg("-o").arg(library).arg("-ladvapi32"))
}

/// A Wine installation of its own, which ends with this value.
struct Wine(tempfile::TempDir);

impl Wine {
    fn new() -> Result<Self> {
        let wine = Self(tempfile::tempdir()?);
        run(wine.with_prefix(on_display("")).args(["wineboot", "-i"]).stderr(Stdio::null()))?;
        wine.wait()?;
        Ok(wine)
    }

    fn with_prefix(&self, mut command: Command) -> Command {
        command.env("WINEPREFIX", self.0.path().join("prefix")).env("WINEDEBUG", "-all");
        command.env("WINEDLLOVERRIDES", "mscoree=;mshtml=").env("LC_ALL", "C.UTF-8");
        command
    }

    /// Each display needs a new server.
    fn wait(&self) -> Result<()> {
        run(self.with_prefix(Command::new("wineserver")).arg("-w"))
    }

    fn command(&self, name: &str) -> Command {
        let mut command = self.with_prefix(Command::new("wine"));
        command.arg(program(name));
        command
    }

    fn check_bundles(&self, bundles: &Path, dpi: u32, openings: u32) -> Result<()> {
        let key = [
            "reg",
            "add",
            r"HKCU\Control Panel\Desktop",
            "/v",
            "LogPixels",
            "/t",
            "REG_DWORD",
            "/f",
            "/d",
        ];
        run(self
            .with_prefix(Command::new("wine"))
            .args(key)
            .arg(dpi.to_string())
            .stdout(Stdio::null()))?;
        self.wait()?;
        let mut check = self.with_prefix(on_display(""));
        check.arg("wine").arg(program("check-bundles")).arg(windows_path(bundles));
        run(check.args([(f64::from(dpi) / 96.0).to_string(), openings.to_string()]))?;
        self.wait()
    }

    /// Installs twice, and returns the folder that then holds both bundles side by side.
    fn check_install(&self) -> Result<PathBuf> {
        for _ in 0..2 {
            run(self
                .command("xtask")
                .args(["install", "--from"])
                .arg(windows_path(&folder().join("bundled"))))?;
        }
        let users = fs::read_dir(self.0.path().join("prefix/drive_c/users"))?;
        let mut homes =
            users.flatten().map(|user| user.path().join("AppData/Local/Programs/Common"));
        let common =
            homes.find(|common| common.is_dir()).context("FAILED nothing was installed")?;
        let together = self.0.path().join("installées ici");
        fs::create_dir(&together)?;
        for bundle in ["CLAP/Zonal.clap", "VST3/Zonal.vst3"].map(|name| common.join(name)) {
            fs::rename(&bundle, together.join(bundle.file_name().unwrap_or_default()))?;
        }
        println!("ok Both bundles are in the user's plugin folders");
        Ok(together)
    }

    fn check_command(&self) -> Result<()> {
        let folder = self.0.path().join("Mes pièces à écouter");
        fs::create_dir(&folder)?;
        let [input, moves, output] =
            ["voix d'été.wav", "Bewegung für 音.csv", "scène 1.wav"].map(|name| folder.join(name));
        let mut writer = Writer::create(&input, 48_000.0, 1, Encoding::Float32)?;
        writer.write(&[[0.5; 4801]])?;
        writer.finish()?;
        fs::write(&moves, "time;azimuth\r\n0;0\r\n0,1;90\r\n")?;
        // The second run replaces the first one's file.
        for _ in 0..2 {
            let mut zonal = self.command("zonal");
            zonal
                .args(["encode", "--order", "7"])
                .args([&input, &output].map(|path| windows_path(path)));
            run(zonal.arg("--automation").arg(windows_path(&moves)))?;
        }
        let scene = Reader::open(&output)?.read_to_end()?;
        ensure!(
            scene.len() == 64 && (scene[1][1600] - 0.25).abs() < 1e-6,
            "FAILED the render is wrong"
        );
        println!("ok The command renders on paths with spaces and accents");
        Ok(())
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.with_prefix(Command::new("wineserver")).arg("-k").status().ok();
    }
}

fn windows_path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

pub fn check() -> Result<()> {
    let compiler = (!succeeds(OWN_TARGET)).then_some(DEBIAN_RUST);
    require(&[MINGW, WINE, DISPLAY].into_iter().chain(compiler).collect::<Vec<_>>())?;
    build()?;
    let wine = Wine::new()?;
    wine.check_command()?;
    let installed = wine.check_install()?;
    for (dpi, openings) in [(96, 100), (144, 0), (192, 0)] {
        println!("\n== The installed bundles at {dpi} dpi");
        wine.check_bundles(&installed, dpi, openings)?;
    }
    println!("\nEverything passed under Wine.");
    Ok(())
}
