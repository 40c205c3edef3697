//! The names and colours of sources. They are part of the state, and never of a preset.

use super::json::{self, optional};
use crate::error::refuse;
use crate::params::MAX_SOURCES;
use crate::{Result, text};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const LONGEST_NAME: usize = 80;

/// By source, counted from 0.
pub type Tags = BTreeMap<usize, Tag>;

/// What a source or a track is known by.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Tag {
    /// Empty if it has none.
    pub name: String,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
}

impl Tag {
    /// The name is cut to one line of 80 letters.
    pub fn new(name: &str, colour: Option<[u8; 3]>) -> Self {
        let line = name.replace(char::is_control, " ");
        Self { name: line.trim().chars().take(LONGEST_NAME).collect(), colour }
    }
}

pub(super) fn to_json(tags: &Tags) -> Value {
    let entry = |(source, tag): (&usize, &Tag)| {
        let colour =
            tag.colour.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
        ((source + 1).to_string(), json!({ "name": tag.name, "colour": colour }))
    };
    Value::Object(tags.iter().map(entry).collect())
}

pub(super) fn from_json(object: &Value) -> Result<Tags> {
    let Some(entries) = object.as_object() else { refuse!("this is not an object") };
    let mut tags = Tags::new();
    for (key, entry) in entries {
        let Ok(number @ 1..=MAX_SOURCES) = key.parse() else {
            refuse!("\"{}\" is not a source from 1 to {MAX_SOURCES}", text::excerpt(key));
        };
        let name = optional(entry, "name", json::string)?.unwrap_or_default();
        tags.insert(number - 1, Tag::new(name, optional(entry, "colour", colour)?));
    }
    Ok(tags)
}

fn colour(value: &Value) -> Result<[u8; 3]> {
    let digits = json::string(value)?.strip_prefix('#').unwrap_or_default();
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, red, green, blue]) if digits.len() == 6 => Ok([red, green, blue]),
        _ => refuse!("{} is not a colour such as #ff8000", json::shown(value)),
    }
}
