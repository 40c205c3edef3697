//! Whether `1,000` is one or a thousand.

use super::split;
use crate::Result;
use crate::error::refuse;
use std::cell::OnceCell;

/// How large the numbers of a column usually are.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::files) enum Size {
    /// Below a thousand, as angles are.
    Small,
    /// Either, as seconds are.
    Any,
    /// Whole, and often thousands, as milliseconds and hertz are.
    Large,
}

/// How a table writes its numbers. It is looked through only when a cell is in doubt.
pub(in crate::files) struct Notation<'a> {
    text: &'a str,
    evidence: OnceCell<Evidence>,
}

#[derive(Default)]
struct Evidence {
    /// The marks that some cell can only mean as decimal.
    decimal_marks: Vec<char>,
    /// Whether there are numbers such as both `0` and `1,500`. One format would not write these as decimals.
    has_bare_and_padded: bool,
    has_semicolons: bool,
}

/// The whole part without its marks, if `mark` parts it into thousands.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let (first, rest) = whole.trim_start_matches('-').split_once(mark)?;
    let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
    (leads && rest.split(mark).all(|group| group.len() == 3 && digits(group)))
        .then(|| whole.replace(mark, ""))
}

fn other(mark: char) -> char {
    if mark == ',' { '.' } else { ',' }
}

/// The first mark of a cell that can be read with thousands, and that reading.
fn as_thousands(cell: &str) -> Option<(char, String)> {
    let mark = cell.chars().find(|letter| [',', '.'].contains(letter))?;
    let (whole, fraction) = cell.split_at(cell.find(other(mark)).unwrap_or(cell.len()));
    Some((mark, ungrouped(whole, mark)? + fraction))
}

fn marks_in(cell: &str) -> usize {
    cell.matches([',', '.']).count()
}

impl Evidence {
    fn of(text: &str) -> Self {
        let mut evidence =
            Self { has_semicolons: split::separator_of(text) == b';', ..Self::default() };
        let (mut has_bare, mut has_padded) = (false, false);
        let rows = split::rows(text).flatten().filter(|row| !row.is_aside());
        let is_number = |cell: &String| cell.bytes().all(|byte| b"0123456789,.-".contains(&byte));
        for cell in rows.flat_map(|row| row.cells).filter(is_number) {
            let decimal_mark = match (as_thousands(&cell), marks_in(&cell)) {
                (Some(_), 1) => {
                    has_padded |= cell.ends_with('0');
                    None
                }
                (Some((mark, _)), _) => Some(other(mark)),
                (None, 1) => cell.chars().find(|letter| [',', '.'].contains(letter)),
                (None, _) => {
                    has_bare |= !cell.is_empty();
                    None
                }
            };
            if let Some(mark) = decimal_mark.filter(|mark| !evidence.decimal_marks.contains(mark)) {
                evidence.decimal_marks.push(mark);
            }
        }
        Self { has_bare_and_padded: has_bare && has_padded, ..evidence }
    }
}

impl<'a> Notation<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, evidence: OnceCell::new() }
    }

    /// The cell without marks for thousands. It is refused if the table leaves both readings open.
    pub fn plain(&self, cell: &str, size: Size) -> Result<String> {
        let Some((mark, thousands)) = as_thousands(cell) else { return Ok(cell.to_owned()) };
        if marks_in(cell) > 1 {
            return Ok(thousands);
        } else if mark == '.' && size != Size::Large {
            return Ok(cell.to_owned());
        }
        let evidence = self.evidence.get_or_init(|| Evidence::of(self.text));
        let is_usual_decimal =
            if mark == ',' { evidence.has_semicolons } else { !evidence.has_semicolons };
        let is_thousands = match (
            is_usual_decimal,
            size == Size::Large && evidence.has_bare_and_padded,
        ) {
            _ if evidence.decimal_marks.contains(&mark) => false,
            _ if evidence.decimal_marks.contains(&other(mark)) => {
                size != Size::Small || !is_usual_decimal
            }
            (false, true) => true,
            (true, false) => false,
            _ if size == Size::Small => false,
            _ => refuse!(
                "\"{cell}\" could be {thousands} or {}. Write it without a mark for thousands, or with more or fewer decimals",
                crate::text::number(cell, &[]).unwrap_or_default()
            ),
        };
        Ok(if is_thousands { thousands } else { cell.to_owned() })
    }
}
