//! What a client asks for: a number of channels, a sample rate and a loudness.

use crate::Folder;
use std::f64::consts::TAU;
use zonal_core::files::audio::{Encoding, Writer};
use zonal_measure::{difference, level};

fn sine(hertz: f64, rate: u32, frames: usize) -> Vec<f32> {
    (0..frames).map(|at| 0.5 * (TAU * hertz * at as f64 / f64::from(rate)).sin() as f32).collect()
}

fn peak_db(channel: &[f32]) -> f32 {
    assert!(channel.iter().all(|sample| sample.is_finite()));
    20.0 * channel.iter().fold(0.0, |peak, sample| sample.abs().max(peak)).log10()
}

#[test]
fn stream_is_cut_to_a_lower_order_or_padded() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 2 --azimuth 50 --elevation 20");
    let scene = folder.gains("scene.wav");
    for (channels, sounding, order) in [(4, 4, 1), (7, 4, 1), (16, 9, 3)] {
        let said = folder.run(&format!("shape scene.wav out.caf --channels {channels}"));
        assert!(said.contains(&format!("AmbiX of order {order} ({channels} channels")), "{said}");
        assert_eq!(said.contains("warning"), channels == 7);
        let expected = [&scene[..sounding], &vec![0; channels - sounding]].concat();
        assert_eq!(folder.gains("out.caf"), expected);
    }
    let pair = [folder.read("in.wav"), folder.read("in.wav")].concat();
    folder.write("locked.wav", &[folder.read("scene.wav"), pair].concat());
    folder.run("shape locked.wav six.wav --channels 6");
    assert_eq!(folder.gains("six.wav"), [&scene[..4], &[1000; 2]].concat());
    assert!(
        folder.run("shape locked.wav four.wav --channels 4").contains("left out of 4 channels")
    );
}

#[test]
fn resampled_sine_is_the_sine_at_the_new_rate() {
    let rates = [44_100, 48_000, 96_000];
    for (from, to) in rates.into_iter().flat_map(|from| rates.map(|to| (from, to))) {
        let folder = Folder::new();
        let beyond = 0.5 * f64::from(from.min(to)) + 100.0;
        let tones = [100.0, 10_000.0, 20_000.0, if from > to { beyond } else { 1000.0 }];
        let path = folder.0.path().join("tones.wav");
        let mut writer = Writer::create(&path, from.into(), 4, Encoding::Float32).unwrap();
        writer.write(&tones.map(|hertz| sine(hertz, from, from as usize / 4))).unwrap();
        writer.finish().unwrap();
        folder.run(&format!("shape tones.wav out.wav --rate {to}"));
        for (channel, hertz) in folder.read("out.wav").iter().zip(tones) {
            let frames = to as usize / 4;
            assert_eq!(channel.len(), frames);
            let ideal = sine(if hertz == beyond { 0.0 } else { hertz }, to, frames);
            let error: Vec<f32> = channel.iter().zip(ideal).map(|(a, b)| a - b).collect();
            let worst = peak_db(&error[frames / 4..3 * frames / 4]) + 6.0;
            assert!(worst < -100.0, "{hertz} Hz from {from} to {to}: {worst} dB");
        }
    }
}

/// BS.1770: a full-scale sine of 997 Hz in one front channel has -3.01 LUFS, and 1.5 more at a side.
#[test]
fn loudness_counts_each_loudspeaker_by_its_place_and_a_scene_at_the_ears() {
    let folder = Folder::new();
    folder.write("tone.wav", &[sine(997.0, 48_000, 24_000)]);
    let loudness = |name: &str, weights: &[f32]| {
        let powers = folder.read(name).into_iter().map(|channel| peak_db(&channel[2000..20_000]));
        let sum: f32 = powers.zip(weights).map(|(db, weight)| weight * 10f32.powf(db / 10.0)).sum();
        10.0 * sum.log10() - 3.01
    };
    folder.run("encode tone.wav scene.wav --order 2 --azimuth 100 --gain -50");
    for (line, weights) in [
        ("decode scene.wav out.wav --stereo", &[1.0; 2][..]),
        ("beam scene.wav out.wav --azimuth 90", &[1.0]),
        ("decode scene.wav out.wav --layout 5.1", &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41]),
        (
            "decode scene.wav out.wav --layout 7.1 --channel-order wav",
            &[1., 1., 1., 0., 1., 1., 1.41, 1.41],
        ),
    ] {
        assert!(folder.run(&format!("{line} --lufs -23")).contains("-23.0 LUFS"));
        assert!((loudness("out.wav", weights) + 23.0).abs() < 0.05, "{line}");
    }
    folder.run("shape scene.wav fuma.wav --to fuma --lufs -30");
    folder.run("decode fuma.wav ears.wav --binaural");
    assert!((loudness("ears.wav", &[1.0; 2]) + 30.0).abs() < 0.05);
}

#[test]
fn loudness_stops_at_the_true_peak_and_leaves_silence_alone() {
    let folder = Folder::new();
    // Its samples lie 3 dB below the peaks between them.
    let tone = (0..24_000)
        .map(|at| [0.1, 0.1, -0.1, -0.1][at % 4] * (at.min(23_999 - at).min(500) as f32 / 500.0));
    folder.write("tone.wav", &[tone.collect()]);
    let said = folder.run("beam tone.wav out.wav --lufs 0");
    assert!(said.contains("LU short of 0 LUFS") && said.contains("-1 dBTP"), "{said}");
    assert!((-4.4..-4.0).contains(&peak_db(&folder.read("out.wav")[0])));
    folder.run("encode in.wav plain.wav");
    assert!(folder.run("encode in.wav short.wav --lufs -23").contains("shorter than 0.4 s"));
    let plain = folder.read("plain.wav");
    assert!(level(&plain) > 0.01 && difference(&folder.read("short.wav"), &plain) < 1e-6);
}

#[test]
fn file_that_players_will_not_understand_gets_a_warning() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 1 --gain -6");
    let decode = |rest: &str| folder.run(&format!("decode scene.wav --channel-order wav {rest}"));
    assert!(
        decode("a.opus --layout 5.1.4").contains("Opus cannot hold this layout's channel mask")
    );
    assert!(decode("a.flac --layout 5.1 --bits 32").contains("FLAC of 32 bits"));
    assert!(!(decode("b.opus --layout 5.1") + &decode("b.flac --layout 5.1")).contains("warning"));
}

#[test]
fn lfe_gain_finds_its_channel() {
    let folder = Folder::new();
    folder.write_text("bed.csv", "name,azimuth\nL,30\nLFE,\nR,-30\n");
    let click = |channel| (0..3).map(|frame| f32::from(frame == channel)).collect();
    folder.write("bed.wav", &[0, 1, 2].map(click));
    folder.run("encode bed.wav out.wav --order 1 --layout bed.csv --lfe-gain -20");
    assert!(difference(&folder.read("out.wav")[..1], &[vec![1.0, 0.1, 1.0]]) < 1e-6);
    assert!(folder.run("encode in.wav none.wav --lfe-gain -20").contains("does nothing"));
}
