//! `zonal reverb`, and the hall and the ranges of `encode`.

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

#[test]
fn path_in_metres_is_straight_and_gives_direction_and_range() {
    let folder = Folder::new();
    folder.write_text("still.csv", "time,x (cm),y (m),z\n0,0,3,4\n");
    folder.run("encode in.wav path.wav --order 1 --walls 0 --automation still.csv --tail");
    folder.run("encode in.wav flags.wav --order 1 --walls 0 --azimuth 90 --elevation 53.130102 --range 5m --tail");
    assert!(difference(&folder.read("path.wav"), &folder.read("flags.wav")) < 1e-5);

    // It passes 2 m to the left, so the left part of its direction is 2 m over its range.
    let input = folder.read("in.wav").remove(0);
    let seconds = input.len() as f64 / 48_000.0;
    folder.write_text("past.csv", &format!("time,x,y\n0,1,2\n{seconds},-1,2\n"));
    folder.run("encode in.wav past.wav --order 1 --design basic --automation past.csv");
    let heard = folder.read("past.wav");
    level(&heard);
    for at in (0..input.len()).filter(|&at| heard[0][at].abs() > 0.01) {
        let front = 1.0 - 2.0 * at as f32 / input.len() as f32;
        assert!((2.0 * heard[3][at] / heard[1][at] - front).abs() < 2e-3, "{at}");
    }
    folder.write_text("nearer.csv", &format!("time,x,y\n0,1,0\n{seconds},0.3,0\n"));
    folder.run("encode in.wav nearer.wav --order 1 --automation nearer.csv");
    let halfway = level(&[&folder.read("nearer.wav")[0][1060..1070]]);
    assert!((halfway * 0.65 / 0.5 - 1.0).abs() < 0.01, "{halfway}");
    folder.write_text("far.csv", "time,x,y\n0,90,90\n");
    assert!(folder.refusal("encode in.wav far.wav --automation far.csv").contains("127.3 m away"));
}
