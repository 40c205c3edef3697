//! The Ambisonic labels of WAV: a recorder's `bext` and `iXML`, ADM's `chna`, and Zonal's own.

use super::broadcast::{DESCRIPTION_BYTES, HISTORY_START, ixml_text, track_number};
use super::{Broadcast, Header, Labels, content, selection};
use crate::files::xml;
use crate::{Format, MAX_CHANNELS, text};

/// The capsules of a tetrahedral microphone, with their letters in alphabetical order.
const CAPSULES: [&str; 4] = ["flu", "dfr", "bdl", "bru"];
/// In ADM's common definitions, the hundreds of an Ambisonic channel's id.
pub(super) const ADM_FORMATS: [Format; 3] = [Format::AmbiX, Format::N3d, Format::FuMa];

/// A channel's place among ADM's ids, which are in ACN order for FuMa too.
pub(super) fn adm_place(format: Format, channel: usize) -> usize {
    let mut indices = 0..format.bus_basis(MAX_CHANNELS).count();
    indices.find(|&index| format.channel(index) == channel).unwrap_or(channel)
}

/// The bodies of the chunks that hold labels, or nothing.
#[derive(Default)]
pub(super) struct Notes {
    bext: Vec<u8>,
    ixml: Vec<u8>,
    chna: Vec<u8>,
    own: Vec<u8>,
}

impl Notes {
    /// The place for the body of a chunk, if it is one of them.
    pub fn named(&mut self, name: &[u8; 4]) -> Option<&mut Vec<u8>> {
        match name {
            b"bext" => Some(&mut self.bext),
            b"iXML" => Some(&mut self.ixml),
            b"chna" => Some(&mut self.chna),
            content::CHUNK => Some(&mut self.own),
            _ => None,
        }
    }

    pub fn read(&self, channels: usize, header: &mut Header) {
        header.broadcast = Broadcast::from_chunks(&self.bext, &self.ixml);
        if !self.own.is_empty() {
            header.name_content(&self.own, channels);
        }
        if header.labels.content.is_some() {
            return;
        }
        if header.labels.format.is_some() {
            header.adaptor = mixed_order_adaptor(channels);
        }
        if header.adaptor.is_none() {
            self.read_labels(channels, &mut header.labels);
        }
    }

    fn read_labels(&self, channels: usize, labels: &mut Labels) {
        read_chna(&self.chna, channels, labels);
        let part = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase();
        let description = part(&self.bext[..self.bext.len().min(DESCRIPTION_BYTES)]);
        let history = part(self.bext.get(HISTORY_START..).unwrap_or_default());
        let bext = format!("{description}\n{history}");
        let entries = bext.split(['\r', '\n', '\0', ';']).filter_map(|entry| entry.split_once('='));
        let mut tracks = Vec::new();
        for (key, value) in entries.map(|(key, value)| (text::simplify(key), value)) {
            match (&*key, &*text::simplify(value)) {
                ("recmode", "fuma") => labels.name_format(Format::FuMa, "its bext chunk"),
                ("recmode", "ambix") => labels.name_format(Format::AmbiX, "its bext chunk"),
                ("recmode", "ambisonicsa" | "aformat") => labels.capsules = Some("its bext chunk"),
                _ => tracks.extend(track_number(&key).map(|number| (number, value.to_owned()))),
            }
        }
        let ixml = ixml_text(&self.ixml);
        if !ixml.is_empty()
            && let Err(error) = xml::parse(&ixml)
        {
            labels.warnings.push(format!(
                "its iXML chunk cannot be read, so its labels are not used: {error}"
            ));
        }
        for field in ["FUNCTION", "NAME"] {
            read_names(ixml_tracks(&self.ixml, field), "its iXML chunk", channels, labels);
        }
        read_names(tracks, "its bext chunk", channels, labels);
        labels.warnings.dedup();
    }
}

/// Each track's number, and the text of one of its fields.
fn ixml_tracks(body: &[u8], field: &str) -> Vec<(usize, String)> {
    let text = ixml_text(body);
    let Ok(document) = xml::parse(&text) else { return Vec::new() };
    let track = |track| {
        let text = |name| xml::children(track, name).next()?.text();
        let number = text("INTERLEAVE_INDEX").or(text("CHANNEL_INDEX"))?.trim().parse().ok()?;
        Some((number, text(field).unwrap_or_default().to_lowercase()))
    };
    document.descendants().filter(|node| xml::is_named(*node, "TRACK")).filter_map(track).collect()
}

/// Takes names such as `W`, `Amb X`, `ACN3` or `FLU`, if there is one for each channel.
fn read_names(
    mut tracks: Vec<(usize, String)>,
    place: &'static str,
    channels: usize,
    labels: &mut Labels,
) {
    if tracks.len() != channels {
        return;
    }
    tracks.sort();
    let find = |is_it: &dyn Fn(&str) -> bool| {
        tracks
            .iter()
            .position(|(_, name)| name.split(|letter: char| !letter.is_alphanumeric()).any(is_it))
    };
    let named = |wanted: &str| find(&|word| word == wanted);
    let has_capsule = |capsule: &str| {
        find(&|word| word.len() == 3 && capsule.chars().all(|letter| word.contains(letter)))
            .is_some()
    };
    let by_number: Vec<usize> =
        (0..channels).map_while(|index| named(&format!("acn{index}"))).collect();
    let (format, mut found) = match ["w", "x", "y", "z"].map(named) {
        _ if by_number.len() >= 4 => (Format::AmbiX, by_number),
        [Some(w), Some(x), Some(y), Some(z)] if [x, y, z] == [w + 1, w + 2, w + 3] => {
            (Format::FuMa, vec![w, x, y, z])
        }
        [Some(w), Some(x), Some(y), Some(z)] if [y, z, x] == [w + 1, w + 2, w + 3] => {
            (Format::AmbiX, vec![w, y, z, x])
        }
        [Some(_), Some(_), Some(_), Some(_)] => {
            return labels
                .warnings
                .push(format!("{place} has W, X, Y and Z in the order of no format"));
        }
        _ if CAPSULES.into_iter().all(has_capsule) => return labels.capsules = Some(place),
        _ => return,
    };
    // Higher degrees have no agreed names, and a pair that follows may be head-locked.
    let has_pair = ["l", "left"].into_iter().any(|name| named(name) == Some(channels - 2));
    if found == [0, 1, 2, 3] && (channels.isqrt().pow(2) == channels || has_pair) {
        found = (0..channels).collect();
    }
    labels.name_channels(format, place, found, channels);
}

/// ITU-R BS.2088: for each track its number, and the id of its format in ITU-R BS.2094.
fn read_chna(body: &[u8], channels: usize, labels: &mut Labels) {
    const PLACE: &str = "its ADM chunk";
    let entry = |entry: &[u8; 40]| {
        let channel = usize::from(u16::from_le_bytes([entry[0], entry[1]])).checked_sub(1)?;
        let id = u32::from_str_radix(std::str::from_utf8(&entry[17..25]).ok()?, 16).ok()?;
        (channel < channels).then_some((id, channel))
    };
    let tracks: Vec<(u32, usize)> =
        body.get(4..).unwrap_or_default().as_chunks().0.iter().filter_map(entry).collect();
    for (first, format) in (0x0004_0001..).step_by(0x100).zip(ADM_FORMATS) {
        let channel = |id| tracks.iter().find(|track| track.0 == id).map(|track| track.1);
        let ids = (0..0xff).map(|index| first + adm_place(format, index) as u32);
        let found: Vec<usize> = ids.map_while(channel).collect();
        if !found.is_empty() {
            return labels.name_channels(format, PLACE, found, channels);
        }
    }
    if !tracks.is_empty() {
        labels.warnings.push(format!(
            "{PLACE} names loudspeakers, objects or formats of its own, which are not read"
        ));
    }
}

/// An .amb file of mixed order leaves out channels, and its count says which.
fn mixed_order_adaptor(channels: usize) -> Option<Vec<Vec<f32>>> {
    let (present, full) = match channels {
        2 => ("WY", 4),
        3 => ("WXY", 4),
        5 => ("WXYUV", 9),
        6 => ("WXYZUV", 9),
        7 => ("WXYUVPQ", 16),
        8 => ("WXYZUVPQ", 16),
        11 => ("WXYZRSTUVPQ", 16),
        _ => return None,
    };
    Some(selection("WXYZRSTUVKLMNOPQ".chars().take(full).map(|name| present.find(name)), channels))
}
