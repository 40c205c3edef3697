//! The `zonal` command, run as people run it.

mod bands;
mod custom;
mod delivery;
mod labels;
mod losses;
mod microphone;
mod own_files;
mod reverb;
mod studio;
mod turning;

use serde_json::Value;
use std::process::{Command, Output};
use tempfile::TempDir;
use zonal_core::files::audio::{Encoding, Reader, Writer};

/// A folder with `in.wav`, a short mono file.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder
            .write("in.wav", &[(0..2000u16).map(|at| 0.5 * (f32::from(at) * 0.3).cos()).collect()]);
        folder
    }

    fn write(&self, name: &str, channels: &[Vec<f32>]) {
        let mut writer =
            Writer::create(&self.0.path().join(name), 48_000.0, channels.len(), Encoding::Float32)
                .unwrap();
        writer.write(channels).unwrap();
        writer.finish().unwrap();
    }

    fn read(&self, name: &str) -> Vec<Vec<f32>> {
        Reader::open(&self.0.path().join(name)).unwrap().read_to_end().unwrap()
    }

    /// The first sample of each channel over that of `in.wav`, in thousandths.
    fn gains(&self, name: &str) -> Vec<i32> {
        self.read(name).iter().map(|channel| (2000.0 * channel[0]).round() as i32).collect()
    }

    /// Words are split at spaces, and `~` stands for a space within one.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_zonal"));
        command.current_dir(self.0.path()).args(line.split(' ').map(|word| word.replace('~', " ")));
        command
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8([stdout, stderr].concat()).unwrap()
    }

    /// What a command that fails says.
    #[track_caller]
    fn refusal(&self, line: &str) -> String {
        let Output { status, stderr, .. } = self.command(line).output().unwrap();
        assert!(!status.success(), "{line}");
        String::from_utf8(stderr).unwrap()
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn write_text(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(line)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

#[test]
fn weights_of_a_cardioid_have_the_textbook_metrics() {
    let cardioid = Folder::new().json("weights --design In-Phase --order 1 --json");
    let expected = [
        ("p", 1.0),
        ("e", 1.0 / (3.0 * std::f64::consts::PI)),
        ("q", 3.0),
        ("r_v", 1.0 / 3.0),
        ("r_e", 0.5),
        ("fbr_db", 10.0 * 7f64.log10()),
    ];
    for (key, value) in expected {
        assert!((cardioid[key].as_f64().unwrap() - value).abs() < 1e-9, "{key}");
    }
    assert_eq!(cardioid["weights"], serde_json::json!([1.0, 1.0 / 3.0]));
}

#[test]
fn ratio_above_200_db_is_shown_as_a_bound() {
    let folder = Folder::new();
    assert!(folder.run("weights --design supercardioid --order 100").contains("> 200"));
    assert_eq!(
        folder.json("weights --design supercardioid --order 100 --dimension 256 --json")["fbr_is_bound"],
        true
    );
}

#[test]
fn users_text_stays_text_in_csv_json_and_svg() {
    let folder = Folder::new();
    let name = "=a,b&c'";
    std::fs::write(folder.0.path().join(format!("{name}.csv")), folder.run("weights --csv"))
        .unwrap();
    let compared = folder.json(&format!("compare --design max-re --weights {name}.csv --json"));
    assert_eq!((&compared[1]["design"], &compared[1]["r_e"]), (&name.into(), &compared[0]["r_e"]));
    assert!(
        folder.run(&format!("compare --weights {name}.csv --csv")).contains("\n\"'=a,b&c'\",3,")
    );
    let svg = folder.run(&format!("plot --weights {name}.csv --title <script>\u{1}"));
    assert!(svg.contains("&lt;script&gt;") && svg.contains("=a,b&amp;c") && !svg.contains('\u{1}'));
}

#[test]
fn every_kind_of_plot_draws_its_curves() {
    let folder = Folder::new();
    for kind in ["polar", "weights", "q", "r-v", "r-e", "fbr", "metrics", "polynomials"] {
        let svg = folder.run(&format!("plot {kind} --db --order 0,4 --dimension 2,3.5"));
        assert!(
            svg.contains("D = 3.5") && svg.matches("<polyline").count() > 8 && !svg.contains("NaN"),
            "{kind}"
        );
    }
    folder.run("plot -o é~a.PNG");
    assert!(std::fs::read(folder.0.path().join("é a.PNG")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn found_design_is_read_back_with_its_strength() {
    let folder = Folder::new();
    for (dimension, points) in [(2, 8), (3, 34)] {
        folder.run(&format!("t-design --t 7 --dimension {dimension} -o design.json"));
        let report = folder.json("layout design.json --json");
        assert_eq!(
            ["loudspeakers", "dimension", "t", "order"].map(|key| report[key].as_u64().unwrap()),
            [points, dimension, 7, 3]
        );
    }
}

#[test]
fn encode_shape_and_beam_agree_across_formats() {
    let folder = Folder::new();
    assert!(
        folder
            .run("encode in.wav é~1.caf --order 0.5 --azimuth -30 --elevation 20 --set order=1")
            .contains("peak -6.0 dBFS")
    );
    assert_eq!(folder.gains("é 1.caf"), [1000, -470, 342, 814]);
    folder.run("shape é~1.caf fuma.amb");
    assert_eq!(folder.gains("fuma.amb"), [707, 814, -470, 342]);
    folder.run("shape fuma.amb n3d.wav --to n3d");
    assert_eq!(folder.gains("n3d.wav"), [1000, -814, 592, 1410]);
    folder.run("beam n3d.wav two.wav --format n3d --design in-phase --azimuth -30 --elevation 20 --azimuth 150 --elevation -20");
    assert_eq!(folder.gains("two.wav"), [1000, 0]);
}

#[test]
fn preset_is_overridden_by_flags() {
    let folder = Folder::new();
    let preset = r#"{"zonal_format": 1, "plugin": "panner", "parameters": {"design_a": "In-phase", "order": 1, "azimuth": 180}}"#;
    std::fs::write(folder.0.path().join("soft.json"), preset).unwrap();
    folder.run("encode in.wav out.wav --preset soft.json --azimuth 90");
    assert_eq!(folder.gains("out.wav"), [1000, 333, 0, 0]);
}

#[test]
fn stem_that_is_encoded_and_decoded_comes_back_on_its_own_loudspeaker() {
    let folder = Folder::new();
    folder.write(
        "stem.wav",
        &(0..12).map(|channel| vec![if channel == 9 { 0.5 } else { 0.0 }; 10]).collect::<Vec<_>>(),
    );
    folder.run("encode stem.wav scene.wav --layout 7.1.4 --order 5");
    folder.run("decode scene.wav room.wav --layout 7.1.4");
    let gains = folder.gains("room.wav");
    assert!(gains[9] > 900 && gains[3] == 0 && gains.len() == 12, "{gains:?}");
}

#[test]
fn binaural_file_is_in_time_with_its_input() {
    let folder = Folder::new();
    folder.write("click.wav", &[(0..1000).map(|at| f32::from(at == 100)).collect()]);
    folder.run("encode click.wav scene.wav --order 3 --azimuth 70");
    folder.run("decode scene.wav ears.wav --binaural");
    let ears = folder.read("ears.wav");
    let loudest = zonal_measure::loudest(&ears[0][..1000]);
    assert!(ears[0].len() == 1000 && (100..160).contains(&loudest), "{loudest}");
}

#[test]
fn clipping_is_reported() {
    let said = Folder::new().run("encode in.wav out.wav --order 1 --gain 12 --bits 16");
    assert!(said.contains("peak 6.0 dBFS") && said.contains("samples clipped"), "{said}");
}

#[test]
fn mistakes_name_their_cause_and_leave_every_file_as_it_was() {
    let folder = Folder::new();
    folder.write("five.wav", &vec![vec![0.0; 10]; 5]);
    std::fs::write(folder.0.path().join("old.wav"), "older").unwrap();
    std::fs::write(folder.0.path().join("moves.csv"), "time,azimuth\n0,0\n1,west\n").unwrap();
    let names = folder.names();
    let input = folder.read("in.wav");
    for (line, cause) in [
        ("weights --design maxer", "Did you mean \"max-re\"?"),
        ("weights --order 101", "outside 0 to 100"),
        ("weights --dimension -1", "dimension -1 is outside 2 to 256"),
        ("weights --design cap --angle nan", "--angle: \"nan\" is not a number"),
        ("t-design --t 1000000", "the limit"),
        ("plot -o plot.gif", ".svg or .png"),
        ("layout missing.json", "missing.json"),
        ("encode in.wav ./in.wav", "writing over it is refused"),
        ("encode in.wav old.wav --order 8", "AmbiX goes up to order 7"),
        ("encode in.wav old.wav --automation moves.csv", "moves.csv: line 3"),
        ("encode in.wav new.caf --format fuma", "holds AmbiX, not FuMa"),
        ("encode five.wav old.wav", "5 channels need their directions"),
        (
            "shape five.wav old.wav",
            "5 channels fit no order of AmbiX. The nearest counts are 4 and 9",
        ),
        ("decode in.wav old.wav --binaural --sofa moves.csv", "not a whole SOFA file"),
    ] {
        let Output { status, stdout, stderr } = folder.command(line).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(
            status.code() == Some(1) && stdout.is_empty() && message.contains(cause),
            "{line}: {message}"
        );
    }
    assert_eq!((folder.names(), folder.read("in.wav")), (names, input));
    assert_eq!(std::fs::read(folder.0.path().join("old.wav")).unwrap(), b"older");
}

#[test]
#[cfg(unix)]
fn interrupted_render_leaves_the_older_output_whole() {
    let folder = Folder::new();
    folder.write("long.wav", &[vec![0.1; 48_000 * 120]]);
    std::fs::write(folder.0.path().join("old.wav"), "older").unwrap();
    let names = folder.names();
    let mut child = folder
        .command("encode long.wav old.wav")
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while folder.names() == names {
        assert!(child.try_wait().unwrap().is_none());
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), folder.names()), (Some(1), names));
    assert_eq!(std::fs::read(folder.0.path().join("old.wav")).unwrap(), b"older");
}

#[test]
fn low_order_in_a_wide_file_is_noticed_and_decodes_as_a_file_of_that_order() {
    let folder = Folder::new();
    folder.run("encode in.wav first.wav --order 1 --azimuth 70");
    folder.run("encode in.wav wide.wav --order 1 --channels 16 --azimuth 70");
    for target in ["--binaural", "--layout 5.1.4"] {
        assert!(
            folder
                .run(&format!("decode wide.wav out.wav {target}"))
                .contains("Give --input-order 1")
        );
        folder.run(&format!("decode first.wav own.wav {target}"));
        for flag in ["--order", "--input-order"] {
            assert!(
                !folder
                    .run(&format!("decode wide.wav out.wav {target} {flag} 1"))
                    .contains("warning")
            );
            assert!(folder.read("out.wav") == folder.read("own.wav"), "{target} {flag}");
        }
    }
}

#[test]
fn surround_file_names_its_channels_or_says_why_not() {
    let folder = Folder::new();
    let bytes = |name: &str| std::fs::read(folder.0.path().join(name)).unwrap();
    let mask = |name| u32::from_le_bytes(bytes(name)[76..80].try_into().unwrap());
    folder.run("encode in.wav scene.wav --order 3 --azimuth 90");
    assert!(!folder.run("decode scene.wav five.wav --layout 5.1").contains("warning"));
    assert!(folder.run("decode scene.wav itu.wav --layout 7.1").contains("--channel-order wav"));
    folder.run("decode scene.wav wav.wav --layout 7.1 --channel-order wav");
    folder.run("decode scene.wav wav.caf --layout 7.1 --channel-order wav");
    assert_eq!(["scene.wav", "five.wav", "itu.wav", "wav.wav"].map(mask), [0, 0x3F, 0, 0x63F]);
    assert_eq!(&bytes("wav.caf")[52..72], b"chan\0\0\0\0\0\0\0\x0C\0\x01\0\0\0\0\x06\x3F");
    assert_eq!(
        folder.gains("wav.caf"),
        [0, 1, 2, 3, 6, 7, 4, 5].map(|at| folder.gains("itu.wav")[at])
    );

    folder.run("encode itu.wav a.wav --order 2 --layout 7.1");
    folder.run("encode wav.wav b.wav --order 2 --layout 7.1 --channel-order wav");
    assert!(zonal_measure::difference(&folder.read("a.wav"), &folder.read("b.wav")) < 1e-6);
}

#[test]
fn flat_room_gets_dimension_2_for_optimised_and_an_idle_switch_says_why() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 1 --azimuth 45");
    let opposite = |flags: &str| {
        folder.run(&format!("decode scene.wav out.wav --layout quad --design in-phase{flags}"));
        folder.gains("out.wav")[3]
    };
    assert_eq!(opposite(""), 0);
    assert!(opposite(" --dimension 3") > 50 && opposite(" --method sampling") > 50);
    let said = folder.run("decode scene.wav out.wav --layout quad --near-field --subwoofer --subwoofer-frequency 90Hz");
    assert!(
        said.contains("every radius is 1") && said.contains("Quad has no LFE channel"),
        "{said}"
    );
}
