//! The scene, and undo. Every active plugin of the process is in the scene, so these tests have a
//! process of their own, and take turns.

#[path = "../editor/harness.rs"]
mod harness;
mod mixer;
mod undo;

use egui::epaint::Shape;
use egui::{Pos2, Rect, vec2};
use harness::{EditorHarness, crowd, track};
use parking_lot::Mutex;
use zonal_core::params::{Field, Param, Product};
use zonal_plugin::{Edit, Instance, Widths};
use zonal_testhost::{clap, vst3};

static TURN: Mutex<()> = Mutex::new(());

impl EditorHarness {
    /// Every text on the screen, with its place.
    fn texts(&self) -> Vec<(String, Rect)> {
        let text = |shape: &Shape| match shape {
            Shape::Text(text) => Some((text.galley.text().to_owned(), text.visual_bounding_rect())),
            _ => None,
        };
        self.harness.output().shapes.iter().filter_map(|each| text(&each.shape)).collect()
    }

    fn draws(&mut self, name: &str) -> bool {
        self.settle().texts().iter().any(|(text, _)| text == name)
    }

    fn on_horizon(&self, azimuth: f32) -> Pos2 {
        self.on("Map view", azimuth / 180.0, 0.0)
    }

    fn drag_round(&mut self, from: f32, to: f32) -> &mut Self {
        self.drag(&[from, from.midpoint(to), to].map(|azimuth| self.on_horizon(azimuth)))
    }
}

#[test]
fn decoder_shows_the_active_sources_by_name_as_they_come_and_go() {
    let _turn = TURN.lock();
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    let voice = track(Product::Panner, "Voice", &[(Param::Azimuth, 40.0)]);
    let drums = track(Product::Multi, "Drums", &[]);
    let _shaper = track(Product::Shaper, "Bus", &[]);
    let shown = |decoder: &mut EditorHarness| {
        ["Voice", "Drums 1", "Drums 2", "Drums 3", "Bus"].map(|name| decoder.draws(name))
    };
    assert_eq!(shown(&mut decoder), [true, true, true, false, false]);
    drums.set(Param::Sources, 3.0);
    voice.deactivate();
    assert_eq!(shown(decoder.set("Output = Loudspeakers")), [false, true, true, true, false]);
    voice.activate(44_100.0).unwrap();
    drop(drums);
    assert_eq!(shown(decoder.page("Scene")), [true, false, false, false, false]);
}

#[test]
fn drag_in_the_decoder_is_a_gesture_of_the_sources_own_plugin_and_can_be_undone() {
    let _turn = TURN.lock();
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    let second = Param::Source(1, Field::Azimuth);
    let voice = track(Product::Panner, "Voice", &[(Param::Azimuth, 40.0)]);
    let drums = track(Product::Multi, "Drums", &[(second, -90.0)]);
    decoder.settle().drag_round(-90.0, -135.0).pause().drag_round(120.0, 60.0);
    assert!((drums.settings().get(second) + 135.0).abs() < 0.6);
    let edits: Vec<_> =
        std::iter::from_fn(|| drums.take_edit()).filter(|edit| edit.0 == second).collect();
    assert!(matches!(edits[..], [(_, Edit::Begin), _, _, (_, Edit::End)]), "{edits:?}");
    assert!(voice.take_edit().is_none() && decoder.edits().is_empty());
    decoder.click("Undo");
    assert_eq!(drums.settings().get(second), -90.0);
}

#[test]
fn undo_reaches_a_plugin_that_is_not_active_and_passes_over_one_that_is_deleted() {
    let _turn = TURN.lock();
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    let voice = track(Product::Panner, "Voice", &[(Param::Azimuth, 40.0)]);
    let bass = track(Product::Panner, "Bass", &[(Param::Azimuth, -90.0)]);
    decoder.settle().drag_round(40.0, 80.0).pause().drag_round(-90.0, -135.0).pause();
    assert!(voice.settings().get(Param::Azimuth) > 70.0);
    voice.deactivate();
    drop(bass);
    decoder.settle().click("Undo");
    assert_eq!(voice.settings().get(Param::Azimuth), 40.0);
}

#[test]
fn source_that_is_deleted_in_the_middle_of_a_drag_is_let_go() {
    let _turn = TURN.lock();
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    let voice = track(Product::Panner, "Voice", &[]);
    let other = track(Product::Panner, "Other", &[(Param::Azimuth, 90.0)]);
    let [front, left] = [0.0, 90.0].map(|azimuth| decoder.settle().on_horizon(azimuth));
    decoder.button(front, true).send(egui::Event::PointerMoved(front - vec2(20.0, 0.0)));
    assert!(voice.settings().get(Param::Azimuth) > 10.0);
    drop(voice);
    decoder.button(left, false).click("Undo");
    assert!(!decoder.draws("Voice") && other.take_edit().is_none());
}

#[test]
fn vst3_host_hears_of_the_drag_on_the_decoders_tick_and_clap_names_its_track() {
    let _turn = TURN.lock();
    // SAFETY: the factory comes with a reference of its own.
    let factory = unsafe { ::vst3::ComPtr::from_raw(zonal_plugin::host::vst3::factory()) }.unwrap();
    let panner = vst3::Plugin::start(&factory, Product::Panner, (1, 4), 48_000.0).unwrap();
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    decoder.settle().drag_round(0.0, 90.0).instance.deliver_to_others();
    let (_, position) = *panner
        .host
        .edits
        .borrow()
        .iter()
        .rfind(|edit| edit.0 == panner.info(Param::Azimuth).id)
        .unwrap();
    assert!((position - 0.75).abs() < 0.002 && panner.host.open_gestures.get() == 0);

    // SAFETY: it is this library's own entry.
    let entry =
        unsafe { clap::PluginEntry::load_from_raw(&zonal_plugin::host::clap::ENTRY, c"") }.unwrap();
    let _clap = clap::Plugin::start(&entry, Product::Panner, (1, 4), 48_000.0).unwrap();
    assert!(decoder.draws("CLAP track"));
}

#[test]
fn name_and_colour_are_typed_on_any_map_and_saved_as_text() {
    let _turn = TURN.lock();
    let name = "=\"Café\" <1> \\";
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    let mut multi = EditorHarness::new(Product::Multi, 16);
    multi.set("Azimuth 2 = 90");
    multi.right_click(multi.on_horizon(90.0)).click("Name").enter(name).click("Orange");
    assert!(decoder.draws(name));
    decoder.right_click(decoder.on_horizon(0.0)).click("Name").enter("Kick");

    let reopened = Instance::new(Product::Multi, Widths { inputs: 2, outputs: 4 });
    reopened.load(&multi.instance.save()).unwrap();
    let saved: serde_json::Value = serde_json::from_slice(&reopened.save()).unwrap();
    assert_eq!(
        saved["tags"],
        serde_json::json!({
            "1": { "name": "Kick", "colour": null },
            "2": { "name": name, "colour": "#e69f00" },
        })
    );
}

#[test]
fn panner_names_another_source_under_the_pointer_and_never_moves_it() {
    let _turn = TURN.lock();
    let voice = track(Product::Panner, "Voice", &[(Param::Azimuth, -90.0)]);
    let mut panner = EditorHarness::new(Product::Panner, 16);
    assert!(!panner.draws("Voice"));
    assert!(panner.send(egui::Event::PointerMoved(panner.on_horizon(-90.0))).draws("Voice"));
    panner.drag_round(-90.0, -45.0);
    assert!(voice.take_edit().is_none() && panner.get(Param::Azimuth) < -40.0);
}

#[test]
fn names_of_164_sources_cover_no_other_and_nearly_all_find_room() {
    let _turn = TURN.lock();
    let crowd = crowd();
    let mut decoder = EditorHarness::new(Product::Decoder, 64);
    let map = decoder.page("Scene").rect("Map view").expand2(vec2(30.0, 4.0));
    let mut check = |least: usize| {
        let is_name = |text: &str| text.starts_with("Track ") || text.starts_with("Choir ");
        let mut names = decoder.settle().texts();
        names.retain(|(text, rect)| is_name(text) && map.contains_rect(*rect));
        assert!(names.len() >= least, "{}", names.len());
        for (place, (name, rect)) in names.iter().enumerate() {
            assert!(names[..place].iter().all(|(_, other)| !other.intersects(*rect)), "{name}");
        }
    };
    check(160);
    // A choir stands in two rows, where its names compete for room.
    for source in 0..64 {
        crowd[0].set(Param::Source(source, Field::Azimuth), 4.0 * f64::from(source / 2) - 62.0);
        crowd[0].set(Param::Source(source, Field::Elevation), 6.0 * f64::from(source % 2));
    }
    check(130);
}
