//! The command uses what a file says, and says what it used.

use crate::Folder;
use zonal_core::files::audio::{Encoding, Writer};

impl Folder {
    /// One frame for each channel, in which only that channel sounds.
    fn write_clicks(&self, name: &str, channels: usize, mask: u32) {
        let path = self.0.path().join(name);
        let mut writer =
            Writer::with_channel_mask(&path, 48_000.0, channels, Encoding::Float32, mask).unwrap();
        let click = |channel| (0..channels).map(|frame| f32::from(frame == channel)).collect();
        writer.write(&(0..channels).map(click).collect::<Vec<Vec<f32>>>()).unwrap();
        writer.finish().unwrap();
    }

    /// Where each frame of a first-order file comes from.
    fn azimuths(&self, name: &str) -> Vec<i32> {
        let scene = self.read(name);
        scene[1]
            .iter()
            .zip(&scene[3])
            .map(|(y, x)| y.atan2(*x).to_degrees().round() as i32)
            .collect()
    }

    /// Adds an iXML chunk that names the tracks.
    fn name_tracks(&self, name: &str, tracks: &str) {
        let track = |(number, name)| {
            format!("<TRACK><CHANNEL_INDEX>{number}</CHANNEL_INDEX><NAME>{name}</NAME></TRACK>")
        };
        let tracks: String = (1..).zip(tracks.split(',')).map(track).collect();
        let text = format!("<BWFXML>{tracks}</BWFXML>");
        let path = self.0.path().join(name);
        let size = (text.len() as u32).to_le_bytes();
        let file = [&std::fs::read(&path).unwrap()[..], b"iXML", &size, text.as_bytes()].concat();
        std::fs::write(path, file).unwrap();
    }
}

#[test]
fn mask_places_the_channels_unless_a_flag_gives_their_order() {
    let folder = Folder::new();
    folder.write_clicks("stem.wav", 8, 0x63f);
    for flags in ["", " --layout 7.1"] {
        let said = folder.run(&format!("encode stem.wav out.wav --order 1{flags}"));
        assert!(said.ends_with("read as 7.1, as its channel mask says\n"), "{said}");
        assert_eq!(folder.azimuths("out.wav")[4..], [135, -135, 90, -90]);
    }
    folder.run("encode stem.wav out.wav --order 1 --layout 7.1 --channel-order itu");
    assert_eq!(folder.azimuths("out.wav")[4..], [90, -90, 135, -135]);

    folder.write_clicks("four.wav", 4, 0x33);
    assert!(folder.run("decode four.wav out.wav --stereo").contains("mask names loudspeakers"));
    assert!(!folder.run("decode four.wav out.wav --stereo --format ambix").contains("warning"));
}

#[test]
fn label_gives_the_format_unless_a_flag_does_and_capsules_are_refused() {
    let folder = Folder::new();
    folder.write("take.wav", &[0.1, 0.2, 0.354, 0.5, 0.0, 0.0].map(|sample| vec![sample]));
    folder.name_tracks("take.wav", "Boom,Lav,W,X,Y,Z");
    let said = folder.run("shape take.wav out.wav --to ambix");
    assert!(said.contains("read as FuMa, as its iXML chunk says"), "{said}");
    assert!(said.contains("2 of its channels are not Ambisonic"), "{said}");
    assert_eq!(folder.gains("out.wav"), [1001, 0, 0, 1000]);

    folder.write("raw.wav", &vec![vec![0.1]; 4]);
    folder.name_tracks("raw.wav", "FLU,FRD,BLD,BRU");
    assert!(folder.refusal("shape raw.wav out.wav").contains("capsule signals"));
    assert!(folder.run("shape raw.wav out.wav --format ambix").contains("as --format says"));
}

#[test]
fn file_of_more_than_64_channels_gives_its_first_64_with_an_order() {
    let folder = Folder::new();
    folder.write("wide.wav", &(0..81u8).map(|at| vec![f32::from(at) / 2000.0]).collect::<Vec<_>>());
    assert!(folder.refusal("shape wide.wav out.wav").contains("--order 7 takes the first 64"));
    assert!(folder.run("shape wide.wav out.wav --order 7").contains("above order 7 are left out"));
    assert_eq!(folder.gains("out.wav"), (0..64).collect::<Vec<_>>());
}

#[test]
fn head_locked_pair_is_added_in_time_and_never_turns() {
    let folder = Folder::new();
    folder.run("encode in.wav four.wav --order 1 --azimuth 50");
    let pair =
        [7, 1999].map(|click| (0..2000).map(|at| f32::from(at == click)).collect::<Vec<_>>());
    folder.write("six.wav", &[&folder.read("four.wav")[..], &pair].concat());
    for flags in ["--binaural --head-yaw 70", "--stereo"] {
        folder.run(&format!("decode four.wav without.wav {flags} --gain -20"));
        let said = folder.run(&format!("decode six.wav with.wav {flags} --gain -20"));
        assert!(said.contains("with head-locked stereo"), "{said}");
        let [with, without] = ["with.wav", "without.wav"].map(|name| folder.read(name).concat());
        assert_eq!(with.len(), 4000);
        for ((with, without), pair) in with.iter().zip(without).zip(pair.concat()) {
            assert!((with - without - 0.1 * pair).abs() < 1e-6, "{flags}");
        }
    }
    folder.run("shape six.wav turned.wav --yaw 40");
    assert_eq!(folder.gains("turned.wav")[..4], [1000, 1000, 0, 0]);
    assert!(folder.read("turned.wav")[4..] == pair);
    assert!(
        folder.run("decode six.wav out.wav --layout quad").contains("left out of loudspeakers")
    );
}

#[test]
fn decoder_plays_with_its_own_weights_and_subwoofer_unless_a_design_is_chosen() {
    let folder = Folder::new();
    folder.write_text(
        "pair.json",
        r#"{"Decoder": {"ExpectedInputNormalization": "sn3d", "Weights": "none", "Routng": [2, 1],
        "Matrix": [[0.5, 0.5, 0, 0], [0.5, -0.5, 0, 0]]}}"#,
    );
    folder.run("encode in.wav left.wav --order 1 --azimuth 90");
    let said = folder.run("decode left.wav out.wav --decoder pair.json");
    assert!(said.contains("warning: pair.json") && said.contains("Did you mean \"Routing\"?"));
    assert_eq!(folder.gains("out.wav"), [1000, 0]);
    folder.run("decode left.wav out.wav --decoder pair.json --design in-phase");
    assert_eq!(folder.gains("out.wav"), [667, 333]);

    let text = std::fs::read_to_string(folder.0.path().join("pair.json")).unwrap();
    folder.write_text("sub.json", &text.replace("\"Routng\": [2, 1]", "\"SubwooferChannel\": 3"));
    folder.write("bass.wav", &[0.5, 0.0, 0.0, 0.0].map(|level| vec![level; 20_000]));
    folder.run("decode bass.wav out.wav --decoder sub.json");
    let settled: Vec<f32> = folder.read("out.wav").iter().map(|each| each[19_999].abs()).collect();
    assert!(settled[0] < 1e-4 && settled[2] > 0.2, "{settled:?}");
}

#[test]
fn frame_rate_flag_places_timecode() {
    let folder = Folder::new();
    folder.write_text("moves.csv", "time,azimuth\n00:00:00:00,0\n00:00:00:01,90\n");
    folder.write("steady.wav", &[vec![0.5; 2000]]);
    let line = "encode steady.wav out.wav --order 1 --automation moves.csv";
    assert!(folder.refusal(line).contains("--frame-rate"));
    folder.run(&format!("{line} --frame-rate 25"));
    assert_eq!([0, 960, 1920].map(|frame| folder.azimuths("out.wav")[frame]), [0, 45, 90]);
}
