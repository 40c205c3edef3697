//! The pages: what is on them, their marks, and that they are saved.

use crate::harness::EditorHarness;
use egui_kittest::kittest::{NodeT, Queryable};
use zonal_core::design::Design;
use zonal_core::params::{Param, Plugin, Product};
use zonal_plugin::editor::MIN_SIZE;

const PAGES: [&str; 7] = ["Main", "Scene", "Design", "Bands", "Motion", "Space", "Set-up"];

impl EditorHarness {
    fn marked_pages(&mut self) -> Vec<&'static str> {
        self.settle();
        let tab = |name: &str| {
            self.harness.get_by_label(&format!("{name} page")).accesskit_node().value()
        };
        PAGES.into_iter().filter(|name| tab(name).is_some()).collect()
    }

    fn has_control(&self, param: Param) -> bool {
        let label = match param {
            Param::Hold => "Hold for".to_owned(),
            Param::CustomA => "Design A".to_owned(),
            Param::CustomB => "Design B".to_owned(),
            Param::Bands => "Bands: 2".to_owned(),
            Param::Binaural => "Speakers".to_owned(),
            _ => param.name(),
        };
        let fits = |own: String| own == label || (param == Param::Hold && own.starts_with(&label));
        self.harness.query_all_by(|node| node.label().is_some_and(fits)).next().is_some()
    }
}

/// Settings under which every parameter acts in one of them.
fn situations(plugin: Plugin) -> Vec<Vec<(Param, f64)>> {
    use zonal_core::params::{Mover, Side};
    let waves = Mover::ALL.iter().map(|mover| (mover.wave, 1.0));
    let all_on = [
        (Param::Bands, 4.0),
        (Param::Subwoofer, 1.0),
        (Param::Output, 2.0),
        (Param::Binaural, 1.0),
    ];
    let mut situations = vec![Vec::new(), waves.chain(all_on).collect()];
    let tuned = (0u8..).zip(Design::ALL).filter(|(_, design)| !design.settings.is_empty());
    situations.extend(
        tuned.map(|(place, _)| Side::BOTH.map(|side| (Param::Design(side), place.into())).into()),
    );
    situations.push(Param::CUSTOMS.map(|custom| (custom, 3.0)).into());
    for situation in &mut situations {
        situation.retain(|&(param, _)| plugin.has(param));
    }
    situations
}

#[test]
fn every_parameter_is_within_two_clicks_of_the_first_view() {
    for &plugin in Plugin::ALL {
        // The other sources have the same controls, in their own rows.
        let mut missing = plugin.params();
        missing.retain(|param| !matches!(param, Param::Source(1.., _)));
        let width = if plugin.has(Param::Binaural) { 2 } else { 16 };
        let mut editor = EditorHarness::as_inserted(plugin, width, MIN_SIZE, 1.0);
        let surround = zonal_core::layout::Layout::built_in("5.1").unwrap();
        editor.instance.change_room_or_head(|chosen| {
            chosen.room = zonal_core::decoder::Room::new(surround).unwrap()
        });
        for (count, situation) in situations(plugin).into_iter().enumerate() {
            for (param, value) in situation {
                editor.instance.set(param, value);
            }
            for page in if count < 2 { &PAGES[..] } else { &PAGES[..1] } {
                editor.page(page);
                missing.retain(|&param| !editor.has_control(param));
            }
        }
        if plugin == Plugin::Multi && editor.click("Import directions").says("Channel order: WAV") {
            missing.retain(|&param| param != Param::ChannelOrder);
        }
        assert_eq!(missing, [], "{plugin:?}");
    }
}

#[test]
fn first_view_has_the_design_and_the_meter_and_leaves_the_rest_to_the_pages() {
    let mut editor = EditorHarness::new(Plugin::Binaural, 2);
    let mut shown = Plugin::Binaural.params();
    editor.settle();
    shown.retain(|&param| editor.has_control(param));
    let names: Vec<String> = shown.into_iter().map(Param::name).collect();
    assert_eq!(
        names.join(", "),
        "Azimuth, Elevation, Design A, Design B, Angle B, Morph, Order, Dimension, Gain, Mute, Hold, Binaural, Diffuse, Custom A, Custom B"
    );
    assert!(editor.says("Level: silent") && !editor.says("Directivity"));
    editor.play_the_same();
    assert!(editor.settle().says("Level: -"));
}

#[test]
fn page_has_a_mark_while_something_on_it_is_not_at_its_default() {
    for &plugin in Plugin::ALL {
        assert!(EditorHarness::new(plugin, 16).marked_pages().is_empty(), "{plugin:?}");
    }
    for (values, page) in [
        ("Even Morph = On", "Design"),
        ("Bands = 2", "Bands"),
        ("Morph Wave = Sine", "Motion"),
        ("Distance = 0.5", "Space"),
        ("Compensate = Max-rE", "Set-up"),
    ] {
        let mut editor = EditorHarness::new(Product::Panner, 16);
        // None of these is both hidden and heard.
        editor.set("Morph = 20; Band Gain 3 = 6; Azimuth Depth = 10");
        assert_eq!(editor.set(values).marked_pages(), [page]);
        assert_eq!(editor.page("Scene").marked_pages(), ["Main", page]);
    }
}

#[test]
fn page_is_saved_and_a_new_decoder_opens_on_the_scene() {
    let mut decoder = EditorHarness::as_inserted(Product::Decoder, 16, MIN_SIZE, 1.0);
    assert!(decoder.settle().says("Output") && !decoder.says("Design A"));
    for (page, label) in [("Main", "Level: "), ("Set-up", "Head Yaw")] {
        let mut reopened = EditorHarness::as_inserted(Product::Decoder, 16, MIN_SIZE, 1.0);
        reopened.instance.load(&decoder.page(page).instance.save()).unwrap();
        assert!(reopened.settle().says(label), "{page}");
    }
    let newer = String::from_utf8(decoder.instance.save()).unwrap().replace("Set-up", "Unheard of");
    decoder.instance.load(newer.as_bytes()).unwrap();
    assert!(decoder.settle().says("Level: "));
}
