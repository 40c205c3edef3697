//! Turning scenes and heads, and sources inside the loudspeakers.

use crate::playing::{run, settings, tone};
use crate::{assert_near, between, noise};
use zonal_core::dsp::{Processor, Setup, VectorUnit};
use zonal_core::files::automation::Automation;
use zonal_core::params::{Field, Param, Product, Settings};
use zonal_core::{Basis, Direction, Format, Rotation};
use zonal_measure::{difference, level, roughness};

const RATE: f64 = 48_000.0;
/// -105 dB.
const IN_MOTION: f64 = 5.6e-6;

/// Rz(yaw) · Ry(-pitch) · Rx(roll), one plane at a time.
fn turned([yaw, pitch, roll]: [f64; 3], direction: Direction) -> Direction {
    let mut xyz = direction.xyz();
    for (degrees, [from, to]) in [(roll, [1, 2]), (pitch, [0, 2]), (yaw, [0, 1])] {
        let (sine, cosine) = f64::to_radians(degrees).sin_cos();
        [xyz[from], xyz[to]] =
            [xyz[from] * cosine - xyz[to] * sine, xyz[from] * sine + xyz[to] * cosine];
    }
    Direction::from_xyz(xyz).unwrap()
}

/// A constant signal of 1 from a direction for each frame.
fn encoded(
    format: Format,
    basis: Basis,
    directions: impl Iterator<Item = Direction>,
) -> Vec<Vec<f32>> {
    let mut channels = vec![Vec::new(); basis.count()];
    let mut gains = vec![0.0; basis.count()];
    for direction in directions {
        basis.evaluate(direction, &mut gains);
        for (index, gain) in gains.iter().enumerate() {
            channels[format.channel(index)].push((gain * format.scale(index)) as f32);
        }
    }
    channels
}

fn still(format: Format, basis: Basis, direction: Direction, frames: usize) -> Vec<Vec<f32>> {
    encoded(format, basis, std::iter::repeat_n(direction, frames))
}

fn any_angles(random: &mut fastrand::Rng) -> [f64; 3] {
    // Whole quarter turns are where a decomposition into other angles could fail.
    [(); 3].map(|()| match random.bool() {
        true => 90.0 * f64::from(random.i8(-2..=2)),
        false => between(random, -180.0, 180.0),
    })
}

fn shaper(format: Format, angles: [f64; 3]) -> Settings {
    let plain = [(Param::Order, 31.0), (Param::Format, f64::from(format as u8))];
    Settings::new(Product::Shaper)
        .with_all(plain)
        .with_all(Param::SCENE_ANGLES.into_iter().zip(angles))
}

fn on_format(format: Format, [yaw, pitch, roll]: [f64; 3]) -> [f64; 3] {
    if format.is_circular() { [yaw, 0.0, 0.0] } else { [yaw, pitch, roll] }
}

#[test]
fn turned_source_is_one_that_is_encoded_where_it_ends_up_in_every_pair_of_formats() {
    let mut random = fastrand::Rng::with_seed(1);
    for unit in VectorUnit::available() {
        for (from, to) in Format::ALL.into_iter().flat_map(|from| Format::ALL.map(|to| (from, to)))
        {
            for channels in [64, 4, 64, 25, 64] {
                let written = if from.is_circular() == to.is_circular() { to } else { from };
                let basis = from.bus_basis(written.bus_basis(channels).count());
                let angles = any_angles(&mut random);
                let source = Direction::from_degrees(
                    between(&mut random, -180.0, 180.0),
                    between(&mut random, -60.0, 60.0),
                );
                let settings =
                    shaper(from, angles).with(Param::OutputFormat, f64::from(to as u8 + 1));
                let mut shaper = Processor::new(
                    settings,
                    Setup::new(RATE, channels, channels).unwrap().on(unit),
                );
                let heard =
                    run(&mut shaper, &still(from, from.bus_basis(channels), source, 100), channels);
                let mut expected =
                    still(written, basis, turned(on_format(from, angles), source), 100);
                expected.resize(channels, vec![0.0; 100]);
                let error = difference(&heard, &expected);
                assert!(
                    error < 5e-6,
                    "{from:?} to {to:?}, {channels}, {angles:?}, {unit:?}: {error}"
                );
            }
        }
    }
}

#[test]
fn every_sample_is_a_true_rotation_while_all_three_angles_move() {
    const FRAMES: usize = 1200;
    let mut random = fastrand::Rng::with_seed(2);
    for unit in VectorUnit::available() {
        for format in [Format::AmbiX, Format::FuMa, Format::CircularSn2d, Format::AmbiX].repeat(6) {
            let basis = format.bus_basis(64);
            let start = any_angles(&mut random);
            let way = [(); 3].map(|()| between(&mut random, -170.0, 170.0));
            let source = Direction::from_degrees(
                between(&mut random, -180.0, 180.0),
                between(&mut random, -90.0, 90.0),
            );
            let mut shaper =
                Processor::new(shaper(format, start), Setup::new(RATE, 64, 64).unwrap().on(unit));
            run(&mut shaper, &still(format, basis, source, 10), 64);
            for (axis, param) in Param::SCENE_ANGLES.into_iter().enumerate() {
                shaper.reach(param, start[axis] + way[axis], 1000);
            }
            let heard = run(&mut shaper, &still(format, basis, source, FRAMES), basis.count());
            let at = |frame: usize| {
                let share = (frame as f64 / 1000.0).min(1.0);
                turned(
                    on_format(format, [0, 1, 2].map(|axis| start[axis] + share * way[axis])),
                    source,
                )
            };
            let error = difference(&heard, &encoded(format, basis, (1..=FRAMES).map(at)));
            assert!(error < IN_MOTION, "{format:?} from {start:?}, {unit:?}: {error}");
        }
    }
}

#[test]
fn plain_twin_turns_harmonics_and_angles_come_back() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let angles = any_angles(&mut random);
        let source = Direction::from_degrees(between(&mut random, -180.0, 180.0), 33.0);
        let rotation = Rotation::from_degrees(Rotation::from_degrees(angles).degrees());
        let basis = Basis::Spherical(7);
        let [mut gains, mut expected] = [[0.0; 64]; 2];
        basis.evaluate(source, &mut gains);
        basis.evaluate(turned(angles, source), &mut expected);
        rotation.turn_harmonics(basis, &mut gains);
        for (gain, expected) in gains.into_iter().zip(expected) {
            assert_near(gain, expected, 1e-12, angles);
        }
    }
}

#[test]
fn scene_that_is_turned_back_passes_bit_for_bit() {
    let mut random = fastrand::Rng::with_seed(4);
    let inputs: Vec<Vec<f32>> = (0..16).map(|_| noise(&mut random, 3000)).collect();
    let mut shaper =
        Processor::new(shaper(Format::AmbiX, [40.0, 0.0, 0.0]), Setup::new(RATE, 16, 16).unwrap());
    run(&mut shaper, &inputs, 16);
    shaper.set(Param::SceneYaw, 0.0);
    run(&mut shaper, &inputs, 16);
    assert_eq!(run(&mut shaper, &inputs, 16), inputs);
}

fn decoder(values: &str, channels: usize) -> Processor {
    Processor::new(settings(Product::Decoder, values), Setup::new(RATE, channels, 4).unwrap())
}

#[test]
fn head_hears_a_source_turned_against_it_and_other_outputs_do_not() {
    let head = [50.0, -20.0, 30.0];
    let tracker = [-15.0, 40.0, 5.0];
    let heard_at = Direction::from_degrees(-70.0, 0.0);
    for format in [Format::AmbiX, Format::FuMa, Format::CircularN2d] {
        let basis = format.basis(2);
        let source = turned(on_format(format, head), turned(on_format(format, tracker), heard_at));
        for output in ["Headphones", "Stereo", "Loudspeakers"] {
            let plain = format!("Format = {}; Output = {output}", format.name());
            let mut turning = decoder(
                &format!("{plain}; Head Yaw = 50; Head Pitch = -20; Head Roll = 30"),
                basis.count(),
            );
            turning.track_head(Some(Rotation::from_degrees(tracker)));
            let expected = if output == "Headphones" { heard_at } else { source };
            let error = difference(
                &run(&mut turning, &still(format, basis, source, 600), 4),
                &run(&mut decoder(&plain, basis.count()), &still(format, basis, expected, 600), 4),
            );
            assert!(error < 1e-5, "{format:?} {output}: {error}");
        }
    }
}

#[test]
fn tracked_head_passes_the_zenith_with_no_jolt_and_arrives_within_20_ms() {
    let basis = Basis::Spherical(3);
    let source = Direction::from_degrees(40.0, 10.0);
    let block = still(Format::AmbiX, basis, source, 480);
    let mut tracked = decoder("", 16);
    let mut left = Vec::new();
    let mut pose = Rotation::default();
    for step in 0..60 {
        // As a tracker reports it: yaw and roll flip at the top.
        pose = Rotation::from_degrees(
            Rotation::from_degrees([0.0, 60.0 + f64::from(step), 0.0]).degrees(),
        );
        tracked.track_head(Some(pose));
        left.extend(run(&mut tracked, &block, 2).remove(0));
    }
    let steepest = zonal_measure::steepness(&left[2000..]);
    assert!(steepest < 5e-5 && roughness(&left[2000..]) < 1e-5, "{steepest}");
    // 20 ms since the last pose, and the filters' length.
    let end = run(&mut tracked, &still(Format::AmbiX, basis, source, 480 + 384), 2);
    let fixed = run(
        &mut decoder("", 16),
        &still(Format::AmbiX, basis, pose.inverse().turn(source), 864),
        2,
    );
    assert_near(end[0][863].into(), fixed[0][863].into(), 1e-5, "the last pose");
}

#[test]
fn trackers_log_goes_the_short_way_and_other_angles_as_written() {
    let halfway = |table: &str, seconds: f64| {
        let automation = Automation::parse(table.as_bytes(), Product::Decoder).unwrap();
        let angles: Vec<f64> =
            automation.values_at((seconds * RATE) as u64, RATE).map(|each| each.1).collect();
        let pose = Rotation::from_degrees(angles.try_into().unwrap());
        [0.0, 90.0]
            .map(|azimuth| pose.turn(Direction::from_degrees(azimuth, 0.0)).xyz().map(f64::round))
    };
    let heading = "time,yaw,pitch,roll\n";
    assert_eq!(halfway(&format!("{heading}0,179,0,0\n0.01,-179,0,0"), 0.005)[0], [-1.0, 0.0, 0.0]);
    assert_eq!(halfway(&format!("{heading}0,179,0,0\n4,-179,0,0"), 2.0)[0], [1.0, 0.0, 0.0]);
    let over_the_top = format!("{heading}0,0,89,0\n0.01,180,89,180");
    assert_eq!(halfway(&over_the_top, 0.005), [[0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn distance_multiplies_degree_n_by_its_power_and_leaves_w_alone() {
    for (product, param) in
        [(Product::Panner, Param::Distance), (Product::Multi, Param::Source(0, Field::Distance))]
    {
        let far = settings(product, "Design A = Max-rE; Normalise = Energy");
        let setup = Setup::new(RATE, 1, 64).unwrap();
        let ones = [vec![1.0; 48_000]];
        let plain = run(&mut Processor::new(far.clone(), setup), &[vec![1.0]], 64);
        level(&plain);
        let mut moving = Processor::new(far, setup);
        run(&mut moving, &[vec![1.0]], 64);
        moving.reach(param, 0.0, 48_000);
        for (index, channel) in run(&mut moving, &ones, 64).iter().enumerate() {
            for (frame, &sample) in channel.iter().enumerate().step_by(37) {
                let distance = 1.0 - (frame + 1) as f64 / 48_000.0;
                let expected = f64::from(plain[index][0]) * distance.powi(index.isqrt() as i32);
                assert_near(
                    sample.into(),
                    expected,
                    if index == 0 { 0.0 } else { 1e-5 },
                    (index, frame),
                );
            }
        }
    }
}

#[test]
fn source_at_the_centre_is_in_the_middle_of_a_stereo_track() {
    let panner = settings(Product::Panner, "Azimuth = 90; Distance = 0");
    let heard = run(&mut Processor::new(panner, Setup::new(RATE, 1, 2).unwrap()), &[vec![1.0]], 2);
    assert!(difference(&heard, &vec![vec![0.5f32.sqrt()]; 2]) < 1e-6);
}

#[test]
fn slow_and_uneven_tracker_turns_the_head_at_an_even_speed() {
    let mut random = fastrand::Rng::with_seed(8);
    for poses_a_second in [10.0, 15.0, 20.0] {
        let [mut tracked, mut turned] = [0, 1].map(|_| {
            Processor::new(Settings::new(Product::Decoder), Setup::new(RATE, 4, 2).unwrap())
        });
        // A tone on X comes out, between the ears, with the sine of the head's yaw.
        let between_ears = |decoder: &mut Processor, frames: usize| -> Vec<f32> {
            let mut inputs = vec![vec![0.0; frames / 8 * 8]; 4];
            inputs[3] = tone(0.125, frames / 8 * 8);
            let ears = run(decoder, &inputs, 2);
            ears[0].iter().zip(&ears[1]).map(|(left, right)| left - right).collect()
        };
        turned.set(Param::HeadYaw, 90.0);
        let strength = |part: &[f32]| part.iter().map(|each| each * each).sum::<f32>().sqrt();
        let full = strength(&between_ears(&mut turned, 2400)[2160..]);
        let mut heard = Vec::new();
        for pose in 0..(2.0 * poses_a_second) as u8 {
            let seconds = f64::from(pose) / poses_a_second;
            tracked.track_head(Some(Rotation::from_degrees([20.0 * seconds, 0.0, 0.0])));
            let next = (seconds + between(&mut random, 0.95, 1.05) / poses_a_second) * RATE;
            heard.append(&mut between_ears(&mut tracked, next as usize - heard.len()));
        }
        let yaws: Vec<f32> = heard
            .chunks_exact(240)
            .skip(100)
            .map(|part| (strength(part) / full).asin().to_degrees())
            .collect();
        for pair in yaws.windows(2) {
            assert_near(f64::from(pair[1] - pair[0]) * 200.0, 20.0, 6.0, poses_a_second);
        }
    }
}
