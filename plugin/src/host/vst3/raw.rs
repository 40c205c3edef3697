//! Texts, answers and streams, as a C interface passes them.

use crate::log::logged;
use std::ffi::{CStr, c_char};

/// Copies `text` into a C array, cut to fit, and fills the rest with zeros.
pub(super) fn write_text<T: Default>(array: &mut [T], text: impl Iterator<Item = T>) {
    let room = array.len().saturating_sub(1);
    let mut text = text.take(room).fuse();
    array.fill_with(|| text.next().unwrap_or_default());
}

pub(super) fn c_array<const ROOM: usize>(text: &str) -> [c_char; ROOM] {
    let mut array = [0; ROOM];
    write_text(&mut array, text.bytes().map(|byte| byte as c_char));
    array
}

/// # Safety
///
/// `text` must be null or a C string that lives during `'a`.
pub(super) unsafe fn c_text<'a>(text: *const c_char) -> &'a CStr {
    // SAFETY: the caller's promise.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}

/// Stores `answer`, if there is one and somewhere to put it.
///
/// # Safety
///
/// `place` must be null or valid for writing.
pub(super) unsafe fn reply<T>(place: *mut T, answer: Option<T>) -> bool {
    // SAFETY: the caller's promise.
    !place.is_null() && answer.map(|answer| unsafe { place.write(answer) }).is_some()
}

/// Reads a host's stream to its end, or until it is too long for a state. `read` returns how many
/// bytes it wrote, or `None` after an error.
pub(super) fn read_stream(mut read: impl FnMut(&mut [u8]) -> Option<usize>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut part = [0; 1 << 14];
    while bytes.len() <= zonal_core::files::state::MAX_STATE_BYTES {
        match read(&mut part)? {
            0 => break,
            count => bytes.extend(part.get(..count)?),
        }
    }
    Some(bytes)
}

/// Writes all of `bytes` to a stream that may take only a part at a time.
pub(super) fn write_stream(
    mut bytes: &[u8],
    mut write: impl FnMut(&[u8]) -> Option<usize>,
) -> Option<()> {
    while !bytes.is_empty() {
        bytes = bytes.get(write(bytes).filter(|&count| count > 0)?..)?;
    }
    Some(())
}

pub(super) fn succeeded(result: zonal_core::Result<()>) -> bool {
    logged(result).is_some()
}
