//! From a table to lanes of breakpoints.

use super::clock::Clock;
use super::columns::{Column, resembles_a_parameter};
use super::path::Path;
use super::timecode::FrameRate;
use super::{Automation, Lane, logs};
use crate::error::refuse;
use crate::files::table::{self, Notation, Row, heading};
use crate::files::text::decode;
use crate::params::{Param, Plugin};
use crate::text::excerpt;
use crate::{Result, Rotation};
use std::collections::HashMap;

/// Bounds the memory that a file of tiny cells can take.
const MAX_BREAKPOINTS: usize = 12_000_000;
const MAX_NAMES: usize = 4096;
const TIMES: [&str; 6] = ["time", "t", "seconds", "timecode", "tc", "timestamp"];
/// Headings of columns that are passed over. Any other unknown one gets a warning.
const REMARKS: [&str; 6] = ["comment", "remark", "note", "description", "label", "cue"];

fn find(cells: &[String], names: &[&str]) -> Option<usize> {
    cells.iter().position(|cell| names.contains(&heading(cell).0.as_str()))
}

/// What the columns beside the time hold.
struct Sheet {
    plugin: Plugin,
    values: Vec<(usize, Column)>,
    /// The columns `parameter` and `value`, and the unit of the second.
    named: Option<(usize, usize, String)>,
    /// The names that the first of those has held.
    known: HashMap<String, Column>,
    /// The columns of w, x, y and z, and the angles that they give.
    quaternion: Option<([usize; 4], [Param; 3])>,
    paths: Vec<Path>,
}

impl Sheet {
    fn new(header: &Row, time: usize, plugin: Plugin, warnings: &mut Vec<String>) -> Result<Self> {
        let cells = &header.cells;
        let named = find(cells, &["parameter", "param"]).zip(find(cells, &["value"]));
        let named = named.map(|(name, value)| (name, value, heading(&cells[value]).1));
        let parts = ["q", "quat", "quaternion", ""].into_iter().find_map(|prefix| {
            let [w, x, y, z] =
                ['w', 'x', 'y', 'z'].map(|axis| find(cells, &[&format!("{prefix}{axis}")]));
            Some([w?, x?, y?, z?])
        });
        let angles =
            if plugin == Plugin::Decoder { Param::HEAD_ANGLES } else { Param::SCENE_ANGLES };
        if parts.is_some() && !plugin.has(angles[0]) {
            refuse!("quaternions turn a head or a scene, and {} has neither", plugin.name());
        }
        let mut sheet = Self {
            plugin,
            values: Vec::new(),
            named,
            known: HashMap::new(),
            quaternion: parts.map(|parts| (parts, angles)),
            paths: Path::all(cells, plugin)?,
        };
        let mut unknown = Vec::new();
        for (place, cell) in cells.iter().enumerate() {
            let is_remark = REMARKS.contains(&heading(cell).0.trim_end_matches('s'));
            let is_taken = place == time
                || parts.is_some_and(|parts| parts.contains(&place))
                || sheet
                    .paths
                    .iter()
                    .flat_map(|path| &path.columns)
                    .any(|column| column.0 == place);
            if is_remark || is_taken || sheet.named.is_some() {
                continue;
            }
            if !resembles_a_parameter(cell, plugin) {
                unknown.push(cell);
                continue;
            }
            let column = Column::named(cell, "", plugin)?;
            if sheet.values.iter().any(|(_, other)| other.param == column.param)
                || sheet.poses().contains(&column.param)
            {
                refuse!("there are two columns for {}", column.param.name());
            }
            sheet.values.push((place, column));
        }
        if let [first, more @ ..] = &unknown[..] {
            if sheet.values.is_empty() && parts.is_none() && sheet.paths.is_empty() {
                Column::named(first, "", plugin)?;
            }
            let more =
                if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
            warnings.push(format!(
                "nothing is taken from the column \"{}\"{more}, as no parameter has such a name",
                excerpt(first)
            ));
        }
        Ok(sheet)
    }

    fn poses(&self) -> &[Param] {
        self.quaternion.as_ref().map_or(&[], |(_, angles)| angles)
    }

    fn values(&mut self, row: &Row, notation: &Notation) -> Result<Vec<(Param, f64)>> {
        let mut values = Vec::new();
        if let Some((name, value, unit)) = &self.named {
            let name = row.cell(*name);
            if !self.known.contains_key(name) {
                if self.known.len() == MAX_NAMES {
                    refuse!("there are more than the limit of {MAX_NAMES} names");
                }
                self.known.insert(name.to_owned(), Column::named(name, unit, self.plugin)?);
            }
            values.push((
                self.known[name].param,
                self.known[name].value(row.cell(*value), notation)?,
            ));
        }
        for &(place, column) in self.values.iter().filter(|(place, _)| !row.cell(*place).is_empty())
        {
            values.push((column.param, column.value(row.cell(place), notation)?));
        }
        if let Some((parts, angles)) = self.quaternion
            && parts.iter().any(|&place| !row.cell(place).is_empty())
        {
            let [w, x, y, z] = parts.map(|place| row.number(place, "quaternion", &[]));
            let Some(pose) = Rotation::from_quaternion([w?, x?, y?, z?]) else {
                refuse!("the quaternion has no length");
            };
            values.extend(angles.into_iter().zip(pose.degrees()));
        }
        Ok(values)
    }

    /// Whether the angles without a unit all look like radians.
    fn could_be_radians(&self, lanes: &[Lane]) -> bool {
        let columns = || self.values.iter().map(|(_, column)| column).chain(self.known.values());
        let is_bare = |lane: &&Lane| {
            lane.param.range().wraps()
                && columns().any(|column| column.param == lane.param && !column.has_unit)
        };
        let angles = || {
            lanes.iter().filter(is_bare).flat_map(|lane| &lane.points).map(|point| point.1.abs())
        };
        angles().all(|angle| angle < 6.3) && angles().any(|angle| (2.0 * angle).fract() != 0.0)
    }
}

pub(super) fn parse(
    bytes: &[u8],
    plugin: Plugin,
    frame_rate: Option<FrameRate>,
) -> Result<Automation> {
    let text = decode(bytes)?;
    let (Some(header), rows) =
        table::stream(&text, |cells| cells.len() > 1 && find(cells, &TIMES).is_some())?
    else {
        refuse!("there is no row of headings, such as time,azimuth,morph");
    };
    let time = find(&header.cells, &TIMES).unwrap_or(0);
    let mut clock = header.read(|header| Clock::new(header, time, frame_rate))?;
    let mut automation = Automation::default();
    let mut sheet =
        header.read(|header| Sheet::new(header, time, plugin, &mut automation.warnings))?;
    let notation = Notation::of(&text);
    let mut breakpoints = None;
    for row in rows {
        let row = row?;
        if row.is_comment {
            row.warn_if_meant(header.cells.len(), &mut automation.warnings);
        } else if !row.is_aside() {
            *breakpoints.get_or_insert(0) += row.read(|row| {
                let seconds = clock.seconds(row, &notation)?;
                let values = sheet.values(row, &notation)?;
                let mut points: Vec<_> =
                    values.into_iter().map(|(param, value)| (param, seconds, value)).collect();
                for path in &mut sheet.paths {
                    path.follow((row, &notation), seconds, &mut points)?;
                }
                points.iter().try_for_each(|&(param, seconds, value)| {
                    automation.add(param, seconds, value)
                })?;
                Ok(points.len())
            })?;
        }
        if breakpoints > Some(MAX_BREAKPOINTS) {
            refuse!("there are more than the limit of {MAX_BREAKPOINTS} breakpoints");
        }
    }
    if breakpoints.is_none() {
        refuse!("there are no rows of numbers");
    }
    if sheet.could_be_radians(&automation.lanes) {
        let warning = "its angles are read as degrees, but are small enough for radians. Add (rad) or (deg) to their headings";
        automation.warnings.push(warning.to_owned());
    }
    automation.could_be_milliseconds = clock.is_bare;
    logs::take_short_ways(&mut automation.lanes, sheet.poses());
    automation.warnings.extend(automation.lanes.iter().filter_map(logs::doubt_of_long_way));
    Ok(automation)
}

impl Automation {
    fn add(&mut self, param: Param, seconds: f64, value: f64) -> Result<()> {
        match self.lanes.iter_mut().find(|lane| lane.param == param) {
            None => self.lanes.push(Lane { param, points: vec![(seconds, value)] }),
            Some(Lane { points, .. }) => match points.last() {
                Some(&(last, _)) if last > seconds => {
                    refuse!("the time of {} goes back from {last} s to {seconds} s", param.name())
                }
                _ => points.push((seconds, value)),
            },
        }
        Ok(())
    }
}
