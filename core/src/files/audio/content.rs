//! Zonal's own label, for all that no other program's convention can say.

use super::Header;
use crate::layout::Layout;
use crate::{Format, MAX_DEGREES};
use serde_json::{Value, json};

/// The label's name as a chunk of WAV.
pub(super) const CHUNK: &[u8; 4] = b"Zonl";

const PLACE: &str = "its Zonal label";

/// What the channels of a file are.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// Harmonics on the first channels.
    Ambisonic {
        /// Their order on the channels, and their levels.
        format: Format,
        /// The highest degree.
        order: usize,
        /// Whether a stereo pair that never turns follows them.
        has_head_locked: bool,
    },
    /// Feeds for a room. Its layout has the file's channels, and is missing for a bare matrix.
    Loudspeakers(Option<Layout>),
    /// Binaural sound.
    Headphones,
    /// A pair for loudspeakers.
    Stereo,
    /// Virtual microphones.
    Beams,
}

impl Content {
    /// One word in lower case.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Ambisonic { .. } => "ambisonic",
            Self::Loudspeakers(_) => "loudspeakers",
            Self::Headphones => "headphones",
            Self::Stereo => "stereo",
            Self::Beams => "beams",
        }
    }

    /// The Ambisonic format, if it has one.
    pub fn format(&self) -> Option<Format> {
        if let Self::Ambisonic { format, .. } = self { Some(*format) } else { None }
    }

    /// The harmonics and their head-locked pair, as a number of channels.
    pub(super) fn ambisonic_channels(&self) -> Option<usize> {
        let &Self::Ambisonic { format, order, has_head_locked } = self else { return None };
        Some(format.basis(order).count() + 2 * usize::from(has_head_locked))
    }

    /// The count of channels shows when another program has changed the sound and kept the label.
    pub(super) fn to_json(&self, channels: usize) -> String {
        let mut label = json!({ "content": self.key(), "channels": channels });
        match self {
            Self::Ambisonic { format, order, has_head_locked } => {
                label["format"] = json!(format.name());
                label["order"] = json!(order);
                label["head_locked"] = json!(has_head_locked);
            }
            Self::Loudspeakers(layout) => label["layout"] = json!(layout),
            _ => {}
        }
        label.to_string()
    }

    fn from_json(label: &[u8], channels: usize) -> Option<Self> {
        let mut label: Value = serde_json::from_slice(label).ok()?;
        if label["channels"] != channels {
            return None;
        }
        let content = match label["content"].as_str()? {
            "ambisonic" => Self::Ambisonic {
                format: Format::ALL.into_iter().find(|each| label["format"] == each.name())?,
                order: (0..MAX_DEGREES).find(|&order| label["order"] == order)?,
                has_head_locked: label["head_locked"] == true,
            },
            "loudspeakers" => {
                let layout = serde_json::from_value::<Layout>(label["layout"].take()).ok();
                Self::Loudspeakers(layout.filter(|layout| layout.check_playable().is_ok()))
            }
            key => [Self::Headphones, Self::Stereo, Self::Beams]
                .into_iter()
                .find(|content| content.key() == key)?,
        };
        (content.ambisonic_channels() <= Some(channels)).then_some(content)
    }
}

impl Header {
    /// Takes Zonal's own label for a file of `channels`. It overrides every other.
    pub(super) fn name_content(&mut self, label: &[u8], channels: usize) {
        let labels = &mut self.labels;
        let Some(content) = Content::from_json(label, channels) else {
            return labels.warnings.push(format!("{PLACE} does not fit it, and is not used"));
        };
        labels.format = content.format().map(|format| (format, PLACE));
        labels.ambisonic_channels = match content.ambisonic_channels() {
            Some(count) if count < channels => Some((0..count).collect()),
            _ => None,
        };
        if !matches!(content, Content::Loudspeakers(_)) {
            labels.loudspeakers = None;
        }
        labels.content = Some(content);
    }
}
