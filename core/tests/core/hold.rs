//! `Hold`, against what the Decoder really makes of a source.

use crate::playing::{impulse, run, settings, tone, transform};
use crate::{assert_near, between};
use std::sync::Arc;
use zonal_core::decoder::Room;
use zonal_core::dsp::{DecoderHandle, DecoderSet, Processor, Setup, VectorUnit, hold_tail};
use zonal_core::head::{Head, Measurement};
use zonal_core::hold::{Drift, Powers};
use zonal_core::layout::Layout;
use zonal_core::params::{Hold, Param, Product, Settings};
use zonal_core::{Basis, Direction};
use zonal_measure::{difference, largest, level, roughness};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 4096;
const DESIGNS: [&str; 6] = [
    "Design A = In-phase; Normalise = Energy",
    "Design A = Cap; Angle A = 360",
    "Design A = Basic; Design B = Cap; Angle B = 200; Morph = 50; Normalise = On-axis",
    "Design A = Basic; Order = 0.5",
    "Design A = Basic; Compensate = Max-rE",
    "Design A = Basic; Bands = 2; Crossover 1 = 2000; Band Order 2 = 1",
];

/// A power for each bin of the transform.
type Spectrum = Vec<f64>;

fn power(channels: &[Vec<f32>]) -> Spectrum {
    let mut sum = vec![0.0; channels[0].len() / 2 + 1];
    for channel in channels {
        for (sum, bin) in sum.iter_mut().zip(transform(channel)) {
            *sum += f64::from(bin.norm_sqr());
        }
    }
    sum
}

/// What comes out for each degree, as a mean over all directions, from a click on each harmonic.
fn by_degree(decoder: &mut Processor, basis: Basis, outputs: usize) -> Vec<Spectrum> {
    let mut degrees = vec![vec![0.0; FRAMES / 2 + 1]; basis.order() + 1];
    for harmonic in 0..basis.count() {
        decoder.reset();
        let degree = basis.degree(harmonic);
        let heard = power(&run(decoder, &impulse(harmonic, FRAMES), outputs));
        for (sum, power) in degrees[degree].iter_mut().zip(heard) {
            *sum += power / basis.multiplicity(degree);
        }
    }
    degrees
}

/// Pink noise in the octaves from 125 Hz to 16 kHz, in dB.
fn octaves(degrees: &[Spectrum], rate: f64) -> [f64; 8] {
    std::array::from_fn(|octave| {
        let hertz = |bin: usize| bin as f64 * rate / FRAMES as f64;
        let is_inside = |&bin: &usize| {
            ((hertz(bin) / 125.0).log2() - octave as f64).abs() <= 0.5 && hertz(bin) <= 20e3
        };
        let pink = |bin: usize| degrees.iter().map(|each| each[bin]).sum::<f64>() / hertz(bin);
        10.0 * (1..FRAMES / 2).filter(is_inside).map(pink).sum::<f64>().log10()
    })
}

fn worst_octave(heard: &[Spectrum], reference: &[Spectrum], rate: f64) -> f64 {
    largest(octaves(heard, rate).iter().zip(octaves(reference, rate)).map(|(a, b)| a - b))
}

/// `decoder`'s degrees, each through the response that an encoder has for it.
fn through(decoder: &[Spectrum], responses: &[Vec<f32>]) -> Vec<Spectrum> {
    let product = |(decoder, response): (&Spectrum, &Vec<f32>)| {
        decoder.iter().zip(power(std::slice::from_ref(response))).map(|(a, b)| a * b).collect()
    };
    decoder.iter().zip(responses).map(product).collect()
}

fn headphones(rate: f64) -> Vec<Spectrum> {
    let mut decoder =
        Processor::new(Settings::new(Product::Decoder), Setup::new(rate, 64, 2).unwrap());
    by_degree(&mut decoder, Basis::Spherical(7), 2)
}

/// At the zenith each degree's zonal harmonic is 1.
fn zonal(outputs: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    (0..8).map(|degree| outputs[degree * (degree + 1)].clone()).collect()
}

fn panner(values: &str) -> Vec<Vec<f32>> {
    let panner = settings(Product::Panner, &format!("Elevation = 90; {values}"));
    zonal(run(
        &mut Processor::new(panner, Setup::new(RATE, 1, 64).unwrap()),
        &impulse(0, FRAMES),
        64,
    ))
}

#[test]
fn panner_shaper_and_each_source_of_a_multi_keep_every_octave_on_headphones() {
    let basic = headphones(RATE);
    for design in DESIGNS {
        let heard = through(&basic, &panner(&format!("{design}; Hold = Headphones")));
        assert_near(worst_octave(&heard, &basic, RATE), 0.0, 0.5, design);
        assert!(worst_octave(&through(&basic, &panner(design)), &basic, RATE) > 3.0, "{design}");
    }

    let distances = [1.0, 0.8, 0.6, 0.4, 0.2, 0.0];
    let places = (1..).zip(distances).map(|(number, distance)| {
        format!("Elevation {number} = 90; Distance {number} = {distance};")
    });
    let multi = settings(
        Product::Multi,
        &format!("Sources = 6; Hold = Headphones; {}", places.collect::<String>()),
    );
    for unit in VectorUnit::available() {
        let mut multi = Processor::new(multi.clone(), Setup::new(RATE, 6, 64).unwrap().on(unit));
        for source in 0..distances.len() {
            let heard = through(&basic, &zonal(run(&mut multi, &impulse(source, FRAMES), 64)));
            assert_near(worst_octave(&heard, &basic, RATE), 0.0, 0.5, (unit.name(), source));
        }
    }

    for rate in [44_100.0, 96_000.0] {
        let basic = headphones(rate);
        for design in DESIGNS {
            let shaper = settings(Product::Shaper, &format!("{design}; Hold = Headphones"));
            let mut shaper = Processor::new(shaper, Setup::new(rate, 64, 64).unwrap());
            let clicks = vec![impulse(0, FRAMES).remove(0); 64];
            let heard = through(&basic, &zonal(run(&mut shaper, &clicks, 64)));
            assert_near(worst_octave(&heard, &basic, rate), 0.0, 0.6, (rate, design));
        }
    }
}

/// A ball whose ears hear late and dull from the far side.
fn ball() -> Arc<Head> {
    let measure = |step: u16| {
        let height = 1.0 - (f64::from(step) + 0.5) / 100.0;
        let direction =
            Direction::from_degrees(137.5 * f64::from(step), height.asin().to_degrees());
        let ear = |azimuth: f64| {
            let far = (1.0 - direction.cosine_to(Direction::from_degrees(azimuth, 0.0))) / 2.0;
            let pole = 0.6 * far as f32;
            let mut taps = vec![0.0; 20 + (30.0 * far) as usize];
            taps.extend((0..).map(|at| (1.0 - pole) * pole.powi(at)).take(128 - taps.len()));
            taps
        };
        Measurement { direction, ears: [90.0, -90.0].map(ear), delays: [0.0; 2] }
    };
    Arc::new(
        Head::from_measurements("Ball", RATE, &(0..200).map(measure).collect::<Vec<_>>()).unwrap(),
    )
}

#[test]
fn decoder_holds_its_own_head_or_room_and_follows_a_new_one() {
    let speakers = "Output = Loudspeakers; Design A = Max-rE";
    let ears = "Weight Headphones = On; Design A = Basic";
    for (room, head, plain) in [
        ("Quad", Head::built_in(), ears.to_owned()),
        ("Quad", ball(), ears.to_owned()),
        ("Quad", Head::built_in(), format!("{ears}; Format = Circular SN2D")),
        ("5.1", Head::built_in(), format!("{speakers}; Method = AllRAD; Dimension = 2")),
        ("7.1.4", Head::built_in(), format!("{speakers}; Method = Sampling")),
        (
            "Ring 8",
            Head::built_in(),
            format!("{speakers}; Method = Mode matching; Format = Circular SN2D"),
        ),
    ] {
        let setup = Setup::new(RATE, 9, 12).unwrap();
        let reference = settings(Product::Decoder, &plain);
        let basis = setup.basis_for(&reference);
        let set = |room, head: &Head| {
            let mut room = Room::new(Layout::built_in(room).unwrap()).unwrap();
            DecoderSet::new(&mut room, head, setup, &[reference.format()])
        };
        let handle = Arc::<DecoderHandle>::default();
        let mut decoder =
            Processor::decoder(reference.clone(), setup, set(room, &head), handle.clone());
        let expected = by_degree(&mut decoder, basis, 12);
        // Loudspeakers get a gain for each band, which is not exact where two meet.
        for design in &DESIGNS[..if plain.starts_with(ears) { 6 } else { 5 }] {
            let held = settings(Product::Decoder, &format!("{plain}; {design}; Hold = Headphones"));
            for param in Product::Decoder.params() {
                decoder.set(param, held.get(param));
            }
            let heard = by_degree(&mut decoder, basis, 12);
            assert_near(worst_octave(&heard, &expected, RATE), 0.0, 0.5, (room, &plain, design));
        }

        let mut played = [set(room, &head), set("Cube", &ball())].map(|first| {
            let handle = Arc::<DecoderHandle>::default();
            let mut decoder =
                Processor::decoder(decoder.settings().clone(), setup, first, handle.clone());
            run(&mut decoder, &impulse(0, 100), 12);
            handle.send(set(room, &head));
            run(&mut decoder, &[vec![0.0; 8000]], 12);
            decoder
        });
        let [kept, changed] = played.each_mut().map(|each| run(each, &impulse(0, 600), 12));
        assert_near(difference(&kept, &changed), 0.0, 1e-5, (room, &plain));
    }
}

#[test]
fn loudspeakers_get_one_gain_for_each_band_and_no_filter() {
    let basis = Basis::Spherical(7);
    let room = |name| {
        let mut room = Room::new(Layout::built_in(name).unwrap()).unwrap();
        let setup = Setup::new(RATE, 64, 24).unwrap();
        let plain = settings(Product::Decoder, "Output = Loudspeakers");
        let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[plain.format()]);
        by_degree(&mut Processor::decoder(plain, setup, set, Arc::default()), basis, 24)
    };
    let basic = room("22.2");
    for design in &DESIGNS[..5] {
        let responses = panner(&format!("{design}; Hold = Loudspeakers"));
        assert_eq!(largest(responses.iter().flat_map(|each| &each[1..]).copied()), 0.0);
        assert_near(worst_octave(&through(&basic, &responses), &basic, RATE), 0.0, 1.6, design);
    }
    let bass: f32 = panner("Bands = 2; Band Order 1 = 1; Band Gain 1 = -6; Hold = Loudspeakers")[0]
        .iter()
        .sum();
    let whole = panner("Order = 1; Gain = -6; Hold = Loudspeakers")[0][0];
    assert_near(bass.into(), whole.into(), 1e-4, "a band's gain stays outside");
}

#[test]
fn basic_omni_and_the_stereo_panner_are_left_alone_and_the_users_gains_stay_outside() {
    for hold in ["Headphones", "Loudspeakers"] {
        for (product, outputs, values) in [
            (Product::Panner, 16, "Azimuth = 20; Gain = -5"),
            (Product::Panner, 2, "Design A = In-phase"),
            (Product::Multi, 16, "Omni 1 = On; Design A = In-phase; Gain 1 = 3"),
            (Product::Shaper, 16, "Bands = 2; Band Gain 2 = -9"),
        ] {
            let [plain, held] = ["Off", hold].map(|hold| {
                let settings = settings(product, &format!("{values}; Hold = {hold}"));
                let inputs = if product == Product::Shaper { 16 } else { 1 };
                let mut processor =
                    Processor::new(settings, Setup::new(RATE, inputs, outputs).unwrap());
                run(&mut processor, &impulse(0, 500), outputs)
            });
            assert_near(difference(&plain, &held), 0.0, 1e-6, (hold, values));
        }
    }
}

#[test]
fn equaliser_has_minimum_phase_and_rings_no_longer_than_it_says() {
    let taps = panner("Distance = 0; Hold = Headphones").remove(0);
    // Only then is the first tap the geometric mean of the magnitudes.
    let logarithms: f64 =
        power(std::slice::from_ref(&taps)).iter().map(|power| power.ln() / 2.0).sum();
    assert_near(f64::from(taps[0]).ln(), logarithms / (FRAMES / 2 + 1) as f64, 2e-3, "");
    assert!(largest(taps[hold_tail(RATE)..].iter().copied()) < 1e-6 * level(&[&taps]));
}

#[test]
fn tone_under_a_morph_to_a_cloud_has_no_zipper() {
    const SECOND: usize = RATE as usize;
    for hold in ["Headphones", "Loudspeakers"] {
        let cloud =
            settings(Product::Panner, &format!("Design B = Cap; Angle B = 360; Hold = {hold}"));
        let mut panner = Processor::new(cloud, Setup::new(RATE, 1, 64).unwrap());
        let tone = [tone(6000.0 / RATE, SECOND)];
        let mut heard = run(&mut panner, &tone, 64).remove(0);
        panner.reach(Param::Morph, 100.0, SECOND);
        for _ in 0..2 {
            heard.append(&mut run(&mut panner, &tone, 64)[0]);
        }
        for (at, sample) in heard.iter_mut().enumerate() {
            *sample *= (std::f32::consts::PI * at as f32 / (3 * SECOND) as f32).sin().powi(2);
        }
        let bins = power(&[heard]);
        let [all, near] =
            [&bins[..], &bins[3 * 5500..=3 * 6500]].map(|bins| bins.iter().sum::<f64>());
        let far = 10.0 * (1.0 - near / all).log10();
        println!("{hold}: {far:.1} dB");
        assert!(far < -80.0, "{hold}: {far} dB");
    }
}

#[test]
fn held_tone_has_no_clicks_while_the_depth_of_its_triangle_is_automated() {
    const BLOCK: usize = 100;
    let values = "Design B = In-phase; Morph = 50; Hold = Headphones; Morph Wave = Triangle; Morph Period = 0.125";
    let mut panner =
        Processor::new(settings(Product::Panner, values), Setup::new(RATE, 1, 64).unwrap());
    let mut heard = Vec::new();
    for (block, samples) in tone(3000.0 / RATE, 120 * BLOCK).chunks(BLOCK).enumerate() {
        let depth = 0.7 + 0.29 * (block as f32).to_radians().sin();
        panner.set(Param::MorphDepth, Param::MorphDepth.range().value_at(depth));
        let mut output = [[f32::NAN; BLOCK]];
        panner.process(&[samples], &mut output);
        heard.extend(output[0]);
    }
    let length = heard.len() as f32;
    for (at, sample) in heard.iter_mut().enumerate() {
        *sample *= (std::f32::consts::PI * at as f32 / length).sin().powi(4);
    }
    // A bin is 4 Hz wide, and the wave's own sidebands lie within 2 kHz.
    let bins = power(&[heard]);
    let far = 10.0 * (bins[5000 / 4..].iter().sum::<f64>() / bins.iter().sum::<f64>()).log10();
    println!("{far:.1} dB");
    assert!(far < -70.0, "{far} dB");
}

#[test]
fn moving_design_is_held_on_every_sample_and_a_locate_from_silence_starts_held() {
    let inputs = [tone(5000.0 / RATE, 24_000)];
    for hold in ["Headphones", "Loudspeakers"] {
        for (param, end) in [
            (Param::Morph, 100.0),
            (Param::Distance, 0.2),
            (Param::BandOrder2, 2.0),
            (Param::Crossover1, 4000.0),
        ] {
            let values = format!(
                "Design A = Max-rE; Design B = In-phase; Bands = 2; Band Order 2 = 3; Hold = {hold}"
            );
            let first = settings(Product::Panner, &values);
            let start =
                |settings: Settings| Processor::new(settings, Setup::new(RATE, 1, 25).unwrap());
            let mut moving = start(first.clone());
            run(&mut moving, &[vec![0.0]], 25);
            moving.reach(param, end, 24_000);
            let heard = run(&mut moving, &inputs, 25).remove(0);
            let range = param.range();
            let halfway =
                range.value_at((range.position(first.get(param)) + range.position(end)) / 2.0);
            let still = run(&mut start(first.clone().with(param, halfway)), &inputs, 25);
            let around = 11_995..12_004;
            let error = difference(&[&heard[around.clone()]], &[&still[0][around]]);
            assert_near(error / level(&still[..1]), 0.0, 5e-3, (hold, param));

            let mut located = start(first);
            run(&mut located, &[vec![0.0]], 25);
            located.locate();
            located.set(param, halfway);
            assert_near(
                difference(&run(&mut located, &inputs, 25), &still),
                0.0,
                1e-5,
                (hold, param),
            );
        }
    }
}

#[test]
fn switching_does_not_click_and_a_jump_of_the_morph_does_not_swell() {
    let tone = [tone(3000.0 / RATE, 4800)];
    let cloud =
        settings(Product::Panner, "Design B = Cap; Angle B = 360; Morph = 100; Normalise = Energy");
    let mut panner = Processor::new(cloud, Setup::new(RATE, 1, 64).unwrap());
    let mut heard = run(&mut panner, &tone, 64).remove(0);
    let mut calm = roughness(&heard);
    for hold in [1.0, 2.0, 0.0, 2.0, 1.0, 0.0, 1.0] {
        panner.set(Param::Hold, hold);
        heard.append(&mut run(&mut panner, &tone, 64)[0]);
        calm = calm.max(roughness(&heard[heard.len() - 2000..]));
    }
    assert!(roughness(&heard) < 1.15 * calm, "{} against {calm}", roughness(&heard));

    panner.set(Param::Morph, 0.0);
    let outputs = run(&mut panner, &tone, 64);
    let mut decoder =
        Processor::new(Settings::new(Product::Decoder), Setup::new(RATE, 64, 2).unwrap());
    let ear = run(&mut decoder, &outputs, 2).remove(0);
    let ends = level(&[&ear[150..200], &ear[3000..]]);
    assert!(level(&[&ear]) < 1.15 * ends, "{} against {ends}", level(&[&ear]));
}

#[test]
fn any_settings_at_any_rate_stay_finite_within_24_db_and_sound_the_same_in_any_blocks() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let rate = [1e3, 8e3, 22_050.0, 48e3, 384e3][round % 5];
        let mut settings =
            Settings::new(Product::Panner).with(Param::Hold, random.usize(1..=2) as f64);
        for param in Param::design_section().chain([Param::Distance]) {
            let position = [0.0, 1.0, random.f32()][random.usize(..3)];
            if param != Param::Gain && !Param::BAND_GAINS.contains(&param) {
                settings.set(param, param.range().value_at(position));
            }
        }
        let setup = Setup::new(rate, 1, 64).unwrap();
        let mut panner = Processor::new(settings.clone(), setup);
        let w = run(&mut panner, &impulse(0, 2 * FRAMES), 64).remove(0);
        // FuMa's W is 3 dB down, which only helps.
        let peak = 10.0 * largest(power(&[w])).log10();
        assert!(peak < 24.1, "{peak} dB in round {round}");

        let inputs = [tone(0.1, 700)];
        let morph = between(&mut random, 0.0, 100.0);
        let [mut cut, mut whole] = [0, 1].map(|_| Processor::new(settings.clone(), setup));
        cut.reach(Param::Morph, morph, 600);
        whole.reach(Param::Morph, morph, 600);
        let mut outputs = vec![vec![0.0; 700]; 64];
        whole.process(&inputs, &mut outputs);
        assert_near(difference(&run(&mut cut, &inputs, 64), &outputs), 0.0, 1e-6, round);
    }
}

#[test]
fn drift_is_what_the_decoder_plays() {
    let basic = headphones(RATE);
    let basis = Basis::Spherical(7);
    let head = Powers::typical(Hold::Headphones, basis);
    let reference = octaves(&basic, RATE);
    for design in DESIGNS {
        for hold in ["Off", "Headphones", "Loudspeakers"] {
            let values = format!("{design}; Hold = {hold}");
            let heard = octaves(&through(&basic, &panner(&values)), RATE);
            // BS.1770's weights for those octaves, in dB. The first stands for the bass too.
            let k = [1.5, 0.0, 0.0, 0.7, 3.0, 4.0, 4.0, 3.2];
            let mean = |first: usize, weights: [f64; 8]| {
                let sum = |change: &dyn Fn(usize) -> f64| -> f64 {
                    (first..8).map(|at| 10f64.powf((weights[at] + change(at)) / 10.0)).sum()
                };
                10.0 * (sum(&|at| heard[at] - reference[at]) / sum(&|_| 0.0)).log10()
            };
            let drift = Drift::new(&settings(Product::Panner, &values), basis, &head, 0.0, 1.0);
            assert_near(drift.loudness, mean(0, k), 0.3, &values);
            assert_near(drift.treble, mean(5, [0.0; 8]), 0.4, &values);
        }
    }
}
