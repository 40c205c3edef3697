//! Every kind of audio file is read whole, whatever its header says of its length.

use crate::labels::{open, wav};
use crate::{data, refusal};
use std::f64::consts::TAU;
use zonal_core::Format;

/// The files of `tests/data/make_audio.sh`, and how far each may be from its tones.
pub const MADE_BY_OTHERS: [(&str, f64); 15] = [
    ("4.aiff", 4e-5),
    ("1-float.aifc", 1e-6),
    ("4.w64", 4e-5),
    ("6.caf", 4e-5),
    ("2-32-bit.flac", 1e-7),
    ("4-flac.oga", 4e-5),
    ("8.ogg", 0.03),
    ("16.ogg", 0.03),
    ("6-surround.opus", 0.03),
    ("6-ambisonic.opus", 0.03),
    ("16.wv", 4e-5),
    ("5-extra.wv", 4e-5),
    ("3-amb.wv", 4e-5),
    ("1-float.wv", 1e-6),
    ("2.mp3", 0.03),
];

pub fn made(name: &str) -> Vec<u8> {
    std::fs::read(data("audio").join(name)).unwrap()
}

#[test]
fn files_of_other_encoders_hold_their_tones_in_order_in_time_and_to_the_last_frame() {
    for (name, tolerance) in MADE_BY_OTHERS {
        let reader = open(&made(name)).unwrap();
        let rate = reader.rate();
        let channels = reader.read_to_end().unwrap();
        let count = name.split(['-', '.']).next().unwrap().parse().unwrap();
        assert_eq!(channels.len(), if name == "3-amb.wv" { 4 } else { count }, "{name}");
        let hertz = [200, 300, 400, 100].into_iter().chain((500..).step_by(100));
        for (channel, hertz) in channels[..count].iter().zip(hertz) {
            assert_eq!(channel.len() as f64, 0.1 * rate, "{name}");
            let tone = |at: usize| 0.25 * (TAU * f64::from(hertz) * at as f64 / rate).sin();
            let errors =
                channel.iter().enumerate().map(|(at, &x)| (f64::from(x) - tone(at)).powi(2));
            let error = (errors.sum::<f64>() / channel.len() as f64).sqrt();
            assert!(error < tolerance, "{name} at {hertz} Hz: {error}");
        }
    }
}

#[test]
fn containers_say_their_format_or_their_loudspeakers() {
    let labels = |name| open(&made(name)).unwrap().labels().clone();
    assert_eq!(labels("6-ambisonic.opus").format, Some((Format::AmbiX, "its Opus mapping")));
    assert_eq!(labels("3-amb.wv").format, Some((Format::FuMa, "its B-format header")));
    assert_eq!(labels("16.ogg"), Default::default());
    for (name, layout) in [("6.caf", "5.1"), ("6-surround.opus", "5.1"), ("8.ogg", "7.1")] {
        assert_eq!(crate::labels::layout(&labels(name)).name(), layout, "{name}");
    }
    let named = labels("16.wv").loudspeakers.unwrap().0;
    assert_eq!(named.iter().flatten().count(), 16);
}

#[test]
fn compressed_file_that_is_cut_off_is_refused_or_says_so() {
    for name in ["2-32-bit.flac", "4-flac.oga", "16.ogg", "6-surround.opus", "16.wv"] {
        let whole = made(name);
        let read = open(&whole[..whole.len() - 40]).and_then(|mut reader| {
            while reader.next_block()?.is_some() {}
            Ok(reader.labels().warnings.concat())
        });
        let said = read.unwrap_or_else(|error| error.to_string());
        assert!(said.contains("cut off"), "{name}: {said}");
    }
}

fn set_data_size(file: &mut [u8], size: u32) {
    let at = file.windows(4).position(|name| name == b"data").unwrap();
    file[at + 4..at + 8].copy_from_slice(&size.to_le_bytes());
}

#[test]
fn recording_is_read_to_its_real_end_whatever_its_size_says() {
    let whole = wav(4, 0, &[]);
    let samples = open(&whole).unwrap().read_to_end().unwrap();
    // Never closed, closed in part, and what sox and ffmpeg write into a pipe.
    for (size, warns) in [(0, true), (800, true), (0x7fff_f000, false), (u32::MAX, false)] {
        let mut file = whole.clone();
        set_data_size(&mut file, size);
        let reader = open(&file).unwrap();
        assert_eq!(reader.labels().warnings.concat().contains("All 300 frames"), warns, "{size}");
        assert_eq!(reader.read_to_end().unwrap(), samples, "{size}");
    }
    for trailer in [&b"LIST\x04\0\0\0INFO"[..], b"ID3\x03\0\0", &[0; 4000]] {
        let reader = open(&[&whole, trailer].concat()).unwrap();
        assert_eq!((reader.frames(), reader.labels()), (Some(300), &Default::default()));
    }
}

#[test]
#[cfg(unix)]
fn wrapped_size_past_4_gib_gives_every_frame() {
    use std::io::{Seek, SeekFrom, Write};
    let start = wav(4, 0, &[]);
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&start).unwrap();
    // The rest is a hole, which takes no space.
    file.seek(SeekFrom::Current(1 << 32)).unwrap();
    file.write_all(b"LIST\x04\0\0\0INFO").unwrap();
    let reader = zonal_core::files::audio::Reader::open(file.path()).unwrap();
    assert_eq!(reader.frames(), Some(300 + (1 << 29)));
    assert!(reader.labels().warnings[0].contains("past 4 GiB"));
}

#[test]
fn kind_that_is_not_read_is_refused_by_name() {
    for (start, name) in [(&b"\0\0\0\x20ftypM4A "[..], "MP4"), (b"\x1a\x45\xdf\xa3 webm ", "WebM")]
    {
        let message = refusal(open(start));
        assert!(message.contains(name) && message.contains("ffmpeg -i"), "{message}");
    }
}

/// Its length in frames, and its warnings.
fn read_through(bytes: &[u8]) -> (usize, String) {
    let mut reader = open(bytes).unwrap();
    let mut frames = 0;
    while let Some(block) = reader.next_block().unwrap() {
        frames += block[0].len();
    }
    (frames, reader.labels().warnings.concat())
}

#[test]
fn mp3_is_read_to_its_real_end_or_says_where_it_breaks_off() {
    let whole = made("2.mp3");
    assert_eq!(read_through(&whole.repeat(3)), (3 * 4800, String::new()));
    let (frames, warning) = read_through(&whole[..whole.len() / 2]);
    assert_eq!(warning, format!("it is cut off at {:.3} s", frames as f64 / 48_000.0));

    // Silent packets with no header. Those at the start are ten times as long as the rest.
    let packet = |rate: u8, bytes: usize| {
        [vec![0xff, 0xfb, rate << 4 | 4, 0xc0], vec![0; bytes - 4]].concat()
    };
    let varying = [packet(14, 960).repeat(20), packet(1, 96).repeat(200)].concat();
    assert_eq!(read_through(&varying), (220 * 1152, String::new()));
    assert!(read_through(&varying[..varying.len() - 9]).1.contains("cut off at 5.256 s"));
}

#[test]
fn w64_from_a_pipe_is_read_between_its_repeated_headers() {
    let whole = made("4.w64");
    let start = whole.len() - 400 * 4 * 2;
    let header = [&whole[..start - 8], &23u64.to_le_bytes()].concat();
    let piped = [&header, &header, &whole[start..], &header].concat();
    assert_eq!(open(&piped).unwrap().read_to_end(), open(&whole).unwrap().read_to_end());
}
