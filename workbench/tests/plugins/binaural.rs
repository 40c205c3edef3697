//! A Panner or a Multi on a stereo track, against the wide plugin into a Decoder.

use crate::allocator::linked_vst3;
use crate::{RATE, noise, start};
use zonal_core::files::state::State;
use zonal_core::params::{Field, Param, Product, Settings, Side};
use zonal_measure::{difference, level, loudest};
use zonal_testhost::clap::Change;
use zonal_testhost::vst3;

/// The sound and the latency, in CLAP and in VST3.
fn play(
    settings: &Settings,
    widths: (usize, usize),
    inputs: [&[Vec<f32>]; 2],
    changes: &[Change],
) -> [(Vec<Vec<f32>>, usize); 2] {
    let mut clap = start(settings, widths);
    clap.activate(widths, RATE, 100).unwrap();
    let mut vst3 = vst3::Plugin::start(&linked_vst3(), settings.product(), widths, RATE).unwrap();
    let state = State { settings: settings.clone(), window: None, room: None, head: None };
    vst3.load(&state.to_bytes()).unwrap();
    [
        (clap.render(inputs[0], 100, changes).unwrap(), clap.latency().unwrap()),
        (vst3.render(inputs[1], 100, changes).unwrap(), vst3.latency()),
    ]
}

#[test]
fn binaural_is_the_wide_plugin_into_a_decoder_at_rest_and_moving_in_both_formats() {
    for (product, inputs, azimuth) in [
        (Product::Panner, 2, Param::Azimuth),
        (Product::Multi, 64, Param::Source(1, Field::Azimuth)),
    ] {
        let plain = Settings::new(product)
            .with(azimuth, 140.0)
            .with(Param::Width, 50.0)
            .with(Param::Sources, 5.0);
        let designed = [
            (Param::Design(Side::B), 5.0),
            (Param::Morph, 40.0),
            (Param::Hold, 1.0),
            (Param::Bands, 2.0),
            (Param::BandOrder1, 2.0),
        ];
        let moves: Vec<Change> = (1..40u8)
            .flat_map(|step| {
                [(azimuth, 140.0), (Param::Morph, 40.0)]
                    .map(|(param, from)| (100 * usize::from(step), param, from - f64::from(step)))
            })
            .collect();
        for settings in [plain.clone(), plain.with_all(designed)] {
            for changes in [&[][..], &moves] {
                let sound = noise(&mut fastrand::Rng::with_seed(1), inputs, 4000);
                let settings = settings.clone().with(Param::Binaural, 1.0);
                let [clap, vst3] = play(&settings, (inputs, 64), [&sound; 2], changes);
                assert_eq!([clap.1, vst3.1], [0; 2], "a wide track is left as it is");
                let decoded =
                    play(&Settings::new(Product::Decoder), (64, 2), [&clap.0, &vst3.0], &[]);
                // The format is that of a bus, and there is none.
                let settings = settings.with(Param::Format, 3.0);
                for (own, decoded) in
                    play(&settings, (inputs, 2), [&sound; 2], changes).iter().zip(decoded)
                {
                    let null = difference(&own.0, &decoded.0) / level(&decoded.0);
                    assert!(null < 1e-5, "{product:?}: {null}");
                    assert_eq!(own.1, decoded.1);
                }
            }
        }
    }
}

#[test]
fn speakers_keep_the_latency_that_the_host_was_told_until_it_restarts() {
    let mut click = vec![0.0; 3000];
    click[2000] = 1.0;
    let mut panner = start(&Settings::new(Product::Panner), (1, 2));
    let mut switch_to = |value, before, after| {
        let heard = panner.render(&[&click], 100, &[(0, Param::Binaural, value)]).unwrap();
        assert_eq!((panner.latency().unwrap(), panner.wants_restart()), (before, true));
        // Sound takes a millisecond to reach the middle of the head.
        let in_head = if value == 1.0 { 48 } else { 0 };
        assert_eq!(loudest(&heard[0]), 2128 + in_head);
        panner.activate((1, 2), RATE, 100).unwrap();
        assert_eq!((panner.latency().unwrap(), panner.wants_restart()), (after, false));
        let heard = panner.render(&[&click], 100, &[]).unwrap();
        assert_eq!(loudest(&heard[0]), 2000 + after + in_head);
    };
    switch_to(1.0, 0, 128);
    switch_to(0.0, 128, 0);
}
