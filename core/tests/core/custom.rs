//! Own weights, the ring and nulls: against their definitions, and in the processors.

use crate::playing::{run, settings, tone};
use crate::{assert_near, between, noise, refusal};
use nalgebra::{DMatrix, DVector};
use zonal_core::design::{self, Design, Nulls, Setting, Tuning};
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::preset::Preset;
use zonal_core::files::weights::parse_own;
use zonal_core::gegenbauer::{largest_root, multiplicities, polynomials};
use zonal_core::params::{Param, Product, Settings, Side, own_values};
use zonal_core::{Basis, DesignSection, Dimension, Order, Weights};
use zonal_measure::{difference, largest, level, roughness};

const RATE: f64 = 48_000.0;

fn dimensions() -> [Dimension; 5] {
    [2.0, 2.37, 3.0, 4.5, 8.0].map(|each| Dimension::new(each).unwrap())
}

fn apart(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    largest(first.iter().zip(second).map(|(a, b)| a - b))
}

fn nulls(angles: [f64; 2], order: usize, dimension: Dimension) -> Weights {
    Nulls::new(angles).unwrap().weights(order as f64, dimension).unwrap()
}

/// Gegenbauer's polynomial by its hypergeometric sum, and not by the recurrence.
fn by_its_sum(n: usize, x: f64, dimension: Dimension) -> f64 {
    let (n, d) = (n as f64, dimension.get());
    let (mut term, mut sum) = (1.0, 1.0);
    for k in (0..n as u8).map(f64::from) {
        term *= (k - n) * (k + n + d - 2.0) / ((k + (d - 1.0) / 2.0) * (k + 1.0)) * (1.0 - x) / 2.0;
        sum += term;
    }
    sum
}

#[test]
fn ring_samples_the_polynomials_and_passes_through_basic_and_max_re() {
    let order = Order::new(7).unwrap();
    for dimension in dimensions() {
        let ring = |angle: f64| {
            design::RING.weights(
                order,
                dimension,
                &Tuning::default().with(Setting::Angle, angle).unwrap(),
            )
        };
        for angle in [0.0, 33.0, 180.0, 290.0f64] {
            let defined: Vec<f64> = (0..8)
                .map(|n| by_its_sum(n, (angle / 2.0).to_radians().cos(), dimension))
                .collect();
            assert!(apart(ring(angle).as_slice(), &defined) < 1e-10);
        }
        let max_re = design::MAX_RE.weights(order, dimension, &Tuning::default());
        let opening = 2.0 * largest_root(8, dimension).acos().to_degrees();
        assert!(apart(ring(opening).as_slice(), max_re.as_slice()) < 1e-10);
    }
}

#[test]
fn nulls_have_the_least_energy_by_lagranges_equations() {
    for (angle, expected) in [(180.0, [1.0, 0.6, 1.0, 0.6]), (90.0, [1.0, 0.6, 0.4, 0.6])] {
        assert!(apart(nulls([angle, 0.0], 3, Dimension::SPHERE).as_slice(), &expected) < 1e-14);
    }
    let mut random = fastrand::Rng::with_seed(1);
    for dimension in dimensions().repeat(40) {
        let order = random.usize(2..=31);
        let angles = [between(&mut random, 30.0, 90.0), between(&mut random, 110.0, 180.0)];
        let at = [0.0, angles[0], angles[1]].map(|angle| angle.to_radians().cos());
        let values = DMatrix::from_fn(order + 1, 3, |n, row| {
            polynomials(at[row], dimension).nth(n).unwrap()
        });
        let counts = DVector::from_iterator(order + 1, multiplicities(dimension).take(order + 1));
        let gram = values.transpose() * DMatrix::from_diagonal(&counts) * &values;
        let defined = values * gram.lu().solve(&DVector::from_row_slice(&[1.0, 0.0, 0.0])).unwrap();
        let defined = &defined / defined.amax();
        assert!(apart(nulls(angles, order, dimension).as_slice(), defined.as_slice()) < 1e-10);
    }
}

#[test]
fn nulls_that_meet_are_a_double_one_and_one_without_room_is_left_out() {
    for dimension in dimensions() {
        for angle in [1e-9, 0.5, 70.0, 180.0] {
            let double = nulls([angle; 2], 5, dimension);
            let near = nulls([angle * (1.0 - 1e-9), angle], 5, dimension);
            assert!(apart(double.as_slice(), near.as_slice()) < 1e-7);
            let beside = [-1e-6, 1e-6]
                .map(|step| double.pattern(dimension).at_cosine(angle.to_radians().cos() + step));
            assert!(largest(beside) < 1e-6, "{angle}: {beside:?}");
        }
        assert_eq!(nulls([120.0, 60.0], 1, dimension), nulls([120.0, 0.0], 1, dimension));
        assert_eq!(nulls([0.0; 2], 3, dimension).as_slice(), [1.0; 4]);
    }
}

#[test]
fn transform_of_a_designs_pattern_gives_its_weights_back() {
    for dimension in dimensions() {
        for (design, order) in
            Design::ALL.iter().flat_map(|design| [1, 7, 31].map(|order| (design, order)))
        {
            let order = Order::new(order).unwrap();
            let weights = design.weights(order, dimension, &Tuning::default());
            let pattern = weights.pattern(dimension);
            let back = Weights::of_pattern(order, dimension, |angle| pattern.at_degrees(angle));
            assert!(
                apart(back.as_slice(), weights.as_slice())
                    < 1e-10 * largest(weights.as_slice().to_vec()),
                "{} {dimension:?}",
                design.name
            );
        }
    }
    // e^x on the sphere has the weights sinh 1 and 1 / e.
    let smooth = Weights::of_pattern(Order::new(1).unwrap(), Dimension::SPHERE, |angle| {
        angle.to_radians().cos().exp()
    });
    assert!(apart(smooth.as_slice(), &[1f64.sinh(), (-1f64).exp()]) < 1e-10);
}

fn play(settings: Settings, inputs: &[Vec<f32>], outputs: usize) -> Vec<Vec<f32>> {
    run(
        &mut Processor::new(settings, Setup::new(RATE, inputs.len(), outputs).unwrap()),
        inputs,
        outputs,
    )
}

fn plane_wave(azimuth: f64, format: &str) -> Vec<Vec<f32>> {
    let panner =
        settings(Product::Panner, &format!("Order = 31; {format}")).with(Param::Azimuth, azimuth);
    play(panner, &[tone(0.01, 2000)], 16)
}

#[test]
fn beam_has_gain_1_on_its_axis_and_is_80_db_down_at_its_nulls() {
    for (format, more) in
        [("", ""), ("", "Order = 2.5; Bands = 2"), ("Format = Circular N2D", "Dimension = 2")]
    {
        let values = format!(
            "Custom A = Nulls; First Null A = 65; Second Null A = 140; Azimuth 1 = 20; {format}; {more}"
        );
        let heard =
            |azimuth| play(settings(Product::Beam, &values), &plane_wave(azimuth, format), 1);
        assert_near(level(&[&heard(20.0)[0][1000..]]), 1.0, 1e-3, &values);
        for azimuth in [85.0, -45.0, 160.0] {
            assert!(largest(heard(azimuth).concat()) < 1e-4, "{values}: {azimuth}");
        }
    }
}

#[test]
fn own_weights_sound_like_the_design_that_they_were_taken_from() {
    let in_phase =
        design::IN_PHASE.weights(Order::new(3).unwrap(), Dimension::SPHERE, &Tuning::default());
    let own = own_values(Side::B, in_phase.as_slice()).unwrap();
    for product in Product::ALL {
        let more = match product {
            Product::Beam => "",
            Product::Decoder => "Output = Loudspeakers; Hold = Loudspeakers",
            _ => "Hold = Headphones; Diffuse = 70",
        };
        let common = settings(
            product,
            &format!("Morph = 60; Even Morph = On; Bands = 2; Band Morph 1 = 30; {more}"),
        );
        let listed = common.clone().with(Param::Design(Side::B), 3.0);
        let own = common.with(Param::Design(Side::B), 0.0).with_all(own.clone());
        let [listed, own] = [listed, own].map(|each| play(each, &plane_wave(40.0, ""), 16));
        assert!(difference(&listed, &own) < 1e-6, "{product:?}");
    }
    let cut = settings(Product::Panner, "Order = 1.25")
        .with_all(own_values(Side::A, &[1.0, 0.8, 0.4, 0.2]).unwrap());
    assert_eq!(
        DesignSection::new(&cut, Basis::Spherical(3)).end(Side::A)[..4],
        [1.0, 0.8, 0.1, 0.0]
    );
}

#[test]
fn pattern_with_no_pressure_is_heard_and_held() {
    let dipole = |values: &str| {
        let settings =
            settings(Product::Panner, values).with_all(own_values(Side::A, &[0.0, 1.0]).unwrap());
        play(settings, &[tone(0.01, 2000)], 4)
    };
    let plain = dipole("");
    assert!(
        largest(plain[0].clone()) < 1e-30 && difference(&plain[3..], &[tone(0.01, 2000)]) < 1e-6
    );
    for hold in ["Hold = Loudspeakers", "Hold = Headphones; Bands = 2"] {
        assert!((1.05..4.0).contains(&level(&dipole(hold))), "{hold}");
    }
}

#[test]
fn any_custom_design_stays_finite_and_bounded_under_automation() {
    let mut random = fastrand::Rng::with_seed(2);
    for (product, outputs) in
        Product::ALL.into_iter().flat_map(|product| [(product, 2), (product, 16)])
    {
        let inputs = vec![noise(&mut random, 300); 16];
        let mut processor =
            Processor::new(Settings::new(product), Setup::new(RATE, 16, outputs).unwrap());
        let mut params: Vec<Param> =
            Param::CUSTOMS.into_iter().chain(Param::NULLS.concat()).collect();
        params.extend([
            Param::Morph,
            Param::Order,
            Param::Hold,
            Param::Diffuse,
            Param::EvenMorph,
            Param::Bands,
        ]);
        params.extend([
            Param::Normalise,
            Param::Distance,
            Param::Binaural,
            Param::WeightHeadphones,
        ]);
        params.retain(|&param| product.has(param));
        let mut heard = Vec::new();
        for _ in 0..600 {
            let param = params[random.usize(..params.len())];
            let position = [0.0, 1.0, 0.5, 1e-4, random.f32()][random.usize(..5)];
            processor.reach(param, param.range().value_at(position), random.usize(1..900));
            let weight = [0.0, 1.0, -1.0][random.usize(..3)];
            for own in Param::own_weights(Side::BOTH[random.usize(..2)]).take(random.usize(..6)) {
                processor.set(own, weight);
            }
            heard.push(largest(run(&mut processor, &inputs, outputs).concat()));
        }
        assert!((0.1..3000.0).contains(&largest(heard)), "{product:?}");
    }
}

#[test]
fn nulls_pass_through_each_other_and_weights_jump_without_a_click() {
    let start = settings(Product::Panner, "Custom A = Nulls; First Null A = 60; Custom B = Own");
    let mut panner = Processor::new(start, Setup::new(RATE, 1, 16).unwrap());
    let steady = [vec![1.0; 48_000]];
    run(&mut panner, &[vec![1.0; 100]], 16);
    panner.reach(Param::SecondNullA, 120.0, 48_000);
    let mut heard = run(&mut panner, &steady, 16);
    for (param, value) in
        [(Param::Morph, 100.0), (Param::Own(Side::B, 1), -1.0), (Param::CustomB, 2.0)]
    {
        panner.set(param, value);
        for (all, more) in heard.iter_mut().zip(run(&mut panner, &steady, 16)) {
            all.extend(more);
        }
    }
    assert!([0, 3, 8, 15].iter().all(|&channel| roughness(&heard[channel]) < 5e-3));
    assert_near(heard[3][143_999].into(), -1.0, 1e-6, "the own weight");
}

#[test]
fn own_weights_are_read_in_every_spelling_and_refused_with_a_cause() {
    let expected = own_values(Side::B, &[1.0, 0.6, -0.25]).unwrap();
    for text in [
        "1, 0.6, -0.25",
        "1 0.6 -0.25\r\n",
        "1 0,6 -0,25",
        "1,0; 0,6; -0,25",
        "1,0\t0,6\t-0,25",
        "1,0\n0,6\n-0,25\n",
        "\"1\"\n\"0,6\"\n\"-0,25\"\n",
        "My pattern\n\"\"\n1\n0.6\n-0.25\n",
        "k a dB\n0 1 0\n1 0.6 -4\n2 -0.25 -12\n",
        "My pattern\n# From a paper\n1\n0.6\n-0.25\n",
        "[1, 0.6, -0.25, 0]",
        "degree,weight\n0,1.0\n1,0.6\n2,-0.25\n",
        "Own, order 2, dimension 3\n\nDegree Weight dB\n0  1.0  0.00\n1  0.6  -4.44\n2  -0.25  -12.04\n3  0.0\n\nP  1.0\nE  0.2\n",
    ] {
        assert_eq!(parse_own(text.as_bytes(), Side::B).as_ref(), Ok(&expected), "{text}");
    }
    assert_eq!(parse_own(b"0,1\n1,5", Side::A), own_values(Side::A, &[1.0, 5.0]));
    for (text, cause) in [
        ("weights", "no rows"),
        ("degree\n0\n1\n2\n", "none of weights"),
        ("1, much, 0.2", "\"much\" is not a number"),
        ("weight\n\"\"\n0.6\n0.2", "line 2"),
        ("NaN\n0.6\n0.2", "line 1: the weight \"NaN\" is not a number"),
        ("１\n0.6\n0.2", "line 1"),
        ("\"\"\n0.6\n0.2", "line 1"),
        ("1\n#DIV/0!\n0.2", "line 2: the weight \"#DIV/0!\" is not a number"),
        ("0 0 0", "nothing would be heard"),
        ("1 500", "degree 1: 500 is outside -100 to 100"),
        (&"1 ".repeat(33), "degree 32"),
    ] {
        let message = refusal(parse_own(text.as_bytes(), Side::A));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn preset_keeps_own_weights_and_an_older_one_turns_custom_designs_off() {
    let own =
        Settings::new(Product::Panner).with_all(own_values(Side::B, &[0.0, 0.7, -0.1]).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.json");
    Preset::new("Own", &own).write(&path).unwrap();
    let preset = Preset::read(&path).unwrap().design_alone();
    let beam = Settings::new(Product::Beam).with_all(preset.values_for(Product::Beam));
    assert_eq!(
        DesignSection::new(&beam, Basis::Spherical(3)).end(Side::B)[..4],
        [0.0, 0.7, -0.1, 0.0]
    );
    let older = br#"{"zonal_format": 4, "plugin": "shaper", "parameters": {"design_a": "Cap"}}"#;
    let after = own.with_all(Preset::parse(older).unwrap().values_for(Product::Panner));
    assert_eq!(Side::BOTH.map(|side| after.design_name(side)), ["Cap", "Max-rE"]);
}
