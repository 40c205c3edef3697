//! Layout files: IEM JSON, AmbDec, SpatGRIS and ICST XML, tables of angles or of x, y, z, and Hardin-Sloane text.

mod ambdec;
mod columns;
mod headings;
mod icst;
mod iem;
mod iem_keys;
mod names;
mod outputs;
mod spatgris;

pub use columns::to_csv;
pub use iem::to_json;

use super::stem;
use super::text::{decode, read_with};
use super::{json, xml};
use crate::decoder::{Imported, Room};
use crate::error::refuse;
use crate::layout::Layout;
use crate::{Error, Result, text};
use std::path::Path;

/// What a layout file holds: a layout, a ready-made decoder, or both.
#[derive(Debug, Clone, PartialEq)]
pub struct LayoutFile {
    /// Where the loudspeakers stand.
    pub layout: Option<Layout>,
    /// The matrix of an IEM or AmbDec file, or the reason why it cannot be used.
    pub decoder: Option<Result<Imported>>,
}

/// What a file holds that was not understood or not used, and could change the sound.
pub type Warnings = Vec<String>;

impl LayoutFile {
    /// Reads a file. Its kind is told from its content.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_with_warnings(path).map(|(file, _)| file)
    }

    /// The same, with warnings that name the file.
    pub fn read_with_warnings(path: &Path) -> Result<(Self, Warnings)> {
        let (file, warnings) =
            read_with(path, |bytes| Self::parse_with_warnings(bytes, &stem(path)))?;
        Ok((
            file,
            warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect(),
        ))
    }

    /// Reads the file at `name` if there is one, and else takes the built-in layout of that name.
    pub fn open(name: &Path) -> Result<Self> {
        Self::open_with_warnings(name).map(|(file, _)| file)
    }

    /// The same, with warnings.
    pub fn open_with_warnings(name: &Path) -> Result<(Self, Warnings)> {
        let text = name.to_string_lossy();
        let has_ending = name
            .extension()
            .is_some_and(|ending| ending.to_string_lossy().chars().any(char::is_alphabetic));
        if name.exists() || has_ending || text.contains(['/', '\\']) {
            return Self::read_with_warnings(name);
        }
        let layout = Layout::built_in(&text)
            .map_err(|error| Error::new(format!("there is no file {text}, and {error}")))?;
        Ok((Self { layout: Some(layout), decoder: None }, Warnings::new()))
    }

    /// `name` is for a layout that does not name itself.
    ///
    /// ```
    /// use zonal_core::files::layout::LayoutFile;
    ///
    /// let layout = LayoutFile::parse(b"Azimuth;Elevation\r\n22,5;0\r\n-22,5;0\r\n", "pair")?.into_layout()?;
    /// assert_eq!(layout.loudspeakers()[0].azimuth, 22.5);
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn parse(bytes: &[u8], name: &str) -> Result<Self> {
        Self::parse_with_warnings(bytes, name).map(|(file, _)| file)
    }

    /// The same, with warnings.
    pub fn parse_with_warnings(bytes: &[u8], name: &str) -> Result<(Self, Warnings)> {
        let text = decode(bytes)?;
        let mut lines = text.lines().map(str::trim);
        let first = lines
            .clone()
            .find(|line| !line.is_empty() && !line.starts_with("//"))
            .unwrap_or_default();
        let mut warnings = Warnings::new();
        let plain = |layout| Self { layout: Some(layout), decoder: None };
        let file = if json::recognises(&text) {
            iem::parse(&text, name, &mut warnings)?
        } else if first.starts_with('<') {
            plain(parse_xml(&text, name, &mut warnings)?)
        } else if ambdec::recognises(&text) {
            ambdec::parse(&text, name, &mut warnings)?
        } else if let Some(kind) = lines.find_map(unread_kind) {
            refuse!("this is {kind}, which is not read. {ADVICE}");
        } else {
            plain(columns::parse(&text, name, &mut warnings)?)
        };
        Ok((file, warnings))
    }

    /// The layout, for work that needs directions.
    pub fn into_layout(self) -> Result<Layout> {
        self.layout.ok_or_else(|| {
            Error::new("the file holds only a decoder matrix, and no loudspeaker directions")
        })
    }

    /// A room for the layout, or for the ready-made decoder if that is all there is.
    pub fn into_room(self) -> Result<Room> {
        match self.layout {
            Some(layout) => Room::new(layout),
            None => self.into_imported_room(),
        }
    }

    /// A room that plays the ready-made decoder.
    pub fn into_imported_room(self) -> Result<Room> {
        let Some(decoder) = self.decoder else {
            refuse!("the file holds no IEM decoder matrix, and none of AmbDec")
        };
        Ok(Room::with_matrix(decoder?, self.layout))
    }
}

const ADVICE: &str = "Give the loudspeakers as a table with the headings azimuth and elevation";

/// The kind of file that a line gives away, if Zonal knows it and does not read it.
fn unread_kind(line: &str) -> Option<&'static str> {
    match &*line.to_lowercase() {
        "#global" | "#decodermatrix" | "#hrtf" => Some("an ambix decoder's .config"),
        "speakers:" => Some("a YAML layout of the EBU ADM Renderer"),
        line if line.starts_with("#n canvas") => Some("a Pure Data patch"),
        _ => None,
    }
}

fn parse_xml(text: &str, name: &str, warnings: &mut Warnings) -> Result<Layout> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let kind = match &*root.tag_name().name().to_lowercase() {
        "speaker_setup" => return spatgris::parse(root, name, warnings),
        "ambisonicspreset" => return icst::parse(root, name, warnings),
        "spat_gris_project_data" => {
            refuse!(
                "this is a SpatGRIS project, which holds no loudspeakers. Open its speaker setup"
            )
        }
        "speakersetup" => {
            refuse!("this is a setup of SpatGRIS 2 or older. Save it again in SpatGRIS")
        }
        "asdf" => "a setup of the SoundScape Renderer".to_owned(),
        _ => format!("XML with the root <{}>", text::excerpt(root.tag_name().name())),
    };
    refuse!("this is {kind}, which is not read. {ADVICE}")
}
