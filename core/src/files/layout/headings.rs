//! What the columns of a layout table mean: by their headings, or else by their values.

use super::Warnings;
use crate::Result;
use crate::error::refuse;
use crate::files::table::{LABELS, Row, heading};
use crate::text::{DEGREE_UNITS, excerpt, number};

/// The most columns that a warning names.
const MOST_NAMED: usize = 8;
/// Headings under which words could change the sound, as numbers could under any.
const SWITCHES: [&str; 9] =
    ["mute", "muted", "solo", "enabled", "active", "polarity", "phase", "invert", "virtual"];
const TYPES: [&str; 7] = ["type", "typ", "kind", "role", "function", "class", "group"];
const ANGLE_UNITS: [&str; 7] = ["", "deg", "degree", "degrees", "grad", "rad", "radians"];
const GAIN_UNITS: [&str; 6] = ["", "db", "linear", "lin", "factor", "percent"];

/// Where each value stands in a row.
#[derive(Default)]
pub(super) struct Columns {
    pub azimuth: Option<usize>,
    pub elevation: Option<usize>,
    pub xyz: Option<[usize; 3]>,
    pub radius: Option<usize>,
    pub channel: Option<usize>,
    pub gain: Option<usize>,
    pub imaginary: Option<usize>,
    /// The unit in each column's heading.
    units: Vec<String>,
}

pub(super) fn filled(row: &Row, column: Option<usize>) -> Option<usize> {
    column.filter(|&column| !row.cell(column).is_empty())
}

/// Whether angles without a unit look like radians. Guessing either way would be a silent error.
pub(super) fn could_be_radians(azimuths: &[f64]) -> bool {
    azimuths.len() > 2
        && azimuths.iter().all(|azimuth| azimuth.abs() < 6.3)
        && azimuths.iter().any(|azimuth| azimuth.fract() != 0.0)
}

pub(super) fn metres_in(unit: &str) -> Option<f64> {
    match unit {
        "" | "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        "ft" | "feet" => Some(0.3048),
        "in" | "inch" | "inches" => Some(0.0254),
        _ => None,
    }
}

/// Such as `Channel`, `Out`, `Output channel` or `Ch. no.`
fn is_channel(name: &str) -> bool {
    let name =
        ["number", "num", "nr", "no"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let is_plain =
        |name| ["channel", "chan", "ch", "kanal", "canal", "port", "patch"].contains(&name);
    let after_output = ["output", "out"].iter().find_map(|start| name.strip_prefix(start));
    is_plain(name) || after_output.is_some_and(|rest| rest.is_empty() || is_plain(rest))
}

/// The columns that hold neither a value nor a name nor a type. Where no heading says `name`, the
/// first column of words has the names.
pub(super) fn remark_columns(header: &Row, first_text: Option<usize>) -> Vec<usize> {
    let names: Vec<String> = header.cells.iter().map(|cell| heading(cell).0).collect();
    let is_name =
        |name: &str| LABELS.contains(&name) || name.ends_with("name") || name.ends_with("label");
    let is_type = |name: &str| TYPES.iter().any(|kind| name.ends_with(kind));
    let has_names = names.iter().any(|name| !name.is_empty() && is_name(name));
    let values = Columns::named(&header.cells).known();
    let is_remark = |&column: &usize| {
        let is_names = is_name(&names[column])
            || (!has_names && first_text.is_none_or(|first| first == column));
        !is_names && !is_type(&names[column]) && !values.contains(&Some(column))
    };
    (0..names.len()).filter(is_remark).collect()
}

/// The cells of a column that are numbers without a unit.
fn bare_numbers(rows: &[&Row], column: usize) -> Vec<f64> {
    rows.iter().filter_map(|row| number(row.cell(column), &[])).collect()
}

impl Columns {
    pub fn named(cells: &[String]) -> Self {
        let (names, units): (Vec<String>, Vec<String>) =
            cells.iter().map(|cell| heading(cell)).unzip();
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        Self {
            azimuth: find(&["azimuth", "azimut", "azim", "azi", "az"]),
            elevation: find(&["elevation", "elev", "ele", "el"]),
            xyz: (|| Some([find(&["x"])?, find(&["y"])?, find(&["z"]).unwrap_or(usize::MAX)]))(),
            radius: find(&["radius", "r", "distance", "dist"]),
            channel: find(&["channel", "ch", "chan", "output"])
                .or(names.iter().position(|name| is_channel(name))),
            gain: find(&["gain"]),
            imaginary: find(&["imaginary", "isimaginary"]),
            units,
        }
    }

    pub fn has_direction(&self) -> bool {
        self.azimuth.is_some() || self.xyz.is_some()
    }

    pub fn unit(&self, column: usize) -> &str {
        self.units.get(column).map_or("", String::as_str)
    }

    /// `rows` are those of the loudspeakers that need a place.
    pub fn of_header(header: &Row, rows: &[&Row], warnings: &mut Warnings) -> Result<Self> {
        let mut columns = Self::named(&header.cells);
        columns.check_others(header, rows, warnings)?;
        columns.check_units(header, warnings);
        let azimuths = columns.azimuth.filter(|&column| columns.unit(column).is_empty());
        if azimuths.is_some_and(|column| could_be_radians(&bare_numbers(rows, column))) {
            refuse!(
                "the angles are ambiguous, as they could be radians. Add (rad) or (deg) to their headings"
            );
        }
        if let Some(column) = columns.gain.filter(|&column| columns.unit(column).is_empty()) {
            let gains = bare_numbers(rows, column);
            let could_be_decibels =
                gains.iter().any(|&gain| gain <= 0.0) && gains.iter().any(|&gain| gain != 0.0);
            if rows.iter().any(|row| row.cell(column).to_lowercase().ends_with("db")) {
                columns.units[column] = "db".to_owned();
            } else if could_be_decibels && columns.imaginary.is_none() {
                // Beside `imaginary`, as Zonal writes it, a gain is a factor.
                refuse!(
                    "the gains are ambiguous, as they could be decibels. Write gain (dB) or gain (linear)"
                );
            }
        }
        Ok(columns)
    }

    /// The columns that a value is taken from.
    fn known(&self) -> [Option<usize>; 9] {
        let [x, y, z] = self
            .xyz
            .map_or([None; 3], |xyz| xyz.map(|column| (column != usize::MAX).then_some(column)));
        [
            self.azimuth,
            self.elevation,
            x,
            y,
            z,
            self.radius,
            self.channel,
            self.gain,
            self.imaginary,
        ]
    }

    fn check_others(&self, header: &Row, rows: &[&Row], warnings: &mut Warnings) -> Result<()> {
        let known @ [azimuth, elevation, _, _, z, ..] = self.known();
        let has_height = if azimuth.is_some() { elevation } else { z }.is_some();
        let mut unused = Vec::new();
        for column in (0..header.cells.len()).filter(|&column| !known.contains(&Some(column))) {
            let (name, shown) = (heading(header.cell(column)).0, excerpt(header.cell(column)));
            // It might be the height, so a flat ring is never assumed beside it.
            if !has_height && !LABELS.contains(&&*name) {
                refuse!(
                    "there is no heading elevation or z, and \"{shown}\" is not known. Rename or remove that column"
                );
            }
            let cells = rows.iter().map(|row| row.cell(column));
            let values: Vec<f64> =
                cells.filter_map(|cell| number(cell, &["db", "ms", "m", "°"])).collect();
            let has_numbers =
                2 * values.len() >= rows.len() && values.iter().any(|&value| value != 0.0);
            let only_counts = values.first() <= Some(&1.0) && counts_up(&values);
            let is_label = LABELS.contains(&&*name) && (only_counts || self.channel.is_some());
            if (has_numbers && !only_counts && !is_label) || SWITCHES.contains(&&*name) {
                unused.push(format!("\"{shown}\""));
            }
        }
        if !unused.is_empty() {
            let more = if unused.len() > MOST_NAMED { " and more" } else { "" };
            unused.truncate(MOST_NAMED);
            warnings.push(format!(
                "nothing is taken from the column {}{more}. Those that are read are azimuth, \
                 elevation, x, y, z, radius, channel, gain and imaginary",
                unused.join(", ")
            ));
        }
        Ok(())
    }

    fn check_units(&self, header: &Row, warnings: &mut Warnings) {
        let angles = [self.azimuth, self.elevation].into_iter().flatten();
        let lengths = self.xyz.into_iter().flatten().chain(self.radius);
        let unknown = angles
            .filter(|&column| {
                !ANGLE_UNITS.contains(&self.unit(column)) && !self.unit(column).starts_with("rad")
            })
            .chain(lengths.filter(|&column| metres_in(self.unit(column)).is_none()))
            .chain(self.gain.filter(|&column| !GAIN_UNITS.contains(&self.unit(column))));
        for column in unknown {
            warnings.push(format!(
                "the unit in \"{}\" is not known, and is not used",
                excerpt(header.cell(column))
            ));
        }
    }

    /// Without headings: a label perhaps, then azimuth and elevation and perhaps a radius, or x, y, z.
    pub fn guessed(rows: &[&Row]) -> Result<Self> {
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
        let firsts: Vec<f64> = values.iter().flat_map(|row| row.first().copied()).collect();
        let is_numbered = counts_up(&firsts) && firsts.len() >= width.saturating_sub(first).max(2);
        match width.saturating_sub(first) {
            2.. if is_numbered => refuse!(
                "the first column of numbers counts up, which is ambiguous. Add headings such as channel, azimuth, elevation"
            ),
            2 if could_be_radians(&firsts) => {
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
                && !counts_up(&firsts) =>
            {
                Ok(Self { radius: Some(first + 2), ..angles })
            }
            count => refuse!(
                "{count} columns of numbers are ambiguous here. Add headings such as azimuth, elevation, radius or x, y, z"
            ),
        }
    }
}

/// Whether a column numbers the rows.
fn counts_up(values: &[f64]) -> bool {
    values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
