//! What a Decoder plays to loudspeakers.

use crate::processors::{RATE, run, start};
use crate::{assert_near, noise};
use std::sync::Arc;
use zonal_core::Format;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderHandle, DecoderSet, Processor, Setup, VectorUnit};
use zonal_core::head::Head;
use zonal_core::layout::{Layout, Loudspeaker};
use zonal_core::params::{Param, Product, Settings};
use zonal_measure::level;

#[test]
fn loudspeakers_get_the_matrix_with_their_channels_trims_and_distances() {
    let place = |azimuth, channel, gain, radius| Loudspeaker {
        gain,
        radius,
        ..Loudspeaker::new(azimuth, 0.0, channel)
    };
    let places =
        vec![place(0.0, 4, 1.0, 2.0), place(120.0, 0, 0.5, 2.0), place(-120.0, 2, 1.0, 1.5)];
    let mut room = Room::new(Layout::new("triangle", places, vec![1]).unwrap()).unwrap();
    let settings = Settings::new(Product::Decoder)
        .with(Param::Output, 2.0)
        .with(Param::Method, f64::from(Method::Sampling as u8));
    for unit in VectorUnit::available() {
        let setup = Setup::new(RATE, 4, 6).unwrap().on(unit);
        let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[Format::AmbiX]);
        let mut decoder = Processor::decoder(
            settings.clone().with(Param::LevelCompensation, 1.0),
            setup,
            set,
            Arc::default(),
        );
        let output = run(&mut decoder, &[vec![1.0]], 6).concat();
        assert!(output[4] > 0.1);
        for (level, expected) in output.iter().zip([0.5, 0.0, 0.75, 0.0, 1.0, 0.0]) {
            assert_near((level / output[4]).into(), expected, 1e-6, unit.name());
        }
    }
}

#[test]
fn outputs_far_apart_sound_like_neighbours_and_those_between_are_silent() {
    let input: Vec<Vec<f32>> =
        (0..9).map(|seed| noise(&mut fastrand::Rng::with_seed(seed), 100)).collect();
    let [near, far] = [[0, 1, 2], [5, 30, 63]].map(|channels| {
        let places = [0.0, 120.0, -120.0].into_iter().zip(channels);
        let places =
            places.map(|(azimuth, channel)| Loudspeaker::new(azimuth, 0.0, channel)).collect();
        let mut room = Room::new(Layout::new("triangle", places, Vec::new()).unwrap()).unwrap();
        let setup = Setup::new(RATE, 9, 64).unwrap();
        let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[Format::AmbiX]);
        let settings = Settings::new(Product::Decoder).with(Param::Output, 2.0);
        let mut output =
            run(&mut Processor::decoder(settings, setup, set, Arc::default()), &input, 64);
        let fed = channels.map(|channel| std::mem::take(&mut output[channel]));
        assert!(output.concat().iter().all(|&sample| sample == 0.0));
        fed
    });
    assert!(near == far && near[2][0] != 0.0);
}

#[test]
fn new_room_is_crossfaded_in() {
    let setup = Setup::new(RATE, 4, 8).unwrap();
    let handle = Arc::<DecoderHandle>::default();
    let set = |name| {
        DecoderSet::new(
            &mut Room::new(Layout::built_in(name).unwrap()).unwrap(),
            &Head::built_in(),
            setup,
            &[Format::AmbiX],
        )
    };
    let settings = Settings::new(Product::Decoder).with(Param::Output, 2.0);
    let mut decoder = Processor::decoder(settings.clone(), setup, set("Quad"), handle.clone());
    let before = run(&mut decoder, &[vec![1.0; 64]], 8);
    handle.send(set("Cube"));
    let after = run(&mut decoder, &[vec![1.0; 2000]], 8);
    let alone =
        run(&mut Processor::decoder(settings, setup, set("Cube"), Arc::default()), &[vec![1.0]], 8);
    level(&alone);
    for ((before, after), alone) in before.iter().zip(&after).zip(alone) {
        assert!(
            [&before[..], after].concat().windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.001)
        );
        assert_eq!(after[1999], alone[0]);
    }
}

#[test]
fn stereo_decode_sums_to_w() {
    let mut random = fastrand::Rng::with_seed(8);
    let input: Vec<Vec<f32>> = (0..9).map(|_| noise(&mut random, 50)).collect();
    let output =
        run(&mut start(&Settings::new(Product::Decoder).with(Param::Output, 1.0), 9, 2), &input, 2);
    for at in 0..50 {
        assert_near((output[0][at] + output[1][at]).into(), input[0][at].into(), 1e-6, "mid");
        assert_near((output[0][at] - output[1][at]).into(), input[1][at].into(), 1e-6, "side");
    }
}
