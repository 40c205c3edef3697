//! What differs between systems: handles, the screen's scale, who gets the keys, and what can be seen.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(all(unix, not(target_os = "macos")), path = "x11.rs")]
mod this;

pub(in crate::host) use this::can_open;
pub(super) use this::{FrameThread, Sight, System, raw_handle, takes_scale};
