//! Zonal Microphone, on plane waves that are simulated here.

use crate::playing::{processor, run, settings, tone, transform};
use crate::{assert_near, between, noise};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;
use zonal_core::design::{self, Tuning};
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::state::{Extras, State};
use zonal_core::hold::{Drift, Powers};
use zonal_core::layout::Layout;
use zonal_core::microphone::{Array, ArrayBands, Baffle, LATENCY};
use zonal_core::params::{ArrayModel, Hold, Param, Plugin, Settings};
use zonal_core::{Basis, Direction, Format, Order};
use zonal_measure::{difference, largest, level, loudest};

const LENGTH: usize = 8192;
/// Each array with its radius in mm, and the frequency at which it starts to alias.
const ARRAYS: [(ArrayModel, f64, f64); 4] = [
    (ArrayModel::Tetrahedron, 14.7, 3700.0),
    (ArrayModel::Zm1, 49.0, 3300.0),
    (ArrayModel::Em32, 42.0, 5200.0),
    (ArrayModel::Em64, 42.0, 7800.0),
];

/// Hankel's function of the second kind, by its finite sum.
fn hankel(n: i32, x: f64) -> Complex64 {
    let i = Complex64::I;
    let sum = (1..=n).rev().fold(Complex64::ONE, |sum, k| {
        1.0 + sum * f64::from((n + k) * (n - k + 1)) / (2.0 * i * x * f64::from(k))
    });
    i.powi(n + 1) * Complex64::cis(-x) / x * sum
}

/// What a capsule picks up, by the cosine of its angle to the source.
fn pickup(is_open: bool, x: f64) -> impl Fn(f64) -> Complex64 {
    let mode = |n: i32| {
        Complex64::I.powi(n - 1) / (x * x * (hankel(n, x) * f64::from(n) / x - hankel(n + 1, x)))
    };
    let modes: Vec<_> = (0..x as i32 + 14).map(|n| mode(n) * f64::from(2 * n + 1)).collect();
    move |cosine| {
        if is_open {
            return Complex64::cis(x * cosine) * (1.0 + cosine) / 2.0;
        }
        let (mut sum, mut before, mut legendre) = (Complex64::ZERO, 0.0, 1.0);
        for (n, mode) in (0u8..).map(f64::from).zip(&modes) {
            sum += mode * legendre;
            (before, legendre) =
                (legendre, ((2.0 * n + 1.0) * cosine * legendre - n * before) / (n + 1.0));
        }
        sum
    }
}

/// The plugin's response from each capsule to each channel, at some frequencies.
struct Measured {
    array: &'static Array,
    settings: Settings,
    frequencies: Vec<f64>,
    /// By frequency, channel and capsule.
    responses: Vec<Vec<Vec<Complex64>>>,
}

impl Measured {
    fn new(model: ArrayModel, values: &str, rate: f64) -> Self {
        let array = Array::built_in(model).unwrap();
        let values = format!("Array = {}; Format = N3D; {values}", model.name());
        let (capsules, channels) = (array.capsules().len(), (array.order() + 1).pow(2));
        let mut plugin = processor(Plugin::Microphone, &values, rate, [capsules, channels]);
        assert_eq!(plugin.latency(), LATENCY);
        let bins: Vec<usize> = (0..22)
            .map(|step| (50.0 * 1.316f64.powi(step) / rate * LENGTH as f64) as usize)
            .collect();
        let mut responses = vec![vec![Vec::new(); channels]; bins.len()];
        for capsule in 0..capsules {
            let mut heard = vec![vec![f32::NAN; LENGTH]; channels];
            plugin.reset();
            plugin.process(&crate::playing::impulse(capsule, LENGTH), &mut heard);
            for (channel, spectrum) in heard.iter().map(|each| transform(each)).enumerate() {
                for (responses, &bin) in responses.iter_mut().zip(&bins) {
                    responses[channel]
                        .push(Complex64::new(spectrum[bin].re.into(), spectrum[bin].im.into()));
                }
            }
        }
        let frequencies = bins.iter().map(|&bin| bin as f64 * rate / LENGTH as f64).collect();
        Self { array, settings: plugin.settings().clone(), frequencies, responses }
    }

    /// The channels, for a plane wave from each direction in the microphone's own frame.
    fn waves(&self, place: usize, radius: f64, from: &[Direction]) -> Vec<Vec<Complex64>> {
        let pickup =
            pickup(self.array.order() == 1, TAU * self.frequencies[place] * radius / 343e3);
        let wave = |from: &Direction| {
            let capsule = |&[azimuth, elevation]: &[f64; 2]| {
                pickup(from.cosine_to(Direction::from_degrees(azimuth, elevation)))
            };
            let pressures: Vec<_> = self.array.capsules().iter().map(capsule).collect();
            self.responses[place]
                .iter()
                .map(|row| row.iter().zip(&pressures).map(|(gain, pressure)| gain * pressure).sum())
                .collect()
        };
        from.iter().map(wave).collect()
    }

    /// In dB, of the worst channel.
    fn noise(&self, place: usize) -> f64 {
        10.0 * largest(
            self.responses[place]
                .iter()
                .map(|row| row.iter().map(Complex64::norm_sqr).sum::<f64>()),
        )
        .log10()
    }
}

/// The mean power of each degree, and how much of its own harmonics it has over W.
fn by_degree(
    waves: &[Vec<Complex64>],
    directions: &[Direction],
    order: usize,
) -> Vec<(f64, Complex64)> {
    let basis = Basis::Spherical(order);
    let mut sums = vec![(0.0, Complex64::ZERO); order + 1];
    let mut harmonics = [0.0; 64];
    for (wave, &direction) in waves.iter().zip(directions) {
        basis.evaluate(direction, &mut harmonics);
        for (index, heard) in wave.iter().enumerate() {
            let count = basis.multiplicity(basis.degree(index)) * directions.len() as f64;
            let (power, own) = &mut sums[basis.degree(index)];
            *power += heard.norm_sqr() / count;
            *own += heard * harmonics[index] * Format::N3d.scale(index) / count;
        }
    }
    sums.iter().map(|&(power, own)| (power, own / sums[0].1)).collect()
}

#[test]
fn every_array_is_flat_in_phase_and_within_its_noise_at_every_rate() {
    let directions = Direction::spiral(150);
    for (model, radius, aliasing) in ARRAYS {
        for rate in [44_100.0, 48_000.0, 96_000.0] {
            let measured = Measured::new(model, "", rate);
            let order = measured.array.order();
            let bands =
                ArrayBands::new(measured.array, &measured.settings, Basis::Spherical(order), rate);
            assert_near(bands.aliasing() / aliasing, 1.0, 0.02, model);
            for (place, &hertz) in measured.frequencies.iter().enumerate() {
                let what = (model, rate, hertz);
                assert!(measured.noise(place) < 15.3, "{what:?}");
                assert_near(
                    measured.noise(place),
                    bands.noise_at(measured.array, &measured.settings, hertz),
                    0.6,
                    what,
                );
                for (n, (power, own)) in
                    by_degree(&measured.waves(place, radius, &directions), &directions, order)
                        .into_iter()
                        .enumerate()
                {
                    let decibels = 10.0 * power.log10();
                    assert!(decibels < 1.0, "{what:?} {n}: {decibels}");
                    assert!(
                        decibels > -1.0 || hertz < 1.5 * bands.start(n),
                        "{what:?} {n}: {decibels}"
                    );
                    assert!(
                        decibels < -10.0 || hertz > aliasing || own.arg().abs() < 0.1,
                        "{what:?} {n}: {own}"
                    );
                }
            }
        }
    }
}

#[test]
fn plane_wave_comes_from_its_direction_in_each_mounting_and_at_any_radius() {
    let mut random = fastrand::Rng::with_seed(1);
    // From the room to the microphone's own frame.
    type Frame = fn([f64; 3]) -> [f64; 3];
    let mountings: [(&str, Frame); 3] = [
        ("Upright", |place| place),
        ("Inverted", |[x, y, z]| [x, -y, -z]),
        ("End-fire", |[x, y, z]| [-z, y, x]),
    ];
    for (model, own_radius, aliasing) in ARRAYS {
        for ((mounting, frame), radius) in
            mountings.into_iter().flat_map(|each| [(each, 0.0), (each, 27.0)])
        {
            let measured = Measured::new(
                model,
                &format!("Mounting = {mounting}; Radius = {radius}"),
                48_000.0,
            );
            let radius = if radius == 0.0 { own_radius } else { radius };
            for place in (0..22)
                .filter(|&place| measured.frequencies[place] < aliasing / 3.0 * own_radius / radius)
            {
                let source = Direction::from_degrees(
                    between(&mut random, -180.0, 180.0),
                    between(&mut random, -80.0, 80.0),
                );
                let wave = measured
                    .waves(place, radius, &[Direction::from_xyz(frame(source.xyz())).unwrap()])
                    .remove(0);
                let intensity =
                    Direction::from_xyz([3, 1, 2].map(|row| (wave[row] * wave[0].conj()).re))
                        .unwrap();
                assert_near(
                    intensity.degrees_to(source),
                    0.0,
                    2.0,
                    (model, mounting, measured.frequencies[place]),
                );
            }
        }
    }
}

#[test]
fn each_band_has_the_design_of_its_own_order_and_no_design_passes_the_noise_limit() {
    let directions = Direction::spiral(150);
    let measured =
        Measured::new(ArrayModel::Em32, "Design A = In-phase; Noise Limit = 30", 48_000.0);
    let bands = ArrayBands::new(measured.array, &measured.settings, Basis::Spherical(4), 48_000.0);
    for (order, hertz) in [(1, 65.0), (2, 430.0), (4, 3000.0)] {
        let place = measured.frequencies.iter().position(|&each| each > 0.9 * hertz).unwrap();
        let own = design::IN_PHASE.weights(
            Order::new(order).unwrap(),
            Basis::Spherical(4).dimension(),
            &Tuning::default(),
        );
        let shown = bands.weights_at(measured.frequencies[place]);
        for (n, (_, weight)) in by_degree(&measured.waves(place, 42.0, &directions), &directions, 4)
            .into_iter()
            .enumerate()
        {
            assert_near(weight.re, *own.as_slice().get(n).unwrap_or(&0.0), 0.03, (order, n));
            assert_near(weight.re, shown[n], 0.01, (order, n));
        }
    }
    for (model, values, limit) in [
        (ArrayModel::Em32, "Normalise = Energy", 15.0),
        (ArrayModel::Zm1, "Normalise = On-axis; Design A = In-phase", 10.0),
        (ArrayModel::Zm1, "Hold = Loudspeakers", 0.0),
        (ArrayModel::Tetrahedron, "", 3.0),
        (ArrayModel::Em64, "Radius = 3", 30.0),
    ] {
        let measured = Measured::new(model, &format!("{values}; Noise Limit = {limit}"), 48_000.0);
        let most = (0..22).map(|place| measured.noise(place)).fold(f64::MIN, f64::max);
        assert!((limit - 6.0..limit + 0.5).contains(&most), "{values}: {most}");
    }
}

#[test]
fn normalise_and_hold_make_up_for_the_low_order_of_the_bass() {
    let (array, basis) = (Array::built_in(ArrayModel::Em32).unwrap(), Basis::Spherical(4));
    let loss = |hold| {
        Drift::new(
            &settings(Plugin::Shaper, "Order = 1"),
            basis,
            &Powers::typical(hold, basis),
            0.0,
            1.0,
        )
        .loudness
    };
    for (values, gain) in [
        ("Normalise = Energy", 20.0 * 2.5f64.log10()),
        ("Hold = Loudspeakers", -loss(Hold::Loudspeakers)),
    ] {
        let bands = ArrayBands::new(array, &settings(Plugin::Microphone, values), basis, 48_000.0);
        assert_near(20.0 * bands.weights_at(280.0)[0].log10(), gain, 0.5, values);
        assert_near(bands.weights_at(15e3)[0], 1.0, 0.05, values);
    }
    let on_axis = settings(Plugin::Microphone, "Normalise = On-axis");
    assert_near(
        ArrayBands::new(array, &on_axis, basis, 48_000.0).weights_at(19e3)[0],
        1.0,
        0.1,
        "",
    );
}

#[test]
fn formats_hold_the_same_sound_and_a_click_comes_at_the_latency() {
    let mut random = fastrand::Rng::with_seed(2);
    let inputs: Vec<_> = (0..19).map(|_| noise(&mut random, 500)).collect();
    let play = |format, outputs| {
        run(
            &mut processor(
                Plugin::Microphone,
                &format!("Array = ZM-1; Order = 2; Format = {format}"),
                48_000.0,
                [19, outputs],
            ),
            &inputs,
            outputs,
        )
    };
    assert_eq!(largest(play("AmbiX", 19)[9..].concat()), 0.0);
    let ambix = play("AmbiX", 9);
    let times =
        |row: usize, gain: f32| ambix[row].iter().map(|sample| sample * gain).collect::<Vec<_>>();
    assert!(
        difference(
            &play("FuMa", 9)[..4],
            &[times(0, 0.5f32.sqrt()), times(3, 1.0), times(1, 1.0), times(2, 1.0)]
        ) < 1e-4
    );
    let sectoral = 2.0 / 3f32.sqrt();
    assert!(
        difference(
            &play("Circular SN2D", 5),
            &[times(0, 1.0), times(1, 1.0), times(3, 1.0), times(4, sectoral), times(8, sectoral)]
        ) < 1e-4
    );
    let click = run(
        &mut processor(Plugin::Microphone, "", 48_000.0, [4; 2]),
        &crate::playing::impulse(0, 200),
        4,
    );
    assert_eq!(loudest(&click[0]), LATENCY);
}

#[test]
fn changes_make_no_click_and_end_at_the_sound_at_rest() {
    let steady = tone(700.0 / 48_000.0, 24_000);
    let input: Vec<Vec<f32>> = (0..32u8)
        .map(|capsule| steady.iter().map(|each| each * f32::from(capsule % 5)).collect())
        .collect();
    let mut plugin = processor(Plugin::Microphone, "Array = em32", 48_000.0, [32, 25]);
    let mut last = run(&mut plugin, &input, 25);
    for (param, value, frames) in [
        (Param::NoiseLimit, 0.0, 1),
        (Param::NoiseLimit, 30.0, 1),
        (Param::NoiseLimit, 10.0, 4000),
        (Param::Radius, 150.0, 1),
        (Param::Radius, 20.0, 4000),
        (Param::Morph, 100.0, 1),
    ] {
        plugin.reach(param, value, frames);
        let heard = run(&mut plugin, &input, 25);
        let joined: Vec<_> = last
            .iter()
            .zip(&heard)
            .map(|(last, heard)| [&last[23_000..], heard].concat())
            .collect();
        let notch = |three: &[f32]| {
            three[0] - 2.0 * (TAU * 700.0 / 48_000.0).cos() as f32 * three[1] + three[2]
        };
        let rest =
            largest(joined.iter().flat_map(|row| row.windows(3).map(notch))) / level(&joined);
        assert!(rest < 0.005, "{param:?} to {value}: {rest}");
        let at_rest = run(
            &mut Processor::new(plugin.settings().clone(), Setup::new(48_000.0, 32, 25).unwrap()),
            &input,
            25,
        );
        let ends = [&heard, &at_rest]
            .map(|each| each.iter().map(|row| &row[22_000..]).collect::<Vec<_>>());
        assert!(difference(&ends[0], &ends[1]) < 1e-3 * level(&heard), "{param:?} to {value}");
        last = heard;
    }
}

#[test]
fn any_automation_stays_finite_and_does_not_depend_on_blocks() {
    let mut random = fastrand::Rng::with_seed(3);
    let params = Plugin::Microphone.params();
    for rate in [1000.0, 48_000.0, 192_000.0] {
        let [mut cut, mut whole] =
            [(); 2].map(|()| processor(Plugin::Microphone, "Array = em64", rate, [64; 2]));
        let mut peak = 0.0f64;
        for _ in 0..300 {
            let param = [params[random.usize(..params.len())], Param::Radius, Param::NoiseLimit]
                [random.usize(..3)];
            let (value, frames) = (
                param.range().value_at(between(&mut random, -0.2, 1.2) as f32),
                random.usize(1..900),
            );
            let mut inputs: Vec<_> = (0..64).map(|_| noise(&mut random, 300)).collect();
            inputs[0][0] = f32::NAN;
            let mut other = inputs.clone();
            for each in [&mut cut, &mut whole] {
                each.begin_block(300);
                each.reach(param, value, frames);
            }
            whole.process(&inputs, &mut other);
            let heard = run(&mut cut, &inputs, 64).concat();
            peak = peak.max(largest(heard.iter().copied()));
            assert!(
                largest(heard.iter().zip(other.concat()).map(|(a, b)| a - b)) <= 1e-4 * peak,
                "{rate} {param:?}"
            );
        }
        assert!((0.1..1e4).contains(&peak), "{peak}");
    }
}

#[test]
fn own_array_plays_as_its_built_in_twin_is_saved_and_says_what_it_cannot_do() {
    let plain = settings(Plugin::Microphone, "Array = Own; Radius = 49");
    let bare = Settings::new(Plugin::Microphone);
    let own = |directions: &[Direction], settings| {
        Array::from_layout(
            &Layout::from_directions("mine", directions).unwrap(),
            Baffle::Rigid,
            settings,
        )
    };
    let capsules = Array::built_in(ArrayModel::Zm1).unwrap().capsules();
    let directions: Vec<_> = capsules
        .iter()
        .map(|&[azimuth, elevation]| Direction::from_degrees(azimuth, elevation))
        .collect();
    let mut extras = Extras::default();
    extras.array = Some(own(&directions, &plain).unwrap());
    let saved = State { settings: plain.clone(), window: None, room: None, head: None }
        .to_bytes_with_extras(&extras);
    let (state, loaded) = State::with_extras_from_bytes(&saved, Plugin::Microphone).unwrap();
    let mut random = fastrand::Rng::with_seed(4);
    let inputs: Vec<_> = (0..19).map(|_| noise(&mut random, 500)).collect();
    let play = |inputs: &[Vec<f32>], array| {
        run(
            &mut Processor::microphone(
                state.settings.clone(),
                Setup::new(48_000.0, inputs.len(), 25).unwrap(),
                array,
            ),
            inputs,
            25,
        )
    };
    let twin =
        run(&mut processor(Plugin::Microphone, "Array = ZM-1", 48_000.0, [19, 25]), &inputs, 25);
    assert!(difference(&play(&inputs, loaded.array.clone()), &twin) < 1e-5);
    assert_eq!(
        largest([play(&inputs, None), play(&inputs[..18], loaded.array)].concat().concat()),
        0.0
    );

    assert_eq!(
        [8, 12, 64].map(|count| own(&Direction::spiral(count), &plain).unwrap().order()),
        [1, 2, 7]
    );
    assert!(own(&Direction::ring(16), &plain).unwrap_err().to_string().contains("order 0 alone"));
    assert!(own(&directions, &bare).unwrap_err().to_string().contains("no radius"));
    assert!(own(&Direction::spiral(65), &plain).is_err());
}
