//! Tables as spreadsheets export them: any separator, decimal commas, titles and empty rows.

use crate::error::refuse;
use crate::{Error, Result, text};

/// Bounds the memory that a file of tiny cells can take.
const MAX_CELLS: usize = 2_000_000;

/// What follows the `#` of a failed formula, in English, German and French. Such a line is no comment.
const SHEET_ERRORS: [&str; 14] = [
    "DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "SPILL!", "BEZUG!", "NV", "WERT!",
    "ZAHL!", "NOM?", "VALEUR!",
];

/// What spreadsheets call a row of sums or means, in the same languages.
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
    is_comment: bool,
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

    /// Whether the row only says the units that are assumed anyway.
    fn is_units(&self) -> bool {
        let plain = ["", "deg", "degree", "degrees", "m", "s", "sec", "seconds"];
        self.cells.iter().all(|cell| plain.contains(&text::simplify(cell).as_str()))
    }

    /// Whether it sums up the other rows, as its first word says.
    fn is_summary(&self) -> bool {
        let first = self.cells.iter().find(|cell| !cell.is_empty());
        first.is_some_and(|cell| SUMMARIES.contains(&&*text::simplify(cell)))
    }

    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| text::number(cell, text::DEGREE_UNITS).is_some())
    }
}

pub(super) struct Table {
    pub header: Option<Row>,
    pub rows: Vec<Row>,
}

impl Table {
    /// The header is the first row that `is_header` accepts, and whatever is above it is a title.
    /// Without a header, rows at the top that hold no number are titles.
    pub fn parse(text: &str, is_header: impl Fn(&[String]) -> bool) -> Result<Self> {
        let mut rows = split(text)?;
        let found = rows.iter().take(50).position(|row| is_header(&row.cells));
        let header = found.and_then(|place| rows.drain(..=place).next_back());
        rows.retain(|row| {
            !row.is_comment
                && !row.is_summary()
                && header.as_ref().is_none_or(|header| header.cells != row.cells)
        });
        match &header {
            None => drop(rows.drain(..rows.iter().position(Row::has_number).unwrap_or(rows.len()))),
            Some(header) => {
                rows.drain(..usize::from(rows.first().is_some_and(Row::is_units)));
                if let Some(row) = rows.iter().find(|row| row.cells.len() > header.cells.len()) {
                    let line = row.line;
                    let cells = row.cells.len();
                    let columns = header.cells.len();
                    refuse!(
                        "line {line}: there are {cells} cells under {columns} headings. With decimal commas, separate cells by semicolons"
                    );
                }
            }
        }
        if rows.is_empty() {
            refuse!("there are no rows of numbers");
        }
        Ok(Self { header, rows })
    }
}

/// A heading without its unit and in simple form, and the unit: `Azimuth (deg)` gives `azimuth` and `deg`.
pub(super) fn heading(cell: &str) -> (String, String) {
    const UNITS: [&str; 18] = [
        "mm", "ft", "linear", "hz", "deg", "degree", "degrees", "rad", "radians", "m", "cm", "db",
        "s", "sec", "seconds", "ms", "percent", "pct",
    ];
    let bare = cell
        .rsplit_once([' ', '_'])
        .filter(|(_, unit)| UNITS.contains(&text::simplify(unit).as_str()));
    let (name, unit) = cell.split_once(['(', '[', '/']).or(bare).unwrap_or((cell, ""));
    (text::simplify(name.strip_suffix(" in").unwrap_or(name)), text::simplify(unit))
}

fn split(text: &str) -> Result<Vec<Row>> {
    let is_hint = |line: &str| {
        line.trim_start_matches('"').to_lowercase().starts_with("sep=") && line.len() < 9
    };
    let lines =
        || text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && !is_hint(line));
    let comment = |line: &'_ str| {
        let rest =
            ["#", "//", "```"].iter().find_map(|mark| line.trim_start().strip_prefix(mark))?;
        (!SHEET_ERRORS.iter().any(|error| rest.starts_with(error))).then(|| rest.to_owned())
    };
    let sample: Vec<&str> = lines()
        .map(|(_, line)| line.trim_end())
        .filter(|line| comment(line).is_none())
        .take(200)
        .collect();
    let separator = separator(&sample);
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
    let mut rows = Vec::new();
    let mut count = 0;
    for (index, line) in lines() {
        count += 1 + line.bytes().filter(|&byte| byte == separator).count();
        if count > MAX_CELLS {
            refuse!("the table has more than the limit of {MAX_CELLS} cells");
        }
        let comment = comment(line);
        let line = comment.as_deref().unwrap_or(line);
        let mut cells = if separator == b' ' {
            line.split_whitespace().map(str::to_owned).collect()
        } else {
            cells(&mut reader, line)
        };
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if !cells.is_empty() {
            rows.push(Row { line: index + 1, cells, is_comment: comment.is_some() });
        }
    }
    // A table that does not start in the first column of its sheet.
    let margin = rows
        .iter()
        .filter(|row| row.cells.len() > 1)
        .map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count())
        .min();
    for row in rows.iter_mut().filter(|row| row.cells.len() > 1) {
        row.cells.drain(..margin.unwrap_or(0));
    }
    Ok(rows)
}

fn cells(reader: &mut csv_core::Reader, line: &str) -> Vec<String> {
    reader.reset();
    let mut input = line.as_bytes();
    let mut cell = vec![0; line.len() + 1];
    let mut length = 0;
    let mut cells = Vec::new();
    loop {
        let (result, read, written) = reader.read_field(input, &mut cell[length..]);
        input = &input[read..];
        length += written;
        match result {
            csv_core::ReadFieldResult::InputEmpty => (),
            csv_core::ReadFieldResult::Field { .. } => {
                let text = String::from_utf8_lossy(&cell[..std::mem::take(&mut length)]);
                cells.push(text.trim().trim_matches(['"', '\'']).to_owned());
            }
            _ => return cells,
        }
    }
}

/// The separator that at least half of the lines hold, or a space.
fn separator(lines: &[&str]) -> u8 {
    let most = |holds: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| holds(line)).count() >= lines.len()
    };
    // As in `22,5 0,0`.
    let has_decimal_commas = |line: &str| {
        let is_number = |word: &str| {
            !word.starts_with(',') && !word.ends_with(',') && text::number(word, &[]).is_some()
        };
        line.split_whitespace().nth(1).is_some() && line.split_whitespace().all(is_number)
    };
    // As in the timecode `00:01:00;02`, where the headings have no semicolon.
    let has_lines_without =
        lines.iter().any(|line| !line.contains(';') && line.contains([',', '\t']));
    let drops_frames = |line: &str| {
        has_lines_without
            && line.split(';').next().is_some_and(|start| start.matches(':').count() == 2)
    };
    let fits = |&separator: &u8| {
        most(&|line| {
            let only_drops_frames =
                separator == b';' && line.matches(';').count() == 1 && drops_frames(line);
            line.contains(char::from(separator))
                && !(separator == b',' && has_decimal_commas(line))
                && !only_drops_frames
        })
    };
    [b';', b'\t', b'|', b','].into_iter().find(fits).unwrap_or(b' ')
}
