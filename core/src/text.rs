//! Numbers and names as people type them.

use crate::Result;
use crate::error::refuse;

/// Lower-case letters and digits only, so that `Max-rE`, `max_re` and `MAXRE` are one name.
pub fn simplify(name: &str) -> String {
    // East Asian keyboards type full-width letters.
    let narrow = |letter: char| match letter {
        '！'..='～' => char::from((u32::from(letter) - 0xFEE0) as u8),
        other => other,
    };
    name.chars()
        .map(narrow)
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The place of the choice that `name` is most like, if it could be a slip for one.
pub(crate) fn nearest(name: &str, choices: &[impl AsRef<str>]) -> Option<usize> {
    let typed = simplify(&excerpt(name));
    let likeness =
        |index: &usize| strsim::jaro_winkler(&typed, &simplify(choices[*index].as_ref()));
    let nearest = (0..choices.len()).rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.filter(|index| likeness(index) > 0.75)
}

/// The place of `name` in `choices`. The error suggests the nearest; `what` says what is named.
pub fn choose(what: &str, name: &str, choices: &[impl AsRef<str>]) -> Result<usize> {
    let wanted = simplify(name);
    let simple: Vec<String> = choices.iter().map(|choice| simplify(choice.as_ref())).collect();
    if let Some(index) = simple.iter().position(|choice| *choice == wanted) {
        return Ok(index);
    }
    let mut message = format!("there is no {what} \"{}\".", excerpt(name));
    if let Some(index) = nearest(name, choices) {
        message += &format!(" Did you mean \"{}\"?", choices[index].as_ref());
    }
    if choices.len() <= 30 {
        message += &format!(
            " Choose from {}",
            choices.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", ")
        );
    }
    refuse!(UnknownName, "{message}")
}

/// A finite number with a decimal point or comma, followed by nothing or by one of `units`.
///
/// Units are given in lower case and match in any.
///
/// ```
/// use zonal_core::text::number;
///
/// assert_eq!(number("−4,5 DB", &["db"]), Some(-4.5));
/// assert_eq!(number("NaN", &[]), None);
/// ```
pub fn number(text: &str, units: &[&str]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let bare = units.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let plain = bare.trim().replace(['−', '–'], "-").replace(',', ".");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The ways to write degrees, for [`number`].
pub const DEGREE_UNITS: &[&str] = &["degrees", "degree", "deg", "°", "º"];

/// `value` with at most `decimals` decimals, without trailing zeros or a negative zero.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text =
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".to_owned() } else { text.to_owned() }
}

/// The start of a user's text, short and printable enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let text = text.trim();
    let start: String =
        text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(40).is_some() { start + "..." } else { start }
}
