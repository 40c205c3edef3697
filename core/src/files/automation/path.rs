//! A path in metres, as columns x, y and z. It becomes breakpoints of direction and `Range`.

use crate::error::refuse;
use crate::files::table::{Notation, Row, Size, heading};
use crate::params::{Field, MAX_SOURCES, Param, Plugin};
use crate::text::{self, excerpt};
use crate::{Direction, Result, wrap_degrees};
use nalgebra::Vector3;

/// A straight piece is halved until it is seen under this many degrees, and changes its range by
/// less than this factor, since `Range` moves on its slider's scale. Or until it has been this often.
const FINEST_DEGREES: f64 = 0.25;
const FINEST_RATIO: f64 = 1.005;
const MOST_HALVINGS: usize = 16;
/// Each with its length in metres.
const UNITS: [(&str, f64); 7] = [
    ("", 1.0),
    ("m", 1.0),
    ("metres", 1.0),
    ("meters", 1.0),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft", 0.3048),
];

/// A time in seconds, and a place.
type Point = (f64, Vector3<f64>);

pub(super) struct Path {
    /// Azimuth, elevation and range.
    params: [Param; 3],
    /// The place of each column, and the length of its unit. A path on the horizon needs no z.
    pub columns: Vec<(usize, f64)>,
    last: Option<Point>,
    azimuth: f64,
}

impl Path {
    /// The paths under `headings`: `x` and `y` for a Panner, and `x 1`, `y 1` and so on for a Multi.
    pub fn all(headings: &[String], plugin: Plugin) -> Result<Vec<Self>> {
        let of_source = |source| {
            [Field::Azimuth, Field::Elevation, Field::Range]
                .map(|field| Param::Source(source, field))
        };
        let numbered =
            (0..MAX_SOURCES as u8).map(|source| ((source + 1).to_string(), of_source(source)));
        let all =
            numbered.chain([(String::new(), [Param::Azimuth, Param::Elevation, Param::Range])]);
        let headings: Vec<_> = headings.iter().map(|cell| heading(cell)).collect();
        let mut paths = Vec::new();
        for (number, params) in all.filter(|(_, params)| plugin.has(params[2])) {
            let find = |name: String| headings.iter().position(|(own, _)| *own == name);
            let places: Vec<usize> = ['x', 'y', 'z']
                .into_iter()
                .map_while(|axis| find(format!("{axis}{number}")))
                .collect();
            // A file that gives the angles too is read by those.
            if places.len() < 2
                || params.iter().any(|param| find(text::simplify(&param.name())).is_some())
            {
                continue;
            }
            let column =
                |place: usize| match UNITS.iter().find(|(name, _)| *name == headings[place].1) {
                    Some(&(_, metres)) => Ok((place, metres)),
                    None => refuse!(
                        "the unit \"{}\" is not known for a path, which is in metres",
                        excerpt(&headings[place].1)
                    ),
                };
            let columns = places.into_iter().map(column).collect::<Result<_>>()?;
            paths.push(Self { params, columns, last: None, azimuth: 0.0 });
        }
        Ok(paths)
    }

    /// Adds the breakpoints of the straight way to a row's place, each with its time.
    pub fn follow(
        &mut self,
        (row, notation): (&Row, &Notation),
        seconds: f64,
        points: &mut Vec<(Param, f64, f64)>,
    ) -> Result<()> {
        if self.columns.iter().all(|&(column, _)| row.cell(column).is_empty()) {
            return Ok(());
        }
        let mut place = Vector3::zeros();
        for (axis, &(column, unit)) in self.columns.iter().enumerate() {
            let cell = notation.plain(row.cell(column), Size::Small)?;
            let Some(length) = text::number(&cell, if unit == 1.0 { &["m"] } else { &[] }) else {
                refuse!("{}: \"{}\" is not a number", ["x", "y", "z"][axis], excerpt(&cell));
            };
            place[axis] = unit * length;
        }
        let farthest = Param::Range.range().ends().1;
        if place.norm() > farthest {
            refuse!(
                OutOfRange,
                "that place is {:.1} m away, and Range ends at {farthest} m",
                place.norm()
            );
        }
        match self.last.replace((seconds, place)).filter(|last| last.0 < seconds) {
            Some(last) => self.go([last, (seconds, place)], MOST_HALVINGS, points),
            None => self.add((seconds, place), points),
        }
        Ok(())
    }

    fn go(&mut self, [from, to]: [Point; 2], halvings: usize, points: &mut Vec<(Param, f64, f64)>) {
        // Over the head the azimuth turns far faster than the direction.
        let turn = wrap_degrees((to.1.y.atan2(to.1.x) - from.1.y.atan2(from.1.x)).to_degrees());
        let [first, second] = [from, to].map(|point| Param::Range.range().limit(point.1.norm()));
        let is_short = from.1.angle(&to.1).to_degrees().max(turn.abs()) <= FINEST_DEGREES
            && first.max(second) <= FINEST_RATIO * first.min(second);
        if halvings == 0 || is_short {
            return self.add(to, points);
        }
        let middle = (from.0.midpoint(to.0), (from.1 + to.1) / 2.0);
        self.go([from, middle], halvings - 1, points);
        self.go([middle, to], halvings - 1, points);
    }

    fn add(&mut self, (seconds, place): Point, points: &mut Vec<(Param, f64, f64)>) {
        let direction =
            Direction::along(place).unwrap_or(Direction::from_degrees(self.azimuth, 0.0));
        self.azimuth += wrap_degrees(direction.azimuth_degrees() - self.azimuth);
        let values =
            [self.azimuth, direction.elevation_degrees(), Param::Range.range().limit(place.norm())];
        points.extend(
            self.params.into_iter().zip(values).map(|(param, value)| (param, seconds, value)),
        );
    }
}
