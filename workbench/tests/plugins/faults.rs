//! Long runs, bad samples and rude hosts.

use crate::allocator::{MARK, bytes_held, linked, linked_vst3, reserves_of, without_heap};
use crate::{RATE, any_changes, assert_same, bundled, noise, on_track, start};
use zonal_core::decoder::Room;
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Plugin as Kind, Product, Settings};
use zonal_plugin::{Instance, Widths};
use zonal_testhost::clap::Plugin;
use zonal_testhost::{Buffers, vst3};

const BAD_SAMPLES: [f32; 5] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 1e-41];
/// Three gains of 24 dB, a compensation of 24 dB, the largest normalisation and 64 inputs stay below it.
const BOUND: f32 = 2e9;

/// Whether any sample sounds. Panics on one that is NaN, denormal or beyond the bound.
#[track_caller]
fn sounds_within_bounds(buffers: &mut Buffers, frames: usize) -> bool {
    let mut sounds = false;
    for &mut sample in buffers.channels(frames).flatten() {
        assert!(sample.abs() < BOUND && !sample.is_subnormal(), "{sample}");
        sounds |= sample != 0.0;
    }
    sounds
}

fn up_to_two_sources(plugin: impl Into<Kind>) -> Vec<Param> {
    plugin
        .into()
        .params()
        .into_iter()
        .filter(|param| !matches!(param, Param::Source(2.., _)))
        .collect()
}

/// `ZONAL_SOAK_SECONDS` sets how much sound each plugin plays.
#[test]
fn random_automation_blocks_and_resets_stay_finite_and_never_use_the_heap() {
    let seconds =
        std::env::var("ZONAL_SOAK_SECONDS").map_or(40.0, |seconds| seconds.parse().unwrap());
    for &product in Kind::ALL {
        let mut random = fastrand::Rng::with_seed(product as u64);
        let params = product.params();
        let of_two_sources = up_to_two_sources(product);
        let mut has_sounded = false;
        let mut plugin = Plugin::new(&linked(), product).unwrap();
        for (channels, rate) in [(64, 48_000.0), (16, 44_100.0), (2, 8000.0), (7, 384_000.0)] {
            let widths = match product {
                Kind::Binaural => (2, 2),
                _ => on_track(product.product(), channels),
            };
            plugin.activate(widths, rate, 8192).unwrap();
            let held = bytes_held();
            let mut left = seconds / 4.0 * rate;
            while left > 0.0 {
                let longest = 1 << random.usize(..14);
                let shared = random.usize(..4);
                let frames = random.usize(..=longest);
                let count = random.usize(..6);
                // A Multi's common parameters matter most, and would seldom be picked from all.
                let pool = if shared == 0 { &params } else { &of_two_sources };
                let mut changes = any_changes(&mut random, pool, count, frames);
                if let Some(change) = changes.first_mut().filter(|_| random.usize(..50) == 0) {
                    change.2 = BAD_SAMPLES[random.usize(..3)].into();
                }
                let events = plugin.events(changes);
                let resets = random.usize(..300) == 0;
                let stream = plugin.stream().unwrap();
                if random.usize(..100) == 0 {
                    stream.position = random.usize(..1_000_000);
                }
                for channel in stream.inputs.channels(frames) {
                    channel.fill_with(|| random.f32() - 0.5);
                    if let Some(sample) = channel.get_mut(random.usize(..200 * frames + 1)) {
                        *sample = BAD_SAMPLES[random.usize(..5)];
                    }
                }
                without_heap(|| resets.then(|| stream.reset()));
                without_heap(|| stream.run(frames, [&events])).unwrap();
                has_sounded |= sounds_within_bounds(&mut stream.outputs, frames);
                left -= frames as f64;
            }
            assert_eq!(bytes_held(), held, "{product:?}");
        }
        assert!(has_sounded, "{product:?}");
    }
}

#[test]
fn vst3_points_in_any_order_stay_finite_and_never_use_the_heap() {
    for product in Product::ALL {
        let mut random = fastrand::Rng::with_seed(product as u64);
        let params = up_to_two_sources(product);
        let mut plugin =
            vst3::Plugin::start(&linked_vst3(), product, on_track(product, 9), RATE).unwrap();
        let mut buffers = Buffers::new(9, 3000);
        let mut has_sounded = false;
        for _ in 0..2000 {
            let frames = random.usize(..3000) >> random.usize(..12);
            let count = random.usize(..12);
            let mut points = any_changes(&mut random, &params, count, frames + 3);
            if random.usize(..20) == 0 {
                random.shuffle(&mut points);
                plugin.position = random.usize(..1_000_000);
            }
            for channel in buffers.channels(frames) {
                channel.fill(0.1);
            }
            plugin
                .process(&mut buffers.pointers(frames), frames, &points, |run| without_heap(run))
                .unwrap();
            has_sounded |= sounds_within_bounds(&mut buffers, frames);
        }
        assert!(has_sounded, "{product:?}");
    }
}

#[test]
fn automating_every_parameter_at_once_never_uses_the_heap() {
    let mut random = fastrand::Rng::with_seed(1);
    for product in Product::ALL {
        let mut plugin = Plugin::start(&linked(), product, on_track(product, 64), RATE).unwrap();
        for channel in plugin.stream().unwrap().inputs.channels(256) {
            channel.fill(0.1);
        }
        for _ in 0..100 {
            let changes: Vec<_> = product
                .params()
                .into_iter()
                .map(|param| (9, param, crate::any_value(&mut random, param)))
                .collect();
            let events = plugin.events(changes);
            let stream = plugin.stream().unwrap();
            without_heap(|| stream.run(256, [&events])).unwrap();
        }
    }
}

#[test]
fn new_rooms_states_edits_and_meters_never_use_the_heap_in_the_callback() {
    let decoder = Instance::new(Product::Decoder, Widths { inputs: 4, outputs: 8 });
    decoder.activate(RATE).unwrap();
    let _editor = zonal_plugin::editor::Editor::new(decoder.clone());
    let input = [0.5; 512];
    let mut outputs = [[0.0; 512]; 8];
    let saved = decoder.save();
    let sinks = outputs.each_mut().map(|channel| channel.as_mut_ptr());
    for (round, name) in ["Cube", "5.1", "Ring 8", "7.1"].into_iter().cycle().take(24).enumerate() {
        decoder.set(Param::Output, (round % 3) as f64);
        match round % 5 {
            4 => decoder.load(&saved).unwrap(),
            _ => decoder.change_room_or_head(|chosen| {
                chosen.room = Room::new(Layout::built_in(name).unwrap()).unwrap()
            }),
        }
        for _ in 0..round % 7 {
            // SAFETY: the buffers have that many frames, and nothing else uses them meanwhile.
            without_heap(|| unsafe {
                decoder.audio().render(&[input.as_ptr(), std::ptr::null()], &sinks, 0..512)
            });
        }
    }
    assert!(outputs[0].iter().any(|&sample| sample != 0.0));
}

#[test]
fn bad_samples_and_values_never_stick() {
    for product in Product::ALL {
        let widths = on_track(product, 16);
        let settings = Settings::new(product);
        let clean = noise(&mut fastrand::Rng::with_seed(2), widths.0, 3000);
        let mut dirty = clean.clone();
        for channel in dirty.iter_mut() {
            channel[10..15].copy_from_slice(&BAD_SAMPLES);
        }
        let changes: Vec<_> = product
            .params()
            .into_iter()
            .flat_map(|param| [(20, param, f64::NAN), (20, param, f64::INFINITY)])
            .collect();
        let end = |input: &[Vec<f32>], changes: &[_]| {
            let output = start(&settings, widths).render(input, 256, changes).unwrap();
            assert!(output.concat().iter().all(|sample| sample.is_finite()));
            output.into_iter().map(|channel| channel[1000..].to_vec()).collect::<Vec<_>>()
        };
        assert_same(&end(&dirty, &changes), &end(&clean, &[]), 0.0, product);
    }
}

#[test]
fn instances_on_several_threads_do_not_disturb_each_other() {
    let play = |product: Product| {
        let mut random = fastrand::Rng::with_seed(3);
        let widths = on_track(product, 9);
        let input = noise(&mut random, widths.0, 6000);
        let changes = any_changes(&mut random, &product.params(), 80, 6000);
        let mut plugins: Vec<Plugin> =
            (0..4).map(|_| Plugin::start(&bundled(), product, widths, RATE).unwrap()).collect();
        plugins
            .iter_mut()
            .flat_map(|plugin| plugin.render(&input, 100, &changes).unwrap())
            .collect::<Vec<_>>()
    };
    let alone = Product::ALL.map(play);
    std::thread::scope(|scope| {
        let threads: Vec<_> = Product::ALL
            .repeat(3)
            .into_iter()
            .map(|product| (product, scope.spawn(move || play(product))))
            .collect();
        for (product, thread) in threads {
            assert_same(&thread.join().unwrap(), &alone[product as usize], 0.0, product);
        }
    });
}

#[test]
fn panner_holds_under_1_mb_and_gives_it_all_back() {
    let (entry, cycle) =
        (linked(), |entry| Plugin::start(entry, Product::Panner, (2, 64), RATE).unwrap());
    // The first instance starts what all instances share.
    let _first = cycle(&entry);
    let before = bytes_held();
    let mut panner = cycle(&entry);
    let lines = reserves_of(|| panner.activate((2, 64), RATE, 64).unwrap());
    let held = bytes_held() - before - lines.iter().map(|each| each.len() as isize).sum::<isize>();
    assert!(held < 1_000_000, "{held} bytes");
    // The lines of the reverb and the walls take no memory until they are touched, and are never read before they are written.
    // SAFETY: the plugin keeps them, and does not run meanwhile.
    let is_untouched = || lines.map(|each| unsafe { &*each }.iter().all(|&byte| byte == MARK));
    let sound = noise(&mut fastrand::Rng::with_seed(1), 2, 50_000);
    zonal_measure::level(&panner.render(&sound, 64, &[]).unwrap());
    assert_eq!(is_untouched(), [true; 2]);
    zonal_measure::level(
        &panner
            .render(
                &sound,
                64,
                &[(0, Param::Reverb, 0.0), (0, Param::Walls, 0.0), (900, Param::Size, 60.0)],
            )
            .unwrap(),
    );
    assert_eq!(is_untouched(), [false; 2]);
    drop(sound);
    drop(panner);
    assert_eq!(bytes_held(), before);
}

#[test]
fn measured_room_stays_finite_and_never_uses_the_heap_under_any_automation() {
    let hall = std::fs::read(xtask::root().join("xtask/tests/fixtures/v2/hall.state")).unwrap();
    let mut random = fastrand::Rng::with_seed(2);
    let mut params = Product::Decoder.params();
    params.retain(|param| *param != Param::Output);
    for (widths, rate) in [((64, 64), 1000.0), ((4, 4), 192_000.0), ((9, 9), RATE)] {
        let mut plugin = Plugin::new(&linked(), Product::Decoder).unwrap();
        plugin.load(&hall).unwrap();
        plugin.activate(widths, rate, 512).unwrap();
        let mut has_sounded = false;
        for _ in 0..3000 {
            let frames = random.usize(1..512) >> random.usize(..4);
            let events = plugin.events(any_changes(&mut random, &params, 1, frames));
            let stream = plugin.stream().unwrap();
            for channel in stream.inputs.channels(frames) {
                channel.fill_with(|| random.f32() - 0.5);
            }
            without_heap(|| stream.run(frames, [&events])).unwrap();
            has_sounded |= sounds_within_bounds(&mut stream.outputs, frames);
        }
        assert!(has_sounded);
    }
}
