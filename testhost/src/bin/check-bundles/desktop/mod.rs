//! A host's window in the corner of the screen, and a pointer and a keyboard that act on it.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod system;

pub use system::*;

/// In pixels.
pub type Size = [u32; 2];

#[derive(Clone, Copy)]
pub enum Key {
    /// From 1 to 9.
    Digit(u8),
    Space,
    Enter,
    Tab,
}
