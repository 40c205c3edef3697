//! Small hosts that drive the plugins as a DAW does.

mod buffers;
pub mod clap;
pub mod vst3;

pub use buffers::Buffers;

use zonal_core::params::Param;

/// A sample, and a parameter's value there, in its own unit.
pub type Change = (usize, Param, f64);

/// The changes of each block of `frames`, with their samples counted from its start.
fn blocks(
    frames: usize,
    block: usize,
    changes: &[Change],
) -> impl Iterator<Item = (std::ops::Range<usize>, Vec<Change>)> {
    (0..frames).step_by(block).map(move |start| {
        let end = frames.min(start + block);
        let [first, last] =
            [start, end].map(|limit| changes.partition_point(|change| change.0 < limit));
        let due = changes[first..last].iter().map(|&(at, param, value)| (at - start, param, value));
        (start..end, due.collect())
    })
}
