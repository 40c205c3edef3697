//! Saved state. The fixtures are what users have stored: they are never written again.

use crate::allocator::linked;
use crate::{RATE, assert_same, bundled, on_track, start};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use zonal_core::files::audio::Reader;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Product, Settings};
use zonal_plugin::editor::Editor;
use zonal_plugin::{Instance, Widths};
use zonal_testhost::clap::Plugin;

/// Each state under its format version, with the product that it is for.
const STATES: [(&str, Product); 26] = [
    ("v1/panner", Product::Panner),
    ("v1/multi", Product::Multi),
    ("v1/shaper", Product::Shaper),
    ("v1/beam", Product::Beam),
    ("v1/decoder", Product::Decoder),
    ("v1/headphones", Product::Decoder),
    ("v2/multi", Product::Multi),
    ("v2/shaper", Product::Shaper),
    ("v2/beam", Product::Beam),
    ("v2/surround", Product::Decoder),
    ("v2/hall", Product::Decoder),
    ("v3/panner", Product::Panner),
    ("v3/multi", Product::Multi),
    ("v3/shaper", Product::Shaper),
    ("v3/headphones", Product::Decoder),
    ("v3/dual-band", Product::Decoder),
    ("v4/panner", Product::Panner),
    ("v4/multi", Product::Multi),
    ("v4/named", Product::Multi),
    ("v4/shaper", Product::Shaper),
    ("v4/headphones", Product::Decoder),
    ("v5/panner", Product::Panner),
    ("v5/multi", Product::Multi),
    ("v5/shaper", Product::Shaper),
    ("v5/beam", Product::Beam),
    ("v5/free", Product::Panner),
];

fn fixture(name: &str, ending: &str) -> PathBuf {
    xtask::root().join(format!("xtask/tests/fixtures/{name}.{ending}"))
}

fn state(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name, "state")).unwrap()
}

/// Plays another tone on each of nine inputs, from the start of the song.
fn play(plugin: &mut Plugin) -> Vec<Vec<f32>> {
    play_for(320, plugin)
}

fn play_for(frames: u16, plugin: &mut Plugin) -> Vec<Vec<f32>> {
    let tone = |channel: u8| {
        (0..frames)
            .map(|at| (0.2 * (f64::from(at) * 0.07 * f64::from(channel)).cos()) as f32)
            .collect()
    };
    plugin.stream().unwrap().position = 0;
    plugin.render(&(1..=9).map(tone).collect::<Vec<Vec<f32>>>(), 100, &[]).unwrap()
}

#[track_caller]
fn assert_sounds_like(plugin: &mut Plugin, name: &str) {
    let stored = Reader::open(&fixture(name, "wav")).unwrap().read_to_end().unwrap();
    assert_same(&play_for(stored[0].len() as u16, plugin), &stored, 1e-5, name);
}

#[test]
fn every_version_sounds_the_same_whenever_it_is_loaded() {
    for (name, product) in STATES {
        let mut before = Plugin::new(&bundled(), product).unwrap();
        before.load(&state(name)).unwrap();
        before.activate(on_track(product, 9), RATE, 100).unwrap();
        assert_sounds_like(&mut before, name);

        for is_playing in [false, true] {
            let mut after =
                start(&Settings::new(product).with(Param::Morph, 77.0), on_track(product, 9));
            is_playing.then(|| play(&mut after));
            after.load(&state(name)).unwrap();
            if after.wants_restart() {
                after.activate(on_track(product, 9), RATE, 100).unwrap();
            } else if is_playing {
                after.stream().unwrap().reset();
            }
            assert_sounds_like(&mut after, name);
            assert_eq!(after.save().unwrap(), before.save().unwrap(), "{name}");
        }
    }
}

#[test]
fn every_version_comes_back_whole_with_or_without_an_editor() {
    for ((name, product), has_editor) in
        STATES.into_iter().flat_map(|each| [(each, false), (each, true)])
    {
        let instance = Instance::new(product, Widths::on_track(product, 9));
        let _editor = has_editor.then(|| Editor::new(instance.clone()));
        instance.load(&state(name)).unwrap();
        let [stored, saved] = [state(name), instance.save()]
            .map(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).unwrap());
        for (key, value) in stored["parameters"].as_object().unwrap() {
            assert_eq!(saved["parameters"][key], *value, "{name}: {key}");
        }
        for key in ["window", "room", "head", "osc", "tags"] {
            assert_eq!(saved[key], stored[key], "{name}: {key}");
        }
    }
}

#[test]
fn presets_sound_the_same() {
    for (name, product) in [
        ("v1/preset", Product::Panner),
        ("v2/preset", Product::Shaper),
        ("v3/preset", Product::Beam),
        ("v4/preset", Product::Panner),
    ] {
        let preset = Preset::read(&fixture(name, "json")).unwrap();
        // A preset from before `Hold` has to turn it off, if that would override its `Normalise`.
        let normalises = preset.values.iter().any(|&(param, _)| param == Param::Normalise);
        let held = Settings::new(product)
            .with(Param::Hold, (normalises && product.has(Param::Hold)).into());
        let settings = held.with_all(preset.values_for(product));
        assert_sounds_like(&mut start(&settings, on_track(product, 9)), name);
    }
}

/// A state lists its parameters in their places, by which some hosts address them.
#[test]
fn parameters_of_every_release_begin_the_list_of_today() {
    let states = STATES.map(|(name, product)| (fixture(name, "state"), product));
    for (path, product) in states.into_iter().chain([(fixture("v3/preset", "json"), Product::Beam)])
    {
        let stored: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let released: Vec<String> =
            stored["parameters"].as_object().unwrap().keys().cloned().collect();
        let today: Vec<String> = product.params().into_iter().map(Param::id).collect();
        assert!(!released.is_empty() && today.starts_with(&released), "{}", path.display());
    }
}

#[test]
fn version_1_opens_on_itu_order_with_all_that_is_new_turned_off() {
    for (name, product) in STATES.into_iter().filter(|(name, _)| name.starts_with("v1")) {
        let stored = String::from_utf8(state(name)).unwrap();
        let instance = Instance::new(product, Widths::on_track(product, 9));
        let is_new = |param: &Param| !stored.contains(&format!("\"{}\":", param.id()));
        let new: Vec<Param> = product.params().into_iter().filter(is_new).collect();
        for &param in &new {
            instance.set(param, f64::MAX);
        }
        instance.load(stored.as_bytes()).unwrap();
        for param in new {
            let expected = if param == Param::ChannelOrder { 1.0 } else { param.default(product) };
            assert_eq!(instance.settings().get(param), expected, "{name}: {param:?}");
        }
    }
}

#[test]
fn damaged_foreign_or_newer_state_is_refused_and_changes_nothing() {
    for (name, product) in STATES {
        let good = String::from_utf8(state(name)).unwrap();
        let mut plugin = Plugin::start(&linked(), product, on_track(product, 9), RATE).unwrap();
        let before = plugin.save().unwrap();
        for bad in [
            String::new(),
            good[..good.len() - 1].to_owned(),
            good.replace("\"zonal_format\":", "\"zonal_format\":9"),
            good.replace("\"gain\":", "\"gain\":900,\"unknown\":"),
            good.replace("\"tags\":", "\"was\":")
                .replace("\"window\":", "\"tags\":{\"1\":{\"colour\":\"red\"}},\"window\":"),
            good.replace("\"window\":", "\"window\":\"wide\",\"was\":"),
            String::from_utf8(state(if product == Product::Beam {
                "v1/shaper"
            } else {
                "v1/beam"
            }))
            .unwrap(),
            " ".repeat(17 << 20) + &good,
        ] {
            assert!(plugin.load(bad.as_bytes()).is_err(), "{name}: {}", &bad[..bad.len().min(80)]);
            assert_eq!(plugin.save().unwrap(), before);
        }
    }
}

#[test]
fn block_never_hears_half_of_a_state() {
    let panner = Instance::new(Product::Panner, Widths { inputs: 1, outputs: 4 });
    let states = [(0.0, 0.0), (90.0, -20.0)].map(|(azimuth, gain)| {
        // The first and the last parameter, so that a load takes its whole time between them.
        panner.set(Param::Azimuth, azimuth);
        panner.set(Param::Gain, gain);
        panner.save()
    });
    panner.activate(RATE).unwrap();
    let is_loading = AtomicBool::new(true);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for state in states.iter().cycle().take(4000) {
                panner.load(state).unwrap();
            }
            is_loading.store(false, Ordering::Relaxed);
        });
        while is_loading.load(Ordering::Relaxed) {
            // One block that is long enough for the glide to end.
            let mut wyzx = [[0.0f32; 2600]; 4];
            let outputs = wyzx.each_mut().map(|channel| channel.as_mut_ptr());
            // SAFETY: every pointer has that many frames, and nothing else uses them meanwhile.
            unsafe { panner.audio().render(&[[1.0; 2600].as_ptr()], &outputs, 0..2600) };
            let last = wyzx.map(|channel| (100.0 * channel[2599]).round() as i32);
            assert!([[100, 0, 0, 100], [10, 10, 0, 0]].contains(&last), "{last:?}");
        }
    });
}

#[test]
fn zonal_binaural_sounds_as_it_was_saved() {
    let mut plugin = Plugin::new(&bundled(), zonal_core::params::Plugin::Binaural).unwrap();
    plugin.load(&state("v5/binaural")).unwrap();
    plugin.activate((2, 2), RATE, 100).unwrap();
    assert_sounds_like(&mut plugin, "v5/binaural");
}

/// These are longer and narrower than the others, so that the hall has time to sound.
#[test]
fn halls_ranges_own_weights_and_own_arrays_sound_and_save_as_they_were_saved() {
    for key in ["panner", "multi", "reverb", "microphone"] {
        let (name, kind) =
            (format!("v6/{key}"), zonal_core::params::Plugin::with_key(key).unwrap());
        let mut plugin = Plugin::new(&bundled(), kind).unwrap();
        plugin.activate(on_track(kind.product(), 4), RATE, 100).unwrap();
        plugin.load(&state(&name)).unwrap();
        assert_sounds_like(&mut plugin, &name);
        let [stored, saved] = [state(&name), plugin.save().unwrap()]
            .map(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).unwrap());
        for (key, value) in stored["parameters"].as_object().unwrap() {
            assert_eq!(saved["parameters"][key], *value, "{name}: {key}");
        }
        for key in ["own_b", "page", "array"] {
            assert_eq!(saved[key], stored[key], "{name}: {key}");
        }
    }
}
