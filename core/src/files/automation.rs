//! Breakpoints for any parameter, from CSV.

use super::table::{Row, Table, heading};
use super::text::{decode, read_with};
use super::timecode::{self, FrameRate};
use crate::error::refuse;
use crate::params::{Param, Product};
use crate::{Result, text, wrap_degrees};
use std::path::Path;

/// Between breakpoints, values are worked out once in this many frames.
pub const EVENT_SPACING: u64 = 64;

/// The longest usual gap in a head tracker's log.
const LOG_SECONDS: f64 = 0.101;

/// Headings of columns that are passed over. Any other unknown one may be a mistyped parameter.
const REMARKS: [&str; 6] = ["comment", "remark", "note", "description", "label", "cue"];

/// One parameter's breakpoints: seconds and value, in rising time.
#[derive(Debug, Clone, PartialEq)]
struct Lane {
    param: Param,
    points: Vec<(f64, f64)>,
}

/// Parameter values over time. Continuous ones move in straight lines, and the others step.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Automation {
    lanes: Vec<Lane>,
}

impl Automation {
    /// Reads a file with [`parse`](Self::parse).
    pub fn read(path: &Path, product: Product) -> Result<Self> {
        Self::read_at(path, product, None)
    }

    /// The same, with a frame rate for timecode that overrides one in the heading.
    pub fn read_at(path: &Path, product: Product, frame_rate: Option<FrameRate>) -> Result<Self> {
        read_with(path, |bytes| Self::parse_at(bytes, product, frame_rate))
    }

    /// Reads a column `time` beside one column a parameter, or beside `parameter` and `value`.
    ///
    /// ```
    /// use zonal_core::{files::automation::Automation, params::{Param, Product}};
    ///
    /// let automation = Automation::parse(b"time,azimuth\n0,0\n2,90", Product::Panner)?;
    /// assert_eq!(automation.values_at(48_000, 48_000.0).next(), Some((Param::Azimuth, 45.0)));
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn parse(bytes: &[u8], product: Product) -> Result<Self> {
        Self::parse_at(bytes, product, None)
    }

    fn parse_at(bytes: &[u8], product: Product, frame_rate: Option<FrameRate>) -> Result<Self> {
        let find = |cells: &[String], names: &[&str]| {
            cells.iter().position(|cell| names.contains(&heading(cell).0.as_str()))
        };
        let time_column = |cells: &[String]| {
            if cells.len() > 1 {
                find(cells, &["time", "t", "seconds", "timecode", "tc", "timestamp"])
            } else {
                None
            }
        };
        let Table { header: Some(header), rows } =
            Table::parse(&decode(bytes)?, |cells| time_column(cells).is_some())?
        else {
            refuse!("there is no row of headings, such as time,azimuth,morph");
        };
        let time = time_column(&header.cells).unwrap_or(0);
        let mut clock = header.read(|header| Clock::of_heading(header.cell(time)))?;
        clock.frame_rate = frame_rate.or(clock.frame_rate);

        let named =
            find(&header.cells, &["parameter", "param"]).zip(find(&header.cells, &["value"]));
        let is_remark =
            |column| REMARKS.contains(&heading(header.cell(column)).0.trim_end_matches('s'));
        let columns = (0..header.cells.len())
            .filter(|&column| column != time && named.is_none() && !is_remark(column));
        let mut columns: Vec<(usize, Param)> = header.read(|header| {
            columns.map(|column| Ok((column, param_of(header.cell(column), product)?))).collect()
        })?;
        if let Some((_, twice)) = columns
            .iter()
            .find(|first| columns.iter().any(|other| other.1 == first.1 && other.0 != first.0))
        {
            return header.read(|_| refuse!("there are two columns for {}", twice.name()));
        }

        let mut automation = Self::default();
        let mut known = std::collections::HashMap::new();
        for row in &rows {
            row.read(|row| {
                if let Some((name, value)) = named {
                    let param = known
                        .entry(row.cell(name).to_owned())
                        .or_insert_with(|| param_of(row.cell(name), product))
                        .clone()?;
                    columns = vec![(value, param)];
                }
                let seconds = clock.seconds(row, time)?;
                let mut filled = columns
                    .iter()
                    .filter(|(column, _)| named.is_some() || !row.cell(*column).is_empty());
                filled.try_for_each(|&(column, param)| {
                    automation.add(param, seconds, row.cell(column))
                })
            })?;
        }
        automation.join_head_poses();
        Ok(automation)
    }

    /// A tracker wraps its angles, and flips yaw and roll where the head passes a pole. So in its
    /// log each pose gets the angles that are nearest to those before.
    fn join_head_poses(&mut self) {
        let mut lanes: [Option<&mut Vec<(f64, f64)>>; 3] = Default::default();
        for Lane { param, points } in self.lanes.iter_mut().filter(|lane| is_log(&lane.points)) {
            if let Some(axis) = Param::HEAD_ANGLES.iter().position(|angle| angle == param) {
                lanes[axis] = Some(points);
            }
        }
        let nearest = |before: f64, angle: f64| before + wrap_degrees(angle - before);
        for points in lanes.iter_mut().flatten() {
            for index in 1..points.len() {
                points[index].1 = nearest(points[index - 1].1, points[index].1);
            }
        }
        let [Some(yaw), Some(pitch), Some(roll)] = lanes else { return };
        let times = |points: &[(f64, f64)]| points.iter().map(|point| point.0).collect::<Vec<_>>();
        if times(yaw) != times(pitch) || times(yaw) != times(roll) {
            return;
        }
        for index in 1..yaw.len() {
            let [before, plain] = [index - 1, index].map(|at| [yaw[at].1, pitch[at].1, roll[at].1]);
            let over = [plain[0] + 180.0, 180.0 - plain[1], plain[2] + 180.0];
            let [plain, over] = [plain, over]
                .map(|angles| [0, 1, 2].map(|axis| nearest(before[axis], angles[axis])));
            let way = |angles: [f64; 3]| {
                (0..3).map(|axis| (angles[axis] - before[axis]).abs()).sum::<f64>()
            };
            [yaw[index].1, pitch[index].1, roll[index].1] =
                if way(over) < way(plain) { over } else { plain };
        }
    }

    fn add(&mut self, param: Param, seconds: f64, written: &str) -> Result<()> {
        // A direction is kept as written, so that 0 to 720 goes round twice.
        let turned = text::number(written, text::DEGREE_UNITS)
            .filter(|angle| param.range().wraps() && angle.abs() < 1e9);
        let value = turned.map_or_else(|| param.parse(written), Ok)?;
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

    /// The parameters that have breakpoints.
    pub fn params(&self) -> impl Iterator<Item = Param> {
        self.lanes.iter().map(|lane| lane.param)
    }

    /// The time of the first breakpoint, in seconds.
    pub fn start(&self) -> Option<f64> {
        self.lanes.iter().map(|lane| lane.points[0].0).reduce(f64::min)
    }

    /// The highest breakpoint of a parameter, if it has any.
    pub fn highest(&self, param: Param) -> Option<f64> {
        let lane = self.lanes.iter().find(|lane| lane.param == param)?;
        lane.points.iter().map(|point| point.1).reduce(f64::max)
    }

    /// Each parameter's value at a frame, with the precision that a host would deliver it in.
    pub fn values_at(&self, frame: u64, rate: f64) -> impl Iterator<Item = (Param, f64)> {
        self.lanes.iter().map(move |Lane { param, points }| {
            let next = points.partition_point(|point| frame_of(point.0, rate) <= frame);
            let range = param.range();
            let (start, from) = points[next.saturating_sub(1)];
            let value = match points.get(next) {
                Some(&(end, to)) if next > 0 && range.is_continuous() => {
                    from + (to - from)
                        * ((frame as f64 / rate - start) / (end - start)).clamp(0.0, 1.0)
                }
                _ => from,
            };
            (*param, range.value_at(range.position(range.limit(value))))
        })
    }

    /// The next frame after `frame` at which values are due: a breakpoint, or the next multiple of
    /// [`EVENT_SPACING`] before one.
    pub fn next_event(&self, frame: u64, rate: f64) -> Option<u64> {
        Some(self.next_breakpoint(frame, rate)?.min((frame + 1).next_multiple_of(EVENT_SPACING)))
    }

    /// The next frame after `frame` whose values a processor should
    /// [`reach`](crate::dsp::Processor::reach): a breakpoint, the frame before it, where a jump
    /// starts, or the last of every [`EVENT_SPACING`] frames.
    pub fn next_corner(&self, frame: u64, rate: f64) -> Option<u64> {
        let before_breakpoint = self.next_breakpoint(frame, rate)? - 1;
        Some(before_breakpoint.clamp(frame + 1, (frame + 2).next_multiple_of(EVENT_SPACING) - 1))
    }

    fn next_breakpoint(&self, frame: u64, rate: f64) -> Option<u64> {
        let next = |Lane { points, .. }: &Lane| {
            points.get(points.partition_point(|point| frame_of(point.0, rate) <= frame)).copied()
        };
        self.lanes.iter().filter_map(next).map(|point| frame_of(point.0, rate)).min()
    }
}

/// Whether most breakpoints are too close for a head to make half a turn between them.
fn is_log(points: &[(f64, f64)]) -> bool {
    let is_close = |pair: &&[(f64, f64)]| (1e-9..=LOG_SECONDS).contains(&(pair[1].0 - pair[0].0));
    2 * points.windows(2).filter(is_close).count() >= points.len()
}

fn frame_of(seconds: f64, rate: f64) -> u64 {
    (seconds * rate).round() as u64
}

fn param_of(cell: &str, product: Product) -> Result<Param> {
    let (name, unit) = heading(cell);
    if unit.starts_with("rad") {
        refuse!("\"{}\" is in radians, but angles are read in degrees", text::excerpt(cell));
    }
    let is_of_head = product == Product::Decoder && ["yaw", "pitch", "roll"].contains(&&*name);
    product.param_named(&if is_of_head { format!("head {name}") } else { name })
}

/// How the column of times is written.
struct Clock {
    seconds_per_unit: f64,
    frame_rate: Option<FrameRate>,
}

impl Clock {
    fn of_heading(cell: &str) -> Result<Self> {
        let plain = Self { seconds_per_unit: 1.0, frame_rate: None };
        match heading(cell).1.as_str() {
            "" | "s" | "sec" | "seconds" | "hhmmssff" => Ok(plain),
            "ms" => Ok(Self { seconds_per_unit: 0.001, ..plain }),
            unit if unit.starts_with(|letter: char| letter.is_ascii_digit()) => {
                let rate = cell.trim_matches(|letter: char| !letter.is_ascii_digit());
                let drops = if unit.contains("df") && !unit.contains("ndf") { "df" } else { "" };
                Ok(Self { frame_rate: Some(FrameRate::parse(&format!("{rate}{drops}"))?), ..plain })
            }
            unit => refuse!(
                "time is in s or ms, or has a frame rate, and is not in {}",
                text::excerpt(unit)
            ),
        }
    }

    /// Plain seconds, minutes and hours before colons, or timecode.
    fn seconds(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = row.cell(column);
        let clock = cell.split(':').try_fold(0.0, |sum, part| {
            Some(60.0 * sum + text::number(part, &[]).filter(|part| part.is_sign_positive())?)
        });
        let seconds = match (cell.matches([':', ';']).count(), clock) {
            (3.., _) => timecode::seconds(cell, self.frame_rate)?,
            (1.., Some(seconds)) => seconds,
            _ => {
                let unit = if self.seconds_per_unit == 1.0 { "s" } else { "ms" };
                row.number(column, "time", &[unit])? * self.seconds_per_unit
            }
        };
        if !(0.0..=1e9).contains(&seconds) {
            refuse!("the time {seconds} s is outside 0 to 1e9");
        }
        Ok(seconds)
    }
}
