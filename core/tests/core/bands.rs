//! A design for every frequency.

use crate::playing::{impulse, response, run, settings, tone};
use crate::{assert_near, between, noise};
use std::f64::consts::PI;
use zonal_core::dsp::{Processor, Setup, VectorUnit, longest_band_tail};
use zonal_core::params::{BandMap, BandSplit, Field, Param, Product, Settings};
use zonal_core::{Basis, DesignSection, Dimension};
use zonal_measure::{difference, roughness};

const RATE: f64 = 48_000.0;
const FOUR_BANDS: &str = "Bands = 4; Design A = Max-rE; Design B = In-phase; Morph = 30; \
    Normalise = Energy; Crossover 1 = 3000; Crossover 2 = 60; Crossover 3 = 700; Band Order 1 = 1; \
    Band Order 2 = 2.5; Band Morph 2 = 40; Band Morph 3 = -50; Band Gain 3 = -6; Band Gain 4 = 3";
/// Each with a track, and values that make it more than a wire.
const PLUGINS: [(Product, (usize, usize), &str); 8] = [
    (Product::Panner, (2, 64), "Azimuth = 31; Elevation = 20; Width = 50"),
    (Product::Panner, (2, 2), "Azimuth = 31; Width = 50"),
    (Product::Panner, (1, 63), "Azimuth = 31; Format = Circular N2D; Order = 31"),
    (
        Product::Multi,
        (11, 16),
        "Sources = 11; Azimuth 2 = 70; Morph 2 = 50; Omni 3 = On; Format = FuMa",
    ),
    (Product::Shaper, (64, 64), "Compensate = Max-rE"),
    (Product::Beam, (16, 3), "Beams = 2; Azimuth 1 = 50; Azimuth 2 = -20; Dipole 2 = On"),
    (Product::Decoder, (9, 4), "Output = Loudspeakers; Method = AllRAD"),
    (Product::Decoder, (4, 2), "Weight Headphones = On"),
];

fn banded(product: Product, values: &str) -> Settings {
    let common = match product {
        Product::Beam => FOUR_BANDS.replace("Normalise = Energy;", ""),
        _ => FOUR_BANDS.to_owned(),
    };
    settings(product, &format!("{common}; {values}"))
}

fn processor(settings: &Settings, (inputs, outputs): (usize, usize)) -> Processor {
    Processor::new(settings.clone(), Setup::new(RATE, inputs, outputs).unwrap())
}

/// The plain twin of the splitter: textbook biquads in 64 bits, one channel at a time.
fn plain_band(signal: &[f32], crossovers: &[f64], band: usize) -> Vec<f32> {
    let mut samples: Vec<f64> = signal.iter().copied().map(f64::from).collect();
    for (place, crossover) in crossovers.iter().enumerate() {
        let k = (PI * crossover / RATE).tan();
        let low = [k * k, 2.0 * k * k, k * k];
        let high = [-1.0, 2.0, -1.0];
        let above = match place.cmp(&band) {
            std::cmp::Ordering::Less => high,
            std::cmp::Ordering::Equal => low,
            std::cmp::Ordering::Greater => [0, 1, 2].map(|tap| low[tap] + high[tap]),
        };
        let below = [(k + 1.0).powi(2), 2.0 * (k * k - 1.0), (k - 1.0).powi(2)];
        let [mut x1, mut x2, mut y1, mut y2] = [0.0; 4];
        for sample in &mut samples {
            let fed = above[0] * *sample + above[1] * x1 + above[2] * x2;
            let y = (fed - below[1] * y1 - below[2] * y2) / below[0];
            [x1, x2, y1, y2] = [*sample, x1, y, y1];
            *sample = y;
        }
    }
    samples.into_iter().map(|sample| sample as f32).collect()
}

/// The settings of one band, as a plugin with a single band would need them.
fn alone(settings: &Settings, band: usize) -> Settings {
    let sum = |first, second| settings.get(first) + settings.get(second);
    let morph = sum(Param::Morph, Param::BAND_MORPHS[band]);
    let mut alone = settings.clone().with(Param::Bands, 1.0).with(Param::Morph, morph);
    alone.set(Param::Gain, sum(Param::Gain, Param::BAND_GAINS[band]));
    alone.set(Param::Order, settings.get(Param::Order).min(settings.get(Param::BAND_ORDERS[band])));
    // A source's own offset is added before the limit.
    let own = Param::Source(1, Field::Morph);
    if settings.product() == Product::Multi {
        alone.set(own, settings.get(own) + morph - alone.get(Param::Morph));
    }
    alone
}

#[test]
fn every_plugin_is_the_sum_of_one_for_each_band_at_rest_and_in_motion() {
    const FRAMES: usize = 1500;
    let mut random = fastrand::Rng::with_seed(1);
    for ((product, widths, values), count) in
        PLUGINS.into_iter().flat_map(|plugin| [2, 3, 4].map(|count| (plugin, count)))
    {
        let settings = banded(product, values).with(Param::Bands, count as f64);
        let mut crossovers = [3000.0, 60.0, 700.0][..count - 1].to_vec();
        crossovers.sort_by(f64::total_cmp);
        let inputs: Vec<Vec<f32>> = (0..widths.0).map(|_| noise(&mut random, FRAMES)).collect();
        let angles =
            [Param::Azimuth, Param::Source(0, Field::Azimuth), Param::Source(1, Field::Elevation)];
        for moved in [&angles[..0], &angles] {
            let play = |settings: &Settings, inputs: &[Vec<f32>], unit| {
                let setup = Setup::new(RATE, widths.0, widths.1).unwrap().on(unit);
                let mut processor = Processor::new(settings.clone(), setup);
                for &param in moved.iter().filter(|param| product.params().contains(param)) {
                    processor.reach(param, -40.0, 1000);
                }
                run(&mut processor, inputs, widths.1)
            };
            let mut expected = vec![vec![0.0; FRAMES]; widths.1];
            for band in 0..count {
                let part: Vec<_> =
                    inputs.iter().map(|each| plain_band(each, &crossovers, band)).collect();
                let output = play(&alone(&settings, band), &part, VectorUnit::detect());
                for (sum, sample) in expected.iter_mut().flatten().zip(output.concat()) {
                    *sum += sample;
                }
            }
            for unit in VectorUnit::available() {
                let error = difference(&play(&settings, &inputs, unit), &expected);
                assert!(error < 3e-5, "{product:?} {widths:?} {count} {moved:?} {unit:?}: {error}");
            }
        }
    }
}

#[test]
fn equal_bands_are_flat_in_the_bass_at_the_highest_rates() {
    for rate in [8000.0, 44_100.0, 192_000.0, 384_000.0] {
        let settings = settings(
            Product::Shaper,
            "Bands = 4; Crossover 1 = 20; Crossover 2 = 20000; Crossover 3 = 25",
        );
        let mut shaper = Processor::new(settings, Setup::new(rate, 1, 1).unwrap());
        let taps = run(&mut shaper, &impulse(0, longest_band_tail(rate)), 1).remove(0);
        for frequency in [0.0, 10.0, 20.0, 33.0, 500.0, 3500.0] {
            let decibels = 20.0 * response(&taps, frequency / rate).norm().log10();
            assert_near(decibels, 0.0, 0.002, (rate, frequency));
        }
    }
}

#[test]
fn with_one_band_the_other_band_parameters_change_no_bit() {
    let mut random = fastrand::Rng::with_seed(2);
    for (product, widths, values) in PLUGINS {
        let plain = settings(product, values);
        let mut pair = [0, 1].map(|_| processor(&plain, widths));
        let mut heard = [Vec::new(), Vec::new()];
        for _ in 0..30 {
            let frames = random.usize(1..300);
            let inputs: Vec<Vec<f32>> = (0..widths.0).map(|_| noise(&mut random, frames)).collect();
            let morph = between(&mut random, 0.0, 100.0);
            for param in Param::of_bands().skip(1) {
                pair[1].set(param, param.range().value_at(random.f32()));
            }
            let [untouched, automated] = pair.each_mut().map(|processor| {
                processor.set(Param::Morph, morph);
                run(processor, &inputs, widths.1)
            });
            heard[0].extend(untouched.concat());
            heard[1].extend(automated.concat());
        }
        assert_eq!(difference(&heard[..1], &heard[1..]), 0.0, "{product:?}");
    }
}

#[test]
fn crossovers_jump_sweep_and_pass_each_other_and_bands_change_with_no_click() {
    let mut random = fastrand::Rng::with_seed(3);
    for (product, widths, values) in PLUGINS {
        let mut processor = processor(&banded(product, values), widths);
        let low_tone = tone(100.0 / RATE, 40_000);
        let mut heard = Vec::new();
        for part in low_tone.chunks(400) {
            let crossover = Param::CROSSOVERS[random.usize(..3)];
            let frequency = crossover.range().value_at(1.2 * random.f32() - 0.1);
            match random.usize(..4) {
                0 => processor.set(Param::Bands, random.usize(1..=4) as f64),
                1 => processor.reach(crossover, frequency, 400),
                _ => processor.set(crossover, frequency),
            };
            heard.extend(run(&mut processor, &[part.to_vec()], widths.1).remove(0));
        }
        let peak = zonal_measure::level(&[&heard]);
        // A jump in the tone would give about as much as its peak.
        assert!(
            roughness(&heard[1000..]) < 0.01 * peak,
            "{product:?}: {}",
            roughness(&heard[1000..]) / peak
        );
        assert!((0.01..16.0).contains(&peak), "{product:?}: {peak}");
    }
}

#[test]
fn new_number_of_bands_is_heard_alone_after_20_ms_however_blocks_are_cut() {
    let mut random = fastrand::Rng::with_seed(4);
    for (product, widths, values) in PLUGINS {
        let inputs: Vec<Vec<f32>> = (0..widths.0).map(|_| noise(&mut random, 1600)).collect();
        for (from, to) in [(1.0, 4.0), (4.0, 1.0), (2.0, 3.0)] {
            let settings = banded(product, values).with(Param::Crossover2, 900.0);
            let [mut changed, mut at_once] = [0, 1].map(|_| {
                let mut processor = processor(&settings.clone().with(Param::Bands, from), widths);
                run(&mut processor, &inputs, widths.1);
                processor.set(Param::Bands, to);
                processor.set(Param::BandGain1, -4.0);
                processor
            });
            let cut = run(&mut changed, &inputs, widths.1);
            let mut whole = vec![vec![0.0; 1600]; widths.1];
            at_once.process(&inputs, &mut whole);
            assert!(difference(&cut, &whole) < 5e-6, "{product:?} {from} {to}");
            let fresh = run(&mut processor(changed.settings(), widths), &inputs, widths.1);
            let end =
                |all: &[Vec<f32>]| all.iter().map(|each| each[1400..].to_vec()).collect::<Vec<_>>();
            assert!(difference(&end(&cut), &end(&fresh)) < 1e-5, "{product:?} {from} {to}");
        }
    }
}

#[test]
fn tail_covers_the_ringing_which_ends_in_exact_silence() {
    for (product, widths, values) in PLUGINS {
        let mut processor = processor(&banded(product, values), widths);
        let mut step = vec![1.0; 5000];
        step.resize(25_000, 0.0);
        let output = run(&mut processor, &[step], widths.1).remove(0);
        let (ringing, after) = output[5000..].split_at(processor.tail());
        assert!(
            ringing[300].abs() > 1e-3 && after.iter().all(|sample| sample.abs() < 1e-4),
            "{product:?}"
        );
        assert!(output.iter().all(|sample| !sample.is_subnormal()) && output[24_999] == 0.0);
    }
    assert_eq!(processor(&Settings::new(Product::Shaper), (4, 4)).tail(), 0);
}

#[test]
fn map_is_the_pattern_that_a_shaper_gives_a_source() {
    let settings = banded(Product::Shaper, "");
    let sections = DesignSection::of_each_band(&settings, Basis::Spherical(3));
    let weights: Vec<_> = sections.iter().map(|each| each.weights(&settings, 0.0)).collect();
    let map = BandMap::new(&BandSplit::new(&settings, RATE), &weights, Dimension::SPHERE, [6, 2]);
    let taps = [0, 2, 6, 12].map(|channel| {
        run(&mut processor(&settings, (16, 16)), &impulse(channel, 4000), 16).remove(channel)
    });
    // The Legendre polynomials to the front, the side and the rear.
    let legendre = [[1.0; 4], [1.0, 0.0, -0.5, 0.0], [1.0, -1.0, 1.0, -1.0]];
    let heard = |frequency: f64, angle: usize| -> f64 {
        let weight = |n: usize| response(&taps[n], frequency / RATE).norm();
        (0..4).map(|n| (2 * n + 1) as f64 * weight(n) * legendre[angle][n]).sum()
    };
    let peak = zonal_measure::largest(map.frequencies.iter().map(|&frequency| heard(frequency, 0)));
    for (&frequency, gains) in map.frequencies.iter().zip(&map.gains) {
        for (angle, &gain) in gains.iter().enumerate() {
            assert_near(gain, heard(frequency, angle) / peak, 1e-4, (frequency, angle));
        }
    }
}
