//! Presets, layouts and heads, chosen in the editor.

use crate::harness::EditorHarness;
use egui::OutputCommand;
use egui_kittest::kittest::Queryable;
use std::path::Path;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Product, Side};

#[test]
fn every_built_in_preset_is_in_the_menu_and_sets_its_values() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/presets").read_dir().unwrap()
    {
        let preset = Preset::read(&file.unwrap().path()).unwrap();
        editor.set("Azimuth = 33; Morph = 9").click("Presets").click(&preset.name);
        for &(param, value) in preset.values.iter() {
            assert_eq!(editor.get(param), value, "{}", preset.name);
        }
        assert_eq!(
            (
                editor.get(Param::Azimuth),
                EditorHarness::gesture(&editor.edits(), Param::Morph).len()
            ),
            (33.0, 1)
        );
    }
}

#[test]
fn own_preset_is_saved_and_loaded_and_replaced_only_after_a_question() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor
        .set("Design B = Cap; Azimuth = -20")
        .click("Presets")
        .click("Save as...")
        .enter("Café v1.2");
    let path = editor.presets.path().join("Café v1.2.json");
    let saved = std::fs::read(&path).unwrap();
    editor
        .set("Design B = Basic; Azimuth = 5")
        .click("Presets")
        .click("Save as...")
        .enter("Café v1.2");
    assert_eq!(std::fs::read(&path).unwrap(), saved);
    assert!(editor.says("Café v1.2.json exists already"));
    editor.click("Keep it").click("Cancel").click("Presets").click("Café v1.2");
    assert_eq!([Param::Design(Side::B), Param::Azimuth].map(|param| editor.get(param)), [5.0, 5.0]);
    editor.click("Presets").click("Open whole...").enter("Café v1.2.json");
    assert_eq!(editor.get(Param::Azimuth), -20.0);
    editor
        .set("Azimuth = 5")
        .click("Presets")
        .click("Save as...")
        .enter("Café v1.2")
        .click("Replace");
    assert!(Preset::read(&path).unwrap().values.contains(&(Param::Azimuth, 5.0)));
}

#[test]
fn double_click_on_a_folder_goes_down_once_and_opens_nothing() {
    for inside in ["inner/", "inner.json"] {
        let mut editor = EditorHarness::new(Product::Panner, 16);
        let outer = editor.presets.path().join("outer");
        std::fs::create_dir_all(&outer).unwrap();
        match inside.strip_suffix('/') {
            Some(folder) => std::fs::create_dir(outer.join(folder)).unwrap(),
            None => std::fs::write(outer.join(inside), "").unwrap(),
        }
        let row = editor.click("Presets").click("Open...").rect("outer/").center();
        editor.button(row, true).button(row, false).button(row, true).button(row, false);
        assert!(editor.settle().says(inside) && editor.harness.state().notice().is_none());
    }
}

#[test]
fn damaged_preset_names_its_fault_and_changes_nothing() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    let text = r#"{"zonal_format": 1, "plugin": "panner", "parameters": {"azimuth": 10, "morph": "much"}}"#;
    std::fs::write(editor.presets.path().join("Broken.json"), text).unwrap();
    assert!(
        editor
            .click("Presets")
            .click("Broken")
            .fault()
            .contains("Broken.json: \"parameters\": Morph: \"much\" is not a number"),
        "{}",
        editor.fault()
    );
    assert_eq!((editor.get(Param::Azimuth), editor.edits()), (0.0, vec![]));
}

#[test]
fn weights_are_copied_as_csv() {
    let mut editor = EditorHarness::new(Product::Shaper, 9);
    let button = editor.set("Design A = In-phase").page("Design").rect("Copy weights").center();
    let commands = &editor
        .button(button, true)
        .button(button, false)
        .harness
        .output()
        .platform_output
        .commands;
    assert_eq!(*commands, [OutputCommand::CopyText("degree,weight\n0,1.0\n1,0.5\n2,0.1\n".into())]);
}

#[test]
fn refused_room_says_why_and_the_previous_one_stays() {
    let mut editor = EditorHarness::new(Product::Decoder, 9);
    editor.set("Output = Loudspeakers").click("Room").click("5.1");
    assert!(
        editor.click("Room").click("22.2").fault().contains("it needs 24, and the track has 9")
    );
    let path = editor.presets.path().join("room.csv");
    std::fs::write(&path, "azimuth,channel\n0,1\n90,2\n-90,2\n").unwrap();
    assert!(
        editor
            .click("Dismiss")
            .click("Room")
            .click("Open a layout...")
            .enter(path.to_str().unwrap())
            .fault()
            .contains("channel 2 is used twice")
    );
    assert_eq!(editor.instance.room_and_head().room.name(), "5.1");
}

#[test]
fn exported_decoder_is_imported_as_a_matrix() {
    let mut editor = EditorHarness::new(Product::Decoder, 9);
    let path = editor.presets.path().join("quad.json");
    editor
        .set("Output = Loudspeakers")
        .click("Room")
        .click("Export as IEM JSON...")
        .enter(path.to_str().unwrap());
    editor.click("Room").click("Import a decoder...").enter(path.to_str().unwrap());
    assert!(
        editor.instance.room_and_head().room.is_imported()
            && editor.harness.query_by_label("Method").is_none()
    );
}

#[test]
fn imported_decoder_sets_its_design_and_what_is_not_understood_is_shown() {
    let mut editor = EditorHarness::new(Product::Decoder, 9);
    let path = editor.presets.path().join("pair.json");
    let text = r#"{"Decoder": {"ExpectedInputNormalization": "n3d", "Weights": "inPhase",
        "Matrix": [[1, 1, 0, 0], [1, -1, 0, 0]], "Routng": [2, 1], "SubwooferChannel": 3}}"#;
    std::fs::write(&path, text).unwrap();
    editor.set("Output = Loudspeakers").click("Room").click("Import a decoder...");
    assert!(editor.enter(path.to_str().unwrap()).fault().contains("Did you mean \"Routing\"?"));
    let design = Product::Decoder.param_named("Design A").unwrap();
    assert_eq!(Ok(editor.get(design)), design.parse("In-phase"));
    assert_eq!(editor.get(Param::Subwoofer), 1.0);
}

#[test]
fn head_is_loaded_and_a_damaged_one_leaves_it_playing() {
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    let good = Path::new(env!("CARGO_MANIFEST_DIR")).join("../core/tests/data/cartesian.sofa");
    let damaged = editor.presets.path().join("cut.sofa");
    std::fs::write(&damaged, &std::fs::read(&good).unwrap()[..5000]).unwrap();
    for path in [good, damaged] {
        editor.click("Head").click("Open a SOFA file...").enter(path.to_str().unwrap());
        assert_eq!(editor.instance.room_and_head().head().name(), "cartesian");
    }
    assert!(editor.fault().contains("cut.sofa"));
}

#[test]
fn import_whose_editor_closes_meanwhile_still_sets_its_design() {
    let mut editor = EditorHarness::new(Product::Decoder, 9);
    let path = editor.presets.path().join("pair.json");
    let text = r#"{"Decoder": {"ExpectedInputNormalization": "n3d", "Weights": "inPhase",
        "Matrix": [[1, 1, 0, 0], [1, -1, 0, 0]]}}"#;
    std::fs::write(&path, text).unwrap();
    editor.set("Output = Loudspeakers").click("Room").click("Import a decoder...");
    editor.send(egui::Event::Text(path.to_str().unwrap().to_owned())).settle();
    let (key, modifiers) = (egui::Key::Enter, egui::Modifiers::NONE);
    editor.send(egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    });
    let instance = editor.instance.clone();
    drop(editor);
    let design = Param::Design(Side::A);
    assert_eq!(Ok(instance.settings().get(design)), design.parse("In-phase"));
}

#[test]
fn own_preset_leaves_level_and_routing_and_its_name_is_saved_with_the_project() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.set("Diffuse = 40; Gain = 6; Format = FuMa; Input = Mono");
    editor.click("Presets").click("Save as...").enter("Pad");
    editor
        .set("Diffuse = 0; Gain = -3; Format = AmbiX; Input = Stereo")
        .click("Presets")
        .click("Pad");
    let params = [Param::Diffuse, Param::Gain, Param::Format, Param::Input];
    assert_eq!(params.map(|param| editor.get(param)), [40.0, -3.0, 0.0, 0.0]);

    let mut reopened = EditorHarness::new(Product::Panner, 16);
    reopened.instance.load(&editor.click("Presets").click("Quiet rear").instance.save()).unwrap();
    let shown = |editor: &mut EditorHarness| {
        editor.settle().harness.get_by_label("Presets").value().unwrap()
    };
    assert_eq!(shown(&mut reopened), "Quiet rear");
    assert_eq!(shown(reopened.set("Design A = Basic")), "Quiet rear (changed)");
}
