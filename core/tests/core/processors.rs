//! The vector kernels against plain twins in 64 bits, on every vector unit of this machine.

use crate::{assert_near, between, noise};
use zonal_core::dsp::{Io, Processor, Setup, VectorUnit};
use zonal_core::layout::Layout;
use zonal_core::params::{Field, Pair, Param, Product, Settings, from_layout};
use zonal_core::{Basis, DesignSection, Direction, Format};
use zonal_measure::level;

pub const RATE: f64 = 48_000.0;
/// A change after a rest glides for 20 ms.
const GLIDE: usize = 960;

pub fn run(processor: &mut Processor, inputs: &[Vec<f32>], outputs: usize) -> Vec<Vec<f32>> {
    let mut written = vec![vec![f32::NAN; inputs[0].len()]; outputs];
    processor.process(inputs, &mut written);
    written
}

pub fn start(settings: &Settings, inputs: usize, outputs: usize) -> Processor {
    Processor::new(settings.clone(), Setup::new(RATE, inputs, outputs).unwrap())
}

/// The plain twin of the encoder: harmonics times weights, on the channels of `format`.
fn gains(format: Format, basis: Basis, direction: Direction, weights: &[f64]) -> [f64; 64] {
    let mut harmonics = [0.0; 64];
    let mut channels = [0.0; 64];
    basis.evaluate(direction, &mut harmonics);
    for index in 0..basis.count() {
        channels[format.channel(index)] =
            harmonics[index] * format.scale(index) * weights[basis.degree(index)];
    }
    channels
}

/// What `product` makes of one frame, with its parameters part of the way from one setting to another.
fn twin(ends: [&Settings; 2], progress: f64, frame: &[f64], width: usize) -> [f64; 64] {
    let product = ends[0].product();
    let format = ends[0].format();
    let basis = format.bus_basis(width);
    let mut sums = [0.0; 64];
    let value = |param| ends[0].get(param) + progress * (ends[1].get(param) - ends[0].get(param));
    let [from, to] =
        ends.map(|settings| DesignSection::new(settings, basis).weights(settings, 0.0));
    let weights: Vec<f64> =
        from.iter().zip(to).map(|(from, to)| from + progress * (to - from)).collect();
    let aim = |index: usize| {
        [Field::Azimuth, Field::Elevation].map(|field| value(Param::Source(index as u8, field)))
    };
    match product {
        Product::Shaper => (0..basis.count()).for_each(|index| {
            sums[format.channel(index)] =
                frame[format.channel(index)] * weights[basis.degree(index)]
        }),
        Product::Beam => (0..ends[0].whole(Param::Beams)).for_each(|beam| {
            let [azimuth, elevation] = aim(beam);
            let direction =
                Direction::from_degrees(azimuth, if basis.is_circular() { 0.0 } else { elevation });
            let gains = gains(format, basis, direction, &weights);
            let term = |index| {
                gains[format.channel(index)]
                    * frame[format.channel(index)]
                    * basis.multiplicity(basis.degree(index))
                    / format.scale(index).powi(2)
            };
            sums[beam] = (0..basis.count()).map(term).sum();
        }),
        _ => frame.iter().enumerate().for_each(|(index, sample)| {
            let offset = (0.5 - index as f64) * value(Param::Width);
            let direction = match product {
                Product::Panner => Direction::beside(
                    value(Param::Azimuth),
                    value(Param::Elevation),
                    value(Param::Roll),
                    offset,
                ),
                _ => Direction::from_degrees(aim(index)[0], aim(index)[1]),
            };
            for (sum, gain) in sums.iter_mut().zip(gains(format, basis, direction, &weights)) {
                *sum += gain * sample;
            }
        }),
    }
    sums
}

#[test]
fn every_vector_unit_matches_the_plain_twin_at_rest_and_in_every_kind_of_glide() {
    let mut random = fastrand::Rng::with_seed(6);
    let products = [Product::Panner, Product::Multi, Product::Shaper, Product::Beam];
    for (product, format) in
        products.into_iter().flat_map(|product| Format::ALL.map(|format| (product, format)))
    {
        // Bit 0 moves azimuths, bit 1 the other angles, and bit 2 the morph.
        for moves in 0..8 {
            let width = [64, 64, 36, 10][random.usize(..4)];
            let inputs = [2, random.usize(1..=if moves == 0 { 64 } else { 6 }), width, width]
                [product as usize];
            let mut before = Settings::new(product)
                .with(Param::Format, f64::from(format as u8))
                .with(Param::Order, 31.0);
            before = before.with(Param::Sources, inputs as f64).with(Param::Beams, 7.0);
            let mut after = before.clone();
            for param in product.params().into_iter().filter(|&param| {
                let is_direction = param.range().wraps() && product != Product::Shaper;
                is_direction || matches!(param, Param::Width | Param::Morph)
            }) {
                let bit = match param {
                    Param::Azimuth | Param::Source(_, Field::Azimuth) => 1,
                    Param::Morph => 4,
                    _ => 2,
                };
                let is_narrow = param == Param::Width && moves % 3 == 1;
                before.set(param, if is_narrow { 0.0 } else { between(&mut random, -90.0, 90.0) });
                after.set(
                    param,
                    if moves & bit == 0 {
                        before.get(param)
                    } else {
                        between(&mut random, -85.0, 85.0)
                    },
                );
            }
            let signal: Vec<Vec<f32>> =
                (0..inputs).map(|_| noise(&mut random, GLIDE + 171)).collect();
            let frame =
                |at: usize| signal.iter().map(|channel| f64::from(channel[at])).collect::<Vec<_>>();
            let expected: Vec<_> = (0..signal[0].len())
                .step_by(13)
                .map(|at| {
                    (
                        at,
                        twin(
                            [&before, &after],
                            (at as f64 / GLIDE as f64).min(1.0),
                            &frame(at),
                            width,
                        ),
                    )
                })
                .collect();
            for unit in VectorUnit::available() {
                let mut processor = Processor::new(
                    before.clone(),
                    Setup::new(RATE, inputs, width).unwrap().on(unit),
                );
                run(&mut processor, &[vec![0.0; 7]], width);
                for param in product.params() {
                    processor.set(param, after.get(param));
                }
                let output = run(&mut processor, &signal, width);
                for (at, sums) in &expected {
                    for (index, channel) in output.iter().enumerate() {
                        assert_near(
                            channel[*at].into(),
                            sums[index],
                            1e-5,
                            (product, format, moves, unit.name(), at, index),
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn multi_at_rest_is_the_sum_of_whichever_inputs_sound() {
    let mut random = fastrand::Rng::with_seed(9);
    let places = (0..64).flat_map(|source| {
        [Field::Azimuth, Field::Elevation].map(|field| Param::Source(source, field))
    });
    let settings = Settings::new(Product::Multi).with(Param::Sources, 64.0);
    let settings =
        settings.with_all(places.map(|param| (param, between(&mut random, -90.0, 90.0))));
    for (sounding, width) in [(0, 64), (1, 64), (2, 25), (3, 64), (30, 9), (64, 64)] {
        let mut signal = vec![vec![0.0; 64 + 48 + 5]; 64];
        signal[..sounding].fill_with(|| noise(&mut random, 64 + 48 + 5));
        random.shuffle(&mut signal);
        for unit in VectorUnit::available() {
            let setup = Setup::new(RATE, 64, width).unwrap().on(unit);
            let output = run(&mut Processor::new(settings.clone(), setup), &signal, width);
            for at in (0..signal[0].len()).step_by(7) {
                let frame: Vec<f64> = signal.iter().map(|channel| channel[at].into()).collect();
                for (channel, sum) in output.iter().zip(twin([&settings; 2], 0.0, &frame, width)) {
                    assert_near(channel[at].into(), sum, 5e-6, (sounding, unit.name(), at));
                }
            }
        }
    }
}

/// Blocks shorter than a vector go through the engine, and longer ones at rest go past it.
#[test]
fn two_sources_give_the_same_bits_in_tiny_blocks_and_in_place_in_long_ones() {
    const FRAMES: usize = 2600;
    let mut random = fastrand::Rng::with_seed(10);
    for round in 0..120 {
        let units = VectorUnit::available();
        let product = [Product::Panner, Product::Multi][round / 100];
        let inputs = random.usize(1..=2);
        let width = [2, 4, 10, 16, 64][round % 5];
        let setup = Setup::new(RATE, inputs, width).unwrap().on(random.choice(units).unwrap());
        let mut draw = |param: Param| match param {
            Param::Width => (param, [0.0, 70.0][random.usize(..2)]),
            _ => (param, param.range().value_at(random.f32())),
        };
        let params = [
            Param::Format,
            Param::Input,
            Param::Width,
            Param::Azimuth,
            Param::Morph,
            Param::Source(1, Field::Mute),
            Param::Source(0, Field::Azimuth),
        ];
        let settings =
            Settings::new(product).with(Param::Elevation, 25.0).with_all(params.map(&mut draw));
        let change = draw(params[round % params.len()]);
        let mut signal: Vec<Vec<f32>> = (0..inputs).map(|_| noise(&mut random, FRAMES)).collect();
        for fault in [f32::NAN, f32::INFINITY, 1e20, 1e-40] {
            signal[random.usize(..inputs)][random.usize(..FRAMES)] = fault;
        }
        let render = |block: usize| {
            let mut processor = Processor::new(settings.clone(), setup);
            let mut buffers = signal.clone();
            buffers.resize(width, vec![f32::NAN; FRAMES]);
            let outputs: Vec<*mut f32> = buffers.iter_mut().map(Vec::as_mut_ptr).collect();
            let inputs: Vec<*const f32> =
                outputs[..inputs].iter().map(|pointer| pointer.cast_const()).collect();
            for part in [0..700, 700..FRAMES] {
                for start in part.clone().step_by(block) {
                    // SAFETY: all buffers have `FRAMES` samples, and only these pointers are in use.
                    processor.process_io(unsafe {
                        Io::from_raw(&inputs, &outputs, start..part.end.min(start + block))
                    });
                }
                processor.set(change.0, change.1);
            }
            level(&buffers);
            buffers.concat().into_iter().map(f32::to_bits).collect::<Vec<_>>()
        };
        let tiny = render(7);
        for block in [37, 64, 1000] {
            assert!(render(block) == tiny, "round {round}, blocks of {block}");
        }
    }
}

#[test]
fn from_179_to_minus_179_degrees_is_a_move_of_2() {
    let mut panner = start(&Settings::new(Product::Panner).with(Param::Azimuth, 179.0), 1, 4);
    run(&mut panner, &[vec![0.0; 64]], 4);
    panner.set(Param::Azimuth, -179.0);
    let output = run(&mut panner, &[vec![1.0; 2 * GLIDE]], 4);
    assert!(output[3].iter().all(|&x| f64::from(x) < 179f64.to_radians().cos() + 1e-6));
    assert_near(output[1][GLIDE].into(), -179f64.to_radians().sin(), 1e-6, "the end");
}

#[test]
fn stereo_track_pans_at_even_loudness_and_follows_the_design() {
    let sides = |settings: Settings| run(&mut start(&settings, 1, 2), &[vec![1.0]], 2).concat();
    for direction in Direction::spiral(100) {
        let aimed =
            Settings::new(Product::Panner).with(Param::Azimuth, direction.azimuth_degrees());
        let [left, right] = sides(aimed.with(Param::Elevation, direction.elevation_degrees()))[..]
        else {
            panic!()
        };
        assert_near(f64::from(left * left + right * right), 1.0, 1e-5, direction);
        assert_eq!(left > right, direction.xyz()[1] > 0.0);
    }
    let balance = |order, morph| {
        let sides = sides(
            Settings::new(Product::Panner)
                .with(Param::Azimuth, 40.0)
                .with(Param::Order, order)
                .with(Param::Morph, morph),
        );
        20.0 * (sides[0] / sides[1]).log10()
    };
    assert!(
        balance(7.0, 0.0) > balance(1.0, 0.0) + 3.0
            && balance(7.0, 100.0) > balance(7.0, 0.0) + 3.0
    );
}

#[test]
fn moving_source_on_a_stereo_track_passes_through_its_gains_at_rest() {
    let shares = |settings: Settings| {
        run(&mut start(&settings, 1, 2), &[vec![1.0]], 2)
            .concat()
            .into_iter()
            .map(|gain| f64::from(gain).powi(2))
    };
    let from =
        Settings::new(Product::Panner).with(Param::Azimuth, -60.0).with(Param::Elevation, 10.0);
    let ends = [from.clone(), from.clone().with(Param::Morph, 100.0)];
    for unit in VectorUnit::available() {
        let mut panner = Processor::new(from.clone(), Setup::new(RATE, 1, 2).unwrap().on(unit));
        run(&mut panner, &[vec![0.0; 7]], 2);
        for (param, value) in [(Param::Azimuth, 100.0), (Param::Morph, 100.0), (Param::Gain, -20.0)]
        {
            panner.set(param, value);
        }
        let output = run(&mut panner, &[vec![1.0; GLIDE + 171]], 2);
        level(&output);
        for at in (0..GLIDE + 171).step_by(13) {
            let progress = (at as f64 / GLIDE as f64).min(1.0);
            let [first, last] =
                ends.clone().map(|end| shares(end.with(Param::Azimuth, 160.0 * progress - 60.0)));
            for (channel, (first, last)) in output.iter().zip(first.zip(last)) {
                let gain = (1.0 - 0.9 * progress) * (first + progress * (last - first)).sqrt();
                assert_near(channel[at].into(), gain, 1e-6, (unit.name(), at));
            }
        }
    }
}

#[test]
fn change_of_format_dips_without_a_click() {
    let mut panner = start(&Settings::new(Product::Panner).with(Param::Azimuth, 30.0), 1, 16);
    let first = run(&mut panner, &[vec![1.0; 64]], 16);
    panner.set(Param::Format, 2.0);
    let second = run(&mut panner, &[vec![1.0; 2000]], 16);
    for (first, second) in first.into_iter().zip(&second) {
        assert!(
            [&first[..], second].concat().windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.006)
        );
    }
    assert_near(second[0][1999].into(), 0.5f64.sqrt(), 1e-6, "FuMa's W");
}

#[test]
fn imported_stem_sends_its_lfe_to_w_and_obeys_mute_and_solo() {
    let values = from_layout(Product::Multi, &Layout::built_in("5.1").unwrap()).unwrap();
    let stem = Settings::new(Product::Multi).with_all(values);
    let heard = |settings: &Settings, input: usize| {
        let impulse: Vec<Vec<f32>> =
            (0..6).map(|channel| vec![f32::from(channel == input)]).collect();
        run(&mut start(settings, 6, 4), &impulse, 4).concat()
    };
    assert_eq!(heard(&stem, 3), [1.0, 0.0, 0.0, 0.0]);
    assert_eq!(heard(&stem, 1)[..2], [1.0, -0.5]);
    let solo = stem.clone().with(Param::Source(2, Field::Solo), 1.0);
    assert_eq!([heard(&solo, 1), heard(&solo, 2)], [[0.0; 4], [1.0, 0.0, 0.0, 1.0]]);
    assert_eq!(heard(&stem.with(Param::Source(1, Field::Mute), 1.0), 1), [0.0; 4]);
}

#[test]
fn ready_made_pairs_are_cardioids_and_figures_of_eight() {
    let cosine = |axis: f64| (20.0f64 - axis).to_radians().cos();
    let cardioid = |axis| (1.0 + cosine(axis)) / 2.0;
    let expected = [
        [cardioid(45.0), cardioid(-45.0)],
        [cosine(45.0), cosine(-45.0)],
        [cardioid(0.0), cosine(90.0)],
    ];
    for (format, (pair, expected)) in Format::ALL
        .into_iter()
        .flat_map(|format| Pair::ALL.into_iter().zip(expected).map(move |pair| (format, pair)))
    {
        let beam = Settings::new(Product::Beam).with(Param::Format, f64::from(format as u8));
        let beam = beam.with_all(pair.values(format));
        let source =
            gains(format, format.bus_basis(9), Direction::from_degrees(20.0, 0.0), &[1.0; 5])
                .map(|gain| vec![gain as f32]);
        let output = run(&mut start(&beam, 9, 2), &source, 2).concat();
        for side in 0..2 {
            assert_near(output[side].into(), expected[side], 1e-6, (format, pair));
        }
    }
}
