//! `cargo xtask screenshots`: the pictures of the manual.

use crate::{bundle, cargo, root, run, target};
use anyhow::Result;
use std::process::Command;

/// Each plot's name, and the arguments of `zonal plot` that draw it.
const PLOTS: [(&str, &str); 4] = [
    ("patterns", "--order 5 --dimension 2,3 --db"),
    (
        "wide-designs",
        "--design max-flat,cap,trapezoid,slepian,dolph-chebyshev,butterworth --order 5 --db",
    ),
    ("metrics", "metrics --order 7"),
    ("loudness", "loudness --design basic --design-b in-phase"),
];

pub fn screenshots() -> Result<()> {
    let pictures = root().join("assets/pictures");
    run(cargo(&["run", "--example", "screenshots"])
        .arg(&pictures)
        .arg(target().join("screenshots")))?;
    bundle::checked()?;
    for (name, arguments) in PLOTS {
        let path = pictures.join(format!("{name}.png"));
        // The command would keep a picture that came from a checkout as a backup.
        std::fs::remove_file(&path).ok();
        run(Command::new(bundle::checked_program("zonal"))
            .arg("plot")
            .args(arguments.split(' '))
            .arg("-o")
            .arg(&path))?;
        println!("{}", path.display());
    }
    Ok(())
}
