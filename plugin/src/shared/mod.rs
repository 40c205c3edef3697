//! The parts of an instance that the audio thread, the editor and the host's main thread share.

pub mod changed;
pub mod decoder_loader;
pub mod host_menu;
pub mod level;
pub mod meters;
pub mod outbox;
pub mod parameters;
