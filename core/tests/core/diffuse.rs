//! `Diffuse`, in the stream and at the ears of a Decoder's head.

use crate::playing::{impulse, run, settings, tone, transform};
use crate::{assert_near, noise};
use realfft::num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;
use zonal_core::dsp::{Processor, Setup, VectorUnit};
use zonal_core::files::preset::Preset;
use zonal_core::params::{Field, Param, Product, Settings};
use zonal_core::{Basis, Direction, Format};
use zonal_measure::{difference, largest, level, roughness};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 8192;
const CLOUD: &str = "Design A = Cap; Angle A = 360; Diffuse = 100";
const MORPH: &str =
    "Design A = Max-rE; Design B = Cap; Angle B = 360; Even Morph = On; Diffuse = 100";
const SPHERE: Basis = Basis::Spherical(7);

type Sound = Vec<Vec<f32>>;

fn processor(product: Product, values: &str, rate: f64, widths: [usize; 2]) -> Processor {
    Processor::new(settings(product, values), Setup::new(rate, widths[0], widths[1]).unwrap())
}

/// A click from up on the left, through `product`. A Shaper gets it from a plain Panner.
fn click(product: Product, values: &str, rate: f64, channels: usize) -> Sound {
    let aim = if product == Product::Multi {
        "Azimuth 1 = 70; Elevation 1 = 25"
    } else {
        "Azimuth = 70; Elevation = 25"
    };
    if product == Product::Shaper {
        let format = values.split(';').find(|value| value.contains("Format")).unwrap_or("");
        let stream = click(Product::Panner, &format!("Order = 31; {format}"), rate, channels);
        return run(&mut processor(product, values, rate, [channels; 2]), &stream, channels);
    }
    let mut encoder = processor(product, &format!("{aim}; {values}"), rate, [2, channels]);
    run(&mut encoder, &impulse(0, FRAMES), channels)
}

fn ears(stream: &Sound, rate: f64) -> Sound {
    run(&mut processor(Product::Decoder, "", rate, [stream.len(), 2]), stream, 2)
}

/// Σ first · second* for pink noise between two frequencies, with `second` later by `lag` samples.
fn cross([first, second]: [&[Complex32]; 2], [low, high]: [f64; 2], rate: f64, lag: f64) -> f64 {
    let term = |(bin, (first, second)): (usize, (&Complex32, &Complex32))| {
        let (cycles, product) = (bin as f64 / FRAMES as f64, first * second.conj());
        let turned = Complex64::new(product.re.into(), product.im.into())
            * Complex64::cis(TAU * cycles * lag);
        if (low..high).contains(&(cycles * rate)) { turned.re / cycles } else { 0.0 }
    };
    let bins = first.iter().zip(second).enumerate();
    bins.take((high / rate * FRAMES as f64) as usize + 1).map(term).sum()
}

fn power(channels: &[Vec<f32>], band: [f64; 2], rate: f64) -> f64 {
    level(channels);
    channels.iter().map(|each| cross([&transform(each)[..]; 2], band, rate, 0.0)).sum()
}

fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

/// The peak of the interaural cross-correlation within 1 ms, for unrelated sounds that play together.
fn coherence(pairs: &[Sound], rate: f64) -> f64 {
    let spectra: Vec<_> =
        pairs.iter().map(|pair| [0, 1].map(|ear| transform(&pair[ear]))).collect();
    let sum = |ears: [usize; 2], lag| -> f64 {
        spectra
            .iter()
            .map(|pair| cross(ears.map(|ear| &pair[ear][..]), [500.0, 4e3], rate, lag))
            .sum()
    };
    let peak = largest((-48..=48).map(|step| sum([0, 1], f64::from(step) * rate / 48e3)));
    peak / (sum([0, 0], 0.0) * sum([1, 1], 0.0)).sqrt()
}

/// In dB, against an SN3D or SN2D source with no weights.
fn degrees(stream: &Sound, basis: Basis, band: [f64; 2], rate: f64) -> Vec<f64> {
    let rows = |n| (0..basis.count()).filter(move |&row| basis.degree(row) == n);
    let of_degree =
        |n| power(&rows(n).map(|row| stream[row].clone()).collect::<Vec<_>>(), band, rate);
    (0..=basis.order())
        .map(|n| decibels(of_degree(n) / power(&impulse(0, FRAMES), band, rate)))
        .collect()
}

/// rE on 200 even loudspeakers.
fn energy_vector(stream: &Sound) -> [f64; 3] {
    let (mut sum, mut energy) = ([0.0; 3], 0.0);
    for direction in Direction::spiral(200) {
        let mut gains = [0.0; 64];
        SPHERE.evaluate(direction, &mut gains);
        let term = |row: usize, at: usize| {
            SPHERE.multiplicity(row.isqrt()) * gains[row] * f64::from(stream[row][at])
        };
        let power: f64 =
            (0..2400).map(|at| (0..64).map(|row| term(row, at)).sum::<f64>().powi(2)).sum();
        sum = std::array::from_fn(|axis| sum[axis] + power * direction.xyz()[axis]);
        energy += power;
    }
    sum.map(|part| part / energy)
}

#[test]
fn every_degree_gets_its_power_back_and_w_and_basic_stay() {
    for product in [Product::Panner, Product::Multi, Product::Shaper] {
        for rate in [44_100.0, 96_000.0] {
            for design in ["Max-rE", "In-phase", "Cap", "Cap; Angle A = 360", "Basic; Order = 1.5"]
            {
                let stream =
                    click(product, &format!("Design A = {design}; Diffuse = 100"), rate, 64);
                assert_eq!(difference(&stream[..1], &impulse(0, FRAMES)), 0.0);
                let off = largest(degrees(&stream, SPHERE, [200.0, 16e3], rate));
                assert!(off < 1.0, "{product:?}, {design}: {off} dB");
            }
            let [with, without] = ["Diffuse = 100", ""].map(|each| click(product, each, rate, 64));
            assert_eq!(difference(&with, &without), 0.0);
        }
        let quarter = click(product, &format!("{CLOUD}; Diffuse = 25"), RATE, 64);
        assert_near(degrees(&quarter, SPHERE, [200.0, 16e3], RATE)[4], -6.0, 0.5, product);
    }
}

#[test]
fn cloud_is_no_longer_mono_and_has_no_direction() {
    let mono = ears(&click(Product::Panner, &format!("{CLOUD}; Diffuse = 0"), RATE, 64), RATE);
    assert!(coherence(&[mono], RATE) > 0.99);
    let beside_a_point = "Design A = Max-rE; Distance 1 = 0; Diffuse = 100";
    for (product, values) in
        [(Product::Panner, CLOUD), (Product::Shaper, CLOUD), (Product::Multi, beside_a_point)]
    {
        for rate in [RATE, 96_000.0] {
            let stream = click(product, values, rate, 64);
            assert!(coherence(&[ears(&stream, rate)], rate) < 0.35, "{product:?}");
            assert!(largest(energy_vector(&stream)) < 0.05, "{product:?}");
        }
    }
}

#[test]
fn cloud_of_a_low_order_is_as_incoherent_as_an_ideal_field() {
    for channels in [4, 16] {
        let of_harmonic = |row: usize| {
            let mut stream = vec![vec![0.0; FRAMES]; channels];
            stream[row][0] = (SPHERE.multiplicity(row.isqrt()) as f32).sqrt().recip();
            ears(&stream, RATE)
        };
        let ideal = coherence(&(0..channels).map(of_harmonic).collect::<Vec<_>>(), RATE);
        let cloud = ears(&click(Product::Panner, CLOUD, RATE, channels), RATE);
        assert_near(coherence(&[cloud], RATE), ideal, 0.1, channels);
    }
}

#[test]
fn added_sound_comes_from_where_the_pattern_lies() {
    let stream = click(Product::Panner, "Design A = Cap; Diffuse = 100", RATE, 64);
    assert!(difference(&stream, &click(Product::Panner, "Design A = Cap", RATE, 64)) > 0.1);
    let vector = energy_vector(&stream);
    let along: f64 =
        vector.iter().zip(Direction::from_degrees(70.0, 25.0).xyz()).map(|(a, b)| a * b).sum();
    assert!(along > 0.7, "{vector:?}");
}

#[test]
fn sources_of_a_multi_keep_their_own_shares() {
    let play = |values, source| {
        run(&mut processor(Product::Multi, values, RATE, [3, 64]), &impulse(source, FRAMES), 64)
    };
    let mixed = "Sources = 3; Distance 1 = 0; Omni 3 = On; Diffuse = 100";
    assert!(largest(degrees(&play(mixed, 0), SPHERE, [200.0, 16e3], RATE)) < 1.0);
    for source in [1, 2] {
        assert_eq!(
            difference(&play(mixed, source), &play("Sources = 3; Omni 3 = On", source)),
            0.0
        );
    }
}

#[test]
fn every_format_carries_the_same_sound() {
    for product in [Product::Panner, Product::Shaper] {
        for (plain, format) in [
            (Format::AmbiX, Format::N3d),
            (Format::AmbiX, Format::FuMa),
            (Format::CircularSn2d, Format::CircularN2d),
        ] {
            let [plain_sound, sound] = [plain, format].map(|format| {
                click(
                    product,
                    &format!("Design A = In-phase; Diffuse = 80; Format = {}", format.name()),
                    RATE,
                    16,
                )
            });
            let count = format.bus_basis(16).count();
            let unscaled = |row| {
                sound[format.channel(row)].iter().map(|x| x / format.scale(row) as f32).collect()
            };
            let unscaled: Sound = (0..count).map(unscaled).collect();
            assert!(difference(&unscaled, &plain_sound[..count]) < 1e-5, "{product:?} {format:?}");
        }
        let ring = click(product, &format!("{CLOUD}; Format = Circular SN2D"), RATE, 63);
        assert!(largest(degrees(&ring, Basis::Circular(31), [200.0, 16e3], RATE)) < 1.5);
    }
}

#[test]
fn each_band_has_its_own_share() {
    for product in [Product::Panner, Product::Multi, Product::Shaper] {
        let [with, without] = [100, 0].map(|amount| {
            let values =
                format!("Bands = 2; Crossover 1 = 500; Band Order 2 = 0; Diffuse = {amount}");
            click(product, &values, RATE, 16)
        });
        let third = |stream, band| degrees(stream, Basis::Spherical(3), band, RATE)[3];
        assert_near(third(&with, [4e3, 16e3]), 0.0, 1.0, product);
        assert!(third(&without, [4e3, 16e3]) < -30.0);
        assert_near(third(&with, [20.0, 80.0]), third(&without, [20.0, 80.0]), 0.2, product);
    }
}

/// Close to the curve of ITU-R BS.1770.
fn loudness(sound: &Sound) -> f64 {
    power(sound, [90.0, 1700.0], RATE) + 2.5 * power(sound, [1700.0, 20e3], RATE)
}

#[test]
fn hold_keeps_the_loudness_at_the_ears_over_the_morph() {
    let heard = |values: &str| {
        let of_direction = |direction: Direction| {
            let (azimuth, elevation) = (direction.azimuth_degrees(), direction.elevation_degrees());
            let aimed =
                format!("{values}; Binaural = On; Azimuth = {azimuth}; Elevation = {elevation}");
            loudness(&click(Product::Panner, &aimed, RATE, 2))
        };
        decibels(Direction::spiral(12).into_iter().map(of_direction).sum())
    };
    let basic = heard("");
    for more in ["", "Diffuse = 40", "Bands = 2; Band Order 1 = 1"] {
        for morph in [0, 30, 70, 100] {
            let values = format!("{MORPH}; Hold = Headphones; Morph = {morph}; {more}");
            assert_near(heard(&values), basic, 1.0, &values);
        }
    }
}

#[test]
fn normalise_counts_the_added_power() {
    let band = [200.0, 16e3];
    for design in ["Max-rE", "Cap", "Cap; Angle A = 360"] {
        let values = format!("Design A = {design}; Diffuse = 60; Format = ACN/N3D");
        let stream = click(Product::Panner, &format!("{values}; Normalise = Energy"), RATE, 64);
        let basic = click(Product::Panner, "Format = ACN/N3D", RATE, 64);
        assert_near(
            decibels(power(&stream, band, RATE) / power(&basic, band, RATE)),
            0.0,
            0.5,
            design,
        );

        let stream = click(Product::Panner, &format!("{values}; Normalise = On-axis"), RATE, 64);
        let beam = "Design A = Basic; Format = ACN/N3D; Azimuth 1 = 70; Elevation 1 = 25";
        let on_axis = run(&mut processor(Product::Beam, beam, RATE, [64, 1]), &stream, 1);
        let one = power(&impulse(0, FRAMES), band, RATE);
        assert_near(decibels(power(&on_axis, band, RATE) / one), 0.0, 1.5, design);
    }
}

#[test]
fn two_loudspeakers_come_apart_and_keep_their_sum() {
    let [with, without] = [100, 0]
        .map(|amount| click(Product::Panner, &format!("{CLOUD}; Diffuse = {amount}"), RATE, 2));
    let sum =
        |pair: &Sound| -> Vec<f32> { pair[0].iter().zip(&pair[1]).map(|(l, r)| l + r).collect() };
    assert!(difference(&[sum(&with)], &[sum(&without)]) < 1e-6);
    assert!(coherence(&[with], RATE) < 0.1);
    let held = click(Product::Panner, &format!("{CLOUD}; Hold = Headphones"), RATE, 2);
    assert_near(decibels(loudness(&held) / loudness(&without)), 0.0, 0.1, "held");
}

#[test]
fn sound_is_over_within_the_tail_and_mostly_within_30_ms() {
    let mut panner = processor(Product::Panner, CLOUD, RATE, [1, 64]);
    let stream = run(&mut panner, &impulse(0, FRAMES), 64);
    let energy = |from: usize| -> f64 {
        stream.iter().flat_map(|row| &row[from..]).map(|&x| f64::from(x).powi(2)).sum()
    };
    assert!(energy(1) > 0.5 * energy(0) && energy(1440) < 0.02 * energy(0));
    assert!(largest(stream.iter().flat_map(|row| &row[panner.tail()..]).copied()) < 1e-6);
    panner.set(Param::Diffuse, 0.0);
    run(&mut panner, &[vec![0.0; FRAMES]], 64);
    assert_eq!(panner.tail(), 0);
}

#[test]
fn morph_of_one_second_keeps_a_tone_clean() {
    for (product, first) in
        [(Product::Panner, "Max-rE"), (Product::Panner, "Basic"), (Product::Multi, "Basic")]
    {
        let values = format!("{MORPH}; Design A = {first}; Hold = Headphones; Binaural = On");
        let mut encoder = processor(product, &values, RATE, [1, 2]);
        let sound = tone(6e3 / RATE, 96_000);
        let mut heard = run(&mut encoder, &[sound[..24_000].to_vec()], 2).swap_remove(0);
        encoder.reach(Param::Morph, 100.0, 48_000);
        heard.extend(run(&mut encoder, &[sound[24_000..].to_vec()], 2).swap_remove(0));
        // A window that is flat over the whole morph.
        for (at, sample) in heard.iter_mut().enumerate() {
            let edge = (at.saturating_sub(8000).min(95_999 - at) as f64 / 12_000.0).min(1.0);
            *sample *= (0.5 - 0.5 * (TAU * edge / 2.0).cos()) as f32;
        }
        let [mut near, mut far] = [0.0; 2];
        for (bin, value) in transform(&heard).into_iter().enumerate() {
            *(if bin.abs_diff(12_000) > 1000 { &mut far } else { &mut near }) +=
                f64::from(value.norm_sqr());
        }
        assert!(decibels(far / near) < -60.0, "{product:?} from {first}: {}", decibels(far / near));
    }
}

#[test]
fn neither_parameter_clicks_when_it_is_switched() {
    for product in [Product::Panner, Product::Multi, Product::Shaper] {
        let mut plugin =
            processor(product, &format!("{MORPH}; Morph = 50; Diffuse = 0"), RATE, [4, 4]);
        let sound = [tone(0.0025, 12_000)];
        let mut heard = run(&mut plugin, &sound, 4);
        for (param, value) in [
            (Param::Diffuse, 100.0),
            (Param::EvenMorph, 0.0),
            (Param::EvenMorph, 1.0),
            (Param::Diffuse, 0.0),
            (Param::Diffuse, 100.0),
        ] {
            plugin.set(param, value);
            for (all, more) in heard.iter_mut().zip(run(&mut plugin, &sound, 4)) {
                all.extend(more);
            }
        }
        // A tone of this pitch has 2.5e-4, and a fade of 20 ms adds 1e-3.
        assert!(roughness(&heard[3][100..]) < 2e-3, "{product:?}: {}", roughness(&heard[3][100..]));
    }
}

#[test]
fn sound_is_the_same_in_any_blocks_and_on_any_vector_unit() {
    let mut random = fastrand::Rng::with_seed(2);
    let inputs: Sound = (0..9).map(|_| noise(&mut random, 3000)).collect();
    for product in [Product::Panner, Product::Multi, Product::Shaper] {
        let play = |unit, is_cut| {
            let setup = Setup::new(RATE, 9, 9).unwrap().on(unit);
            let mut plugin =
                Processor::new(settings(product, &format!("{MORPH}; Diffuse = 0")), setup);
            run(&mut plugin, &inputs, 9);
            plugin.reach(Param::Diffuse, 90.0, 1000);
            plugin.reach(Param::Morph, 70.0, 2000);
            if product == Product::Multi {
                plugin.reach(Param::Source(1, Field::Distance), 0.2, 1500);
            }
            if is_cut {
                return run(&mut plugin, &inputs, 9);
            }
            let mut outputs = vec![vec![0.0; 3000]; 9];
            plugin.process(&inputs, &mut outputs);
            outputs
        };
        let whole = play(VectorUnit::detect(), false);
        for unit in VectorUnit::available() {
            assert!(difference(&play(unit, true), &whole) < 1e-5, "{product:?} on {}", unit.name());
        }
    }
}

#[test]
fn preset_that_names_a_design_resets_what_it_does_not_name() {
    let after = |plugin: &str, parameters: &str| {
        let text = format!(
            r#"{{"zonal_format": 4, "plugin": "{plugin}", "parameters": {{{parameters}}}}}"#
        );
        let preset = Preset::parse(text.as_bytes()).unwrap();
        let loaded: Settings =
            settings(Product::Panner, MORPH).with_all(preset.values_for(Product::Panner));
        [Param::Diffuse, Param::EvenMorph].map(|param| loaded.get(param))
    };
    assert_eq!(after("panner", r#""design_b": "Cap""#), [0.0, 0.0]);
    assert_eq!(after("decoder", r#""design_a": "Cap""#), [0.0, 0.0]);
    assert_eq!(after("shaper", r#""design_a": "Cap", "diffuse": 30"#), [30.0, 0.0]);
    assert_eq!(after("panner", r#""azimuth": 20"#), [100.0, 1.0]);
}
