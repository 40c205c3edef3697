//! What the editor and OSC have to tell the host. Each adapter collects it on the thread that its format
//! asks for.

use crossbeam_queue::ArrayQueue;
use std::sync::atomic::{AtomicBool, Ordering};
use zonal_core::params::Param;

/// One step of a gesture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Edit {
    Begin,
    /// A new value, in the parameter's own unit.
    Set(f64),
    End,
}

pub struct Outbox {
    edits: ArrayQueue<(Param, Edit)>,
    /// Whether something that is no parameter has changed, so that the project needs saving.
    state_changed: AtomicBool,
    has_news: AtomicBool,
    has_unannounced_edits: AtomicBool,
}

impl Outbox {
    pub fn new(parameters: usize) -> Self {
        // Room for two presets that change everything, and for seconds of dragging.
        let edits = ArrayQueue::new(6 * parameters + 512);
        Self {
            edits,
            state_changed: AtomicBool::new(false),
            has_news: AtomicBool::new(false),
            has_unannounced_edits: AtomicBool::new(false),
        }
    }

    /// A host that has stopped collecting loses the oldest edits. It knows own weights only as state.
    pub fn push(&self, param: Param, edit: Edit) {
        if matches!(param, Param::Own(..)) {
            return self.mark_state_changed();
        }
        self.edits.force_push((param, edit));
        self.has_unannounced_edits.store(true, Ordering::Release);
        self.mark_news();
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    #[inline]
    pub fn pop(&self) -> Option<(Param, Edit)> {
        // Asking first spares the audio thread the fence that an empty `pop` costs.
        if self.is_empty() { None } else { self.edits.pop() }
    }

    /// Whether edits have come in since the last call.
    pub fn take_unannounced_edits(&self) -> bool {
        self.has_unannounced_edits.swap(false, Ordering::Acquire)
    }

    pub fn mark_state_changed(&self) {
        self.state_changed.store(true, Ordering::Release);
        self.mark_news();
    }

    pub fn take_state_changed(&self) -> bool {
        self.state_changed.swap(false, Ordering::Acquire)
    }

    /// Has the next frame wake the main thread.
    pub fn mark_news(&self) {
        self.has_news.store(true, Ordering::Release);
    }

    /// Whether anything has come in since the last call.
    pub fn take_news(&self) -> bool {
        self.has_news.swap(false, Ordering::Acquire)
    }
}
