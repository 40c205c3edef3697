//! Tables as spreadsheets export them: any separator, decimal commas, titles and empty rows.

pub(super) mod column;
mod notation;
mod split;

pub(super) use notation::{Notation, Size};

use crate::error::refuse;
use crate::{Error, Result, text};

/// Bounds the memory that a file of tiny cells can take.
const MAX_CELLS: usize = 2_000_000;
/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 50;
/// How many rows that were left out get a warning.
const MOST_WARNINGS: usize = 8;

/// The headings of a column of names.
pub(super) const LABELS: [&str; 6] = ["", "name", "label", "id", "speaker", "loudspeaker"];

/// What spreadsheets call a row of sums or means, in English, German and French.
const SUMMARIES: [&str; 15] = [
    "total",
    "totals",
    "subtotal",
    "grandtotal",
    "sum",
    "mean",
    "average",
    "count",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "ergebnis",
    "mittelwert",
    "somme",
    "moyenne",
];

/// One line that is not empty.
pub(super) struct Row {
    line: usize,
    pub cells: Vec<String>,
    pub is_comment: bool,
    /// Whether it is a comment only by starting as `#3` does.
    is_numbered: bool,
}

impl Row {
    /// Missing cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number in a cell. `what` names the column in an error.
    pub fn number(&self, column: usize, what: &str, units: &[&str]) -> Result<f64> {
        match self.cell(column) {
            "" => refuse!("the {what} is missing"),
            cell => text::number(cell, units).ok_or_else(|| {
                Error::new(format!("the {what} \"{}\" is not a number", text::excerpt(cell)))
            }),
        }
    }

    /// Runs `read`, and puts the line's number in front of any error.
    pub fn read<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        read(self).map_err(|error| error.at(format!("line {}", self.line)))
    }

    /// Whether the row only says the units of `header`, or those that are assumed anyway.
    fn is_units(&self, header: &Row) -> bool {
        let plain = ["", "deg", "degree", "degrees", "m", "s", "sec", "seconds"];
        let mut units = self.cells.iter().map(|cell| text::simplify(cell)).enumerate();
        units
            .all(|(column, unit)| plain.contains(&&*unit) || unit == heading(header.cell(column)).1)
    }

    /// Whether it sums up the other rows, as its first word says.
    fn is_summary(&self) -> bool {
        let first = self.cells.iter().find(|cell| !cell.is_empty());
        first.is_some_and(|cell| SUMMARIES.contains(&&*text::simplify(cell)))
    }

    /// Whether it is a comment or a summary.
    pub fn is_aside(&self) -> bool {
        self.is_comment || self.is_summary()
    }

    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.cells.iter().filter_map(|cell| text::number(cell, text::DEGREE_UNITS))
    }

    /// Whether it holds mostly numbers, and fits a table of `width` columns.
    fn reads_as_data(&self, width: usize) -> bool {
        let numbers = self.numbers().count();
        self.cells.len() <= width && numbers >= width.min(2) && 2 * numbers >= self.cells.len()
    }

    /// Whether what looks like an aside is a row called `#3` or `Count`, beside `others` rows.
    fn starts_with_a_name(&self, width: usize, others: usize) -> bool {
        let is_called_count = !self.is_comment && text::simplify(self.cell(0)) == "count";
        let counts_them = self.numbers().all(|number| number == others as f64);
        let is_number_sign = self.is_numbered && self.cell(0).parse::<u32>().is_ok();
        let has_values = self.numbers().count() > usize::from(is_number_sign);
        self.cells.len() <= width
            && has_values
            && (is_number_sign || (is_called_count && !counts_them))
    }

    /// For a row that is left out of a table of `width` columns.
    pub fn warn_if_meant(&self, width: usize, warnings: &mut Vec<String>) {
        if warnings.len() < MOST_WARNINGS && self.reads_as_data(width) {
            let kind = if self.is_comment { "a comment" } else { "a summary" };
            warnings.push(format!("line {} reads as a row, but is left out as {kind}", self.line));
        }
    }

    fn has_number(&self) -> bool {
        self.numbers().next().is_some()
    }
}

pub(super) struct Table {
    pub header: Option<Row>,
    pub rows: Vec<Row>,
    /// Of rows that were left out, and may have been meant.
    pub warnings: Vec<String>,
}

/// The header is the first row that `is_header` accepts, and whatever is above it is a title.
/// The rows below it come one at a time, with comments and summaries among them.
pub(super) fn stream(
    text: &str,
    is_header: impl Fn(&[String]) -> bool,
) -> Result<(Option<Row>, impl Iterator<Item = Result<Row>>)> {
    let mut rest = split::rows(text);
    let mut first: Vec<Row> = rest.by_ref().take(MAX_TITLE_ROWS).collect::<Result<_>>()?;
    let found = first.iter().position(|row| is_header(&row.cells));
    let header = found.and_then(|place| first.drain(..=place).next_back());
    let headings = header.as_ref().map(|header| header.cells.clone());
    if let Some(place) = first.iter().position(|row| !row.is_aside())
        && header.as_ref().is_some_and(|header| first[place].is_units(header))
    {
        first.remove(place);
    }
    let check = move |row: Result<Row>| match (row, &headings) {
        (Ok(row), Some(headings)) if row.cells == *headings => None,
        (Ok(row), Some(headings)) if row.cells.len() > headings.len() && !row.is_aside() => {
            let (cells, columns) = (row.cells.len(), headings.len());
            Some(row.read(|_| refuse!(
                "there are {cells} cells under {columns} headings. With decimal commas, separate cells by semicolons"
            )))
        }
        (row, _) => Some(row),
    };
    Ok((header, first.into_iter().map(Ok).chain(rest).filter_map(check)))
}

impl Table {
    /// All of [`stream`], without comments and summaries. Without a header, rows at the top that
    /// hold no number are titles.
    pub fn parse(text: &str, is_header: impl Fn(&[String]) -> bool) -> Result<Self> {
        let (header, stream) = stream(text, is_header)?;
        let mut all = Vec::new();
        let mut cells = 0;
        for row in stream {
            let row = row?;
            cells += row.cells.len();
            if cells > MAX_CELLS {
                refuse!("the table has more than the limit of {MAX_CELLS} cells");
            }
            all.push(row);
        }
        let is_plain = |row: &&Row| !row.is_aside() && row.has_number();
        let plain = || all.iter().filter(is_plain);
        let has_names = match &header {
            Some(header) => LABELS.contains(&&*heading(header.cell(0)).0),
            None => plain().all(|row| text::number(row.cell(0), text::DEGREE_UNITS).is_none()),
        };
        let width = header.as_ref().or(plain().next()).map_or(usize::MAX, |row| row.cells.len());
        let (count, last) = (plain().count(), plain().next_back().map_or(0, |row| row.line));

        let mut table = Self { header, rows: Vec::new(), warnings: Vec::new() };
        for mut row in all {
            if !row.is_aside() {
                if table.header.is_some() || !table.rows.is_empty() || row.has_number() {
                    table.rows.push(row);
                }
            } else if has_names && row.starts_with_a_name(width, count) {
                row.cells[0].insert_str(0, if row.is_comment { "#" } else { "" });
                table.rows.push(row);
            } else if row.is_comment || row.line < last {
                row.warn_if_meant(width, &mut table.warnings);
            }
        }
        if table.rows.is_empty() {
            refuse!("there are no rows of numbers");
        }
        Ok(table)
    }
}

/// A heading without its unit and in simple form, and the unit: `Azimuth (deg)` gives `azimuth` and `deg`.
pub(super) fn heading(cell: &str) -> (String, String) {
    const UNITS: [&str; 22] = [
        "khz", "us", "µs", "ns", "mm", "ft", "linear", "hz", "deg", "degree", "degrees", "rad",
        "radians", "m", "cm", "db", "s", "sec", "seconds", "ms", "percent", "pct",
    ];
    let cell = &*cell.replace('%', " percent").replace("( ", "(");
    let bare = cell
        .rsplit_once([' ', '_'])
        .filter(|(_, unit)| UNITS.contains(&text::simplify(unit).as_str()));
    let (name, unit) = cell.split_once(['(', '[', '/']).or(bare).unwrap_or((cell, ""));
    (text::simplify(name.strip_suffix(" in").unwrap_or(name)), text::simplify(unit))
}
