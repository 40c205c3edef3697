//! Order weights as a table.

use super::json;
use super::table::{Table, heading};
use super::text::{decode, read_with};
use crate::error::refuse;
use crate::{Result, Weights};
use std::path::Path;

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

/// Reads one row, one column, the table of [`to_csv`], or JSON with a list called `weights`.
pub fn parse(bytes: &[u8]) -> Result<Weights> {
    let text = decode(bytes)?;
    if json::recognises(&text) {
        let value = json::parse(&text)?;
        return Weights::new(json::list(
            json::member(&value, &["weights"]).unwrap_or(&value),
            "weight",
            json::number,
        )?);
    }
    // One column with decimal commas, which the whole number a_0 gives away.
    let lines = || text.lines().skip_while(|line| !line.contains(|c: char| c.is_ascii_digit()));
    let is_number = |line: &str| line.trim().is_empty() || crate::text::number(line, &[]).is_some();
    let is_column =
        lines().next().is_some_and(|first| !first.contains(',')) && lines().all(is_number);
    let text = if is_column { text.replace(',', ".") } else { text };
    let column_of = |cells: &[String], names: &[&str]| {
        cells.iter().position(|cell| names.contains(&heading(cell).0.as_str()))
    };
    let weight_column = |cells: &[String]| column_of(cells, &["weight", "weights", "a", "an"]);
    let Table { header, rows, .. } = Table::parse(&text, |cells| weight_column(cells).is_some())?;
    let (degrees, weights) = match (header, &rows[..]) {
        (Some(header), _) => {
            (column_of(&header.cells, &["degree", "n"]), weight_column(&header.cells).unwrap_or(0))
        }
        (None, [row]) => {
            return Weights::new(row.read(|row| {
                (0..row.cells.len()).map(|at| row.number(at, "weight", &[])).collect()
            })?);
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
    Weights::new(rows.iter().enumerate().map(read).collect::<Result<_>>()?)
}
