//! Own weights, the ring, nulls and Sharpness.

use crate::Folder;
use serde_json::json;
use zonal_measure::{difference, largest};

#[test]
fn whatever_zonal_weights_prints_plays_as_the_design_does() {
    let folder = Folder::new();
    for design in ["cap --angle 100", "ring --angle 140", "nulls --first-null 70 --second-null 150"]
    {
        folder.run(&format!("encode in.wav named.wav --order 3 --azimuth 40 --design {design}"));
        for style in ["", " --csv", " --json"] {
            folder.write_text("own.txt", &folder.run(&format!("weights --design {design}{style}")));
            folder.run("encode in.wav own.wav --order 3 --azimuth 40 --weights own.txt");
            assert!(
                difference(&folder.read("own.wav"), &folder.read("named.wav")) < 1e-7,
                "{design}{style}"
            );
        }
    }
    folder.run("encode in.wav b.wav --order 1 --weights-b 0,1 --morph 100");
    assert_eq!(folder.gains("b.wav"), [0, 0, 0, 1000]);
    assert!(
        folder
            .refusal("encode in.wav b.wav --weights 0,0")
            .contains("--weights: there is no weight")
    );
}

#[test]
fn beam_is_deaf_at_a_null_and_a_design_flag_overrides_a_custom_preset() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 3 --azimuth 75");
    let preset = r#"{"zonal_format": 6, "plugin": "beam", "parameters": {"custom_a": "Nulls", "first_null_a": 75}}"#;
    folder.write_text("null.json", preset);
    folder.run("beam scene.wav deaf.wav --preset null.json");
    folder.run("beam scene.wav open.wav --preset null.json --design in-phase");
    assert!(largest(folder.read("deaf.wav").concat()) < 1e-5);
    assert_eq!(folder.gains("open.wav"), [249]);
    assert!(folder.run("beam scene.wav x.wav --design cap --first-null 9").contains("nulls only"));
    assert!(folder.run("weights --design nulls --order 1 --second-null 40").contains("no room"));
    assert_eq!(
        folder.json("weights --design nulls --first-null 90 --json")["nulls"],
        json!([90.0])
    );
}

#[test]
fn sharpness_lengthens_the_energy_vector_and_reaches_a_render() {
    let folder = Folder::new();
    let r_e = |flag: &str| {
        folder.json(&format!("methods 5.1 --order 2 --json{flag}"))[4]["mean_r_e"].as_f64().unwrap()
    };
    assert!(r_e(" --sharpness 100") > r_e("") + 0.02);
    folder.run("encode in.wav scene.wav --order 2 --azimuth 60");
    folder.run("decode scene.wav plain.wav --layout 5.1");
    folder.run("decode scene.wav sharp.wav --layout 5.1 --sharpness 100");
    assert!(difference(&folder.read("plain.wav"), &folder.read("sharp.wav")) > 0.01);
}
