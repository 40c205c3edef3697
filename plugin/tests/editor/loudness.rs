//! No click is dangerously loud, by the level that really comes out.

use crate::harness::EditorHarness;
use zonal_core::params::{Param, Product};
use zonal_measure::level;

const CLOUD: &str = "Design A = Cap; Angle A = 360";

impl EditorHarness {
    /// The power of the outputs in dB, for a second of dull noise.
    pub fn decibels(&mut self) -> f64 {
        let mut random = fastrand::Rng::with_seed(3);
        let mut state = 0.0;
        let mut dull = |_| {
            state = 0.7 * state + 0.01 * (random.f32() - 0.5);
            state
        };
        let mut inputs = vec![vec![0.0; 48_000]; self.instance.widths().inputs];
        inputs[0] = (0..48_000).map(&mut dull).collect();
        let outputs = self.play_inputs(&inputs);
        level(&outputs);
        let settled = outputs.iter().flat_map(|channel| &channel[12_000..]);
        10.0 * settled.map(|&sample| f64::from(sample).powi(2)).sum::<f64>().log10()
    }

    /// How many dB the clicks add.
    fn rise(&mut self, labels: &[&str]) -> f64 {
        let before = self.decibels();
        for label in labels {
            self.click(label);
        }
        self.decibels() - before
    }
}

fn on_headphones(values: &str) -> EditorHarness {
    let mut editor = EditorHarness::new(Product::Panner, 2);
    editor.set("Binaural = On").set(values);
    editor
}

#[test]
fn hold_goes_off_with_a_loud_normalise_and_one_undo_brings_both_back() {
    for (normalise, value) in [("On-axis", 1.0), ("Energy", 2.0)] {
        let mut editor =
            on_headphones(&format!("{CLOUD}; Hold = Headphones; Normalise = {normalise}"));
        assert!(editor.rise(&["Hold for headphones"]) < 0.0);
        assert!(editor.fault().contains("Normalise is now Pressure"));
        assert_eq!([Param::Normalise, Param::Gain].map(|param| editor.get(param)), [0.0; 2]);
        editor.click("Undo");
        assert_eq!([Param::Hold, Param::Normalise].map(|param| editor.get(param)), [1.0, value]);
    }
    let mut harmless = on_headphones("Design A = Basic; Hold = Headphones; Normalise = Energy");
    assert_eq!(harmless.click("Hold for headphones").get(Param::Normalise), 2.0);
    assert!(harmless.harness.state().notice().is_none());
}

#[test]
fn no_other_click_goes_far_past_the_level_of_basic() {
    let hidden = format!("{CLOUD}; Normalise = On-axis; Binaural = Off");
    let cases: [(&str, &[&str]); _] = [
        (CLOUD, &["Set-up page", "Normalise", "On-axis"]),
        (&hidden, &["Headphones"]),
        ("Design B = Cap; Angle B = 360; Normalise = On-axis", &["Design page", "Swap A and B"]),
        ("Angle A = 360; Normalise = On-axis", &["Design A", "Cap"]),
        ("Design B = Cap", &["Set-up page", "Compensate", "In-phase"]),
        ("Compensate = In-phase; Hold = Headphones", &["Hold for headphones"]),
    ];
    let basic = on_headphones("").decibels();
    for (values, clicks) in cases {
        let mut editor = on_headphones(values);
        editor.rise(clicks);
        let above = editor.decibels() - basic;
        assert!(above < 3.0 && editor.fault().contains(" LU"), "{clicks:?}: {above} dB");
    }
}

#[test]
fn no_built_in_preset_hides_a_normalise_under_hold() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/presets");
    for entry in std::fs::read_dir(folder).unwrap() {
        let preset = zonal_core::files::preset::Preset::read(&entry.unwrap().path()).unwrap();
        let is_set =
            |wanted| preset.values.iter().any(|&(param, value)| param == wanted && value > 0.0);
        assert!(!(is_set(Param::Hold) && is_set(Param::Normalise)), "{}", preset.name);
    }
}
