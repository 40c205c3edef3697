//! Layouts as tables of angles or of x, y, z, and Hardin and Sloane's one number a line.

use super::Warnings;
use super::headings::{Columns, could_be_radians, filled, metres_in, remark_columns};
use super::names::{is_lfe_among, swapped_pair};
use super::outputs::{Outputs, at_position, channel_index};
use crate::error::refuse;
use crate::files::table::{Row, Table};
use crate::layout::{Layout, Loudspeaker, MAX_POINTS};
use crate::params::Range;
use crate::text::{DEGREE_UNITS, excerpt, number};
use crate::{Error, Result};

pub(super) fn parse(text: &str, name: &str, warnings: &mut Warnings) -> Result<Layout> {
    let is_header = |cells: &[String]| Columns::named(cells).has_direction();
    let Table { header, rows, warnings: doubts } = Table::parse(text, is_header)?;
    warnings.extend(doubts);
    if header.is_none() && rows.iter().all(|row| row.cells.len() == 1) {
        return one_column(&rows, name);
    }
    if rows.len() > MAX_POINTS {
        refuse!("{} points are more than the limit of {MAX_POINTS}", rows.len());
    }
    let is_lfe = is_lfe_among(&mut rows.iter().flat_map(|row| &row.cells).map(String::as_str));
    let is_text = |cell: &str| !cell.is_empty() && number(cell, DEGREE_UNITS).is_none();
    let first_text =
        (0..rows[0].cells.len()).find(|&column| rows.iter().all(|row| is_text(row.cell(column))));
    let remarks = header.as_ref().map_or(Vec::new(), |header| remark_columns(header, first_text));
    let names = |row: &'_ Row| -> Vec<String> {
        let cells = row.cells.iter().enumerate().filter(|(column, _)| !remarks.contains(column));
        cells.map(|(_, cell)| cell.clone()).filter(|cell| is_text(cell)).collect()
    };
    let is_subwoofer = |row: &Row| names(row).iter().any(|name| is_lfe(name));
    for &column in &remarks {
        let mentions = |row: &Row| is_lfe(row.cell(column)) && !is_subwoofer(row);
        if let Some(header) = header.as_ref().filter(|_| rows.iter().any(mentions)) {
            warnings.push(format!(
                "the column \"{}\" speaks of a subwoofer, but only a name or a type makes an LFE",
                excerpt(header.cell(column))
            ));
        }
    }
    let placed: Vec<&Row> = rows.iter().filter(|row| !is_subwoofer(row)).collect();
    let columns = match &header {
        Some(header) => header.read(|header| Columns::of_header(header, &placed, warnings))?,
        None => Columns::guessed(&placed)?,
    };
    let mut outputs = Outputs::default();
    let mut named = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        row.read(|row| {
            let channel = filled(row, columns.channel)
                .map_or(Ok(place), |column| channel_index(row.number(column, "channel", &[])?))?;
            let placed = match is_subwoofer(row) {
                true => {
                    columns.subwoofer(row, channel).ok_or_else(|| Error::new("it has no place"))
                }
                false => columns.loudspeaker(row, channel),
            };
            if let Ok(placed) = &placed {
                named.extend(names(row).into_iter().map(|name| (name, placed.azimuth)));
            }
            outputs.add(channel, is_subwoofer(row), placed)
        })?;
    }
    if let Some([left, right]) = swapped_pair(&named) {
        warnings.push(format!(
            "\"{}\" is not to the left of \"{}\". Azimuths are read counter-clockwise, x to the front and y to the left",
            excerpt(left),
            excerpt(right)
        ));
    }
    outputs.into_layout(name)
}

/// A table with headings, which reads back as the same layout under the name of its file.
pub fn to_csv(layout: &Layout) -> String {
    let row = |each: &Loudspeaker, label: &str| {
        let Loudspeaker { azimuth, elevation, radius, gain, channel, is_imaginary } = each;
        let imaginary = if *is_imaginary { "yes" } else { "no" };
        format!("{},{label},{azimuth},{elevation},{radius},{gain},{imaginary}\n", channel + 1)
    };
    let lfe =
        |&channel: &usize| match layout.subwoofers().iter().find(|each| each.channel == channel) {
            Some(subwoofer) => row(subwoofer, "LFE"),
            None => format!("{},LFE,,,,,\n", channel + 1),
        };
    let rows = layout.loudspeakers().iter().map(|each| row(each, ""));
    let rows: String = rows.chain(layout.lfe_channels().iter().map(lfe)).collect();
    format!("channel,label,azimuth (deg),elevation (deg),radius,gain,imaginary\n{rows}")
}

impl Columns {
    fn loudspeaker(&self, row: &Row, channel: usize) -> Result<Loudspeaker> {
        let angle = |column: usize, what: &str| {
            row.number(column, what, DEGREE_UNITS).map(|angle| {
                if self.unit(column).starts_with("rad") { angle.to_degrees() } else { angle }
            })
        };
        let mut loudspeaker = match (self.azimuth, self.xyz) {
            (Some(azimuth), _) => Loudspeaker::new(
                angle(azimuth, "azimuth")?,
                self.elevation.map_or(Ok(0.0), |column| angle(column, "elevation"))?,
                channel,
            ),
            (None, xyz) => {
                let coordinate = |column| {
                    if column == usize::MAX {
                        Ok(0.0)
                    } else {
                        self.length(row, column, "coordinate")
                    }
                };
                let [x, y, z] = xyz.unwrap_or_default().map(coordinate);
                at_position([x?, y?, z?], channel)?
            }
        };
        self.read_details(row, &mut loudspeaker)?;
        Ok(loudspeaker)
    }

    /// In metres.
    fn length(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        Ok(row.number(column, what, &["m"])? * metres_in(self.unit(column)).unwrap_or(1.0))
    }

    /// An LFE row needs no place, and may hold dashes or words where the others have numbers.
    fn subwoofer(&self, row: &Row, channel: usize) -> Option<Loudspeaker> {
        let has_radius = filled(row, self.radius).is_some();
        let without_angles = || {
            let mut subwoofer = Loudspeaker::new(0.0, 0.0, channel);
            self.read_details(row, &mut subwoofer).ok().map(|()| subwoofer)
        };
        let subwoofer = match self.loudspeaker(row, channel) {
            Ok(placed) if has_radius || self.azimuth.is_none() => Some(placed),
            _ if has_radius => without_angles(),
            _ => None,
        };
        subwoofer.filter(|each| !each.is_imaginary)
    }

    fn read_details(&self, row: &Row, loudspeaker: &mut Loudspeaker) -> Result<()> {
        if let Some(column) = filled(row, self.radius) {
            loudspeaker.radius = self.length(row, column, "radius")?;
        }
        if let Some(column) = filled(row, self.gain) {
            loudspeaker.gain = match self.unit(column) {
                "db" => 10f64.powf(row.number(column, "gain", &["db"])? / 20.0),
                "percent" => row.number(column, "gain", &["%"])? / 100.0,
                _ => row.number(column, "gain", &["db"])?,
            };
        }
        if let Some(column) = filled(row, self.imaginary) {
            loudspeaker.is_imaginary = Range::Switch.read(row.cell(column))? != 0.0;
        }
        loudspeaker.check()
    }
}

/// x, y and z of unit vectors in turn, or the azimuths of a ring.
fn one_column(rows: &[Row], name: &str) -> Result<Layout> {
    let values: Vec<f64> = rows
        .iter()
        .map(|row| row.read(|row| row.number(0, "value", DEGREE_UNITS)))
        .collect::<Result<_>>()?;
    let (points, rest) = values.as_chunks::<3>();
    let loudspeakers =
        if values.iter().filter(|value| value.abs() <= 1.001).count() * 2 <= values.len() {
            if could_be_radians(&values) {
                refuse!("the column is ambiguous. Add the heading azimuth (rad) or azimuth (deg)");
            }
            values
                .iter()
                .enumerate()
                .map(|(channel, &azimuth)| Loudspeaker::new(azimuth, 0.0, channel))
                .collect()
        } else if !rest.is_empty() {
            refuse!(
                "{} numbers are not x, y and z of whole points. Is the file cut off?",
                values.len()
            );
        } else {
            let point = |(index, &xyz): (usize, &[f64; 3])| {
                rows[3 * index].read(|_| match at_position(xyz, index)? {
                    point if (point.radius - 1.0).abs() > 0.05 => {
                        refuse!("the point that starts here is not on the unit sphere")
                    }
                    point => Ok(point),
                })
            };
            points.iter().enumerate().map(point).collect::<Result<_>>()?
        };
    Layout::new(name, loudspeakers, Vec::new())
}
