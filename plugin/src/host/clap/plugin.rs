//! A CLAP plugin's life, its state, and the way to its extensions.

use super::link::Link;
use super::{c_text, params, ports, process};
use crate::host::shell::Shell;
use crate::host::{read_stream, succeeded, write_stream};
use crate::{Instance, Widths};
use clap_sys::ext::ambisonic::{CLAP_EXT_AMBISONIC, CLAP_EXT_AMBISONIC_COMPAT};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::stream::{clap_istream, clap_ostream};
use nice_plug::wrapper::clap::Wrapper;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Arc;
use zonal_core::params::Product;

/// The wrapper finds itself through `plugin_data`, and this adapter through the pointer to `raw`.
/// So the host's one pointer suits the functions of both.
#[repr(C)]
pub(super) struct Plugin {
    raw: clap_plugin,
    /// The wrapper's own functions.
    stock: clap_plugin,
    _wrapper: Arc<Wrapper<Shell>>,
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

    pub fn stock_extension(&self, id: &CStr) -> *const c_void {
        // SAFETY: the wrapper's function gets the wrapper's own struct.
        self.stock.get_extension.map_or(null(), |get| unsafe { get(&self.stock, id.as_ptr()) })
    }
}

pub(super) fn create(
    product: Product,
    descriptor: &'static clap_plugin_descriptor,
    host: &'static clap_host,
) -> *const clap_plugin {
    let offered = Widths::offered(product);
    let instance = Instance::new(product, offered[0]);
    let link = Arc::new(Link::new(host, instance.clone()));
    let courier = link.clone();
    // SAFETY: `host` outlives the plugin, which owns the wrapper.
    let wrap = || unsafe { Wrapper::<Shell>::new(host) };
    let wrapper = Shell::lend(&instance, Arc::new(move || courier.deliver()), wrap);
    let stock = *wrapper.clap_plugin.borrow();
    let raw = clap_plugin {
        desc: descriptor,
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(process::process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..stock
    };
    Box::into_raw(Box::new(Plugin { raw, stock, _wrapper: wrapper, instance, link, offered }))
        .cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` boxed it, and the host uses it no more.
    drop(unsafe { Box::from_raw(plugin.cast::<Plugin>().cast_mut()) });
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
    // SAFETY: the wrapper's function gets the wrapper's own struct.
    plugin.stock.on_main_thread.into_iter().for_each(|stock| unsafe { stock(&plugin.stock) });
    plugin.link.review();
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host's contract.
    let (plugin, id) = unsafe { (Plugin::of(plugin), c_text(id)) };
    // The wrapper would panic on opening its editor in a host that has no GUI extension.
    if id == CLAP_EXT_GUI && plugin.link.can_show_editor() {
        return plugin.stock_extension(id);
    }
    let extensions: [(&CStr, *const c_void); 10] = [
        (CLAP_EXT_PARAMS, from_ref(&params::PARAMS).cast()),
        (CLAP_EXT_STATE, from_ref(&STATE).cast()),
        (CLAP_EXT_LATENCY, from_ref(&LATENCY).cast()),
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
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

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
            let (start, length) = (part.as_mut_ptr().cast(), part.len() as u64);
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
