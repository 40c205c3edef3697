//! Named texts, as FLAC, Vorbis and Opus have them in their comments, and CAF in its `info` chunk.

use super::Header;

const CONTENT: &str = "ZONAL_CONTENT";
const TIME_REFERENCE: &str = "TIME_REFERENCE";
const DESCRIPTION: &str = "DESCRIPTION";
pub(super) const CHANNEL_MASK: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

/// Names in upper case, with their texts.
#[derive(Default)]
pub(super) struct Comments(pub Vec<(String, String)>);

impl Comments {
    /// Zonal's label, the timecode in samples, and the description.
    pub fn new(label: Option<String>, start: Option<f64>, description: Option<String>) -> Self {
        let start = start.map(|start| start.round().to_string());
        let texts = [(CONTENT, label), (TIME_REFERENCE, start), (DESCRIPTION, description)];
        Self(texts.into_iter().filter_map(|(name, text)| Some((name.to_owned(), text?))).collect())
    }

    /// The vendor's name, a count, and then `NAME=text`. Each text follows its length.
    pub fn from_vorbis(mut body: &[u8]) -> Self {
        let next = |body: &mut &[u8]| {
            let length = u32::from_le_bytes(body.split_off(..4)?.try_into().ok()?);
            Some(String::from_utf8_lossy(body.split_off(..length as usize)?).into_owned())
        };
        let _vendor = next(&mut body);
        let _count = body.split_off(..4);
        let entries = std::iter::from_fn(|| next(&mut body)).filter_map(|entry| {
            entry.split_once('=').map(|(name, text)| (name.to_uppercase(), text.to_owned()))
        });
        Self(entries.collect())
    }

    pub fn to_vorbis(&self) -> Vec<u8> {
        let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
        let mut body = counted("Zonal");
        body.extend((self.0.len() as u32).to_le_bytes());
        body.extend(self.0.iter().flat_map(|(name, text)| counted(&format!("{name}={text}"))));
        body
    }

    /// A count, and then names and texts in turn, each ended by a zero.
    pub fn from_caf(body: &[u8]) -> Self {
        let all = String::from_utf8_lossy(body.get(4..).unwrap_or_default());
        let texts: Vec<&str> = all.split('\0').collect();
        let entry = |[name, text]: &[&str; 2]| (name.to_uppercase(), (*text).to_owned());
        Self(texts.as_chunks().0.iter().map(entry).collect())
    }

    pub fn to_caf(&self) -> Vec<u8> {
        let entries: String =
            self.0.iter().map(|(name, text)| format!("{name}\0{text}\0")).collect();
        [&(self.0.len() as u32).to_be_bytes(), entries.as_bytes()].concat()
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.0.iter().find(|(name, _)| name == wanted).map(|(_, text)| text.as_str())
    }

    /// Takes the timecode, the description and Zonal's label, for a file that plays `channels`.
    pub fn read(&self, channels: usize, header: &mut Header) {
        if let Some(label) = self.get(CONTENT) {
            header.name_content(label.as_bytes(), channels);
        }
        if let Some(start) = self.get(TIME_REFERENCE).and_then(|text| text.trim().parse().ok()) {
            header.broadcast.set_start(start);
        }
        if let Some(description) = self.get(DESCRIPTION) {
            header.broadcast.set_description(description.as_bytes());
        }
    }
}
