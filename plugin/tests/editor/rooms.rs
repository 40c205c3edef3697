//! Setting a Decoder up for its material and its room.

use crate::harness::EditorHarness;
use zonal_core::Direction;
use zonal_core::layout::Layout;
use zonal_core::params::{Field, Param, Product};

impl EditorHarness {
    fn fill(&mut self, label: &str, text: &str) -> &mut Self {
        self.click(label).enter(text).settle()
    }

    fn layout(&self) -> Layout {
        self.instance.room_and_head().room.layout().unwrap().clone()
    }
}

#[test]
fn silent_upper_degrees_are_noticed_and_one_click_sets_the_input_order() {
    let listen = |editor: &mut EditorHarness, order| {
        for _ in 0..130 {
            editor.play_at_order(order, &[Direction::from_degrees(40.0, 10.0)]);
            editor.harness.step();
        }
    };
    for product in [Product::Shaper, Product::Beam, Product::Decoder] {
        let mut editor = EditorHarness::new(product, 16);
        listen(&mut editor, 3);
        assert!(!editor.says("Set Input Order"));
        listen(&mut editor, 1);
        assert_eq!(editor.click("Set Input Order to 1").get(Param::InputOrder), 1.0);
        assert!(!editor.says("Set Input Order"));
        listen(&mut editor, 3);
        assert_eq!(editor.click("Set Input Order to Track").get(Param::InputOrder), 0.0);
    }
}

#[test]
fn flat_room_sets_dimension_2_and_height_3_unless_the_user_has_another() {
    let mut editor = EditorHarness::new(Product::Decoder, 12);
    assert_eq!(editor.click("Output").click("Loudspeakers").get(Param::Dimension), 2.0);
    assert_eq!(editor.click("Room").click("7.1.4").get(Param::Dimension), 3.0);
    assert_eq!(editor.click("Room").click("5.1").get(Param::Dimension), 2.0);
    assert_eq!(
        editor.set("Dimension = 2.5").click("Room").click("Cube").get(Param::Dimension),
        2.5
    );
}

#[test]
fn typed_room_plays_and_a_faulty_one_says_why_while_the_last_plays_on() {
    let mut editor = EditorHarness::new(Product::Decoder, 8);
    editor.click("Output").click("Loudspeakers").page("Set-up");
    let quad = editor.instance.save();
    editor.fill("Azimuth of row 1", "37,5°").fill("Radius of row 1", "3 m");
    let good = editor.layout();
    assert_eq!(
        (good.name(), good.loudspeakers()[0].azimuth, good.loudspeakers()[0].radius),
        ("Quad (edited)", 37.5, 3.0)
    );

    assert!(editor.click("Add a loudspeaker").says("Row 5: the azimuth is missing"));
    assert!(editor.fill("Azimuth of row 5", "left").says("\"left\" is not a number"));
    assert!(
        editor
            .fill("Channel of row 5", "2")
            .fill("Azimuth of row 5", "0")
            .says("channel 2 is used twice")
    );
    assert!(editor.fill("Channel of row 5", "9").says("it needs 9, and the track has 8"));
    assert_eq!(editor.layout(), good);

    editor.fill("Elevation of row 5", "60").fill("Channel of row 5", "8");
    assert_eq!((editor.layout().channels(), editor.get(Param::Dimension)), (8, 3.0));
    assert!(editor.click("Subwoofer").says("Subwoofer does nothing"));
    assert!(!editor.click("Subwoofer in row 5").says("Subwoofer does nothing"));
    assert_eq!(editor.layout().lfe_channels(), [7]);
    assert_eq!(editor.click("Remove row 2").layout().real().count(), 3);

    // An undo in the host takes the table back too.
    editor.instance.load(&quad).unwrap();
    editor.settle().fill("Gain of row 2", "-6 dB");
    let gains: Vec<f64> = editor.layout().real().map(|each| (100.0 * each.gain).round()).collect();
    assert_eq!(gains, [100.0, 50.0, 100.0, 100.0]);
}

#[test]
fn imported_sources_follow_the_channel_order() {
    let mut editor = EditorHarness::new(Product::Multi, 16);
    let fifth = Param::Source(4, Field::Azimuth);
    assert_eq!(editor.click("Import directions").click("7.1").get(fifth), 90.0);
    assert_eq!(editor.click("Import directions").click("Channel order: WAV").get(fifth), 135.0);
    assert_eq!(editor.click("Import directions").click("7.1.4").get(fifth), 135.0);
}

#[test]
fn standalone_names_the_flag_that_gives_a_room_its_outputs() {
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    let _program = zonal_plugin::host::standalone::Standalone::new(editor.instance.clone());
    assert!(
        editor
            .set("Output = Loudspeakers")
            .click("Room")
            .click("5.1")
            .fault()
            .contains("--outputs 6")
    );
}
