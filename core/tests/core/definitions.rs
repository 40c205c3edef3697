//! Polynomials, harmonics and formats against closed forms and published values.

use crate::{assert_near, between};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use zonal_core::gegenbauer::{multiplicities, polynomials, squared_norm};
use zonal_core::{Basis, Dimension, Direction, Format};

/// ∫ f(x) w(x) dx over the cap of `half_angle` degrees, by the midpoint rule over the angle.
pub fn integral(dimension: Dimension, half_angle: f64, f: impl Fn(f64) -> f64) -> f64 {
    const NODES: usize = 2000;
    let node = |index: usize| {
        // This substitution crowds the nodes at both ends, where the weight is not smooth.
        let turn = 2.0 * PI * (index as f64 + 0.5) / NODES as f64;
        let angle = half_angle.to_radians() * (turn - turn.sin()) / (2.0 * PI);
        f(angle.cos()) * angle.sin().powf(dimension.get() - 2.0) * (1.0 - turn.cos())
    };
    (0..NODES).map(node).sum::<f64>() * half_angle.to_radians() / NODES as f64
}

pub fn polynomial(degree: usize, dimension: Dimension, x: f64) -> f64 {
    polynomials(x, dimension).nth(degree).unwrap()
}

#[test]
fn polynomials_are_chebyshevs_for_dimensions_2_and_4() {
    for (degree, angle) in [(1, 0.3f64), (7, 1.1), (40, 2.0), (100, 0.05)] {
        let n = degree as f64;
        let x = angle.cos();
        assert_near(polynomial(degree, Dimension::CIRCLE, x), (n * angle).cos(), 1e-12, degree);
        let second_kind = ((n + 1.0) * angle).sin() / angle.sin() / (n + 1.0);
        assert_near(
            polynomial(degree, Dimension::new(4.0).unwrap(), x),
            second_kind,
            1e-12,
            degree,
        );
    }
}

#[test]
fn polynomials_are_orthogonal_with_the_stated_norms() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let dimension = Dimension::new(between(&mut random, 2.0, 9.0)).unwrap();
        let n = random.usize(..20);
        for m in [n, n + 1, n + 2] {
            let product = |x| polynomial(n, dimension, x) * polynomial(m, dimension, x);
            let expected = if m == n { squared_norm(n, dimension) } else { 0.0 };
            assert_near(integral(dimension, 180.0, product), expected, 1e-10, (n, m, dimension));
        }
    }
    assert_eq!(multiplicities(Dimension::CIRCLE).take(3).collect::<Vec<_>>(), [1.0, 2.0, 2.0]);
}

#[test]
fn spherical_harmonics_match_rodrigues_formula() {
    let factorial = |n: usize| (1..=n).map(|factor| factor as f64).product::<f64>();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let azimuth = between(&mut random, -PI, PI);
        let elevation = between(&mut random, -1.57, 1.57);
        let mut gains = [0.0; 64];
        Basis::Spherical(7).evaluate(
            Direction::from_degrees(azimuth.to_degrees(), elevation.to_degrees()),
            &mut gains,
        );
        for (index, gain) in gains.into_iter().enumerate() {
            let n = index.isqrt();
            let m = index.abs_diff(index.isqrt() * (index.isqrt() + 1));
            // The derivative n + m of (z² - 1)^n, term by term.
            let term = |k: usize| {
                let power = 2 * n - 2 * k - n - m;
                let size =
                    factorial(2 * n - 2 * k) / (factorial(k) * factorial(n - k) * factorial(power));
                (-1f64).powi(k as i32) * size * elevation.sin().powi(power as i32)
            };
            let legendre = (0..=(n - m) / 2).map(term).sum::<f64>()
                * elevation.cos().powi(m as i32)
                / 2f64.powi(n as i32);
            let scale =
                (if m == 0 { 1.0 } else { 2.0 } * factorial(n - m) / factorial(n + m)).sqrt();
            let (sine, cosine) = (m as f64 * azimuth).sin_cos();
            assert_near(
                gain,
                scale * legendre * if index < n * n + n { sine } else { cosine },
                1e-12,
                index,
            );
        }
    }
}

#[test]
fn circular_harmonics_fade_with_elevation() {
    let mut gains = [0.0; 63];
    Basis::Circular(31).evaluate(Direction::from_degrees(25.0, 10.0), &mut gains);
    for n in 1..=31 {
        let fade = 10f64.to_radians().cos().powi(n as i32);
        let angle = (25.0 * n as f64).to_radians();
        assert_near(gains[2 * n - 1], fade * angle.sin(), 1e-13, n);
        assert_near(gains[2 * n], fade * angle.cos(), 1e-13, n);
    }
}

#[test]
fn fuma_matches_the_furse_malham_table() {
    let a = 0.7f64;
    let e = 0.4f64;
    let (sin, cos) = e.sin_cos();
    let third = (135.0f64 / 256.0).sqrt() * cos * (5.0 * sin * sin - 1.0);
    let zonal = 6.75f64.sqrt() * sin * cos * cos;
    #[rustfmt::skip]
    let table = [
        FRAC_1_SQRT_2, a.cos() * cos, a.sin() * cos, sin,
        1.5 * sin * sin - 0.5, a.cos() * (2.0 * e).sin(), a.sin() * (2.0 * e).sin(),
        (2.0 * a).cos() * cos * cos, (2.0 * a).sin() * cos * cos,
        sin * (5.0 * sin * sin - 3.0) / 2.0, a.cos() * third, a.sin() * third,
        (2.0 * a).cos() * zonal, (2.0 * a).sin() * zonal,
        (3.0 * a).cos() * cos.powi(3), (3.0 * a).sin() * cos.powi(3),
    ];
    let mut gains = [0.0; 16];
    Basis::Spherical(3)
        .evaluate(Direction::from_degrees(a.to_degrees(), e.to_degrees()), &mut gains);
    for (index, gain) in gains.into_iter().enumerate() {
        assert_near(
            gain * Format::FuMa.scale(index),
            table[Format::FuMa.channel(index)],
            1e-14,
            index,
        );
    }
}

#[test]
fn bus_order_is_the_highest_that_fits() {
    let orders =
        |format: Format| [1, 3, 4, 15, 36, 64].map(|width| format.bus_basis(width).order());
    assert_eq!(orders(Format::N3d), [0, 0, 1, 2, 5, 7]);
    assert_eq!(orders(Format::FuMa), [0, 0, 1, 2, 3, 3]);
    assert_eq!(orders(Format::CircularN2d), [0, 1, 1, 7, 17, 31]);
}
