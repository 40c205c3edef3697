//! The CLAP and VST3 adapters.
//!
//! They are written against the two interfaces themselves. The frameworks cannot type a port as
//! Ambisonic or take more inputs than outputs, and they clear all 64 outputs before each block.

pub mod clap;
mod timer;
pub mod vst3;
mod window;

use std::ffi::{CStr, c_char};
use std::io::Write;

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));
const VENDOR: &str = "Zonal";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Copies `text` into a C array, cut to fit, and fills the rest with zeros.
fn write_text<T: Default>(array: &mut [T], text: impl Iterator<Item = T>) {
    let room = array.len().saturating_sub(1);
    let mut text = text.take(room).fuse();
    array.fill_with(|| text.next().unwrap_or_default());
}

fn c_array<const ROOM: usize>(text: &str) -> [c_char; ROOM] {
    let mut array = [0; ROOM];
    write_text(&mut array, text.bytes().map(|byte| byte as c_char));
    array
}

/// # Safety
///
/// `text` must be null or a C string that lives during `'a`.
unsafe fn c_text<'a>(text: *const c_char) -> &'a CStr {
    // SAFETY: the caller's promise.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}

/// Stores `answer`, if there is one and somewhere to put it.
///
/// # Safety
///
/// `place` must be null or valid for writing.
unsafe fn reply<T>(place: *mut T, answer: Option<T>) -> bool {
    // SAFETY: the caller's promise.
    !place.is_null() && answer.map(|answer| unsafe { place.write(answer) }).is_some()
}

/// Reads a host's stream to its end, or until it is too long for a state. `read` returns how many
/// bytes it wrote, or `None` after an error.
fn read_stream(mut read: impl FnMut(&mut [u8]) -> Option<usize>) -> Option<Vec<u8>> {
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
fn write_stream(mut bytes: &[u8], mut write: impl FnMut(&[u8]) -> Option<usize>) -> Option<()> {
    while !bytes.is_empty() {
        bytes = bytes.get(write(bytes).filter(|&count| count > 0)?..)?;
    }
    Some(())
}

/// Neither format has a way to say why something was refused, so the cause goes to standard error.
pub(crate) fn logged<T>(result: Result<T, impl std::fmt::Display>) -> Option<T> {
    // `eprintln` would panic in a host that has closed it.
    result.inspect_err(|error| drop(writeln!(std::io::stderr(), "Zonal: {error}"))).ok()
}

fn succeeded(result: zonal_core::Result<()>) -> bool {
    logged(result).is_some()
}

/// A host's array, which may be null when it is empty.
///
/// # Safety
///
/// Unless it is null, `first` must be valid for `count` values during `'a`.
#[inline]
unsafe fn array<'a, T>(first: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match count.try_into() {
        // SAFETY: the caller's promise.
        Ok(count) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, count) },
        _ => &[],
    }
}
