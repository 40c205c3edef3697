//! Text files as editors and spreadsheets save them.

use crate::Result;
use crate::error::refuse;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The largest layout, weights or preset file: 16 MiB.
pub const MAX_TEXT_BYTES: u64 = 16 << 20;

/// Line ends, and spaces that do not break or have no width.
const STAND_INS: [(&str, &str); 7] = [
    ("\r\r\n", "\n"),
    ("\r\n", "\n"),
    ("\r", "\n"),
    ("\u{a0}", " "),
    ("\u{202f}", " "),
    ("\u{feff}", ""),
    ("\u{200b}", ""),
];

pub(super) fn check_size(bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit {
        refuse!("the file is larger than the limit of {} MiB", limit >> 20);
    }
    Ok(())
}

/// Asks for the memory that a step will take, since a refusal later on would end the program.
pub(super) fn check_memory(bytes: usize) -> Result<()> {
    let mut room = Vec::<u8>::new();
    if room.try_reserve_exact(bytes).is_err() {
        refuse!("reading it takes {} MiB of memory, which is not there", bytes >> 20);
    }
    // Otherwise the compiler may leave the request out.
    std::hint::black_box(&room);
    Ok(())
}

/// Reads a whole file, and refuses one of more than `limit` bytes without reading it.
fn read_limited(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let metadata = path.metadata()?;
    check_size(metadata.len(), limit)?;
    let mut bytes = Vec::new();
    match metadata.file_type() {
        #[cfg(unix)]
        kind if std::os::unix::fs::FileTypeExt::is_fifo(&kind) => {
            read_pipe(path, limit, &mut bytes)?
        }
        _ => drop(File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?),
    }
    check_size(bytes.len() as u64, limit).map(|()| bytes)
}

/// A shell's `<(...)` gives a pipe, but one that nobody writes to must not block for ever.
#[cfg(unix)]
fn read_pipe(path: &Path, limit: u64, bytes: &mut Vec<u8>) -> Result<()> {
    use std::os::unix::fs::OpenOptionsExt;
    use std::time::{Duration, Instant};
    let pipe = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    let mut pipe = pipe.take(limit + 1);
    let start = Instant::now();
    loop {
        let (patience, fault) = match pipe.read_to_end(bytes) {
            Ok(_) if bytes.is_empty() => (2, "nothing writes to it"),
            Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => {
                (30, "it has not ended in 30 s")
            }
            ended => return Ok(ended.map(drop)?),
        };
        if start.elapsed() > Duration::from_secs(patience) {
            refuse!("this is a pipe, and {fault}");
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Runs `parse` on a text file's bytes, and puts the file's name in front of any error.
pub(super) fn read_with<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    read_up_to(path, MAX_TEXT_BYTES, parse)
}

/// The same, with another limit.
pub(super) fn read_up_to<T>(
    path: &Path,
    limit: u64,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    read_limited(path, limit)
        .and_then(|bytes| parse(&bytes))
        .map_err(|error| error.at(path.display()))
}

/// What is inside the ``` of text that was copied from a chat. Its lines keep their numbers.
fn without_fence(text: &str) -> &str {
    let inside = text.trim_end().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"));
    inside.map_or(text, |inside| inside.trim_start_matches(char::is_alphabetic))
}

/// UTF-8 or UTF-16, with or without a mark, or else Windows-1252. Line ends become `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        refuse!("this is a spreadsheet's own file, or an archive. Save it as CSV");
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, ..] => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    // In UTF-8 a letter of Windows-1252 has up to three bytes.
    check_memory(bytes.len() * if encoding == WINDOWS_1252 { 6 } else { 3 })?;
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        refuse!("this is not a text file in UTF-8 or UTF-16");
    }
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    // One copy, as the text may be hundreds of megabytes. Nothing makes it longer.
    let mut rest = without_fence(text);
    let mut plain = String::with_capacity(rest.len());
    while let Some(at) = rest.find(['\r', '\u{a0}', '\u{202f}', '\u{feff}', '\u{200b}']) {
        plain.push_str(&rest[..at]);
        let odd =
            STAND_INS.iter().find_map(|(odd, new)| Some((rest[at..].strip_prefix(odd)?, *new)));
        let (after, new) = odd.unwrap_or_default();
        plain.push_str(new);
        rest = after;
    }
    Ok(plain + rest)
}
