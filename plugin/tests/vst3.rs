//! The VST3 adapter, called as a host calls it.

#![allow(clippy::unnecessary_cast, reason = "enum constants have another type on Windows")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "every call gets pointers to live locals")]

use std::collections::HashMap;
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use zonal_core::params::{Field, Param, Product};
use zonal_testhost::vst3::{Factory, Plugin, class, pointer, text};

const RATE: f64 = 48_000.0;
const LATENCY_CHANGED: i32 = RestartFlags_::kLatencyChanged as i32;

fn factory() -> Factory {
    unsafe { ComPtr::from_raw(zonal_plugin::host::vst3::factory()) }.unwrap()
}

fn new(index: usize) -> Plugin {
    Plugin::new(&factory(), index).unwrap()
}

fn start(product: Product, widths: (usize, usize)) -> Plugin {
    Plugin::start(&factory(), product, widths, RATE).unwrap()
}

fn azimuth(wyzx: &[Vec<f32>], at: usize) -> f32 {
    wyzx[1][at].atan2(wyzx[3][at]).to_degrees().round()
}

#[test]
fn classes_keep_their_released_ids_and_report_ambisonic_defaults() {
    let text = |letters: &[std::ffi::c_char]| {
        letters
            .iter()
            .map(|&letter| letter as u8 as char)
            .take_while(|&letter| letter != '\0')
            .collect::<String>()
    };
    let keys = ["panner__", "multi___", "shaper__", "beam____", "decoder_"];
    let class = |index| class(&factory(), index).unwrap();
    assert_eq!(unsafe { factory().countClasses() }, 15);
    for (index, key) in (0..10).zip(keys.repeat(2)) {
        let bus = if index < 5 {
            (SpeakerArr::kAmbi3rdOrderACN, 16)
        } else {
            (SpeakerArr::kAmbi7thOrderACN, 64)
        };
        assert_eq!(new(index).buses()[1], bus);
        assert!(cfg!(windows) || text(&class(index).cid) == format!("Zonal.{key}{}", bus.1));
    }
    assert_eq!(
        [0, 5, 10, 11, 12, 13].map(|index| text(&class(index).name)),
        [
            "Zonal Panner",
            "Zonal Panner (64 channels)",
            "Zonal Binaural",
            "Zonal Reverb",
            "Zonal Microphone",
            "Zonal Reverb (64 channels)"
        ]
    );
}

#[test]
fn every_arrangement_from_1_to_64_reads_back_as_it_was_set() {
    for plugin in (0..5).map(new) {
        for width in 1..=64 {
            let low = u64::MAX >> (64 - width);
            let high = u64::MAX << (64 - width);
            plugin.arrange(low, high).unwrap();
            assert_eq!(plugin.buses(), [(low, width), (high, width)]);
        }
        assert!(plugin.arrange(SpeakerArr::kStereo, 0).is_err());
        assert_eq!(
            unsafe { plugin.processor.setBusArrangements([3, 3].as_mut_ptr(), 2, &mut 3, 1) },
            kResultFalse
        );
        assert_eq!(plugin.buses(), [(u64::MAX, 64); 2]);
    }
}

#[test]
fn lines_arrive_on_their_points_and_empty_blocks_carry_values() {
    let mut panner = start(Product::Panner, (2, 4));
    panner.process(&mut [], 0, &[(0, Param::Azimuth, 90.0)], |run| run()).unwrap();
    let points = [
        (99, Param::Azimuth, 90.0),
        (1099, Param::Azimuth, 0.0),
        (2000, Param::Gain, 0.0),
        (3000, Param::Gain, -20.0),
        (3990, Param::Azimuth, f64::NAN),
    ];
    let output = panner.render(&[[1.0; 4000]], 4000, &points).unwrap();
    let frame = |at: usize| {
        output.iter().map(|channel| (1000.0 * channel[at]).round() as i32).collect::<Vec<_>>()
    };
    assert_eq!(
        [99, 599, 1099, 2500, 3000].map(frame),
        [
            [1000, 1000, 0, 0],
            [1000, 707, 0, 707],
            [1000, 0, 0, 1000],
            [316, 0, 0, 316],
            [100, 0, 0, 100]
        ]
    );
}

#[test]
fn loop_starts_at_its_first_point_and_not_at_the_old_place() {
    let mut panner = start(Product::Panner, (1, 4));
    panner.render(&[[1.0; 4096]], 4096, &[(4095, Param::Azimuth, 120.0)]).unwrap();
    panner.position = 0;
    let output = panner.render(&[[1.0; 4096]], 4096, &[(4095, Param::Azimuth, -20.0)]).unwrap();
    assert_eq!([0, 120, 240, 4095].map(|at| azimuth(&output, at)), [120.0, 50.0, -20.0, -20.0]);
}

#[test]
fn value_on_the_controller_alone_is_heard_and_a_late_echo_is_not() {
    let mut panner = start(Product::Panner, (1, 4));
    let play = |panner: &mut Plugin, points: &[_]| {
        azimuth(&panner.render(&[[1.0; 4800]], 480, points).unwrap(), 4799)
    };
    play(&mut panner, &[]);
    panner.show(Param::Azimuth, 40.0).unwrap();
    assert_eq!(play(&mut panner, &[]), 40.0);

    play(&mut panner, &[(0, Param::Azimuth, 60.0)]);
    play(&mut panner, &[(0, Param::Azimuth, 80.0)]);
    panner.show(Param::Azimuth, 60.0).unwrap();
    assert_eq!(play(&mut panner, &[]), 80.0);
    panner.show(Param::Azimuth, 10.0).unwrap();
    assert_eq!(play(&mut panner, &[]), 10.0);
}

#[test]
fn display_of_a_ramp_that_is_a_second_late_is_not_played() {
    let mut panner = start(Product::Panner, (1, 4));
    let ramp = |block: usize| (block as f64).min(60.0);
    for block in 1..=200 {
        let point = [(479, Param::Azimuth, ramp(block))];
        let points = if block <= 60 { &point[..] } else { &[] };
        if block > 100 {
            panner.show(Param::Azimuth, ramp(block - 100) - 0.5).unwrap();
        }
        let output = panner.render(&[[1.0; 480]], 480, points).unwrap();
        assert_eq!(azimuth(&output, 479), ramp(block) as f32);
    }
}

#[test]
fn plugin_that_follows_osc_must_not_be_rendered_ahead() {
    use ePrefetchableSupport_::{kIsNotYetPrefetchable, kIsYetPrefetchable};
    let decoder = new(Product::Decoder as usize);
    let support = || unsafe {
        let mut answer = 0;
        decoder
            .component
            .cast::<IPrefetchableSupport>()
            .unwrap()
            .getPrefetchableSupport(&mut answer);
        answer
    };
    assert_eq!(support(), kIsYetPrefetchable as u32);
    let port = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let osc = format!(r#""osc": {{"port": {}}}"#, port.local_addr().unwrap().port());
    let state = format!(r#"{{"zonal_format": 3, "plugin": "decoder", "parameters": {{}}, {osc}}}"#);
    decoder.load(state.as_bytes()).unwrap();
    assert_eq!(support(), kIsNotYetPrefetchable as u32);
    let flag = RestartFlags_::kPrefetchableSupportChanged as i32;
    assert!(decoder.host.restarts.take().contains(&flag));
}

#[test]
fn every_parameter_is_in_a_unit_that_names_its_group() {
    let multi = new(Product::Multi as usize);
    let units = multi.controller.cast::<IUnitInfo>().unwrap();
    let unit = |index| unsafe {
        let mut info: UnitInfo = std::mem::zeroed();
        assert_eq!(units.getUnitInfo(index, &mut info), kResultOk);
        (info.id, text(&info.name))
    };
    let names: HashMap<_, _> = (0..unsafe { units.getUnitCount() }).map(unit).collect();
    assert_eq!(names.len(), 1 + 23 + 64 + 2 * 8);
    let params = [Param::Morph, Param::Source(11, Field::Mute)];
    assert_eq!(params.map(|param| &*names[&multi.info(param).unitId]), ["Pattern", "Source 12"]);
}

#[test]
fn every_rate_of_steinbergs_validator_plays() {
    for (product, rate) in
        Product::ALL.into_iter().flat_map(|product| [(product, 1234.5678), (product, 1_234_567.8)])
    {
        let mut plugin = Plugin::start(&factory(), product, (4, 4), rate).unwrap();
        let output = plugin.render(&[[0.5; 9000]], 4096, &[]).unwrap();
        assert!(output[0][8999].abs() > 0.01, "{product:?} at {rate}");
    }
}

#[test]
fn directions_alone_wrap_around() {
    for product in Product::ALL {
        let plugin = new(product as usize);
        for param in product.params() {
            let wraps = plugin.info(param).flags
                & ParameterInfo_::ParameterFlags_::kIsWrapAround as i32
                != 0;
            let is_direction = matches!(
                param,
                Param::Azimuth
                    | Param::Elevation
                    | Param::Roll
                    | Param::Source(_, Field::Azimuth | Field::Elevation)
            );
            let is_turn = [Param::SCENE_ANGLES, Param::HEAD_ANGLES].as_flattened().contains(&param);
            assert_eq!(wraps, is_direction || is_turn, "{param:?}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn automated_output_asks_for_one_restart_and_keeps_the_latency_until_then() {
    for has_run_loop in [true, false] {
        let mut decoder = start(Product::Decoder, (4, 2));
        if !has_run_loop {
            unsafe { decoder.component.initialize(std::ptr::null_mut()) };
        }
        let delay = |decoder: &mut Plugin| {
            let impulse: Vec<f32> = (0..3000).map(|at| f32::from(at == 2000)).collect();
            let output = decoder.render(&[impulse], 500, &[(0, Param::Output, 1.0)]).unwrap();
            decoder.host.idle();
            output[0].iter().position(|&sample| sample == 0.5).unwrap() - 2000
        };
        assert_eq!((delay(&mut decoder), decoder.latency(), delay(&mut decoder)), (128, 128, 128));
        assert_eq!(decoder.host.restarts.take(), [LATENCY_CHANGED]);
        decoder.activate(RATE).unwrap();
        assert_eq!((decoder.latency(), delay(&mut decoder)), (0, 0));
        decoder.show(Param::Output, 2.0).unwrap();
        assert!(decoder.host.restarts.take().is_empty());
    }
}

#[test]
fn project_that_is_loaded_into_an_active_decoder_has_its_own_latency() {
    let saved = new(4);
    saved.show(Param::Output, 1.0).unwrap();
    let mut decoder = start(Product::Decoder, (4, 2));
    assert_eq!(decoder.latency(), 128);
    decoder.load(&saved.save().unwrap()).unwrap();
    assert_eq!(decoder.latency(), 0);
    let impulse: Vec<f32> = (0..3000).map(|at| f32::from(at == 2000)).collect();
    assert_eq!(decoder.render(&[impulse], 500, &[]).unwrap()[0][2000], 0.5);
}

#[test]
fn state_and_latency_reach_the_host_and_no_reference_is_kept() {
    let saved = new(4);
    let loaded = new(4);
    saved.show(Param::Output, 2.0).unwrap();
    assert_eq!(loaded.latency(), 128);
    assert!(loaded.load(&[]).is_err());
    loaded.load(&saved.save().unwrap()).unwrap();
    assert_eq!((loaded.shown(Param::Output), loaded.latency()), (2.0, 0));
    assert_eq!(
        loaded.host.restarts.take(),
        [RestartFlags_::kParamValuesChanged as i32, LATENCY_CHANGED]
    );
    unsafe {
        loaded.component.terminate();
        let references = |object: *mut FUnknown| {
            ((*(*object).vtbl).addRef)(object);
            ((*(*object).vtbl).release)(object)
        };
        assert_eq!(
            [pointer(&loaded.host), loaded.component.as_ptr().cast()].map(references),
            [1, 3]
        );
    }
}

#[test]
fn tail_is_known_before_activation_and_covers_the_headphone_filters() {
    let mut decoder = new(4);
    let tail = unsafe { decoder.processor.getTailSamples() } as usize;
    decoder.activate(RATE).unwrap();
    // Once the filters are full, a constant input gives a constant output.
    let left = &decoder.render(&[[1.0; 2000]], 2000, &[]).unwrap()[0];
    let unsettled = left.iter().rposition(|sample| (sample - left[1999]).abs() > 1e-6).unwrap();
    assert!((129..tail).contains(&unsettled) && tail == 384, "{unsettled} of {tail}");
    assert_eq!(unsafe { new(0).processor.getTailSamples() }, 0);
}

#[test]
fn decoder_follows_a_host_that_names_its_loudspeakers() {
    let instance = zonal_plugin::Instance::new(
        Product::Decoder,
        zonal_plugin::Widths { inputs: 4, outputs: 8 },
    );
    let layout = zonal_core::layout::Layout::built_in("7.1").unwrap();
    instance.change_room_or_head(|chosen| {
        chosen.room = zonal_core::decoder::Room::new(layout).unwrap()
    });
    instance.set(Param::Output, 2.0);
    for (speakers, side_left) in [(SpeakerArr::k71Music, 6), (0xFF, 4)] {
        let mut decoder = new(Product::Decoder as usize);
        decoder.load(&instance.save()).unwrap();
        decoder.arrange(SpeakerArr::kAmbi1stOrderACN, speakers).unwrap();
        decoder.activate(RATE).unwrap();
        let heard = decoder.render(&[[1.0; 64]; 2], 64, &[]).unwrap();
        let last: Vec<f32> = heard.iter().map(|channel| channel[63]).collect();
        assert_eq!(zonal_measure::loudest(&last), side_left);
    }
}
