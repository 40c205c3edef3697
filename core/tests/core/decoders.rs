//! Loudspeaker matrices, judged by the energy and velocity vectors that they give.

use crate::layouts::t_design;
use crate::{assert_near, between};
use zonal_core::decoder::{Decoding, Method, Room};
use zonal_core::design::{self, Design, Tuning};
use zonal_core::files::layout::{LayoutFile, to_json};
use zonal_core::layout::{BUILT_IN_LAYOUTS, Layout};
use zonal_core::metrics::Metrics;
use zonal_core::{Basis, Dimension, Direction, Order, Weights};

fn decoding(layout: &Layout, basis: Basis, method: Method) -> Decoding {
    Room::new(layout.clone()).unwrap().decoding(basis, method)
}

fn weights(design: Design, basis: Basis) -> Weights {
    design.weights(Order::new(basis.order()).unwrap(), basis.dimension(), &Tuning::default())
}

/// Each loudspeaker's gain for a Max-rE source.
fn gains(decoding: &Decoding, source: Direction) -> Vec<f64> {
    let basis = decoding.basis();
    let mut harmonics = [0.0; 64];
    basis.evaluate(source, &mut harmonics);
    let weights = weights(design::MAX_RE, basis);
    let input = |index: usize| {
        harmonics[index]
            * basis.multiplicity(basis.degree(index)).sqrt()
            * weights.as_slice()[basis.degree(index)]
    };
    decoding
        .rows()
        .iter()
        .map(|(_, row)| row.iter().enumerate().map(|(index, gain)| gain * input(index)).sum())
        .collect()
}

fn upper_hemisphere() -> Vec<Direction> {
    Direction::spiral(2000)[..1000].to_vec()
}

#[test]
fn sampling_on_a_t_design_gives_the_continuous_vectors() {
    let basis = Basis::Spherical(3);
    let layout = t_design(7, Dimension::SPHERE);
    for method in [Method::Sampling, Method::ModeMatching, Method::EnergyPreserving] {
        for weights in
            [design::BASIC, design::MAX_RE, design::IN_PHASE].map(|design| weights(design, basis))
        {
            let continuous = Metrics::new(&weights, Dimension::SPHERE);
            for heard in
                decoding(&layout, basis, method).render(weights.as_slice(), &Direction::spiral(50))
            {
                assert_near(heard.r_v, continuous.r_v, 1e-8, method);
                assert_near(heard.r_e, continuous.r_e, 1e-8, method);
                assert_near(heard.error_degrees, 0.0, 1e-6, method);
            }
        }
    }
}

#[test]
fn basic_on_a_ring_has_a_velocity_vector_of_1() {
    for basis in [Basis::Circular(3), Basis::Spherical(3)] {
        let ring = decoding(&Layout::built_in("Ring 8").unwrap(), basis, Method::Sampling);
        for heard in ring.render(&[1.0; 4], &Direction::ring(37)).iter() {
            assert_near(heard.r_v, 1.0, 1e-9, basis);
        }
    }
}

#[test]
fn sweep_round_surround_layouts_is_loudest_at_each_loudspeaker_as_it_passes() {
    for layout in ["5.1", "7.1"].map(|name| Layout::built_in(name).unwrap()) {
        for basis in (1..=7).flat_map(|order| [Basis::Spherical(order), Basis::Circular(order)]) {
            let decoding = decoding(&layout, basis, Method::Optimised);
            for (index, direction) in layout.directions().into_iter().enumerate() {
                let gains = gains(&decoding, direction);
                assert!(
                    gains.iter().all(|gain| gain.abs() <= gains[index]),
                    "{} {basis:?}: {index} in {gains:?}",
                    layout.name()
                );
            }
        }
    }
}

#[test]
fn optimised_beats_allrad_in_seeded_domes() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..8 {
        let rings = [
            (random.usize(6..13), 0.0),
            (random.usize(4..9), between(&mut random, 25.0, 45.0)),
            (1, 90.0),
        ];
        let mut directions = Vec::new();
        for (count, elevation) in rings {
            let place = |step: usize| {
                Direction::from_degrees(
                    360.0 * step as f64 / count as f64 + between(&mut random, -8.0, 8.0),
                    elevation,
                )
            };
            directions.extend((0..count).map(place));
        }
        let layout = Layout::from_directions("dome", &directions).unwrap();
        let basis = Basis::Spherical(random.usize(1..=5));
        let [allrad, tuned] = [Method::AllRad, Method::Optimised]
            .map(|method| decoding(&layout, basis, method).score(&upper_hemisphere()));
        let is_better = tuned.loudness_range_db < allrad.loudness_range_db
            && tuned.mean_error_degrees < allrad.mean_error_degrees;
        assert!(
            is_better && tuned.mean_r_e > allrad.mean_r_e - 0.04,
            "{rings:?} {basis:?}: {tuned:?} against {allrad:?}"
        );
    }
}

#[test]
fn optimised_is_repeatable_and_keeps_a_symmetric_room_symmetric() {
    let layout = Layout::built_in("7.1.4").unwrap();
    let tuned = decoding(&layout, Basis::Spherical(3), Method::Optimised);
    assert_eq!(tuned, decoding(&layout, Basis::Spherical(3), Method::Optimised));
    let [left, right] =
        [50.0, -50.0].map(|azimuth| gains(&tuned, Direction::from_degrees(azimuth, 20.0)));
    for (index, twin) in [1, 0, 2, 4, 3, 6, 5, 8, 7, 10, 9].into_iter().enumerate() {
        assert_near(left[index], right[twin], 1e-6, index);
    }
}

#[test]
fn every_method_stays_bounded_in_every_kind_of_room() {
    let frontal = [(-45, 0), (0, 0), (45, 0), (-30, 35), (30, 35)]
        .map(|(az, el)| Direction::from_degrees(az.into(), el.into()));
    let few = (1..=5).map(|count| Layout::from_directions("frontal", &frontal[..count]).unwrap());
    for layout in
        BUILT_IN_LAYOUTS.iter().copied().map(|name| Layout::built_in(name).unwrap()).chain(few)
    {
        for (basis, method) in [Basis::Spherical(0), Basis::Spherical(3), Basis::Circular(5)]
            .into_iter()
            .flat_map(|basis| Method::ALL.map(|method| (basis, method)))
        {
            let sources =
                if basis.is_circular() { Direction::ring(90) } else { Direction::spiral(200) };
            let limit = if method == Method::Optimised { 4.0 } else { 20.0 };
            for heard in decoding(&layout, basis, method)
                .render(weights(design::MAX_RE, basis).as_slice(), &sources)
            {
                assert!(
                    heard.loudness_db < limit,
                    "{} {basis:?} {method:?}: {heard:?}",
                    layout.name()
                );
            }
        }
    }
}

#[test]
fn sound_from_below_a_dome_folds_to_the_nearest_loudspeakers() {
    let layout = Layout::built_in("7.1.4").unwrap();
    let basis = Basis::Spherical(3);
    let gains =
        gains(&decoding(&layout, basis, Method::Optimised), Direction::from_degrees(90.0, -40.0));
    assert!(gains[3] > 0.5 && gains.iter().all(|gain| gain.abs() <= gains[3]), "{gains:?}");
}

#[test]
fn exported_decoder_is_imported_unchanged_and_applied_weights_are_taken_out() {
    let layout = Layout::built_in("5.1.4").unwrap();
    let basis = Basis::Spherical(2);
    let original = decoding(&layout, basis, Method::AllRad);
    let import = |json: &str| {
        LayoutFile::parse(json.as_bytes(), "file")
            .unwrap()
            .into_imported_room()
            .unwrap()
            .decoding(basis, Method::Sampling)
    };
    let json = to_json("a \"room\"", Some(&layout), Some(&original)).unwrap();
    assert_eq!(import(&json).rows(), original.rows());

    // With Max-rE from the design section, a matrix that holds those weights plays as it is written.
    let weighted = import(
        r#"{"Decoder": {"Matrix": [[0.5, 0, 0, 0.25]], "ExpectedInputNormalization": "SN3D",
        "Weights": "MAXRE", "WeightsAlreadyApplied": true, "Routing": [3]}}"#,
    );
    let (channel, row) = &weighted.rows()[0];
    assert_eq!(*channel, 2);
    assert_near(
        row[3] * 3f64.sqrt() * weights(design::MAX_RE, Basis::Spherical(1)).as_slice()[1],
        0.25,
        1e-12,
        "X",
    );
}

fn weights_in(design: Design, order: usize, dimension: Dimension) -> Weights {
    design.weights(Order::new(order).unwrap(), dimension, &Tuning::default())
}

#[test]
fn optimised_gives_each_designs_own_vectors_on_a_t_design() {
    let named = |name| Layout::built_in(name).unwrap();
    for (layout, basis) in [
        (named("Quad"), Basis::Spherical(1)),
        (named("Ring 8"), Basis::Spherical(3)),
        (named("Ring 9"), Basis::Spherical(2)),
        (named("Ring 16"), Basis::Spherical(7)),
        (named("Ring 12"), Basis::Circular(5)),
        (named("Cube"), Basis::Spherical(1)),
        (named("Dodecahedron"), Basis::Spherical(2)),
    ] {
        let dimension = layout.dimension();
        let sources = if dimension == Dimension::CIRCLE {
            Direction::ring(37)
        } else {
            Direction::spiral(50)
        };
        let tuned = decoding(&layout, basis, Method::Optimised);
        for &design in Design::ALL.iter() {
            let weights = weights_in(design, basis.order(), dimension);
            let continuous = Metrics::new(&weights, dimension);
            for heard in tuned.render(weights.as_slice(), &sources) {
                assert_near(heard.r_v, continuous.r_v.abs(), 1e-5, (layout.name(), design.name));
                assert_near(heard.r_e, continuous.r_e.abs(), 1e-5, (layout.name(), design.name));
            }
        }
    }
}

/// The level of Max-rE sources from the horizon to a pole, against that on the horizon.
fn levels_towards(pole: f64, layout: &str, order: usize, azimuth: f64) -> Vec<f64> {
    let layout = Layout::built_in(layout).unwrap();
    let weights = weights_in(design::MAX_RE, order, layout.dimension());
    let path: Vec<Direction> = (0..=9)
        .map(|step| Direction::from_degrees(azimuth, pole * f64::from(step) / 9.0))
        .collect();
    let tuned = decoding(&layout, Basis::Spherical(order), Method::Optimised);
    let heard = tuned.render(weights.as_slice(), &path);
    heard.iter().map(|each| each.loudness_db - heard[0].loudness_db).collect()
}

#[test]
fn sound_from_above_an_exact_ring_falls_by_4_db_at_most() {
    for order in 1..=7 {
        for count in [2 * order + 2, 2 * order + 5] {
            for pole in [90.0, -90.0] {
                let levels = levels_towards(pole, &format!("Ring {count}"), order, 17.0);
                assert!(
                    levels.iter().all(|level| (-4.0..0.3).contains(level)),
                    "{order} {count}: {levels:?}"
                );
            }
        }
    }
}

#[test]
fn sound_from_below_a_dome_falls_smoothly_by_4_db_at_most() {
    for order in [1, 2, 3, 5, 7] {
        for azimuth in [0.0, 70.0, 180.0] {
            let levels = levels_towards(-90.0, "7.1.4", order, azimuth);
            let is_smooth =
                levels.windows(2).all(|pair| (-1.0..0.4).contains(&(pair[1] - pair[0])));
            let is_bounded = levels.iter().all(|level| (-4.0..0.5).contains(level));
            assert!(is_smooth && is_bounded && levels[9] < 0.0, "{order} {azimuth}: {levels:.1?}");
        }
    }
}

#[test]
fn loudspeakers_in_one_direction_share_its_energy() {
    let single = Layout::built_in("5.1.4").unwrap();
    let doubled = [single.directions(), vec![Direction::from_degrees(30.2, 0.0)]].concat();
    let doubled = Layout::from_directions("doubled", &doubled).unwrap();
    for method in Method::ALL {
        let source = Direction::from_degrees(20.0, 5.0);
        let [mut expected, heard] = [&single, &doubled]
            .map(|layout| gains(&decoding(layout, Basis::Spherical(2), method), source));
        expected[0] /= 2f64.sqrt();
        expected.push(expected[0]);
        for (heard, expected) in heard.into_iter().zip(expected) {
            assert_near(heard, expected, 1e-4, method);
        }
    }
}

#[test]
fn exported_flat_decoder_sounds_with_spherical_weights_as_it_does_here() {
    let basis = Basis::Spherical(3);
    let layout = Layout::built_in("5.1").unwrap();
    let original = decoding(&layout, basis, Method::Optimised);
    let json = to_json("", Some(&layout), Some(&original)).unwrap();
    let mut room = LayoutFile::parse(json.as_bytes(), "").unwrap().into_imported_room().unwrap();
    let source = [Direction::from_degrees(50.0, 10.0)];
    let [here, there] = [
        (original, Dimension::CIRCLE),
        (room.decoding(basis, Method::Optimised), Dimension::SPHERE),
    ]
    .map(|(matrix, dimension)| {
        matrix.render(weights_in(design::MAX_RE, 3, dimension).as_slice(), &source)[0]
    });
    assert_near(here.r_e, there.r_e, 1e-9, "rE");
    assert_near(here.loudness_db, there.loudness_db, 1e-9, "loudness");
}

/// The room and the figures are those of the paper on Dolby's USAT.
#[test]
fn sharpness_beats_usat_on_its_own_room_and_keeps_sources_below_audible() {
    let ring = [0.0, 30.0, -30.0, 90.0, -90.0, 120.0, -120.0].map(|azimuth| (azimuth, 0.0));
    let heights = [45.0, -45.0, 135.0, -135.0].map(|azimuth| (azimuth, 45.0));
    let directions: Vec<_> =
        ring.into_iter().chain(heights).map(|(a, e)| Direction::from_degrees(a, e)).collect();
    let mut room = Room::new(Layout::from_directions("7.0.4", &directions).unwrap()).unwrap();
    let mut at = |percent| {
        room.set_sharpness(percent);
        room.decoding(Basis::Spherical(5), Method::Optimised)
    };
    let [plain, sharp, sharpest, again] = [0.0, 50.0, 100.0, 0.0].map(&mut at);
    let sphere = Direction::spiral(2000);
    let [before, score, most] = [&plain, &sharp, &sharpest].map(|each| each.score(&sphere[..1000]));
    assert!(
        score.loudness_range_db < 0.9 && score.mean_error_degrees < 7.5 && score.mean_r_e > 0.868,
        "{score:?}"
    );
    assert!(
        before.mean_r_e < 0.83 && most.mean_r_e > score.mean_r_e && most.loudness_range_db < 1.2
    );
    assert!(sharpest.score(&sphere).loudness_range_db < 5.0);
    assert_eq!(plain.rows(), again.rows());
}
