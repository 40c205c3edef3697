//! What comes out, against the definitions.

use crate::{RATE, any_changes, any_value, assert_same, bundled, noise, on_track, start};
use zonal_core::design::{self, Tuning};
use zonal_core::params::{Field, Param, Product, Settings, Side};
use zonal_core::{Basis, Dimension, Direction, Order, Weights};
use zonal_testhost::clap::Plugin;

const SPHERE: Basis = Basis::Spherical(7);

/// Any two designs with any settings, and any directions.
fn any_settings(random: &mut fastrand::Rng, product: Product) -> Settings {
    let is_varied = |param: &Param| match param {
        Param::Design(_) | Param::Tuning(..) | Param::Morph | Param::Order | Param::Dimension => {
            true
        }
        Param::SceneYaw | Param::ScenePitch | Param::SceneRoll => false,
        other => other.range().wraps() || matches!(other, Param::Source(_, Field::Morph)),
    };
    let varied = product.params().into_iter().filter(is_varied);
    varied.fold(Settings::new(product), |all, param| all.with(param, any_value(random, param)))
}

/// The blend of the two designs, straight from the library and not from the design section.
fn blend(settings: &Settings, offset: f64) -> Weights {
    let [a, b] = Side::BOTH.map(|side| {
        let design = settings.design(side);
        let dimension = if design == design::DOLPH_CHEBYSHEV {
            Dimension::SPHERE
        } else {
            settings.dimension()
        };
        design
            .fractional_weights(
                settings.get(Param::Order).min(7.0),
                dimension,
                &settings.tuning(side),
            )
            .unwrap()
    });
    a.morph(&b, ((settings.get(Param::Morph) + offset) / 100.0).clamp(0.0, 1.0))
}

fn gains(direction: Direction, weights: &Weights) -> Vec<f32> {
    let mut harmonics = [0.0; 64];
    SPHERE.evaluate(direction, &mut harmonics);
    let weight = |index| weights.as_slice().get(SPHERE.degree(index)).unwrap_or(&0.0);
    (0..64).map(|index| (harmonics[index] * weight(index)) as f32).collect()
}

fn direction_of(settings: &Settings, source: u8) -> Direction {
    let [azimuth, elevation] =
        [Field::Azimuth, Field::Elevation].map(|field| settings.get(Param::Source(source, field)));
    Direction::from_degrees(azimuth, elevation)
}

fn transposed(rows: &[Vec<f32>]) -> Vec<Vec<f32>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

/// An impulse on input i at sample i, so that the output is the plugin's matrix.
fn impulses() -> Vec<Vec<f32>> {
    (0..64).map(|channel| (0..64).map(|at| f32::from(at == channel)).collect()).collect()
}

#[test]
fn panner_gives_harmonics_times_weights_for_every_pair_of_designs() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut panner = start(&Settings::new(Product::Panner), (1, 64));
    for pair in (0..100).cycle().take(500) {
        let settings = any_settings(&mut random, Product::Panner);
        let settings = settings
            .with(Param::Design(Side::A), (pair / 10).into())
            .with(Param::Design(Side::B), (pair % 10).into());
        panner.jump_to(&settings).unwrap();
        let direction =
            Direction::from_degrees(settings.get(Param::Azimuth), settings.get(Param::Elevation));
        let expected = transposed(&[gains(direction, &blend(&settings, 0.0))]);
        assert_same(&panner.render(&[[1.0]], 1, &[]).unwrap(), &expected, 2e-5, pair);
    }
}

#[test]
fn multi_shaper_and_beam_are_their_definitions() {
    let mut random = fastrand::Rng::with_seed(2);
    for product in [Product::Multi, Product::Shaper, Product::Beam].repeat(30) {
        let settings =
            any_settings(&mut random, product).with(Param::Sources, 64.0).with(Param::Beams, 8.0);
        let weights = blend(&settings, 0.0);
        let row = |row: u8| -> Vec<f32> {
            let gains = gains(
                direction_of(&settings, row),
                &blend(&settings, settings.get(Param::Source(row, Field::Morph))),
            );
            let axis = weights.pattern(Dimension::SPHERE).at_cosine(1.0);
            let weight = weights.as_slice().get(SPHERE.degree(row.into()));
            let entry = |(index, gain): (usize, f32)| match product {
                Product::Multi => gain,
                Product::Beam => {
                    gain * f32::from(row < 8)
                        * (SPHERE.multiplicity(SPHERE.degree(index)) / axis) as f32
                }
                _ => f32::from(index == usize::from(row)) * *weight.unwrap_or(&0.0) as f32,
            };
            gains.into_iter().enumerate().map(entry).collect()
        };
        let rows: Vec<Vec<f32>> = (0..64).map(row).collect();
        let expected = if product == Product::Multi { transposed(&rows) } else { rows };
        assert_same(
            &start(&settings, (64, 64)).render(&impulses(), 64, &[]).unwrap(),
            &expected,
            2e-5,
            product,
        );
    }
}

#[test]
fn new_shaper_passes_its_input_bit_for_bit() {
    let input = noise(&mut fastrand::Rng::with_seed(3), 64, 1000);
    let mut shaper = Plugin::start(&bundled(), Product::Shaper, (64, 64), RATE).unwrap();
    assert_eq!(shaper.render(&input, 300, &[]).unwrap(), input);
}

#[test]
fn shaper_that_compensates_for_max_re_undoes_one_that_applies_it() {
    let input = noise(&mut fastrand::Rng::with_seed(4), 64, 200);
    let plain = Settings::new(Product::Shaper);
    let weighted = start(&plain.clone().with(Param::Design(Side::A), 1.0), (64, 64))
        .render(&input, 64, &[])
        .unwrap();
    assert_ne!(weighted, input);
    assert_same(
        &start(&plain.with(Param::Compensate, 1.0), (64, 64)).render(&weighted, 64, &[]).unwrap(),
        &input,
        2e-7,
        "undone",
    );
}

#[test]
fn multi_with_one_source_equals_the_panner_in_motion() {
    let mut random = fastrand::Rng::with_seed(5);
    let params = [Param::Azimuth, Param::Elevation, Param::Morph, Param::Order, Param::Dimension];
    let input = noise(&mut random, 1, 9000);
    let changes = any_changes(&mut random, &params, 40, 9000);
    let numbered = |param| match param {
        Param::Azimuth => Param::Source(0, Field::Azimuth),
        Param::Elevation => Param::Source(0, Field::Elevation),
        other => other,
    };
    let renamed: Vec<_> =
        changes.iter().map(|&(at, param, value)| (at, numbered(param), value)).collect();
    let panner =
        start(&Settings::new(Product::Panner), (1, 64)).render(&input, 512, &changes).unwrap();
    let multi = start(&Settings::new(Product::Multi).with(Param::Sources, 1.0), (64, 64))
        .render(&input, 512, &renamed)
        .unwrap();
    assert_same(&multi, &panner, 1e-6, "one source");
}

#[test]
fn panner_into_beam_traces_the_pattern() {
    let mut panner = start(&Settings::new(Product::Panner), (1, 36));
    let mut beam = start(&Settings::new(Product::Beam).with(Param::Design(Side::A), 2.0), (36, 1));
    let weights = design::SUPERCARDIOID.weights(
        Order::new(5).unwrap(),
        Dimension::SPHERE,
        &Tuning::default(),
    );
    for (step, gain) in weights.pattern(Dimension::SPHERE).profile(36).into_iter().enumerate() {
        panner
            .jump_to(&Settings::new(Product::Panner).with(Param::Azimuth, 5.0 * step as f64))
            .unwrap();
        let scene = panner.render(&[[1.0]], 1, &[]).unwrap();
        assert_same(&beam.render(&scene, 1, &[]).unwrap(), &[vec![gain as f32]], 2e-6, step);
    }
}

#[test]
fn steady_automation_gives_a_steady_glide_at_any_block_size() {
    for block in [32, 480, 735, 2048, 8192] {
        let frames = 65_536;
        let degrees_per_frame = 360.0 / RATE;
        let changes: Vec<_> = (0..frames)
            .step_by(block)
            .map(|at| (at, Param::Azimuth, degrees_per_frame * at as f64))
            .collect();
        let output = start(&Settings::new(Product::Panner), (1, 4))
            .render(&[vec![1.0; frames]], block, &changes)
            .unwrap();
        let lag = block.max(480);
        for at in (frames / 2..frames).step_by(7) {
            let expected = Direction::from_degrees(degrees_per_frame * (at - lag) as f64, 0.0);
            let heard =
                Direction::from_xyz([output[3][at].into(), output[1][at].into(), 0.0]).unwrap();
            assert!(
                heard.degrees_to(expected) < 1e-4,
                "blocks of {block}: {} degrees off at {at}",
                heard.degrees_to(expected)
            );
        }
    }
}

#[test]
fn circling_source_is_within_120_db_of_exact_harmonics() {
    let frames = 48_000;
    let degrees_per_frame = 360.0 / RATE;
    let block = 512;
    for param in [Param::Azimuth, Param::Elevation] {
        let changes: Vec<_> = (0..frames)
            .step_by(block)
            .map(|at| (at, param, degrees_per_frame * at as f64))
            .collect();
        let output = start(&Settings::new(Product::Panner), (1, 64))
            .render(&[vec![1.0; frames]], block, &changes)
            .unwrap();
        let mut error = 0.0;
        let mut energy = 0.0;
        let mut exact = [0.0; 64];
        for at in (8 * block..frames).step_by(11) {
            let angle =
                |moved| if param == moved { degrees_per_frame * (at - block) as f64 } else { 0.0 };
            SPHERE.evaluate(
                Direction::from_degrees(angle(Param::Azimuth), angle(Param::Elevation)),
                &mut exact,
            );
            for (channel, gain) in output.iter().zip(exact) {
                error += (f64::from(channel[at]) - gain).powi(2);
                energy += gain * gain;
            }
        }
        assert!(10.0 * f64::log10(error / energy) < -120.0, "{param:?}: {error} of {energy}");
    }
}

#[test]
fn cutting_the_blocks_differently_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(6);
    for (product, channels) in
        Product::ALL.into_iter().flat_map(|product| [(product, 64), (product, 2)])
    {
        let widths = on_track(product, channels);
        // Gains would scale the rounding with the signal.
        let is_level = |param: &Param| {
            matches!(
                param,
                Param::Gain
                    | Param::Source(_, Field::Gain)
                    | Param::Normalise
                    | Param::Compensate
                    | Param::Hold
            )
        };
        let params: Vec<Param> =
            product.params().into_iter().filter(|param| !is_level(param)).take(50).collect();
        let input = noise(&mut random, widths.0, 12_000);
        let changes = any_changes(&mut random, &params, 90, 12_000);
        // In a block of more than 50 ms, changes that are further apart would count as a ramp.
        let [whole, others @ ..] = [2400, 1, 37, 735].map(|block| {
            start(&Settings::new(product), widths).render(&input, block, &changes).unwrap()
        });
        for other in others.iter() {
            assert_same(other, &whole, 2e-6, (product, channels));
        }
    }
}

#[test]
fn headphones_sound_the_same_for_any_block_and_recover_from_a_nan() {
    for rate in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let mut decoder = Plugin::start(&bundled(), Product::Decoder, (16, 2), rate).unwrap();
        let mut input = noise(&mut fastrand::Rng::with_seed(7), 16, 6000);
        let mut render = |input: &[Vec<f32>], block| {
            decoder.stream().unwrap().reset();
            decoder.render(input, block, &[]).unwrap()
        };
        let whole = render(&input, 735);
        for block in [1, 37] {
            assert_same(&render(&input, block), &whole, 2e-6, (rate, block));
        }
        assert!(
            whole[0][..128].iter().all(|&sample| sample == 0.0)
                && whole[0][128..400].iter().any(|&sample| sample != 0.0)
        );

        input[3][100] = f32::NAN;
        let after = |output: Vec<Vec<f32>>| {
            output.into_iter().map(|ear| ear[2000..].to_vec()).collect::<Vec<_>>()
        };
        assert_same(&after(render(&input, 735)), &after(whole), 0.0, rate);
        assert_eq!(decoder.latency().unwrap(), 128);
    }
}
