//! Layouts as tables of angles or of x, y, z, and Hardin and Sloane's one number a line.

use super::{channel_index, is_lfe};
use crate::error::refuse;
use crate::files::table::{Row, Table, heading};
use crate::layout::{Layout, Loudspeaker, MAX_POINTS};
use crate::params::Range;
use crate::text::{DEGREE_UNITS, number};
use crate::{Direction, Error, Result};

/// Where each value stands in a row.
#[derive(Default)]
struct Columns {
    azimuth: Option<usize>,
    elevation: Option<usize>,
    xyz: Option<[usize; 3]>,
    radius: Option<usize>,
    channel: Option<usize>,
    gain: Option<usize>,
    imaginary: Option<usize>,
    /// The unit in each column's heading.
    units: Vec<String>,
}

pub(super) fn parse(text: &str, name: &str) -> Result<Layout> {
    let is_header = |cells: &[String]| Columns::named(cells).has_direction();
    let Table { header, rows } = Table::parse(text, is_header)?;
    if header.is_none() && rows.iter().all(|row| row.cells.len() == 1) {
        return one_column(&rows, name);
    }
    if rows.len() > MAX_POINTS {
        refuse!("{} points are more than the limit of {MAX_POINTS}", rows.len());
    }
    let columns =
        header.map_or_else(|| Columns::guessed(&rows), |header| header.read(Columns::of_header))?;
    let mut loudspeakers = Vec::new();
    let mut lfe_channels = Vec::new();
    let mut subwoofers = Vec::new();
    for (place, row) in rows.iter().enumerate() {
        row.read(|row| {
            let channel = filled(row, columns.channel)
                .map_or(Ok(place), |column| channel_index(row.number(column, "channel", &[])?))?;
            match row.cells.iter().any(|cell| is_lfe(cell)) {
                true => {
                    lfe_channels.push(channel);
                    subwoofers.extend(columns.subwoofer(row, channel));
                }
                false => loudspeakers.push(columns.loudspeaker(row, channel)?),
            }
            Ok(())
        })?;
    }
    Layout::new(name, loudspeakers, lfe_channels)?.with_subwoofers(subwoofers)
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

fn filled(row: &Row, column: Option<usize>) -> Option<usize> {
    column.filter(|&column| !row.cell(column).is_empty())
}

/// Whether angles without a unit look like radians. Guessing either way would be a silent error.
fn could_be_radians(azimuths: &[f64]) -> bool {
    azimuths.len() > 2
        && azimuths.iter().all(|azimuth| azimuth.abs() < 6.3)
        && azimuths.iter().any(|azimuth| azimuth.fract() != 0.0)
}

impl Columns {
    fn named(cells: &[String]) -> Self {
        let (names, units): (Vec<String>, Vec<String>) =
            cells.iter().map(|cell| heading(cell)).unzip();
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        Self {
            azimuth: find(&["azimuth", "azimut", "azim", "azi", "az"]),
            elevation: find(&["elevation", "elev", "ele", "el"]),
            xyz: (|| Some([find(&["x"])?, find(&["y"])?, find(&["z"]).unwrap_or(usize::MAX)]))(),
            radius: find(&["radius", "r", "distance", "dist"]),
            channel: find(&["channel", "ch", "chan", "output"]),
            gain: find(&["gain"]),
            imaginary: find(&["imaginary", "isimaginary"]),
            units,
        }
    }

    fn has_direction(&self) -> bool {
        self.azimuth.is_some() || self.xyz.is_some()
    }

    /// A heading that is not known might be the height, so a flat ring is never assumed beside one.
    fn of_header(header: &Row) -> Result<Self> {
        let columns = Self::named(&header.cells);
        let [x, y, z] = columns
            .xyz
            .map_or([None; 3], |xyz| xyz.map(|column| (column != usize::MAX).then_some(column)));
        let has_height = if columns.azimuth.is_some() { columns.elevation } else { z }.is_some();
        let known = [
            columns.azimuth,
            x,
            y,
            columns.radius,
            columns.channel,
            columns.gain,
            columns.imaginary,
        ];
        let is_label = |cell: &str| {
            ["", "name", "label", "id", "speaker", "loudspeaker"]
                .contains(&heading(cell).0.as_str())
        };
        match (0..header.cells.len())
            .find(|&column| !known.contains(&Some(column)) && !is_label(header.cell(column)))
        {
            Some(column) if !has_height => refuse!(
                "there is no heading elevation or z, and \"{}\" is not known. Rename or remove that column",
                crate::text::excerpt(header.cell(column))
            ),
            _ => Ok(columns),
        }
    }

    /// Without headings: a label perhaps, then azimuth and elevation and perhaps a radius, or x, y, z.
    fn guessed(rows: &[Row]) -> Result<Self> {
        let rows: Vec<&Row> =
            rows.iter().filter(|row| !row.cells.iter().any(|cell| is_lfe(cell))).collect();
        let first = usize::from(rows.iter().all(|row| number(row.cell(0), DEGREE_UNITS).is_none()));
        let width = rows.first().map_or(0, |row| row.cells.len());
        let values = |row: &&Row| {
            row.read(|row| match row.cells.len() {
                cells if cells != width => {
                    refuse!("there are {cells} cells here, but {width} in the first row")
                }
                _ => (first..width)
                    .map(|column| row.number(column, "value", DEGREE_UNITS))
                    .collect::<Result<Vec<f64>>>(),
            })
        };
        let values: Vec<Vec<f64>> = rows.iter().map(values).collect::<Result<_>>()?;
        let all = |holds: &dyn Fn(&[f64]) -> bool| values.iter().all(|row| holds(row));
        let angles = Self { azimuth: Some(first), elevation: Some(first + 1), ..Self::default() };
        let cartesian = Self { xyz: Some([first, first + 1, first + 2]), ..Self::default() };
        let is_small = all(&|row| row.iter().all(|value| value.abs() <= 20.0));
        let length = |row: &[f64]| row.iter().map(|value| value * value).sum::<f64>().sqrt();
        match width.saturating_sub(first) {
            2 if could_be_radians(&values.iter().map(|row| row[0]).collect::<Vec<_>>()) => {
                refuse!(
                    "the two columns are ambiguous. Add the headings azimuth (rad), elevation (rad), or x, y"
                )
            }
            2 => Ok(angles),
            3 if all(&|row| (length(row) / length(&values[0]) - 1.0).abs() < 0.02) && is_small => {
                Ok(cartesian)
            }
            3 if is_small && !all(&|row| row[2] > 0.0) => Ok(cartesian),
            3 if !is_small
                && all(&|row| row[1].abs() <= 90.0 && row[2] > 0.0 && row[2] <= 100.0)
                && !counts_up(&values) =>
            {
                Ok(Self { radius: Some(first + 2), ..angles })
            }
            count => refuse!(
                "{count} columns of numbers are ambiguous here. Add headings such as azimuth, elevation, radius or x, y, z"
            ),
        }
    }

    fn unit(&self, column: usize) -> &str {
        self.units.get(column).map_or("", String::as_str)
    }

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
                        row.number(column, "coordinate", &["m"])
                    }
                };
                let [x, y, z] = xyz.unwrap_or_default().map(coordinate);
                at_position([x?, y?, z?], channel)?
            }
        };
        self.read_details(row, &mut loudspeaker)?;
        Ok(loudspeaker)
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
            _ => without_angles().filter(|_| has_radius),
        };
        subwoofer.filter(|each| !each.is_imaginary)
    }

    fn read_details(&self, row: &Row, loudspeaker: &mut Loudspeaker) -> Result<()> {
        if let Some(column) = filled(row, self.radius) {
            loudspeaker.radius = row.number(column, "radius", &["m"])?;
        }
        if let Some(column) = filled(row, self.gain) {
            let is_decibels =
                self.unit(column) == "db" || row.cell(column).to_lowercase().ends_with("db");
            let gain = row.number(column, "gain", &["db"])?;
            loudspeaker.gain = if is_decibels { 10f64.powf(gain / 20.0) } else { gain };
        }
        if let Some(column) = filled(row, self.imaginary) {
            loudspeaker.is_imaginary = Range::Switch.read(row.cell(column))? != 0.0;
        }
        loudspeaker.check()
    }
}

/// Whether the first column numbers the rows, and so is no azimuth.
fn counts_up(values: &[Vec<f64>]) -> bool {
    values.windows(2).all(|pair| pair[1][0] == pair[0][0] + 1.0)
}

fn at_position(xyz: [f64; 3], channel: usize) -> Result<Loudspeaker> {
    let direction = Direction::from_xyz(xyz)
        .ok_or_else(|| Error::new("the point is at the listener, so it has no direction"))?;
    let radius = xyz[0].hypot(xyz[1]).hypot(xyz[2]);
    Ok(Loudspeaker {
        radius,
        ..Loudspeaker::new(direction.azimuth_degrees(), direction.elevation_degrees(), channel)
    })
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
