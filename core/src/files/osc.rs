//! How a plugin listens to OSC. It is part of the state, and never of a preset.

use super::json::{self, number, optional, switch};
use crate::error::refuse;
use crate::{Error, Result, Rotation, text};
use serde::Deserialize;
use serde_json::{Value, json};

const FLIP_KEYS: [&str; 3] = ["flip_yaw", "flip_pitch", "flip_roll"];
const LONGEST_NAME: usize = 40;

/// The member `osc` of a state.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OscSettings {
    /// Whether the plugin listens at all.
    pub is_on: bool,
    /// The UDP port.
    pub port: u16,
    /// Unless it is empty, parameters are at `/zonal/<name>/`.
    pub name: String,
    /// A Panner's number as an ADM object, from 1.
    pub object: u16,
    /// Whether to take messages that do not come from the loopback address.
    pub allows_other_machines: bool,
    /// Whether a tracker's yaw, pitch and roll each run the other way.
    pub flips: [bool; 3],
    /// Whether a tracker sends the inverse of the head's pose.
    pub is_inverted: bool,
    /// What a tracker sent when the head was level and faced the front.
    pub centre: Rotation,
}

impl Default for OscSettings {
    fn default() -> Self {
        Self {
            is_on: false,
            port: 9000,
            name: String::new(),
            object: 1,
            allows_other_machines: false,
            flips: [false; 3],
            is_inverted: false,
            centre: Rotation::default(),
        }
    }
}

impl OscSettings {
    /// A port or an object's number, as it was typed.
    pub fn parse_number(typed: &str) -> Result<u16> {
        let refusal = || Error::new(format!("\"{}\" is not a number", text::excerpt(typed)));
        from_1(text::number(typed, &[]).ok_or_else(refusal)?)
    }

    /// A name as it was typed. It is refused if it cannot be part of an address.
    pub fn parse_name(typed: &str) -> Result<String> {
        let name = typed.trim();
        let is_barred = |letter: &char| !letter.is_ascii_graphic() || "#*,/?[]{}".contains(*letter);
        if let Some(letter) = name.chars().find(is_barred) {
            refuse!("an OSC address cannot hold {letter:?}");
        }
        if name.len() > LONGEST_NAME {
            refuse!("a name has at most {LONGEST_NAME} letters");
        }
        Ok(name.to_owned())
    }

    pub(super) fn to_json(&self) -> Value {
        let mut object = json!({
            "on": self.is_on,
            "port": self.port,
            "name": self.name,
            "object": self.object,
            "allow_other_machines": self.allows_other_machines,
            "invert": self.is_inverted,
        });
        for (key, flips) in FLIP_KEYS.into_iter().zip(self.flips) {
            object[key] = json!(flips);
        }
        if self.centre != Rotation::default() {
            object["centre"] = json!(self.centre.quaternion());
        }
        object
    }

    /// A port alone turns it on.
    pub(super) fn from_json(object: &Value) -> Result<Self> {
        let whole = |value: &Value| from_1(number(value)?);
        let is_set = |key| Ok::<_, Error>(optional(object, key, switch)?.unwrap_or(false));
        let name = |value: &Value| Self::parse_name(json::string(value)?);
        let centre = |value: &Value| {
            let parts = <[f64; 4]>::deserialize(value).map_err(Error::new)?;
            Rotation::from_quaternion(parts)
                .ok_or_else(|| Error::new("this quaternion is no rotation"))
        };
        let [yaw, pitch, roll] = FLIP_KEYS.map(is_set);
        Ok(Self {
            port: json::required(object, "port", whole)?,
            is_on: optional(object, "on", switch)?.unwrap_or(true),
            name: optional(object, "name", name)?.unwrap_or_default(),
            object: optional(object, "object", whole)?.unwrap_or(1),
            allows_other_machines: is_set("allow_other_machines")?,
            flips: [yaw?, pitch?, roll?],
            is_inverted: is_set("invert")?,
            centre: optional(object, "centre", centre)?.unwrap_or_default(),
        })
    }
}

fn from_1(number: f64) -> Result<u16> {
    if number.fract() != 0.0 || !(1.0..=u16::MAX.into()).contains(&number) {
        refuse!("{number} is not a whole number from 1 to {}", u16::MAX);
    }
    Ok(number as u16)
}
