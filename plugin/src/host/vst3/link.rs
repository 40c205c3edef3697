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
    /// The latency of the parameters when they were last looked at.
    reviewed_latency: AtomicU32,
}

impl Link {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self {
            reviewed_latency: AtomicU32::new(instance.latency()),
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

    /// The latency, for a host that asks. While the plugin is active it can only grow, as a shorter
    /// path is padded. So the answer is true whether or not the host restarts the plugin.
    pub fn tell_latency(&self, is_active: bool) -> u32 {
        let latency = self.instance.latency();
        let told = &self.instance.told_latency;
        if is_active {
            return told.fetch_max(latency, Ordering::Relaxed).max(latency);
        }
        told.store(latency, Ordering::Relaxed);
        latency
    }

    pub fn has_latency_to_review(&self) -> bool {
        self.reviewed_latency.load(Ordering::Relaxed) != self.instance.latency()
    }

    /// Prepares a new `Input Order`. Asks for a restart, once, if the latency is no longer what the
    /// host was told.
    pub fn review(&self) {
        self.instance.prepare_input_order();
        let latency = self.instance.latency();
        let is_new = self.reviewed_latency.swap(latency, Ordering::Relaxed) != latency;
        if is_new && self.instance.told_latency.load(Ordering::Relaxed) != latency {
            self.restart(RestartFlags_::kLatencyChanged);
        }
    }

    /// Passes on the outbox.
    pub fn deliver(&self) {
        // The handler is asked for anew each time, since the host may take it away from within a call.
        while let Some(handler) = self.handler()
            && let Some((param, edit)) = self.instance.take_edit()
        {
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
        if self.instance.outbox.take_state_changed()
            && let Some(handler) =
                self.handler().and_then(|handler| handler.cast::<IComponentHandler2>())
        {
            // SAFETY: as above.
            unsafe { handler.setDirty(1) };
        }
        self.review();
    }
}
