//! Readers and writers. They keep apart from the maths, and every error names the file.

mod atomic;
#[cfg(feature = "files")]
pub mod audio;
pub mod automation;
mod json;
pub mod layout;
pub mod osc;
pub mod preset;
pub mod sofa;
pub mod state;
mod table;
pub mod tags;
mod text;
pub mod weights;
mod xml;

pub use atomic::{PendingFile, write_whole};
pub use automation::timecode::FrameRate;
pub use text::MAX_TEXT_BYTES;

use std::path::Path;

/// The file's name without its ending, as a label.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
