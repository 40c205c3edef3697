//! Heads, and the filters that are made from them.

use crate::{assert_near, data, refusal};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;
use zonal_core::files::sofa;
use zonal_core::head::Head;
use zonal_core::{Basis, Direction};

/// The response of both ears to a source, at some frequencies.
fn spectra(
    head: &Head,
    basis: Basis,
    rate: f64,
    source: Direction,
    hertz: &[f64],
) -> [Vec<Complex64>; 2] {
    let filters = head.filters(basis, rate);
    let mut gains = [0.0; 64];
    basis.evaluate(source, &mut gains);
    [0, 1].map(|ear| {
        let tap = |at: usize| {
            filters.iter().zip(gains).map(|(filter, gain)| gain * f64::from(filter[ear][at])).sum()
        };
        let taps: Vec<f64> = (0..filters[0][0].len()).map(tap).collect();
        let at = |hertz: &f64| {
            taps.iter()
                .enumerate()
                .map(|(at, tap)| tap * Complex64::cis(-TAU * hertz * at as f64 / rate))
                .sum()
        };
        hertz.iter().map(at).collect()
    })
}

fn decibels(spectrum: &[Complex64]) -> f64 {
    10.0 * (spectrum.iter().map(|bin| bin.norm_sqr()).sum::<f64>() / spectrum.len() as f64).log10()
}

#[test]
fn source_at_70_degrees_is_over_6_db_louder_in_the_left_ear() {
    let band: Vec<f64> = (1..80).map(|step| 200.0 * f64::from(step)).collect();
    for basis in [
        Basis::Spherical(1),
        Basis::Spherical(3),
        Basis::Spherical(7),
        Basis::Circular(3),
        Basis::Circular(31),
    ] {
        let [left, right] =
            spectra(&Head::built_in(), basis, 48_000.0, Direction::from_degrees(70.0, 0.0), &band);
        assert!(
            decibels(&left) - decibels(&right) > 6.0,
            "{basis:?}: {} dB",
            decibels(&left) - decibels(&right)
        );
    }
}

#[test]
fn diffuse_field_is_flat_for_every_order_rate_and_head() {
    let toy = sofa::read(&data("delay-field.sofa")).unwrap();
    for (head, order, rate) in [
        (&*Head::built_in(), 1, 44_100.0),
        (&Head::built_in(), 7, 48_000.0),
        (&Head::built_in(), 3, 192_000.0),
        (&toy, 4, 96_000.0),
    ] {
        let hertz = [100.0, 400.0, 1000.0, 3000.0, 8000.0, 14_000.0];
        let field: Vec<_> = Direction::spiral(100)
            .into_iter()
            .flat_map(|source| spectra(head, Basis::Spherical(order), rate, source, &hertz))
            .collect();
        for (index, hertz) in hertz.into_iter().enumerate() {
            assert_near(
                decibels(&field.iter().map(|ear| ear[index]).collect::<Vec<_>>()),
                0.0,
                1.0,
                (head.name(), order, hertz),
            );
        }
    }
}

/// The files are made by `tests/data/make_sofa.py`, which defines the toy head.
#[test]
fn ears_differ_in_level_and_time_as_the_sofa_file_says() {
    for name in ["delay-field.sofa", "cartesian.sofa", "cube.sofa", "emitter.sofa"] {
        let head = sofa::read(&data(name)).unwrap();
        for azimuth in [0.0f64, 30.0, 70.0, -100.0, 160.0] {
            let [left, right] = spectra(
                &head,
                Basis::Spherical(5),
                48_000.0,
                Direction::from_degrees(azimuth, 0.0),
                &[800.0, 5000.0],
            );
            let side = azimuth.to_radians().sin();
            assert_near(
                (left[0] / right[0]).arg() / (TAU * 800.0),
                0.0006 * side,
                3e-5,
                (name, azimuth),
            );
            let expected = 20.0 * ((1.0 + 0.6 * side) / (1.0 - 0.6 * side)).log10();
            assert_near(
                decibels(&left[1..]) - decibels(&right[1..]),
                expected,
                1.0,
                (name, azimuth),
            );
        }
    }
}

#[test]
fn stored_head_gives_the_same_filters() {
    let head = sofa::read(&data("cartesian.sofa")).unwrap();
    let stored = Head::from_bytes(&head.to_bytes()).unwrap();
    assert_eq!(stored.name(), "cartesian");
    assert_eq!(
        stored.filters(Basis::Spherical(2), 44_100.0),
        head.filters(Basis::Spherical(2), 44_100.0)
    );
}

#[test]
fn file_that_is_no_head_is_refused_by_name() {
    assert!(
        refusal(sofa::read(&data("spectra.sofa"))).contains("SimpleFreeFieldHRTF with TF data")
    );
    assert!(
        refusal(sofa::read(&data("tones.flac")))
            .contains("tones.flac: this is not a whole SOFA file")
    );
}

const BASES: [Basis; 5] = [
    Basis::Spherical(1),
    Basis::Spherical(2),
    Basis::Spherical(3),
    Basis::Spherical(7),
    Basis::Circular(4),
];

#[test]
fn bass_from_the_side_is_never_quieter_in_the_near_ear() {
    let hertz: Vec<f64> = (2..=20).map(|step| 10.0 * f64::from(step)).collect();
    for (basis, rate) in BASES.into_iter().flat_map(|basis| [(basis, 44_100.0), (basis, 48_000.0)])
    {
        for azimuth in [60.0, 90.0, 120.0] {
            let [near, far] = spectra(
                &Head::built_in(),
                basis,
                rate,
                Direction::from_degrees(azimuth, 0.0),
                &hertz,
            );
            for ((near, far), hertz) in near.iter().zip(far).zip(&hertz) {
                assert!(
                    near.norm() >= far.norm(),
                    "{basis:?} {rate} {azimuth}°, {hertz} Hz: {near} {far}"
                );
            }
        }
    }
}

#[test]
fn every_rate_has_the_third_octaves_of_48_khz() {
    for (basis, source) in BASES
        .into_iter()
        .flat_map(|basis| Direction::spiral(6).into_iter().map(move |at| (basis, at)))
    {
        for band in 0..=28 {
            let hertz: Vec<f64> =
                (-2..=2).map(|step| 25.0 * 2f64.powf(f64::from(5 * band + step) / 15.0)).collect();
            let levels = |rate| {
                spectra(&Head::built_in(), basis, rate, source, &hertz).map(|ear| decibels(&ear))
            };
            for rate in [44_100.0, 96_000.0] {
                for (level, expected) in levels(rate).into_iter().zip(levels(48_000.0)) {
                    assert_near(level, expected, 0.1, (basis, rate, hertz[2]));
                }
            }
        }
    }
}

#[test]
fn low_orders_keep_the_coherence_of_the_highest() {
    let hertz = [300.0, 700.0, 1000.0, 1500.0, 2500.0, 3500.0];
    // The head was measured down to -40 degrees.
    let field = &Direction::spiral(240)[..205];
    let coherence = |order| {
        let ears: Vec<_> = field
            .iter()
            .map(|&source| {
                spectra(&Head::built_in(), Basis::Spherical(order), 48_000.0, source, &hertz)
            })
            .collect();
        let product = |a: usize, b: usize, bin: usize| {
            ears.iter().map(|ears| (ears[a][bin] * ears[b][bin].conj()).re).sum::<f64>()
        };
        Vec::from_iter(
            (0..hertz.len())
                .map(|bin| product(0, 1, bin) / (product(0, 0, bin) * product(1, 1, bin)).sqrt()),
        )
    };
    for order in [1, 2] {
        for (low, high) in coherence(order).into_iter().zip(coherence(7)) {
            assert_near(low, high, 0.08, order);
        }
    }
}

#[test]
fn directions_are_those_that_the_listener_has() {
    for name in ["turning.sofa", "lying.sofa"] {
        let (_, measurements) = sofa::parse(std::fs::read(data(name)).unwrap()).unwrap();
        assert_eq!(measurements.len(), 12);
        for (azimuth, each) in (0..360).step_by(30).zip(measurements) {
            let expected = Direction::from_degrees(azimuth.into(), 0.0);
            assert_near(each.direction.degrees_to(expected), 0.0, 1e-4, (name, azimuth));
        }
    }
}
