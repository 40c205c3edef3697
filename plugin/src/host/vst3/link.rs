//! Calls from the plugin to a VST3 host, all on its main thread.

use crate::{Edit, Instance};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

pub(super) struct Link {
    instance: Arc<Instance>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The latency that the host last asked for, or was told to ask for.
    known_latency: AtomicU32,
}

impl Link {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self {
            known_latency: AtomicU32::new(instance.latency()),
            instance,
            handler: Mutex::new(None),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *self.handler.lock() = handler;
    }

    /// A copy, since a host may call back from inside any call to it.
    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        self.handler.lock().clone()
    }

    pub fn restart(&self, flags: RestartFlags) {
        if let Some(handler) = self.handler() {
            // SAFETY: the reference that we hold keeps the handler alive.
            unsafe { handler.restartComponent(flags as i32) };
        }
    }

    /// The latency, for a host that asks.
    pub fn tell_latency(&self) -> u32 {
        let latency = self.instance.latency();
        self.known_latency.store(latency, Ordering::Relaxed);
        latency
    }

    pub fn review_latency(&self) {
        if self.known_latency.load(Ordering::Relaxed) != self.tell_latency() {
            self.restart(RestartFlags_::kLatencyChanged);
        }
    }

    /// Passes on the editor's outbox.
    pub fn deliver(&self) {
        let Some(handler) = self.handler() else { return };
        while let Some((param, edit)) = self.instance.take_edit() {
            let Some(id) = self.instance.parameters.entry(param).map(|entry| entry.id) else {
                continue;
            };
            // SAFETY: the reference that we hold keeps the handler alive.
            unsafe {
                match edit {
                    Edit::Begin => handler.beginEdit(id),
                    Edit::Set(value) => {
                        handler.performEdit(id, param.range().position(value).into())
                    }
                    Edit::End => handler.endEdit(id),
                };
            }
        }
        let has_changed = self.instance.outbox.take_state_changed();
        if let Some(handler) = handler.cast::<IComponentHandler2>().filter(|_| has_changed) {
            // SAFETY: as above.
            unsafe { handler.setDirty(1) };
        }
        self.review_latency();
    }
}
