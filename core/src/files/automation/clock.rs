//! The column of times.

use super::timecode::{self, FrameRate};
use crate::error::refuse;
use crate::files::table::{Notation, Row, Size, heading};
use crate::{Result, text};

/// A later time is that of a clock, which counts from 1970.
const LATEST_SECONDS: f64 = 1e9;

pub(super) struct Clock {
    column: usize,
    /// Unless the heading leaves it open.
    seconds_per_unit: Option<f64>,
    frame_rate: Option<FrameRate>,
    /// The time of the start of the sound, once the first row has settled it.
    origin: Option<f64>,
    /// Whether all times so far are whole numbers, with no word on their unit.
    pub is_bare: bool,
}

impl Clock {
    /// `frame_rate` overrides one in the heading.
    pub fn new(header: &Row, column: usize, mut frame_rate: Option<FrameRate>) -> Result<Self> {
        let cell = header.cell(column);
        let seconds_per_unit = match heading(cell).1.as_str() {
            "" | "hhmmssff" | "utc" | "unix" | "epoch" => None,
            "s" | "sec" | "seconds" => Some(1.0),
            "ms" => Some(1e-3),
            "us" | "µs" | "μs" => Some(1e-6),
            "ns" => Some(1e-9),
            unit if unit.starts_with(|letter: char| letter.is_ascii_digit()) => {
                let rate = cell.trim_matches(|letter: char| !letter.is_ascii_digit());
                let drops = if unit.contains("df") && !unit.contains("ndf") { "df" } else { "" };
                frame_rate = frame_rate.or(Some(FrameRate::parse(&format!("{rate}{drops}"))?));
                None
            }
            unit => refuse!(
                "time is in s, ms, µs or ns, or has a frame rate, and is not in {}",
                text::excerpt(unit)
            ),
        };
        Ok(Self {
            column,
            seconds_per_unit,
            frame_rate,
            origin: None,
            is_bare: seconds_per_unit.is_none(),
        })
    }

    /// From the start of the sound. A clock's time counts from the first row.
    pub fn seconds(&mut self, row: &Row, notation: &Notation) -> Result<f64> {
        let cell = row.cell(self.column);
        let date = since_1970(cell);
        let written = match (date, cell.matches([':', ';']).count()) {
            (Some(seconds), _) => seconds,
            (_, 3..) => timecode::seconds(cell, self.frame_rate)?,
            (_, 1..) if let Some(seconds) = sexagesimal(cell) => seconds,
            _ => self.plain_seconds(row, notation)?,
        };
        let is_clock = date.is_some() || written > LATEST_SECONDS;
        self.is_bare &= !is_clock && cell.bytes().all(|byte| byte.is_ascii_digit());
        let seconds = written - *self.origin.get_or_insert(if is_clock { written } else { 0.0 });
        if !(0.0..=LATEST_SECONDS).contains(&seconds) {
            refuse!("the time {seconds} s is outside 0 to 1e9");
        }
        Ok(seconds)
    }

    fn plain_seconds(&mut self, row: &Row, notation: &Notation) -> Result<f64> {
        let is_fine = self.seconds_per_unit.is_some_and(|seconds| seconds < 1.0);
        let (size, unit) = if is_fine { (Size::Large, "ms") } else { (Size::Any, "s") };
        let cell = notation.plain(row.cell(self.column), size)?;
        let number = text::number(&cell, &[unit])
            .map_or_else(|| row.number(self.column, "time", &[]), Ok)?;
        // Only one unit puts a clock's time into this century.
        let is_today = |unit: &f64| (LATEST_SECONDS..5e9).contains(&(number * unit));
        let guess = || [1e-3, 1e-6, 1e-9].into_iter().find(is_today).unwrap_or(1.0);
        Ok(number * *self.seconds_per_unit.get_or_insert_with(guess))
    }
}

/// Seconds, with minutes and hours before colons.
fn sexagesimal(cell: &str) -> Option<f64> {
    cell.split(':').try_fold(0.0, |sum, part| {
        Some(60.0 * sum + text::number(part, &[]).filter(|part| part.is_sign_positive())?)
    })
}

/// The seconds of a time such as `2026-05-01T12:30:00.02Z`. Its zone is passed over.
fn since_1970(cell: &str) -> Option<f64> {
    let (date, time) = cell.split_once(['T', 't', ' '])?;
    let date: Vec<i64> = date
        .split('-')
        .map(|part| part.parse::<u16>().ok().map(i64::from))
        .collect::<Option<_>>()?;
    let [year, month, day] = date[..] else { return None };
    // Years that start in March end with their leap day.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days =
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469;
    Some(86_400.0 * days as f64 + sexagesimal(time.split(['Z', 'z', '+', '-']).next()?)?)
}
