//! Levels and samples on their way from the audio thread to an open editor, through atomics.

use atomic_float::AtomicF32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use zonal_core::MAX_CHANNELS;
use zonal_core::dsp::Io;

/// One sample of every input.
pub type Snapshot = [f32; MAX_CHANNELS];

const SNAPSHOTS: usize = 64;
/// Frames between snapshots. A prime, so that few tones are always caught at the same phase.
const SNAPSHOT_SPACING: usize = 29;

/// The highest magnitude of each channel since the editor last looked.
pub struct Peaks([AtomicU32; MAX_CHANNELS]);

impl Peaks {
    fn new() -> Self {
        Self([const { AtomicU32::new(0) }; MAX_CHANNELS])
    }

    /// Returns whether there was any sound.
    fn note(&self, channel: usize, samples: &[f32]) -> bool {
        // Magnitudes order like their bits, and a maximum of integers vectorises.
        let peak = samples.iter().fold(0, |peak, sample| sample.abs().to_bits().max(peak));
        let sounds = peak != 0 && f32::from_bits(peak).is_finite();
        if sounds {
            self.0[channel].fetch_max(peak, Relaxed);
        }
        sounds
    }

    pub fn take(&self) -> [f32; MAX_CHANNELS] {
        self.0.each_ref().map(|peak| f32::from_bits(peak.swap(0, Relaxed)))
    }
}

pub struct Meters {
    /// Nothing is measured while no editor is open.
    is_watched: AtomicBool,
    pub inputs: Peaks,
    pub outputs: Peaks,
    /// A ring, for the map of incoming sound. Empty in plugins that have no such map.
    snapshots: Box<[[AtomicF32; MAX_CHANNELS]]>,
    frames_seen: AtomicUsize,
}

impl Meters {
    pub fn new(takes_snapshots: bool) -> Self {
        let count = if takes_snapshots { SNAPSHOTS } else { 0 };
        Self {
            is_watched: AtomicBool::new(false),
            inputs: Peaks::new(),
            outputs: Peaks::new(),
            snapshots: (0..count).map(|_| std::array::from_fn(|_| AtomicF32::new(0.0))).collect(),
            frames_seen: AtomicUsize::new(0),
        }
    }

    pub fn set_watched(&self, is_watched: bool) {
        self.is_watched.store(is_watched, Relaxed);
    }

    #[inline]
    pub fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    /// Returns whether there was any sound.
    pub fn measure_inputs(&self, io: &Io) -> bool {
        let seen = self.frames_seen.load(Relaxed);
        let due = seen.div_ceil(SNAPSHOT_SPACING)..(seen + io.frames()).div_ceil(SNAPSHOT_SPACING);
        for number in due.rev().take(self.snapshots.len()) {
            for (channel, slot) in self.snapshots[number % SNAPSHOTS].iter().enumerate() {
                let at = number * SNAPSHOT_SPACING - seen;
                slot.store(io.input(channel).map_or(0.0, |samples| samples[at]), Relaxed);
            }
        }
        self.frames_seen.store(seen + io.frames(), Release);
        let sounds = |at| io.input(at).is_some_and(|samples| self.inputs.note(at, samples));
        (0..MAX_CHANNELS).map(sounds).fold(false, |any, sounds| any | sounds)
    }

    /// Returns whether there was any sound.
    pub fn measure_outputs(&self, io: &mut Io) -> bool {
        let sounds = |at| io.output(at).is_some_and(|samples| self.outputs.note(at, samples));
        (0..MAX_CHANNELS).map(sounds).fold(false, |any, sounds| any | sounds)
    }

    /// The newest snapshots that were taken after `next`, which is moved on.
    pub fn snapshots_since(&self, next: &mut usize) -> Vec<Snapshot> {
        let end = self.frames_seen.load(Acquire).div_ceil(SNAPSHOT_SPACING);
        let fresh = (std::mem::replace(next, end)..end).rev().take(self.snapshots.len() / 2);
        let read = |number: usize| self.snapshots[number % SNAPSHOTS].each_ref();
        fresh.map(|number| read(number).map(|sample| sample.load(Relaxed))).collect()
    }
}
