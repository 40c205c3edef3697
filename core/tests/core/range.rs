//! `Range`, `Doppler` and `Walls`, against the geometry and ISO 9613-1.

use crate::playing::{impulse, processor, response, run, tone};
use crate::{assert_near, between, noise};
use std::f64::consts::TAU;
use zonal_core::Direction;
use zonal_core::dsp::{Processor, longest_way};
use zonal_core::params::{Field, Param, Plugin};
use zonal_measure::{difference, largest, level, loudest};

const RATE: f64 = 48_000.0;
const SAMPLES_PER_METRE: f64 = RATE / 343.0;

fn panner(values: &str) -> Processor {
    processor(Plugin::Panner, &format!("Design A = Basic; {values}"), RATE, [1, 4])
}

fn decibels(gain: f64) -> f64 {
    20.0 * gain.log10()
}

#[test]
fn direct_sound_falls_with_its_range_and_loses_what_air_takes() {
    for rate in [44_100.0, RATE, 96_000.0] {
        for range in [0.25, 0.6, 1.01, 3.0, 10.0, 25.0, 40.0, 55.0, 70.0, 100.0f64] {
            for doppler in ["Off", "On"] {
                let values = format!("Range = {range}; Doppler = {doppler}");
                let mut panner = processor(Plugin::Panner, &values, rate, [1, 4]);
                let delay = if doppler == "On" { range / 343.0 * rate } else { 0.0 };
                let heard = run(&mut panner, &impulse(0, delay as usize + 400), 4).remove(0);
                let at = |hertz: f64| decibels(range * response(&heard, hertz / rate).norm());
                assert_near(at(50.0), 0.0, 0.05, &values);
                for (hertz, a_metre) in [(2e3, 0.010), (4e3, 0.030), (8e3, 0.105), (16e3, 0.365)] {
                    let loss = a_metre * (range - 1.0).max(0.0);
                    if loss < 20.0 {
                        assert_near(at(hertz), -loss, 1.0, (&values, rate, hertz));
                    }
                }
                assert_near(loudest(&heard) as f64, delay, 1.0 + range * rate / 1e6, &values);
                assert_eq!(panner.latency(), 0);
            }
        }
    }
}

#[test]
fn tail_keeps_its_level_at_any_range() {
    let tail =
        |range| run(&mut panner(&format!("Reverb = 0; Range = {range}")), &impulse(0, 6000), 4);
    let late = |range| tail(range).iter().map(|row| row[500..].to_vec()).collect::<Vec<_>>();
    assert!(difference(&late(1), &late(30)) < 1e-6);
}

/// The delay in samples, the gain and the place of each image with one bounce or two.
fn image_model(size: f64, decay: f64, source: [f64; 3]) -> Vec<(f64, f64, [f64; 3])> {
    let length = |place: [f64; 3]| place.iter().map(|part| part * part).sum::<f64>().sqrt();
    let sides = [size, 0.7 * size, 0.4 * size];
    let surface = 2.0 * (sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0]);
    let beta = (-0.0805 * sides.iter().product::<f64>() / (surface * decay)).exp();
    let mut images = Vec::new();
    for cell in (0..125).map(|index: i32| [index % 5 - 2, index / 5 % 5 - 2, index / 25 - 2]) {
        let bounces: i32 = cell.iter().map(|each| each.abs()).sum();
        let place = [0, 1, 2].map(|axis| {
            let behind = sides[axis] * [0.4, 0.45, 0.35][axis];
            let lower = (-behind).min(source[axis] - 0.5);
            let upper = (sides[axis] - behind).max(source[axis] + 0.5);
            let own = if cell[axis] % 2 == 0 { source[axis] } else { lower + upper - source[axis] };
            own + f64::from(cell[axis]) * (upper - lower)
        });
        if (1..=2).contains(&bounces) {
            let delay = (length(place) - length(source)) * SAMPLES_PER_METRE;
            images.push((delay, beta.powi(bounces) / length(place), place));
        }
    }
    images.sort_by(|first, second| first.0.total_cmp(&second.0));
    images
}

#[test]
fn each_reflection_has_the_time_the_gain_and_the_direction_of_its_image() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut rounds = 0;
    while rounds < 24 {
        let [size, decay, azimuth, elevation] =
            [(6.0, 25.0), (0.3, 3.0), (-180.0, 180.0), (-60.0, 60.0)]
                .map(|(least, most)| between(&mut random, least, most));
        // Every other source lies outside the hall.
        let range =
            size * [between(&mut random, 0.05, 0.13), between(&mut random, 0.8, 1.2)][rounds % 2];
        let source = Direction::from_degrees(azimuth, elevation).xyz().map(|part| part * range);
        let images = image_model(size, decay, source);
        if images[0].0 < 30.0 || images.windows(2).any(|pair| pair[1].0 - pair[0].0 < 12.0) {
            continue;
        }
        rounds += 1;
        let values = format!(
            "Walls = 0; Treble Decay = 1; Size = {size}; Decay = {decay}; Range = {range}; Azimuth = {azimuth}; Elevation = {elevation}"
        );
        let mut heard = run(&mut panner(&values), &impulse(0, 16_000), 4);
        assert_eq!(images.len(), 24);
        for (delay, gain, place) in images {
            let window = delay as usize - 2..delay as usize + 10;
            let peak = window.start + loudest(&heard[0][window.clone()]);
            // The air delays a far source's treble by a fraction of a sample.
            assert_near(peak as f64, delay.round(), 1.0, &values);
            let [w, y, z, x] =
                [0, 1, 2, 3].map(|row| f64::from(heard[row][window.clone()].iter().sum::<f32>()));
            assert_near(decibels(w / gain), 0.0, 0.5, &values);
            let [found, wanted] = [[x, y, z], place].map(nalgebra::Vector3::from);
            assert_near(found.angle(&wanted).to_degrees(), 0.0, 2.0, &values);
            heard[0][window].fill(0.0);
        }
        assert!(largest(heard[0][30..].iter().copied()) < 2e-5, "{values}");
    }
}

/// A tone of 1 kHz from a source that comes from 30 m at 20 m/s, with the gain taken out.
fn approach(doppler: &str) -> Vec<f32> {
    let mut panner = panner(&format!("Range = 30; Doppler = {doppler}"));
    let range = |at: usize| 30.0 - 20.0 * at as f64 / RATE;
    let mut heard = Vec::new();
    for block in tone(1e3 / RATE, 48_000).chunks(120) {
        panner.reach(Param::Range, range(heard.len() + 119), 120);
        heard.append(&mut run(&mut panner, &[block.to_vec()], 4)[0]);
    }
    heard.iter().enumerate().map(|(at, sample)| sample * range(at) as f32).skip(9600).collect()
}

#[test]
fn approaching_tone_has_the_pitch_of_its_delay_and_nothing_beside_it() {
    for (doppler, hertz) in [("On", 1e3 * (1.0 + 20.0 / 343.0)), ("Off", 1e3)] {
        let heard = approach(doppler);
        assert_near(level(&[&heard]), 1.0, 0.02, doppler);
        let hann = |at: usize| (1.0 - (TAU * at as f64 / 4800.0).cos()) as f32;
        for part in heard.chunks_exact(4800) {
            let part: Vec<f32> =
                part.iter().enumerate().map(|(at, sample)| sample * hann(at)).collect();
            let at = |hertz: f64| response(&part, hertz / RATE).norm();
            let cents = |cents: f64| at(hertz * (cents / 1200.0).exp2());
            assert!(cents(0.0) > cents(1.0).max(cents(-1.0)), "{doppler}");
            // A zipper would lie at multiples of the blocks' rate, or of the grid's.
            let zipper =
                largest([-750.0, -400.0, 400.0, 750.0, 1500.0].map(|away| at(hertz + away)));
            assert!(decibels(zipper / at(hertz)) < -80.0, "{doppler}: {zipper}");
        }
    }
}

#[test]
fn step_makes_no_sweep_and_no_click() {
    let steady = tone(2e3 / RATE, 24_000 * 14);
    let mut blocks = steady.chunks(24_000).map(|block| [block.to_vec()]);
    let mut panner = panner("");
    let mut last = run(&mut panner, &blocks.next().unwrap(), 4).remove(0);
    let steps = [
        (Param::Range, 3.0),
        (Param::Range, 1.0),
        (Param::Doppler, 1.0),
        (Param::Range, 9.0),
        (Param::Range, 1.3),
        (Param::Walls, 0.0),
        (Param::Range, 2.0),
        (Param::Azimuth, 120.0),
        (Param::Size, 30.0),
        (Param::Decay, 0.3),
        (Param::Doppler, 0.0),
        (Param::Walls, -60.0),
        (Param::Range, 1.0),
    ];
    for ((param, value), block) in steps.into_iter().zip(blocks) {
        panner.begin_block(512);
        panner.set(param, value);
        let heard = run(&mut panner, &block, 4).remove(0);
        let joined = [&last[23_000..], &heard].concat();
        // A notch takes out the tone. A fade leaves 0.001, a sweep by a semitone 0.008, and a click more.
        let notch =
            |three: &[f32]| three[0] - 2.0 * (TAU * 2e3 / RATE).cos() as f32 * three[1] + three[2];
        let rest = largest(joined.windows(3).map(notch)) / level(&[&joined]);
        assert!(rest < 0.003, "{param:?} to {value}: {rest}");
        let mut at_rest = Processor::new(
            panner.settings().clone(),
            zonal_core::dsp::Setup::new(RATE, 1, 4).unwrap(),
        );
        let expected = run(&mut at_rest, &block, 4).remove(0);
        assert!(
            difference(&[&heard[14_000..]], &[&expected[14_000..]]) < 1e-4,
            "{param:?} to {value}"
        );
        last = heard;
    }
}

#[test]
fn multi_is_the_sum_of_its_panners_in_any_blocks_while_they_move() {
    let mut random = fastrand::Rng::with_seed(2);
    let inputs = [(); 3].map(|()| noise(&mut random, 9000));
    let hall = "Walls = 0; Doppler = On; Reverb = -6; Size = 7";
    let ends = |source: usize| [40.0 + 30.0 * source as f64, 1.5 + source as f64];
    let mut multi = processor(
        Plugin::Multi,
        &format!("Sources = 3; Azimuth 1 = 0; Azimuth 2 = 0; Azimuth 3 = 0; {hall}"),
        RATE,
        [3, 16],
    );
    let mut sum = vec![vec![0.0; 9000]; 16];
    for (source, input) in inputs.iter().enumerate() {
        let mut panner = processor(Plugin::Panner, hall, RATE, [1, 16]);
        for ((own, field), value) in
            [(Param::Azimuth, Field::Azimuth), (Param::Range, Field::Range)]
                .into_iter()
                .zip(ends(source))
        {
            panner.reach(own, value, 7000);
            multi.reach(Param::Source(source as u8, field), value, 7000);
        }
        let mut heard = sum.clone();
        panner.process(&[input], &mut heard);
        sum.iter_mut().flatten().zip(heard.concat()).for_each(|(sum, sample)| *sum += sample);
    }
    assert!(difference(&run(&mut multi, &inputs, 16), &sum) < 5e-5);
}

#[test]
fn walls_of_a_muted_source_ring_out_and_come_back_with_it() {
    let rate = 8000.0;
    let (sound, silence) = (noise(&mut fastrand::Rng::with_seed(4), 4000), vec![0.0; 4000]);
    let [muted, unfed] = [&sound, &silence].map(|meanwhile| {
        let mut panner = processor(Plugin::Panner, "Walls = 0; Size = 60", rate, [1, 4]);
        let mut heard = Vec::new();
        for (mute, input, times) in [(0.0, &sound, 1), (1.0, meanwhile, 4), (0.0, &sound, 1)] {
            panner.set(Param::Mute, mute);
            heard.extend(run(&mut panner, &[sound[..400].to_vec()], 4));
            heard.extend(run(&mut panner, &[input.repeat(times)], 4));
        }
        heard
    });
    assert!(level(&muted[12..16]) > 0.0, "echoes outlast the mute's fade");
    assert!(difference(&muted, &unfed) < 1e-6);
}

#[test]
fn any_automation_stays_bounded_and_ends_within_the_way_that_hosts_are_told() {
    let mut random = fastrand::Rng::with_seed(3);
    let params = [
        Param::Range,
        Param::Doppler,
        Param::Walls,
        Param::Size,
        Param::Decay,
        Param::TrebleDecay,
        Param::Azimuth,
        Param::Elevation,
        Param::Mute,
        Param::Format,
    ];
    for (rate, outputs) in [(1000.0, 4), (8000.0, 2), (22_050.0, 16)] {
        let mut panner = processor(Plugin::Panner, "", rate, [2, outputs]);
        let mut peak = 0.0f64;
        for _ in 0..3000 {
            let param = params[random.usize(..params.len())];
            let position = between(&mut random, -0.3, 1.3) as f32;
            panner.reach(param, param.range().value_at(position), random.usize(1..300));
            let mut input = [(); 2].map(|()| noise(&mut random, 100));
            input[0][0] = [f32::NAN, f32::INFINITY, 0.0][random.usize(..3)];
            peak = peak.max(largest(run(&mut panner, &input, outputs).concat()));
        }
        assert!((0.5..100.0).contains(&peak), "{peak}");
        let end = run(&mut panner, &vec![vec![0.0; longest_way(rate) + 400]; 2], outputs);
        assert_eq!(largest(end[0].iter().rev().take(64).copied()), 0.0);
    }
}
