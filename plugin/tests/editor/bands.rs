//! The view over frequency.

use crate::harness::EditorHarness;
use egui::vec2;
use egui_kittest::kittest::Queryable;
use zonal_core::params::{Param, Product};

#[test]
fn one_band_shows_no_control_of_a_band() {
    let mut editor = EditorHarness::new(Product::Shaper, 16);
    assert!(editor.harness.query_by_label("Show band 1").is_none());
    editor.page("Bands");
    assert!(editor.harness.query_by_label("Band Gain 1").is_none());
    editor.click("Bands: 3");
    assert_eq!(editor.get(Param::Bands), 3.0);
    let shown = ["Band Gain 3", "Crossover 2", "Band Gain 4", "Crossover 3"]
        .map(|label| editor.harness.query_by_label(label).is_some());
    assert_eq!(shown, [true, true, false, false]);
}

#[test]
fn crossover_is_dragged_past_another_in_one_gesture() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.set("Bands = 3").page("Bands");
    let decade = vec2(editor.rect("Map over frequency").width() / 3.0, 0.0);
    let start = editor.rect("Crossover 1 handle").center();
    editor.drag(&[start, start + decade / 2.0, start + decade]);
    assert!(
        (editor.get(Param::Crossover1) - 4000.0).abs() < 2.0,
        "{}",
        editor.get(Param::Crossover1)
    );
    assert!(!EditorHarness::gesture(&editor.edits(), Param::Crossover1).is_empty());
    assert_eq!(editor.get(Param::Crossover2), 2000.0);
}

#[test]
fn metrics_follow_the_chosen_band() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    // Basic has a directivity factor of (N + 1)².
    editor.set("Bands = 2; Band Order 1 = 1").page("Design").rect("Directivity: 6.0 dB");
    editor.page("Bands").click("Band 2").page("Design").rect("Directivity: 12.0 dB");
    editor.click("Show band 1").rect("Directivity: 6.0 dB");
    assert!(editor.set("Bands = 1").harness.query_by_label("Directivity: 12.0 dB").is_some());
}
