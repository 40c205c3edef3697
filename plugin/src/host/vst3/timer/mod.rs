//! A timer on the host's main thread.
//!
//! VST3 gives the audio thread no way to ask for a call there, so what it has changed is polled.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(all(unix, not(target_os = "macos")), path = "linux.rs")]
mod system;

pub(super) use system::Timer;

const MILLISECONDS: u32 = 50;
