//! Finds the keys of an IEM file that are not read, and could have been meant to do something.

use super::Warnings;
use crate::files::json::member;
use crate::text;
use serde_json::Value;

const MOST_WARNINGS: usize = 8;
const REMARKS: [&str; 9] =
    ["name", "description", "comment", "label", "id", "version", "author", "date", "color"];
const OF_FILE: &[&str] = &["LoudspeakerLayout", "GenericLayout", "Decoder"];
const OF_LAYOUT: &[&str] = &["Loudspeakers", "Elements", "LfeChannels", "Subwoofers"];
const OF_LOUDSPEAKER: &[&str] =
    &["Azimuth", "Elevation", "Radius", "Gain", "Channel", "IsImaginary"];
const OF_DECODER: &[&str] = &[
    "Matrix",
    "Routing",
    "ExpectedInputNormalization",
    "Weights",
    "WeightsAlreadyApplied",
    "SubwooferChannel",
];

/// `holder` has the list of loudspeakers, and may be the document itself.
pub(super) fn check(
    document: &Value,
    holder: &Value,
    entries: Option<&Value>,
    warnings: &mut Warnings,
) {
    if std::ptr::eq(document, holder) {
        check_object(document, &[OF_FILE, OF_LAYOUT].concat(), warnings);
    } else {
        check_object(document, OF_FILE, warnings);
        check_object(holder, OF_LAYOUT, warnings);
    }
    let lists = entries.into_iter().chain(member(holder, &["Subwoofers"]));
    for entry in lists.filter_map(Value::as_array).flatten() {
        check_object(entry, OF_LOUDSPEAKER, warnings);
    }
    if let Some(decoder) = member(document, &["Decoder"]) {
        check_object(decoder, OF_DECODER, warnings);
    }
}

fn check_object(object: &Value, known: &[&str], warnings: &mut Warnings) {
    for (key, value) in object.as_object().into_iter().flatten() {
        let simple = text::simplify(key);
        let is_known = known.iter().chain(&REMARKS).any(|known| text::simplify(known) == simple);
        if is_known || value.is_null() || warnings.len() >= MOST_WARNINGS {
            continue;
        }
        let advice = match text::nearest(key, known) {
            Some(place) => format!(". Did you mean \"{}\"?", known[place]),
            // Other words are remarks.
            None if value.as_str().is_some_and(|words| text::number(words, &[]).is_none()) => {
                continue;
            }
            None => String::new(),
        };
        let warning =
            format!("the key \"{}\" is not known, and is not used{advice}", text::excerpt(key));
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}
