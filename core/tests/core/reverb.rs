//! The reverb, against what a diffuse field that decays is by definition.

use crate::playing::{impulse, processor, run, tone, transform};
use crate::{assert_near, between, noise};
use nalgebra::DMatrix;
use realfft::RealFftPlanner;
use zonal_core::files::state::State;
use zonal_core::params::{Param, Plugin};
use zonal_core::{Direction, Format};
use zonal_measure::{difference, largest, level, roughness};

const RATE: f64 = 48_000.0;
const FLAT: &str = "Reverb = 0; Bass Decay = 1; Treble Decay = 1; Decay = 0.6";

type Sound = Vec<Vec<f32>>;

/// The tail alone, of a click in W.
fn tail(values: &str, rate: f64, channels: usize, seconds: f64) -> Sound {
    let mut reverb =
        processor(Plugin::Reverb, &format!("Dry = -60; {FLAT}; {values}"), rate, [channels; 2]);
    run(&mut reverb, &impulse(0, (seconds * rate) as usize), channels)
}

fn product(first: &[f32], second: &[f32]) -> f64 {
    first.iter().zip(second).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

fn decibels(samples: &[f32]) -> f64 {
    level(&[samples]);
    10.0 * product(samples, samples).log10()
}

/// A bell over frequency with a deviation of `octaves`, which does not ring.
fn band(samples: &[f32], centre: f64, octaves: f64) -> Vec<f32> {
    let padded = [&[0.0; 4096][..], samples].concat();
    let padded =
        [&padded[..], &vec![0.0; padded.len().next_power_of_two() - padded.len()]].concat();
    let mut bins = transform(&padded);
    for (place, bin) in bins.iter_mut().enumerate() {
        let away = (place as f64 / padded.len() as f64 / centre).log2() / octaves;
        *bin *= ((-0.5 * away * away).exp() / padded.len() as f64) as f32;
    }
    let mut filtered = padded.clone();
    RealFftPlanner::new().plan_fft_inverse(padded.len()).process(&mut bins, &mut filtered).unwrap();
    filtered
}

/// T30 by Schroeder's integral.
fn decay_time(channels: &[Vec<f32>], hertz: f64, rate: f64) -> f64 {
    let bands: Sound = channels.iter().map(|each| band(each, hertz / rate, 0.15)).collect();
    level(&bands);
    let mut left = vec![0.0; bands[0].len() + 1];
    for at in (0..bands[0].len()).rev() {
        left[at] = left[at + 1] + bands.iter().map(|each| f64::from(each[at]).powi(2)).sum::<f64>();
    }
    let reaches = |fall: f64| {
        left.iter().position(|&energy| energy < left[0] * 10f64.powf(-fall / 10.0)).unwrap()
    };
    2.0 * (reaches(35.0) - reaches(5.0)) as f64 / rate
}

#[test]
fn decay_times_hold_at_three_rates_and_at_order_1() {
    for rate in [44_100.0, RATE, 96_000.0] {
        for (values, times, tolerance) in [
            ("Decay = 2", [2.0; 3], 0.08),
            ("Decay = 1.5; Bass Decay = 1.5; Treble Decay = 0.4", [2.25, 1.5, 0.6], 0.12),
            ("Decay = 2; Bass Decay = 0.6; Size = 6", [1.2, 2.0, 2.0], 0.12),
        ] {
            let heard = tail(values, rate, 4, 2.5);
            for (hertz, time) in [125.0, 1e3, 8e3].into_iter().zip(times) {
                let allowed = if hertz == 1e3 { 0.06 } else { tolerance };
                assert_near(
                    decay_time(&heard, hertz, rate) / time,
                    1.0,
                    allowed,
                    (rate, values, hertz),
                );
            }
        }
    }
}

#[test]
fn tail_has_its_level_and_is_an_even_field_in_every_format_and_hall() {
    for (format, channels) in Format::ALL.into_iter().zip([64, 9, 16, 63, 3]) {
        for hall in
            ["", "Size = 2; Decay = 0.1", "Size = 60; Decay = 0.1", "Size = 30; Pre-delay = 200"]
        {
            let heard = tail(
                &format!("Format = {}; Reverb = -6; {hall}", format.name()),
                RATE,
                channels,
                1.0,
            );
            let basis = format.bus_basis(channels);
            let scale = |harmonic| {
                format.scale(harmonic)
                    / format.scale(0)
                    / basis.multiplicity(basis.degree(harmonic)).sqrt()
            };
            for harmonic in 0..basis.count() {
                let level =
                    decibels(&heard[format.channel(harmonic)]) - 20.0 * scale(harmonic).log10();
                assert_near(level, -6.0, 1.0, (format, hall, harmonic));
            }
            let onset = if hall.contains("Pre-delay") { 9600 } else { 64 };
            assert!(largest(heard[0][..onset].to_vec()) == 0.0);
        }
    }
    let heard = tail("", RATE, 16, 0.5);
    let unit = |row: usize| product(&heard[row], &heard[row]).sqrt();
    let likeness =
        DMatrix::from_fn(16, 16, |a, b| product(&heard[a], &heard[b]) / unit(a) / unit(b));
    assert!((likeness - DMatrix::identity(16, 16)).amax() < 0.15);
}

/// For a field of unrelated waves, W times the dipoles over W squared is its energy vector.
fn energy_vector(heard: &[Vec<f32>], dipoles: &[usize]) -> Vec<f64> {
    dipoles
        .iter()
        .map(|&row| product(&heard[0], &heard[row]) / product(&heard[0], &heard[0]))
        .collect()
}

#[test]
fn focused_tail_has_the_designs_energy_vector_at_the_same_energy() {
    let aim = "Focus = 100; Order = 3; Azimuth = 120; Elevation = 40";
    let apart =
        |first: Vec<f64>, second: &[f64]| largest(first.iter().zip(second).map(|(a, b)| a - b));
    let direction = Direction::from_degrees(120.0, 40.0).xyz();
    for channels in [4, 64] {
        let heard = tail(aim, RATE, channels, 0.7);
        let length = if channels == 4 { 3f64.sqrt().recip() } else { 0.861 };
        assert!(
            apart(energy_vector(&heard, &[3, 1, 2]), &direction.map(|part| length * part)) < 0.05
        );
        assert_near(decibels(&heard[0]), 0.0, 1.0, channels);
    }
    let ring = tail(&format!("{aim}; Format = Circular SN2D; Dimension = 2"), RATE, 15, 0.7);
    let on_horizon = Direction::from_degrees(120.0, 0.0).xyz().map(|part| 0.924 * part);
    assert!(apart(energy_vector(&ring, &[2, 1]), &on_horizon) < 0.05);
    let opened = tail(&format!("{aim}; Morph = 100"), RATE, 16, 0.7);
    assert!(largest(energy_vector(&opened, &[3, 1, 2])) < 0.05);
}

#[test]
fn ears_are_as_coherent_as_in_an_ideal_diffuse_field_in_each_octave() {
    let mut random = fastrand::Rng::with_seed(1);
    let ideal: Sound = (0..64usize)
        .map(|row| {
            noise(&mut random, 250_000)
                .iter()
                .map(|sample| sample / (2.0 * row.isqrt() as f32 + 1.0).sqrt())
                .collect()
        })
        .collect();
    let [ideal, heard] = [ideal, tail("Decay = 6", RATE, 64, 3.0)]
        .map(|stream| run(&mut processor(Plugin::Decoder, "", RATE, [64, 2]), &stream, 2));
    for hertz in (0..8).map(|octave| 125.0 * f64::from(1 << octave)) {
        let [ideal, heard] = [&ideal, &heard].map(|ears| {
            let [left, right] = [0, 1].map(|ear| band(&ears[ear], hertz / RATE, 0.5));
            product(&left, &right) / (product(&left, &left) * product(&right, &right)).sqrt()
        });
        assert_near(heard, ideal, 0.1, hertz);
    }
}

#[test]
fn encoders_have_the_tail_of_zonal_reverb_whatever_their_design() {
    let input = [noise(&mut fastrand::Rng::with_seed(2), 9000)];
    let hall = "Reverb = -3; Decay = 0.8; Size = 5; Pre-delay = 7";
    let wet = run(
        &mut processor(Plugin::Reverb, &format!("{hall}; Dry = -60; Gain = -4"), RATE, [16; 2]),
        &input,
        16,
    );
    for (plugin, own) in [
        (Plugin::Panner, "Azimuth = 50; Gain = -4"),
        (
            Plugin::Panner,
            "Gain = -4; Design A = In-phase; Hold = Headphones; Bands = 3; Distance = 0.5",
        ),
        (Plugin::Multi, "Gain = -1; Gain 1 = -3; Morph = 100; Normalise = Energy"),
    ] {
        let [mut with, without] = [hall, ""].map(|hall| {
            run(&mut processor(plugin, &format!("{own}; {hall}"), RATE, [1, 16]), &input, 16)
        });
        for (sample, dry) in with.iter_mut().flatten().zip(without.concat()) {
            *sample -= dry;
        }
        assert!(difference(&with, &wet) < 2e-6, "{own}");
    }
    let wide = run(&mut processor(Plugin::Panner, hall, RATE, [1, 64]), &input, 64);
    let decoded = run(&mut processor(Plugin::Decoder, "", RATE, [64, 2]), &wide, 2);
    let direct = run(
        &mut processor(Plugin::Panner, &format!("{hall}; Binaural = On"), RATE, [1, 2]),
        &input,
        2,
    );
    assert!(difference(&direct, &decoded) < 2e-5);
    let pair = run(&mut processor(Plugin::Panner, FLAT, RATE, [1, 2]), &impulse(0, 30_000), 2);
    assert!(pair.iter().all(|side| (decibels(&side[1..]) + 3.0).abs() < 1.0));
    assert!(product(&pair[0][1..], &pair[1][1..]).abs() < 0.05);
}

#[test]
fn hall_and_aim_change_without_a_click() {
    let steady = [tone(100.0 / RATE, 24_000)];
    let values = format!("Dry = -60; {FLAT}; Focus = 50");
    for (param, value) in [
        (Param::Size, 60.0),
        (Param::Size, 2.0),
        (Param::Decay, 0.1),
        (Param::Decay, 30.0),
        (Param::TrebleDecay, 0.1),
        (Param::BassDecay, 4.0),
        (Param::PreDelay, 247.0),
        (Param::Reverb, -60.0),
        (Param::Focus, 100.0),
        (Param::Azimuth, 170.0),
        (Param::Format, 1.0),
    ] {
        for frames in [0, 9000] {
            let mut reverb = processor(Plugin::Reverb, &values, RATE, [4; 2]);
            // The tone's own start has to die away.
            let mut heard = (0..4).map(|_| run(&mut reverb, &steady, 4)).last().unwrap();
            if frames == 0 {
                reverb.set(param, value)
            } else {
                reverb.reach(param, value, frames)
            };
            for (all, more) in heard.iter_mut().zip(run(&mut reverb, &steady, 4)) {
                all.extend(more);
            }
            let worst = largest(heard.iter().map(|each| roughness(each))) / level(&heard);
            assert!(worst < 0.006, "{param:?} to {value} in {frames}: {worst}");
        }
    }
}

#[test]
fn any_automation_stays_bounded_and_dies_away_within_the_tail_that_is_told() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut params = Plugin::Reverb.params();
    params.retain(|&param| param != Param::Gain);
    for rate in [1000.0, 8000.0, 8000.0, 22_050.0] {
        let mut reverb = processor(Plugin::Reverb, "", rate, [9; 2]);
        for _ in 0..1500 {
            let pool = if random.bool() { &params[..] } else { &Param::OF_HALL };
            let param = pool[random.usize(..pool.len())];
            let position = between(&mut random, -0.5, 1.5).clamp(0.0, 1.0);
            reverb.reach(param, param.range().value_at(position as f32), random.usize(1..300));
            let mut input = noise(&mut random, 100);
            input[0] = [f32::NAN, f32::INFINITY, 0.0][random.usize(..3)];
            assert!(largest(run(&mut reverb, &[input], 9).concat()) < 30.0);
        }
        for (param, value) in
            [(Param::Reverb, 0.0), (Param::Decay, 30.0), (Param::Size, 2.0 + rate % 59.0)]
        {
            reverb.set(param, value);
        }
        level(&run(&mut reverb, &[noise(&mut random, rate as usize)], 9));
        let silence = vec![0.0; reverb.tail() + 200];
        let mut end = vec![silence.clone(); 9];
        reverb.process(&[silence], &mut end);
        assert!(largest(end[0].iter().rev().take(1000).copied()) < 1e-4, "{rate}");
        assert_eq!(largest(end[0].iter().rev().take(64).copied()), 0.0);
    }
}

#[test]
fn render_is_the_same_in_any_blocks_and_after_a_reset() {
    let input = [noise(&mut fastrand::Rng::with_seed(4), 12_000)];
    let mut reverb =
        processor(Plugin::Reverb, "Size = 4; Focus = 60; Elevation = 30", RATE, [16; 2]);
    let moves = [
        (Param::Size, 4.0, 9.0),
        (Param::Decay, 1.0, 3.0),
        (Param::Morph, 0.0, 80.0),
        (Param::Azimuth, 0.0, 70.0),
    ];
    let mut play = |in_parts: bool| {
        for (param, from, _) in moves {
            reverb.set(param, from);
        }
        reverb.reset();
        for (param, _, to) in moves {
            reverb.reach(param, to, 7001);
        }
        let mut whole = vec![vec![0.0; 12_000]; 16];
        if in_parts {
            return run(&mut reverb, &input, 16);
        }
        reverb.process(&input, &mut whole);
        whole
    };
    let [first, again, in_parts] = [false, false, true].map(&mut play);
    assert_eq!(difference(&first, &again), 0.0);
    assert!(difference(&first, &in_parts) < 2e-6);
}

#[test]
fn new_zonal_binaural_has_a_room_and_one_that_was_saved_without_has_none() {
    let saved = br#"{"zonal_format": 5, "plugin": "binaural", "parameters": {"azimuth": 20}}"#;
    assert_eq!(
        State::from_bytes(saved, Plugin::Binaural).unwrap().settings.level(Param::Reverb),
        0.0
    );
    let ears = run(&mut processor(Plugin::Binaural, "", RATE, [1, 2]), &impulse(0, 24_000), 2);
    assert!((-25.0..-12.0).contains(&(decibels(&ears[0][1000..]) - decibels(&ears[0][..1000]))));
}
