//! A folder of takes: batches, pipes, `info`, and slips that must cost nothing.

use crate::Folder;
use serde_json::json;
use std::io::Write;
use std::process::Stdio;
use zonal_core::files::audio::{Encoding, Writer};

#[test]
fn doubtful_readings_get_a_warning() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 1");
    let said = folder.run("beam scene.wav out.wav --azimuth 30,60");
    assert!(
        said.contains("one angle 30.6°") && said.contains("--azimuth 30 --azimuth 60"),
        "{said}"
    );
    assert!(folder.run("shape scene.wav loud.wav --gain 9").contains("above full scale"));
    folder.write_text("moves.csv", "time,yaw\n0,0\n1,1.5708\n");
    assert!(
        folder
            .run("shape scene.wav turned.wav --automation moves.csv")
            .contains("moves.csv: its angles")
    );

    let path = folder.0.path().join("six.flac");
    let mut writer = Writer::create(&path, 48_000.0, 6, Encoding::Integer(2)).unwrap();
    writer.write(&[[0.1; 100]; 6]).unwrap();
    writer.finish().unwrap();
    let mut bytes = folder.bytes("six.flac");
    let mask = bytes.windows(4).position(|word| word == b"MASK").unwrap();
    bytes[mask] = b'X';
    std::fs::write(path, bytes).unwrap();
    assert!(
        folder
            .run("decode six.flac ears.wav --binaural")
            .contains("order names loudspeakers (5.1)")
    );
}

#[test]
fn summary_says_what_was_written_and_what_was_read() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("encode in.wav scene.wav --order 1"),
        "scene.wav: wrote AmbiX of order 1 (4 channels, 0.04 s, peak -6.0 dBFS) from in.wav (1 channel)\n"
    );
}

#[test]
fn batch_goes_past_a_bad_file_and_gives_every_input_a_name_of_its_own() {
    let folder = Folder::new();
    std::fs::create_dir(folder.0.path().join("b")).unwrap();
    for (name, level) in [("take.wav", 0.1), ("b/Take.caf", 0.2), ("take-2.wav", 0.3)] {
        folder.write(name, &[vec![level; 100]]);
    }
    folder.write_text("bad.wav", "not a sound at all");
    let line =
        "encode take.wav bad.wav b/Take.caf take-2.wav --order 1 --out-dir out --ending flac";
    let output = folder.command(line).output().unwrap();
    let [lines, errors] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert_eq!((output.status.code(), lines.lines().count()), (Some(1), 3));
    assert!(
        errors.starts_with("error: bad.wav: this is not") && errors.contains("1 of 4"),
        "{errors}"
    );
    assert_eq!(
        ["take", "Take-3", "take-2"].map(|name| folder.gains(&format!("out/{name}.flac"))[0]),
        [200, 400, 600]
    );
    assert_eq!(folder.0.path().join("out").read_dir().unwrap().count(), 3);

    let take = folder.bytes("take.wav");
    folder.write("take.caf", &[vec![0.5; 100]]);
    assert!(folder.refusal("encode take.caf take.wav --out-dir .").contains("is an input"));
    assert!(folder.refusal("encode take.caf in.wav take.wav").contains("give --out-dir"));
    assert_eq!(folder.bytes("take.wav"), take);
}

#[test]
fn two_commands_in_a_pipe_give_what_they_do_with_a_file_between() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 2 --format fuma --azimuth 70 --bits 24");
    folder.run("decode scene.wav expected.wav --binaural");
    let mut first = folder.command("encode - - --order 2 --format fuma --azimuth 70 --bits 24");
    let mut first =
        first.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    first.stdin.take().unwrap().write_all(&folder.bytes("in.wav")).unwrap();
    let second = folder
        .command("decode - ears.wav --binaural")
        .stdin(first.stdout.take().unwrap())
        .output()
        .unwrap();
    assert!(first.wait().unwrap().success() && second.status.success());
    assert!(zonal_measure::level(&folder.read("ears.wav")) > 0.01);
    assert!(folder.bytes("ears.wav") == folder.bytes("expected.wav"));
}

#[test]
fn info_says_what_each_kind_of_file_holds() {
    let folder = Folder::new();
    folder.run("encode in.wav wide.wav --order 1 --channels 16 --format fuma");
    folder.write_text("room.csv", "name,azimuth\nL,30\nR,-30\nLFE,\n");
    folder.write_text(
        "soft.json",
        r#"{"zonal_format": 4, "plugin": "beam", "parameters": {"morph": 50}}"#,
    );
    let head = concat!(env!("CARGO_MANIFEST_DIR"), "/../core/tests/data/cartesian.sofa");
    std::fs::copy(head, folder.0.path().join("me.sofa")).unwrap();
    let all = folder.json("info wide.wav room.csv soft.json me.sofa --json");
    let keys = ["format", "label", "order", "sounding_order", "peak", "frames"];
    assert_eq!(
        json!(keys.map(|key| &all[0][key])),
        json!(["FuMa", "its Zonal label", 3, 1, 0.5, 2000])
    );
    let facts = [&all[1]["loudspeakers"], &all[1]["lfe"], &all[2]["plugin"], &all[3]["kind"]];
    assert_eq!(json!(facts), json!([2, 1, "beam", "head"]));
    assert!(folder.run("info soft.json").contains("Morph to 50 %"));
    assert!(folder.refusal("info gone.wav wide.wav").contains("1 of 2 files"));
}

#[test]
fn large_ring_is_surveyed_at_the_highest_order() {
    let folder = Folder::new();
    folder.run("t-design --t 239 --dimension 2 -o ring.json");
    let report = folder.json("layout ring.json --json");
    assert_eq!((&report["t"], &report["suggested_order"]), (&json!(239), &json!(100)));
}

#[cfg(unix)]
mod on_unix {
    use super::*;
    use std::process::Command;

    #[test]
    fn name_of_a_file_puts_no_codes_on_the_terminal() {
        let folder = Folder::new();
        let name = "a\u{1b}[2J\u{9b}.wav";
        let said = [
            folder.run(&format!("encode in.wav {name} --gain 12")),
            folder.run(&format!("info {name}")),
            folder.run(&format!("info {name} --json")),
            folder.refusal(&format!("layout {name}")),
            folder.refusal(&format!("weights {name}")),
        ];
        assert!(
            said.iter().all(|text| text.contains("a") && !text.contains(['\u{1b}', '\u{9b}'])),
            "{said:?}"
        );
        assert_eq!(folder.json(&format!("info {name} --json"))[0]["file"], name);
    }

    #[test]
    fn named_pipe_is_read_if_it_is_written_to_and_else_refused() {
        let folder = Folder::new();
        let path = folder.0.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        assert!(folder.refusal("shape pipe out.wav").contains("name the input -"));
        assert!(folder.refusal("layout pipe").contains("nothing writes to it"));
        std::thread::spawn(move || std::fs::write(path, "azimuth\n0\n120\n240\n"));
        assert_eq!(folder.json("layout pipe --json")["loudspeakers"], 3);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn one_huge_cell_is_refused_in_little_memory() {
        let folder = Folder::new();
        let text = [&b"time,gain\n0,"[..], &vec![0xe9; 12 << 20]].concat();
        std::fs::write(folder.0.path().join("moves.csv"), text).unwrap();
        for (kilobytes, cause) in [(150_000, "longer than the limit"), (100_000, "memory")] {
            let line = format!(
                "ulimit -v {kilobytes}; \"$0\" encode in.wav out.wav --automation moves.csv"
            );
            let mut shell = Command::new("sh");
            shell.current_dir(folder.0.path()).args(["-c", &line, env!("CARGO_BIN_EXE_zonal")]);
            let said = String::from_utf8(shell.output().unwrap().stderr).unwrap();
            assert!(said.starts_with("error: moves.csv") && said.contains(cause), "{said}");
        }
    }

    #[test]
    fn full_disk_leaves_no_half_file() {
        let folder = Folder::new();
        let mut random = 1u32;
        let mut noise = || {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            random as f32 / 1e10
        };
        folder.write("long.wav", &[(0..48_000).map(|_| noise()).collect()]);
        for ending in ["wav", "flac", "opus"] {
            // A limit on the size of files fails a write as a full disk does.
            let line = format!(
                "trap '' XFSZ; ulimit -f 8; \"$0\" encode long.wav long.wav --order 1 --out-dir out --ending {ending}"
            );
            let mut shell = Command::new("sh");
            let output = shell
                .current_dir(folder.0.path())
                .args(["-c", &line, env!("CARGO_BIN_EXE_zonal")])
                .output()
                .unwrap();
            assert!(String::from_utf8_lossy(&output.stderr).contains("2 of 2"), "{output:?}");
            assert_eq!(folder.0.path().join("out").read_dir().unwrap().count(), 0);
        }
    }

    #[test]
    fn interrupt_leaves_no_half_file_in_a_batch_or_from_a_pipe_that_has_stalled() {
        let folder = Folder::new();
        folder.write("long.wav", &[vec![0.1; 48_000 * 120]]);
        let out = folder.0.path().join("out");
        std::fs::create_dir(&out).unwrap();
        for line in
            ["encode long.wav long.wav long.wav --out-dir out --ending opus", "encode - out/a.wav"]
        {
            let mut child =
                folder.command(line).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let mut stalled = child.stdin.take().unwrap();
            stalled.write_all(&folder.bytes("in.wav")[..4000]).unwrap();
            while out.read_dir().unwrap().count() == 0 {
                assert!(child.try_wait().unwrap().is_none());
            }
            Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
            assert_eq!(
                (child.wait().unwrap().code(), out.read_dir().unwrap().count()),
                (Some(1), 0)
            );
        }
    }
}
