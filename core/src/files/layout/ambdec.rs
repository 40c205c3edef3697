//! The loudspeakers of an AmbDec configuration. Its two-band matrices are not read.

use super::is_lfe;
use crate::error::refuse;
use crate::layout::{Layout, Loudspeaker, MAX_POINTS};
use crate::{Error, Result, text};

/// The first word of a line in lower case, and the rest of it, without any comment.
fn command(line: &str) -> (String, &str) {
    let line = line.split('#').next().unwrap_or_default().trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word.to_lowercase(), rest.trim())
}

pub(super) fn recognises(text: &str) -> bool {
    text.lines().any(|line| {
        matches!(command(line).0.as_str(), "add_spkr" | "/dec/speakers" | "/speakers/{")
    })
}

pub(super) fn parse(text: &str, file_name: &str) -> Result<Layout> {
    let mut name = file_name;
    let mut announced = None;
    let mut loudspeakers = Vec::new();
    let mut lfe_channels = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let channel = loudspeakers.len() + lfe_channels.len();
        let (word, rest) = command(line);
        let place = format!("line {}", index + 1);
        match word.as_str() {
            "/description" if !rest.is_empty() => name = rest,
            "/dec/speakers" => announced = text::number(rest, &[]),
            "add_spkr" if channel == MAX_POINTS => {
                refuse!("{place}: there are more than the limit of {MAX_POINTS} points")
            }
            "add_spkr" if rest.split_whitespace().next().is_some_and(is_lfe) => {
                lfe_channels.push(channel)
            }
            "add_spkr" => {
                loudspeakers.push(loudspeaker(rest, channel).map_err(|error| error.at(place))?)
            }
            _ => (),
        }
    }
    let found = loudspeakers.len() + lfe_channels.len();
    if let Some(announced) = announced.filter(|&announced| announced != found as f64) {
        refuse!("/dec/speakers says {announced}, but there are {found} add_spkr lines");
    }
    Layout::new(name, loudspeakers, lfe_channels)
}

fn loudspeaker(fields: &str, channel: usize) -> Result<Loudspeaker> {
    let mut words = fields.split_whitespace().skip(1);
    let mut next = |what: &str| {
        let word = words.next().ok_or_else(|| Error::new(format!("the {what} is missing")))?;
        text::number(word, text::DEGREE_UNITS).ok_or_else(|| {
            Error::new(format!("the {what} \"{}\" is not a number", text::excerpt(word)))
        })
    };
    let radius = next("distance")?;
    let loudspeaker =
        Loudspeaker { radius, ..Loudspeaker::new(next("azimuth")?, next("elevation")?, channel) };
    loudspeaker.check().map(|()| loudspeaker)
}
