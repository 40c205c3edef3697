//! Calls from the plugin to a CLAP host.

use super::width::Width;
use crate::buses::{Bus, Variant};
use crate::{Instance, Widths};
use clack_extensions::ambisonic::HostAmbisonic;
use clack_extensions::audio_ports::{AudioPortRescanFlags, HostAudioPorts};
use clack_extensions::audio_ports_config::HostAudioPortsConfig;
use clack_extensions::context_menu::{ContextMenuTarget, HostContextMenu};
use clack_extensions::gui::HostGui;
use clack_extensions::latency::HostLatency;
use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::state::HostState;
use clack_plugin::prelude::*;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use zonal_core::Format;

/// What the host has been told. CLAP lets neither change while the plugin is active.
#[derive(Clone, Copy)]
pub(super) struct Announced {
    pub is_active: bool,
    pub latency: u32,
    /// Of the input and the output.
    pub formats: [Format; 2],
}

/// Its methods are for the main thread. Any thread may use `host`.
pub(super) struct Link {
    pub host: HostSharedHandle<'static>,
    instance: Arc<Instance>,
    announced: Mutex<Announced>,
    pub width: Mutex<Width>,
    has_asked_for_restart: AtomicBool,
}

impl Link {
    pub fn new(host: HostSharedHandle<'static>, instance: Arc<Instance>, variant: Variant) -> Self {
        let announced = Mutex::new(Announced {
            is_active: false,
            latency: instance.latency(),
            formats: instance.formats(),
        });
        let width = Mutex::new(Width::new(variant));
        Self { host, instance, announced, width, has_asked_for_restart: AtomicBool::new(false) }
    }

    pub fn main_thread(&self) -> HostMainThreadHandle<'static> {
        // SAFETY: only the host's calls on its main thread, and a timer there, lead here.
        unsafe { self.host.as_main_thread_unchecked() }
    }

    pub fn announced(&self) -> Announced {
        *self.announced.lock()
    }

    pub fn request_resize(&self, [width, height]: [u32; 2]) -> bool {
        let gui = self.host.get_extension::<HostGui>();
        gui.is_some_and(|gui| gui.request_resize(&self.host, width, height).is_ok())
    }

    pub fn has_menus(&self) -> bool {
        let menus = self.host.get_extension::<HostContextMenu>();
        menus.is_some_and(|menus| menus.can_popup(&self.main_thread()))
    }

    pub fn show_menu(&self, id: u32, [x, y]: [i32; 2]) {
        if let Some(menus) = self.host.get_extension::<HostContextMenu>() {
            let target = ContextMenuTarget::Param(ClapId::new(id));
            crate::log::logged(menus.popup(&self.main_thread(), target, 0, x, y));
        }
    }

    /// Follows a state or a preset.
    pub fn tell_new_values(&self) {
        if let Some(params) = self.host.get_extension::<HostParams>() {
            params.rescan(&self.main_thread(), ParamRescanFlags::VALUES);
        }
        self.review();
    }

    /// Passes on the outbox.
    pub fn deliver(&self) {
        if self.instance.outbox.take_unannounced_edits()
            && let Some(params) = self.host.get_extension::<HostParams>()
        {
            params.request_flush(&self.host);
        }
        if self.instance.outbox.take_state_changed()
            && let Some(state) = self.host.get_extension::<HostState>()
        {
            state.mark_dirty(&self.main_thread());
        }
        self.review();
    }

    pub fn own_widths(&self) -> Widths {
        self.width.lock().own(self.instance.keeps_width.load(Ordering::Relaxed))
    }

    /// The host's own choice, which holds whatever the track says.
    pub fn choose_widths(&self, widths: Widths) {
        self.width.lock().choose(widths, self.instance.keeps_width.load(Ordering::Relaxed));
        self.instance.set_widths(widths);
    }

    fn tell_widths(&self, widths: Widths) {
        self.instance.set_widths(widths);
        let host = self.main_thread();
        if let Some(configs) = self.host.get_extension::<HostAudioPortsConfig>() {
            configs.rescan(&host);
        }
        if let Some(ports) = self.host.get_extension::<HostAudioPorts>() {
            let flags = [AudioPortRescanFlags::LIST, AudioPortRescanFlags::CHANNEL_COUNT];
            if let Some(flag) =
                flags.into_iter().find(|&flag| ports.is_rescan_flag_supported(&host, flag))
            {
                ports.rescan(&host, flag);
            }
        }
    }

    /// Reports a new width or format, or asks for the restart that one of those or a new latency needs.
    pub fn review(&self) {
        self.instance.prepare_decoder();
        let told = self.announced();
        let widths = self.width.lock().wanted(self.instance.keeps_width.load(Ordering::Relaxed));
        let has_new_widths = widths != self.instance.widths();
        if has_new_widths && !told.is_active {
            self.tell_widths(widths);
        }
        let formats = self.instance.formats();
        let ambisonic = self.host.get_extension::<HostAmbisonic>();
        let is_typed =
            |bus: Bus| bus.holds_whole_orders(self.instance.plugin, self.instance.widths());
        let must_tell_format =
            told.formats != formats && ambisonic.is_some() && Bus::BOTH.into_iter().any(is_typed);
        if told.is_active
            && (has_new_widths || must_tell_format || told.latency != self.instance.latency())
        {
            if !self.has_asked_for_restart.swap(true, Ordering::Relaxed) {
                self.host.request_restart();
            }
            return;
        }
        self.has_asked_for_restart.store(false, Ordering::Relaxed);
        self.announced.lock().formats = formats;
        if must_tell_format && let Some(ambisonic) = ambisonic {
            ambisonic.changed(&self.main_thread());
        }
    }

    pub fn activated(&self) {
        self.review();
        let latency = self.instance.told_latency.load(Ordering::Relaxed);
        let is_new = std::mem::replace(&mut self.announced.lock().latency, latency) != latency;
        if is_new && let Some(extension) = self.host.get_extension::<HostLatency>() {
            extension.changed(&self.main_thread());
        }
        self.announced.lock().is_active = true;
    }

    pub fn deactivated(&self) {
        self.announced.lock().is_active = false;
        self.review();
    }
}
