//! Each design against its definition, and against a table computed from it in 120 digits.

use crate::definitions::{integral, polynomial};
use crate::{assert_near, between, data};
use nalgebra::DMatrix;
use serde_json::Value;
use zonal_core::design::{self, Design, Setting, Tuning};
use zonal_core::gegenbauer::squared_norm;
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::params::{Param, Product, Settings, Side};
use zonal_core::{Basis, DesignSection, Dimension, Order, Weights};

fn weights(design: Design, order: usize, dimension: Dimension, values: &[f64]) -> Weights {
    let settings = design.settings.iter().zip(values);
    let tuning = settings
        .fold(Tuning::default(), |all, (&setting, &value)| all.with(setting, value).unwrap());
    design.weights(Order::new(order).unwrap(), dimension, &tuning)
}

/// Seeded orders up to `highest`, real dimensions, and angles.
fn cases(highest: usize) -> impl Iterator<Item = (usize, Dimension, f64)> {
    let mut random = fastrand::Rng::with_seed(11);
    (0..25).map(move |_| {
        let dimension = Dimension::new(between(&mut random, 2.0, 8.0)).unwrap();
        (random.usize(1..=highest), dimension, between(&mut random, 30.0, 200.0))
    })
}

#[track_caller]
fn assert_same(actual: &[f64], expected: &[f64], tolerance: f64, what: impl std::fmt::Debug) {
    assert_eq!(actual.len(), expected.len(), "{what:?}");
    for (a, b) in actual.iter().zip(expected) {
        assert_near(*a, *b, tolerance, &what);
    }
}

/// The weights of the pattern of unit energy with the largest ∫ `factor` g² w over a cap.
fn maximiser(
    order: usize,
    dimension: Dimension,
    half_angle: f64,
    factor: fn(f64) -> f64,
) -> Vec<f64> {
    let norms: Vec<f64> = (0..=order).map(|n| squared_norm(n, dimension).sqrt()).collect();
    let form = DMatrix::from_fn(order + 1, order + 1, |n, m| {
        let product = |x| factor(x) * polynomial(n, dimension, x) * polynomial(m, dimension, x);
        integral(dimension, half_angle, product) / (norms[n] * norms[m])
    });
    let eigen = form.symmetric_eigen();
    let vector = eigen.eigenvectors.column(eigen.eigenvalues.imax());
    (0..=order).map(|n| vector[n] * norms[n] / (vector[0] * norms[0])).collect()
}

#[test]
fn weights_and_metrics_match_all_352_rows_of_the_table() {
    let rows: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("designs.json")).unwrap()).unwrap();
    assert_eq!(rows.len(), 352);
    for row in rows {
        let number = |key: &str| row[key].as_f64().unwrap();
        let list = |value: &Value| -> Vec<f64> {
            value
                .as_array()
                .map_or(vec![value], |list| list.iter().collect())
                .into_iter()
                .filter_map(Value::as_f64)
                .collect()
        };
        let design = Design::named(row["design"].as_str().unwrap());
        let dimension = Dimension::new(number("dimension")).unwrap();
        let weights =
            weights(design.unwrap(), number("order") as usize, dimension, &list(&row["setting"]));
        assert_same(weights.as_slice(), &list(&row["weights"]), 1e-10, &row);
        let Metrics { p, e, q, r_v, r_e, fbr_db, .. } = Metrics::new(&weights, dimension);
        for (key, value) in [("p", p), ("e", e), ("q", q), ("r_v", r_v), ("r_e", r_e)] {
            assert_near(value, number(key), 1e-10 * number(key).max(1.0), (key, &row));
        }
        assert_near(fbr_db, number("fbr_db").min(200.0), 0.01, &row);
    }
}

#[test]
fn supercardioid_has_the_published_front_to_back_ratios() {
    for (order, published) in [(1, 11.4), (2, 24.0), (3, 37.7)] {
        let weights = weights(design::SUPERCARDIOID, order, Dimension::SPHERE, &[]);
        assert_near(Metrics::new(&weights, Dimension::SPHERE).fbr_db, published, 0.05, order);
    }
}

#[test]
fn max_re_maximises_the_energy_vector() {
    for (order, dimension, _) in cases(14) {
        let expected = maximiser(order, dimension, 180.0, |x| x);
        assert_same(
            weights(design::MAX_RE, order, dimension, &[]).as_slice(),
            &expected,
            1e-8,
            (order, dimension),
        );
    }
}

#[test]
fn slepian_and_supercardioid_maximise_the_energy_in_their_cap() {
    for (order, dimension, angle) in cases(4) {
        let cap = maximiser(order, dimension, angle / 2.0, |_| 1.0);
        let half = maximiser(order, dimension, 90.0, |_| 1.0);
        assert_same(
            weights(design::SLEPIAN, order, dimension, &[angle]).as_slice(),
            &cap,
            1e-7,
            (order, dimension, angle),
        );
        assert_same(
            weights(design::SUPERCARDIOID, order, dimension, &[]).as_slice(),
            &half,
            1e-7,
            (order, dimension),
        );
    }
}

#[test]
fn in_phase_pattern_is_a_power_of_the_cardioid() {
    for (order, dimension, angle) in cases(100) {
        let pattern = weights(design::IN_PHASE, order, dimension, &[]).pattern(dimension);
        let cardioid = (1.0 + (angle / 4.0).to_radians().cos()) / 2.0;
        assert_near(
            pattern.at_degrees(angle / 4.0) / pattern.at_degrees(0.0),
            cardioid.powi(order as i32),
            1e-11,
            order,
        );
    }
}

#[test]
fn max_flat_pattern_is_the_integral_of_its_slope() {
    for (order, dimension, angle) in cases(40) {
        let flatness = angle as usize % order;
        let pattern =
            weights(design::MAX_FLAT, order, dimension, &[flatness as f64]).pattern(dimension);
        let slope = |x: f64| {
            (1.0 - x).powi(flatness as i32) * (1.0 + x).powi((order - flatness - 1) as i32)
        };
        let fall = |to| integral(Dimension::SPHERE, to, slope);
        let gain = pattern.at_degrees(0.8 * angle) / pattern.at_degrees(0.0);
        assert_near(
            gain,
            1.0 - fall(0.8 * angle) / fall(180.0),
            1e-9,
            (order, flatness, dimension),
        );
    }
}

#[test]
fn cap_is_the_series_of_a_cap_and_trapezoid_a_product_of_two() {
    for (order, dimension, angle) in cases(30) {
        let cap = |angle: f64, n| {
            integral(dimension, angle / 2.0, |x| polynomial(n, dimension, x))
                / integral(dimension, angle / 2.0, |_| 1.0)
        };
        let plain: Vec<f64> = (0..=order).map(|n| cap(1.7 * angle, n)).collect();
        assert_same(
            weights(design::CAP, order, dimension, &[1.7 * angle]).as_slice(),
            &plain,
            1e-9,
            (dimension, angle),
        );
        let product: Vec<f64> =
            (0..=order).map(|n| cap(1.375 * angle, n) * cap(0.75 * angle, n)).collect();
        assert_same(
            weights(design::TRAPEZOID, order, dimension, &[angle]).as_slice(),
            &product,
            1e-9,
            (dimension, angle),
        );
    }
}

#[test]
fn dolph_chebyshev_sidelobes_have_the_chosen_height() {
    for (order, dimension, angle) in cases(60) {
        let level = 20.0 + 0.3 * angle;
        let weights = weights(design::DOLPH_CHEBYSHEV, order, dimension, &[level]);
        let pattern = weights.pattern(dimension);
        assert_near(
            20.0 * (pattern.at_degrees(180.0) / pattern.at_degrees(0.0)).abs().log10(),
            -level,
            1e-4,
            order,
        );
        if order > 2 {
            assert_near(Lobes::new(&weights, dimension).sidelobe_db.unwrap(), -level, 1e-4, order);
        }
    }
}

#[test]
fn butterworth_is_3_db_down_at_its_cutoff() {
    for (order, dimension, angle) in cases(100) {
        let weights = weights(design::BUTTERWORTH, order, dimension, &[order as f64, angle / 20.0]);
        assert_near(weights.as_slice()[order].powi(2), 0.5, 1e-14, order);
    }
}

#[test]
fn approximations_are_as_far_off_as_known() {
    let of = |design, order| weights(design, order, Dimension::SPHERE, &[]);
    assert_near(
        of(design::MAX_RE, 1).as_slice()[1] - of(design::MAX_RE_APPROX, 1).as_slice()[1],
        3e-3,
        2e-4,
        "max-rE",
    );
    let ratio = |design| Metrics::new(&of(design, 7), Dimension::SPHERE).fbr_db;
    assert_near(
        ratio(design::SUPERCARDIOID) - ratio(design::SUPERCARDIOID_APPROX),
        19.0,
        0.6,
        "supercardioid",
    );
}

#[test]
fn lobes_of_first_order_patterns_are_the_textbook_ones() {
    let lobes = |weight| Lobes::new(&Weights::new(vec![1.0, weight]).unwrap(), Dimension::SPHERE);
    assert_near(lobes(1.0 / 3.0).width_degrees.unwrap(), 131.06, 0.01, "cardioid");
    assert_eq!(lobes(1.0 / 3.0).sidelobe_db, None);
    assert_near(lobes(1.0).sidelobe_db.unwrap(), -6.0206, 1e-4, "hypercardioid");
}

#[test]
fn extreme_settings_give_finite_weights_that_continue_their_neighbours() {
    let ends = [
        (Setting::Angle, 0.0, 1e-7),
        (Setting::Angle, 360.0, 360.0 - 1e-7),
        (Setting::Flatness, 1000.0, 99.0),
        (Setting::Cutoff, 0.0, 1e-9),
    ];
    for design in Design::ALL.iter().chain(Design::APPROXIMATIONS) {
        for (order, dimension) in
            [0, 1, 7, 31, 100].into_iter().flat_map(|n| [2.0, 2.3, 3.0, 8.0, 256.0].map(|d| (n, d)))
        {
            let order = Order::new(order).unwrap();
            let dimension = Dimension::new(dimension).unwrap();
            for (setting, end, near) in ends {
                let [end, near] = [end, near].map(|value| {
                    design.weights(
                        order,
                        dimension,
                        &Tuning::default().with(setting, value).unwrap(),
                    )
                });
                assert_same(
                    end.as_slice(),
                    near.as_slice(),
                    1e-6,
                    (design.key, order, dimension, setting),
                );
                let metrics = Metrics::new(&end, dimension);
                assert!(
                    [metrics.e, metrics.q, metrics.r_e, metrics.fbr_db]
                        .iter()
                        .all(|value| value.is_finite()),
                    "{} {order:?} {dimension:?}",
                    design.key
                );
            }
        }
    }
}

#[test]
fn fractions_of_order_and_flatness_blend_their_neighbours() {
    let dimension = Dimension::SPHERE;
    let tuning = Tuning::default();
    let [second, third] = [2, 3].map(|order| weights(design::MAX_RE, order, dimension, &[]));
    let fractional = design::MAX_RE.fractional_weights(2.25, dimension, &tuning).unwrap();
    assert_same(fractional.as_slice(), second.morph(&third, 0.25).as_slice(), 1e-15, "order");
    let [one, half, two] =
        [1.0, 1.5, 2.0].map(|flatness| weights(design::MAX_FLAT, 5, dimension, &[flatness]));
    assert_same(half.as_slice(), one.morph(&two, 0.5).as_slice(), 1e-15, "flatness");
}

#[test]
fn normalise_keeps_its_sum_and_compensate_divides_up_to_24_db() {
    let in_phase = Settings::new(Product::Panner)
        .with(Param::Design(Side::A), 3.0)
        .with(Param::Morph, 30.0)
        .with(Param::Order, 2.5);
    for basis in [Basis::Spherical(4), Basis::Circular(9)] {
        let applied =
            |settings: &Settings| DesignSection::new(settings, basis).weights(settings, 0.0);
        for (choice, power) in [(1.0, 1), (2.0, 2)] {
            let weights = applied(&in_phase.clone().with(Param::Normalise, choice));
            let sum = weights
                .iter()
                .enumerate()
                .map(|(n, a)| basis.multiplicity(n) * a.powi(power))
                .sum();
            assert_near(sum, basis.count() as f64, 1e-12, (basis, choice));
        }
        let boosts = applied(
            &Settings::new(Product::Panner).with(Param::Order, 31.0).with(Param::Compensate, 2.0),
        );
        for (boost, carried) in boosts
            .iter()
            .zip(weights(design::IN_PHASE, basis.order(), basis.dimension(), &[]).as_slice())
        {
            assert_near(*boost, carried.recip().min(10f64.powf(1.2)), 1e-12, basis);
        }
    }
}
