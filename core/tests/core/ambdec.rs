//! Dual-band decoding: the preset, and the matrices of AmbDec files.

use crate::playing::{response, run};
use crate::{assert_near, refusal};
use realfft::num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::Arc;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::files::layout::{LayoutFile, to_json};
use zonal_core::files::preset::Preset;
use zonal_core::files::state::State;
use zonal_core::head::Head;
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Product, Settings, from_matrix};
use zonal_core::{Basis, Direction, Format};

const RATE: f64 = 48_000.0;
const SOURCE_DEGREES: f64 = 17.0;

/// A second-order decoder for a hexagon. `levels` are those of W and of degree 2 in its scale.
fn hexagon(scale: &str, levels: [f64; 3], options: &str) -> String {
    let azimuths = [0, 1, 2, 3, 4, 5].map(|place| 30.0 + 60.0 * f64::from(place));
    let speakers = azimuths.map(|azimuth| format!("add_spkr S 2.0 {azimuth} 0.0\n")).concat();
    let row = |azimuth: f64| {
        let (sine, cosine) = azimuth.to_radians().sin_cos();
        let (second_sine, second_cosine) = (2.0 * azimuth).to_radians().sin_cos();
        // In the order of ACN 0, 1, 3, 4 and 8.
        let [w, first, second] = levels.map(|level| 1.0 / (3.0 * level));
        let gains =
            [w / 2.0, first * sine, first * cosine, second * second_sine, second * second_cosine];
        format!("add_row {}\n", gains.map(|gain| gain.to_string()).join(" "))
    };
    let rows = azimuths.map(row).concat();
    let max_re = format!("1 {} 0.5 0", 0.75f64.sqrt());
    format!(
        "/description Six\n/version 3\n/dec/chan_mask 11b\n/dec/freq_bands 2\n/dec/speakers 6\n\
         /dec/coeff_scale {scale}\n/opt/delay_comp on\n{options}\n/speakers/{{\n{speakers}/}}\n\
         /lfmatrix/{{\norder_gain 1 1 1 0\n{rows}/}}\n/hfmatrix/{{\norder_gain {max_re}\n{rows}/}}\n/end\n"
    )
}

pub fn fuma_hexagon() -> String {
    hexagon("fuma", [FRAC_1_SQRT_2, 1.0, 1.0], "/opt/xover_freq 400")
}

fn imported(text: &str) -> zonal_core::Result<Room> {
    LayoutFile::parse(text.as_bytes(), "file")?.into_imported_room()
}

/// Each loudspeaker's impulse response to a source on the horizon.
fn play(mut room: Room, settings: Settings, basis: Basis) -> Vec<Vec<f32>> {
    let asked = room.imported().map(|matrix| from_matrix(matrix, &settings)).unwrap_or_default();
    let settings = settings.with_all(asked).with(Param::Output, 2.0);
    let outputs = room.channels();
    let setup = Setup::new(RATE, basis.count(), outputs).unwrap();
    let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[settings.format()]);
    let mut gains = vec![0.0; basis.count()];
    basis.evaluate(Direction::from_degrees(SOURCE_DEGREES, 0.0), &mut gains);
    let click = |gain: f64| [vec![gain as f32], vec![0.0; 999]].concat();
    let inputs: Vec<_> = gains.into_iter().map(click).collect();
    run(&mut Processor::decoder(settings, setup, set, Arc::default()), &inputs, outputs)
}

fn play_file(text: &str) -> Vec<Vec<f32>> {
    play(imported(text).unwrap(), Settings::new(Product::Decoder), Basis::Spherical(3))
}

/// The pressure, the energy, rV and rE of an even ring that starts at `first` degrees.
fn measures(taps: &[Vec<f32>], first: f64, frequency: f64) -> [f64; 4] {
    let gains: Vec<Complex64> = taps.iter().map(|each| response(each, frequency / RATE)).collect();
    let along = |place: usize| {
        (first + 360.0 * place as f64 / taps.len() as f64 - SOURCE_DEGREES).to_radians().cos()
    };
    let pressure: Complex64 = gains.iter().sum();
    let energy: f64 = gains.iter().map(Complex64::norm_sqr).sum();
    let placed = || gains.iter().enumerate();
    let velocity: Complex64 = placed().map(|(place, gain)| gain * along(place)).sum();
    let intensity: f64 = placed().map(|(place, gain)| gain.norm_sqr() * along(place)).sum();
    [pressure.norm(), energy, (velocity / pressure).re, intensity / energy]
}

#[test]
fn dual_band_preset_has_r_v_1_in_the_bass_and_the_longest_r_e_in_the_treble() {
    let file = include_bytes!("../../../assets/presets/dual-band-decoder.json");
    let values = Preset::parse(file).unwrap();
    for format in [Format::AmbiX, Format::CircularSn2d] {
        let settings = Settings::new(Product::Decoder)
            .with_all(values.values_for(Product::Decoder))
            .with_all([(Param::Dimension, 2.0), (Param::Format, f64::from(format as u8))]);
        let taps = play(
            Room::new(Layout::built_in("Ring 8").unwrap()).unwrap(),
            settings,
            format.basis(3),
        );
        let [bass, treble] = [5.0, 20e3].map(|frequency| measures(&taps, 0.0, frequency));
        assert_near(bass[2], 1.0, 1e-4, format);
        assert_near(treble[3], (PI / 8.0).cos(), 1e-4, format);
        if format.is_circular() {
            assert_near(treble[1] / bass[1], 1.0, 1e-3, "energy");
        }
    }
}

#[test]
fn own_matrices_play_alike_in_every_scale_and_meet_in_phase() {
    let second = 0.75f64.sqrt();
    for text in [
        fuma_hexagon(),
        hexagon("SN3D", [1.0, 1.0, second], "/opt/xover_freq 400.0 # Hz"),
        hexagon("n3d", [1.0, 3f64.sqrt(), second * 5f64.sqrt()], "/opt/xover_freq 400"),
    ] {
        let taps = play_file(&text);
        let [bass, middle, treble] = [5.0, 400.0, 20e3].map(|each| measures(&taps, 30.0, each));
        assert_near(bass[2], 1.0, 1e-4, "rV");
        assert_near(middle[2], (1.0 + second) / 2.0, 1e-5, "rV at the crossover");
        assert_near(treble[3], (PI / 6.0).cos(), 1e-4, "rE");
        for [pressure, ..] in [bass, middle, treble] {
            assert_near(pressure, 1.0, 1e-5, "pressure");
        }
    }
}

#[test]
fn ratio_lifts_the_high_band_and_lowers_the_low_one_by_half() {
    let taps = play_file(&fuma_hexagon().replace("freq 400", "freq 400\n/opt/xover_ratio 6"));
    let [bass, treble] = [1.0, 23e3].map(|each| 20.0 * measures(&taps, 30.0, each)[0].log10());
    assert_near(bass, -3.0, 1e-3, "bass");
    assert_near(treble, 3.0, 1e-3, "treble");
}

#[test]
fn single_band_is_a_plain_matrix() {
    let text = fuma_hexagon().replace("bands 2", "bands 1").replace("/lfmatrix", "/matrix");
    let taps = play_file(&text);
    assert!(taps.iter().all(|each| each[1..].iter().all(|&tap| tap == 0.0)));
    assert_near(measures(&taps, 30.0, 1e3)[2], 1.0, 1e-6, "rV");
}

#[test]
fn both_bands_are_saved_and_are_not_exported_as_one() {
    let mut room = imported(&fuma_hexagon()).unwrap();
    let settings = Settings::new(Product::Decoder);
    let state = State { settings, window: None, room: Some(room.clone()), head: None };
    assert_eq!(State::from_bytes(&state.to_bytes(), Product::Decoder).unwrap().room, state.room);
    let decoding = room.decoding(Basis::Spherical(2), Method::Sampling);
    assert!(refusal(to_json("Six", None, Some(&decoding))).contains("two bands"));
}

#[test]
fn faulty_matrices_are_refused_by_their_cause_and_the_layout_still_opens() {
    for (old, new, cause) in [
        ("/dec/chan_mask 11b", "/dec/hor_order 2", "version 3 only"),
        ("mask 11b", "mask 1b", "line 19: there are 5 gains, but /dec/chan_mask has 4"),
        ("mask 11b", "mask xyz", "hexadecimal"),
        ("mask 11b", "mask 1001b", "beyond order 3"),
        ("scale fuma", "scale maxn", "no scale \"maxn\""),
        ("bands 2", "bands 3", "1 or 2"),
        ("freq 400", "freq 0", "outside 20 Hz"),
        ("/opt/xover_freq 400", "", "/opt/xover_freq is missing"),
        ("/hfmatrix/{", "", "/hfmatrix/{ is missing"),
        ("order_gain 1 1 1 0", "order_gain 1 1", "too few"),
        ("order_gain 1 1 1 0", "add_row 1 1 1 1 1", "7 rows for 6"),
    ] {
        let text = fuma_hexagon().replace(old, new);
        assert!(refusal(imported(&text)).contains(cause), "{cause}: {}", refusal(imported(&text)));
        assert!(LayoutFile::parse(text.as_bytes(), "file").unwrap().into_room().is_ok());
    }
}
