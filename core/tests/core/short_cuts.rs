//! The quicker ways for many moving sources, one banded source and a binaural source at rest, each
//! against the plain way, on every vector unit.

use crate::playing::{run, settings};
use crate::{between, noise};
use zonal_core::dsp::{Processor, Setup, VectorUnit};
use zonal_core::params::{Field, Param, Product, Side};
use zonal_core::{Basis, DesignSection, Direction, Format};
use zonal_measure::{difference, level};

fn processor(
    product: Product,
    values: &str,
    (inputs, outputs): (usize, usize),
    unit: VectorUnit,
) -> Processor {
    Processor::new(
        settings(product, values),
        Setup::new(48_000.0, inputs, outputs).unwrap().on(unit),
    )
}

#[test]
fn crowd_has_exact_harmonics_on_every_sample_at_every_order_and_speed() {
    const FRAMES: usize = 300;
    let mut random = fastrand::Rng::with_seed(12);
    let sizes = [(0, 4), (1, 5), (2, 16), (3, 17), (4, 19), (5, 20), (6, 7), (7, 64)];
    for ((order, count), tilt) in sizes.into_iter().flat_map(|size| [(size, 0.0), (size, 1.0)]) {
        let basis = Basis::Spherical(order);
        // Ways of up to 9 degrees are slight, and those of up to 27 short.
        let path = |source: usize| {
            let far = [9.0, 40.0][source % 2];
            [130.0, 50.0, far, tilt * far].map(|most| between(&mut random, -1.0, 1.0) * most)
        };
        let paths: Vec<[f64; 4]> = (0..count).map(path).collect();
        // Sources differ in gain, and one has weights of its own.
        let gain = |source: usize| -1.5 * (source % 3) as f64;
        let distance = |source: usize| if source == 4 { 0.5f64 } else { 0.9 };
        let signals: Vec<Vec<f32>> = (0..count).map(|_| noise(&mut random, FRAMES)).collect();
        let mut exact = vec![vec![0.0f64; FRAMES]; basis.count()];
        let mut gains = [0.0; 64];
        for (source, [azimuth, elevation, way, rise]) in paths.iter().enumerate() {
            for (at, &sample) in signals[source].iter().enumerate() {
                let share = (at + 1) as f64 / FRAMES as f64;
                let direction =
                    Direction::from_degrees(azimuth + way * share, elevation + rise * share);
                basis.evaluate(direction, &mut gains);
                let sample = f64::from(sample) * 10f64.powf(gain(source) / 20.0);
                for (index, channel) in exact.iter_mut().enumerate() {
                    let weight = distance(source).powi(basis.degree(index) as i32);
                    channel[at] += weight * gains[index] * sample;
                }
            }
        }
        let exact: Vec<Vec<f32>> =
            exact.iter().map(|each| each.iter().map(|&sum| sum as f32).collect()).collect();
        for unit in VectorUnit::available() {
            let mut multi = processor(
                Product::Multi,
                &format!("Sources = {count}"),
                (count, basis.count()),
                unit,
            );
            for (source, [azimuth, elevation, ..]) in (0..).zip(&paths) {
                multi.set(Param::Source(source, Field::Azimuth), *azimuth);
                multi.set(Param::Source(source, Field::Elevation), *elevation);
                multi.set(Param::Source(source, Field::Gain), gain(source.into()));
                multi.set(Param::Source(source, Field::Distance), distance(source.into()));
            }
            run(&mut multi, &vec![vec![0.0; 64]; count], basis.count());
            for (source, [azimuth, elevation, way, rise]) in (0..).zip(&paths) {
                multi.reach(Param::Source(source, Field::Azimuth), azimuth + way, FRAMES);
                multi.reach(Param::Source(source, Field::Elevation), elevation + rise, FRAMES);
            }
            let mut output = vec![vec![f32::NAN; FRAMES]; basis.count()];
            multi.process(&signals, &mut output);
            let error = difference(&output, &exact) / level(&exact);
            assert!(error < 1e-6, "order {order}, tilt {tilt} on {}: {error}", unit.name());
        }
    }
}

#[test]
fn throng_has_exact_harmonics_on_every_sample_while_each_source_has_its_own_morph() {
    const FRAMES: usize = 300;
    let mut random = fastrand::Rng::with_seed(14);
    for (format, order, count) in [
        (Format::AmbiX, 7, 33),
        (Format::N3d, 5, 6),
        (Format::CircularSn2d, 31, 9),
        (Format::CircularN2d, 9, 6),
    ] {
        let basis = format.basis(order);
        let values = format!(
            "Sources = {count}; Format = {}; Order = 31; Design B = In-phase",
            Format::NAMES[format as usize]
        );
        let section = DesignSection::new(&settings(Product::Multi, &values), basis);
        // Azimuth, elevation and morph, at both ends. Some pass a pole.
        let ends = |_| {
            [(-170.0, 170.0), (-30.0, 100.0), (0.0, 100.0)].map(|(low, high)| {
                let from = between(&mut random, low, high);
                [from, from + (between(&mut random, low, high) - from) / 5.0]
            })
        };
        let ends: Vec<[[f64; 2]; 3]> = (0..count).map(ends).collect();
        let signals: Vec<Vec<f32>> = (0..count).map(|_| noise(&mut random, FRAMES)).collect();
        let (mut exact, mut gains) = (vec![vec![0.0f32; FRAMES]; basis.count()], [0.0; 64]);
        for at in 0..FRAMES {
            let mut sums = [0.0; 64];
            for (ends, signal) in ends.iter().zip(&signals) {
                let [azimuth, elevation, morph] =
                    ends.map(|[from, to]| from + (to - from) * (at + 1) as f64 / FRAMES as f64);
                basis.evaluate(Direction::from_degrees(azimuth, elevation), &mut gains);
                for (index, sum) in sums.iter_mut().enumerate().take(basis.count()) {
                    let [a, b] = Side::BOTH.map(|side| section.end(side)[basis.degree(index)]);
                    *sum += (a + (b - a) * morph / 100.0)
                        * gains[index]
                        * format.scale(index)
                        * f64::from(signal[at]);
                }
            }
            exact.iter_mut().zip(sums).for_each(|(channel, sum)| channel[at] = sum as f32);
        }
        for unit in VectorUnit::available() {
            let mut multi = processor(Product::Multi, &values, (count, basis.count()), unit);
            let lanes = || {
                (0..).zip(&ends).flat_map(|(source, &ends)| {
                    [Field::Azimuth, Field::Elevation, Field::Morph]
                        .map(|field| Param::Source(source, field))
                        .into_iter()
                        .zip(ends)
                })
            };
            for (param, [from, _]) in lanes() {
                multi.set(param, from);
            }
            run(&mut multi, &vec![vec![0.0; 64]; count], basis.count());
            for (param, [_, to]) in lanes() {
                multi.reach(param, to, FRAMES);
            }
            let error =
                difference(&run(&mut multi, &signals, basis.count()), &exact) / level(&exact);
            assert!(error < 2e-6, "{format:?} on {}: {error}", unit.name());
        }
    }
}

#[test]
fn banded_source_gives_the_same_samples_alone_and_among_others() {
    let mut random = fastrand::Rng::with_seed(13);
    let [first, second, third] = [(); 3].map(|()| noise(&mut random, 3000));
    for unit in VectorUnit::available() {
        for bands in 2..=4 {
            let values = format!(
                "Sources = 3; Bands = {bands}; Band Order 1 = 1; Band Gain 2 = -9; Band Gain 3 = 3"
            );
            let play = |inputs: [&Vec<f32>; 3]| {
                let mut multi = processor(Product::Multi, &values, (3, 9), unit);
                run(&mut multi, &vec![vec![0.0; 16]; 3], 9);
                multi.reach(Param::Crossover1, 3000.0, 2000);
                run(&mut multi, &inputs.map(Vec::clone), 9)
            };
            let silence = vec![0.0; 3000];
            let (mut sum, pair) =
                (play([&first, &silence, &silence]), play([&silence, &second, &third]));
            for (sample, more) in sum.iter_mut().flatten().zip(pair.concat()) {
                *sample += more;
            }
            let error = difference(&sum, &play([&first, &second, &third]));
            assert!(
                level(&sum) > 0.05 && error < 1e-6,
                "{bands} bands on {}: {error}",
                unit.name()
            );
        }
    }
}

#[test]
fn binaural_source_that_starts_and_stops_is_its_harmonics_through_a_decoder() {
    for unit in VectorUnit::available() {
        let mut random = fastrand::Rng::with_seed(14);
        let values = "Width = 50; Binaural = On";
        let mut own = processor(Product::Panner, values, (2, 2), unit);
        let mut wide = processor(Product::Panner, values, (2, 64), unit);
        let mut decoder = processor(Product::Decoder, "", (64, 2), unit);
        let (mut ears, mut decoded) = (Vec::new(), Vec::new());
        for _ in 0..60 {
            let frames = random.usize(10..300);
            let sound = [(); 2].map(|()| noise(&mut random, frames));
            ears.extend(run(&mut own, &sound, 2).concat());
            decoded.extend(run(&mut decoder, &run(&mut wide, &sound, 64), 2).concat());
            // Some moves begin and end within one partition.
            let azimuth = own.settings().get(Param::Azimuth) + between(&mut random, -4.0, 4.0);
            let length = random.usize(5..40);
            for panner in [&mut own, &mut wide] {
                panner.reach(Param::Azimuth, azimuth, length);
            }
        }
        let error = difference(&[&ears], &[&decoded]) / level(&[&decoded]);
        assert!(error < 1e-5, "{}: {error}", unit.name());
    }
}
