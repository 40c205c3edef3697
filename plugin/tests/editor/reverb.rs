//! The hall's controls, aiming the tail, and moving a source in it.

use crate::harness::EditorHarness;
use std::path::Path;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Plugin};
use zonal_plugin::editor::MIN_SIZE;

#[test]
fn drag_on_the_map_aims_the_tail_and_gives_it_a_focus_in_one_step() {
    let mut editor = EditorHarness::as_inserted(Plugin::Reverb, 16, MIN_SIZE, 1.0);
    assert!(editor.set("Treble Decay = 0.4").settle().says("It rings for 1.8, 1.5 and 0.6 s"));
    assert!(!editor.says("Hold"));
    let path = [0.2, 0.4, 0.5].map(|left| editor.on("Map view", left, 0.0));
    editor.set("Dry = -60").drag(&path);
    let mut sums = [0.0; 2];
    for _ in 0..60 {
        let heard = editor.play(&[zonal_core::Direction::from_degrees(0.0, 0.0)]);
        for (sum, row) in sums.iter_mut().zip(&heard) {
            *sum += row.iter().zip(&heard[0]).map(|(a, b)| a * b).sum::<f32>();
        }
    }
    assert!((sums[1] / sums[0] - 0.861).abs() < 0.05, "{sums:?}");
    editor.click("Undo");
    assert_eq!([Param::Focus, Param::Azimuth].map(|param| editor.get(param)), [0.0; 2]);
}

#[test]
fn every_hall_is_in_the_menu_and_a_panner_has_those_without_an_aim() {
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/halls").read_dir().unwrap() {
        let preset = Preset::read(&file.unwrap().path()).unwrap();
        let mut reverb = EditorHarness::new(Plugin::Reverb, 4);
        reverb.set("Focus = 7").page("Space").click("Halls").click(&preset.name);
        assert!(
            preset.values.iter().all(|&(param, value)| reverb.get(param) == value),
            "{}",
            preset.name
        );
        let mut panner = EditorHarness::new(Plugin::Panner, 4);
        let is_offered = panner.set("Azimuth = 33").page("Space").click("Halls").says(&preset.name);
        assert_eq!(is_offered, reverb.get(Param::Focus) == 0.0);
        if is_offered {
            assert_eq!(panner.click(&preset.name).get(Param::Azimuth), 33.0);
            assert!(Param::OF_HALL.iter().all(|&param| panner.get(param) == reverb.get(param)));
        }
    }
}

#[test]
fn own_preset_of_the_reverb_keeps_its_hall_and_a_typed_level_is_guarded() {
    let mut editor = EditorHarness::new(Plugin::Reverb, 4);
    editor.set("Decay = 4; Elevation = 50").click("Presets").click("Save as...").enter("Mine");
    editor.set("Decay = 1; Elevation = 0").click("Presets").click("Mine");
    assert_eq!([Param::Decay, Param::Elevation].map(|param| editor.get(param)), [4.0, 50.0]);
    assert_eq!(editor.page("Space").click("Reverb").enter("12").get(Param::Gain), -12.0);
}

#[test]
fn straight_drag_in_the_hall_is_a_straight_path_and_one_step_that_shows_its_gain() {
    let mut editor = EditorHarness::new(Plugin::Panner, 4);
    editor.set("Range = 4; Azimuth = 30").page("Space");
    let place = |editor: &EditorHarness| {
        let (sine, cosine) = editor.get(Param::Azimuth).to_radians().sin_cos();
        [cosine, sine].map(|part| part * editor.get(Param::Range))
    };
    let path = [0.5, 0.3, 0.0, -0.5].map(|up| editor.on("Hall from above", 0.7, up));
    assert!(editor.says("12.0 dB quieter"));
    editor.drag(&path);
    let [front, left] = place(&editor);
    assert!(front < -1.0 && (left - 2.0).abs() < 0.02, "{front} {left}");
    editor.click("Undo");
    assert_eq!([Param::Range, Param::Azimuth].map(|param| editor.get(param)), [4.0, 30.0]);
    assert!(editor.set("Range = 0.5").settle().says("6.0 dB louder"));
    editor.set("Range = 100").click("Range").enter("0.25");
    assert!(editor.get(Param::Gain) < -10.0);
}
