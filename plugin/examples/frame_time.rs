//! The time to lay out one frame of each editor while Morph moves. `cargo xtask bench` runs this.

#[path = "../tests/editor/harness.rs"]
mod harness;

use egui::{Context, RawInput, Rect};
use harness::EditorHarness;
use std::time::Instant;
use zonal_core::Direction;
use zonal_core::decoder::Room;
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Product};
use zonal_plugin::editor::DEFAULT_SIZE;

const FRAMES: usize = 600;

fn main() {
    println!("{:34}{:>12}{:>18}", "Editor frame, ms (median)", "layout", "with tessellation");
    for (name, product, values) in [
        ("Panner", Product::Panner, "Width = 60"),
        ("Panner, circular order 31", Product::Panner, "Format = Circular SN2D; Order = 31"),
        ("Multi, 64 sources", Product::Multi, "Sources = 64"),
        ("Shaper", Product::Shaper, ""),
        ("Beam, 8 beams", Product::Beam, "Beams = 8"),
        ("Decoder, 64 loudspeakers", Product::Decoder, "Output = Loudspeakers"),
        ("Decoder, 164 sources", Product::Decoder, "Scene"),
        ("Panner, beside 164 sources", Product::Panner, "Scene"),
    ] {
        let mut editor = EditorHarness::new(product, 64);
        let layout = Layout::from_directions("Sphere", &Direction::spiral(64)).unwrap();
        editor.instance.change_room_or_head(|chosen| chosen.room = Room::new(layout).unwrap());
        editor.set(values);
        let others = if values == "Scene" { harness::crowd() } else { Vec::new() };
        if values == "Scene" && product == Product::Decoder {
            editor.page("Scene");
        }
        // A context of its own, since the harness's also builds an accessibility tree.
        let context = Context::default();
        let mut times = [Vec::new(), Vec::new()];
        let screen = Rect::from_min_size(
            Default::default(),
            DEFAULT_SIZE.map(|length| length as f32).into(),
        );
        for frame in 0..FRAMES {
            for instance in others.iter().chain([&editor.instance]) {
                instance.set(Param::Morph, 100.0 * frame as f64 / FRAMES as f64);
            }
            editor.play(&[Direction::from_degrees(40.0, 15.0)]);
            let input = RawInput { screen_rect: Some(screen), ..Default::default() };
            let start = Instant::now();
            let mut output = context.run_ui(input, |ui| editor.harness.state_mut().show(ui));
            times[0].push(start.elapsed());
            std::hint::black_box(context.tessellate(std::mem::take(&mut output.shapes), 1.0));
            times[1].push(start.elapsed());
            output.textures_delta.clear();
        }
        let [layout, whole] =
            times.map(|mut times| 1e3 * times.select_nth_unstable(FRAMES / 2).1.as_secs_f64());
        println!("{name:34}{layout:12.2}{whole:18.2}");
    }
}
