//! Layout files: IEM JSON, AmbDec, tables of angles or of x, y, z, and Hardin-Sloane text.

mod ambdec;
mod columns;
mod iem;

pub use columns::to_csv;
pub use iem::to_json;

use super::stem;
use super::text::{decode, read_with};
use crate::decoder::{Imported, Room};
use crate::error::refuse;
use crate::layout::Layout;
use crate::{Error, Result};
use std::path::Path;

/// What a layout file holds: a layout, a ready-made decoder, or both.
#[derive(Debug, Clone, PartialEq)]
pub struct LayoutFile {
    /// Where the loudspeakers stand.
    pub layout: Option<Layout>,
    /// The matrix of an IEM or AmbDec file, or the reason why it cannot be used.
    pub decoder: Option<Result<Imported>>,
}

impl LayoutFile {
    /// Reads a file. Its kind is told from its content.
    pub fn read(path: &Path) -> Result<Self> {
        read_with(path, |bytes| Self::parse(bytes, &stem(path)))
    }

    /// Reads the file at `name` if there is one, and else takes the built-in layout of that name.
    pub fn open(name: &Path) -> Result<Self> {
        let text = name.to_string_lossy();
        let has_ending = name
            .extension()
            .is_some_and(|ending| ending.to_string_lossy().chars().any(char::is_alphabetic));
        if name.exists() || has_ending || text.contains(['/', '\\']) {
            return Self::read(name);
        }
        let layout = Layout::built_in(&text)
            .map_err(|error| Error::new(format!("there is no file {text}, and {error}")))?;
        Ok(Self { layout: Some(layout), decoder: None })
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
        let text = decode(bytes)?;
        let first_line =
            text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
        if first_line.is_some_and(|line| line.starts_with(['{', '[']) || line.starts_with("/*")) {
            return iem::parse(&text, name);
        }
        if ambdec::recognises(&text) {
            return ambdec::parse(&text, name);
        }
        Ok(Self { layout: Some(columns::parse(&text, name)?), decoder: None })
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

/// A channel number from 1, as an index.
fn channel_index(number: f64) -> Result<usize> {
    if number.fract() != 0.0 || !(1.0..=1e6).contains(&number) {
        refuse!("{number} is not a channel: they count from 1");
    }
    Ok(number as usize - 1)
}

fn is_lfe(label: &str) -> bool {
    let label = crate::text::simplify(label);
    ["lfe", "sub", "subwoofer", "sw"]
        .contains(&label.trim_end_matches(|c: char| c.is_ascii_digit()))
}
