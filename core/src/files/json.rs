//! JSON as people edit it: comments, trailing commas, stray words at the end, any letter case.

use crate::error::refuse;
use crate::{Error, Result, text};
use serde_json::Value;

/// Bounds the memory that a file of tiny values can take.
const MAX_VALUES: usize = 400_000;

pub(super) fn check_size(bytes: &[u8]) -> Result<()> {
    if bytes.iter().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > MAX_VALUES {
        refuse!("the JSON has more than the limit of {MAX_VALUES} values");
    }
    Ok(())
}

/// Whether `text` starts as JSON does, perhaps after comments.
pub(super) fn recognises(text: &str) -> bool {
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
    first.is_some_and(|line| line.starts_with(['{', '[']) || line.starts_with("/*"))
}

/// Reads the first value in `text`.
pub(super) fn parse(text: &str) -> Result<Value> {
    check_size(text.as_bytes())?;
    let tidy = tidy(text.as_bytes());
    let mut values = serde_json::Deserializer::from_slice(&tidy).into_iter::<Value>();
    let value = match values.next() {
        Some(value) => {
            value.map_err(|error| Error::new(format!("this is not valid JSON: {error}")))?
        }
        None => refuse!("there is no JSON in it"),
    };
    // A stray word is harmless, but more structure means that a brace closed too early.
    let (read, rest) = tidy.split_at(values.byte_offset());
    if rest.iter().any(|byte| matches!(byte, b'{' | b'[' | b'"')) {
        refuse!(
            "more JSON follows the value that ends on line {}",
            1 + read.iter().filter(|&&byte| byte == b'\n').count()
        );
    }
    Ok(value)
}

/// Blanks out comments and trailing commas, so that errors keep their line and column.
fn tidy(text: &[u8]) -> Vec<u8> {
    let mut bytes = text.to_vec();
    let mut at = 0;
    let mut last_comma = None;
    while at < text.len() {
        let rest = &text[at..];
        let until = |end: &[u8]| {
            rest.windows(end.len())
                .skip(2)
                .position(|window| window == end)
                .map_or(rest.len(), |found| found + 2 + end.len())
        };
        let comment = match rest {
            [b'/', b'/', ..] => until(b"\n"),
            [b'/', b'*', ..] => until(b"*/"),
            _ => 0,
        };
        for byte in bytes[at..at + comment].iter_mut().filter(|byte| **byte != b'\n') {
            *byte = b' ';
        }
        match rest[0] {
            byte if comment > 0 || byte.is_ascii_whitespace() => (),
            b',' => last_comma = Some(at),
            b'}' | b']' => {
                if let Some(comma) = last_comma.take() {
                    bytes[comma] = b' ';
                }
            }
            byte => {
                last_comma = None;
                while byte == b'"' && text.get(at + 1).is_some_and(|&next| next != b'"') {
                    at += if text[at + 1] == b'\\' { 2 } else { 1 };
                }
                at += usize::from(byte == b'"');
            }
        }
        at += comment.max(1);
    }
    bytes
}

/// The first member with one of these names, in any letter case. Null counts as missing.
pub(super) fn member<'a>(object: &'a Value, names: &[&str]) -> Option<&'a Value> {
    let find = |name: &&str| {
        object.as_object()?.iter().find(|(key, _)| text::simplify(key) == text::simplify(name))
    };
    names.iter().find_map(find).map(|(_, value)| value).filter(|value| !value.is_null())
}

/// A value as a message quotes it.
pub(super) fn shown(value: &Value) -> String {
    text::excerpt(&value.to_string())
}

/// A number, also where it stands in quotes.
pub(super) fn number(value: &Value) -> Result<f64> {
    let number = value.as_f64().or_else(|| text::number(value.as_str()?, text::DEGREE_UNITS));
    number.ok_or_else(|| Error::new(format!("{} is not a number", shown(value))))
}

pub(super) fn string(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| Error::new(format!("{} is not text", shown(value))))
}

/// True or false, also as a word in quotes or as 0 or 1.
pub(super) fn switch(value: &Value) -> Result<bool> {
    let written = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    Ok(crate::params::Range::Switch.read(&written)? != 0.0)
}

/// Reads an optional member. An error names its key.
pub(super) fn optional<'a, T>(
    object: &'a Value,
    key: &str,
    read: impl FnOnce(&'a Value) -> Result<T>,
) -> Result<Option<T>> {
    member(object, &[key]).map(read).transpose().map_err(|error| error.at(format!("\"{key}\"")))
}

/// Reads a member that must be there.
pub(super) fn required<'a, T>(
    object: &'a Value,
    key: &str,
    read: impl FnOnce(&'a Value) -> Result<T>,
) -> Result<T> {
    optional(object, key, read)?.ok_or_else(|| {
        let keys: Vec<&String> =
            object.as_object().into_iter().flat_map(|all| all.keys()).collect();
        Error::new(match text::nearest(key, &keys).map(|place| keys[place]) {
            Some(own) if object[own].is_null() => format!("\"{}\" is null", text::excerpt(own)),
            Some(slip) => {
                format!(
                    "the key \"{key}\" is missing. Is \"{}\" meant for it?",
                    text::excerpt(slip)
                )
            }
            None => format!("the key \"{key}\" is missing"),
        })
    })
}

/// Reads each entry of a list. An error gives the entry's number, after the word `what`.
pub(super) fn list<T>(
    value: &Value,
    what: &str,
    mut read: impl FnMut(&Value) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(entries) = value.as_array() else { refuse!("{} is not a list", shown(value)) };
    entries
        .iter()
        .enumerate()
        .map(|(index, entry)| {
            read(entry).map_err(|error| error.at(format!("{what} {}", index + 1)))
        })
        .collect()
}
