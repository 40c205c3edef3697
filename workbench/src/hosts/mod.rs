//! `cargo xtask hosts`: the bundle in hosts that others wrote. The checks are in `xtask/hosts`.

pub mod lints;
mod osc;
pub mod windows;

use anyhow::{Result, ensure};
use std::process::{Command, Stdio};
use xtask::{bundle, root, run, standalone, target};
use zonal_testhost::clap::load;

/// Something that a check needs, as a shell command that succeeds if it is there, and how to get it.
type Need = (&'static str, &'static str);

const PYTHON: Need = (
    "python3 -c 'import dawdreamer, pedalboard, PIL, scipy, soundfile'",
    "pip install -r xtask/hosts/requirements.txt",
);
const CLIENTS: Need = ("python3 -c 'import adm_osc, pythonosc'", PYTHON.1);
const ARDOUR: Need =
    ("command -v ardour7-lua", "apt-get install ardour, which is 7.3 in Debian 12");
const VALIDATOR: Need =
    ("command -v clap-validator", "put clap-validator 0.4 from free-audio on the PATH");
const STEINBERG: Need =
    ("command -v validator", "put the validator from Steinberg's VST3 SDK on the PATH");
const DISPLAY: Need =
    ("command -v xvfb-run", "apt-get install xvfb xauth libgl1 libgl1-mesa-dri libxkbcommon-x11-0");
const DESKTOP: Need = (
    "command -v openbox && command -v xdotool && command -v xwininfo",
    "apt-get install openbox xdotool x11-utils",
);

const JACK: Need = (
    "command -v jackd && python3 -c 'import jack' && ls /usr/lib/*/alsa-lib/*pcm_jack.so",
    "apt-get install jackd2 libasound2-plugins",
);

/// The start of a command that runs on a screen of its own, which holds an editor at 200 %.
fn on_display(options: &str) -> Command {
    let mut command = Command::new("xvfb-run");
    command.args(["-a", "-s", &format!("-screen 0 2400x1600x24 {options}")]);
    command
}

fn require(needs: &[Need]) -> Result<()> {
    let missing: Vec<&str> =
        needs.iter().filter(|need| !succeeds(need.0)).map(|need| need.1).collect();
    ensure!(missing.is_empty(), "this needs: {}", missing.join("; "));
    Ok(())
}

pub fn check(is_quick: bool) -> Result<()> {
    let checked = bundle::checked()?;
    let bundles = if is_quick { checked } else { bundle::bundle()? };
    let folder = bundles.clap.parent().expect("a bundle lies in a folder");
    let script = |mut python: Command, name: &str| {
        python.arg(root().join("xtask/hosts").join(name)).arg(&bundles.vst3);
        python
    };
    let python = || Command::new("python3");
    let dawdreamer = |options| {
        let mut python = on_display(options);
        python.arg("python3");
        script(python, "in_dawdreamer.py")
    };
    let editor = |scale, openings| {
        let mut command = on_display("");
        command.arg(bundle::checked_program("check-bundles")).arg(folder).args([scale, openings]);
        command
    };
    let mut clap_validator = Command::new("clap-validator");
    clap_validator.args(["--verbosity", "warn", "validate", "--only-failed"]).arg(&bundles.clap);
    // Version 0.4.1 locks one mutex twice as soon as a provider lists a second preset.
    clap_validator.args(["--exclude", "preset-discovery-(crawl|load)"]);
    let mut validator = Command::new("validator");
    validator.arg("-q").arg(&bundles.vst3);
    let mut with_opengl = dawdreamer("");
    with_opengl.arg(target());
    let mut in_windows = on_display("");
    in_windows.arg("python3");
    let mut in_windows = script(in_windows, "in_ardour_window.py");
    in_windows.arg(target());
    let checks: [(&str, &[Need], Command); _] = [
        ("pedalboard", &[PYTHON], script(python(), "in_pedalboard.py")),
        ("Ardour", &[PYTHON, ARDOUR], script(python(), "in_ardour.py")),
        ("The editor", &[DISPLAY], editor("1", if is_quick { "10" } else { "100" })),
        ("Ardour's windows", &[PYTHON, ARDOUR, DISPLAY, DESKTOP], in_windows),
        ("The editor at 144 dpi", &[DISPLAY], editor("1.5", "0")),
        ("clap-validator", &[VALIDATOR], clap_validator),
        ("Steinberg's validator", &[STEINBERG], validator),
        ("DawDreamer", &[PYTHON, DISPLAY, DESKTOP], with_opengl),
        ("DawDreamer without OpenGL", &[PYTHON, DISPLAY, DESKTOP], dawdreamer("-extension GLX")),
    ];

    let mut faults = Vec::new();
    println!("\n== OSC");
    if let Err(error) = require(&[CLIENTS]).and_then(|()| osc::check(&load(&bundles.clap)?)) {
        faults.push(format!("OSC: {error:#}"));
    }
    for (host, needs, mut command) in checks.into_iter().take(if is_quick { 3 } else { usize::MAX })
    {
        println!("\n== {host}");
        if let Err(error) = require(needs).and_then(|()| run(&mut command)) {
            faults.push(format!("{host}: {error:#}"));
        }
    }
    if !is_quick {
        println!("\n== Standalone");
        if let Err(error) = check_standalone() {
            faults.push(format!("Standalone: {error:#}"));
        }
        println!("\n== Lints for macOS and Windows");
        if let Err(error) = lints::check() {
            faults.push(format!("Lints: {error:#}"));
        }
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("\nEvery host passed.");
    Ok(())
}

fn check_standalone() -> Result<()> {
    require(&[PYTHON, CLIENTS, JACK, DISPLAY, DESKTOP])?;
    let script = root().join("xtask/hosts/standalone.py");
    run(on_display("").arg("python3").arg(script).arg(standalone::checked()?).arg(target()))
}

fn succeeds(probe: &str) -> bool {
    let mut shell = Command::new("sh");
    shell.args(["-c", probe]).stdout(Stdio::null()).stderr(Stdio::null());
    shell.status().is_ok_and(|status| status.success())
}
