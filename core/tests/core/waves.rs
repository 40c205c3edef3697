//! Waves, against their formulas.

use crate::playing::{run, settings};
use crate::{assert_near, between};
use std::f64::consts::TAU;
use zonal_core::dsp::{Processor, Setup, Song};
use zonal_core::params::{Field, Mover, Param, Product, SongTime, musical_periods, period_name};
use zonal_core::{Basis, Direction, wrap_degrees};
use zonal_measure::{difference, largest, level, steepness};

const RATE: f64 = 48_000.0;
const FADE: usize = 961;

fn formula(wave: &str, u: f64) -> f64 {
    match wave {
        "Sine" => (TAU * u).sin(),
        "Triangle" => (TAU * u).sin().asin() * 4.0 / TAU,
        "Ramp" => 2.0 * (u - (u + 0.5).floor()),
        _ => (TAU * u).sin().signum(),
    }
}

fn playing(beats: f64, seconds: f64, tempo: f64) -> Song {
    let mut song = Song::default();
    song.time = Some(SongTime::new(beats, seconds));
    song.tempo = tempo;
    song
}

fn panner(values: &str, outputs: usize) -> Processor {
    Processor::new(settings(Product::Panner, values), Setup::new(RATE, 1, outputs).unwrap())
}

/// Of a constant, from a first-order output.
fn azimuths(processor: &mut Processor, frames: usize) -> Vec<f64> {
    let wyzx = run(processor, &[vec![1.0; frames]], 4);
    level(&wyzx);
    wyzx[1].iter().zip(&wyzx[3]).map(|(&y, &x)| f64::from(y).atan2(x.into()).to_degrees()).collect()
}

#[test]
fn every_wave_follows_its_formula_in_any_blocks_in_a_count_in_and_after_an_hour() {
    let mut random = fastrand::Rng::with_seed(1);
    for (round, wave) in ["Sine", "Triangle", "Ramp", "Square"].repeat(12).into_iter().enumerate() {
        let start = [-0.7, 0.0, 3600.0][round % 3];
        let tempo = between(&mut random, 60.0, 180.0);
        let (typed, period) = random
            .choice([("1/8T", 1.0 / 3.0), ("1/8.", 0.75), ("2 bars", 8.0), ("1,3", 1.3)])
            .unwrap();
        let [depth, phase] = [random.i32(-180..=180), random.i32(0..360)].map(f64::from);
        let in_seconds = random.bool();
        let sync = if in_seconds { "Seconds" } else { "Beats" };
        let mut panner = panner(
            &format!(
                "Azimuth = 170; Azimuth Wave = {wave}; Azimuth Depth = {depth}; Azimuth Phase = {phase}; Sync = {sync}"
            ),
            4,
        );
        // As it comes from a host.
        let range = Param::AzimuthPeriod.range();
        panner.set(
            Param::AzimuthPeriod,
            range.value_at(range.position(Param::AzimuthPeriod.parse(typed).unwrap())),
        );
        let seconds = |at: usize| start + at as f64 / RATE;
        let mut heard = Vec::new();
        while heard.len() < 48_000 {
            let now = seconds(heard.len());
            panner.follow_song(playing(now * tempo / 60.0, now, tempo));
            heard.append(&mut azimuths(&mut panner, random.usize(1..3000)));
        }
        let unit = if in_seconds { 1.0 } else { tempo / 60.0 };
        let exact = |at| depth * formula(wave, seconds(at) * unit / period + phase / 360.0 + 1e-9);
        let mut fades_until = 0;
        for (at, heard) in heard.into_iter().enumerate().skip(1) {
            if (exact(at) - exact(at - 1)).abs() > 1.0 {
                fades_until = at + FADE;
            }
            if at >= fades_until {
                assert_near(wrap_degrees(heard - 170.0 - exact(at)), 0.0, 0.02, (round, at));
            }
        }
    }
}

#[test]
fn orbit_is_within_100_db_of_exact_harmonics_with_no_transport() {
    let values = "Elevation = 20; Azimuth Wave = Ramp; Azimuth Depth = 180; Azimuth Period = 2";
    let heard = run(&mut panner(values, 64), &[vec![1.0; 100_000]], 64);
    let mut exact = [0.0; 64];
    for at in (0..100_000).step_by(7).chain(23_990..24_010) {
        Basis::Spherical(7)
            .evaluate(Direction::from_degrees(360.0 * at as f64 / RATE, 20.0), &mut exact);
        let error =
            largest(heard.iter().zip(exact).map(|(channel, gain)| f64::from(channel[at]) - gain));
        assert_near(error, 0.0, 1e-5, at);
    }
}

#[test]
fn wave_follows_a_tempo_that_jumps_or_ramps_and_runs_on_while_the_transport_stands() {
    let mut orbit = panner("Azimuth Wave = Ramp; Azimuth Depth = 180; Azimuth Period = 1", 4);
    let [mut beats, mut tempo] = [0.0, 90.0];
    for block in 0..60 {
        tempo = if block == 10 { 140.0 } else { tempo };
        let mut song = playing(beats, f64::from(block) * 2000.0 / RATE, tempo);
        song.tempo_step = if (20..40).contains(&block) { -1e-3 } else { 0.0 };
        if block >= 50 {
            song.time = None;
        }
        orbit.follow_song(song);
        for heard in azimuths(&mut orbit, 2000) {
            assert_near(wrap_degrees(heard - 360.0 * beats), 0.0, 0.02, block);
            beats += (tempo + song.tempo_step / 2.0) / 60.0 / RATE;
            tempo += song.tempo_step;
        }
    }
}

#[test]
fn wave_adds_to_automation_and_moves_every_source_of_a_multi_and_a_shapers_scene() {
    let swing = |at: usize| 90.0 * formula("Sine", (at + 1) as f64 / RATE / 4.0);
    for (product, values, param) in [
        (Product::Panner, "Azimuth Wave = Sine", Param::Azimuth),
        (
            Product::Multi,
            "Azimuth Wave = Sine; Sources = 3",
            Param::source(2, Field::Azimuth).unwrap(),
        ),
        (Product::Shaper, "Yaw Wave = Sine", Param::SceneYaw),
    ] {
        let mut processor =
            Processor::new(settings(product, values), Setup::new(RATE, 4, 4).unwrap());
        let sounding = match product {
            Product::Panner => 0,
            Product::Multi => 2,
            _ => 3,
        };
        let mut inputs = vec![vec![0.0; 700]; 4];
        inputs[sounding].fill(1.0);
        run(&mut processor, &[vec![0.0]], 4);
        for block in 0..20 {
            // Each line ends before its block does.
            processor.reach(param, 3.0 * (block + 1) as f64, 500);
            let wyzx = run(&mut processor, &inputs, 4);
            for (at, (&y, &x)) in wyzx[1].iter().zip(&wyzx[3]).enumerate() {
                let own = 3.0 * (block as f64 + ((at + 1) as f64 / 500.0).min(1.0));
                let heard = f64::from(y).atan2(x.into()).to_degrees();
                assert_near(heard, own + swing(700 * block + at), 0.02, (product, block, at));
            }
        }
    }
}

#[test]
fn waves_of_morph_and_distance_stop_at_their_ends_and_leave_no_trace_when_off() {
    let plain = "Design B = Cap; Angle B = 360; Morph = 20";
    for (product, distance) in [(Product::Panner, "Distance"), (Product::Multi, "Distance 1")] {
        let start = |values: &str| {
            let settings = settings(product, &format!("{plain}; {distance} = 0.7; {values}"));
            Processor::new(settings, Setup::new(RATE, 1, 4).unwrap())
        };
        let mut waving = start(
            "Morph Wave = Sine; Morph Period = 1; Distance Wave = Triangle; Distance Period = 1.5",
        );
        let heard = run(&mut waving, &[vec![1.0; 40_000]], 4);
        for (at, &x) in heard[3].iter().enumerate() {
            let beats = 2.0 * at as f64 / RATE;
            let morph = (0.2 + 0.5 * formula("Sine", beats)).clamp(0.0, 1.0);
            let distance = (0.7 + 0.5 * formula("Triangle", beats / 1.5)).clamp(0.0, 1.0);
            assert_near(x.into(), (1.0 - morph) * distance, 2e-3, (product, at));
        }
        waving.set(Param::MorphWave, 0.0);
        waving.set(Param::DistanceWave, 0.0);
        run(&mut waving, &[vec![1.0; 2000]], 4);
        let [after, never] =
            [waving, start("")].map(|mut each| run(&mut each, &[vec![1.0; 100]], 4));
        assert_eq!(difference(&after, &never), 0.0);
    }
}

#[test]
fn jumps_of_a_wave_and_changes_of_its_settings_do_not_click() {
    let mut random = fastrand::Rng::with_seed(2);
    for mover in Mover::ALL.iter().filter(|mover| Product::Panner.has(mover.wave)) {
        let mut panner = panner(
            "Design B = Cap; Angle B = 360; Morph = 50; Distance = 0.6; Azimuth = 30; Elevation = 30",
            4,
        );
        let mut x = run(&mut panner, &[vec![1.0; 100]], 4).remove(3);
        for _ in 0..200 {
            let param = random
                .choice([mover.wave, mover.depth, mover.period, mover.phase, Param::Sync])
                .unwrap();
            let value = if param == mover.period {
                between(&mut random, 1.0, 3.0)
            } else {
                param.range().value_at(random.f32())
            };
            panner.set(param, value);
            x.append(&mut run(&mut panner, &[vec![1.0; random.usize(1..6000)]], 4)[3]);
        }
        assert!(steepness(&x) < 5e-3, "{:?}: {}", mover.target, steepness(&x));
    }
}

#[test]
fn random_is_smooth_fills_its_range_and_is_the_same_wherever_playing_starts() {
    let values = "Azimuth Wave = Random; Azimuth Period = 1/8";
    let [early, late] = [0, 72_000].map(|start: usize| {
        let mut panner = panner(values, 4);
        panner.follow_song(playing(2.0 * start as f64 / RATE, start as f64 / RATE, 120.0));
        azimuths(&mut panner, 400_000 - start)
    });
    assert!(largest(early[72_100..].iter().zip(&late[100..]).map(|(a, b)| a - b)) < 1e-3);
    assert!(largest(early.windows(2).map(|pair| pair[1] - pair[0])) < 0.03);
    assert!(largest(early.iter().copied()) <= 90.001);
    assert!(early.iter().any(|&each| each > 70.0) && early.iter().any(|&each| each < -70.0));
    // Projects depend on the values. This is the first number of SplitMix64 from the seed 0.
    let first = 0xe220_a839_7b1d_cdaf_u64 as i64 as f64 / 2f64.powi(63);
    assert_near(early[0], 90.0 * first, 1e-3, "");
}

#[test]
fn nonsense_from_a_host_leaves_the_sound_finite() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut any = || {
        random.choice([f64::NAN, f64::INFINITY, -1e300, 1e7, 0.0, -1.0, 1e-9, 0.3, 500.0]).unwrap()
    };
    let mut panner = panner(
        "Azimuth Wave = Triangle; Morph Wave = Random; Morph Period = 1/32; Distance Wave = Ramp",
        4,
    );
    for _ in 0..2000 {
        let mut song = playing(any(), any(), any());
        song.tempo_step = any();
        song.cycle = Some([any(), any()]);
        panner.follow_song(song);
        level(&run(&mut panner, &[vec![1.0; 100]], 4));
    }
}

#[test]
fn periods_are_read_as_they_are_named() {
    let read = |typed: &str| Param::MorphPeriod.parse(typed);
    for period in musical_periods().into_iter().chain([5.0, 0.3]) {
        assert_eq!(read(&period_name(period)).unwrap(), period);
    }
    assert_eq!(
        ["1/8", " 1/4t", "3/4", "2 Bars", "1,5 s"].map(|typed| read(typed).unwrap()),
        [0.5, 2.0 / 3.0, 3.0, 8.0, 1.5]
    );
    assert!(["1/0", "1/64", "/", "bars", "1/8x"].iter().all(|typed| read(typed).is_err()));
}

#[test]
fn free_wave_turns_by_the_integral_of_its_speed_and_a_locate_puts_it_back() {
    let orbit = "Azimuth Wave = Ramp; Azimuth Depth = 180; Azimuth Period = 1";
    for (start, block) in [(0.0, 64), (420.0, 64), (420.0, 1000)] {
        let [mut free, mut bound] =
            ["On", "Off"].map(|is_on| panner(&format!("{orbit}; Free Waves = {is_on}"), 4));
        let locate = |processor: &mut Processor, seconds: f64| {
            processor.locate();
            processor.follow_song(playing(2.0 * seconds, seconds, 120.0));
            azimuths(processor, 2000)
        };
        assert_eq!(locate(&mut free, start), locate(&mut bound, start));
        let mut path = Vec::new();
        for done in (block..=96_000).step_by(block) {
            free.reach(Param::AzimuthPeriod, 1.0 + 3.0 * done as f64 / 96_000.0, block);
            path.extend(azimuths(&mut free, block));
        }
        let turns =
            path.windows(2).map(|pair| wrap_degrees(pair[1] - pair[0])).sum::<f64>() / 360.0;
        // Four beats, at a period that grows evenly from 1 to 4.
        assert_near(turns, 4.0 / 3.0 * 4f64.ln(), 0.02, (start, block));
        bound.set(Param::AzimuthPeriod, 4.0);
        assert_eq!(locate(&mut free, 10.3)[FADE..], locate(&mut bound, 10.3)[FADE..]);
    }
}
