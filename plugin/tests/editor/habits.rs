//! What people try on any plugin: the wheel, a right click, hovering, the title and the meters.

use crate::harness::EditorHarness;
use egui::{Event, Modifiers, Order, Role};
use egui_kittest::kittest::{AccessKitNode, NodeT, Queryable};
use zonal_core::params::{Field, Param, Product, Side};

#[test]
fn wheel_adjusts_in_one_gesture_and_finely_with_shift() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.settle().wheel("Morph", 1.0).wheel("Morph", 2.0).wheel("Morph", -1.0).pause();
    assert_eq!(EditorHarness::gesture(&editor.edits(), Param::Morph), [5.0, 15.0, 10.0]);
    editor.send(Event::ModifiersChanged(Modifiers::SHIFT));
    assert_eq!(editor.wheel("Morph", 1.0).get(Param::Morph), 10.5);
    editor.send(Event::ModifiersChanged(Modifiers::NONE));
    // A touchpad sends parts of a notch.
    assert_eq!(editor.wheel("Design A", -0.6).get(Param::Design(Side::A)), 0.0);
    assert_eq!(editor.wheel("Design A", -0.6).get(Param::Design(Side::A)), 1.0);
    assert_eq!(editor.page("Set-up").wheel("Input", -3.0).get(Param::Input), 1.0);
}

#[test]
fn wheel_scrolls_a_long_list_and_adjusts_its_selected_row_alone() {
    let mut editor = EditorHarness::new(Product::Multi, 64);
    editor.set("Sources = 64").wheel("Gain 1", 1.0).pause();
    assert_eq!(editor.get(Param::Source(0, Field::Gain)), 1.0);
    let before = editor.rect("Gain 4");
    editor.edits();
    editor.wheel("Gain 3", -1.0).pause();
    assert!(editor.rect("Gain 4").top() < before.top() && editor.edits().is_empty());
}

#[test]
fn right_click_resets_or_opens_typing() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    editor.set("Order = 2; Mute = On; Format = Circular N2D; Dimension = 2").page("Set-up");
    for (param, item, default) in [
        (Param::Order, "Reset to 7", 7.0),
        (Param::Mute, "Reset to Off", 0.0),
        (Param::Format, "Reset to AmbiX", 0.0),
    ] {
        editor.right_click(editor.rect(&param.name()).center());
        assert_eq!(editor.says("Type a value"), param == Param::Order);
        assert_eq!(editor.click(item).get(param), default);
    }
    assert_eq!(editor.get(Param::Dimension), 3.0);
    editor.right_click(editor.rect("Width").center());
    assert!(!editor.says("host's menu"));
    assert_eq!(editor.click("Type a value").enter("70").get(Param::Width), 70.0);
}

#[test]
fn every_control_has_a_tooltip() {
    let views: [(_, _, &[&str]); 14] = [
        (Product::Panner, "Bands = 2", &["Design page"]),
        (Product::Panner, "", &["Set-up page"]),
        (Product::Multi, "", &["Scene page"]),
        (Product::Panner, "Bands = 2; Dimension = 4", &[]),
        (Product::Panner, "Bands = 2", &["Bands page"]),
        (Product::Panner, "", &["Motion page", "Orbit"]),
        (Product::Multi, "", &[]),
        (Product::Shaper, "", &[]),
        (Product::Beam, "Design A = Cap", &[]),
        (Product::Panner, "", &["OSC"]),
        (Product::Decoder, "", &[]),
        (Product::Decoder, "Output = Loudspeakers", &[]),
        (Product::Decoder, "", &["Set-up page", "OSC"]),
        (Product::Decoder, "Output = Loudspeakers; Subwoofer = On", &["Set-up page"]),
    ];
    let controls = [
        Role::Tab,
        Role::Button,
        Role::Slider,
        Role::CheckBox,
        Role::ComboBox,
        Role::TextInput,
        Role::Canvas,
    ];
    for (product, values, clicks) in views {
        let mut editor = EditorHarness::new(product, if product == Product::Multi { 2 } else { 4 });
        // Without one, the Decoder's map is no control.
        let _source = crate::harness::track(Product::Panner, "Voice", &[]);
        editor.set(values);
        let is_control = |node: &AccessKitNode| controls.contains(&node.role());
        let find = |editor: &EditorHarness| -> Vec<_> {
            let all = editor.harness.query_all_by(is_control);
            all.map(|node| (node.accesskit_node().label(), node.rect().center())).collect()
        };
        let before = find(&editor);
        for label in clicks {
            editor.click(label);
        }
        editor.harness.ctx.all_styles_mut(|style| style.interaction.tooltip_delay = 0.0);
        let mut found = find(&editor);
        // What a click has opened may cover the rest.
        found.retain(|each| clicks.is_empty() || !before.contains(each));
        assert!(found.len() > 4);
        for (label, centre) in found {
            editor.send(Event::PointerGone).send(Event::PointerMoved(centre)).harness.run_steps(9);
            let layers = editor.harness.ctx.memory(|all| all.areas().visible_layer_ids());
            assert!(
                layers.iter().any(|layer| layer.order == Order::Tooltip),
                "{product:?}: {label:?}"
            );
        }
    }
}

#[test]
fn title_tells_the_version_the_licence_and_the_manual() {
    let mut editor = EditorHarness::new(Product::Beam, 4);
    assert!(!editor.settle().says("Apache"));
    editor.click("Zonal Beam");
    for text in [env!("CARGO_PKG_VERSION"), "MIT OR Apache-2.0", "tutorial.md"] {
        assert!(editor.says(text), "{text}");
    }
}

#[test]
fn clip_is_shown_until_it_is_cleared() {
    let mut editor = EditorHarness::new(Product::Shaper, 4);
    editor.play_inputs(&vec![vec![1.0; 64]; 4]);
    assert!(!editor.settle().says("Peak"));
    editor.play_inputs(&vec![vec![2.0; 64]; 4]);
    editor.harness.run_steps(300);
    assert!(!editor.click("Peak +6.0 dB").says("Peak"));
}

#[test]
fn drag_ends_where_the_button_came_up_even_if_the_pointer_moves_on_within_that_frame() {
    for (label, param) in [("Morph", Param::Morph), ("Map view", Param::Azimuth)] {
        let mut editor = EditorHarness::new(Product::Panner, 16);
        let start = editor.settle().rect(label).center();
        let pos = start + egui::vec2(20.0, 0.0);
        let dragged = editor.button(start, true).send(Event::PointerMoved(pos)).settle().get(param);
        let button = egui::PointerButton::Primary;
        let release =
            Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE };
        editor.harness.input_mut().events.push(release);
        editor.send(Event::PointerMoved(pos + egui::vec2(30.0, 30.0))).settle();
        assert!(dragged != 0.0 && editor.get(param) == dragged, "{label}");
    }
}

#[test]
fn whole_drag_of_the_corner_between_two_frames_is_followed_to_its_end() {
    let mut editor = EditorHarness::new(Product::Panner, 4);
    let [width, height] = editor.settle().instance.window_size();
    let from = egui::pos2(width as f32 - 7.0, height as f32 - 7.0);
    let to = from + egui::vec2(70.0, 40.0);
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    for (pos, pressed) in [(from, true), (to, false)] {
        let events =
            [Event::PointerMoved(pos), Event::PointerButton { pos, button, pressed, modifiers }];
        editor.harness.input_mut().events.extend(events);
    }
    assert_eq!(editor.settle().instance.window_size(), [width + 70, height + 40]);
}
