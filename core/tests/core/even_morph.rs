//! `Even Morph`, against the metrics of the weights that it gives.

use crate::playing::settings;
use crate::{assert_near, between};
use zonal_core::design::Setting;
use zonal_core::metrics::Metrics;
use zonal_core::params::{Param, Product, Settings, Side};
use zonal_core::{Basis, BusWeights, DesignSection, Weights};
use zonal_measure::largest;

fn blend(settings: &Settings, basis: Basis, morph: f64) -> BusWeights {
    let settings = settings.clone().with(Param::Morph, morph);
    DesignSection::new(&settings, basis).blend(&settings, 0.0)
}

fn apart(first: BusWeights, second: BusWeights) -> f64 {
    largest(first.iter().zip(second).map(|(a, b)| a - b))
}

#[test]
fn spread_moves_in_a_straight_line_in_every_design_section() {
    let pairs = [
        "Design A = Max-rE; Design B = Cap; Angle B = 360",
        "Design A = Cap; Angle A = 360; Design B = Basic",
        "Design A = Max-rE; Design B = In-phase",
        "Design A = Basic; Design B = Max-rE",
    ];
    let bases = [Basis::Spherical(7), Basis::Spherical(3), Basis::Circular(7)];
    for (pair, basis) in pairs.into_iter().flat_map(|pair| bases.map(|basis| (pair, basis))) {
        for product in Product::ALL {
            let even = settings(product, &format!("{pair}; Even Morph = On"))
                .with(Param::Dimension, basis.dimension().get());
            let spread = |morph| {
                let weights = Weights::new(blend(&even, basis, morph)[..=basis.order()].to_vec());
                Metrics::new(&weights.unwrap(), basis.dimension()).r_e_spread_degrees()
            };
            for morph in (1..10).map(|step| 10.0 * f64::from(step)) {
                let line = spread(0.0) + (spread(100.0) - spread(0.0)) * morph / 100.0;
                assert_near(spread(morph), line, 1.5, (pair, basis, morph));
            }
        }
    }
}

#[test]
fn blend_is_linear_where_the_spread_stays_or_turns_back() {
    for pair in ["Design A = Basic; Design B = In-phase", "Design B = Cap; Angle B = 1"] {
        let [linear, even] = ["Off", "On"].map(|switch| {
            let settings = settings(Product::Panner, &format!("{pair}; Even Morph = {switch}"));
            blend(&settings, Basis::Spherical(7), 30.0)
        });
        assert_eq!(linear, even, "{pair}");
    }
}

#[test]
fn ends_stay_and_neither_the_slider_nor_a_design_makes_it_jump() {
    let mut random = fastrand::Rng::with_seed(1);
    let basis = Basis::Spherical(7);
    let angle = Param::Tuning(Side::B, Setting::Angle);
    for _ in 0..2000 {
        let linear = Settings::new(Product::Panner)
            .with(Param::Design(Side::A), f64::from(random.u8(..10)))
            .with(Param::Design(Side::B), 5.0)
            .with(angle, between(&mut random, 0.0, 359.0))
            .with(Param::Order, between(&mut random, 0.0, 7.0));
        let even = linear.clone().with(Param::EvenMorph, 1.0);
        for end in [0.0, 100.0] {
            assert!(apart(blend(&even, basis, end), blend(&linear, basis, end)) < 1e-12);
        }
        let morph = 100.0 * random.f64().powi(4);
        let here = blend(&even, basis, morph);
        assert!(apart(here, blend(&even, basis, morph + 0.01)) < 0.02, "{morph}");
        let wider = even.clone().with(angle, even.get(angle) + 0.01);
        assert!(apart(here, blend(&wider, basis, morph)) < 0.02, "{}", even.get(angle));
    }
}
