//! Reading and writing sound.

use crate::{assert_near, data, noise, refusal};
use std::f64::consts::TAU;
use std::path::Path;
use zonal_core::Format;
use zonal_core::files::audio::{Encoding, Reader, Writer, Written};

pub fn write(path: &Path, channels: &[Vec<f32>], encoding: Encoding) -> Written {
    let mut writer = Writer::create(path, 44_100.0, channels.len(), encoding).unwrap();
    writer.write(channels).unwrap();
    writer.finish().unwrap()
}

#[test]
fn every_container_and_encoding_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(9);
    let channels: Vec<Vec<f32>> = (0..9).map(|_| noise(&mut random, 1501)).collect();
    for (name, format) in
        [("a b.wav", None), ("é.AMB", Some(Format::FuMa)), ("c.caf", Some(Format::AmbiX))]
    {
        for (encoding, step) in [
            (Encoding::Integer(2), 4e-5),
            (Encoding::Integer(3), 2e-7),
            (Encoding::Integer(4), 3e-8),
            (Encoding::Float32, 0.0),
            (Encoding::Float64, 0.0),
        ] {
            write(&folder.path().join(name), &channels, encoding);
            let reader = Reader::open(&folder.path().join(name)).unwrap();
            assert_eq!(
                (reader.rate(), reader.frames(), reader.format()),
                (44_100.0, Some(1501), format)
            );
            let read = reader.read_to_end().unwrap().concat();
            assert_eq!(read.len(), 9 * 1501);
            for (&a, b) in read.iter().zip(channels.concat()) {
                assert_near(a.into(), b.into(), step, name);
            }
        }
    }
}

/// The file is from `sox -n -r 8000 -b 24 -c 2 tones.flac synth 0.05 sine 400 sine 1000 vol 0.5`.
#[test]
fn flac_from_another_encoder_holds_its_tones() {
    let channels = Reader::open(&data("tones.flac")).unwrap().read_to_end().unwrap();
    for (channel, hertz) in channels.iter().zip([400.0, 1000.0]) {
        assert_eq!(channel.len(), 400);
        for (at, &sample) in channel.iter().enumerate().take(300).skip(100) {
            assert_near(sample.into(), 0.5 * (TAU * hertz * at as f64 / 8000.0).sin(), 2e-3, at);
        }
    }
}

#[test]
fn integers_clip_and_say_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loud.wav");
    assert_eq!(
        write(&path, &[vec![0.5, 2.0, -1.5]], Encoding::Integer(2)),
        Written { frames: 3, peak: 2.0, clipped: 2 }
    );
    assert_eq!(
        Reader::open(&path).unwrap().read_to_end().unwrap(),
        [[0.5, 32767.0 / 32768.0, -1.0]]
    );
}

#[test]
fn cut_off_file_says_where() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["cut.wav", "cut.caf"] {
        let path = folder.path().join(name);
        write(&path, &[vec![0.1; 44_100]], Encoding::Float32);
        let file = std::fs::File::options().write(true).open(&path).unwrap();
        file.set_len(file.metadata().unwrap().len() - 4 * 22_050).unwrap();
        assert!(refusal(Reader::open(&path)).ends_with(&format!(
            "{name}: the file is cut off at 0.500 s, after 22050 of 44100 frames"
        )));
    }
}

#[test]
fn unfinished_file_leaves_the_older_one_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take.wav");
    std::fs::write(&path, "older").unwrap();
    Writer::create(&path, 48_000.0, 1, Encoding::Float32).unwrap().write(&[[0.5; 100]]).unwrap();
    assert_eq!(
        (
            std::fs::read_to_string(&path).unwrap().as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        ("older", 1)
    );
}
