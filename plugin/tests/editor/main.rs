//! The editor, driven by pointer and keyboard and judged by the parameters.

mod bands;
mod custom;
mod files;
mod habits;
mod harness;
mod loudness;
mod microphone;
mod motion;
mod offers;
mod osc;
mod pages;
mod reverb;
mod rooms;
mod turning;

use egui::{Event, Key, Modifiers, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use harness::EditorHarness;
use zonal_core::design::Setting;
use zonal_core::params::{Field, Param, Product, Side};
use zonal_core::{Direction, wrap_degrees};
use zonal_plugin::Edit;
use zonal_plugin::editor::{COMPACT_SIZE, DEFAULT_SIZE, MIN_SIZE, computations};

fn line(from: Pos2, to: Pos2) -> Vec<Pos2> {
    (0..=40u8).map(|step| from.lerp(to, f32::from(step) / 40.0)).collect()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 0.6, "{actual} is not {expected}");
}

#[test]
fn drag_to_the_left_of_either_view_is_one_gesture_to_90_degrees() {
    for (view, from, to) in
        [("Map view", (0.0, 0.0), (0.5, 0.0)), ("Top view", (0.0, 1.0), (1.0, 0.0))]
    {
        let mut editor = EditorHarness::new(Product::Panner, 16);
        editor.drag(&line(editor.on(view, from.0, from.1), editor.on(view, to.0, to.1)));
        assert_near(editor.get(Param::Azimuth), 90.0);
        assert_near(editor.get(Param::Elevation), 0.0);
        assert!(EditorHarness::gesture(&editor.edits(), Param::Azimuth).is_sorted());
    }
}

#[test]
fn drag_across_the_back_or_over_the_zenith_does_not_jump() {
    for (view, start, from, to, end) in [
        ("Map view", "Azimuth = 162", (0.9, 0.0), (1.1, 0.0), [-162.0, 0.0]),
        ("Map view", "Elevation = 0", (0.0, 0.0), (0.0, 1.13), [0.0, 108.9]),
        ("Top view", "Elevation = 45", (0.0, 0.5), (0.0, -0.5), [0.0, 135.0]),
    ] {
        let mut editor = EditorHarness::new(Product::Panner, 16);
        editor.set(start);
        let mut last = [Param::Azimuth, Param::Elevation].map(|param| editor.get(param));
        editor.drag(&line(editor.on(view, from.0, from.1), editor.on(view, to.0, to.1)));
        for (param, edit) in editor.edits() {
            let Edit::Set(value) = edit else { continue };
            let axis = if param == Param::Azimuth { 0 } else { 1 };
            let step = value - std::mem::replace(&mut last[axis], value);
            assert!(wrap_degrees(step).abs() < 12.0, "{view}: {param:?} jumps by {step}");
        }
        for axis in 0..2 {
            assert_near(last[axis], end[axis]);
        }
    }
}

#[test]
fn modulated_source_is_dragged_where_it_sounds_and_its_slider_keeps_the_value() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.instance.modulate(Param::Azimuth, 0.25);
    editor.set("Azimuth = 135");
    editor.drag(&line(editor.on("Map view", -0.75, 0.0), editor.on("Map view", -0.5, 0.0)));
    assert_near(editor.get(Param::Azimuth), -90.0);
    let told = EditorHarness::gesture(&editor.edits(), Param::Azimuth);
    assert_near(told[0], 136.0);
    assert_near(told[told.len() - 1].abs(), 180.0);
    assert_eq!(editor.click("Azimuth").enter("10").get(Param::Azimuth), 100.0);
}

#[test]
fn compact_view_pans_and_morphs_and_comes_back_with_the_state() {
    let mut full = EditorHarness::new(Product::Panner, 16);
    assert_eq!(full.click("Compact").instance.window_size(), COMPACT_SIZE);
    let mut editor = EditorHarness::sized(Product::Panner, 16, COMPACT_SIZE, 1.0);
    editor.instance.load(&full.instance.save()).unwrap();
    editor.settle();
    editor.drag(&line(editor.on("Map view", 0.0, 0.0), editor.on("Map view", 0.5, 0.0)));
    assert_near(editor.get(Param::Azimuth), 90.0);
    editor.click("Design B").click("Cap").click("Morph").enter("40").click("Order").enter("2");
    assert_eq!(
        [Param::Design(Side::B), Param::Morph, Param::Order].map(|param| editor.get(param)),
        [5.0, 40.0, 2.0]
    );
    assert_eq!(editor.click("Full view").instance.window_size(), DEFAULT_SIZE);
}

#[test]
fn slider_drags_finely_with_shift_and_resets_on_a_double_click() {
    let mut editor = EditorHarness::new(Product::Shaper, 16);
    let rect = editor.rect("Morph");
    let path = line(rect.center(), rect.center() + vec2(0.3 * rect.width(), 0.0));
    editor.drag(&path);
    assert!((27.0..=30.1).contains(&editor.get(Param::Morph)), "{}", editor.get(Param::Morph));
    assert_eq!(
        EditorHarness::gesture(&editor.edits(), Param::Morph).last(),
        Some(&editor.get(Param::Morph))
    );

    let coarse = editor.get(Param::Morph);
    editor
        .send(Event::ModifiersChanged(Modifiers::SHIFT))
        .drag(&path)
        .send(Event::ModifiersChanged(Modifiers::NONE));
    assert_near(editor.get(Param::Morph), 1.1 * coarse);
    editor.edits();

    for _ in 0..2 {
        editor.button(rect.center(), true).button(rect.center(), false);
    }
    assert_eq!(EditorHarness::gesture(&editor.settle().edits(), Param::Morph), [0.0]);
}

#[test]
fn slider_of_a_turn_to_the_left_is_dragged_to_the_left() {
    for (product, param) in [
        (Product::Panner, Param::Azimuth),
        (Product::Multi, Param::Source(1, Field::Azimuth)),
        (Product::Shaper, Param::SceneYaw),
    ] {
        let mut editor = EditorHarness::new(product, 16);
        let centre = editor.settle().rect(&param.name()).center();
        assert!(editor.drag(&line(centre, centre - vec2(40.0, 0.0))).get(param) > 40.0);
    }
}

#[test]
fn typed_value_is_taken_or_refused_with_its_cause() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    assert_eq!(editor.click("Azimuth").enter("450,5 deg").get(Param::Azimuth), 90.5);
    assert_eq!(EditorHarness::gesture(&editor.edits(), Param::Azimuth), [90.5]);
    assert_eq!(
        editor.click("Azimuth").enter("left").fault(),
        "Azimuth: \"left\" is not a number. It stays at 90.5°."
    );
    assert!(editor.click("Order").enter("40").fault().contains("outside 0 to 31"));
    editor.click("Order").send(Event::Text("2".into())).press(Key::Escape);
    assert_eq!(
        (editor.get(Param::Azimuth), editor.get(Param::Order), editor.edits()),
        (90.5, 7.0, vec![])
    );
}

#[test]
fn keyboard_reaches_and_changes_every_control() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    let names = [
        "Zonal Panner",
        "Presets",
        "Gain",
        "Main page",
        "Set-up page",
        "Azimuth",
        "Elevation",
        "Input",
        "Width",
        "Roll",
        "Format",
        "Normalise",
        "Compensate",
        "Design A",
        "Morph",
        "Hold for headphones",
        "Design B",
        "Order",
        "Dimension",
    ];
    for name in names {
        assert!(
            (0..6).any(|_| editor.press(Key::Tab).harness.get_by_label(name).is_focused()),
            "{name}"
        );
        match name {
            "Azimuth" => assert_eq!(editor.press(Key::ArrowLeft).get(Param::Azimuth), 1.0),
            "Set-up page" => assert!(editor.press(Key::Enter).says("Compensate")),
            "Order" => assert_eq!(editor.enter("2.5").get(Param::Order), 2.5),
            _ => {}
        }
    }
    editor.harness.get_by_label("Compensate").focus();
    editor.settle().press(Key::Enter).harness.get_by_label("In-phase").focus();
    assert_eq!(editor.settle().press(Key::Enter).get(Param::Compensate), 2.0);
}

#[test]
fn menu_picks_a_design_whose_settings_then_appear_and_swap_with_it() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    assert!(editor.harness.query_by_label("Angle A").is_none());
    editor
        .click("Design A")
        .click("Cap")
        .click("Angle A")
        .enter("120")
        .page("Design")
        .click("Swap A and B");
    let values =
        [Param::Design(Side::A), Param::Design(Side::B), Param::Tuning(Side::B, Setting::Angle)];
    assert_eq!(values.map(|param| editor.get(param)), [1.0, 5.0, 120.0]);
}

#[test]
fn circular_format_sets_the_dimension_and_shows_a_ring() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    assert_eq!(
        editor
            .set("Dimension = 4")
            .page("Set-up")
            .click("Format")
            .click("FuMa")
            .get(Param::Dimension),
        4.0
    );
    assert_eq!(editor.click("Format").click("Circular N2D").get(Param::Dimension), 2.0);
    editor.drag(&line(editor.on("Ring view", 0.0, 1.0), editor.on("Ring view", -0.5, 0.0)));
    assert_near(editor.get(Param::Azimuth), -90.0);
}

#[test]
fn hovering_over_the_pattern_reads_out_angle_and_level() {
    let mut editor = EditorHarness::new(Product::Panner, 4);
    let plot = editor.settle().rect("Polar plot");
    editor.send(Event::PointerMoved(plot.center() + vec2(0.0, 50.0))).settle();
    editor.harness.get_by_label("180°: -6.0 dB, inverted");
}

#[test]
fn status_line_says_what_limits_the_order() {
    let shows = |channels, text| {
        EditorHarness::new(Product::Panner, channels)
            .settle()
            .harness
            .query_by_label_contains(text)
            .is_some()
    };
    assert!(shows(10, "order 2, on 9 of 10 channels. Order 7 is limited by the track."));
    assert!(shows(2, "Left and right alone") && shows(1, "Strict I/O") && !shows(64, "limited"));
}

#[test]
fn host_automation_moves_the_picture_and_nothing_is_computed_at_rest() {
    for product in Product::ALL {
        let mut editor = EditorHarness::new(product, 16);
        editor
            .set("Design A = Basic; Design B = In-phase")
            .page("Design")
            .harness
            .get_by_label("Directivity: 12.0 dB");
        editor.set("Morph = 100").harness.get_by_label("Directivity: 8.5 dB");
        assert_eq!(editor.edits(), []);
        // This panics unless the editor stops asking for frames.
        editor.harness.run();
        let before = computations();
        editor.harness.run_steps(20);
        assert_eq!(computations(), before, "{product:?}");
    }
}

#[test]
fn editor_asks_for_no_frames_under_a_steady_sound() {
    for product in Product::ALL {
        let mut editor = EditorHarness::new(product, 16);
        for _ in 0..200 {
            editor.play_the_same();
            editor.harness.step();
        }
        assert!(!editor.harness.ctx.has_requested_repaint(), "{product:?}");
    }
}

#[test]
fn multi_drags_the_source_under_the_pointer_and_imports_a_stem() {
    let mut editor = EditorHarness::sized(Product::Multi, 16, MIN_SIZE, 1.0);
    editor.click("Import directions").click("7.1.4");
    assert_eq!(
        [Param::Sources, Param::Source(3, Field::Omni)].map(|param| editor.get(param)),
        [12.0, 1.0]
    );
    editor.click("Solo 2");
    editor.drag(&line(editor.on("Map view", -0.5, 0.0), editor.on("Map view", -0.6, 0.0)));
    assert_near(editor.get(Param::Source(5, Field::Azimuth)), -108.0);
    assert_eq!(
        [Param::Source(1, Field::Azimuth), Param::Source(1, Field::Solo)]
            .map(|param| editor.get(param)),
        [-30.0, 1.0]
    );
}

#[test]
fn blumlein_pair_rejects_the_side_of_each_microphone() {
    let mut editor = EditorHarness::new(Product::Beam, 16);
    let output = editor
        .click("Pairs and layouts")
        .click("Blumlein")
        .play(&[Direction::from_degrees(45.0, 0.0)]);
    assert!(
        output[0].iter().any(|sample| sample.abs() > 0.09)
            && output[1].iter().all(|sample| sample.abs() < 1e-6)
    );
}

#[test]
fn test_noise_plays_on_one_loudspeaker_until_it_is_clicked_again() {
    let mut editor = EditorHarness::new(Product::Decoder, 4);
    let sounding = |editor: &mut EditorHarness| {
        for _ in 0..3 {
            drop(editor.play(&[]));
        }
        editor
            .play(&[])
            .iter()
            .map(|channel| channel.iter().any(|&sample| sample != 0.0))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        sounding(editor.set("Output = Loudspeakers").click("Test noise 3")),
        [false, false, true, false]
    );
    assert_eq!(sounding(editor.click("Test noise 3")), [false; 4]);
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_the_gesture() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.button(editor.on("Map view", 0.25, 0.0), true);
    let instance = editor.instance.clone();
    drop(editor);
    assert_eq!(
        EditorHarness::gesture(
            &std::iter::from_fn(|| instance.take_edit()).collect::<Vec<_>>(),
            Param::Azimuth
        ),
        [45.0]
    );
}
