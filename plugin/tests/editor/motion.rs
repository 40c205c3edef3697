//! The view of the waves.

use crate::harness::EditorHarness;
use crate::{assert_near, line};
use egui::vec2;
use zonal_core::params::{Mover, Param, Product, Wave, musical_periods};

#[test]
fn motions_take_each_others_place_and_leave_the_design_alone_as_presets_leave_them() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    assert!(!editor.says("Orbit"));
    let waves = |editor: &EditorHarness| -> Vec<Wave> {
        Mover::ALL.iter().map(|mover| mover.shape(&editor.instance.settings())).collect()
    };
    editor.page("Motion").click("Figure of eight").click("Breathe").click("Orbit");
    let expected = [Wave::Ramp, Wave::Off, Wave::Off, Wave::Off, Wave::Sine];
    assert_eq!((waves(&editor), editor.get(Param::Hold)), (expected.to_vec(), 1.0));
    let edits = editor.edits();
    assert_eq!([Param::Diffuse, Param::EvenMorph].map(|param| editor.get(param)), [100.0, 1.0]);
    let mut of_the_design = Param::design_section().filter(|&param| param != Param::EvenMorph);
    assert!(of_the_design.all(|param| edits.iter().all(|edit| edit.0 != param)));
    assert_eq!(waves(editor.click("Presets").click("Point to cloud")), expected);
    assert_eq!(waves(editor.click("Stop all")), [Wave::Off; 5]);

    let mut shaper = EditorHarness::new(Product::Shaper, 16);
    assert_eq!(shaper.page("Motion").click("Orbit").get(Param::YawDepth), 180.0);
    assert!(
        !shaper.says("Fly through")
            && !EditorHarness::new(Product::Beam, 4).page("Motion").says("Orbit")
    );
}

#[test]
fn period_is_typed_or_dragged_as_a_musical_length() {
    let mut editor = EditorHarness::new(Product::Multi, 4);
    editor.page("Motion").click("Elevation Wave").click("Sine");
    assert_eq!(editor.click("Elevation Period").enter("1/8.").get(Param::ElevationPeriod), 0.75);
    let from = editor.rect("Elevation Period").center();
    let dragged = editor.drag(&line(from, from + vec2(47.0, 0.0))).get(Param::ElevationPeriod);
    assert!(dragged > 2.0 && musical_periods().iter().any(|each| (each - dragged).abs() < 1e-5));
}

#[test]
fn source_is_taken_where_it_sounds_and_its_whole_path_follows() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.set("Azimuth Wave = Sine; Azimuth Period = 2");
    editor.play_inputs(&vec![vec![0.0; 12_000]; 2]);
    editor.settle();
    editor.drag(&line(editor.on("Map view", 0.5, 0.0), editor.on("Map view", 0.75, 0.0)));
    assert_near(editor.get(Param::Azimuth), 45.0);
}

#[test]
fn free_waves_comes_with_a_motion_and_is_offered_for_an_automated_period() {
    let mut editor = EditorHarness::new(Product::Panner, 4);
    assert_eq!(editor.page("Motion").click("Orbit").get(Param::FreeWaves), 1.0);
    editor.click("Free Waves");
    let from = editor.rect("Azimuth Period").center();
    assert!(!editor.drag(&line(from, from - vec2(60.0, 0.0))).says("Turn Free Waves on"));
    for period in 2..12 {
        editor.set(&format!("Azimuth Period = {period}")).settle();
    }
    assert_eq!(editor.click("Turn Free Waves on").get(Param::FreeWaves), 1.0);
}
