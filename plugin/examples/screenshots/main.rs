//! Writes pictures of the editors. `cargo xtask screenshots` runs this.
//!
//! With `ZONAL_PICTURES=text` it writes only those whose names hold that text.

#[path = "../../tests/editor/harness.rs"]
mod harness;
mod raster;

use harness::EditorHarness;
use std::path::{Path, PathBuf};
use zonal_core::Direction;
use zonal_core::decoder::Room;
use zonal_core::layout::Layout;
use zonal_core::params::{Field, Param, Plugin, Product, from_layout};
use zonal_plugin::editor::{COMPACT_SIZE, DEFAULT_SIZE, MIN_SIZE};

const PANNER: &str = "Design A = Max-rE; Design B = Max-flat; Flatness B = 2; Morph = 30; Order = 5; \
                      Azimuth = 55; Elevation = 20";

fn shoot(editor: &mut EditorHarness, folder: &Path, name: &str) {
    if !name.contains(&std::env::var("ZONAL_PICTURES").unwrap_or_default()) {
        return editor.instance.deactivate();
    }
    let sources = [(40.0, 15.0), (-100.0, 40.0)].map(|(az, el)| Direction::from_degrees(az, el));
    for _ in 0..30 {
        editor.play(&sources);
        editor.harness.step();
    }
    let (size, pixels) = raster::paint(&editor.harness.ctx, editor.harness.output().shapes.clone());
    let path = folder.join(format!("{name}.png"));
    let mut encoder =
        png::Encoder::new(std::fs::File::create(&path).unwrap(), size[0] as u32, size[1] as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    println!("{}", path.display());
    // It would else be in the scene of the next picture.
    editor.instance.deactivate();
}

/// An editor in use.
fn in_use(product: Product, size: [u32; 2], scale: f32) -> EditorHarness {
    let mut editor = EditorHarness::sized(product, 64, size, scale);
    let layout = |name| Layout::built_in(name).unwrap();
    let values = match product {
        Product::Panner => PANNER,
        Product::Multi => {
            for (param, value) in from_layout(product, &layout("7.1.4")).unwrap() {
                editor.instance.set(param, value);
            }
            "Design A = Max-rE; Design B = In-phase; Morph 2 = 40; Mute 6 = On"
        }
        Product::Shaper => {
            "Design A = Supercardioid; Design B = Butterworth; Compensate = Max-rE; Morph = 10; Yaw = -35; Pitch = 15"
        }
        Product::Beam => {
            "Beams = 3; Order = 4; Azimuth 1 = 40; Elevation 1 = 15; Azimuth 2 = -60; Azimuth 3 = 150"
        }
        Product::Decoder => {
            editor
                .instance
                .change_room_or_head(|chosen| chosen.room = Room::new(layout("22.2")).unwrap());
            "Output = Loudspeakers"
        }
    };
    editor.set(values);
    editor
}

fn microphone(size: [u32; 2]) -> EditorHarness {
    let mut editor = EditorHarness::sized(Plugin::Microphone, 64, size, 1.0);
    editor.set("Array = em32; Design A = Max-rE");
    editor
}

/// Each page of each plugin, at the default size and the smallest.
fn every_page(folder: &Path) {
    for &plugin in Plugin::ALL {
        for (size, suffix) in [(DEFAULT_SIZE, ""), (MIN_SIZE, "-smallest")] {
            let mut editor = match plugin {
                Plugin::Binaural => EditorHarness::sized(plugin, 2, size, 1.0),
                Plugin::Reverb => EditorHarness::sized(plugin, 64, size, 1.0),
                Plugin::Microphone => microphone(size),
                _ => in_use(plugin.product(), size, 1.0),
            };
            for page in ["Main", "Scene", "Design", "Bands", "Motion", "Space", "Set-up"] {
                editor.instance.activate(48_000.0).unwrap();
                if editor.page(page).is_on_page(page) {
                    shoot(&mut editor, folder, &format!("page-{}-{page}{suffix}", plugin.key()));
                }
            }
        }
    }
}

/// The first folder gets the manual's pictures, and the second those that are only to be looked over.
fn main() {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [manual, others] = &folders[..] else { panic!("name two folders") };
    for folder in folders.iter() {
        std::fs::create_dir_all(folder).unwrap();
    }
    for product in Product::ALL {
        shoot(&mut in_use(product, DEFAULT_SIZE, 1.0), manual, product.key());
    }
    let mut reverb = EditorHarness::as_inserted(Plugin::Reverb, 16, MIN_SIZE, 1.0);
    shoot(
        reverb.settle().click("Halls").click("Tail overhead").set("Elevation = 55; Azimuth = 50"),
        manual,
        "reverb",
    );
    shoot(&mut microphone(MIN_SIZE), manual, "microphone");
    let mut near = EditorHarness::sized(Plugin::Binaural, 2, MIN_SIZE, 1.0);
    shoot(near.set("Azimuth = 25; Range = 4; Walls = 0; Size = 10").page("Space"), manual, "space");
    every_page(others);
    for (morph, name) in [(0, "tutorial-headphones"), (75, "tutorial-morph")] {
        let mut binaural = EditorHarness::sized(Plugin::Binaural, 2, MIN_SIZE, 1.0);
        shoot(
            binaural.set(&format!("Azimuth = 140; Elevation = 35; Morph = {morph}")),
            manual,
            name,
        );
    }
    shoot(
        in_use(Product::Panner, MIN_SIZE, 1.0)
            .page("Motion")
            .click("Figure of eight")
            .click("Breathe"),
        manual,
        "motion",
    );
    shoot(
        in_use(Product::Shaper, MIN_SIZE, 1.0).page("Motion").click("Orbit"),
        others,
        "motion-shaper",
    );
    for name in [
        "Orbit",
        "Pendulum",
        "Over the head",
        "Figure of eight",
        "Wander",
        "Fly through",
        "Breathe",
    ] {
        let mut full = EditorHarness::new(Product::Panner, 64);
        full.set("Input = Mono; Design A = Max-rE; Design B = Cap; Angle B = 200; Elevation = 15")
            .page("Motion")
            .click(name)
            .click("Compact");
        if name == "Over the head" {
            full.set("Azimuth = 40");
        }
        full.instance.deactivate();
        let mut compact = EditorHarness::sized(Product::Panner, 64, COMPACT_SIZE, 1.0);
        compact.instance.load(&full.instance.save()).unwrap();
        shoot(
            compact.settle(),
            manual,
            &format!("motion-{}", name.to_lowercase().replace(' ', "-")),
        );
    }
    let panner = |size| in_use(Product::Panner, size, 1.0);
    shoot(panner(DEFAULT_SIZE).page("Design").click("Compare designs"), others, "over-order");
    shoot(
        panner(MIN_SIZE).set("Dimension = 2.5").page("Design").click("Compare designs"),
        others,
        "over-order-smallest",
    );
    for (size, folder, name) in
        [(DEFAULT_SIZE, manual, "over-frequency"), (MIN_SIZE, others, "over-frequency-smallest")]
    {
        let mut banded = panner(size);
        banded.click("Presets").click("Narrows with frequency").page("Bands");
        shoot(banded.click("Band 2"), folder, name);
    }
    shoot(panner(DEFAULT_SIZE).page("Design"), manual, "design-page");
    let mut drawn = panner(MIN_SIZE);
    let plot = drawn.set("Morph = 100").rect("Polar plot").shrink(8.0);
    let stroke = (0..=36u8).map(|step| {
        let (sine, cosine) = (5.0 * f32::from(step)).to_radians().sin_cos();
        plot.center() + egui::vec2(sine, -cosine) * plot.width() / 2.0 * cosine.abs().max(0.1)
    });
    drawn.button(plot.center_top(), true);
    for point in stroke {
        drawn.send(egui::Event::PointerMoved(point));
    }
    shoot(&mut drawn, manual, "drawing");
    let mut beam = EditorHarness::sized(Product::Beam, 16, MIN_SIZE, 1.0);
    let noise = beam.set("Azimuth 1 = 40; Elevation 1 = 15").on("Map view", -0.47, 0.53);
    beam.click("Place a null").drag(&[noise]).send(egui::Event::PointerGone);
    shoot(&mut beam, manual, "null");
    shoot(
        panner(MIN_SIZE).page("Design").click("Paste weights").click("Play them"),
        others,
        "paste",
    );
    shoot(panner(MIN_SIZE).click("Presets"), others, "presets");
    shoot(
        panner(MIN_SIZE).set("Bands = 4; Band Order 1 = 1").page("Design"),
        others,
        "band-pattern",
    );
    shoot(&mut in_use(Product::Panner, DEFAULT_SIZE, 2.0), others, "panner-200");
    shoot(
        panner(DEFAULT_SIZE).set("Width = 70; Roll = 30").click("Design A"),
        others,
        "design-menu",
    );
    shoot(panner(MIN_SIZE).click("Presets").click("Save as..."), others, "browser");
    shoot(
        panner(MIN_SIZE)
            .set("Format = Circular SN2D; Order = 31; Design A = Basic")
            .page("Design")
            .click("Linear"),
        others,
        "circular",
    );
    shoot(
        EditorHarness::sized(Product::Panner, 2, MIN_SIZE, 1.0).set(PANNER),
        others,
        "stereo-track",
    );
    shoot(
        EditorHarness::sized(Product::Multi, 2, MIN_SIZE, 1.0).set("Binaural = On; Morph = 100"),
        others,
        "binaural-multi",
    );
    shoot(&mut EditorHarness::sized(Product::Decoder, 16, MIN_SIZE, 1.0), others, "headphones");
    shoot(
        in_use(Product::Decoder, MIN_SIZE, 1.0)
            .click("Room")
            .click("Ring 8")
            .set("Format = Circular N2D; Dimension = 2"),
        others,
        "decoder-ring",
    );

    for (size, folder, name) in
        [(DEFAULT_SIZE, manual, "room"), (MIN_SIZE, others, "room-smallest")]
    {
        let mut decoder = in_use(Product::Decoder, size, 1.0);
        decoder
            .click("Room")
            .click("7.1.4")
            .page("Set-up")
            .set("Subwoofer = On")
            .harness
            .run_steps(300);
        shoot(&mut decoder, folder, name);
    }
    let mut warned = in_use(Product::Decoder, MIN_SIZE, 1.0);
    let table = warned.presets.path().join("hall.csv");
    std::fs::write(&table, "azimuth,elevation,delay,mute\n45,0,3,no\n-45,0,2,no\n180,0,0,no")
        .unwrap();
    warned.click("Room").click("Open a layout...").enter(table.to_str().unwrap());
    shoot(&mut warned, others, "layout-warnings");
    let mut tracked = EditorHarness::sized(Product::Decoder, 16, MIN_SIZE, 1.0);
    tracked.set("Head Yaw = 30; Head Roll = 15").page("Set-up").click("OSC");
    shoot(&mut tracked, manual, "osc");
    shoot(panner(MIN_SIZE).set("Distance = 0.6").page("Space").click("OSC"), others, "distance");
    let mut near = in_use(Product::Multi, MIN_SIZE, 1.0);
    shoot(near.set("Distance 1 = 0.5; Distance 5 = 0.7").page("Space"), others, "multi-distances");
    let mut first_order = EditorHarness::sized(Product::Decoder, 64, MIN_SIZE, 1.0);
    for _ in 0..70 {
        first_order.play_at_order(1, &[Direction::from_degrees(40.0, 15.0)]);
        first_order.harness.step();
    }
    shoot(&mut first_order, others, "first-order");

    let mut compact = panner(COMPACT_SIZE);
    compact.instance.load(&panner(DEFAULT_SIZE).click("Compact").instance.save()).unwrap();
    shoot(compact.settle(), manual, "compact");
    shoot(compact.click("Presets").click("Save as..."), others, "compact-browser");

    let mut modulated = panner(MIN_SIZE);
    modulated.instance.modulate(Param::Azimuth, 0.5);
    modulated.instance.modulate(Param::Morph, 0.4);
    shoot(&mut modulated, others, "modulated");

    let mut multi = in_use(Product::Multi, DEFAULT_SIZE, 1.0);
    for (index, direction) in (0..).zip(Direction::spiral(64)) {
        multi.instance.set(Param::Source(index, Field::Azimuth), direction.azimuth_degrees());
        multi.instance.set(Param::Source(index, Field::Elevation), direction.elevation_degrees());
    }
    shoot(multi.set("Sources = 64"), others, "multi-64");

    let mut crowd = harness::crowd();
    shoot(EditorHarness::new(Product::Decoder, 64).page("Scene"), others, "scene-164");
    crowd.remove(0);
    crowd.truncate(8);
    shoot(&mut in_use(Product::Decoder, MIN_SIZE, 1.0), others, "scene-room");
    shoot(&mut EditorHarness::new(Product::Decoder, 16), others, "scene-headphones");
    shoot(panner(DEFAULT_SIZE).click("Zonal Panner"), others, "scene-panner");
    let mut named = panner(MIN_SIZE);
    shoot(named.right_click(named.on("Map view", 0.0, 0.0)), others, "naming");
}
