//! A session template for Ardour: eight tracks, an Ambisonic bus, and a bus for each kind of export.
//!
//! It holds only what differs from Ardour's defaults.

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fs;
use std::path::{Path, PathBuf};

const NAME: &str = "Zonal";
/// Order 3, which the plugins start with.
const CHANNELS: usize = 16;
const MIX: &str = "AmbiX";
/// Each track's name, inputs and azimuth. They stand apart, so that each can be dragged in the scene.
const TRACKS: [(&str, usize, i32); 8] = [
    ("Mono 1", 1, 0),
    ("Mono 2", 1, 30),
    ("Mono 3", 1, -30),
    ("Mono 4", 1, 90),
    ("Mono 5", 1, -90),
    ("Mono 6", 1, 150),
    ("Stereo 1", 2, 60),
    ("Stereo 2", 2, -60),
];
const COLOURS: [u32; 8] = [
    0x56b4_e9ff,
    0xe69f_00ff,
    0x00b2_82ff,
    0xb86e_c8ff,
    0xf0e4_42ff,
    0xe15e_3cff,
    0xeba0_c3ff,
    0xa0a9_b6ff,
];

/// A track or a bus.
struct Route {
    name: &'static str,
    flag: &'static str,
    inputs: usize,
    outputs: usize,
    /// The routes whose outputs feed its inputs, channel by channel.
    fed_by: Vec<&'static str>,
    /// Its key, and the members of its state.
    plugin: Option<(&'static str, String)>,
}

/// Everything in a session has a number of its own. Other parts refer to these three of a route.
const ROUTE: usize = 0;
const PLUGIN: usize = 3;
const PLAYLIST: usize = 9;

fn id(order: usize, part: usize) -> usize {
    100 * (order + 1) + part
}

fn routes() -> Vec<Route> {
    let bus = |name, inputs, outputs, source, plugin| Route {
        name,
        flag: "AudioBus",
        inputs,
        outputs,
        fed_by: vec![source],
        plugin,
    };
    // Only the two ears go to the master, which would fold a wider bus into left and right.
    let mut routes = vec![Route { flag: "MasterOut", ..bus("Master", 2, 2, "Headphones", None) }];
    for (name, inputs, azimuth) in TRACKS {
        // Ardour feeds a mono track to both inputs of a Panner.
        let input = if inputs == 1 { r#""input":"Mono""# } else { r#""width":60"# };
        let state = format!(r#""parameters":{{"azimuth":{azimuth},{input},{CLOUD}}}"#);
        let plugin = Some(("panner", state));
        routes.push(Route {
            name,
            flag: "AudioTrack",
            inputs,
            outputs: CHANNELS,
            fed_by: Vec::new(),
            plugin,
        });
    }
    let tracks = TRACKS.map(|track| track.0).into();
    routes.push(Route { fed_by: tracks, ..bus(MIX, CHANNELS, CHANNELS, "", None) });
    let headphones = r#""parameters":{},"page":"Scene""#.to_owned();
    routes.push(bus("Headphones", CHANNELS, 2, MIX, Some(("decoder", headphones))));
    routes.push(bus("Video", 4, 4, MIX, None));
    for (room, outputs) in [("5.1", 6), ("7.1.4", 12)] {
        let state = format!(
            r#""parameters":{{"output":"Loudspeakers","channel_order":"WAV"}},"room":"{room}""#
        );
        routes.push(bus(room, CHANNELS, outputs, MIX, Some(("decoder", state))));
    }
    routes
}

/// As in Zonal Binaural, Morph opens a point into a cloud at even loudness.
const CLOUD: &str =
    r#""design_b":"Cap","angle_b":360,"hold":"Headphones","diffuse":100,"even_morph":true"#;

fn ports(name: &str, side: &str, count: usize, others: impl Fn(usize) -> Vec<String>) -> String {
    let port = |channel| {
        let connections: String = others(channel)
            .iter()
            .map(|other| format!(r#"<Connection other="{other}"/>"#))
            .collect();
        format!(
            "<Port type=\"audio\" name=\"{name}/audio_{side} {channel}\">{connections}</Port>\n"
        )
    };
    (1..=count).map(port).collect()
}

fn sound_card(channel: usize) -> Vec<String> {
    vec![format!("system:playback_{channel}")]
}

/// A VST3 preset file, which is how Ardour keeps a plugin's state.
fn preset(class: &str, state: &str) -> Vec<u8> {
    const HEADER: u64 = 48;
    let length = state.len() as u64;
    [
        b"VST3",
        &1u32.to_le_bytes()[..],
        class.as_bytes(),
        &(HEADER + length).to_le_bytes(),
        state.as_bytes(),
        b"List",
        &1u32.to_le_bytes(),
        b"Comp",
        &HEADER.to_le_bytes(),
        &length.to_le_bytes(),
    ]
    .concat()
}

/// The pins are fixed, or else Ardour would give the bus all of the plugin's outputs.
fn insert(route: &Route, id: usize) -> String {
    let Some((key, members)) = &route.plugin else { return String::new() };
    let class: String = format!("{:_<14}16", format!("Zonal.{key}"))
        .bytes()
        .map(|byte| format!("{byte:02X}"))
        .collect();
    let state = format!(r#"{{"zonal_format":6,"plugin":"{key}",{members}}}"#);
    let chunk = BASE64_STANDARD.encode(preset(&class, &state));
    let name = format!("Zonal {}{}", key[..1].to_uppercase(), &key[1..]);
    let channels = |count| format!(r#"<Channels type="audio" count="{count}"/>"#);
    let pins = |count| -> String {
        (0..count)
            .map(|pin| format!(r#"<Channelmap type="audio" from="{pin}" to="{pin}"/>"#))
            .collect()
    };
    format!(
        r#"<Processor id="{id}" name="{name}" active="1" type="vst3" unique-id="{class}" count="1" custom="1">
<ConfiguredInput>{inputs}</ConfiguredInput><CustomSinks>{inputs}</CustomSinks>
<ConfiguredOutput>{outputs}</ConfiguredOutput>
<InputMap-0>{input_pins}</InputMap-0><OutputMap-0>{output_pins}</OutputMap-0><ThruMap/>
<vst3><chunk>{chunk}</chunk></vst3>
</Processor>"#,
        inputs = channels(route.inputs),
        outputs = channels(route.outputs),
        input_pins = pins(route.inputs),
        output_pins = pins(route.outputs),
    )
}

fn route_xml(order: usize, route: &Route, all: &[Route]) -> String {
    let Route { name, flag, .. } = *route;
    let id = |part| id(order, part);
    let inputs = ports(name, "in", route.inputs, |channel| {
        route.fed_by.iter().map(|source| format!("{source}/audio_out {channel}")).collect()
    });
    let outputs = ports(name, "out", route.outputs, |channel| {
        if flag == "MasterOut" {
            return sound_card(channel);
        }
        let fed =
            all.iter().filter(|other| other.fed_by.contains(&name) && channel <= other.inputs);
        fed.map(|other| format!("{}/audio_in {channel}", other.name)).collect()
    });
    let (playlist, disk) = match flag {
        "AudioTrack" => (
            format!(r#"audio-playlist="{}" mode="Normal""#, id(PLAYLIST)),
            format!(
                r#"<Processor id="{}" name="recorder:{name}" active="1" type="diskwriter"/>
<Processor id="{}" name="player:{name}" active="1" type="diskreader"/>"#,
                id(7),
                id(8)
            ),
        ),
        _ => Default::default(),
    };
    // A bypassed panner passes the channels on as they are. Ardour's own would mix the harmonics.
    format!(
        r#"<Route version="7002" id="{}" name="{name}" default-type="audio" strict-io="0" active="1" {playlist}>
<PresentationInfo order="{order}" flags="{flag},OrderSet" color="{}"/>
<IO name="{name}" id="{}" direction="Input" default-type="audio">
{inputs}</IO>
<IO name="{name}" id="{}" direction="Output" default-type="audio">
{outputs}</IO>
{disk}
{}
<Processor id="{}" name="Amp" active="1" type="amp"/>
<Processor id="{}" name="{name}" active="1" own-input="1" own-output="0" output="{name}" type="main-outs" role="Main">
<PannerShell bypassed="1" user-panner="" linked-to-route="1"/>
</Processor>
</Route>
"#,
        id(ROUTE),
        COLOURS[order.wrapping_sub(1).min(COLOURS.len() - 1)],
        id(1),
        id(2),
        insert(route, id(PLUGIN)),
        id(4),
        id(5),
    )
}

fn session() -> String {
    const START: &str = r#"sclock="0" quarters="0:0" bbt="1|1|0""#;
    let all = routes();
    let routes: String =
        all.iter().enumerate().map(|(order, route)| route_xml(order, route, &all)).collect();
    let playlist = |(place, (name, ..)): (usize, &(&str, usize, i32))| {
        let [track, playlist] = [ROUTE, PLAYLIST].map(|part| id(place + 1, part));
        format!(
            "<Playlist id=\"{}\" name=\"{name}.1\" type=\"audio\" orig-track-id=\"{track}\" frozen=\"0\"/>\n",
            playlist
        )
    };
    let playlists: String = TRACKS.iter().enumerate().map(playlist).collect();
    let click = ports("Click", "out", 2, sound_card);
    // The Decoder's scene opens with the session.
    let order = all.iter().position(|route| route.name == "Headphones").unwrap_or(0);
    let [mixer, decoder] = [ROUTE, PLUGIN].map(|part| id(order, part));
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Session version="7002" id-counter="10000" name-counter="1" event-counter="0" vca-counter="1">
<ProgramVersion created-with="Ardour 7.3" modified-with="Ardour 7.3"/>
<description>Eight tracks that you place in the Decoder on the Headphones bus, and buses to export for video, 5.1 and 7.1.4.</description>
<Config/><Metadata/><Sources/><Regions/><Locations/><Bundles/>
<Routes>
{routes}</Routes>
<Playlists>
{playlists}</Playlists>
<UnusedPlaylists/><RouteGroups/>
<TempoMap superclocks-per-second="282240000">
<Tempos><Tempo npm="120" enpm="120" note-type="4" type="Tempo::Constant" active="1" locked-to-meter="0" {START}/></Tempos>
<Meters><Meter note-value="4" divisions-per-bar="4" {START}/></Meters>
</TempoMap>
<Click><IO name="Click" id="90" direction="Output" default-type="audio">
{click}</IO></Click>
<Extra><UI><Window name="P-{mixer}-{decoder}" visible="1" x-off="40" y-off="40" x-size="-1" y-size="-1" custom-ui="1"/></UI></Extra>
</Session>
"#
    )
}

/// The settings folder of every Ardour from 7 on that has run here, and else that of 7.
fn settings_folders() -> Option<Vec<PathBuf>> {
    let (base, stem) = match std::env::consts::OS {
        "windows" => (dirs::data_local_dir()?, "Ardour"),
        "macos" => (dirs::preference_dir()?, "Ardour"),
        _ => (dirs::config_dir()?, "ardour"),
    };
    let folder = |version| base.join(format!("{stem}{version}"));
    let found: Vec<_> = (7..20).map(folder).filter(|folder| folder.is_dir()).collect();
    Some(if found.is_empty() { vec![folder(7)] } else { found })
}

pub(crate) fn install() -> Result<()> {
    for settings in settings_folders().context("there is no home folder")? {
        let folder = settings.join("templates").join(NAME);
        let is_new = write_unless_there(&folder).with_context(|| folder.display().to_string())?;
        println!("{} {}", if is_new { "Installed" } else { "Kept your" }, folder.display());
    }
    Ok(())
}

/// A template of this name may be the user's own, or one that they have changed.
fn write_unless_there(folder: &Path) -> Result<bool> {
    if folder.symlink_metadata().is_ok() {
        return Ok(false);
    }
    let parent = folder.parent().context("it has no folder")?;
    fs::create_dir_all(parent)?;
    let partial = tempfile::tempdir_in(parent)?;
    fs::write(partial.path().join(NAME).with_extension("template"), session())?;
    fs::rename(partial.path(), folder)?;
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn template_is_written_once_and_never_replaces_the_users() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("templates/Zonal");
        let file = folder.join("Zonal.template");
        assert!(write_unless_there(&folder).unwrap());
        assert_eq!(fs::read_to_string(&file).unwrap().matches("Zonal Panner").count(), 8);
        fs::write(&file, "mine").unwrap();
        assert!(!write_unless_there(&folder).unwrap());
        assert_eq!(fs::read_to_string(&file).unwrap(), "mine");
        assert_eq!(fs::read_dir(home.path().join("templates")).unwrap().count(), 1);
    }
}
