//! All that passes between the audio thread, the editor and the host's main thread.

pub mod changed;
pub mod decoder_loader;
pub mod meters;
pub mod outbox;
pub mod parameters;
