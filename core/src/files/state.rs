//! What a host saves of a plugin: a preset of every parameter, and what no parameter can hold.

use super::json;
use super::osc::OscSettings;
use super::preset::{Preset, plugin_of};
use super::tags::{self, Tags};
use super::text::{decode, read_with};
use crate::decoder::Room;
use crate::error::refuse;
use crate::head::Head;
use crate::layout::{ChannelOrder, Layout};
use crate::microphone::Array;
use crate::params::{Param, Plugin, Settings};
use crate::{Error, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;

/// The largest state that is read: 16 MiB.
pub const MAX_STATE_BYTES: usize = 16 << 20;

/// The same bytes serve VST3 and CLAP.
#[derive(Debug, Clone)]
pub struct State {
    /// The parameters.
    pub settings: Settings,
    /// The editor's width and height, in points.
    pub window: Option<[u32; 2]>,
    /// A Decoder's loudspeakers and matrices.
    pub room: Option<Room>,
    /// A Decoder's head, unless it is the built-in one.
    pub head: Option<Arc<Head>>,
}

/// What is saved beside a [`State`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Extras {
    /// How the plugin listens to OSC.
    pub osc: OscSettings,
    /// The names and colours that the user has given.
    pub tags: Tags,
    /// The name of the last preset, or nothing.
    pub preset: String,
    /// Whether the project is from before format 5, when no CLAP plugin followed its track's width.
    pub keeps_width: bool,
    /// The name of the editor's page, or nothing for the main one.
    pub page: String,
    /// A Microphone's `Own` array.
    pub array: Option<Array>,
}

/// The plugin that a state or a preset was saved from.
pub fn plugin_in(path: &std::path::Path) -> Result<Plugin> {
    read_with(path, |bytes| plugin_of(&json::parse(&decode(bytes)?)?))
}

/// The bytes of a state or a preset as a plugin takes them, from a file that may have been edited
/// and saved in any way.
pub fn read_tidied(path: &std::path::Path) -> Result<Vec<u8>> {
    read_with(path, |bytes| Ok(json::parse(&decode(bytes)?)?.to_string().into_bytes()))
}

impl State {
    /// JSON in UTF-8.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_bytes_with_extras(&Extras::default())
    }

    /// The same, with the settings for OSC.
    pub fn to_bytes_with(&self, osc: &OscSettings) -> Vec<u8> {
        self.to_bytes_with_extras(&Extras { osc: osc.clone(), ..Extras::default() })
    }

    /// The same, with all that is saved beside it.
    pub fn to_bytes_with_extras(&self, extras: &Extras) -> Vec<u8> {
        let Extras { osc, tags, preset, keeps_width, page, array } = extras;
        let mut document = Preset::new("", &self.settings).to_json();
        document["plugin"] = json!(self.settings.plugin().key());
        document["window"] = json!(self.window);
        document["room"] = json!(self.room);
        document["head"] =
            json!(self.head.as_ref().map(|head| BASE64_STANDARD.encode(head.to_bytes())));
        if *osc != OscSettings::default() {
            document["osc"] = osc.to_json();
        }
        if !tags.is_empty() {
            document["tags"] = tags::to_json(tags);
        }
        for (key, name) in [("preset", preset), ("page", page)] {
            if !name.is_empty() {
                document[key] = json!(name);
            }
        }
        if let Some(array) = array {
            document["array"] = json!(array);
        }
        if *keeps_width {
            document["keeps_width"] = json!(true);
        }
        document.to_string().into_bytes()
    }

    /// Checks all of a state before it returns any, so that none is ever half applied.
    pub fn from_bytes(bytes: &[u8], plugin: impl Into<Plugin>) -> Result<Self> {
        Self::with_extras_from_bytes(bytes, plugin).map(|(state, _)| state)
    }

    /// The same, with the settings for OSC.
    pub fn with_osc_from_bytes(
        bytes: &[u8],
        plugin: impl Into<Plugin>,
    ) -> Result<(Self, OscSettings)> {
        Self::with_extras_from_bytes(bytes, plugin).map(|(state, extras)| (state, extras.osc))
    }

    /// The same, with all that is saved beside it.
    pub fn with_extras_from_bytes(
        bytes: &[u8],
        plugin: impl Into<Plugin>,
    ) -> Result<(Self, Extras)> {
        if bytes.len() > MAX_STATE_BYTES {
            refuse!("the state is larger than the limit of {} MiB", MAX_STATE_BYTES >> 20);
        }
        json::check_size(bytes)?;
        // Some hosts pad what they store.
        let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let document: Value = serde_json::from_slice(&bytes[..end])
            .map_err(|error| Error::new(error).at("the state is damaged"))?;
        let preset = Preset::from_json(&document)?;
        let (plugin, saved) = (plugin.into(), plugin_of(&document)?);
        if saved != plugin {
            refuse!("the state is that of {}, not of {}", saved.name(), plugin.name());
        }
        let room = |value: &Value| match value.as_str() {
            Some(name) => Room::new(Layout::built_in(name)?),
            None => Room::deserialize(value)
                .map_err(Error::new)
                .and_then(|room| room.check().map(|()| room)),
        };
        let head = |value: &Value| {
            Head::from_bytes(
                &BASE64_STANDARD.decode(value.as_str().unwrap_or_default()).map_err(Error::new)?,
            )
        };
        let mut settings = Settings::new(plugin);
        let version = json::required(&document, "zonal_format", json::number)?;
        // Format 1 had no `Channel Order`, and never followed the host.
        if version == 1.0 && plugin.has(Param::ChannelOrder) {
            settings.choose(ChannelOrder::Itu);
        }
        // A new Zonal Binaural has a room, and one that was saved without has none.
        if plugin.product().encodes() {
            settings.set(Param::Reverb, f64::MIN);
        }
        let state = Self {
            settings: settings
                .with_all(preset.values.into_iter().filter(|value| plugin.has(value.0))),
            window: json::optional(&document, "window", |value| {
                <[u32; 2]>::deserialize(value).map_err(Error::new)
            })?,
            room: json::optional(&document, "room", room)?,
            head: json::optional(&document, "head", head)?.map(Arc::new),
        };
        let name = |key| -> Result<String> {
            Ok(json::optional(&document, key, json::string)?.unwrap_or_default().to_owned())
        };
        let extras = Extras {
            osc: json::optional(&document, "osc", OscSettings::from_json)?.unwrap_or_default(),
            tags: json::optional(&document, "tags", tags::from_json)?.unwrap_or_default(),
            preset: name("preset")?,
            page: name("page")?,
            array: json::optional(&document, "array", |value| {
                Array::deserialize(value).map_err(Error::new)
            })?,
            keeps_width: json::optional(&document, "keeps_width", json::switch)?
                .unwrap_or(version < 5.0),
        };
        Ok((state, extras))
    }
}
