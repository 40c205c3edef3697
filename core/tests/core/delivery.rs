//! Compressed files, pipes, dither and the plain header.

use crate::labels::{open, wav};
use crate::{noise, refusal};
use std::f64::consts::TAU;
use std::io::Cursor;
use zonal_core::files::audio::{Encoding, Reader, Spec, Writer};
use zonal_measure::{difference, level};

fn written(name: &str, spec: &Spec, channels: &[Vec<f32>]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let mut writer = Writer::with_spec(&path, spec).unwrap();
    writer.write(channels).unwrap();
    writer.finish().unwrap();
    std::fs::read(path).unwrap()
}

/// A tone of its own on each channel.
fn tones(channels: usize, rate: f64, frames: usize) -> Vec<Vec<f32>> {
    let tone =
        |channel: usize, at: usize| (TAU * (200 + 130 * channel) as f64 * at as f64 / rate).sin();
    (0..channels)
        .map(|channel| (0..frames).map(|at| 0.25 * tone(channel, at) as f32).collect())
        .collect()
}

#[test]
fn flac_holds_the_same_integers_as_wav() {
    let mut random = fastrand::Rng::with_seed(4);
    for (count, bytes) in [(1, 2), (2, 3), (4, 4), (8, 3)] {
        let channels: Vec<Vec<f32>> = (0..count).map(|_| noise(&mut random, 5001)).collect();
        let spec = Spec::new(44_100.0, count, Encoding::Integer(bytes));
        let [flac, wav] = ["a.flac", "a.wav"]
            .map(|name| open(&written(name, &spec, &channels)).unwrap().read_to_end().unwrap());
        assert!(flac == wav && difference(&flac, &channels) < 2e-5, "{count}");
    }
}

#[test]
fn opus_keeps_each_channel_in_its_place_and_in_time_at_any_rate() {
    for (count, mask, rate) in
        [(1, 0, 48_000.0), (2, 0, 44_100.0), (6, 0x3f, 96_000.0), (9, 0, 8000.0)]
    {
        let mut spec = Spec::new(rate, count, Encoding::Float32);
        spec.channel_mask = mask;
        let file = written("a.opus", &spec, &tones(count, rate, rate as usize / 4));
        let read = open(&file).unwrap().read_to_end().unwrap();
        assert_eq!((read.len(), read[0].len()), (count, 12_000), "{rate}");
        for (read, tone) in read.iter().zip(tones(count, 48_000.0, 12_000)) {
            let error = difference(&[&read[1000..11_000]], &[&tone[1000..11_000]]);
            assert!(error < 0.03, "{count} channels at {rate} Hz: {error}");
        }
    }
}

#[test]
fn kind_that_cannot_hold_the_samples_says_so_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let refused = |channels, encoding| {
        refusal(Writer::create(&folder.path().join("a.flac"), 48_000.0, channels, encoding))
    };
    assert!(refused(9, Encoding::Integer(3)).contains("up to 8 channels, and not 9"));
    assert!(refused(2, Encoding::Float32).contains("not floats"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

/// Rounding adds a twelfth of a step squared, and triangular noise a sixth (Lipshitz, Wannamaker
/// and Vanderkooy, 1992).
#[test]
fn dither_keeps_what_is_below_one_step_with_noise_of_half_a_step() {
    let step = 1.0 / 32768.0;
    let mut spec = Spec::new(48_000.0, 2, Encoding::Integer(2));
    spec.dithers = true;
    let levels = [0.0, 0.3];
    let read =
        open(&written("a.wav", &spec, &levels.map(|level| vec![level * step; 40_000]))).unwrap();
    for (channel, level) in read.read_to_end().unwrap().iter().zip(levels) {
        let mean = |power| {
            channel.iter().map(|sample| (sample / step - level).powi(power)).sum::<f32>() / 40_000.0
        };
        assert!(mean(1).abs() < 0.01 && (mean(2) - 0.25).abs() < 0.01, "{} {}", mean(1), mean(2));
    }
}

#[test]
fn mono_and_stereo_of_16_bits_have_the_plain_header() {
    for (count, bytes, tag) in
        [(1, 2, [1, 0]), (2, 2, [1, 0]), (2, 3, [0xfe, 0xff]), (4, 2, [0xfe, 0xff])]
    {
        let file = written(
            "a.wav",
            &Spec::new(8000.0, count, Encoding::Integer(bytes)),
            &tones(count, 8000.0, 9),
        );
        let at = file.windows(4).position(|name| name == b"fmt ").unwrap();
        assert_eq!((&file[at + 8..at + 10], at == 12), (&tag[..], tag == [1, 0]));
        assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
    }
}

#[test]
fn pipe_gives_what_the_file_does_whatever_its_size_says() {
    let whole = wav(4, 0, &[(b"LIST", b"odd".to_vec())]);
    let samples = open(&whole).unwrap().read_to_end().unwrap();
    assert!(level(&samples) > 0.01);
    let piped =
        |bytes: &[u8]| Reader::from_stream(Cursor::new(bytes.to_vec()), "a pipe")?.read_to_end();
    let start = whole.len() - 2400;
    for size in [2400, 0, 803, 0x7fff_f000, u32::MAX] {
        let file = [&whole[..start - 4], &size.to_le_bytes(), &whole[start..]].concat();
        assert_eq!(piped(&file).unwrap(), samples, "{size}");
    }
    assert_eq!(piped(&[&whole[..], b"LIST\x04\0\0\0INFO"].concat()).unwrap(), samples);
    assert!(
        refusal(piped(&whole[..start + 800])).contains("a pipe: at 0.013 s: the file is cut off")
    );
    assert!(refusal(piped(b"fLaC and so on")).contains("only WAV"));
}
