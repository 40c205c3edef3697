//! `zonal info`.

use crate::destination::is_pipe;
use crate::output::{counted, level, print, print_json, printable, tell};
use crate::render::{Peaks, describe, harmonics, is_implied_quad, open_input, order_of};
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};
use zonal_core::Format;
use zonal_core::files::audio::{Content, Reader};
use zonal_core::files::layout::LayoutFile;
use zonal_core::files::preset::Preset;
use zonal_core::files::sofa;
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Range};

/// In which a file's first bytes show whether it is a head or a preset.
const START_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal info take.wav
  zonal info *.wav room.json me.sofa --json")]
pub struct Info {
    /// Sound files, layouts, SOFA heads or presets. - is WAV on standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print JSON: a list with an object for each file
    #[arg(long)]
    json: bool,
}

/// What one file holds, as JSON and as lines for people.
#[derive(Default)]
struct Report {
    facts: Value,
    lines: Vec<(&'static str, String)>,
    warnings: Vec<String>,
}

impl Info {
    pub fn run(&self) -> Result<()> {
        let mut all = Vec::new();
        let mut unread = 0;
        for path in &self.files {
            let name = path.display().to_string();
            let mut entry = json!({ "file": name });
            match examine(path) {
                Ok(Report { facts, mut lines, warnings }) => {
                    for (key, fact) in facts.as_object().into_iter().flatten() {
                        entry[key] = fact.clone();
                    }
                    entry["warnings"] = json!(warnings);
                    lines.extend(warnings.into_iter().map(|warning| ("Warning", warning)));
                    let line =
                        |(what, text): &(&str, String)| format!("  {what:13}{}\n", printable(text));
                    if !self.json {
                        print(&format!(
                            "{}\n{}",
                            printable(&name),
                            lines.iter().map(line).collect::<String>()
                        ))?;
                    }
                }
                Err(error) => {
                    unread += 1;
                    entry["error"] = json!(format!("{error:#}"));
                    tell(format!("error: {error:#}"));
                }
            }
            all.push(entry);
        }
        if self.json {
            print_json(&Value::Array(all))?;
        }
        ensure!(unread == 0, "{unread} of {} could not be read", counted(self.files.len(), "file"));
        Ok(())
    }
}

fn examine(path: &Path) -> Result<Report> {
    if let Some(kind) = if is_pipe(path) { Some("WAV") } else { Reader::kind_of(path) } {
        return sound(open_input(path)?.0, kind);
    }
    let mut start = Vec::new();
    if path.is_file() {
        std::fs::File::open(path)?.take(START_BYTES).read_to_end(&mut start)?;
    }
    if start.starts_with(b"\x89HDF") {
        return head(path);
    }
    // Without its zeros, UTF-16 reads well enough for this.
    let text = String::from_utf8_lossy(&start).replace('\0', "").to_lowercase();
    if text.contains("\"zonal_format\"") { preset(path) } else { layout(path) }
}

/// The channels as harmonics of `format`, if they fit an order.
fn as_scene(reader: &Reader, format: Format) -> Option<Content> {
    let (channels, pair) = harmonics(reader, format);
    let order = order_of(format, channels.len())?;
    Some(Content::Ambisonic { format, order, has_head_locked: pair.is_some() })
}

/// What the channels are, and the label that says so.
fn content_of(reader: &Reader) -> (Option<Content>, Option<&'static str>) {
    let labels = reader.labels();
    match (&labels.content, labels.format, &labels.loudspeakers) {
        (Some(content), ..) => (Some(content.clone()), Some("its Zonal label")),
        _ if labels.capsules.is_some() => (None, labels.capsules),
        (_, Some((format, place)), _) => (as_scene(reader, format), Some(place)),
        (_, _, Some((named, place))) if named.len() > 2 && !is_implied_quad(reader) => {
            (Some(Content::Loudspeakers(Layout::of_channels(named).ok())), Some(place))
        }
        _ if reader.channels() > 2 => (as_scene(reader, Format::AmbiX), None),
        _ => (None, None),
    }
}

/// Such as `01:00:00.000`.
fn clock(seconds: f64) -> String {
    let ms = (1000.0 * seconds).round() as u64;
    format!("{:02}:{:02}:{:02}.{:03}", ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60, ms % 1000)
}

fn sound(mut reader: Reader, kind: &str) -> Result<Report> {
    let (channels, rate) = (reader.channels(), reader.rate());
    let mut peaks = Peaks::new(channels);
    let mut frames = 0;
    while let Some(block) = reader.next_block()? {
        peaks.add(block);
        frames += block[0].len();
    }
    let seconds = frames as f64 / rate;
    let peak = peaks.channels.iter().copied().fold(0.0, f32::max);
    let (content, label) = content_of(&reader);
    let is_capsules = content.is_none() && reader.labels().capsules.is_some();
    let held = match (&content, label) {
        (Some(content), Some(label)) => format!("{}, as {label} says", describe(content)),
        (Some(content), None) => {
            format!("{} by its channels, as it names no format", describe(content))
        }
        (None, Some(label)) if is_capsules => {
            format!("a microphone's capsule signals (A-format), as {label} says")
        }
        (None, Some(label)) => {
            format!("channels that fit no order of the format that {label} names")
        }
        (None, None) => "channels with no label".to_owned(),
    };
    let broadcast = reader.broadcast();
    let mut facts = json!({
        "kind": "sound",
        "container": kind,
        "channels": channels,
        "rate": rate,
        "frames": frames,
        "seconds": seconds,
        "peak": peak,
        "peak_dbfs": 20.0 * peak.log10(),
        "content": if is_capsules { Some("capsules") } else { content.as_ref().map(Content::key) },
        "label": label,
        "format": content.as_ref().and_then(Content::format).map(Format::name),
        "order": null,
        "sounding_order": null,
        "head_locked": false,
        "layout": null,
        "time_reference": broadcast.start(),
        "description": broadcast.description(),
    });
    let mut lines = vec![
        ("Sound", format!("{kind}, {} at {rate} Hz", counted(channels, "channel"))),
        ("Holds", held),
    ];
    let mut scene = content;
    if let Some(Content::Loudspeakers(layout)) = &scene {
        facts["layout"] = json!(layout.as_ref().map(Layout::name));
        // Many programs write a mask on any channels, so the other commands go past it.
        scene =
            if reader.labels().content.is_none() { as_scene(&reader, Format::AmbiX) } else { None };
        lines.extend(scene.as_ref().map(|scene| ("Or else", describe(scene))));
    }
    if let Some(Content::Ambisonic { format, order, has_head_locked }) = scene {
        let of_harmonics: Vec<f32> =
            harmonics(&reader, format).0.iter().map(|&at| peaks.channels[at]).collect();
        let sounding = format.sounding_order(&of_harmonics);
        facts["order"] = json!(order);
        facts["sounding_order"] = json!(sounding);
        facts["head_locked"] = json!(has_head_locked);
        lines.push((
            "Sounds",
            sounding.map_or("not at all".to_owned(), |order| format!("up to order {order}")),
        ));
    }
    lines.extend([("Peak", level(peak)), ("Length", format!("{seconds:.3} s, {frames} frames"))]);
    lines.extend(broadcast.start().map(|start| ("Starts at", clock(start as f64 / rate))));
    lines.extend(broadcast.description().map(|text| ("Description", text)));
    let warnings = reader.labels().warnings.iter().cloned().chain(peaks.warning()).collect();
    Ok(Report { facts, lines, warnings })
}

fn head(path: &Path) -> Result<Report> {
    let head = sofa::read(path)?;
    Ok(Report {
        facts: json!({ "kind": "head", "name": head.name(), "directions": head.directions() }),
        lines: vec![("Head", format!("SOFA, of which {} directions are used", head.directions()))],
        ..Report::default()
    })
}

fn preset(path: &Path) -> Result<Report> {
    let preset = Preset::read(path)?;
    let plugin = preset.plugin();
    let Preset { name, values, .. } = preset;
    let changed = values.iter().filter(|(param, value)| *value != plugin.default_of(*param));
    let mut lines = vec![("Preset", format!("{name}, for {}", plugin.name()))];
    lines.extend(
        changed
            .map(|&(param, value)| ("Sets", format!("{} to {}", param.name(), param.text(value)))),
    );
    let entry = |&(param, value): &(Param, f64)| match param.range() {
        Range::Choice(_) => (param.id(), json!(param.text(value))),
        Range::Switch => (param.id(), json!(value != 0.0)),
        _ => (param.id(), json!(value)),
    };
    let parameters: Value = values.iter().map(entry).collect();
    let facts =
        json!({ "kind": "preset", "name": name, "plugin": plugin.key(), "parameters": parameters });
    Ok(Report { facts, lines, ..Report::default() })
}

fn layout(path: &Path) -> Result<Report> {
    let (LayoutFile { layout, decoder }, mut warnings) = LayoutFile::open_with_warnings(path)?;
    let mut facts = json!({ "kind": "layout", "decoder_order": null });
    let mut lines = Vec::new();
    if let Some(layout) = layout {
        let (real, lfe) = (layout.real().count(), layout.lfe_channels().len());
        let imaginary = layout.loudspeakers().len() - real;
        let order = layout
            .suggested_order(layout.strength(zonal_core::t_design::DEFAULT_TOLERANCE_DEGREES));
        for (key, count) in [
            ("loudspeakers", real),
            ("imaginary", imaginary),
            ("lfe", lfe),
            ("channels", layout.channels()),
            ("suggested_order", order),
        ] {
            facts[key] = json!(count);
        }
        facts["name"] = json!(layout.name());
        lines.push(("Layout", format!("{}, for about order {order}", layout.name())));
        lines.push(("Loudspeakers", format!("{real} real, {imaginary} imaginary, {lfe} LFE")));
    }
    match decoder {
        Some(Ok(decoder)) => {
            facts["decoder_order"] = json!(decoder.order());
            lines.push((
                "Decoder",
                format!("{}, a ready-made matrix of order {}", decoder.name(), decoder.order()),
            ));
        }
        Some(Err(error)) => warnings.push(format!("its decoder cannot be used: {error}")),
        None => {}
    }
    Ok(Report { facts, lines, warnings })
}
