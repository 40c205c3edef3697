//! Zonal Microphone's panel.

use crate::harness::EditorHarness;
use zonal_core::params::{Param, Plugin};

#[test]
fn panel_tells_where_orders_start_and_names_a_dead_capsule_a_clipped_one_and_a_narrow_track() {
    let mut editor = EditorHarness::new(Plugin::Microphone, 19);
    assert!(editor.settle().says("Order 1 throughout"));
    editor.click("Array").click("em32: 32 capsules, order 4");
    assert!(editor.settle().says("em32 has 32 capsules, and the input has only 19"));
    editor.click("Array").click("ZM-1: 19 capsules, order 3");
    assert!(editor.settle().says("Order 3 from 1.8 kHz") && editor.says("blur from 3.3 kHz"));
    let mut inputs = vec![vec![0.2; 512]; 19];
    inputs[6].fill(0.0);
    editor.play_inputs(&inputs);
    assert!(editor.settle().says("Capsule 7 is silent"));
    inputs[6].fill(1.0);
    editor.play_inputs(&inputs);
    assert!(editor.settle().says("Capsule 7 has clipped"));
    let treble = editor.on("Pattern at 1 kHz", 0.0, 0.0) + egui::vec2(100.0, 0.0);
    assert!(!editor.drag(&[treble, treble]).says("Pattern at 1 kHz"));
}

#[test]
fn normalise_that_would_boost_the_bass_turns_gain_down() {
    let mut editor = EditorHarness::new(Plugin::Microphone, 64);
    editor.set("Array = em64").page("Set-up").click("Normalise").click("On-axis");
    assert!(editor.get(Param::Gain) < -10.0);
}
