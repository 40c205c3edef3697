//! A layout file's channels, subwoofers and units are used, and what is not used is said.

use crate::refusal;
use crate::text_files::savings;
use zonal_core::files::layout::LayoutFile;
use zonal_core::layout::Layout;
use zonal_core::{Result, design};

/// These three hold one room: left on channel 2, right on 1, a subwoofer, and up behind on 4.
pub const SPATGRIS_3: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<SPEAKER_SETUP VERSION="3.3.7" SPAT_MODE="Dome">
<SPEAKER_1 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="0"><POSITION X="0.7" Y="0.7" Z="0"/></SPEAKER_1>
<SPEAKER_2 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="0"><POSITION X="-1" Y="0" Z="0"/></SPEAKER_2>
<SPEAKER_3 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="1"><POSITION X="0" Y="0" Z="0"/></SPEAKER_3>
<SPEAKER_4 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="0"><POSITION X="0" Y="-0.5" Z="0.5"/></SPEAKER_4>
</SPEAKER_SETUP>"#;
pub const SPATGRIS_4: &str = r#"<SPEAKER_SETUP SPEAKER_SETUP_VERSION="1">
<SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0)">
<SPEAKER SPEAKER_PATCH_ID="1" CARTESIAN_POSITION="(0.7, 0.7, 0)" IO_STATE="normal"/>
<SPEAKER SPEAKER_PATCH_ID="3" CARTESIAN_POSITION="(0, 1, 0)" DIRECT_OUT_ONLY="1"/>
<SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0.5)" YAW="0">
<SPEAKER SPEAKER_PATCH_ID="2" CARTESIAN_POSITION="(-1, 0, -0.5)"/>
<SPEAKER SPEAKER_PATCH_ID="4" CARTESIAN_POSITION="(0, -0.5, 0)"/>
</SPEAKER_GROUP></SPEAKER_GROUP></SPEAKER_SETUP>"#;
pub const ICST: &str = r#"<AmbisonicsPreset><Points>
<Point X="2" Y="2" Z="0" Name="R &amp; é" Gain="1.0" Mute="0"/>
<Point X="-3" Y="0" Z="0" Name="L" FilterType="1" ByPass="1"/>
<Point X="0" Y="1" Z="0" Name="3" FilterType="1" ByPass="0"/>
<Point X="0" Y="-2" Z="2" Name="Top"/>
</Points></AmbisonicsPreset>"#;
pub const PORTS: &str = "/speakers/{\nadd_spkr L 1 90 0 system:playback_2\n\
    add_spkr Top 1 180 45 system:playback_4\nadd_spkr Sub 1 0 0 system:playback_3\n\
    add_spkr R 1 -45 0 system:playback_1\n/}\n/end\n";
const DECODER: &str = r#"{"Decoder": {"ExpectedInputNormalization": "sn3d", "Weights": "none",
    "Matrix": [[0.5, 0.5, 0, 0], [0.5, -0.5, 0, 0]], "SubwooferChannel": 4}}"#;

fn read(bytes: impl AsRef<[u8]>) -> Result<(Layout, String)> {
    let (file, warnings) = LayoutFile::parse_with_warnings(bytes.as_ref(), "room")?;
    Ok((file.into_layout()?, warnings.join("\n")))
}

#[track_caller]
fn assert_is_the_room(bytes: &[u8]) {
    let shown = String::from_utf8_lossy(bytes);
    let (layout, warnings) = read(bytes).unwrap_or_else(|error| panic!("{error}: {shown}"));
    let mut places: Vec<[i32; 3]> = layout
        .real()
        .map(|each| [each.channel as f64 + 1.0, each.azimuth.rem_euclid(360.0), each.elevation])
        .map(|values| values.map(|value| value.round() as i32))
        .collect();
    places.sort();
    assert_eq!(places, [[1, 315, 0], [2, 90, 0], [4, 180, 45]], "{shown}");
    assert_eq!((layout.lfe_channels(), &*warnings), (&[2][..], ""), "{shown}");
}

#[test]
fn xml_and_ambdec_ports_give_directions_channels_and_subwoofers_however_they_are_saved() {
    for text in [SPATGRIS_3, SPATGRIS_4, ICST, PORTS] {
        let texts =
            [text.to_owned(), text.to_lowercase(), format!("\n  {}", text.replace('"', "'"))];
        for bytes in texts.iter().flat_map(|text| savings(text)) {
            assert_is_the_room(&bytes);
        }
    }
}

#[test]
fn table_follows_its_channels_under_any_heading_and_leaves_out_its_totals() {
    for heading in ["Channel", "Output channel", "Out", "Ch. no.", "Port", "Kanal"] {
        for (subwoofer, total) in
            [("Sub L", "Total"), ("LFE2", "SUM"), ("Rear subwoofer", "Mittelwert")]
        {
            let table = format!(
                "Name,{heading},Azimuth,Elevation\nL,2,90,0\n{subwoofer},3,20,-20\nR,1,-45,0\n\
                 Top,4,180,45\n{total},10,245,25\n"
            );
            assert_is_the_room(table.as_bytes());
        }
    }
    let (compass, _) = read("name,azimuth\nNE,-45\nNW,45\nSW,135\nSE,-135\n").unwrap();
    assert_eq!(compass.real().count(), 4);
}

#[test]
fn units_of_lengths_and_gains_are_followed() {
    for (table, radius, gain) in [
        ("azimuth,radius (cm),gain (dB)\n0,250,-20\n", 2.5, 0.1),
        ("x (ft),y (ft),gain\n10,0,-20 dB\n", 3.048, 0.1),
        ("azimuth,radius,gain (linear)\n0,2,-1\n", 2.0, -1.0),
        (&SPATGRIS_3.replacen("GAIN=\"0.0\"", "GAIN=\"-20\"", 1), 1.0, 0.1),
    ] {
        let first = read(table).unwrap().0.loudspeakers()[0].clone();
        assert!((first.radius - radius).abs() + (first.gain - gain).abs() < 1e-9, "{table}");
    }
}

#[test]
fn what_could_change_the_sound_and_is_not_used_gets_a_warning() {
    let iem =
        |key: &str| format!(r#"{{"Loudspeakers": [{{"Azimuth": 0, "Elevation": 0, {key}}}]}}"#);
    for (text, warning) in [
        ("azimuth,elevation,delay\n0,0,3.5\n90,0,2\n".to_owned(), "the column \"delay\""),
        ("az,el,mute,trim\n0,0,yes,2\n90,0,no,0\n".to_owned(), "the column \"mute\", \"trim\"."),
        ("azimuth,radius (cubits)\n0,2\n".to_owned(), "the unit in \"radius (cubits)\""),
        (iem(r#""Chanel": 7"#), "Did you mean \"Channel\"?"),
        (iem(r#""Delay": 7"#), "the key \"Delay\""),
        (PORTS.replace("system:playback_2", "other:in_1"), "the channels follow the rows"),
        (PORTS.replace(" system:playback_2", ""), "without a port follow the others: channel 5"),
        (SPATGRIS_3.replacen("normal", "muted", 1), "are left out: channel 1"),
        (SPATGRIS_3.replacen("</SPEAKER_2", "<HIGHPASS FREQ=\"60\"/></SPEAKER_2", 1), "high-pass"),
        (ICST.replace("Name=\"Top\"", "FilterType2=\"3\""), "not applied: channel 4"),
    ] {
        let warnings = read(&text).unwrap().1;
        assert!(warnings.contains(warning), "{text}: {warnings}");
    }
    for text in ["no,azimuth,elevation,model\n1,0,0,Small\n2,90,0,Big\n", &iem(r#""Note": "new""#)]
    {
        assert_eq!(read(text).unwrap().1, "");
    }
}

#[test]
fn ambiguous_hostile_and_unread_files_are_refused_with_the_cause() {
    let entity = r#"<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>"#;
    for (text, cause) in [
        ("azimuth,elevation,gain\n45,0,0\n-45,0,-3\n", "gain (dB)"),
        ("azimuth,elevation\n0.785,0\n-0.785,0\n2.356,0\n", "(rad)"),
        ("#GLOBAL\n/coeff_scale n3d\n#END\n#DECODERMATRIX\n1 0\n#END\n", "ambix decoder's .config"),
        ("name: a\nspeakers:\n- channel: 0\n", "EBU ADM Renderer"),
        ("PK\x03\x04", "Save it as CSV"),
        ("<asdf/>", "SoundScape Renderer"),
        ("<SPAT_GRIS_PROJECT_DATA/>", "Open its speaker setup"),
        (&SPATGRIS_4.replace("YAW=\"0\"", "YAW=\"90\""), "line 6: its group has a YAW"),
        (&ICST.replace("-3", "left"), "line 3: X \"left\" is not a number"),
        (&ICST[..100], "not valid XML"),
        (entity, "DOCTYPE"),
        (&"<a b='/>'><!-- </a> -->".repeat(100_000), "deeper than the limit of 64"),
        (&format!("<a>{}</a>", "<b/>".repeat(200_000)), "limit of 200000 nodes"),
    ] {
        let message = refusal(read(text));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn iem_decoder_asks_for_its_weights_and_its_subwoofer() {
    for (weights, expected) in
        [("none", design::BASIC), ("maxrE", design::MAX_RE), ("inPhase", design::IN_PHASE)]
    {
        let file = LayoutFile::parse(DECODER.replace("none", weights).as_bytes(), "pair").unwrap();
        let matrix = file.decoder.unwrap().unwrap();
        assert_eq!((matrix.design(), matrix.subwoofer()), (Some(expected), Some(3)));
    }
}
