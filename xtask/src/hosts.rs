//! `cargo xtask hosts`: the bundle in hosts that others wrote. The checks are in `xtask/hosts`.

use crate::bundle::bundle;
use crate::{root, run, target};
use anyhow::{Result, ensure};
use std::process::{Command, Stdio};

/// Something that a check needs, as a shell command that succeeds if it is there, and how to get it.
type Need = (&'static str, &'static str);

const PYTHON: Need = (
    "python3 -c 'import dawdreamer, pedalboard, PIL, scipy, soundfile'",
    "pip install -r xtask/hosts/requirements.txt",
);
const ARDOUR: Need =
    ("command -v ardour7-lua", "apt-get install ardour, which is 7.3 in Debian 12");
const VALIDATOR: Need =
    ("command -v clap-validator", "put clap-validator 0.4 from free-audio on the PATH");
const DISPLAY: Need = (
    "command -v xvfb-run && command -v openbox && command -v xdotool",
    "apt-get install xvfb xauth openbox xdotool libgl1 libgl1-mesa-dri libxkbcommon-x11-0",
);

pub fn check(is_quick: bool) -> Result<()> {
    let bundles = bundle()?;
    let script = |mut command: Command, name: &str| {
        command.arg(root().join("xtask/hosts").join(name)).arg(&bundles.vst3);
        command
    };
    let on_display = |options: &str| {
        let mut command = Command::new("xvfb-run");
        command.args(["-a", "-s", &format!("-screen 0 1400x1000x24 {options}"), "python3"]);
        script(command, "in_dawdreamer.py")
    };
    let (mut validator, mut editor) = (Command::new("clap-validator"), on_display(""));
    validator.args(["--verbosity", "warn", "validate", "--only-failed"]).arg(&bundles.clap);
    editor.arg(target());
    let checks: [(&str, &[Need], Command); 5] = [
        ("pedalboard", &[PYTHON], script(Command::new("python3"), "in_pedalboard.py")),
        ("Ardour", &[PYTHON, ARDOUR], script(Command::new("python3"), "in_ardour.py")),
        ("clap-validator", &[VALIDATOR], validator),
        ("DawDreamer", &[PYTHON, DISPLAY], editor),
        ("DawDreamer without OpenGL", &[PYTHON, DISPLAY], on_display("-extension GLX")),
    ];

    let mut faults = Vec::new();
    for (host, needs, mut command) in checks.into_iter().take(if is_quick { 2 } else { usize::MAX })
    {
        println!("\n== {host}");
        match needs.iter().find(|(probe, _)| !succeeds(probe)) {
            Some((_, remedy)) => faults.push(format!("{host} could not be run: {remedy}")),
            None => {
                faults.extend(run(&mut command).err().map(|error| format!("{host}: {error:#}")))
            }
        }
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("\nEvery host passed.");
    Ok(())
}

fn succeeds(probe: &str) -> bool {
    let mut shell = Command::new("sh");
    shell.args(["-c", probe]).stdout(Stdio::null()).stderr(Stdio::null());
    shell.status().is_ok_and(|status| status.success())
}
