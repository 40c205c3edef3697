//! Order weights as a table.

use super::json;
use super::table::{Table, column, heading};
use super::text::{decode, read_with};
use crate::error::refuse;
use crate::params::{Param, Side, own_values};
use crate::{Result, Weights};
use std::path::Path;

const HEADINGS: [&str; 4] = ["weight", "weights", "a", "an"];

/// The columns `degree` and `weight`, with every digit.
pub fn to_csv(weights: &[f64]) -> String {
    weights.iter().enumerate().fold("degree,weight\n".to_owned(), |table, (degree, weight)| {
        table + &format!("{degree},{weight:?}\n")
    })
}

/// Reads a file with [`parse`].
pub fn read(path: &Path) -> Result<Weights> {
    read_with(path, parse)
}

/// Reads a file with [`parse_own`].
pub fn read_own(path: &Path, side: Side) -> Result<Vec<(Param, f64)>> {
    read_with(path, |bytes| parse_own(bytes, side))
}

/// The values that have one side play the weights in any form of [`parse`]. Here a_0 may be zero.
pub fn parse_own(bytes: &[u8], side: Side) -> Result<Vec<(Param, f64)>> {
    own_values(side, &numbers(bytes)?)
}

/// Reads one row, one column, the table of [`to_csv`], the report of `zonal weights`, or JSON with a
/// list called `weights`.
pub fn parse(bytes: &[u8]) -> Result<Weights> {
    Weights::new(numbers(bytes)?)
}

/// The table of a report, without the title above it and the metrics below.
fn without_metrics(text: &str) -> Option<String> {
    let is_heading = |line: &&str| line.split_whitespace().eq(["Degree", "Weight", "dB"]);
    let mut lines = text.lines().skip_while(|line| !is_heading(line));
    let heading = lines.next()?;
    let rows = lines.take_while(|line| line.split_whitespace().next() != Some("P"));
    Some([heading].into_iter().chain(rows).collect::<Vec<_>>().join("\n"))
}

/// Whether each line is one number, even with a comma. `0,1` above `1,5` is rather a degree and its weight.
fn is_one_column(text: &str) -> bool {
    let has_digit = |line: &&str| line.contains(|c: char| c.is_ascii_digit());
    let lines =
        || text.lines().skip_while(|line| !has_digit(line)).filter(|line| !line.trim().is_empty());
    let starts_with_degree =
        |(degree, line): (usize, &str)| line.trim().starts_with(&format!("{degree},"));
    let has_two_headings =
        text.lines().take_while(|line| !has_digit(line)).any(|line| line.contains(','));
    let starts_whole = lines().next().is_some_and(|first| !first.contains(','));
    lines().all(|line| crate::text::number(line, &[]).is_some())
        && (starts_whole
            || !(has_two_headings
                || lines().count() == 1
                || lines().enumerate().all(starts_with_degree)))
}

/// In a title above numbers that spaces separate, "a" and "an" are words. A heading has rows of as
/// many cells below it.
fn is_title(cells: &[String], text: &str) -> bool {
    let is_row = |line: &&str| {
        let words = || line.split_whitespace();
        words().count() == cells.len()
            && words().any(|word| crate::text::number(word, &[]).is_some())
    };
    cells.len() > 2
        && !text.contains([',', ';', '\t'])
        && text.lines().filter(is_row).nth(1).is_none()
}

fn numbers(bytes: &[u8]) -> Result<Vec<f64>> {
    let text = decode(bytes)?;
    if json::recognises(&text) {
        let value = json::parse(&text)?;
        return json::list(
            json::member(&value, &["weights"]).unwrap_or(&value),
            "weight",
            json::number,
        );
    }
    let text = column::cleaned(&text, "weight", &HEADINGS)?;
    let text = without_metrics(&text).unwrap_or(text);
    let text = if is_one_column(&text) { text.replace(',', ".") } else { text };
    let column_of = |cells: &[String], names: &[&str]| {
        cells.iter().position(|cell| names.contains(&heading(cell).0.as_str()))
    };
    let degree_column = |cells: &[String]| column_of(cells, &["degree", "n"]);
    let weight_column = |cells: &[String]| {
        let is_title = degree_column(cells).is_none() && is_title(cells, &text);
        column_of(cells, &HEADINGS[..if is_title { 2 } else { HEADINGS.len() }])
    };
    let is_header = |cells: &[String]| {
        weight_column(cells).is_some() || (cells.len() == 1 && degree_column(cells).is_some())
    };
    let Table { header, rows, .. } = Table::parse(&text, is_header)?;
    let (degrees, weights) = match (header, &rows[..]) {
        (Some(header), _) if header.cells.len() == 1 && degree_column(&header.cells).is_some() => {
            refuse!("there is a column of degrees, and none of weights")
        }
        (Some(header), _) => {
            (degree_column(&header.cells), weight_column(&header.cells).unwrap_or(0))
        }
        (None, [row]) => {
            return row.read(|row| {
                (0..row.cells.len()).map(|at| row.number(at, "weight", &[])).collect()
            });
        }
        (None, _) if rows.iter().all(|row| row.cells.len() == 1) => (None, 0),
        (None, _) if rows.iter().all(|row| row.cells.len() == 2) => (Some(0), 1),
        _ => refuse!("the columns are ambiguous. Add the headings degree and weight"),
    };
    let read = |(degree, row): (usize, &super::table::Row)| {
        row.read(|row| {
            match degrees.map(|column| row.number(column, "degree", &[])).transpose()? {
                Some(written) if written != degree as f64 => {
                    refuse!("degree {degree} is due here, not {written}")
                }
                _ => row.number(weights, "weight", &[]),
            }
        })
    };
    rows.iter().enumerate().map(read).collect()
}
