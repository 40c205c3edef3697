//! A CLAP plugin's life, its state, and the way to its extensions.

use super::gui::{GUI, Gui};
use super::link::Link;
use super::{params, ports, presets, process, remote_controls};
use crate::buses::Variant;
use crate::host::{c_text, read_stream, succeeded, window, write_stream};
use crate::{Instance, Widths};
use clap_sys::ext::ambisonic::{CLAP_EXT_AMBISONIC, CLAP_EXT_AMBISONIC_COMPAT};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::remote_controls::{CLAP_EXT_REMOTE_CONTROLS, CLAP_EXT_REMOTE_CONTROLS_COMPAT};
use clap_sys::ext::render::*;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::stream::{clap_istream, clap_ostream};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// The host's pointer to `raw` is one to all of this.
#[repr(C)]
pub(super) struct Plugin {
    raw: clap_plugin,
    pub gui: Gui,
    pub instance: Arc<Instance>,
    pub link: Arc<Link>,
    pub offered: Vec<Widths>,
}

impl Plugin {
    /// # Safety
    ///
    /// `raw` must come from [`create`], and not have been destroyed.
    #[inline]
    pub unsafe fn of<'a>(raw: *const clap_plugin) -> &'a Self {
        // SAFETY: `raw` is the first field of a `repr(C)` struct.
        unsafe { &*raw.cast() }
    }
}

pub(super) fn create(
    variant: Variant,
    descriptor: &'static clap_plugin_descriptor,
    host: &'static clap_host,
) -> *const clap_plugin {
    let instance = Instance::new(variant.product, variant.widths());
    let link = Arc::new(Link::new(host, instance.clone()));
    let caller = Arc::downgrade(&link);
    instance.osc.wake_with(move || {
        if let Some(link) = caller.upgrade() {
            link.request_callback();
        }
    });
    let mut offered = Widths::offered(variant.product);
    offered.sort_by_key(|&widths| widths != variant.widths());
    let raw = clap_plugin {
        desc: descriptor,
        plugin_data: std::ptr::null_mut(),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(process::process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
    };
    let plugin = Box::leak(Box::new(Plugin { raw, gui: Gui::default(), instance, link, offered }));
    plugin.raw.plugin_data = (&raw mut *plugin).cast();
    plugin.raw.plugin_data.cast()
}

extern "C" fn init(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` boxed it, and the host uses it no more.
    let plugin = unsafe { Box::from_raw(plugin.cast::<Plugin>().cast_mut()) };
    plugin.gui.close();
    plugin.instance.osc.close();
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, _: u32, _: u32) -> bool {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let is_active = succeeded(plugin.instance.activate(rate));
    plugin.link.set_active(is_active);
    is_active
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    plugin.instance.deactivate();
    plugin.link.set_active(false);
}

extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host's contract.
    unsafe { Plugin::of(plugin) }.instance.audio().reset();
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    plugin.gui.tend();
    plugin.link.deliver();
}

unsafe extern "C" fn get_extension(_: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host's contract.
    let id = unsafe { c_text(id) };
    let extensions: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_GUI, if window::can_open() { from_ref(&GUI).cast() } else { null() }),
        (CLAP_EXT_CONFIGURABLE_AUDIO_PORTS, from_ref(&ports::CONFIGURABLE).cast()),
        (CLAP_EXT_CONFIGURABLE_AUDIO_PORTS_COMPAT, from_ref(&ports::CONFIGURABLE).cast()),
        (CLAP_EXT_REMOTE_CONTROLS, from_ref(&remote_controls::REMOTE_CONTROLS).cast()),
        (CLAP_EXT_REMOTE_CONTROLS_COMPAT, from_ref(&remote_controls::REMOTE_CONTROLS).cast()),
        (CLAP_EXT_PRESET_LOAD, from_ref(&presets::PRESET_LOAD).cast()),
        (CLAP_EXT_PRESET_LOAD_COMPAT, from_ref(&presets::PRESET_LOAD).cast()),
        (CLAP_EXT_PARAMS, from_ref(&params::PARAMS).cast()),
        (CLAP_EXT_STATE, from_ref(&STATE).cast()),
        (CLAP_EXT_LATENCY, from_ref(&LATENCY).cast()),
        (CLAP_EXT_RENDER, from_ref(&RENDER).cast()),
        (CLAP_EXT_TAIL, from_ref(&TAIL).cast()),
        (CLAP_EXT_AUDIO_PORTS, from_ref(&ports::PORTS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, from_ref(&ports::CONFIGS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG_INFO, from_ref(&ports::CONFIG_INFO).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG_INFO_COMPAT, from_ref(&ports::CONFIG_INFO).cast()),
        (CLAP_EXT_AMBISONIC, from_ref(&ports::AMBISONIC).cast()),
        (CLAP_EXT_AMBISONIC_COMPAT, from_ref(&ports::AMBISONIC).cast()),
    ];
    extensions.into_iter().find(|(known, _)| *known == id).map_or(null(), |(_, table)| table)
}

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host's contract.
    let instance = &unsafe { Plugin::of(plugin) }.instance;
    instance.is_offline.store(mode == CLAP_RENDER_OFFLINE, Ordering::Relaxed);
    true
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's contract.
    unsafe { Plugin::of(plugin) }.link.announced().latency
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's contract.
    unsafe { Plugin::of(plugin) }.instance.tail()
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's contract. The stream gets a slice with its own length.
    unsafe {
        let write = |part: &[u8]| {
            stream.as_ref()?.write?(stream, part.as_ptr().cast(), part.len() as u64).try_into().ok()
        };
        write_stream(&Plugin::of(plugin).instance.save(), write).is_some()
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host's contract. The stream gets a slice with its own length.
    let (plugin, bytes) = unsafe {
        let read = |part: &mut [u8]| {
            let start = part.as_mut_ptr().cast();
            let length = part.len() as u64;
            stream.as_ref()?.read?(stream, start, length).try_into().ok()
        };
        (Plugin::of(plugin), read_stream(read))
    };
    let is_loaded = bytes.is_some_and(|bytes| succeeded(plugin.instance.load(&bytes)));
    if is_loaded {
        plugin.link.rescan_values();
        plugin.link.review();
    }
    is_loaded
}
