//! Lines, ramps, steps and jumps of the transport, against processors at rest.

use crate::{assert_near, between};
use zonal_core::design::Setting;
use zonal_core::dsp::{HEADPHONE_LATENCY, Processor, Setup};
use zonal_core::params::{Field, Output, Param, Product, Settings, Side};
use zonal_core::wrap_degrees;
use zonal_measure::{difference, largest, level};

const RATES: [f64; 5] = [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0];
const WIDTH: usize = 9;

type Frame = [f32; WIDTH];
/// A sample, and the host's position that a parameter has there.
type Point = (usize, f64);

/// A processor with a constant on every input, so that its output shows its gains.
struct Track {
    processor: Processor,
    inputs: usize,
    heard: Vec<Frame>,
}

impl Track {
    fn new(settings: &Settings, rate: f64) -> Self {
        let inputs = if settings.product().encodes() { 2 } else { WIDTH };
        let processor = Processor::new(settings.clone(), Setup::new(rate, inputs, WIDTH).unwrap());
        Self { processor, inputs, heard: Vec::new() }
    }

    fn play_until(&mut self, end: usize) -> &mut Self {
        let frames = end - self.heard.len();
        let inputs: Vec<_> =
            (0..self.inputs).map(|input| vec![0.5 / (input + 1) as f32; frames]).collect();
        let mut outputs = vec![vec![f32::NAN; frames]; WIDTH];
        self.processor.process(&inputs, &mut outputs);
        self.heard
            .extend((0..frames).map(|at| std::array::from_fn(|channel| outputs[channel][at])));
        self
    }

    /// Plays envelopes as a VST3 host sends them: with their corners, and a point at each block's end.
    fn play_envelopes(&mut self, envelopes: &[(Param, Vec<Point>)], block: usize, frames: usize) {
        let mut calls = Vec::new();
        for (param, corners) in envelopes {
            let ends = (block - 1..frames).step_by(block).chain([frames - 1]);
            let mut samples: Vec<usize> =
                corners.iter().map(|corner| corner.0).chain(ends).collect();
            samples.sort();
            samples.dedup();
            let mut start = 0;
            for sample in samples.into_iter().filter(|&sample| sample < frames) {
                calls.push((start, *param, value_on(*param, corners, sample), sample + 1 - start));
                start = sample + 1;
            }
        }
        calls.sort_by_key(|call| call.0);
        for (start, param, value, frames) in calls {
            self.play_until(start).processor.reach(param, value, frames);
        }
        self.play_until(frames);
    }

    fn azimuth(&self, at: usize) -> f64 {
        f64::from(self.heard[at][1]).atan2(self.heard[at][3].into()).to_degrees()
    }
}

/// A straight line between corners, in 64 bits, or the last corner's choice.
fn value_on(param: Param, corners: &[Point], sample: usize) -> f64 {
    let next = corners.partition_point(|corner| corner.0 <= sample);
    let range = param.range();
    let (start, from) = corners[next - 1];
    let position = match corners.get(next).filter(|_| range.is_continuous()) {
        Some(&(end, to)) => from + (to - from) * (sample - start) as f64 / (end - start) as f64,
        None => from,
    };
    range.value_at(position as f32)
}

fn at_rest(settings: &Settings) -> Frame {
    Track::new(settings, 48_000.0).play_until(1).heard[0]
}

fn distance(first: &Frame, second: &Frame) -> f64 {
    largest(first.iter().zip(second).map(|(a, b)| a - b))
}

/// Settings in which every parameter of [`params`] is heard.
fn lively(product: Product) -> Settings {
    let named = |name, value| Some((product.param_named(name).ok()?, value));
    let values = [
        ("Design A", 5.0),
        ("Design B", 1.0),
        ("Morph", 40.0),
        ("Order", 1.8),
        ("Width", 50.0),
        ("Azimuth 2", 70.0),
        ("Beams", 2.0),
        ("Output", 2.0),
        ("Method", 0.0),
    ];
    Settings::new(product)
        .with_all(values.into_iter().filter_map(|(name, value)| named(name, value)))
}

/// The continuous parameters, or the others but those that reroute, filter or need a measured room.
fn params(product: Product, are_continuous: bool) -> Vec<Param> {
    let is_left_out = |param| match param {
        Param::Format | Param::Output | Param::Source(2.., _) => true,
        Param::InputOrder | Param::ChannelOrder | Param::Hold | Param::Binaural => true,
        Param::Diffuse | Param::Reverb | Param::Walls | Param::Doppler => true,
        Param::Range | Param::Source(_, Field::Range) => true,
        Param::DelayCompensation | Param::NearField | Param::Subwoofer => true,
        Param::SubwooferFrequency | Param::SubwooferGain => true,
        Param::Distance | Param::Mute | Param::OutputFormat | Param::Source(_, Field::Distance) => {
            true
        }
        _ if [Param::SCENE_ANGLES, Param::HEAD_ANGLES].as_flattened().contains(&param) => true,
        _ if param.group(product).to_lowercase().contains("wave") => true,
        _ if Param::of_bands().any(|each| each == param) => true,
        Param::Tuning(side, setting) => (side, setting) != (Side::A, Setting::Angle),
        _ => false,
    };
    let is_wanted =
        |param: &Param| param.range().is_continuous() == are_continuous && !is_left_out(*param);
    product.params().into_iter().filter(is_wanted).collect()
}

/// Within half a turn for a direction, and within the bus for an order.
fn any_position(random: &mut fastrand::Rng, param: Param) -> f64 {
    match param {
        Param::Order => between(random, 0.2, 0.43),
        _ if param.range().is_continuous() => between(random, 0.26, 0.74),
        _ => random.f64(),
    }
}

#[test]
fn line_of_any_parameter_passes_through_the_sound_at_rest_with_no_lag() {
    let mut random = fastrand::Rng::with_seed(1);
    for product in Product::ALL {
        for param in params(product, true) {
            let rate = random.choice(RATES).unwrap();
            let frames = (0.4 * rate) as usize;
            let corners = vec![
                (0, any_position(&mut random, param)),
                (frames - 1, any_position(&mut random, param)),
            ];
            let settings = lively(product).with(Param::Normalise, random.usize(..3) as f64);
            let mut track = Track::new(&settings, rate);
            track.play_envelopes(&[(param, corners.clone())], random.usize(30..5000), frames);
            level(&track.heard);
            for at in (0..5).map(|_| random.usize(..frames)) {
                let exact = at_rest(&settings.clone().with(param, value_on(param, &corners, at)));
                assert_near(
                    distance(&track.heard[at], &exact),
                    0.0,
                    5e-5,
                    (product, param, rate, at),
                );
            }
        }
    }
}

#[test]
fn envelopes_with_jumps_and_switches_sound_the_same_in_any_blocks() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut errors = Vec::new();
    for product in Product::ALL.repeat(12) {
        let rate = random.choice(RATES).unwrap();
        let mut pool = [params(product, true), params(product, false)].concat();
        let frames = (0.5 * rate) as usize;
        random.shuffle(&mut pool);
        let envelope = |&param: &Param| {
            let mut corners = vec![(0, any_position(&mut random, param))];
            while let Some(&(last, from)) = corners.last().filter(|last| last.0 < frames) {
                let to = any_position(&mut random, param);
                let steep = (0.004 * rate * (to - from).abs()) as usize;
                let length = [1, steep.max(1), (0.2 * rate) as usize + random.usize(..99)]
                    [random.usize(..3)];
                // A hold after each corner, so that no two steep lines run into one.
                corners.extend([(last + length, to), (last + length + random.usize(1..900), to)]);
            }
            (param, corners)
        };
        let envelopes: Vec<_> = pool.iter().take(4).map(envelope).collect();
        let [whole, others @ ..] = [4096, 64, 37, 441].map(|block| {
            let mut track = Track::new(&lively(product), rate);
            track.play_envelopes(&envelopes, block, frames);
            track.heard
        });
        for other in others {
            let error: f64 = whole.iter().zip(&other).map(|(a, b)| distance(a, b).powi(2)).sum();
            let energy: f64 =
                whole.iter().map(|frame| distance(frame, &[0.0; WIDTH]).powi(2)).sum();
            assert!(error <= 1e-6 * energy, "{product:?} {:?}: {error} of {energy}", &pool[..4]);
            errors.push(error / energy);
        }
    }
    // Blocks cut the straight pieces along a bend, which shows most at the lowest rate.
    let close = errors.iter().filter(|&&error| error <= 1e-8).count();
    assert!(close * 10 >= errors.len() * 9, "{close} of {}", errors.len());
}

#[test]
fn extra_and_uneven_points_leave_a_ramp_within_a_tenth_of_its_speed() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..60 {
        let rate = random.choice(RATES).unwrap();
        let speed = between(&mut random, 40.0, 700.0);
        let frames = (1.5 * rate) as usize;
        let block = random.usize(32..(0.024 * rate) as usize);
        let longest = (between(&mut random, 0.005, 0.05) * rate) as usize;
        let mut track = Track::new(&Settings::new(Product::Panner), rate);
        let mut at = 0;
        let mut count = 0;
        while at < frames {
            track.play_until(at).processor.set(Param::Azimuth, speed * at as f64 / rate);
            count += 1;
            at = match round % 3 {
                0 => at + random.usize(1..=longest),
                1 => count * block + random.usize(..block),
                _ => count / 2 * 2 * block + count % 2 * (2 * block - 1),
            };
        }
        track.play_until(frames);
        for at in (frames / 4..frames - 64).step_by(64) {
            let heard = wrap_degrees(track.azimuth(at + 64) - track.azimuth(at)) / 64.0 * rate;
            assert_near(heard / speed, 1.0, 0.1, (round, rate, at));
        }
    }
}

#[test]
fn rhythmic_steps_of_any_parameter_take_5_to_20_ms_at_any_tempo_and_rate() {
    let mut random = fastrand::Rng::with_seed(4);
    for product in Product::ALL {
        for param in [params(product, true), params(product, false)].concat() {
            let rate = random.choice(RATES).unwrap();
            let tempo = between(&mut random, 100.0, 280.0);
            let sixteenth = (15.0 / tempo * rate) as usize;
            let has_future = random.bool();
            let positions = if param.range().is_continuous() { [0.3, 0.65] } else { [0.0, 1.0] };
            let values = positions.map(|position| param.range().value_at(position));
            let ends = values.map(|value| at_rest(&lively(product).with(param, value)));
            level(&ends);
            let mut track = Track::new(&lively(product).with(param, values[0]), rate);
            for beat in 1..4 {
                let at = beat * sixteenth;
                let side = beat % 2;
                let processor = &mut track.play_until(at).processor;
                processor.begin_block(512);
                if has_future {
                    processor.reach(param, values[side], 1);
                } else {
                    processor.set(param, values[side]);
                }
                track.play_until(at + sixteenth);
                let left = |seconds: f64| {
                    distance(&track.heard[at + (seconds * rate) as usize], &ends[side])
                };
                assert!(
                    left(0.005) >= 0.3 * distance(&ends[0], &ends[1]),
                    "{product:?} {param:?} clicks"
                );
                assert_near(left(0.02), 0.0, 2e-6, (product, param, rate, tempo));
            }
        }
    }
}

#[test]
fn switch_is_done_in_20_ms_whatever_else_moves() {
    let mut random = fastrand::Rng::with_seed(5);
    for product in Product::ALL {
        for switch in params(product, false) {
            let at = 9000 + random.usize(..3000);
            let block = [64, 4096][random.usize(..2)];
            let [from, to] = [0.0, 1.0].map(|position| switch.range().value_at(position));
            let [switched, plain] = [from, to].map(|first| {
                let mut track = Track::new(&lively(product).with(switch, first), 48_000.0);
                let mut changes = vec![(at, switch, to), (at + 500, Param::Gain, -6.0)];
                changes.extend(
                    (0..16_000).step_by(block).map(|at| (at, Param::Morph, at as f64 / 200.0)),
                );
                changes.sort_by_key(|change| change.0);
                for (at, param, value) in changes {
                    track.play_until(at).processor.begin_block(block);
                    track.processor.set(param, value);
                }
                track.play_until(16_000);
                track.heard
            });
            level(&switched);
            for at in at + 960..16_000 {
                assert_near(distance(&switched[at], &plain[at]), 0.0, 2e-5, (product, switch, at));
            }
        }
    }
}

#[test]
fn after_a_locate_the_new_values_hold_within_5_ms() {
    let mut random = fastrand::Rng::with_seed(6);
    for product in Product::ALL.repeat(8) {
        let rate = random.choice(RATES).unwrap();
        let mut settings = lively(product);
        let all = [params(product, true), params(product, false)].concat();
        let mut track = Track::new(&settings, rate);
        for block in 0..4 {
            let processor =
                &mut track.play_until(4096 * block - usize::from(block == 3) * 4000).processor;
            processor.begin_block(4096);
            if block == 3 {
                processor.locate();
            }
            // Some ramps are still under way at the jump, and get no further value.
            for &param in &all {
                if random.usize(..3) > 0 {
                    settings.set(
                        param,
                        param.range().value_at(any_position(&mut random, param) as f32),
                    );
                    if block == 3 && param.range().is_continuous() && random.bool() {
                        processor.reach(param, settings.get(param), 4096);
                    } else {
                        processor.set(param, settings.get(param));
                    }
                }
            }
        }
        let jump = track.heard.len();
        let exact = at_rest(&settings);
        level(&track.play_until(jump + 4096).heard);
        for frame in &track.heard[jump + (0.005 * rate) as usize..] {
            assert_near(
                distance(frame, &exact) / distance(&exact, &[0.0; WIDTH]).max(1.0),
                0.0,
                5e-6,
                product,
            );
        }
    }
}

#[test]
fn locate_from_silence_to_a_muted_passage_lets_nothing_through() {
    let mut multi =
        Processor::new(Settings::new(Product::Multi), Setup::new(48_000.0, 1, 4).unwrap());
    let mut wyzx = [[f32::NAN; 64]; 4];
    multi.process(&[[0.0; 64]], &mut wyzx);
    multi.locate();
    multi.set(Param::Source(0, Field::Mute), 1.0);
    multi.process(&[[1.0; 64]], &mut wyzx);
    assert_eq!(wyzx, [[0.0; 64]; 4]);
    multi.set(Param::Source(0, Field::Mute), 0.0);
    multi.process(&[[1.0; 64]], &mut wyzx);
    level(&wyzx);
}

#[test]
fn choices_that_change_nothing_on_an_output_leave_its_sound_alone() {
    let decoder = |output: Output| {
        Settings::new(Product::Decoder).with(Param::Output, f64::from(output as u8))
    };
    for (settings, param) in [
        (decoder(Output::Headphones), Param::Method),
        (decoder(Output::Headphones), Param::LevelCompensation),
        (decoder(Output::Stereo), Param::Method),
        (Settings::new(Product::Shaper), Param::Format),
    ] {
        let mut changed = Track::new(&settings, 48_000.0);
        let mut calm = Track::new(&settings, 48_000.0);
        assert!(changed.play_until(1000).processor.set(param, 1.0));
        let [changed, calm] = [&mut changed, &mut calm].map(|track| &track.play_until(3000).heard);
        assert_eq!(difference(changed, calm), 0.0, "{param:?}");
    }
}

#[test]
fn kept_latency_delays_a_shorter_path_and_no_other() {
    for output in Output::ALL {
        let settings = Settings::new(Product::Decoder).with(Param::Output, f64::from(output as u8));
        let mut kept = Track::new(&settings, 48_000.0);
        let mut plain = Track::new(&settings, 48_000.0);
        kept.processor.keep_latency(HEADPHONE_LATENCY);
        let padding = kept.processor.latency() - plain.processor.latency();
        assert_eq!(padding, HEADPHONE_LATENCY - output.latency());
        kept.play_until(7).play_until(500 + padding);
        assert!(kept.heard[..padding].iter().all(|frame| *frame == [0.0; WIDTH]));
        assert_eq!(
            difference(&kept.heard[padding..], &plain.play_until(500).heard),
            0.0,
            "{output:?}"
        );
    }
}

#[test]
fn dipole_fades_along_the_whole_morph_to_a_design_with_no_odd_degrees() {
    let dipole = Settings::new(Product::Beam)
        .with(Param::Source(0, Field::Dipole), 1.0)
        .with(Param::Design(Side::B), Param::Design(Side::B).parse("Trapezoid").unwrap())
        .with(Param::Tuning(Side::B, Setting::Angle), 270.0);
    let full = f64::from(at_rest(&dipole)[0]);
    for morph in [10.0, 50.0, 90.0, 99.0, 100.0] {
        let level = f64::from(at_rest(&dipole.clone().with(Param::Morph, morph))[0]) / full;
        assert_near(level, 1.0 - morph / 100.0, 5e-3, morph);
    }
}
