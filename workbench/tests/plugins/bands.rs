//! Frequency bands in a host: the response of every degree, and the tail.

use crate::{RATE, bundled, on_track, start};
use clack_extensions::tail::{PluginTail, TailLength};
use std::f64::consts::{PI, TAU};
use zonal_core::design::{MAX_RE, Tuning};
use zonal_core::params::{Field, Param, Product, Settings, Side};
use zonal_core::{Dimension, Order};
use zonal_testhost::clap::Plugin;

const CROSSOVERS: [f64; 3] = [20.0, 900.0, 15_000.0];
const ORDERS: [usize; 4] = [1, 7, 3, 5];
const DECIBELS: [f64; 4] = [0.0, -3.0, 2.0, 0.0];

/// The real and the imaginary part.
fn response(taps: &[f32], cycles: f64) -> [f64; 2] {
    (0..).zip(taps).fold([0.0; 2], |[real, imaginary], (at, &tap)| {
        let (sine, cosine) = (-TAU * cycles * f64::from(at)).sin_cos();
        [real + cosine * f64::from(tap), imaginary + sine * f64::from(tap)]
    })
}

/// The weight of a degree by the definition, in the phase of the three all-passes.
fn expected(degree: usize, frequency: f64, rate: f64) -> [f64; 2] {
    let omegas = CROSSOVERS.map(|each| (PI * frequency / rate).tan() / (PI * each / rate).tan());
    let [l1, l2, l3] = omegas.map(|omega| 1.0 / (1.0 + omega * omega));
    let [h1, h2, h3] = [l1, l2, l3].map(|low| 1.0 - low);
    let weight = |band: usize| {
        let order = Order::new(ORDERS[band]).unwrap();
        let weights = MAX_RE.weights(order, Dimension::SPHERE, &Tuning::default());
        weights.as_slice().get(degree).unwrap_or(&0.0) * 10f64.powf(DECIBELS[band] / 20.0)
    };
    let sum = l1 * weight(0) + h1 * (l2 * weight(1) + h2 * (l3 * weight(2) + h3 * weight(3)));
    let (sine, cosine) = omegas.iter().map(|omega| -2.0 * omega.atan()).sum::<f64>().sin_cos();
    [sum * cosine, sum * sine]
}

#[test]
fn every_degree_has_the_response_of_the_definition_in_one_common_phase() {
    for rate in [44_100.0, 192_000.0] {
        for (product, inputs) in [(Product::Panner, 1), (Product::Multi, 64), (Product::Shaper, 64)]
        {
            let mut values =
                vec![(Param::Bands, 4.0), (Param::Sources, 1.0), (Param::Design(Side::A), 1.0)];
            values.extend(Param::CROSSOVERS.into_iter().zip(CROSSOVERS));
            values.extend(Param::BAND_ORDERS.into_iter().zip(ORDERS.map(|order| order as f64)));
            values.extend(Param::BAND_GAINS.into_iter().zip(DECIBELS));
            // At the zenith every zonal harmonic is 1.
            values.extend([(Param::Elevation, 90.0), (Param::Source(0, Field::Elevation), 90.0)]);
            let mut plugin = Plugin::start(&bundled(), product, (inputs, 64), rate).unwrap();
            plugin.jump_to(&Settings::new(product).with_all(values)).unwrap();
            let click = [vec![1.0], vec![0.0; rate as usize / 5]].concat();
            let output = plugin.render(&vec![click; inputs], 500, &[]).unwrap();
            for frequency in (0..=12).map(|step| 20.0 * 900f64.powf(f64::from(step) / 12.0)) {
                for degree in 0..=7 {
                    let heard = response(&output[degree * degree + degree], frequency / rate);
                    let wanted = expected(degree, frequency, rate);
                    let error = (heard[0] - wanted[0]).hypot(heard[1] - wanted[1]);
                    assert!(error < 5e-5, "{product:?} {rate} {frequency} {degree}: {error}");
                }
            }
        }
    }
}

#[test]
fn tail_is_reported_once_there_are_bands() {
    for product in [Product::Panner, Product::Shaper, Product::Beam] {
        let mut plugin = start(&Settings::new(product), on_track(product, 4));
        let extension = plugin.extension::<PluginTail>().unwrap();
        let tail = |plugin: &mut Plugin| match extension.get(&plugin.stream().unwrap().handle()) {
            TailLength::Finite(samples) => f64::from(samples) / RATE,
            TailLength::Infinite => f64::INFINITY,
        };
        assert_eq!(tail(&mut plugin), 0.0);
        let changes = [(0, Param::Bands, 2.0), (0, Param::Crossover1, 20.0)];
        plugin.render(&[[0.5; 2000]], 500, &changes).unwrap();
        assert!((0.1..0.5).contains(&tail(&mut plugin)), "{product:?}");
    }
}
