//! Undo and redo.

use crate::TURN;
use crate::harness::{EditorHarness, track};
use egui::{Key, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use serde_json::Value;
use zonal_core::params::{Param, Product};
use zonal_plugin::Instance;

/// What is saved, but for matrices, which are made when they are first needed.
fn stored(instance: &Instance) -> Value {
    let chosen = instance.room_and_head();
    let mut state: Value = serde_json::from_slice(&instance.save()).unwrap();
    state["room"] = format!("{:?}", chosen.room.layout()).into();
    state["page"].take();
    state
}

impl EditorHarness {
    fn can(&self, label: &str) -> bool {
        !self.harness.get_by_label(label).accesskit_node().is_disabled()
    }

    fn any(&self, role: Role, random: &mut fastrand::Rng) -> String {
        let all =
            self.harness.query_all_by_role(role).filter_map(|node| node.accesskit_node().label());
        let is_edit = |label: &String| {
            !["Test noise", "Presets", "Room", "Head", "Import", "Pairs"]
                .iter()
                .any(|own| label.starts_with(own))
        };
        random.choice(all.filter(is_edit).collect::<Vec<_>>()).unwrap_or("Gain".to_owned())
    }

    fn edit_at_random(&mut self, random: &mut fastrand::Rng) {
        let product = self.instance.settings().product();
        let mut shift = || vec2(80.0 * random.f32() - 40.0, 40.0 * random.f32() - 20.0);
        let [shift, other_shift] = [shift(), shift()];
        let view = if self.says("Ring view") { "Ring view" } else { "Map view" };
        match random.u8(..8) {
            0 => {
                let centre = self.rect(&self.any(Role::Slider, random)).center();
                self.drag(&[centre, centre + shift / 2.0, centre + shift])
            }
            1 => self.wheel(&self.any(Role::Slider, random), shift.x.signum()),
            2 => self.wheel(&self.any(Role::ComboBox, random), shift.x.signum()),
            3 => self.click(&self.any(Role::CheckBox, random)),
            4 => self.drag(&[
                self.rect(view).center() + other_shift / 9.0,
                self.rect(view).center() + shift,
            ]),
            5 => {
                self.click("Presets").click(random.choice(["Spotlight", "Point to cloud"]).unwrap())
            }
            6 => self.click("OSC").click("Port").enter(&random.u16(1..).to_string()).click("OSC"),
            _ => match product {
                Product::Panner => {
                    self.right_click(self.rect(view).center()).click("Red").press(Key::Escape)
                }
                Product::Multi => self.click("Import directions").click("5.1"),
                Product::Shaper => self.page("Motion").click("Orbit").page("Set-up"),
                Product::Beam => self.click("Pairs and layouts").click("Blumlein"),
                Product::Decoder if self.says("Room") => {
                    self.click("Room").click(random.choice(["5.1", "Cube"]).unwrap())
                }
                Product::Decoder => self.click("Output").click("Loudspeakers"),
            },
        }
        .pause();
    }
}

#[test]
fn random_edits_are_undone_and_redone_one_by_one_in_every_plugin() {
    let _turn = TURN.lock();
    let voice = track(Product::Panner, "Voice", &[]);
    for product in Product::ALL {
        let mut random = fastrand::Rng::with_seed(product as u64);
        let mut editor = EditorHarness::new(product, 9);
        let state = |editor: &EditorHarness| [stored(&editor.instance), stored(&voice)];
        let mut states = vec![state(editor.settle())];
        for _ in 0..30 {
            editor.edit_at_random(&mut random);
            states.push(state(&editor));
        }
        states.dedup();
        assert!(states.len() > 15, "{product:?}: {}", states.len());
        for (step, expected) in states.iter().enumerate().rev().skip(1) {
            assert!(state(editor.click("Undo")) == *expected, "{product:?} back to {step}");
        }
        assert!(!editor.can("Undo"));
        for (step, expected) in states.iter().enumerate().skip(1) {
            assert!(state(editor.click("Redo")) == *expected, "{product:?} on to {step}");
        }
        assert!(!editor.can("Redo"));
    }
}

#[test]
fn undo_leaves_what_the_host_has_set_and_tells_the_host_of_the_rest() {
    let _turn = TURN.lock();
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.settle();
    editor.drag(&[editor.on_horizon(0.0), editor.on("Map view", 0.4, 0.4)]);
    editor.set("Morph = 30; Elevation = -50").edits();
    assert!(editor.click("Undo").says("Elevation has been set from elsewhere"));
    let values = [Param::Azimuth, Param::Elevation, Param::Morph].map(|param| editor.get(param));
    assert_eq!(values, [0.0, -50.0, 30.0]);
    let edits = editor.edits();
    assert_eq!((EditorHarness::gesture(&edits, Param::Azimuth), edits.len()), (vec![0.0], 3));
    assert!(editor.can("Redo") && !editor.click("Gain").enter("-3").can("Redo"));
    editor.instance.load(&editor.instance.save()).unwrap();
    assert!(!editor.settle().can("Undo"));
}

#[test]
fn typed_room_comes_back_after_another_was_chosen() {
    let _turn = TURN.lock();
    let mut editor = EditorHarness::new(Product::Decoder, 8);
    editor.click("Output").click("Loudspeakers").page("Set-up");
    editor.click("Elevation of row 1").enter("50");
    let typed = stored(&editor.instance);
    assert_ne!(stored(&editor.click("Room").click("5.1").instance), typed);
    assert_eq!(stored(&editor.click("Undo").instance), typed);
    assert!(editor.draws("Quad (edited)") && editor.draws("50"));
}
