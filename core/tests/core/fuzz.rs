//! Seeded mutations of good files. A parser may refuse, but what it accepts must play finite sound.
//!
//! `ZONAL_FUZZ_ROUNDS` sets the number of mutations of each file.

use crate::{ambdec, audio_files, containers, data, labels, room_files, text_files};
use std::sync::Arc;
use zonal_core::decoder::{Method, Room};
use zonal_core::files::audio::Encoding;
use zonal_core::files::automation::Automation;
use zonal_core::files::layout::{LayoutFile, to_json};
use zonal_core::files::osc::OscSettings;
use zonal_core::files::preset::Preset;
use zonal_core::files::state::State;
use zonal_core::files::{sofa, weights};
use zonal_core::head::Head;
use zonal_core::layout::Layout;
use zonal_core::metrics::Metrics;
use zonal_core::params::{Product, Settings};
use zonal_core::{Basis, Dimension};

const TOKENS: [&[u8]; 16] = [
    b"1e308",
    b"-1",
    b"0",
    b"NaN",
    b"99999999999999999999",
    b"null",
    b"\"",
    b",",
    b";",
    b"\n",
    b"[",
    b"}",
    b"\xff\xff\xff\xff",
    b"\0\0\0\0",
    b"\xff\xff\xff\x7f",
    "é".as_bytes(),
];

/// Runs `accepts` on mutations of `good`, at a `share` of the usual number.
fn fuzz(good: &[u8], share: f64, mut accepts: impl FnMut(&[u8]) -> bool) {
    assert!(accepts(good));
    let rounds =
        std::env::var("ZONAL_FUZZ_ROUNDS").map_or(1500.0, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(good.len() as u64);
    let mut refused = 0;
    for _ in 0..(share * rounds) as usize {
        let mut bytes = good.to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=bytes.len());
            let token = TOKENS[random.usize(..TOKENS.len())];
            let span = |length: usize| at..(at + length).min(bytes.len());
            let (span, patch) = match random.usize(..12) {
                0..3 => (span(1), vec![random.u8(..)]),
                3..5 => (span(1), vec![random.u8(b'0'..=b'9')]),
                5..7 => (span(token.len()), token.to_vec()),
                7..9 => (span(random.usize(..3)), token.to_vec()),
                9 => (span(random.usize(..20)), Vec::new()),
                10 => (span(0), bytes[span(random.usize(..60))].to_vec()),
                _ => (span(bytes.len()), Vec::new()),
            };
            bytes.splice(span, patch);
        }
        refused += usize::from(!accepts(&bytes));
    }
    assert!(refused > 0);
}

fn assert_plays(room: &mut Room, method: Method) {
    let rows = room.decoding(Basis::Spherical(1), method).rows();
    assert!(
        rows.iter().all(|(channel, row)| *channel < 64 && row.iter().all(|gain| gain.is_finite()))
    );
}

#[test]
fn layouts() {
    let quad = Layout::built_in("Quad").unwrap();
    let decoding = Room::default().decoding(Basis::Spherical(1), Method::Sampling);
    let decoder = to_json("quad", Some(&quad), Some(&decoding)).unwrap();
    for good in [
        text_files::TABLE,
        text_files::IEM,
        text_files::AMBDEC,
        "1\n0\n0\n0\n1\n0\n0\n0\n1\n",
        &decoder,
        &ambdec::fuma_hexagon(),
        room_files::SPATGRIS_3,
        room_files::SPATGRIS_4,
        room_files::ICST,
        room_files::PORTS,
    ] {
        fuzz(good.as_bytes(), 1.0, |bytes| {
            let Ok(file) = LayoutFile::parse(bytes, "room") else { return false };
            let rooms = [file.clone().into_room(), file.into_imported_room()];
            for mut room in rooms.into_iter().flatten() {
                assert_plays(&mut room, Method::AllRad);
            }
            true
        });
    }
}

#[test]
fn automation_and_weights() {
    for good in [
        text_files::AUTOMATION,
        "Time (ms);Parameter;Value\n0;Morph;1,5\n20;Morph;50 %\n",
        "time (29.97 df),morph\n00:00:00:03,1\n00:01:00;02,50\n",
    ] {
        fuzz(good.as_bytes(), 4.0, |bytes| {
            let Ok(automation) = Automation::parse(bytes, Product::Panner) else { return false };
            assert!(
                automation
                    .values_at(300, 1000.0)
                    .all(|(param, value)| param.range().check(value).is_ok())
            );
            assert!(automation.next_event(300, 1000.0).is_none_or(|next| next > 300));
            true
        });
    }
    fuzz(b"degree,weight\n0,1\n1,0.5\n", 4.0, |bytes| {
        weights::parse(bytes)
            .map(|weights| assert!(Metrics::new(&weights, Dimension::SPHERE).q.is_finite()))
            .is_ok()
    });
}

#[test]
fn states_and_presets() {
    let mut room = Room::default();
    room.decoding(Basis::Spherical(1), Method::Optimised);
    let head = Arc::new(sofa::read(&data("delay-field.sofa")).unwrap());
    for (head, share) in [(None, 4.0), (Some(head), 0.1)] {
        let state = State {
            settings: Settings::new(Product::Decoder),
            window: Some([1000, 700]),
            room: Some(room.clone()),
            head,
        };
        let mut osc = OscSettings::default();
        osc.name = "hall".to_owned();
        fuzz(&state.to_bytes_with(&osc), share, |bytes| {
            let Ok(state) = State::from_bytes(bytes, Product::Decoder) else { return false };
            assert!(Preset::parse(bytes).is_ok());
            assert_plays(&mut state.room.unwrap_or_default(), Method::Optimised);
            if let Some(head) = &state.head {
                assert_hears(head);
            }
            true
        });
    }
}

fn assert_hears(head: &Head) {
    assert!(
        head.filters(Basis::Spherical(1), 48_000.0)
            .iter()
            .flatten()
            .flatten()
            .all(|tap| tap.is_finite())
    );
}

fn fuzz_audio(good: &[u8], share: f64) {
    fuzz(good, share, |bytes| {
        let Ok(reader) = labels::open(&with_ogg_checksums(bytes)) else { return false };
        let mut picked = reader.labels().ambisonic_channels.iter().flatten();
        assert!(picked.all(|&channel| channel < reader.channels()));
        let Ok(channels) = reader.read_to_end() else { return false };
        assert!(channels.iter().all(|each| each.len() == channels[0].len()));
        true
    });
}

#[test]
fn audio_headers_and_labels() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.wav", "a.amb", "a.caf"] {
        let path = folder.path().join(name);
        audio_files::write(&path, &vec![vec![0.25; 3]; 4], Encoding::Integer(3));
        fuzz_audio(&std::fs::read(&path).unwrap(), 1.0);
    }
    let adm = labels::chna([0x4_0201, 0x4_0202, 0x4_0203, 0x4_0204]);
    let notes = [labels::bext("Rec Mode=FuMa;zTRK1=W"), labels::ixml("W,X,Y,Z"), adm];
    fuzz_audio(&labels::wav(4, 0x33, &notes), 2.0);
    fuzz_audio(&labels::caf(4, labels::described(&[200, 201, 202, 203])), 1.0);
}

/// Ogg's checksums would stop every mutation before it reached a decoder.
fn with_ogg_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut file = bytes.to_vec();
    let mut start = 0;
    while let Some(&segments) = file.get(start + 26).filter(|_| file[start..].starts_with(b"OggS"))
    {
        let sizes =
            file[start + 27..].iter().take(segments.into()).map(|&size| usize::from(size) + 1);
        let end = file.len().min(start + 27 + sizes.sum::<usize>());
        file[start + 22..start + 26].fill(0);
        let shift = |sum: u32, _| (sum << 1) ^ ((sum >> 31) * 0x04c1_1db7);
        let add = |sum: u32, &byte: &u8| (0..8).fold(sum ^ (u32::from(byte) << 24), shift);
        let sum = file[start..end].iter().fold(0, add);
        file[start + 22..start + 26].copy_from_slice(&sum.to_le_bytes());
        start = end;
    }
    file
}

#[test]
fn audio_of_other_encoders() {
    fuzz_audio(&std::fs::read(data("tones.flac")).unwrap(), 1.0);
    for (name, _) in containers::MADE_BY_OTHERS {
        fuzz_audio(&containers::made(name), 0.2);
    }
}

#[test]
fn sofa_files() {
    for name in ["delay-field.sofa", "cartesian.sofa", "lying.sofa"] {
        fuzz(&std::fs::read(data(name)).unwrap(), 0.1, |bytes| {
            let head = sofa::parse(bytes.to_vec())
                .and_then(|(rate, measured)| Head::from_measurements(name, rate, &measured));
            head.map(|head| assert_hears(&head)).is_ok()
        });
    }
}
