//! A VST3 host passes what it gets from one side of a plugin on to the others: edits to the queues
//! and the controller, and automation to the controller. A busy host does so late.
//!
//! The rule is that a value which the parameter has just had, and which comes back by another way,
//! is no new value.

use atomic_float::AtomicF32;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::time::Instant;

/// How late an echo can be.
const LATEST_MILLISECONDS: u64 = 2000;
/// How many edits of one parameter can be on their way round.
const EDITS: usize = 128;
/// Hosts convert a position to a value and back, in 32 bits.
const ROUNDING: f32 = 2e-6;

/// The recent past of one parameter, in the host's positions.
struct Trail {
    /// The lowest and the highest, of automation. A host shows an envelope between its points too.
    span: [AtomicF32; 2],
    moved_until: AtomicU64,
    /// A ring of the bits of the edits. Those from `returned` up to `sent` have not been in a queue.
    edits: [AtomicU32; EDITS],
    sent: AtomicUsize,
    returned: AtomicUsize,
    /// The first edit since the last pause.
    first: AtomicUsize,
    edited_until: AtomicU64,
}

impl Trail {
    /// The first of these edits that is still in the ring, and went to `position`.
    #[inline]
    fn find(&self, position: f32, edits: Range<usize>) -> Option<usize> {
        let edit = |number: usize| f32::from_bits(self.edits[number % EDITS].load(Relaxed));
        let first = edits.start.max(edits.end.saturating_sub(EDITS));
        (first..edits.end).find(|&number| (edit(number) - position).abs() <= ROUNDING)
    }
}

/// Any thread can use this. Times are those of [`now`](Self::now).
pub(super) struct Echoes {
    start: Instant,
    /// By their place in the list of parameters.
    trails: Box<[Trail]>,
}

impl Echoes {
    pub fn new(parameters: usize) -> Self {
        let trail = |_| Trail {
            span: Default::default(),
            moved_until: AtomicU64::new(0),
            edits: [const { AtomicU32::new(0) }; EDITS],
            sent: AtomicUsize::new(0),
            returned: AtomicUsize::new(0),
            first: AtomicUsize::new(0),
            edited_until: AtomicU64::new(0),
        };
        Self { start: Instant::now(), trails: (0..parameters).map(trail).collect() }
    }

    /// In milliseconds.
    pub fn now(&self) -> u64 {
        self.start.elapsed().as_millis() as u64
    }

    /// Notes a position that the parameter passes through.
    #[inline]
    pub fn note_passed(&self, place: usize, position: f32, now: u64) {
        let Trail { span: [low, high], moved_until, .. } = &self.trails[place];
        let is_new = now >= moved_until.load(Relaxed);
        low.store(if is_new { position } else { position.min(low.load(Relaxed)) }, Relaxed);
        high.store(if is_new { position } else { position.max(high.load(Relaxed)) }, Relaxed);
        moved_until.store(now + LATEST_MILLISECONDS, Relaxed);
    }

    /// Notes an edit, before the host is told of it.
    pub fn note_edit(&self, place: usize, position: f32, now: u64) {
        let trail = &self.trails[place];
        let sent = trail.sent.load(Relaxed);
        if now >= trail.edited_until.swap(now + LATEST_MILLISECONDS, Relaxed) {
            trail.returned.store(sent, Relaxed);
            trail.first.store(sent, Relaxed);
        }
        trail.edits[sent % EDITS].store(position.to_bits(), Relaxed);
        trail.sent.store(sent + 1, Release);
    }

    /// Whether a point of a queue is an edit that comes back. They keep their order, so after any
    /// other point the host has the last word.
    #[inline]
    pub fn is_in_queue(&self, place: usize, position: f32, now: u64) -> bool {
        let trail = &self.trails[place];
        if now >= trail.edited_until.load(Relaxed) {
            return false;
        }
        let sent = trail.sent.load(Acquire);
        let found = trail.find(position, trail.returned.load(Relaxed)..sent);
        trail.returned.store(found.unwrap_or(sent), Relaxed);
        found.is_some()
    }

    /// Whether a value for the controller only shows an edit or automation.
    pub fn is_on_controller(&self, place: usize, position: f32, now: u64) -> bool {
        let trail @ Trail { span: [low, high], first, sent, .. } = &self.trails[place];
        let span = low.load(Relaxed) - ROUNDING..=high.load(Relaxed) + ROUNDING;
        (now < trail.moved_until.load(Relaxed) && span.contains(&position))
            || (now < trail.edited_until.load(Relaxed)
                && trail.find(position, first.load(Relaxed)..sent.load(Acquire)).is_some())
    }

    /// After a state has been loaded, every value is new.
    pub fn forget(&self) {
        for trail in &self.trails {
            trail.moved_until.store(0, Relaxed);
            trail.edited_until.store(0, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_edits(positions: impl IntoIterator<Item = f32>) -> Echoes {
        let echoes = Echoes::new(1);
        for position in positions {
            echoes.note_edit(0, position, 0);
        }
        echoes
    }

    #[test]
    fn every_edit_of_a_long_drag_is_known_again_after_a_stall() {
        let drag = || (0..100u8).map(|step| f32::from(step) / 100.0);
        let echoes = after_edits(drag());
        assert!(drag().all(|position| echoes.is_in_queue(0, position, 1500)));
        assert!(drag().all(|position| echoes.is_on_controller(0, position, 1500)));
    }

    #[test]
    fn value_is_new_out_of_order_after_another_or_after_two_seconds() {
        let answers = |positions: [f32; 2], now| {
            let echoes = after_edits([0.2, 0.4]);
            positions.map(|position| echoes.is_in_queue(0, position, now))
        };
        assert_eq!(answers([0.4, 0.2], 0), [true, false]);
        assert_eq!(answers([0.3, 0.4], 0), [false, false]);
        assert_eq!(answers([0.2, 0.4], 2000), [false, false]);
        let echoes = after_edits([0.2, 0.4]);
        assert!(!echoes.is_on_controller(0, 0.3, 0) && !echoes.is_on_controller(0, 0.2, 2000));
    }
}
