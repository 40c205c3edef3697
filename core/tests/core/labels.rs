//! What WAV and CAF files say about their channels. The files are put together here, byte by byte.

use zonal_core::files::audio::{Labels, Reader};
use zonal_core::layout::Layout;
use zonal_core::{Format, Result};

type Chunk = (&'static [u8; 4], Vec<u8>);

pub fn open(bytes: &[u8]) -> Result<Reader> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    Reader::open(file.path())
}

fn labels(bytes: &[u8]) -> Labels {
    open(bytes).unwrap().labels().clone()
}

pub fn layout(labels: &Labels) -> Layout {
    Layout::of_channels(&labels.loudspeakers.as_ref().unwrap().0).unwrap()
}

/// 16 bits, in which channel k, from 1, is k / 128 throughout.
fn samples(channels: u8, frames: usize) -> Vec<u8> {
    (1..=channels).flat_map(|channel| [0, channel]).collect::<Vec<_>>().repeat(frames)
}

pub fn wav(channels: u8, mask: u32, chunks: &[Chunk]) -> Vec<u8> {
    let width = u16::from(channels);
    let [low, high] = [mask as u16, (mask >> 16) as u16];
    let words = [0xfffe, width, 8000, 0, 0, 0, 2 * width, 16, 22, 16, low, high, 1];
    let guid = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let format = [words.map(u16::to_le_bytes).as_flattened(), guid].concat();
    let mut file = b"RIFF\0\0\0\0WAVE".to_vec();
    for (name, body) in
        [&[(b"fmt ", format)], chunks, &[(b"data", samples(channels, 300))]].concat()
    {
        file.extend([name, &(body.len() as u32).to_le_bytes(), &body[..]].concat());
        file.resize(file.len().next_multiple_of(2), 0);
    }
    file
}

fn big_endian(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

pub fn caf(channels: u8, chunk: Chunk) -> Vec<u8> {
    let fields = big_endian(&[2, 2 * u32::from(channels), 1, channels.into(), 16]);
    let description = [&8000f64.to_be_bytes()[..], b"lpcm", &fields].concat();
    let data = [vec![0; 4], samples(channels, 3)].concat();
    let chunks = [(b"desc", description), chunk, (b"data", data)]
        .map(|(name, body)| [&name[..], &(body.len() as u64).to_be_bytes(), &body].concat());
    [b"caff\0\x01\0\0".to_vec(), chunks.concat()].concat()
}

pub fn described(channel_labels: &[u32]) -> Chunk {
    let each = channel_labels.iter().flat_map(|&label| [label, 0, 0, 0, 0]);
    let words: Vec<u32> = [0, 0, channel_labels.len() as u32].into_iter().chain(each).collect();
    (b"chan", big_endian(&words))
}

pub fn bext(description: &str) -> Chunk {
    let mut body = description.as_bytes().to_vec();
    body.resize(602, 0);
    (b"bext", body)
}

pub fn ixml(names: &str) -> Chunk {
    let track = |(number, name)| {
        format!("<TRACK><INTERLEAVE_INDEX>{number}</INTERLEAVE_INDEX><NAME>{name}</NAME></TRACK>")
    };
    let tracks: String = (1..).zip(names.split(',')).map(track).collect();
    let text = format!("<BWFXML><NOTE>R&D</NOTE><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>\0\0");
    (b"iXML", text.into_bytes())
}

pub fn chna(ids: [u32; 4]) -> Chunk {
    let track = |(number, id): (u8, u32)| {
        let text = format!("ATU_0000000{number}AT_{id:08x}_01AP_00040001\0");
        [&[number, 0], text.as_bytes()].concat()
    };
    (b"chna", [4, 0, 4, 0].into_iter().chain((1..).zip(ids).flat_map(track)).collect())
}

/// Each channel's azimuth, and 999 for an LFE.
fn azimuths(file: &[u8]) -> Vec<f64> {
    let layout = layout(&labels(file));
    let azimuth = |channel| layout.real().find(|each| each.channel == channel);
    (0..layout.channels())
        .map(|channel| azimuth(channel).map_or(999.0, |each| each.azimuth))
        .collect()
}

#[test]
fn mask_and_channel_layout_place_each_channel() {
    let tag = |tag: u32| (b"chan", big_endian(&[tag, 0, 0]));
    let front = [30.0, -30.0, 0.0, 999.0];
    for (file, rest) in [
        (wav(8, 0x63f, &[]), &[135.0, -135.0, 90.0, -90.0][..]),
        (wav(6, 0x3f, &[]), &[110.0, -110.0]),
        (wav(6, 0x60f, &[]), &[110.0, -110.0]),
        (wav(7, 0x70f, &[]), &[180.0, 110.0, -110.0]),
        (caf(8, (b"chan", big_endian(&[1 << 16, 0x63f, 0]))), &[135.0, -135.0, 90.0, -90.0]),
        (caf(8, tag(128 << 16 | 8)), &[90.0, -90.0, 135.0, -135.0]),
        (caf(8, described(&[1, 2, 3, 4, 34, 33, 5, 6])), &[-135.0, 135.0, 90.0, -90.0]),
    ] {
        assert_eq!(azimuths(&file), [&front, rest].concat());
    }
    assert_eq!(azimuths(&caf(6, tag(123 << 16 | 6))), [30.0, 0.0, -30.0, 110.0, -110.0, 999.0]);
    assert!(labels(&caf(6, tag(999 << 16))).warnings[0].contains("the tag 999"));
}

#[test]
fn every_ambisonic_label_gives_its_format_and_its_place() {
    use Format::{AmbiX, FuMa, N3d};
    let four = |chunk| wav(4, 0, &[chunk]);
    let adm = |first: u32| four(chna([0, 1, 2, 3].map(|index| 0x4_0000 + first + index)));
    let tag = |tag: u32| caf(4, (b"chan", big_endian(&[tag << 16 | 4, 0, 0])));
    for (file, format, place) in [
        (four(bext("zTAKE=1\r\nRec Mode=FuMa;")), FuMa, "bext"),
        (four(bext("sTRK1=W\r\nsTRK2=Y\r\nsTRK3=Z\r\nsTRK4=X\r\n")), AmbiX, "bext"),
        (four(ixml("W,X,Y,Z")), FuMa, "iXML"),
        (four(ixml("Amb w,Amb y,Amb z,Amb x")), AmbiX, "iXML"),
        (four(ixml("ACN0,ACN1,ACN2,ACN3")), AmbiX, "iXML"),
        (adm(0x001), AmbiX, "ADM"),
        (adm(0x101), N3d, "ADM"),
        (four(chna([0x4_0201, 0x4_0204, 0x4_0202, 0x4_0203])), FuMa, "ADM"),
        (tag(107), FuMa, "channel layout"),
        (tag(191), N3d, "channel layout"),
        (caf(4, described(&[200, 201, 202, 203])), FuMa, "channel layout"),
    ] {
        let Labels { format: named, ambisonic_channels, warnings, .. } = labels(&file);
        assert!(
            named.is_some_and(|named| named.0 == format && named.1.contains(place)),
            "{named:?}"
        );
        assert_eq!((ambisonic_channels, warnings), (None, vec![]));
    }
    assert_eq!(labels(&four(ixml("Boom,Lav 1,Lav 2,Mix"))), Labels::default());
}

#[test]
fn labels_find_the_stream_among_other_tracks_and_say_what_is_amiss() {
    let picked = |file: Vec<u8>| labels(&file).ambisonic_channels.unwrap();
    assert_eq!(picked(wav(6, 0, &[ixml("Mix L,Mix R,W,X,Y,Z")])), [2, 3, 4, 5]);
    assert_eq!(picked(wav(4, 0, &[chna([0x4_0002, 0x4_0001, 0x4_0004, 0x4_0003])])), [1, 0, 3, 2]);
    for chunk in [ixml("FLU,FRD,BLD,BRU"), ixml("LFU,RFD,LBD,RBU"), bext("Rec Mode=AmbisonicsA;")] {
        assert!(labels(&wav(4, 0, &[chunk])).capsules.is_some());
    }
    for (chunks, warning) in [
        (
            vec![bext("Rec Mode=AmbiX;"), ixml("W,X,Y,Z")],
            "says FuMa, but its bext chunk says AmbiX",
        ),
        (vec![ixml("X,Y,Z,W")], "in the order of no format"),
        (vec![chna([0x3_1001; 4])], "objects"),
    ] {
        assert!(labels(&wav(4, 0, &chunks)).warnings.concat().contains(warning), "{warning}");
    }
}

#[test]
fn ambix_adaptor_is_applied_under_either_mark() {
    let today = 0x1ad318c3_00e5_5576_be2d_0dca2460bc89u128.to_be_bytes();
    for mark in [today, *b"IEM.AT/AMBIX/XML"] {
        let gains = [2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, -3.0].map(f32::to_bits);
        let file =
            caf(3, (b"uuid", [&mark[..], &big_endian(&[4, 2]), &big_endian(&gains)].concat()));
        let reader = open(&file).unwrap();
        assert!(reader.labels().warnings[0].contains("not Ambisonic"));
        let first: Vec<f32> =
            reader.read_to_end().unwrap().iter().map(|each| 128.0 * each[0]).collect();
        assert_eq!(first, [2.0, 0.0, 0.0, -5.0]);
    }
}
