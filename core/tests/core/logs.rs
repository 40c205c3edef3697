//! Tables as trackers, notebooks and spreadsheets write them: units, clocks, thousands and odd names.

use crate::text_files::savings;
use crate::{assert_near, refusal};
use zonal_core::Result;
use zonal_core::files::automation::Automation;
use zonal_core::files::layout::LayoutFile;
use zonal_core::files::weights;
use zonal_core::params::{Param, Product};

fn parse(text: &str) -> Result<Automation> {
    Automation::parse(text.as_bytes(), Product::Shaper)
}

fn value_at(automation: &Automation, seconds: f64) -> f64 {
    automation.values_at((seconds * 1000.0) as u64, 1000.0).next().unwrap().1
}

#[test]
fn unit_in_a_heading_counts_and_an_unknown_one_is_refused() {
    for (heading, cell, value) in [
        ("gain (linear)", "0.5", -6.0206),
        ("Gain [%]", "50", -6.0206),
        ("gain %", "50 %", -6.0206),
        ("gain (linear)", "0", Param::Gain.range().ends().0),
        ("gain (dB)", "-3", -3.0),
        ("yaw (rad)", "1.5708", 90.0),
        ("morph (0-1)", "0.25", 25.0),
        ("morph (%)", "25", 25.0),
        ("crossover 1 (kHz)", "1.2", 1200.0),
    ] {
        let automation = parse(&format!("time,{heading}\n0,{cell}\n")).unwrap();
        assert_near(value_at(&automation, 0.0), value, 1e-3, heading);
    }
    let named = parse("time,parameter,value\n0,gain (linear),0.1\n").unwrap();
    assert_near(value_at(&named, 0.0), -20.0, 1e-3, "by name");
    for heading in ["gain (sone)", "yaw (dB)", "morph (rad)"] {
        assert!(refusal(parse(&format!("time,{heading}\n0,1\n"))).contains("is not known for"));
    }
}

#[test]
fn angles_that_look_like_radians_get_a_warning() {
    let warnings = |text: &str| parse(text).unwrap().warnings().concat();
    assert!(warnings("time,yaw\n0,0\n1,3.1416\n").contains("(rad)"));
    for text in [
        "time,yaw (deg)\n0,0\n1,3.1416\n",
        "time,yaw,pitch\n0,0,0.21\n1,90,1.3\n",
        "time,yaw\n0,5\n",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn thousands_are_read_where_the_file_settles_them_and_else_refused() {
    for (text, seconds) in [
        ("time (ms)\tyaw\n1,000\t90\n", 1.0),
        ("time (ms),yaw\n\"1,234\",22.5\n", 1.234),
        ("time (ms)\tyaw\n1,234,567\t9\n", 1234.567),
        ("time (ms);yaw\n1.500;22,5\n", 1.5),
        ("time\tyaw\n1,234.5\t9\n", 1234.5),
        ("time (ms)\tyaw\n1,000\t22,5\n", 0.001),
        ("time;yaw\n1,500;90\n", 1.5),
        ("time,yaw\n1.500,90\n", 1.5),
        ("time (ms),yaw\nms,deg\n500,90\n", 0.5),
    ] {
        assert_near(parse(text).unwrap().start().unwrap(), seconds, 1e-9, text);
    }
    assert!(refusal(parse("time\tyaw\n1,234\t90\n")).contains("could be 1234 or 1.234"));
}

#[test]
fn compass_log_takes_the_short_way_and_typed_turns_stay() {
    let rows: String =
        (0..20).map(|row| format!("{},{}\n", 0.02 * f64::from(row), (350 + row) % 360)).collect();
    let log = parse(&format!("time,yaw\n{rows}10,729\n")).unwrap();
    assert_near(value_at(&log, 0.19), -0.5, 1e-3, "from 359 to 0");
    assert_near(value_at(&log, 0.38 + 9.62 / 8.0), 99.0, 0.1, "two turns");
}

#[test]
fn clocks_count_from_the_first_row_and_quaternions_are_poses() {
    for times in [
        ["1766560000.5", "1766560002.5"],
        ["1766560000500", "1766560002500"],
        ["1766560000500000000", "1766560002500000000"],
        ["2024-02-29T23:59:59.5Z", "2024-03-01 00:00:01.5"],
    ] {
        // 170 and 190 degrees about z.
        let text = format!(
            "timestamp,qx,qy,qz,qw\n{},0,0,0.996195,0.087156\n{},0,0,0.996195,-0.087156\n",
            times[0], times[1]
        );
        for (product, angles) in
            [(Product::Decoder, Param::HEAD_ANGLES), (Product::Shaper, Param::SCENE_ANGLES)]
        {
            let log = Automation::parse(text.as_bytes(), product).unwrap();
            assert!(log.params().eq(angles));
            assert_near(value_at(&log, 0.5), 175.0, 1e-3, times);
        }
    }
}

#[test]
fn log_of_two_hours_is_read() {
    let rows: String = (0..432_000)
        .map(|row| {
            format!(
                "{:.4},{:.6},1.234567,-2.345678,cue\n",
                f64::from(row) / 60.0,
                f64::from(row % 360)
            )
        })
        .collect();
    assert!(rows.len() as u64 > zonal_core::files::MAX_TEXT_BYTES);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), format!("time,yaw,pitch,roll,note\n{rows}")).unwrap();
    let log = Automation::read(file.path(), Product::Decoder).unwrap();
    assert_near(value_at(&log, 7199.0), -60.0, 0.01, "the last second");
}

#[test]
fn odd_names_are_loudspeakers_and_a_comment_that_reads_as_one_gets_a_warning() {
    for (text, count, warning) in [
        ("name,azimuth,elevation\nL,45,0\n#3,135,0\n#4,-135,0\n", 3, ""),
        ("#1,45,0\n#2,-45,0\n#3,180,0\n", 3, ""),
        ("name,azimuth,elevation\nL,45,0\nCount,-45,0\nCount,1,1\n", 2, ""),
        ("name,azimuth\n\"Front\nleft\",45\n\"a \"\"b\"\"\n\nc\",-45\n12\" horn,180\n", 3, ""),
        ("azimuth,elevation\n# From May 2024\n45,0\n#135,0\n-45,0\n", 2, "reads as a row"),
        ("name,azimuth,elevation\nL,45,0\nMean,135,0\nR,-45,0\n", 2, "as a summary"),
    ] {
        for bytes in savings(text) {
            let (file, warnings) = LayoutFile::parse_with_warnings(&bytes, "room").unwrap();
            assert_eq!(file.into_layout().unwrap().real().count(), count, "{text}");
            assert!(
                warnings.len() == warning.len().min(1) && warnings.concat().contains(warning),
                "{text}: {warnings:?}"
            );
        }
    }
    assert!(
        parse("time,yaw\n0,0\n#1,90\n").unwrap().warnings()[0].starts_with("line 3 reads as a row")
    );
}

#[test]
fn weights_in_json_may_follow_a_comment() {
    for comment in ["// Mine\n", "/* Mine\n*/"] {
        let read = weights::parse(format!("{comment}{{\"weights\": [1, 0.6]}}").as_bytes());
        assert_eq!(read.unwrap().as_slice(), [1.0, 0.6]);
    }
}
