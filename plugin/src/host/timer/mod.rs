//! A timer on the host's main thread, to poll for what other threads and frames have changed.
//!
//! `Timer::start` takes a VST3 object, since on Linux only the host can lend a run loop. A tick may
//! drop its own timer.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(all(unix, not(target_os = "macos")), path = "linux.rs")]
mod system;

pub(super) use system::Timer;
