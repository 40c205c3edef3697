//! The command replaces only its own output from the same input, unchanged since it was written.

use crate::Folder;
use std::fs::File;
use std::io::Write;
use std::process::{Child, Stdio};

impl Folder {
    /// Runs `line`, which writes `name`, and finds the old file whole in a new backup.
    #[track_caller]
    fn assert_keeps(&self, name: &str, line: &str) {
        let (old, names) = (self.bytes(name), self.names());
        let said = self.run(line);
        let backup = self.names().into_iter().find(|each| !names.contains(each)).expect(line);
        assert!(said.contains(&format!("kept as {backup}")), "{said}");
        assert!(self.bytes(&backup) == old && self.bytes(name) != old, "{line}");
    }

    /// A render into `out.wav` that waits for more input, once it has its temporary file.
    fn stalled_render(&self) -> Child {
        let names = self.names();
        let piped = self.command("encode in.wav - --channels 1").output().unwrap().stdout;
        let mut child = self.command("encode - out.wav").stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&piped[..4000]).unwrap();
        while self.names() == names {
            assert!(child.try_wait().unwrap().is_none());
        }
        child
    }
}

const WRITERS: [(&str, &str, &str); 8] = [
    ("encode in.wav a.wav --order 1", "a.wav", "--gain -3"),
    ("encode in.wav a.caf --order 1", "a.caf", "--gain -3"),
    ("encode in.wav a.flac --order 1", "a.flac", "--gain -3"),
    ("encode in.wav a.opus --order 1", "a.opus", "--gain -3"),
    ("t-design --t 2 -o t.json", "t.json", "--seed 1"),
    ("methods quad --order 1 --export d.json", "d.json", "--method allrad"),
    ("plot weights -o p.svg", "p.svg", "--order 2"),
    ("plot weights --scale 1 -o p.png", "p.png", "--order 2"),
];

#[test]
fn running_a_command_again_leaves_no_copies() {
    let folder = Folder::new();
    for (line, name, other_flag) in WRITERS {
        folder.write_text(name, "");
        let names = folder.names();
        folder.run(line);
        // A copy has no extended attributes, as on a disk that keeps none.
        let copy = folder.bytes(name);
        std::fs::remove_file(folder.0.path().join(name)).unwrap();
        std::fs::write(folder.0.path().join(name), copy).unwrap();
        folder.run(line);
        folder.run(&format!("{line} {other_flag}"));
        assert_eq!(folder.names(), names, "{line}");
    }
}

#[test]
fn output_that_was_edited_or_is_not_recognised_is_kept() {
    let folder = Folder::new();
    let edits: [fn(&mut Vec<u8>); 3] = [
        |bytes| *bytes.last_mut().unwrap() ^= 1,
        |bytes| bytes[..44].fill(0),
        |bytes| *bytes = b"my notes".to_vec(),
    ];
    for (line, name, _) in WRITERS {
        folder.run(line);
        for edit in edits {
            let mut bytes = folder.bytes(name);
            edit(&mut bytes);
            std::fs::write(folder.0.path().join(name), bytes).unwrap();
            folder.assert_keeps(name, line);
        }
    }
}

#[test]
fn output_from_another_input_or_of_another_kind_is_kept() {
    let folder = Folder::new();
    folder.run("encode in.wav one.wav --order 1");
    folder.run("encode in.wav two.wav --order 1 --azimuth 90");
    folder.assert_keeps("two.wav", "shape one.wav two.wav");
    folder.assert_keeps("two.wav", "decode one.wav two.wav --stereo");
    folder.run("t-design --t 2 -o a.json");
    folder.assert_keeps("a.json", "t-design --t 3 -o a.json");
    folder.assert_keeps("a.json", "methods quad --order 1 --export a.json");
    folder.assert_keeps("a.json", "methods 5.1 --order 1 --export a.json");
}

#[test]
fn read_only_file_and_the_file_on_standard_input_are_refused() {
    let folder = Folder::new();
    folder.run("encode in.wav scene.wav --order 1");
    let (path, old) = (folder.0.path().join("scene.wav"), folder.bytes("scene.wav"));
    let mut command = folder.command("shape - scene.wav --gain -3");
    let said = command.stdin(File::open(&path).unwrap()).output().unwrap().stderr;
    assert!(String::from_utf8(said).unwrap().contains("this is an input"));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    for line in ["encode in.wav scene.wav", "t-design --t 2 -o scene.wav"] {
        assert!(folder.refusal(line).contains("read-only"));
    }
    assert!(folder.bytes("scene.wav") == old);
}

#[test]
fn input_that_ends_early_does_not_cost_the_whole_render() {
    let folder = Folder::new();
    folder.run("encode in.wav out.wav");
    let whole = folder.bytes("out.wav");
    assert!(folder.stalled_render().wait().unwrap().success());
    assert!(folder.bytes("out.wav.bak") == whole);
}

#[test]
fn next_run_clears_what_a_killed_one_left_and_spares_one_that_is_running() {
    let folder = Folder::new();
    let parts = || folder.names().iter().filter(|name| name.ends_with(".part")).count();
    let mut child = folder.stalled_render();
    folder.run("encode in.wav other.wav");
    assert_eq!(parts(), 1);
    child.kill().and_then(|()| child.wait()).unwrap();
    folder.run("encode in.wav other.wav");
    assert_eq!(parts(), 0);
}
