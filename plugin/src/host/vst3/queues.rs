//! A block's automation: queues whose points are the corners of straight lines.

use super::echoes::Echoes;
use crate::{Audio, Instance};
use std::sync::Arc;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// A host may show automation on the controller this long before it is to be heard.
const LEAD_SECONDS: f64 = 0.25;

/// A place in the queue of one parameter.
struct Cursor {
    queue: *mut IParamValueQueue,
    /// The parameter's place in the list.
    place: usize,
    points: std::ops::Range<int32>,
    /// The frame that follows the last point that was passed on, or `usize::MAX` after the last.
    due: usize,
}

// SAFETY: a cursor is used only within the block that made it.
unsafe impl Send for Cursor {}

impl Cursor {
    /// The sample and the position of the next point.
    ///
    /// # Safety
    ///
    /// The block that the queue belongs to must still be running.
    unsafe fn next_point(&mut self) -> Option<(usize, ParamValue)> {
        // SAFETY: the caller's promise.
        self.points.find_map(|index| unsafe {
            let mut sample = 0;
            let mut position = 0.0;
            let result = ComRef::from_raw(self.queue)?.getPoint(index, &mut sample, &mut position);
            (result == kResultOk && position.is_finite())
                .then_some((sample.max(0) as usize, position))
        })
    }
}

/// The audio thread's, with room for every parameter.
pub(super) struct Queues {
    cursors: Vec<Cursor>,
    /// The frames of this block.
    frames: usize,
    /// The seconds of all earlier blocks.
    played: f64,
    /// For each parameter, until when its queue counts as running.
    runs_until: Box<[f64]>,
    echoes: Arc<Echoes>,
    /// Their time, as of the last block that had a queue.
    now: u64,
}

impl Queues {
    pub fn new(parameters: usize, echoes: Arc<Echoes>) -> Self {
        let cursors = Vec::with_capacity(parameters);
        let runs_until = vec![0.0; parameters].into();
        Self { cursors, frames: 0, played: 0.0, runs_until, echoes, now: 0 }
    }

    /// Starts on the queues of a block of `frames`.
    ///
    /// # Safety
    ///
    /// `changes` must be null, or valid until the last call to [`pass_on`](Self::pass_on).
    pub unsafe fn open(
        &mut self,
        changes: *mut IParameterChanges,
        frames: usize,
        instance: &Instance,
        audio: &mut Audio,
    ) {
        let parameters = &instance.parameters;
        let seconds = frames as f64 / audio.rate();
        self.frames = frames;
        self.cursors.clear();
        // SAFETY: the caller's promise, which extends to the queues.
        unsafe {
            if let Some(changes) = ComRef::from_raw(changes) {
                let open = |index| {
                    let queue = ComRef::from_raw(changes.getParameterData(index))?;
                    let place = parameters.with_id(queue.getParameterId())?.place;
                    let points = 0..queue.getPointCount();
                    (!points.is_empty()).then(|| Cursor {
                        queue: queue.as_ptr(),
                        place,
                        points,
                        due: 0,
                    })
                };
                let room = self.cursors.capacity();
                for cursor in (0..changes.getParameterCount()).filter_map(open).take(room) {
                    self.runs_until[cursor.place] = self.played + seconds + LEAD_SECONDS;
                    self.cursors.push(cursor);
                }
            }
        }
        if !self.cursors.is_empty() {
            self.now = self.echoes.now();
        }
        // A queue says at which sample a value holds, so the controller's waits while there is one.
        instance.changed_on_controller.take(|place| {
            let entry = &parameters.entries()[place];
            if self.played < self.runs_until[place] {
                instance.changed_on_controller.announce(entry.place);
            } else {
                audio.follow(entry, entry.value());
            }
        });
        self.played += seconds;
    }

    /// Gives the processor the lines that start before frame `done`, and returns the frame at which
    /// more do. That is the block's length once no point is left before it.
    ///
    /// # Safety
    ///
    /// As for [`open`](Self::open).
    pub unsafe fn pass_on(&mut self, done: usize, instance: &Instance, audio: &mut Audio) -> usize {
        let mut next = self.frames;
        for cursor in &mut self.cursors {
            while cursor.due <= done {
                let is_alone = cursor.points == (0..1);
                // SAFETY: the caller's promise.
                let Some((sample, position)) = (unsafe { cursor.next_point() }) else {
                    cursor.due = usize::MAX;
                    break;
                };
                let entry = &instance.parameters.entries()[cursor.place];
                if self.echoes.is_in_queue(entry.place, position as f32, self.now) {
                    continue;
                }
                if cursor.due == 0 {
                    let start = entry.param.range().position(entry.unmodulated());
                    self.echoes.note_passed(entry.place, start, self.now);
                }
                self.echoes.note_passed(entry.place, position as f32, self.now);
                let value = entry.take_position(position);
                cursor.due = (sample + 1).min(self.frames);
                // One point on the first of several samples says nothing of the future.
                if self.frames == 0 || (is_alone && sample == 0 && self.frames > 1) {
                    audio.follow(entry, value);
                } else {
                    audio.reach(entry, value, cursor.due.saturating_sub(done));
                }
            }
            // The last point's line ends by itself, and needs no cut in the block.
            if !cursor.points.is_empty() {
                next = next.min(cursor.due);
            }
        }
        next
    }
}
