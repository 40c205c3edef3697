//! The lengths that automation is heard with.

/// In samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct Times {
    /// The fade of a step, a switch or a choice.
    pub step: u64,
    /// That fade after a jump of the transport.
    pub locate: u64,
    /// A line that would cross the whole range in this time is a step.
    pub steepest: u64,
    /// A host's line across the seam of a direction takes at most this long.
    pub seam: u64,
    /// Changes this far apart, or one block, belong to one ramp.
    pub longest_gap: u64,
    /// Keeps a jump among the dense points of a ramp from clicking.
    pub shortest_lag: u64,
    /// A ramp expects a long gap again for this long, or up to twice as long.
    pub gap_memory: u64,
}

impl Times {
    pub fn at(rate: f64) -> Self {
        let milliseconds = |count: f64| (count * rate / 1e3) as u64;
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
