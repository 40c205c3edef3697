//! Loops, undo, modulation and restarts, as they come in a CLAP host's session.

use crate::{RATE, assert_same, bundled, noise, start};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use zonal_core::decoder::Room;
use zonal_core::layout::Layout;
use zonal_core::params::{Field, Param, Product, Settings};
use zonal_plugin::{Instance, Widths};
use zonal_testhost::clap::Plugin;

fn azimuth(wyzx: &[Vec<f32>], at: usize) -> f32 {
    (100.0 * wyzx[1][at].atan2(wyzx[3][at]).to_degrees()).round() / 100.0
}

#[test]
fn loop_to_a_muted_passage_is_silent_within_5_ms() {
    for rate in [44_100.0, 96_000.0] {
        let mut multi = Plugin::start(&bundled(), Product::Multi, (4, 4), rate).unwrap();
        multi.render(&[[1.0; 9000]], 3000, &[]).unwrap();
        multi.stream().unwrap().position = 0;
        let output =
            multi.render(&[[1.0; 3000]], 3000, &[(0, Param::Source(0, Field::Mute), 1.0)]).unwrap();
        let last = output[0].iter().rposition(|sample| sample.abs() > 1e-6).unwrap();
        assert!((0.004..0.005).contains(&(last as f64 / rate)), "{last}");
    }
}

#[test]
fn state_crossfades_to_another_room_and_the_same_state_changes_nothing() {
    let state = |layout, method| {
        let decoder = Instance::new(Product::Decoder, Widths { inputs: 9, outputs: 9 });
        decoder.set(Param::Output, 2.0);
        decoder.set(Param::Method, method);
        decoder.set(Param::Morph, 20.0 * method);
        decoder.change_room_or_head(|chosen| {
            chosen.room = Room::new(Layout::built_in(layout).unwrap()).unwrap()
        });
        decoder.save()
    };
    let playing = |state: &[u8]| {
        let mut decoder = Plugin::new(&bundled(), Product::Decoder).unwrap();
        decoder.load(state).unwrap();
        decoder.activate((9, 9), RATE, 256).unwrap();
        decoder
    };
    let ring = state("Ring 5", 0.0);
    let cube = state("Cube", 3.0);
    let input = vec![vec![0.3; 1500]; 4];
    let mut decoder = playing(&ring);
    let before = decoder.render(&input, 256, &[]).unwrap();
    decoder.load(&cube).unwrap();
    let after = decoder.render(&input, 256, &[]).unwrap();
    for (before, after) in before.iter().zip(&after) {
        assert!(
            [&before[..], after].concat().windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.002)
        );
    }
    let input = noise(&mut fastrand::Rng::with_seed(1), 9, 1500);
    decoder.load(&cube).unwrap();
    let calm = playing(&cube).render(&input, 256, &[]).unwrap();
    assert_same(&decoder.render(&input, 256, &[]).unwrap(), &calm, 0.0, "the same state");
    assert!(!decoder.wants_restart());
}

#[test]
fn modulation_wraps_a_direction_and_leaves_its_value_alone() {
    let mut panner = start(&Settings::new(Product::Panner).with(Param::Azimuth, 150.0), (1, 4));
    let mut play = |offset, changes: &[_]| {
        panner.modulate(Param::Azimuth, offset / 360.0).unwrap();
        panner.modulate(Param::Morph, 5.0 * offset).unwrap();
        let heard = azimuth(&panner.render(&[[1.0; 4000]], 500, changes).unwrap(), 3999);
        let state: serde_json::Value = serde_json::from_slice(&panner.save().unwrap()).unwrap();
        (heard, ["azimuth", "morph"].map(|key| state["parameters"][key].as_f64().unwrap()))
    };
    assert_eq!(play(60.0, &[]), (-150.0, [150.0, 0.0]));
    assert_eq!(
        play(420.0, &[(0, Param::Azimuth, 170.0), (0, Param::Morph, 50.0)]),
        (-130.0, [170.0, 50.0])
    );
    assert_eq!(play(0.0, &[]), (170.0, [170.0, 50.0]));
}

#[test]
fn directions_are_periodic() {
    let mut panner = Plugin::new(&bundled(), Product::Panner).unwrap();
    let params = panner.extension::<PluginParams>().unwrap();
    let mut buffer = ParamInfoBuffer::new();
    let is_periodic = |index| {
        let info = params.get_info(&panner.instance.plugin_handle(), index, &mut buffer).unwrap();
        info.flags.contains(ParamInfoFlags::IS_PERIODIC)
    };
    assert_eq!([0, 1, 2, 3, 4, 5].map(is_periodic), [true, true, false, false, true, false]);
}

#[test]
fn format_asks_for_a_restart_only_where_a_port_names_it() {
    for (outputs, restarts) in [(2, false), (10, false), (16, true)] {
        let mut panner = start(&Settings::new(Product::Panner), (2, outputs));
        panner.render(&[[0.0]], 1, &[(0, Param::Format, 2.0)]).unwrap();
        assert_eq!(panner.wants_restart(), restarts, "{outputs} outputs");
    }
}

#[test]
fn input_order_is_set_up_and_any_value_is_exact_while_playing() {
    let input = noise(&mut fastrand::Rng::with_seed(9), 16, 6000);
    for (format, order, width) in [(0.0, 1.0, 4), (3.0, 2.0, 5)] {
        for output in [0.0, 2.0] {
            let settings = Settings::new(Product::Decoder)
                .with(Param::Format, format)
                .with(Param::Output, output);
            // Output and Format ask for a restart of their own.
            let restarted = |width| {
                let mut decoder = start(&settings, (width, width));
                decoder.wants_restart();
                decoder.activate((width, width), RATE, 500).unwrap();
                decoder
            };
            let mut wide = restarted(16);
            wide.render(&input, 500, &[(0, Param::InputOrder, order)]).unwrap();
            assert!(!wide.wants_restart());
            let own = restarted(width).render(&input[..width], 500, &[]).unwrap();
            let ends = |all: Vec<Vec<f32>>| {
                Vec::from_iter(all[..4].iter().map(|each| each[4000..].to_vec()))
            };
            assert_same(
                &ends(wide.render(&input, 500, &[]).unwrap()),
                &ends(own),
                1e-5,
                (format, output),
            );
        }
    }
    let mut decoder = Plugin::new(&bundled(), Product::Decoder).unwrap();
    let params = decoder.extension::<PluginParams>().unwrap();
    let mut buffer = ParamInfoBuffer::new();
    for (index, param) in (0..).zip(Product::Decoder.params()) {
        let info = params.get_info(&decoder.instance.plugin_handle(), index, &mut buffer).unwrap();
        assert_eq!(
            info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            ![Param::InputOrder, Param::Sharpness].contains(&param)
        );
    }
}

#[test]
fn sharpness_that_is_set_while_playing_gives_the_matrix_of_a_fresh_start() {
    let input = noise(&mut fastrand::Rng::with_seed(9), 9, 6000);
    let plain = Settings::new(Product::Decoder).with(Param::Output, 2.0);
    let heard = |decoder: &mut Plugin| {
        Vec::from_iter(
            decoder.render(&input, 500, &[]).unwrap()[..4].iter().map(|each| each[4000..].to_vec()),
        )
    };
    let [mut changed, mut fresh] = [0.0, 80.0].map(|sharpness| {
        let mut decoder = start(&plain.clone().with(Param::Sharpness, sharpness), (9, 9));
        decoder.wants_restart();
        decoder.activate((9, 9), RATE, 500).unwrap();
        decoder
    });
    assert!(zonal_measure::difference(&heard(&mut changed), &heard(&mut fresh)) > 0.01);
    changed.render(&input, 500, &[(0, Param::Sharpness, 80.0)]).unwrap();
    assert!(!changed.wants_restart());
    assert_same(&heard(&mut changed), &heard(&mut fresh), 1e-6, "Sharpness");
}
