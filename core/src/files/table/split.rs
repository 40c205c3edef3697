//! From text to rows of cells, one row at a time.

use super::Row;
use crate::error::refuse;
use crate::{Result, text};

/// The rows from which the separator and the margin are told.
const SAMPLE: usize = 200;
/// More than a spreadsheet has.
const MAX_COLUMNS: usize = 20_000;
const MAX_LINE_BYTES: usize = 1 << 20;
/// A quote that is not closed within this many bytes is an ordinary letter.
const LONGEST_QUOTE: usize = 2000;

/// What follows the `#` of a failed formula, in English, German and French. Such a line is no comment.
const SHEET_ERRORS: [&str; 14] = [
    "DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!", "SPILL!", "BEZUG!", "NV", "WERT!",
    "ZAHL!", "NOM?", "VALEUR!",
];

/// The mark that makes a line a comment.
fn comment_mark(line: &str) -> Option<&'static str> {
    let line = line.trim_start();
    let mark = ["#", "//", "%", "```"].into_iter().find(|mark| line.starts_with(mark))?;
    (!SHEET_ERRORS.iter().any(|error| line[mark.len()..].starts_with(error))).then_some(mark)
}

/// Whether it starts as the name `#3` does.
fn is_numbered(line: &str) -> bool {
    matches!(line.trim_start().as_bytes(), [b'#', b'0'..=b'9', ..])
}

fn is_edge(byte: &u8) -> bool {
    b",;\t|\n".contains(byte)
}

/// Of the quoted cell that `bytes` start with, if it is closed as a cell is.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += 1 + bytes
            .get(at..LONGEST_QUOTE.min(bytes.len()))?
            .iter()
            .position(|&byte| byte == b'"')?;
        match bytes.get(at) {
            Some(b'"') => at += 1,
            next => return next.is_none_or(is_edge).then_some(at),
        }
    }
}

/// The text of each row with the number of its first line. A line break in quotes ends none.
fn lines(mut text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut number = 1;
    let all = std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        let mut end = 0;
        while bytes.get(end).is_some_and(|&byte| byte != b'\n') {
            let opens = bytes[end] == b'"' && bytes[..end].last().is_none_or(is_edge);
            end += if opens { quoted_length(&bytes[end..]).unwrap_or(1) } else { 1 };
        }
        let row = (!text.is_empty()).then_some((number, &text[..end]))?;
        number += 1 + row.1.matches('\n').count();
        text = text.get(end + 1..).unwrap_or_default();
        Some(row)
    });
    let is_hint = |line: &str| {
        line.len() < 9 && line.trim_start_matches('"').to_lowercase().starts_with("sep=")
    };
    all.filter(move |(_, line)| !line.trim().is_empty() && !is_hint(line))
}

pub(super) fn separator_of(text: &str) -> u8 {
    let lines = lines(text).map(|(_, line)| line.trim_end());
    let is_data = |line: &&str| {
        line.len() <= MAX_LINE_BYTES && (comment_mark(line).is_none() || is_numbered(line))
    };
    separator(&lines.filter(is_data).take(SAMPLE).collect::<Vec<_>>())
}

/// Every row that is not empty, comments too.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Result<Row>> {
    let separator = separator_of(text);
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
    let row = move |(number, line): (usize, &str)| {
        let count = match separator {
            b' ' => line.split_whitespace().count(),
            _ => line.bytes().filter(|&byte| byte == separator).count(),
        };
        if count > MAX_COLUMNS {
            refuse!("line {number} has more than the limit of {MAX_COLUMNS} cells");
        }
        if line.len() > MAX_LINE_BYTES {
            refuse!("line {number} is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
        }
        let mark = comment_mark(line);
        let bare = mark.map_or(line, |mark| &line.trim_start()[mark.len()..]);
        let mut cells = match separator {
            b' ' => bare.split_whitespace().map(str::to_owned).collect(),
            _ => cells(&mut reader, bare),
        };
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Ok(Row { line: number, cells, is_comment: mark.is_some(), is_numbered: is_numbered(line) })
    };
    let mut rows =
        lines(text).map(row).filter(|row| !row.as_ref().is_ok_and(|row| row.cells.is_empty()));

    // A table need not start in the first column of its sheet.
    let first: Vec<Result<Row>> = rows.by_ref().take(SAMPLE).collect();
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin =
        first.iter().flatten().filter(|row| row.cells.len() > 1).map(indent).min().unwrap_or(0);
    first.into_iter().chain(rows).map(move |row| {
        let mut row = row?;
        row.cells.drain(..margin.min(indent(&row)));
        Ok(row)
    })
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
                cells.push(text.trim().trim_matches(['"', '\'']).replace('\n', " "));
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
