//! AmbDec configurations: their loudspeakers, and their matrices for one or two bands.
//!
//! The switches for delay, level and near field set nothing. The Decoder has its own.

mod matrices;

use super::names::is_lfe_among;
use super::outputs::{channel_index, warn_of_channels};
use super::{LayoutFile, Warnings};
use crate::error::refuse;
use crate::layout::{Layout, Loudspeaker, MAX_POINTS};
use crate::{Error, Result, text};

/// A line that is no comment.
struct Line<'a> {
    number: usize,
    /// The first word, in lower case.
    command: String,
    rest: &'a str,
}

impl Line<'_> {
    fn label(&self) -> &str {
        self.rest.split_whitespace().next().unwrap_or_default()
    }

    /// Runs `read` on the rest, and puts the line's number in front of any error.
    fn read<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        read(self.rest).map_err(|error| error.at(format!("line {}", self.number)))
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines().enumerate().filter_map(|(index, line)| {
        let line = line.split('#').next().map(str::trim).filter(|line| !line.is_empty())?;
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        Some(Line { number: index + 1, command: word.to_lowercase(), rest: rest.trim() })
    })
}

fn find<'a>(text: &'a str, command: &str) -> Option<Line<'a>> {
    lines(text).find(|line| line.command == command)
}

/// `what` names the word in an error.
fn number(word: Option<&str>, what: &str) -> Result<f64> {
    let word = word.ok_or_else(|| Error::new(format!("the {what} is missing")))?;
    text::number(word, text::DEGREE_UNITS).ok_or_else(|| {
        Error::new(format!("the {what} \"{}\" is not a number", text::excerpt(word)))
    })
}

pub(super) fn recognises(text: &str) -> bool {
    lines(text).any(|line| matches!(&*line.command, "add_spkr" | "/dec/speakers" | "/speakers/{"))
}

pub(super) fn parse(text: &str, file_name: &str, warnings: &mut Warnings) -> Result<LayoutFile> {
    let description = find(text, "/description").map(|line| line.rest);
    let name = description.filter(|name| !name.is_empty()).unwrap_or(file_name);
    let speakers: Vec<Line> =
        lines(text).filter(|line| line.command == "add_spkr").take(MAX_POINTS + 1).collect();
    if let Some(extra) = speakers.get(MAX_POINTS) {
        return extra.read(|_| refuse!("there are more than the limit of {MAX_POINTS} points"));
    }
    let channels = ports(&speakers, warnings).unwrap_or_else(|| (0..speakers.len()).collect());
    let is_lfe = is_lfe_among(&mut speakers.iter().map(Line::label));
    let mut loudspeakers = Vec::new();
    let mut lfe_channels = Vec::new();
    for (line, &channel) in speakers.iter().zip(&channels) {
        match is_lfe(line.label()) {
            true => lfe_channels.push(channel),
            false => loudspeakers.push(line.read(|fields| loudspeaker(fields, channel))?),
        }
    }
    let found = speakers.len();
    let announced = find(text, "/dec/speakers").and_then(|line| text::number(line.rest, &[]));
    if let Some(announced) = announced.filter(|&announced| announced != found as f64) {
        refuse!("/dec/speakers says {announced}, but there are {found} add_spkr lines");
    }
    Ok(LayoutFile {
        layout: Some(Layout::new(name, loudspeakers, lfe_channels)?),
        decoder: matrices::parse(text, name, &channels).transpose(),
    })
}

/// The channels that ports such as `system:playback_3` name. One without a port takes the next
/// channel that is free above them all.
fn ports(speakers: &[Line], warnings: &mut Warnings) -> Option<Vec<usize>> {
    let names: Vec<String> = speakers
        .iter()
        .map(|line| line.rest.split_whitespace().skip(4).collect::<Vec<_>>().join(" "))
        .collect();
    let numbered = |name: &'_ String| {
        let device = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some((device.to_lowercase(), channel_index(name[device.len()..].parse().ok()?).ok()?))
    };
    let named = || names.iter().filter(|name| !name.is_empty());
    named().next()?;
    let ports: Option<Vec<(String, usize)>> = named().map(numbered).collect();
    let Some(ports) = ports.filter(|ports| ports.iter().all(|port| port.0 == ports[0].0)) else {
        warnings.push(
            "the ports are not numbers on one device, so the channels follow the rows".to_owned(),
        );
        return None;
    };
    let mut free = ports.iter().map(|port| port.1 + 1).max()?..;
    let mut given = ports.iter().map(|port| port.1);
    let channel = |name: &String| if name.is_empty() { free.next() } else { given.next() };
    let channels: Vec<usize> = names.iter().map(channel).collect::<Option<_>>()?;
    let unnamed = names.iter().zip(&channels).filter(|(name, _)| name.is_empty());
    let unnamed: Vec<usize> = unnamed.map(|(_, &channel)| channel).collect();
    warn_of_channels(warnings, "loudspeakers without a port follow the others", &unnamed);
    Some(channels)
}

fn loudspeaker(fields: &str, channel: usize) -> Result<Loudspeaker> {
    let mut words = fields.split_whitespace().skip(1);
    let radius = number(words.next(), "distance")?;
    let azimuth = number(words.next(), "azimuth")?;
    let elevation = number(words.next(), "elevation")?;
    let loudspeaker = Loudspeaker { radius, ..Loudspeaker::new(azimuth, elevation, channel) };
    loudspeaker.check().map(|()| loudspeaker)
}
