//! What Zonal writes, it knows again.

use crate::Folder;
use serde_json::json;
use zonal_measure::{difference, level};

#[test]
fn every_format_in_every_kind_of_file_reads_back_as_the_same_sound() {
    let folder = Folder::new();
    let formats = [
        ("ambix", 1, "ambix", &["wav", "caf", "flac", "opus"][..]),
        ("ambix", 7, "ambix", &["wav", "caf"]),
        ("n3d", 1, "ambix", &["wav", "flac"]),
        ("fuma", 1, "ambix", &["wav", "amb", "flac"]),
        ("fuma", 3, "ambix", &["wav", "amb"]),
        ("sn2d", 3, "sn2d", &["wav", "flac"]),
        ("n2d", 4, "sn2d", &["wav"]),
    ];
    for (format, order, plain, endings) in formats {
        let source = format!("--order {order} --azimuth 50 --elevation 20 --gain -6");
        folder.run(&format!("encode in.wav plain.wav {source} --format {plain}"));
        for ending in endings {
            folder.run(&format!("encode in.wav out.{ending} {source} --format {format}"));
            let said = folder.run(&format!("shape out.{ending} back.wav --to {plain}"));
            assert!(
                said.contains("as its Zonal label says") && !said.contains("warning"),
                "{said}"
            );
            let error = difference(&folder.read("back.wav"), &folder.read("plain.wav"));
            assert!(
                error < if *ending == "opus" { 0.08 } else { 1e-6 },
                "{format} {ending}: {error}"
            );
        }
    }
}

#[test]
fn wide_track_and_head_locked_pair_come_back() {
    let folder = Folder::new();
    folder.run("encode in.wav four.wav --order 1 --azimuth 50");
    folder.run("encode in.wav wide.amb --order 1 --azimuth 50 --channels 7");
    folder.run("shape wide.amb back.wav --to ambix");
    assert_eq!(folder.gains("back.wav"), folder.gains("four.wav"));

    let six = [folder.read("four.wav"), folder.read("in.wav"), folder.read("in.wav")].concat();
    folder.write("six.wav", &six);
    for ending in ["caf", "flac"] {
        folder.run(&format!("shape six.wav six.{ending}"));
        assert!(!folder.run(&format!("shape six.{ending} back.wav")).contains("warning"));
        assert!(difference(&folder.read("back.wav"), &six) < 1e-6);
    }
}

/// With Zonal's own label spoilt, the conventions of others are all that is left.
#[test]
fn other_programs_labels_say_the_same() {
    let folder = Folder::new();
    folder.write("six.wav", &vec![vec![0.1; 100]; 6]);
    folder.run("encode in.wav scene.wav --order 2");
    for (line, name, label, format) in [
        ("shape scene.wav --to fuma", "a.wav", "its ADM chunk", json!("FuMa")),
        ("shape scene.wav --to n3d", "a.wav", "its ADM chunk", json!("ACN/N3D")),
        ("shape scene.wav", "a.caf", "its channel layout", json!("AmbiX")),
        ("shape six.wav", "a.caf", "its adaptor matrix", json!("AmbiX")),
        ("decode scene.wav --layout quad", "b.caf", "its channel mask", json!(null)),
        ("decode scene.wav --layout 5.1", "b.flac", "its channel mask", json!(null)),
    ] {
        folder.run(&format!("{line} {name}"));
        let mut bytes = folder.bytes(name);
        let at = bytes.windows(4).position(|word| word == b"Zonl" || word == b"ZONA").unwrap();
        bytes[at] = b'X';
        std::fs::write(folder.0.path().join("other"), bytes).unwrap();
        let info = &folder.json("info other --json")[0];
        assert_eq!((&info["label"], &info["format"]), (&json!(label), &format), "{line}");
    }
}

#[test]
fn loudspeaker_feeds_are_no_scene_and_go_back_to_their_directions() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 2 --azimuth 70");
    for (room, name) in [("tetrahedron", "feeds.caf"), ("9.1.6", "feeds.wav")] {
        folder.run(&format!("decode scene.wav itu.wav --layout {room}"));
        folder.run(&format!("encode itu.wav expected.wav --order 2 --layout {room}"));
        folder.run(&format!("decode scene.wav {name} --layout {room} --channel-order wav"));
        assert!(
            folder.refusal(&format!("decode {name} out.wav --stereo")).contains("not Ambisonic")
        );
        for flags in [String::new(), format!(" --layout {room}")] {
            folder.run(&format!("encode {name} back.wav --order 2{flags}"));
            let back = folder.read("back.wav");
            assert!(level(&back) > 0.01 && difference(&back, &folder.read("expected.wav")) < 1e-5);
        }
    }
}

#[test]
fn timecode_and_slate_carry_over_and_labels_that_no_longer_hold_do_not() {
    let folder = Folder::new();
    folder.write("take.wav", &vec![vec![0.1; 100]; 4]);
    let mut bext = b"Take 4\r\nRec Mode=FuMa\r\nzTRK1=W\r\n".to_vec();
    bext.resize(338, 0);
    bext.extend((3600 * 48_000u64).to_le_bytes());
    bext.resize(602, 0);
    let ixml = "<BWFXML><SCENE>Tom & Ann</SCENE><SPEED><TIMECODE_RATE>25/1</TIMECODE_RATE></SPEED>\
                <TRACK_LIST><TRACK><NAME>Boom</NAME></TRACK></TRACK_LIST></BWFXML>";
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let file = [folder.bytes("take.wav"), chunk(b"bext", &bext), chunk(b"iXML", ixml.as_bytes())];
    std::fs::write(folder.0.path().join("take.wav"), file.concat()).unwrap();
    for ending in ["wav", "caf", "flac", "opus"] {
        folder.run(&format!("shape take.wav out.{ending} --to ambix"));
        folder.run(&format!("decode out.{ending} ears.wav --stereo"));
        let info = &folder.json("info ears.wav --json")[0];
        assert_eq!(
            (&info["time_reference"], &info["description"]),
            (&json!(172_800_000), &json!("Take 4"))
        );
    }
    folder.run("shape take.wav fast.wav --rate 96k");
    assert_eq!(folder.json("info fast.wav --json")[0]["time_reference"], 345_600_000);
    let text = String::from_utf8_lossy(&folder.bytes("out.wav")).into_owned();
    assert!(
        text.contains("<SCENE>Tom &amp; Ann</SCENE><SPEED><TIMECODE_RATE>25/1")
            && !text.contains("Boom")
    );
}
