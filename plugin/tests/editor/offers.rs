//! What the editor notices about loudness and the set-up, and its cures.

use crate::harness::EditorHarness;
use std::net::UdpSocket;
use zonal_core::Direction;
use zonal_core::params::{Field, Param, Product};
use zonal_plugin::editor::{COMPACT_SIZE, DEFAULT_SIZE};

impl EditorHarness {
    /// Two seconds of a tone on each input, with these pitches. 0 is silence.
    fn hear(&mut self, pitches: &[f32]) -> &mut Self {
        let tone = |input: usize| {
            let pitch = pitches.get(input).copied().unwrap_or(0.0);
            (0..800u16).map(|at| 0.2 * (pitch * f32::from(at)).sin()).collect()
        };
        let inputs: Vec<Vec<f32>> = (0..self.instance.widths().inputs).map(tone).collect();
        for _ in 0..130 {
            self.play_inputs(&inputs);
            self.harness.step();
        }
        self
    }

    fn stereo_track(size: [u32; 2]) -> Self {
        let mut editor = Self::sized(Product::Panner, 2, size, 1.0);
        if size == COMPACT_SIZE {
            let mut full = Self::new(Product::Panner, 2);
            editor.instance.load(&full.click("Compact").instance.save()).unwrap();
        }
        editor.settle();
        editor
    }
}

#[test]
fn drift_is_shown_for_both_listeners_and_one_click_holds_it() {
    let mut editor = EditorHarness::new(Product::Panner, 64);
    editor.set("Design B = In-phase; Morph = 100");
    assert!(editor.says("-4.0 LU, treble -8 dB") && !editor.says(": 0 LU"));
    assert_eq!(editor.click("Hold for headphones").get(Param::Hold), 1.0);
    assert!(
        editor.says("Headphones: 0 LU, treble 0 dB")
            && editor.page("Set-up").says("No effect while Hold")
    );
    assert_eq!(editor.click("Hold for loudspeakers").get(Param::Hold), 2.0);
    assert!(editor.says("Loudspeakers: 0 LU, treble 0 dB"));
    assert_eq!(editor.click("Hold for loudspeakers").get(Param::Hold), 0.0);

    let mut decoder = EditorHarness::new(Product::Decoder, 4);
    assert!(decoder.set("Output = Loudspeakers").says("Loudspeakers: 0 LU"));
    assert!(!decoder.set("Morph = 100").says(": 0 LU") && !decoder.says("Hold for headphones"));
    assert!(decoder.click("Hold for loudspeakers").says("Loudspeakers: 0 LU"));
}

#[test]
fn stereo_track_offers_headphones_in_either_view_and_a_wider_one_does_not() {
    for size in [DEFAULT_SIZE, COMPACT_SIZE] {
        let mut editor = EditorHarness::stereo_track(size);
        assert_eq!(editor.click("Headphones").get(Param::Binaural), 1.0);
        assert!(editor.says("The whole sphere at order 7"));
        assert_eq!(editor.click("Speakers").get(Param::Binaural), 0.0);
    }
    assert!(EditorHarness::new(Product::Multi, 2).says("Speakers"));
    assert!(!EditorHarness::new(Product::Panner, 4).says("Speakers"));
}

#[test]
fn two_signals_are_spread_and_one_on_both_inputs_is_taken_as_mono() {
    for size in [DEFAULT_SIZE, COMPACT_SIZE] {
        let mut editor = EditorHarness::stereo_track(size);
        assert!(!editor.hear(&[0.1]).says("Spread them") && !editor.says("as mono"));
        assert_eq!(editor.hear(&[0.1, 0.2]).click("Spread them").get(Param::Width), 60.0);
        assert!(!editor.says("Spread them"));
        editor.set("Width = 0").hear(&[0.1, 0.1]);
        assert_eq!(editor.click("Take it as mono").get(Param::Input), 1.0);
        assert!(!editor.says("as mono"));
    }
}

#[test]
fn sound_above_sources_is_noticed_and_new_sources_lie_apart() {
    let mut editor = EditorHarness::new(Product::Multi, 64);
    editor.set("Azimuth 2 = 30; Azimuth 4 = 77");
    assert!(!editor.hear(&[0.1; 2]).says("Set Sources"));
    assert_eq!(
        editor.hear(&[0.1, 0.1, 0.0, 0.0, 0.1]).click("Set Sources to 5").get(Param::Sources),
        5.0
    );
    assert_eq!(editor.get(Param::Source(3, Field::Azimuth)), 77.0);
    editor.click("Sources").enter("64");
    let direction = |source| {
        let angle = |field| editor.get(Param::Source(source, field));
        Direction::from_degrees(angle(Field::Azimuth), angle(Field::Elevation))
    };
    for (source, other) in (0..64).flat_map(|source| (0..source).map(move |other| (source, other)))
    {
        assert!(direction(source).degrees_to(direction(other)) >= 10.0, "{source} and {other}");
    }
}

#[test]
fn decoder_says_that_its_design_is_off_and_turns_it_on() {
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    assert_eq!(editor.click("Turn the design on").get(Param::WeightHeadphones), 1.0);
    assert!(!editor.says("Turn the design on") && editor.says("Hold for headphones"));
    assert!(editor.set("Output = Stereo").says("That pair is fixed"));
}

#[test]
fn two_plugins_with_one_object_number_are_warned() {
    let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let listening = |product: Product, values: &str, object: u8| {
        let mut editor = EditorHarness::new(product, 4);
        let state = format!(
            r#"{{"zonal_format": 4, "plugin": "{}", "parameters": {{{values}}}, "osc": {{"port": {port}, "object": {object}}}}}"#,
            product.key()
        );
        editor.instance.load(state.as_bytes()).unwrap();
        editor.settle();
        editor
    };
    let mut third = listening(Product::Panner, "", 3);
    let _first = listening(Product::Panner, "", 1);
    assert!(!third.settle().says("another plugin"));
    assert!(listening(Product::Panner, "", 3).says("is object 3 too"));
    assert!(listening(Product::Multi, r#""sources": 2"#, 1).says("is object 1 too"));
}

#[test]
fn wide_design_is_offered_diffuse_whose_share_then_shows() {
    for size in [DEFAULT_SIZE, COMPACT_SIZE] {
        let mut editor = EditorHarness::stereo_track(size);
        assert!(!editor.set("Design B = Cap; Angle B = 360; Morph = 30").says("heard as mono"));
        assert_eq!(editor.set("Morph = 100").click("Turn Diffuse up").get(Param::Diffuse), 100.0);
        assert!(!editor.says("heard as mono"));
        if size == DEFAULT_SIZE {
            // 63 of 64 harmonics, and on two loudspeakers as much side as mid.
            assert!(editor.says("98 % diffuse") && editor.says("Loudspeakers: +3.0 LU"));
            assert!(
                (editor.decibels() - editor.click("Hold for loudspeakers").decibels() - 3.0).abs()
                    < 0.2
            );
        }
    }
    let mut multi = EditorHarness::new(Product::Multi, 16);
    assert!(multi.set("Distance 1 = 0").says("heard as mono"));
    assert!(!multi.set("Omni 1 = On").says("heard as mono"));
    assert!(!EditorHarness::new(Product::Beam, 16).set("Order = 0").says("heard as mono"));
}

#[test]
fn zonal_binaural_shows_nothing_that_it_lacks_and_resets_to_its_own_defaults() {
    let mut editor = EditorHarness::new(zonal_core::params::Plugin::Binaural, 2);
    assert!(editor.settle().says("The whole sphere") && editor.says("Zonal Binaural"));
    assert!(!editor.page("Set-up").says("Format") && !editor.says("Compensate"));
    let width = editor.set("Width = 10").rect("Width").center();
    assert_eq!(editor.right_click(width).click("Reset to 60°").get(Param::Width), 60.0);
}

#[test]
fn deliberate_setting_gets_no_offer_and_an_offer_can_be_dismissed() {
    let mut multi = EditorHarness::new(Product::Multi, 64);
    assert!(!multi.set("Sources = 3").hear(&[0.1; 64]).says("Set Sources"));
    // 64 peaks of 0.2 have the power of one of 1.6.
    multi.instance.set(
        Param::Sources,
        Product::Multi.param_named("Sources").unwrap().default(Product::Multi),
    );
    assert_eq!(multi.settle().click("Set Sources to 64, 4 dB lower").get(Param::Gain), -4.0);

    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    assert!(!decoder.set("Input Order = 1").hear(&[0.1; 16]).says("Set Input Order"));
    assert!(decoder.says("Order 3 is coming in"));

    let mut panner = EditorHarness::stereo_track(DEFAULT_SIZE);
    assert!(
        !panner.hear(&[0.1, 0.2]).click("Dismiss the advice").hear(&[0.1, 0.2]).says("Spread them")
    );
    assert_eq!(panner.edits(), []);
}

#[test]
fn stream_that_looks_like_fuma_gets_a_hint() {
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    assert!(!editor.hear(&[0.1, 0.1]).says("looks like FuMa"));
    assert!(editor.hear(&[0.1, 0.1, 0.1]).says("looks like FuMa"));
    assert!(!editor.set("Format = FuMa").says("looks like FuMa"));
}
