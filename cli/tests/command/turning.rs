//! Rotation, a tracker's log and distance on the command line.

use crate::Folder;

#[test]
fn shape_turns_and_converts_and_encode_takes_one_distance_for_all_or_one_for_each() {
    let folder = Folder::new();
    folder.run("encode in.wav near.wav --order 1 --distance 0.5");
    folder.run("shape near.wav out.wav --yaw 90 --roll 33 --output-format fuma");
    assert_eq!(folder.gains("out.wav"), [707, 0, 500, 0]);
    folder.write("two.wav", &[vec![0.5], vec![0.5]]);
    for (flags, expected) in [("0.5", [2000, 500, 0, 500]), ("0.5 --distance 0", [2000, 0, 0, 500])]
    {
        folder.run(&format!(
            "encode two.wav out.wav --order 1 --azimuth 0 --azimuth 90 --distance {flags}"
        ));
        assert_eq!(folder.gains("out.wav"), expected);
    }
}

#[test]
fn head_that_follows_a_source_keeps_it_in_front() {
    let folder = Folder::new();
    let row =
        |step: u8| format!("{},{}\n", 0.01 * f64::from(step), (355 + 3 * i32::from(step)) % 360);
    folder.write_text("log.csv", &format!("time,yaw\n{}", (0..6).map(row).collect::<String>()));
    folder.write_text("moves.csv", "time,azimuth\n0,-5\n0.05,10\n");
    folder.run("encode in.wav moving.wav --order 3 --automation moves.csv");
    folder.run("encode in.wav front.wav --order 3");
    folder.run("decode moving.wav tracked.wav --binaural --automation log.csv");
    folder.run("decode front.wav fixed.wav --binaural");
    let [tracked, fixed] = ["tracked.wav", "fixed.wav"].map(|name| folder.read(name));
    assert!(zonal_measure::difference(&tracked, &fixed) < 1e-5);
    assert!(
        folder.run("decode front.wav out.wav --stereo --head-yaw 9").contains("headphones only")
    );
}

#[test]
fn orbit_at_a_tempo_is_the_same_as_its_automation() {
    let folder = Folder::new();
    folder.write_text("moves.csv", "time,azimuth\n0,0\n0.25,135\n");
    folder.run("encode in.wav drawn.wav --order 3 --automation moves.csv");
    let orbit = "encode in.wav orbit.wav --order 3 --azimuth-wave ramp --azimuth-depth 180";
    folder.run(&format!("{orbit} --azimuth-period 1/4 --tempo 90"));
    assert!(zonal_measure::difference(&folder.read("drawn.wav"), &folder.read("orbit.wav")) < 1e-4);
}
