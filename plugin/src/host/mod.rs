//! The CLAP and VST3 adapters.
//!
//! nice-plug's wrappers describe the parameters and embed the editor. Buses, audio, edits and state
//! are handled here, because the wrappers cannot type a port as Ambisonic or take more inputs than
//! outputs, and because they would clear all 64 outputs before each block.

pub mod clap;
mod resize;
mod shell;
pub mod vst3;
mod window;

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));
const VENDOR: &str = "Zonal";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Copies `text` into a C array, cut to fit, and fills the rest with zeros.
fn write_text<T: Default>(array: &mut [T], text: impl Iterator<Item = T>) {
    let room = array.len().saturating_sub(1);
    let mut text = text.take(room).fuse();
    array.fill_with(|| text.next().unwrap_or_default());
}

/// Reads a host's stream to its end, or until it is too long for a state. `read` returns how many
/// bytes it wrote, or `None` after an error.
fn read_stream(mut read: impl FnMut(&mut [u8]) -> Option<usize>) -> Option<Vec<u8>> {
    let (mut bytes, mut part) = (Vec::new(), [0; 1 << 14]);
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

/// Neither format has a way to say why something was refused, so the cause goes to the log.
fn succeeded(result: zonal_core::Result<()>) -> bool {
    result.inspect_err(|error| nice_plug::nice_error!("Zonal: {error}")).is_ok()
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
