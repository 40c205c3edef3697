//! A Decoder on real material and in real rooms: low orders, channel orders, delays and filters.

use crate::playing::{impulse, response, run, settings};
use crate::{assert_near, between, noise, refusal};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;
use std::sync::Arc;
use zonal_core::decoder::Room;
use zonal_core::dsp::{DecoderHandle, DecoderSet, Processor, Setup, VectorUnit};
use zonal_core::files::layout::{LayoutFile, to_csv, to_json};
use zonal_core::head::Head;
use zonal_core::layout::{ChannelOrder, Layout, Loudspeaker};
use zonal_core::params::{Param, Product, Settings};
use zonal_core::{Direction, Format};
use zonal_measure::difference;

const RATE: f64 = 48_000.0;

fn decoder(layout: &Layout, values: &str, setup: Setup) -> Processor {
    let settings = settings(Product::Decoder, &format!("Output = Loudspeakers; {values}"));
    let mut room = Room::new(layout.clone()).unwrap();
    let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[settings.format()]);
    Processor::decoder(settings, setup, set, Arc::default())
}

/// Eight loudspeakers at 3.5 to 10 m, and two subwoofers.
fn hall() -> Layout {
    let place = |channel: usize| Loudspeaker {
        radius: 3.5 + 6.5 * channel as f64 / 7.0,
        ..Loudspeaker::new(45.0 * channel as f64, 20.0 * (channel % 2) as f64, channel)
    };
    let subwoofer = Loudspeaker { radius: 2.0, ..Loudspeaker::new(0.0, -20.0, 8) };
    let layout = Layout::new("Hall", (0..8).map(place).collect(), vec![9]).unwrap();
    layout.with_subwoofers(vec![subwoofer]).unwrap()
}

#[test]
fn low_order_on_a_wide_track_sounds_as_on_its_own() {
    let mut random = fastrand::Rng::with_seed(1);
    let inputs: Vec<Vec<f32>> = (0..25).map(|_| noise(&mut random, 700)).collect();
    let cases = [
        (Product::Shaper, "Design A = Max-rE; Compensate = In-phase; Normalise = Energy"),
        (Product::Beam, "Azimuth 1 = 50"),
        (Product::Decoder, "Output = Headphones"),
        (Product::Decoder, "Output = Stereo"),
        (Product::Decoder, "Output = Loudspeakers"),
        (Product::Decoder, "Output = Loudspeakers; Method = AllRAD"),
    ];
    for (product, values) in cases {
        for (format, order) in
            [(Format::AmbiX, 1), (Format::N3d, 3), (Format::FuMa, 2), (Format::CircularSn2d, 5)]
        {
            let own = settings(product, values).with(Param::Format, f64::from(format as u8));
            let width = format.basis(order).count();
            let play = |settings: Settings, width| {
                run(
                    &mut Processor::new(settings, Setup::new(RATE, width, 25).unwrap()),
                    &inputs,
                    25,
                )
            };
            let wide = play(own.clone().with(Param::InputOrder, order as f64), 25);
            assert!(wide == play(own, width) && wide[0][699] != 0.0, "{values} {format:?}");
        }
    }
}

#[test]
fn circular_order_that_is_not_built_yet_ignores_the_rows_above_it() {
    let mut random = fastrand::Rng::with_seed(2);
    let inputs: Vec<Vec<f32>> = (0..9).map(|_| noise(&mut random, 2000)).collect();
    let start = || {
        Processor::new(
            settings(Product::Decoder, "Format = Circular SN2D"),
            Setup::new(RATE, 9, 2).unwrap(),
        )
    };
    let mut cut = start();
    run(&mut cut, &inputs, 2);
    cut.set(Param::InputOrder, 2.0);
    cut.reset();
    assert_eq!(difference(&run(&mut cut, &inputs, 2), &run(&mut start(), &inputs[..5], 2)), 0.0);
}

#[test]
fn source_at_the_side_comes_from_the_side_in_each_channel_order() {
    const K71_MUSIC: u64 = 0x63F;
    let mut harmonics = [0.0; 16];
    zonal_core::harmonics::spherical(Direction::from_degrees(90.0, 0.0), &mut harmonics);
    let inputs = harmonics.map(|gain| vec![gain as f32; 32]);
    for (order, host, side) in [
        ("Auto", 0, 4),
        ("Auto", 0xFF, 4),
        ("Auto", K71_MUSIC, 6),
        ("ITU", K71_MUSIC, 4),
        ("WAV", 0, 6),
    ] {
        let setup = Setup::new(RATE, 16, 8).unwrap().with_host_speakers(host);
        let values = format!("Channel Order = {order}");
        let outputs =
            run(&mut decoder(&Layout::built_in("7.1").unwrap(), &values, setup), &inputs, 8);
        let loudest = Some(zonal_measure::loudest(&std::array::from_fn::<_, 8, _>(|channel| {
            outputs[channel][31]
        })));
        assert_eq!(loudest, Some(side), "{order} {host:x}");
    }
    let mask = |name, order| Layout::built_in(name).unwrap().surround(order, 0).unwrap().mask;
    let names = ["Quad", "5.1", "5.1.4", "7.1", "7.1.4", "22.2"];
    assert_eq!(
        names.map(|name| mask(name, ChannelOrder::Itu)),
        [Some(0x33), Some(0x3F), Some(0x2D03F), None, None, None]
    );
    assert_eq!(mask("7.1.4", ChannelOrder::Wav), Some(0x2D63F));
}

#[test]
fn delays_are_right_to_a_sample() {
    for rate in [44_100.0, 96_000.0] {
        let setup = Setup::new(rate, 4, 10).unwrap();
        let play = |values| run(&mut decoder(&hall(), values, setup), &impulse(0, 2400), 10);
        let plain = play("Subwoofer = On");
        let delayed = play("Subwoofer = On; Delay Compensation = On");
        let radii: Vec<f64> = hall().real().map(|each| each.radius).chain([2.0, 10.0]).collect();
        for (channel, radius) in radii.into_iter().enumerate() {
            let delay = ((10.0 - radius) / 343.0 * rate).round() as usize;
            assert!(delayed[channel][..delay].iter().all(|&sample| sample == 0.0));
            assert!(
                delayed[channel][delay..] == plain[channel][..2400 - delay]
                    && plain[channel][1] != 0.0
            );
        }
    }
}

#[test]
fn outputs_sum_flat_with_the_subwoofer_on() {
    for (layout, rate, corner) in
        [(hall(), 192_000.0, 20.0), (Layout::built_in("7.1.4").unwrap(), RATE, 120.0)]
    {
        for unit in VectorUnit::available() {
            let setup = Setup::new(rate, 4, 12).unwrap().on(unit);
            let play =
                |values: &str| run(&mut decoder(&layout, values, setup), &impulse(0, 48_000), 12);
            let level: f32 = play("Level Compensation = On").iter().map(|each| each[0]).sum();
            let outputs = play(&format!(
                "Level Compensation = On; Subwoofer = On; Subwoofer Frequency = {corner} Hz"
            ));
            let sum = |channels: &[usize], hertz: f64| {
                let total: Complex64 =
                    channels.iter().map(|&at| response(&outputs[at], hertz / rate)).sum();
                20.0 * (total.norm() / f64::from(level)).log10()
            };
            for hertz in [10.0, corner, 2.0 * corner, 15_000.0] {
                assert_near(sum(&Vec::from_iter(0..12), hertz), 0.0, 0.01, hertz);
            }
            assert_near(sum(layout.lfe_channels(), corner), -6.02, 0.01, "the corner");
        }
    }
}

#[test]
fn near_field_filters_match_their_formula() {
    let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
    for (radius, rate) in [(0.5, 44_100.0), (2.0, RATE), (6.0, 192_000.0)] {
        let place = |(channel, at): (usize, Direction)| Loudspeaker {
            radius,
            ..Loudspeaker::new(at.azimuth_degrees() + 10.0, at.elevation_degrees(), channel)
        };
        let layout = Layout::new(
            "Room",
            Direction::spiral(4).into_iter().enumerate().map(place).collect(),
            vec![],
        )
        .unwrap();
        let setup = Setup::new(rate, 64, 4).unwrap();
        let [mut plain, mut filtered] = ["Off", "On"].map(|state| {
            decoder(&layout, &format!("Method = Sampling; Near Field = {state}"), setup)
        });
        for n in 0..=7 {
            filtered.reset();
            let inputs = impulse(n * n + n, 2 * filtered.tail());
            let gain = f64::from(run(&mut plain, &impulse(n * n + n, 1), 4)[0][0]);
            let taps = &run(&mut filtered, &inputs, 4)[0];
            for hertz in [20.0, 50.0, 200.0, 1000.0, 5000.0, 18_000.0] {
                let x = 343.0 / (Complex64::new(0.0, TAU * hertz) * radius);
                let term = |k| {
                    factorial(n + k) / factorial(n - k) / factorial(k) * (x / 2.0).powu(k as u32)
                };
                let exact = (0..=n).map(term).sum::<Complex64>().inv();
                let heard = response(taps, hertz / rate) / gain;
                // The bilinear transform turns the phase a little at the top.
                let error = if hertz < 2000.0 {
                    (heard - exact).norm()
                } else {
                    (heard.norm() - exact.norm()).abs()
                };
                assert!(
                    error < 0.01 * exact.norm() + 1e-5,
                    "{radius} m, {n}, {hertz} Hz: {heard} for {exact}"
                );
            }
        }
    }
}

#[test]
fn no_switch_sweep_or_new_room_clicks() {
    let setup = Setup::new(RATE, 4, 10).unwrap();
    let set = |layout| {
        DecoderSet::new(&mut Room::new(layout).unwrap(), &Head::built_in(), setup, &[Format::AmbiX])
    };
    let sets = || [hall(), Layout::built_in("5.1").unwrap()].map(set);
    let handle = Arc::<DecoderHandle>::default();
    let start = settings(Product::Decoder, "Output = Loudspeakers");
    let mut decoder = Processor::decoder(start, setup, set(hall()), handle.clone());
    let params = [
        Param::DelayCompensation,
        Param::NearField,
        Param::Subwoofer,
        Param::Method,
        Param::SubwooferFrequency,
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let mut heard = vec![Vec::new(); 10];
    for round in 0..150 {
        let param = params[random.usize(..params.len())];
        decoder.set(param, param.range().value_at(random.f32()));
        decoder.set(Param::SubwooferGain, between(&mut random, -20.0, 0.0));
        if round % 30 == 29 {
            handle.send(sets().into_iter().nth(round / 30 % 2).unwrap());
        }
        let done = heard[0].len();
        let tone = |at: usize| {
            (0.5 * (TAU * 70.0 * at as f64 / RATE).sin() * (at as f64 / 4000.0).min(1.0)) as f32
        };
        let input: Vec<f32> = (done..done + random.usize(100..4000)).map(tone).collect();
        for (all, more) in heard.iter_mut().zip(run(&mut decoder, &vec![input; 4], 10)) {
            all.extend(more);
        }
    }
    // The tone itself bends by 4e-5 a sample, and the corner of a fade by up to 1e-3.
    for channel in heard {
        let bend = zonal_measure::roughness(&channel);
        assert!(bend > 0.0 && bend < 2e-3, "{bend}");
    }
}

#[test]
fn switch_does_nothing_where_the_room_gives_it_nothing_to_do() {
    let quad = Layout::built_in("Quad").unwrap();
    let far = Loudspeaker { radius: 350.0, ..Loudspeaker::new(0.0, 0.0, 0) };
    let in_centimetres =
        Layout::new("Room", vec![far, Loudspeaker::new(90.0, 0.0, 1)], vec![]).unwrap();
    assert!(refusal(quad.check_size()).contains("every radius is 1"));
    assert!(refusal(in_centimetres.check_size()).contains("radius 350 on channel 1"));
    let inputs = vec![noise(&mut fastrand::Rng::with_seed(4), 300); 4];
    for layout in [quad, in_centimetres] {
        let play = |values| {
            run(&mut decoder(&layout, values, Setup::new(RATE, 4, 4).unwrap()), &inputs, 4)
        };
        let switched = play("Delay Compensation = On; Near Field = On; Subwoofer = On");
        assert_eq!(difference(&switched, &play("")), 0.0);
    }
}

#[test]
fn room_comes_back_whole_from_json_and_from_csv() {
    let imaginary =
        Loudspeaker { is_imaginary: true, gain: 0.0, ..Loudspeaker::new(0.0, -90.0, 8) };
    let loudspeakers = [hall().loudspeakers(), &[imaginary]].concat();
    let layout = Layout::new("Hall", loudspeakers, vec![9])
        .unwrap()
        .with_subwoofers(hall().subwoofers().to_vec())
        .unwrap();
    for text in [to_csv(&layout), to_json("Hall", Some(&layout), None).unwrap()] {
        assert_eq!(
            LayoutFile::parse(text.as_bytes(), "Hall").unwrap().layout.as_ref(),
            Some(&layout),
            "{text}"
        );
    }
    let table =
        "name;azimuth;elevation;radius\nL;30;0;3\nR;-30;0;3\nSub 1;-;-;2,5\nＬＦＥ;;;\n".as_bytes();
    let typed = LayoutFile::parse(table, "").unwrap().into_layout().unwrap();
    assert_eq!(
        (typed.lfe_channels(), typed.subwoofers()),
        (&[2, 3][..], &[Loudspeaker { radius: 2.5, ..Loudspeaker::new(0.0, 0.0, 2) }][..])
    );
}
