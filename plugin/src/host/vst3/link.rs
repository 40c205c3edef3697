//! Calls from the plugin to a VST3 host, all on its main thread.

use super::echoes::Echoes;
use super::strokes::Strokes;
use crate::{Edit, Instance};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Instant;
use vst3::ComPtr;
use vst3::Steinberg::IPlugView;
use vst3::Steinberg::Vst::*;
use zonal_core::params::Param;

pub(super) struct Link {
    instance: Arc<Instance>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The latency of the parameters when they were last looked at.
    reviewed_latency: AtomicU32,
    /// Whether a state has been loaded since the host last asked for the latency.
    has_new_state: AtomicBool,
    pub echoes: Arc<Echoes>,
    strokes: Mutex<Strokes>,
    /// Whether a view calls [`deliver`](Self::deliver).
    has_view: AtomicBool,
    /// Whether the host was last told of a tail that ends.
    told_finite_tail: AtomicBool,
    /// Whether OSC was on when that was last looked at.
    was_live: AtomicBool,
}

impl Link {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self {
            reviewed_latency: AtomicU32::new(instance.latency()),
            echoes: Arc::new(Echoes::new(instance.parameters.entries().len())),
            has_new_state: AtomicBool::new(false),
            strokes: Mutex::default(),
            has_view: AtomicBool::new(false),
            told_finite_tail: AtomicBool::new(false),
            was_live: AtomicBool::new(false),
            instance,
            handler: Mutex::new(None),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        let menus = handler.as_ref().and_then(ComPtr::cast::<IComponentHandler3>);
        self.instance.host_menu.set_offered(menus.is_some());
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

    /// # Safety
    ///
    /// `view` must be the open view.
    pub unsafe fn show_menu(&self, view: *mut IPlugView, id: ParamID, [x, y]: [i32; 2]) {
        let Some(menus) = self.handler().and_then(|each| each.cast::<IComponentHandler3>()) else {
            return;
        };
        // SAFETY: the caller's promise. The menu comes with a reference, which ends here.
        unsafe {
            if let Some(menu) = ComPtr::from_raw(menus.createContextMenu(view, &id)) {
                menu.popup(x, y);
            }
        }
    }

    /// The latency, for a host that asks. While the plugin is active it can only grow, as a shorter
    /// path is padded. So the answer is true whether or not the host restarts the plugin.
    /// A state starts afresh, since Ardour loads a project into plugins that are active already.
    pub fn tell_latency(&self, is_active: bool) -> u32 {
        let latency = self.instance.latency();
        let told = &self.instance.told_latency;
        if !self.has_new_state.swap(false, Ordering::Relaxed) && is_active {
            return told.fetch_max(latency, Ordering::Relaxed).max(latency);
        }
        told.store(latency, Ordering::Relaxed);
        latency
    }

    /// The tail, for a host that asks. One that lets silent plugins sleep would never play test noise.
    pub fn tell_tail(&self, samples: u32) -> u32 {
        let is_endless = self.instance.plays_test_noise();
        self.told_finite_tail.store(!is_endless, Ordering::Relaxed);
        if is_endless { kInfiniteTail } else { samples }
    }

    /// Whether the sound follows OSC, so that it must not be rendered ahead of time.
    pub fn is_live(&self) -> bool {
        self.instance.osc.is_on()
    }

    pub fn has_view(&self) -> bool {
        self.has_view.load(Ordering::Relaxed)
    }

    pub fn open_view(&self) {
        self.has_view.store(true, Ordering::Relaxed);
    }

    /// Nothing may be left to end a gesture later, so all end now.
    pub fn close_view(&self) {
        if self.has_view.swap(false, Ordering::Relaxed) {
            self.collect_edits();
            self.strokes.lock().end_all(Instant::now());
        }
        self.deliver();
    }

    /// Follows a state.
    pub fn tell_new_values(&self) {
        self.has_new_state.store(true, Ordering::Relaxed);
        self.echoes.forget();
        self.restart(RestartFlags_::kParamValuesChanged);
        self.review();
    }

    pub fn has_latency_to_review(&self) -> bool {
        self.reviewed_latency.load(Ordering::Relaxed) != self.instance.latency()
    }

    /// Prepares a Decoder for its set-up. Tells the host, once, of all that is no longer as it was told.
    pub fn review(&self) {
        self.instance.prepare_decoder();
        let latency = self.instance.latency();
        let is_new = self.reviewed_latency.swap(latency, Ordering::Relaxed) != latency;
        let is_untold = is_new && self.instance.told_latency.load(Ordering::Relaxed) != latency;
        // VST3 has no flag for a new tail, but a host that restarts a plugin asks for it again.
        let has_new_tail = self.instance.plays_test_noise()
            && self.told_finite_tail.swap(false, Ordering::Relaxed);
        if is_untold || has_new_tail {
            self.restart(RestartFlags_::kLatencyChanged);
        }
        let is_live = self.is_live();
        if self.was_live.swap(is_live, Ordering::Relaxed) != is_live {
            self.restart(RestartFlags_::kPrefetchableSupportChanged);
        }
    }

    fn collect_edits(&self) {
        let edits = std::iter::from_fn(|| self.instance.take_edit());
        self.strokes.lock().advance(edits, Instant::now());
    }

    fn next_edit(&self) -> Option<(Param, Edit)> {
        self.strokes.lock().pop()
    }

    /// Passes on the outbox.
    pub fn deliver(&self) {
        if self.handler().is_some() {
            self.collect_edits();
        }
        // The handler is asked for anew each time, since the host may take it away from within a call.
        while let Some(handler) = self.handler()
            && let Some((param, edit)) = self.next_edit()
        {
            let Some(entry) = self.instance.parameters.entry(param) else { continue };
            // SAFETY: the reference that we hold keeps the handler alive.
            unsafe {
                match edit {
                    Edit::Begin => handler.beginEdit(entry.id),
                    Edit::Set(value) => {
                        let position = param.range().position(value);
                        self.echoes.note_edit(entry.place, position, self.echoes.now());
                        handler.performEdit(entry.id, position.into())
                    }
                    Edit::End => handler.endEdit(entry.id),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Widths;
    use zonal_core::params::Product;

    #[test]
    fn test_noise_has_an_endless_tail_and_outlasts_a_restart() {
        let decoder = Instance::new(Product::Decoder, Widths { inputs: 4, outputs: 4 });
        let link = Link::new(decoder.clone());
        assert_eq!(link.tell_tail(384), 384);
        decoder.loader.as_ref().unwrap().handle().set_test_channel(Some(1));
        decoder.activate(48_000.0).unwrap();
        assert_eq!(link.tell_tail(384), kInfiniteTail);
    }
}
