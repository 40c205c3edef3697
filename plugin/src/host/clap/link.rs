//! Calls from the plugin to a CLAP host.

use super::ports::has_ambisonic_port;
use crate::Instance;
use clap_sys::ext::ambisonic::{CLAP_EXT_AMBISONIC, clap_host_ambisonic};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;
use parking_lot::Mutex;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use zonal_core::Format;

type Call = Option<unsafe extern "C" fn(*const clap_host)>;

/// What the host has been told. CLAP lets neither change while the plugin is active.
#[derive(Clone, Copy)]
pub(super) struct Announced {
    pub is_active: bool,
    pub latency: u32,
    /// Of the input and the output.
    pub formats: [Format; 2],
}

pub(super) struct Link {
    /// Not really static, but it outlives the plugin, which owns this.
    host: &'static clap_host,
    instance: Arc<Instance>,
    /// For the main thread only.
    announced: Mutex<Announced>,
    has_asked_for_restart: AtomicBool,
    /// Looked up on the main thread, for the audio thread.
    tail_changed: OnceLock<Call>,
}

impl Link {
    pub fn new(host: &'static clap_host, instance: Arc<Instance>) -> Self {
        let announced = Announced {
            is_active: false,
            latency: instance.latency(),
            formats: instance.formats(),
        };
        Self {
            host,
            instance,
            announced: Mutex::new(announced),
            has_asked_for_restart: AtomicBool::new(false),
            tail_changed: OnceLock::new(),
        }
    }

    pub fn host(&self) -> *const clap_host {
        self.host
    }

    pub fn extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: each caller names the type that belongs to `id`.
        unsafe { self.host.get_extension?(self.host, id.as_ptr()).cast::<T>().as_ref() }
    }

    fn call(&self, function: Call) {
        if let Some(function) = function {
            // SAFETY: it is one of this host's functions, and takes only the host.
            unsafe { function(self.host) };
        }
    }

    pub fn announced(&self) -> Announced {
        *self.announced.lock()
    }

    pub fn request_resize(&self, [width, height]: [u32; 2]) -> bool {
        let request =
            self.extension::<clap_host_gui>(CLAP_EXT_GUI).and_then(|gui| gui.request_resize);
        // SAFETY: it is this host's function.
        request.is_some_and(|request| unsafe { request(self.host, width, height) })
    }

    /// Any thread may call this.
    pub fn request_callback(&self) {
        self.call(self.host.request_callback);
    }

    /// For the audio thread.
    pub fn tell_new_tail(&self) {
        self.call(self.tail_changed.get().copied().flatten());
    }

    pub fn rescan_values(&self) {
        if let Some(rescan) = self.params().and_then(|params| params.rescan) {
            // SAFETY: it is this host's function, and this is the main thread.
            unsafe { rescan(self.host, CLAP_PARAM_RESCAN_VALUES) };
        }
    }

    fn params(&self) -> Option<&clap_host_params> {
        self.extension(CLAP_EXT_PARAMS)
    }

    /// Passes on the outbox.
    pub fn deliver(&self) {
        if self.instance.outbox.take_unannounced_edits() {
            self.call(self.params().and_then(|params| params.request_flush));
        }
        if self.instance.outbox.take_state_changed() {
            let state = self.extension::<clap_host_state>(CLAP_EXT_STATE);
            self.call(state.and_then(|state| state.mark_dirty));
        }
        self.review();
    }

    /// Reports a new format, or asks for the restart that a new latency or format needs.
    pub fn review(&self) {
        self.instance.prepare_input_order();
        let told = self.announced();
        let formats = self.instance.formats();
        let ambisonic = self.extension::<clap_host_ambisonic>(CLAP_EXT_AMBISONIC);
        let must_tell_format =
            told.formats != formats && ambisonic.is_some() && has_ambisonic_port(&self.instance);
        if told.is_active && (must_tell_format || told.latency != self.instance.latency()) {
            if !self.has_asked_for_restart.swap(true, Ordering::Relaxed) {
                self.call(self.host.request_restart);
            }
            return;
        }
        self.has_asked_for_restart.store(false, Ordering::Relaxed);
        self.announced.lock().formats = formats;
        if must_tell_format {
            self.call(ambisonic.and_then(|ambisonic| ambisonic.changed));
        }
    }

    pub fn set_active(&self, is_active: bool) {
        self.tail_changed.get_or_init(|| self.extension::<clap_host_tail>(CLAP_EXT_TAIL)?.changed);
        self.announced.lock().is_active = false;
        self.review();
        let latency = self.instance.told_latency.load(Ordering::Relaxed);
        if is_active && std::mem::replace(&mut self.announced.lock().latency, latency) != latency {
            let extension = self.extension::<clap_host_latency>(CLAP_EXT_LATENCY);
            self.call(extension.and_then(|extension| extension.changed));
        }
        self.announced.lock().is_active = is_active;
    }
}
