//! Turning a scene, and moving a source through the listener.

use crate::harness::EditorHarness;
use crate::{assert_near, line};
use zonal_core::params::{Field, Param, Product};
use zonal_core::{Direction, Rotation};

#[test]
fn dragged_scene_follows_the_pointer() {
    let mut editor = EditorHarness::new(Product::Shaper, 16);
    editor.drag(&line(editor.on("Map view", -0.25, 0.0), editor.on("Map view", 0.25, 0.0)));
    for (param, expected) in Param::SCENE_ANGLES.into_iter().zip([90.0, 0.0, 0.0]) {
        assert_near(editor.get(param), expected);
    }
    assert!(EditorHarness::gesture(&editor.edits(), Param::SceneYaw).is_sorted());
    // The scene's right is now in front, and is lifted to the top.
    editor.drag(&line(editor.on("Map view", 0.0, 0.0), editor.on("Map view", 0.0, 1.0)));
    let rotation = Rotation::from_degrees(Param::SCENE_ANGLES.map(|param| editor.get(param)));
    assert_near(rotation.turn(Direction::from_degrees(-90.0, 0.0)).elevation_degrees(), 90.0);
}

#[test]
fn source_is_dragged_through_the_listener() {
    let of_source = [Field::Azimuth, Field::Distance].map(|field| Param::Source(0, field));
    for (product, [azimuth, distance]) in
        [(Product::Panner, [Param::Azimuth, Param::Distance]), (Product::Multi, of_source)]
    {
        let mut editor = EditorHarness::new(product, 16);
        editor.page("Space").click("In your head");
        editor.drag(&line(
            editor.on("Distance view", 0.0, 1.0),
            editor.on("Distance view", 0.0, -0.6),
        ));
        assert_near(editor.get(azimuth).abs(), 180.0);
        assert_near(100.0 * editor.get(distance), 60.0);
        assert!(
            EditorHarness::gesture(&editor.edits(), distance).iter().any(|&share| share < 0.01)
        );
    }
}
