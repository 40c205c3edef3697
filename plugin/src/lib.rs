//! The Zonal plugins, as VST3 and CLAP.
//!
//! Each is an [`Instance`] of one row of [`Plugin`](zonal_core::params::Plugin). The
//! adapters in [`host`] drive it, and the [`editor`] shows it.

mod audio;
mod buses;
pub mod editor;
mod edits;
mod history;
pub mod host;
mod instance;
mod log;
mod old_names;
mod osc;
mod prefetch;
mod presets;
mod running;
mod scene;
mod shared;
mod transport;

pub use audio::Audio;
pub use buses::Widths;
pub use instance::Instance;
pub use old_names::*;
pub use shared::decoder_loader::RoomAndHead;
pub use shared::outbox::Edit;
