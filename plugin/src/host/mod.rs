//! The CLAP and VST3 adapters.
//!
//! CLAP is on `clack-plugin`, and VST3 on the bare interface. The frameworks cannot type a port as
//! Ambisonic or take more inputs than outputs, and they clear all 64 outputs before each block.

pub mod clap;
pub mod standalone;
mod timer;
pub mod vst3;
mod window;

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));
const VENDOR: &str = "Zonal";
const VERSION: &str = env!("CARGO_PKG_VERSION");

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
