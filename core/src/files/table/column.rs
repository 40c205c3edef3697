//! A bare column, in which a line's place is all that says what its number is for.

use super::heading;
use crate::Result;
use crate::error::refuse;
use crate::text::{excerpt, number, simplify};

/// How spreadsheets write an empty row of one cell.
const EMPTY: &str = "\"\"";

/// Without the quotes round lone cells. It refuses a line that stands for a lost number: taken for
/// a title or a comment, that would move each later one up. `what` names those numbers.
pub(in crate::files) fn cleaned(text: &str, what: &str, headings: &[&str]) -> Result<String> {
    let lines: Vec<&str> = text.lines().map(unquoted).collect();
    let is_title =
        |line: &&str| number(line, &[]).is_none() && !headings.contains(&&*heading(line).0);
    let titles = lines.iter().copied().take_while(is_title).count();
    for (at, line) in lines.iter().map(|line| line.trim()).enumerate() {
        let is_gap_under_title = line == EMPTY && (1..titles).contains(&at);
        if is_lost_number(line) && !is_gap_under_title {
            refuse!(
                "line {}: the {what} {:?} is not a number",
                at + 1,
                excerpt(line).trim_matches('"')
            );
        }
    }
    Ok(lines.join("\n"))
}

fn is_lost_number(line: &str) -> bool {
    let is_error = line.starts_with('#')
        && !line.contains(|c: char| c.is_lowercase() || c.is_whitespace())
        && (line.ends_with(['!', '?']) || line.contains('/'));
    let has_other_digits = line.contains(|c: char| c.is_numeric() && !c.is_ascii())
        && !line.contains(char::is_alphabetic);
    let is_word = ["nan", "inf", "infinity", "na", "null"].contains(&&*simplify(line));
    is_error || has_other_digits || is_word || line == EMPTY
}

/// A line that is one cell in quotes, without them.
fn unquoted(line: &str) -> &str {
    let inside = line.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|cell| !cell.is_empty() && !cell.contains('"')).unwrap_or(line)
}
