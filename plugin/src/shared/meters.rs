//! Levels and samples on their way from the audio thread to an open editor, through atomics.

use super::level::{FLOOR, METER_HOLD, RESOLUTION};
use atomic_float::AtomicF32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::time::Instant;
use zonal_core::MAX_CHANNELS;
use zonal_core::dsp::Io;
use zonal_core::params::Plugin;

/// One sample of every harmonic.
pub type Snapshot = [f32; MAX_CHANNELS];

const SNAPSHOTS: usize = 64;
/// Frames between snapshots. A prime, so that few tones are always caught at the same phase.
const SNAPSHOT_SPACING: usize = 29;

/// With two inputs, the meter after theirs has the difference between them.
pub const DIFFERENCE: usize = 2;

/// The highest magnitude of each channel since the editor last looked.
pub struct Peaks {
    held: [AtomicU32; MAX_CHANNELS],
    /// What was held when the last stretch without a frame ended.
    earlier: [AtomicU32; MAX_CHANNELS],
    shown: [AtomicF32; MAX_CHANNELS],
}

impl Peaks {
    fn new() -> Self {
        Self {
            held: [const { AtomicU32::new(0) }; MAX_CHANNELS],
            earlier: [const { AtomicU32::new(0) }; MAX_CHANNELS],
            shown: [const { AtomicF32::new(0.0) }; MAX_CHANNELS],
        }
    }

    fn note(&self, channel: usize, samples: &[f32]) {
        let peak = zonal_core::dsp::peak(samples);
        if peak.is_finite() {
            // Magnitudes order like their bits.
            self.held[channel].fetch_max(peak.to_bits(), Relaxed);
        }
    }

    pub fn take(&self) -> [f32; MAX_CHANNELS] {
        std::array::from_fn(|channel| {
            let held = self.held[channel].swap(0, Relaxed);
            f32::from_bits(held.max(self.earlier[channel].swap(0, Relaxed)))
        })
    }

    /// Notes the levels that are on the screen.
    pub fn show(&self, levels: &[f32; MAX_CHANNELS]) {
        for (shown, &level) in self.shown.iter().zip(levels) {
            shown.store(level, Relaxed);
        }
    }

    /// The ratio of a peak to the level on the screen.
    fn against_shown(&self, channel: usize, peak: u32) -> f32 {
        f32::from_bits(peak).max(FLOOR) / self.shown[channel].load(Relaxed).max(FLOOR)
    }

    pub fn have_risen(&self) -> bool {
        (0..MAX_CHANNELS).any(|at| self.against_shown(at, self.held[at].load(Relaxed)) > RESOLUTION)
    }

    /// Ends a stretch without a frame, and says whether any of its peaks was lower than it is shown.
    pub fn have_fallen(&self) -> bool {
        let mut have_fallen = false;
        for channel in 0..MAX_CHANNELS {
            let peak = self.held[channel].swap(0, Relaxed);
            self.earlier[channel].store(peak, Relaxed);
            have_fallen |= self.against_shown(channel, peak) * RESOLUTION < 1.0;
        }
        have_fallen
    }
}

pub struct Meters {
    /// Nothing is measured while no editor is showing.
    is_watched: AtomicBool,
    pub inputs: Box<Peaks>,
    pub outputs: Box<Peaks>,
    /// A ring, for the map of incoming sound. Empty in plugins that have no such map.
    snapshots: Box<[[AtomicF32; MAX_CHANNELS]]>,
    /// Whether they are of the outputs, since the inputs are a microphone's capsules.
    snaps_outputs: bool,
    frames_seen: AtomicUsize,
}

impl Meters {
    /// Whether a frame would show other levels than the last one did. Falls count only once in
    /// each stretch for which a peak is held.
    pub fn have_moved(
        &self,
        now: Instant,
        last_frame: Instant,
        stretch_start: &mut Instant,
    ) -> bool {
        let mut have_moved = self.inputs.have_risen() || self.outputs.have_risen();
        if now >= last_frame.max(*stretch_start) + METER_HOLD {
            *stretch_start = now;
            have_moved |= self.inputs.have_fallen() | self.outputs.have_fallen();
        }
        have_moved
    }

    pub fn new(plugin: Plugin) -> Self {
        let count = if plugin.product().encodes() { 0 } else { SNAPSHOTS };
        Self {
            is_watched: AtomicBool::new(false),
            inputs: Box::new(Peaks::new()),
            outputs: Box::new(Peaks::new()),
            snapshots: (0..count).map(|_| std::array::from_fn(|_| AtomicF32::new(0.0))).collect(),
            snaps_outputs: plugin == Plugin::Microphone,
            frames_seen: AtomicUsize::new(0),
        }
    }

    /// Returns whether it was.
    pub fn set_watched(&self, is_watched: bool) -> bool {
        self.is_watched.swap(is_watched, Relaxed)
    }

    #[inline]
    pub fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    /// `sample` takes a channel and a frame.
    fn snap(&self, frames: usize, mut sample: impl FnMut(usize, usize) -> Option<f32>) {
        let seen = self.frames_seen.load(Relaxed);
        let due = seen.div_ceil(SNAPSHOT_SPACING)..(seen + frames).div_ceil(SNAPSHOT_SPACING);
        for number in due.rev().take(self.snapshots.len()) {
            for (channel, slot) in self.snapshots[number % SNAPSHOTS].iter().enumerate() {
                slot.store(
                    sample(channel, number * SNAPSHOT_SPACING - seen).unwrap_or(0.0),
                    Relaxed,
                );
            }
        }
        self.frames_seen.store(seen + frames, Release);
    }

    pub fn measure_inputs(&self, io: &Io) {
        if !self.snaps_outputs {
            self.snap(io.frames(), |channel, at| Some(io.input(channel)?[at]));
        }
        for channel in 0..MAX_CHANNELS {
            if let Some(samples) = io.input(channel) {
                self.inputs.note(channel, samples);
            }
        }
        if let (Some(left), Some(right), None) = (io.input(0), io.input(1), io.input(DIFFERENCE)) {
            let differences = left.iter().zip(right).map(|(left, right)| (left - right).abs());
            self.inputs.note(DIFFERENCE, &[differences.fold(0.0, f32::max)]);
        }
    }

    pub fn measure_outputs(&self, io: &mut Io) {
        if self.snaps_outputs {
            self.snap(io.frames(), |channel, at| Some(io.output(channel)?[at]));
        }
        for channel in 0..MAX_CHANNELS {
            if let Some(samples) = io.output(channel) {
                self.outputs.note(channel, samples);
            }
        }
    }

    /// The newest snapshots that were taken after `next`, which is moved on.
    pub fn snapshots_since(&self, next: &mut usize) -> Vec<Snapshot> {
        let end = self.frames_seen.load(Acquire).div_ceil(SNAPSHOT_SPACING);
        let fresh = (std::mem::replace(next, end)..end).rev().take(self.snapshots.len() / 2);
        let read = |number: usize| self.snapshots[number % SNAPSHOTS].each_ref();
        fresh.map(|number| read(number).map(|sample| sample.load(Relaxed))).collect()
    }
}
