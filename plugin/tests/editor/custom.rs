//! Designing by hand: bars, drawing, nulls and pasted weights.

use crate::harness::EditorHarness;
use egui::{Event, Pos2, vec2};
use zonal_core::params::{Custom, Param, Product, Side};
use zonal_core::{Basis, DesignSection, Dimension, Direction, Pattern};
use zonal_measure::{difference, largest, level};

impl EditorHarness {
    fn weights(&self, side: Side) -> Vec<f64> {
        DesignSection::new(&self.instance.settings(), Basis::Spherical(3)).end(side)[..4].to_vec()
    }

    fn custom(&self, side: Side) -> Custom {
        self.instance.settings().custom(side)
    }

    /// A point of the polar plot, by its angle and its share of the radius.
    fn polar(&mut self) -> impl Fn(f32, f32) -> Pos2 + use<> {
        let rect = self.send(Event::PointerGone).settle().rect("Polar plot").shrink(8.0);
        move |degrees, reach| {
            let (sine, cosine) = degrees.to_radians().sin_cos();
            rect.center() - vec2(sine, cosine) * reach * rect.width() / 2.0
        }
    }
}

#[test]
fn dragged_bar_makes_the_side_own_from_what_it_was_in_one_step() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    let before = editor.set("Morph = 100; Order = 2.5").page("Design").weights(Side::B);
    let bars = editor.rect("Bars");
    let at = |height: f32| bars.lerp_inside(vec2(0.375, 1.0 - height));
    editor.drag(&[at(0.9), at(0.6), at(0.25)]);
    let after = editor.weights(Side::B);
    assert!(
        (after[1] - 0.25).abs() < 0.03 && largest([0, 2, 3].map(|n| after[n] - before[n])) < 1e-6
    );
    assert_eq!(Side::BOTH.map(|side| editor.custom(side)), [Custom::Off, Custom::Own]);
    assert!(editor.edits().iter().all(|edit| edit.0 == Param::CustomB));
    assert_eq!(editor.click("Swap A and B").weights(Side::A), after);
    assert_eq!(editor.click("Undo").click("Undo").weights(Side::B), before);
    assert_eq!(editor.custom(Side::B), Custom::Off);
}

#[test]
fn drawn_cardioid_is_played_and_comes_back_with_the_state() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    let at = editor.page("Design").click("Linear").polar();
    let cardioid = |step: u8| {
        at(
            -5.0 * f32::from(step),
            (0.5 + 0.5 * (5.0 * f32::from(step)).to_radians().cos()).max(0.01),
        )
    };
    editor.drag(&(0..=36).map(cardioid).collect::<Vec<_>>());
    let drawn = editor.weights(Side::A);
    assert!(
        largest(drawn.iter().zip([1.0, 1.0 / 3.0, 0.0, 0.0]).map(|(a, b)| a - b)) < 0.01,
        "{drawn:?}"
    );

    let mut reopened = EditorHarness::new(Product::Panner, 16);
    reopened.instance.load(&editor.instance.save()).unwrap();
    let [first, second] = [&mut editor, &mut reopened].map(|each| {
        each.play_inputs(&vec![vec![0.5; 4800]; 2]);
        each.play_inputs(&vec![vec![0.5; 64]; 2])
    });
    assert!(difference(&first, &second) < 1e-7 && (first[3][0] - 1.0 / 3.0).abs() < 0.01);
    assert_eq!(editor.click("Undo").weights(Side::A), [1.0; 4]);
}

#[test]
fn menu_has_the_custom_designs_and_a_null_is_dragged_round_the_plot() {
    let mut editor = EditorHarness::new(Product::Panner, 16);
    let at = editor.click("Design A").click("Nulls").polar();
    editor.drag(&[at(180.0, 1.0), at(-140.0, 1.0), at(-100.0, 0.8)]);
    assert_eq!(EditorHarness::gesture(&editor.edits(), Param::FirstNullA), [140.0, 100.0]);
    assert!(
        Pattern::new(&editor.weights(Side::A), Dimension::SPHERE).at_degrees(100.0).abs() < 1e-12
    );
    assert!(
        !editor.says("needs Order")
            && editor.set("Second Null A = 50; Order = 1").says("second null needs Order 2")
    );
    assert!(editor.click("Design A").click("Ring").says("Angle A"));
    let ring = editor.weights(Side::A);
    assert!(
        largest(
            editor
                .click("Design A")
                .click("Own")
                .weights(Side::A)
                .iter()
                .zip(ring)
                .map(|(a, b)| a - b)
        ) < 1e-6
    );
    assert_eq!(editor.click("Design A").click("Basic").custom(Side::A), Custom::Off);
}

#[test]
fn pasted_or_opened_weights_play_and_bad_ones_change_nothing() {
    let mut editor = EditorHarness::new(Product::Shaper, 16);
    let paste = |editor: &mut EditorHarness, text: &str| {
        editor.click("Paste weights").send(Event::Text(text.to_owned())).click("Play them");
    };
    paste(editor.page("Design"), "1,0\n0,5\n0,25");
    assert_eq!(editor.weights(Side::A), [1.0, 0.5, 0.25, 0.0]);
    paste(&mut editor, "1, 0.5, x");
    assert!(editor.says("\"x\" is not a number. The design stays"));
    assert_eq!(editor.click("Cancel").weights(Side::A), [1.0, 0.5, 0.25, 0.0]);
    let file = editor.presets.path().join("loud.csv");
    std::fs::write(&file, "50;50;50;50").unwrap();
    editor.click("Open weights").enter(file.to_str().unwrap());
    assert!(editor.weights(Side::A) == [50.0; 4] && editor.get(Param::Gain) < -30.0);
}

#[test]
fn click_on_the_beams_map_silences_a_noise_and_leaves_the_beam_on_its_source() {
    let mut editor = EditorHarness::new(Product::Beam, 16);
    let heard = |editor: &mut EditorHarness, azimuth: f64| {
        let mut last = Vec::new();
        for _ in 0..4 {
            last = editor.play(&[Direction::from_degrees(azimuth, 0.0)]).remove(0);
        }
        largest(last)
    };
    let before = heard(editor.set("Morph = 30"), 54.0);
    for left in [0.3, -0.7] {
        let noise = editor.on("Map view", left, 0.0);
        editor.click("Place a null").drag(&[noise]).pause();
    }
    assert!(before > 0.005 && heard(&mut editor, 0.0) > 0.099);
    assert!(heard(&mut editor, 54.0).max(heard(&mut editor, -126.0)) < 1e-5);
    let noise = editor.on("Map view", 0.04, 0.0);
    editor.click("Place a null").drag(&[noise]);
    assert!(editor.fault().contains("too near") && heard(&mut editor, 54.0) < 1e-5);
}

#[test]
fn sharpness_makes_a_new_matrix_that_comes_back_with_the_state() {
    let mut editor = EditorHarness::new(Product::Decoder, 9);
    editor.set("Output = Loudspeakers").click("Room").click("5.1").page("Set-up");
    let mut source = [0.0; 64];
    zonal_core::harmonics::spherical(Direction::from_degrees(60.0, 0.0), &mut source);
    let inputs: Vec<_> = source[..9].iter().map(|&gain| vec![gain as f32; 64]).collect();
    let reopened = |editor: &EditorHarness| {
        let mut other = EditorHarness::new(Product::Decoder, 9);
        other.instance.load(&editor.instance.save()).unwrap();
        other.instance.activate(48_000.0).unwrap();
        other.play_inputs(&inputs)
    };
    let plain = reopened(&editor);
    let sharp = reopened(editor.click("Sharpness").enter("100"));
    assert!(difference(&plain, &sharp) > 0.03 && level(&sharp) > level(&plain));
    assert_eq!(difference(&plain, &reopened(editor.click("Undo"))), 0.0);
}
