//! Presets: named parameter values in a versioned JSON file.

use super::text::{decode, read_with};
use super::{json, stem, write_whole};
use crate::error::refuse;
use crate::params::custom::padded;
use crate::params::{Choice, Custom, Hold, Mover, Param, Plugin, Product, Range, Settings, Side};
use crate::{Error, Result};
use serde_json::{Map, Value, json};
use std::collections::HashMap;
use std::path::Path;

/// The version of presets and of saved state that this release writes.
pub const FORMAT_VERSION: u64 = 6;

/// The lists of own weights, for A and B.
const OWN_KEYS: [&str; 2] = ["own_a", "own_b"];

/// Values for some or all of one product's parameters.
#[derive(Debug, Clone, PartialEq)]
pub struct Preset {
    /// What menus call it.
    pub name: String,
    /// The product that it was saved from.
    pub product: Product,
    /// Parameters that are not here stay as they are.
    pub values: Vec<(Param, f64)>,
}

impl Preset {
    /// Every parameter of `settings`, and its own weights if it has any.
    pub fn new(name: impl Into<String>, settings: &Settings) -> Self {
        let is_kept = |&side: &Side| {
            settings.custom(side) == Custom::Own
                || Param::own_weights(side).any(|own| settings.get(own) != 1.0)
        };
        let own = Side::BOTH.into_iter().filter(is_kept).flat_map(Param::own_weights);
        let params = settings.plugin().params().into_iter().chain(own);
        let values = params.map(|param| (param, settings.get(param))).collect();
        Self { name: name.into(), product: settings.product(), values }
    }

    /// The values that `plugin` takes: all of its own presets, and the design section, `Hold`,
    /// `Diffuse` and the hall of others.
    ///
    /// A preset that names a design also resets `Diffuse`, `Even Morph`, `Custom A` and `Custom B`,
    /// unless it names them, and one with waves `Free Waves`. So one that was saved before those sounds as it did.
    pub fn values_for(&self, plugin: impl Into<Plugin>) -> impl Iterator<Item = (Param, f64)> {
        let plugin = plugin.into();
        let is_own = plugin.product() == self.product;
        let is_taken = move |param| {
            plugin.has(param)
                && (is_own || is_of_the_pattern(param) || Param::OF_HALL.contains(&param))
        };
        let names = move |wanted| self.values.iter().any(|&(param, _)| param == wanted);
        let has_design = Side::BOTH.into_iter().any(|side| names(Param::Design(side)));
        let has_waves = Mover::ALL.iter().any(|mover| names(mover.wave));
        let resets = [
            (Param::Diffuse, has_design),
            (Param::EvenMorph, has_design),
            (Param::CustomA, has_design),
            (Param::CustomB, has_design),
            (Param::FreeWaves, has_waves && is_own),
        ]
        .into_iter()
        .filter_map(move |(param, is_due)| {
            (is_due && plugin.has(param) && !names(param)).then_some(param)
        });
        let taken = self.values.iter().copied().filter(move |&(param, _)| is_taken(param));
        taken.chain(resets.map(move |param| (param, plugin.default_of(param))))
    }

    /// The preset without what places, routes or levels a sound: its design, `Hold` and `Diffuse`.
    /// One of Zonal Reverb keeps its hall and its aim too.
    pub fn design_alone(mut self) -> Self {
        let is_kept = |param| !matches!(param, Param::Format | Param::Gain);
        let is_of_reverb = self.plugin() == Plugin::Reverb;
        self.values
            .retain(|&(param, _)| (is_of_reverb || is_of_the_pattern(param)) && is_kept(param));
        self
    }

    /// The first plugin of its product that has all its parameters.
    pub fn plugin(&self) -> Plugin {
        let has_all = |plugin: &Plugin| {
            plugin.product() == self.product
                && self.values.iter().all(|&(param, _)| plugin.has(param))
        };
        Plugin::ALL.iter().copied().find(has_all).unwrap_or(self.product.into())
    }

    /// Reads a preset file. One without a name takes the file's.
    pub fn read(path: &Path) -> Result<Self> {
        let preset = read_with(path, Self::parse)?;
        Ok(if preset.name.is_empty() { Self { name: stem(path), ..preset } } else { preset })
    }

    /// Refuses the whole preset if any part of it is wrong, or if it is from a newer format version.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::from_json(&json::parse(&decode(bytes)?)?)
    }

    /// Writes the file whole, or not at all.
    pub fn write(&self, path: &Path) -> Result<()> {
        write_whole(path, format!("{:#}\n", self.to_json()).as_bytes())
    }

    pub(super) fn to_json(&self) -> Value {
        let entry = |&(param, value): &(Param, f64)| {
            let value = match param.range() {
                Range::Continuous { .. } => json!(value),
                Range::Count(_) => json!(value as u64),
                Range::Switch => json!(value != 0.0),
                range @ Range::Choice(_) => json!(range.text(value)),
            };
            (param.id(), value)
        };
        let listed = self.values.iter().filter(|value| !matches!(value.0, Param::Own(..)));
        let parameters: Map<String, Value> = listed.map(entry).collect();
        let mut document = json!({ "zonal_format": FORMAT_VERSION, "plugin": self.plugin().key(), "name": self.name, "parameters": parameters });
        for (side, key) in Side::BOTH.into_iter().zip(OWN_KEYS) {
            let named = |own| self.values.iter().rfind(|value| value.0 == own).map(|value| value.1);
            if Param::own_weights(side).any(|own| named(own).is_some()) {
                let mut weights: Vec<f64> =
                    Param::own_weights(side).map(|own| named(own).unwrap_or(0.0)).collect();
                while weights.pop_if(|last| *last == 0.0).is_some() {}
                document[key] = json!(weights);
            }
        }
        document
    }

    pub(super) fn from_json(document: &Value) -> Result<Self> {
        let version = json::required(document, "zonal_format", json::number)
            .map_err(|error| error.at("this is not from Zonal"))?;
        if version > FORMAT_VERSION as f64 {
            refuse!(
                "this has format version {version}, from a newer Zonal. This one reads up to version {FORMAT_VERSION}"
            );
        } else if version < 1.0 || version.fract() != 0.0 {
            refuse!("there is no format version {version}");
        }
        let plugin = plugin_of(document)?;
        let product = plugin.product();
        let params: HashMap<String, Param> = plugin
            .all_params()
            .filter(|param| !matches!(param, Param::Own(..)))
            .map(|param| (param.id(), param))
            .collect();
        let entry = |(key, value): (&String, &Value)| {
            let param = params.get(key).copied().map_or_else(
                || {
                    plugin
                        .param_named(key)
                        .or_else(|error| product.param_named(key).map_err(|_| error))
                },
                Ok,
            )?;
            Ok((
                param,
                param.parse(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))?,
            ))
        };
        let mut values: Vec<(Param, f64)> = json::required(document, "parameters", |parameters| {
            parameters
                .as_object()
                .ok_or_else(|| Error::new("this is not an object"))?
                .iter()
                .map(entry)
                .collect()
        })?;
        for (side, key) in Side::BOTH.into_iter().zip(OWN_KEYS) {
            let own = |list: &Value| padded(side, &json::list(list, "weight", json::number)?);
            // They come first, so that a side is never heard on the weights that it had.
            values.splice(..0, json::optional(document, key, own)?.unwrap_or_default());
        }
        // Before version 4 nothing overrode `Normalise`.
        let names = |wanted| values.iter().any(|&(param, _)| param == wanted);
        if version < 4.0
            && product.has(Param::Hold)
            && names(Param::Normalise)
            && !names(Param::Hold)
        {
            values.push((Param::Hold, Hold::Off.value()));
        }
        let name = json::member(document, &["name"])
            .and_then(Value::as_str)
            .unwrap_or_default()
            .to_owned();
        Ok(Self { name, product, values })
    }
}

fn is_of_the_pattern(param: Param) -> bool {
    matches!(param, Param::Own(..)) || Param::of_the_pattern().any(|shared| shared == param)
}

/// A preset suits every plugin of its product, and a state only this one.
pub(super) fn plugin_of(document: &Value) -> Result<Plugin> {
    json::required(document, "plugin", |value| Plugin::with_key(value.as_str().unwrap_or_default()))
}
