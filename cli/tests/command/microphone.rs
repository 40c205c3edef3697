//! `zonal microphone`.

use crate::Folder;
use zonal_measure::{difference, level};

/// A low tone from the left, as a tetrahedron's cardioids hear it.
fn recording(folder: &Folder) -> Vec<f32> {
    let tone: Vec<f32> = (0..4000u16).map(|at| 0.4 * (f32::from(at) * 0.01).sin()).collect();
    let capsule =
        |side: f32| tone.iter().map(|sample| sample * (1.0 + side / 3f32.sqrt()) / 2.0).collect();
    folder.write("a.wav", &[1.0, -1.0, 1.0, -1.0].map(capsule));
    tone
}

#[test]
fn a_format_comes_out_in_time_and_on_its_side_from_the_built_in_array_and_from_a_file() {
    let folder = Folder::new();
    let tone = recording(&folder);
    assert!(folder.run("microphone a.wav b.wav").contains("Tetrahedron"));
    let heard = folder.read("b.wav");
    assert!(difference(&[&heard[0][..3900]], &[&tone[..3900]]) < 0.01);
    assert!(
        level(&heard[1..2]) > 0.39
            && heard[1][157] > 0.0
            && zonal_measure::largest(heard[2..].concat()) < 1e-4
    );
    let rows = "45,35.264,14.7\n-45,-35.264,14.7\n135,-35.264,14.7\n-135,35.264,14.7\n";
    for heading in ["radius (mm)", "radius"] {
        folder.write_text("mine.csv", &format!("azimuth,elevation,{heading}\n{rows}"));
        folder.run("microphone a.wav own.wav --capsules mine.csv --open");
        assert!(difference(&folder.read("own.wav"), &heard) < 1e-6);
    }
}

#[test]
fn array_that_does_not_fit_is_refused_with_its_figures() {
    let folder = Folder::new();
    recording(&folder);
    for (flags, cause) in [
        ("--array em32", "em32 has 32 capsules, and the input has only 4"),
        ("--order 3", "It carries order 1"),
        ("--array own", "--capsules"),
    ] {
        assert!(
            folder.refusal(&format!("microphone a.wav b.wav {flags}")).contains(cause),
            "{flags}"
        );
    }
}
