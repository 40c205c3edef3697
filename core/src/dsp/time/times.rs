//! The lengths that automation is heard with.

use crate::dsp::Frames;

#[derive(Debug, Clone, Copy)]
pub(super) struct Times {
    /// The fade of a step, a switch or a choice.
    pub step: Frames,
    /// That fade after a jump of the transport.
    pub locate: Frames,
    /// A line that would cross the whole range in this time is a step.
    pub steepest: Frames,
    /// A host's line across the seam of a direction takes at most this long.
    pub seam: Frames,
    /// Changes this far apart, or one block, belong to one ramp.
    pub longest_gap: Frames,
    /// Keeps a jump among the dense points of a ramp from clicking.
    pub shortest_lag: Frames,
    /// A ramp expects a long gap again for this long, or up to twice as long.
    pub gap_memory: Frames,
}

impl Times {
    pub fn at(rate: f64) -> Self {
        let milliseconds = |count: f64| Frames((count * rate / 1e3) as u64);
        Self {
            step: milliseconds(20.0),
            locate: milliseconds(5.0),
            steepest: milliseconds(5.0),
            seam: milliseconds(90.0),
            longest_gap: milliseconds(50.0),
            shortest_lag: milliseconds(10.0),
            gap_memory: milliseconds(500.0),
        }
    }
}
