//! The short cuts of a Multi with many sources, against one that cannot take them.

use crate::noise;
use crate::playing::{processor, run};
use zonal_core::dsp::Processor;
use zonal_core::params::{Field, Param, Plugin};
use zonal_measure::{difference, level};

const RATE: f64 = 48_000.0;
const BREATHING: &str = "Bands = 3; Band Order 1 = 2; Hold = Headphones; Diffuse = 50; Design B = In-phase; Morph = 50; Morph Wave = Sine";

fn multi(sources: usize, values: &str) -> Processor {
    processor(Plugin::Multi, &format!("Sources = {sources}; {values}"), RATE, [sources, 16])
}

#[test]
fn sources_that_share_their_weights_sound_as_each_does_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let inputs: Vec<_> = (0..6).map(|_| noise(&mut random, 6000)).collect();
    let play = |heard: &[usize]| {
        let own = "Gain 2 = -6; Morph 3 = 20; Morph 4 = 20; Distance 5 = 0.5";
        let mut multi = multi(6, &format!("{BREATHING}; {own}"));
        for source in (0..6).filter(|source| !heard.contains(source)) {
            multi.set(Param::Source(source as u8, Field::Mute), 1.0);
        }
        multi.reach(Param::Dimension, 5.0, 5000);
        run(&mut multi, &inputs, 16)
    };
    let mut sum = vec![vec![0.0; 6000]; 16];
    for alone in (0..6).map(|source| play(&[source])) {
        sum.iter_mut().flatten().zip(alone.concat()).for_each(|(sum, sample)| *sum += sample);
    }
    assert!(difference(&play(&[0, 1, 2, 3, 4, 5]), &sum) < 1e-5);
}

#[test]
fn moving_sources_whose_lines_end_apart_sound_in_bands_as_each_does_alone() {
    const SOURCES: u8 = 7;
    let mut random = fastrand::Rng::with_seed(4);
    let inputs: Vec<_> = (0..SOURCES).map(|_| noise(&mut random, 1500)).collect();
    for values in ["Hold = Loudspeakers", "Hold = Off; Normalise = On-axis; Format = Circular SN2D"]
    {
        let play = |heard: std::ops::Range<u8>| {
            let values =
                format!("Sources = {SOURCES}; {BREATHING}; Order = 31; Band Gain 2 = -4; {values}");
            let mut multi = processor(Plugin::Multi, &values, RATE, [SOURCES.into(), 64]);
            for source in 0..SOURCES {
                multi.set(Param::Source(source, Field::Mute), (!heard.contains(&source)).into());
            }
            run(&mut multi, &vec![vec![0.0; 10]; SOURCES.into()], 64);
            let ends = [
                (Field::Azimuth, 50.0),
                (Field::Elevation, -30.0),
                (Field::Morph, 20.0),
                (Field::Distance, 0.6),
            ];
            for (source, (field, value)) in
                (0..SOURCES).flat_map(|source| ends.map(|end| (source, end)))
            {
                multi.reach(Param::Source(source, field), value, 500 + 130 * usize::from(source));
            }
            run(&mut multi, &inputs, 64)
        };
        let mut sum = vec![vec![0.0; 1500]; 64];
        for alone in (0..SOURCES).map(|source| play(source..source + 1)) {
            sum.iter_mut().flatten().zip(alone.concat()).for_each(|(sum, sample)| *sum += sample);
        }
        let error = difference(&play(0..SOURCES), &sum) / level(&sum);
        assert!(error < 3e-6, "{values}: {error}");
    }
}

#[test]
fn sources_at_the_centre_that_tilt_beside_an_omni_one_sound_as_they_do_without_it() {
    let mut inputs = vec![vec![1.0; 1500]; 8];
    inputs[4].fill(1e-12);
    let [beside, without] = ["Omni 5 = On", "Mute 5 = On"].map(|fifth| {
        let mut multi = multi(8, &format!("Diffuse = 100; Elevation Wave = Triangle; {fifth}"));
        for source in 0..8 {
            multi.set(Param::Source(source, Field::Distance), 0.0);
        }
        run(&mut multi, &inputs, 16)
    });
    assert!(difference(&beside, &without) < 1e-5 * level(&without));
}

#[test]
fn fast_wave_on_many_sources_misses_its_curve_by_no_more_than_the_manual_says() {
    let input = [vec![1.0; 20_000]];
    for (wave, period, most) in [
        ("Morph", 0.125, 2e-3),
        ("Morph", 1.0, 1e-4),
        ("Azimuth", 0.125, 2e-2),
        ("Azimuth", 1.0, 1e-6),
    ] {
        let values = format!(
            "Design B = In-phase; Morph = 50; {wave} Wave = Sine; {wave} Period = {period}"
        );
        let [few, many] = [1, 64].map(|sources| run(&mut multi(sources, &values), &input, 16));
        let miss = difference(&few, &many);
        assert!(miss < most, "{wave} {period}: {miss}");
    }
}

#[test]
fn multi_that_has_been_silent_or_muted_comes_back_where_its_waves_are() {
    let sound = noise(&mut fastrand::Rng::with_seed(2), 3000);
    let waves = format!(
        "{BREATHING}; Azimuth Wave = Random; Azimuth Period = 3; Elevation Wave = Triangle"
    );
    for is_muted in [false, true] {
        // A second source that is far too quiet to count keeps the other one awake.
        let [asleep, awake] = [0.0, 1e-12].map(|whisper| {
            let mut multi = multi(2, &waves);
            multi.set(Param::Source(0, Field::Mute), is_muted.into());
            run(&mut multi, &[vec![f32::from(is_muted); 40_000], vec![whisper; 40_000]], 16);
            multi.set(Param::Source(0, Field::Mute), 0.0);
            run(&mut multi, &[sound.clone(), vec![whisper; 3000]], 16)
        });
        assert!(
            difference(&asleep, &awake) < 3e-5 * level(&awake),
            "{is_muted}: {}",
            difference(&asleep, &awake)
        );
    }
}

#[test]
fn source_between_two_loudspeakers_stays_in_its_place_while_a_mute_fades_it() {
    let mut multi = processor(Plugin::Multi, "Azimuth 1 = 20", RATE, [1, 2]);
    let before = run(&mut multi, &[vec![1.0; 100]], 2);
    multi.set(Param::Source(0, Field::Mute), 1.0);
    let [left, right] = &run(&mut multi, &[vec![1.0; 480]], 2)[..] else { unreachable!() };
    crate::assert_near(
        (left[479] / right[479]).into(),
        (before[0][99] / before[1][99]).into(),
        1e-3,
        "",
    );
    assert!(left[479] < 0.8 * before[0][99]);
}

#[test]
fn banded_source_that_stops_and_starts_under_a_morph_is_heard_where_it_is() {
    let input = [noise(&mut fastrand::Rng::with_seed(3), 3000)];
    let mut multi = multi(1, "Bands = 2; Design B = In-phase; Morph = 50; Morph Wave = Sine");
    for (azimuth, is_muted) in [(90.0, false), (-90.0, true), (-90.0, false), (30.0f64, false)] {
        multi.set(Param::Source(0, Field::Mute), is_muted.into());
        multi.set(Param::Source(0, Field::Azimuth), azimuth);
        run(&mut multi, &input, 16);
        let heard = run(&mut multi, &input, 16);
        // Y and X have one weight, so in each sample they stand as the sine to the cosine.
        let (sine, cosine) = azimuth.to_radians().sin_cos();
        let times = |channel: usize, gain: f64| -> Vec<f32> {
            heard[channel].iter().map(|sample| sample * gain as f32).collect()
        };
        if !is_muted {
            assert!(level(&heard[1..2]) > 0.01);
            let along: f32 = times(1, sine).iter().zip(&heard[0]).map(|(y, w)| y * w).sum();
            let across = times(1, cosine).into_iter().zip(times(3, sine)).map(|(y, x)| y - x);
            assert!(along > 1.0 && across.map(f32::abs).all(|miss| miss < 1e-6), "{azimuth}");
        }
    }
}
