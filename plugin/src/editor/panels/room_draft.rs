//! A room as it is being typed, and the layout that it stands for.

use zonal_core::layout::{Layout, Loudspeaker};
use zonal_core::text::{excerpt, number, trimmed};
use zonal_core::{Error, Result};

pub(super) const HEADINGS: [&str; 5] = ["Channel", "Azimuth", "Elevation", "Radius", "Gain"];
const EDITED: &str = " (edited)";

#[derive(Clone, PartialEq)]
pub(super) struct Row {
    /// Under [`HEADINGS`].
    pub cells: [String; 5],
    pub is_imaginary: bool,
    pub is_subwoofer: bool,
}

impl Row {
    fn of(each: &Loudspeaker) -> Self {
        let values =
            [each.channel as f64 + 1.0, each.azimuth, each.elevation, each.radius, each.gain];
        Self {
            cells: values.map(|value| trimmed(value, 4)),
            is_imaginary: each.is_imaginary,
            is_subwoofer: false,
        }
    }

    fn number(&self, column: usize, units: &[&str]) -> Result<f64> {
        let name = HEADINGS[column].to_lowercase();
        match self.cells[column].trim() {
            "" => Err(Error::new(format!("the {name} is missing"))),
            text => number(text, units).ok_or_else(|| {
                Error::new(format!("the {name} \"{}\" is not a number", excerpt(text)))
            }),
        }
    }

    fn channel(&self) -> Result<usize> {
        match self.number(0, &[])? {
            channel if channel >= 1.0 && channel.fract() == 0.0 => Ok(channel as usize - 1),
            other => Err(Error::new(format!("{other} is not a channel: they count from 1"))),
        }
    }

    fn loudspeaker(&self) -> Result<Loudspeaker> {
        // A subwoofer's direction does not matter, and an imaginary loudspeaker has no output.
        let angle = |column: usize| match self.is_subwoofer && self.cells[column].trim().is_empty()
        {
            true => Ok(0.0),
            false => self.number(column, &["°", "deg"]),
        };
        let gain = self.number(4, &["db"])?;
        let is_decibels = self.cells[4].to_lowercase().contains("db");
        Ok(Loudspeaker {
            channel: if self.is_imaginary { self.channel().unwrap_or(0) } else { self.channel()? },
            azimuth: angle(1)?,
            elevation: angle(2)?,
            radius: self.number(3, &["m"])?,
            gain: if is_decibels { 10f64.powf(gain / 20.0) } else { gain },
            is_imaginary: self.is_imaginary,
        })
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Draft {
    name: String,
    pub rows: Vec<Row>,
}

impl Draft {
    pub fn of(layout: &Layout) -> Self {
        let lfe = |&channel: &usize| match layout
            .subwoofers()
            .iter()
            .find(|each| each.channel == channel)
        {
            Some(subwoofer) => Row { is_subwoofer: true, ..Row::of(subwoofer) },
            None => {
                let mut row =
                    Row { is_subwoofer: true, ..Row::of(&Loudspeaker::new(0.0, 0.0, channel)) };
                row.cells[1..4].fill(String::new());
                row
            }
        };
        let loudspeakers = layout.loudspeakers().iter().map(Row::of);
        let mut rows: Vec<Row> =
            loudspeakers.chain(layout.lfe_channels().iter().map(lfe)).collect();
        rows.sort_by_key(|row| (row.is_imaginary, row.channel().ok()));
        Self { name: format!("{}{EDITED}", layout.name().trim_end_matches(EDITED)), rows }
    }

    /// Adds a row on the first free channel, whose azimuth is still to be typed.
    pub fn add(&mut self) {
        let is_free = |&channel: &usize| {
            self.rows.iter().all(|row| row.is_imaginary || row.channel() != Ok(channel))
        };
        let mut row = Row::of(&Loudspeaker::new(0.0, 0.0, (0..).find(is_free).unwrap_or(0)));
        row.cells[1].clear();
        if let Some(last) = self.rows.iter().rfind(|row| !row.is_subwoofer && !row.is_imaginary) {
            row.cells[3].clone_from(&last.cells[3]);
        }
        self.rows.push(row);
    }

    /// A playable layout, or the reason why there is none yet.
    pub fn layout(&self) -> Result<Layout> {
        let mut loudspeakers = Vec::new();
        let mut subwoofers = Vec::new();
        let mut lfe_channels = Vec::new();
        for (place, row) in self.rows.iter().enumerate() {
            let in_row = |error: Error| error.at(format!("Row {}", place + 1));
            if row.is_subwoofer {
                lfe_channels.push(row.channel().map_err(in_row)?);
                if row.cells[3].trim().is_empty() && row.number(4, &[]).unwrap_or(0.0) == 1.0 {
                    continue;
                }
            }
            let each = row.loudspeaker().map_err(in_row)?;
            each.check().map_err(in_row)?;
            if row.is_subwoofer { &mut subwoofers } else { &mut loudspeakers }.push(each);
        }
        let layout =
            Layout::new(&self.name, loudspeakers, lfe_channels)?.with_subwoofers(subwoofers)?;
        layout.check_playable().map(|()| layout)
    }
}
