//! Layouts, automation, presets and weights, as people really save them.

use crate::refusal;
use zonal_core::files::automation::Automation;
use zonal_core::files::layout::{LayoutFile, to_json};
use zonal_core::files::preset::Preset;
use zonal_core::files::{MAX_TEXT_BYTES, weights};
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Product, Settings};

pub const TABLE: &str = "azimuth,elevation\n30.5,0\n-30.5,0\n180,45\n";
pub const IEM: &str = r#"{"LoudspeakerLayout": {"Loudspeakers": [
{"Azimuth": 30.5, "Elevation": 0, "Channel": 1},
{"Azimuth": -30.5, "Elevation": 0, "Channel": 2},
{"Azimuth": 180, "Elevation": 45, "Channel": 3}]}}"#;
pub const AMBDEC: &str = "# A room\n/description room\n/version 3\n/speakers/{\n\
    add_spkr L 1 30.5 0 out_1\nadd_spkr R 1 -30.5 0 out_2\nadd_spkr B 1 180 45 out_3\n/}\n/end\n";
pub const AUTOMATION: &str = "time,azimuth,design a\n0,0,Basic\n0.5,90.5,\n1,450,Cap\n";

/// The same text with marks, as UTF-16, with other line ends, and with empty lines.
pub fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let plain = [
        text.to_owned(),
        marked.clone(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
    ];
    let wide = [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
    ];
    plain.map(String::into_bytes).into_iter().chain(wide).collect()
}

/// [`savings`] of a table, also as spreadsheets in other countries write it.
pub fn spreadsheets(table: &str) -> Vec<Vec<u8>> {
    let continental = table.replace(',', ";").replace('.', ",");
    let texts = [
        table.to_uppercase(),
        table.replace(',', "\t"),
        table.replace('\n', ",\n"),
        format!("My title\n{table},,\nTotal,9\n"),
        table.replacen('\n', "\n-,deg\n", 1),
        table.replacen('\n', ",Remarks\n", 1),
        continental,
    ];
    texts.iter().flat_map(|text| savings(text)).collect()
}

fn angles(bytes: &[u8]) -> zonal_core::Result<Vec<[f64; 2]>> {
    let layout = LayoutFile::parse(bytes, "room")?.into_layout()?;
    Ok(layout
        .real()
        .map(|each| [each.azimuth, each.elevation].map(|angle| (angle * 1e3).round() / 1e3))
        .collect())
}

#[test]
fn every_saving_of_a_layout_reads_the_same() {
    let xyz =
        ["0.861629", "0.507538", "0", "0.861629", "-0.507538", "0", "-0.707107", "0", "0.707107"];
    let columns =
        format!("x,y,z\n{}", xyz.chunks(3).map(|row| row.join(",") + "\n").collect::<String>());
    let sloppy = [
        IEM.to_lowercase(),
        IEM.replace("3}]", "3},]"),
        format!("{IEM}\nend"),
        format!("```json\n{IEM}\n```\n"),
        IEM.into(),
        AMBDEC.into(),
        xyz.join("\n"),
    ];
    for bytes in sloppy
        .iter()
        .flat_map(|text| savings(text))
        .chain(spreadsheets(TABLE))
        .chain(spreadsheets(&columns))
    {
        assert_eq!(
            angles(&bytes),
            Ok(vec![[30.5, 0.0], [-30.5, 0.0], [180.0, 45.0]]),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn wrong_layout_names_the_place_and_the_cause() {
    for (text, parts) in [
        (TABLE.replace("180", "back"), ["line 4", "back"]),
        (IEM.replace("180", "\"back\""), ["3", "Azimuth"]),
        (IEM.replace("180", "null"), ["loudspeaker 3", "\"Azimuth\" is null"]),
        (IEM.replacen("Elevation", "Elevaton", 1), ["is missing", "Is \"Elevaton\" meant"]),
        (IEM[..60].to_owned(), ["line 2", "column"]),
        (AMBDEC.replace("180", "back"), ["line 7", "back"]),
        (
            r#"{"Decoder": {"Matrix": [[1]], "ExpectedInputNormalization": "n3d"}}"#.into(),
            ["only a decoder", "directions"],
        ),
        ("10,0\n".repeat(10_001), ["limit", "10000"]),
        (format!("[{}0]", "0,".repeat(400_000)), ["limit", "400000 values"]),
    ] {
        let message = refusal(angles(text.as_bytes()));
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn file_past_the_size_limit_is_refused_by_name() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_TEXT_BYTES + 1).unwrap();
    assert_eq!(
        refusal(LayoutFile::read(file.path())),
        format!("{}: the file is larger than the limit of 16 MiB", file.path().display())
    );
}

#[test]
fn written_layout_reads_back_with_its_lfe() {
    let layout = Layout::built_in("22.2").unwrap();
    let json = to_json(layout.name(), Some(&layout), None).unwrap();
    assert_eq!(LayoutFile::parse(json.as_bytes(), "other").unwrap().layout, Some(layout));
}

#[test]
fn every_saving_of_automation_reads_the_same() {
    let clean = Automation::parse(AUTOMATION.as_bytes(), Product::Panner).unwrap();
    let values = |frame| clean.values_at(frame, 100.0).map(|(_, value)| value).collect::<Vec<_>>();
    assert_eq!([25, 75, 500].map(values), [[45.25, 0.0], [-89.75, 0.0], [90.0, 5.0]]);
    for bytes in spreadsheets(AUTOMATION) {
        assert_eq!(
            Automation::parse(&bytes, Product::Panner).as_ref(),
            Ok(&clean),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn wrong_automation_names_the_line_and_the_cause() {
    for (from, to, parts) in [
        ("90.5", "left", ["line 3", "not a number"]),
        ("0.5,90", "#DIV/0!,90", ["line 3", "not a number"]),
        ("0.5,", "2,", ["line 4", "goes back"]),
        ("azimuth", "azimut", ["line 1", "Did you mean \"Azimuth\""]),
    ] {
        let message =
            refusal(Automation::parse(AUTOMATION.replace(from, to).as_bytes(), Product::Panner));
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn preset_comes_back_whole_or_not_at_all() {
    let preset =
        Preset::new("\"Wide\" é", &Settings::new(Product::Multi).with(Param::Order, 2.345_678_9));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.json");
    preset.write(&path).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    for bytes in savings(&text).iter() {
        assert_eq!(Preset::parse(bytes).as_ref(), Ok(&preset));
    }
    assert!(
        refusal(Preset::parse(
            text.replace("\"zonal_format\": ", "\"zonal_format\": 9").as_bytes()
        ))
        .contains("newer")
    );
    assert!(
        refusal(Preset::parse(text.replace("2.3456789", "99").as_bytes()))
            .contains("Order: 99 is outside 0 to 31")
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn weights_are_read_as_a_row_a_table_or_json() {
    let table = weights::to_csv(&[1.0, 0.5, -0.25]);
    for bytes in spreadsheets(&table)
        .into_iter()
        .chain(["1,0.5,-0.25", "1\n0,5\n-0,25", "{\"weights\": [1, 0.5, -0.25]}"].map(Vec::from))
    {
        let read = weights::parse(&bytes).map(|weights| weights.as_slice().to_vec());
        assert_eq!(read, Ok(vec![1.0, 0.5, -0.25]), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn typed_values_are_read_with_or_without_their_unit() {
    for (param, text, value) in [
        (Param::Azimuth, "450 DEG", 90.0),
        (Param::Gain, "-4,5dB", -4.5),
        (Param::Morph, " 50 % ", 50.0),
        (Param::Format, "n3d", 1.0),
    ] {
        assert_eq!(param.parse(text), Ok(value));
    }
    for text in ["", "NaN", "inf", "1e999", "3 apples", "5 dB"] {
        assert!(Param::Azimuth.parse(text).is_err(), "{text}");
    }
}
