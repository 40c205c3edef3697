//! `zonal reverb`, and the hall of `encode`.

use crate::Folder;
use zonal_measure::{difference, largest, level};

#[test]
fn tail_is_rendered_to_its_end_and_is_that_of_encode() {
    let folder = Folder::new();
    let hall = "--reverb -6 --decay 0.3s --size 5m --pre-delay 10ms";
    folder.run("encode in.wav scene.wav --order 2 --azimuth 40");
    folder.run(&format!("reverb scene.wav hall.wav {hall}"));
    folder.run(&format!("encode in.wav both.wav --order 2 --azimuth 40 {hall} --tail"));
    let heard = folder.read("hall.wav");
    assert!(difference(&heard, &folder.read("both.wav")) < 1e-6);
    assert!(
        level(&[&heard[0][2000..]]) > 0.01
            && largest(heard[0].iter().rev().take(2000).copied()) < 1e-6
    );
    assert!(
        folder.run(&format!("encode in.wav cut.wav {hall}")).contains("--tail lets it ring out")
    );
}

#[test]
fn automation_aims_the_tail_and_a_direction_without_focus_gets_a_warning() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 1");
    folder
        .write_text("aim.csv", "time,focus,elevation,decay (s),pre-delay (ms)\n0,100,90,0.4,20\n");
    folder.run("reverb scene.wav moved.wav --automation aim.csv");
    folder.run("reverb scene.wav still.wav --focus 100 --elevation 90 --decay 0.4 --pre-delay 20");
    assert!(difference(&folder.read("moved.wav"), &folder.read("still.wav")) < 1e-6);
    assert!(folder.run("reverb scene.wav even.wav --azimuth 90 --decay 0.1").contains("--focus"));
}
