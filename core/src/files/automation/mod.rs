//! Breakpoints for any parameter, from CSV.

mod clock;
mod columns;
mod logs;
mod path;
mod read;
pub(super) mod timecode;

use super::text::read_up_to;
use crate::Result;
use crate::params::{Param, Plugin};
use std::path::Path;
use timecode::FrameRate;

/// The largest file: 128 MiB, or about six hours of a tracker's log at 100 Hz.
pub const MAX_AUTOMATION_BYTES: u64 = 128 << 20;

/// Between breakpoints, values are worked out once in this many frames.
pub const EVENT_SPACING: u64 = 64;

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
    warnings: Vec<String>,
    could_be_milliseconds: bool,
}

impl Automation {
    /// Reads a file with [`parse`](Self::parse).
    pub fn read(path: &Path, plugin: impl Into<Plugin>) -> Result<Self> {
        Self::read_at(path, plugin, None)
    }

    /// The same, with a frame rate for timecode that overrides one in the heading.
    pub fn read_at(
        path: &Path,
        plugin: impl Into<Plugin>,
        frame_rate: Option<FrameRate>,
    ) -> Result<Self> {
        read_up_to(path, MAX_AUTOMATION_BYTES, |bytes| {
            read::parse(bytes, plugin.into(), frame_rate)
        })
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
    pub fn parse(bytes: &[u8], plugin: impl Into<Plugin>) -> Result<Self> {
        read::parse(bytes, plugin.into(), None)
    }

    /// What the file holds that may not be read as it was meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What does not fit a sound that lasts `seconds`.
    pub fn warning_for(&self, seconds: f64) -> Option<String> {
        let ends = self.lanes.iter().filter_map(|lane| lane.points.last());
        let (start, end) = (self.start()?, ends.map(|point| point.0).fold(0.0, f64::max));
        if self.could_be_milliseconds && end > 20.0 * seconds.max(1.0) {
            return Some(format!(
                "the automation lasts {end} s, far longer than the sound. If its times are milliseconds, head them time (ms)"
            ));
        }
        (start > seconds)
            .then(|| format!("the automation starts at {start} s, after the sound has ended"))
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

fn frame_of(seconds: f64, rate: f64) -> u64 {
    (seconds * rate).round() as u64
}
