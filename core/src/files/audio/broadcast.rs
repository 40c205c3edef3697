//! What a render inherits from its recording: the timecode, the description and the slate.

use crate::files::xml;
use crate::text;
use roxmltree::Node;
use std::ops::Range;

/// In `bext`, the description's length and where the coding history starts.
pub(super) const DESCRIPTION_BYTES: usize = 256;
pub(super) const HISTORY_START: usize = 602;
/// In `bext`, who made the recording and when, and then its first sample since midnight.
const ORIGIN: Range<usize> = DESCRIPTION_BYTES..338;
const TIME_REFERENCE: Range<usize> = 338..346;
/// The elements of iXML that hold for any render of a take.
const SLATE: [&str; 7] = ["PROJECT", "SCENE", "TAKE", "TAPE", "CIRCLED", "NOTE", "UBITS"];

/// The parts of `bext` (EBU Tech 3285) and `iXML` that still hold after a render. Track names,
/// loudness, the coding history and the file's own id do not.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Broadcast {
    description: Vec<u8>,
    origin: Vec<u8>,
    start: Option<u64>,
    /// Whole elements.
    ixml: String,
}

impl Broadcast {
    pub(super) fn from_chunks(bext: &[u8], ixml: &[u8]) -> Self {
        let mut kept = Self::default();
        kept.read_ixml(ixml);
        if let Some(Ok(start)) = bext.get(TIME_REFERENCE).map(<[u8; 8]>::try_from) {
            kept.set_description(&bext[..DESCRIPTION_BYTES]);
            kept.origin = bext[ORIGIN].to_vec();
            // Some recorders leave this at zero, and stamp iXML alone.
            kept.start = Some(match u64::from_le_bytes(start) {
                0 => kept.start.unwrap_or(0),
                start => start,
            });
        }
        kept
    }

    fn read_ixml(&mut self, body: &[u8]) {
        let text = ixml_text(body);
        let Ok(document) = xml::parse(&text) else { return };
        let source = |node: Node| &document.input_text()[node.range()];
        let root = document.root_element();
        self.ixml = SLATE.iter().flat_map(|name| xml::children(root, name)).map(source).collect();
        let Some(speed) = xml::children(root, "SPEED").next() else { return };
        let holds = |node: &Node| node.is_element() && !xml::is_named(*node, "AUDIO_BIT_DEPTH");
        let fields: String = speed.children().filter(holds).map(source).collect();
        self.ixml += &format!("<SPEED>{fields}</SPEED>");
        let half = |end: &str| {
            let name = format!("TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_{end}");
            xml::children(speed, &name).next()?.text()?.trim().parse::<u32>().ok()
        };
        self.start =
            half("LO").map(|low| u64::from(half("HI").unwrap_or(0)) << 32 | u64::from(low));
    }

    /// The timecode of the first frame, as frames since midnight.
    pub fn start(&self) -> Option<u64> {
        self.start
    }

    /// The same timecode for a render at `ratio` times the sample rate.
    pub fn resampled(&self, ratio: f64) -> Self {
        let whole = format!("<BWFXML>{}</BWFXML>", self.ixml);
        let mut ixml = self.ixml.clone();
        // `bext` carries the start on.
        let counts_samples = |node: &Node| {
            let name = node.tag_name().name().to_uppercase();
            name.starts_with("TIMESTAMP_SAMPLE") || name == "FILE_SAMPLE_RATE"
        };
        if ratio != 1.0
            && let Ok(document) = xml::parse(&whole)
        {
            for node in document.descendants().filter(counts_samples) {
                ixml = ixml.replace(&whole[node.range()], "");
            }
        }
        let start = self.start.map(|start| (start as f64 * ratio).round() as u64);
        Self { start, ixml, ..self.clone() }
    }

    pub(super) fn set_start(&mut self, start: u64) {
        self.start = Some(start);
    }

    /// What the recording is called, and any notes.
    pub fn description(&self) -> Option<String> {
        let text = String::from_utf8_lossy(self.description.trim_ascii());
        (!text.is_empty()).then(|| text.into_owned())
    }

    pub(super) fn set_description(&mut self, text: &[u8]) {
        let text = text.split(|&byte| byte == 0).next().unwrap_or_default();
        let entries = text.split_inclusive(|byte| b"\n;".contains(byte));
        let holds = |entry: &&[u8]| !is_about_channels(&String::from_utf8_lossy(entry));
        self.description = entries.filter(holds).flatten().copied().collect();
    }

    /// The names and bodies of the chunks of a WAV file.
    pub(super) fn chunks(&self) -> Vec<(&'static [u8; 4], Vec<u8>)> {
        let mut chunks = Vec::new();
        if self.start.is_some() || !self.description.is_empty() {
            let mut bext = self.description.clone();
            bext.resize(DESCRIPTION_BYTES, 0);
            bext.extend(&self.origin);
            bext.resize(TIME_REFERENCE.start, 0);
            bext.extend(self.start.unwrap_or(0).to_le_bytes());
            // Version 0 has no id and no loudness.
            bext.resize(HISTORY_START, 0);
            chunks.push((b"bext", bext));
        }
        if !self.ixml.is_empty() {
            let head = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
            let version = "<IXML_VERSION>2.10</IXML_VERSION>";
            let text = format!("{head}<BWFXML>{version}{}</BWFXML>", self.ixml);
            chunks.push((b"iXML", text.into_bytes()));
        }
        chunks
    }
}

/// Of a key such as `ztrk3`. Each maker puts a letter of its own in front.
pub(super) fn track_number(key: &str) -> Option<usize> {
    key.get(1..)?.strip_prefix("trk")?.parse().ok()
}

/// Whether an entry in the description of `bext` says what the channels are.
fn is_about_channels(entry: &str) -> bool {
    let key = entry.split_once('=').map(|(key, _)| text::simplify(key));
    key.is_some_and(|key| key == "recmode" || track_number(&key).is_some())
}

/// Recorders pad iXML with zeros, leave the end of an older text after it, and write bare ampersands.
pub(super) fn ixml_text(body: &[u8]) -> String {
    const END: &str = "</bwfxml>";
    let text = String::from_utf8_lossy(body).replace('\0', " ");
    let end = text.to_ascii_lowercase().find(END).map_or(text.len(), |at| at + END.len());
    let text = text[..end].trim();
    let mut parts = text.split('&');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mended, part| {
        let name = part.split_once(';').map_or("", |(name, _)| name);
        let is_entity =
            ["amp", "lt", "gt", "quot", "apos"].contains(&name) || name.starts_with('#');
        mended + if is_entity { "&" } else { "&amp;" } + part
    })
}
