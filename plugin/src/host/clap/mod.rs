//! The CLAP entry point and factory.
//!
//! Every `unsafe` block in this adapter relies on the same contract: the host passes the plugin
//! pointer that it got, and pointers that are null or valid for the call.

mod gui;
mod link;
mod params;
mod plugin;
mod ports;
mod presets;
mod process;
mod remote_controls;

use super::c_text;
use crate::buses::Variant;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::plugin_features::*;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{CString, c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;

#[unsafe(export_name = "clap_entry")]
pub static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(descriptor),
    create_plugin: Some(create),
};

const FEATURES: &[*const c_char] = &[
    CLAP_PLUGIN_FEATURE_AUDIO_EFFECT.as_ptr(),
    CLAP_PLUGIN_FEATURE_AMBISONIC.as_ptr(),
    CLAP_PLUGIN_FEATURE_SURROUND.as_ptr(),
    null(),
];

static DESCRIPTORS: LazyLock<Vec<clap_plugin_descriptor>> = LazyLock::new(|| {
    // These live as long as the library.
    let text = |text: &str| c_string(text).into_raw().cast_const();
    let describe = |variant: Variant| clap_plugin_descriptor {
        clap_version: CLAP_VERSION,
        id: text(&id(variant)),
        name: text(&variant.name()),
        vendor: text(super::VENDOR),
        url: c"".as_ptr(),
        manual_url: c"".as_ptr(),
        support_url: c"".as_ptr(),
        version: text(super::VERSION),
        description: text(variant.product.purpose()),
        features: FEATURES.as_ptr(),
    };
    Variant::all().map(describe).collect()
});

fn id(variant: Variant) -> String {
    format!("audio.zonal.{}{}", variant.product.key(), if variant.is_wide() { ".64" } else { "" })
}

fn c_string(text: &str) -> CString {
    CString::new(text).unwrap_or_default()
}

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host's contract.
    let id = unsafe { c_text(id) };
    if id == CLAP_PLUGIN_FACTORY_ID {
        (&raw const FACTORY).cast()
    } else if [CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT]
        .contains(&id)
    {
        (&raw const presets::FACTORY).cast()
    } else {
        null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    DESCRIPTORS.len() as u32
}

extern "C" fn descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(index as usize).map_or(null(), std::ptr::from_ref)
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    wanted: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host's contract, by which `host` outlives the plugin.
    unsafe {
        let mut known = Variant::all().zip(DESCRIPTORS.iter());
        match known
            .find(|(_, descriptor)| c_text(descriptor.id) == c_text(wanted))
            .zip(host.as_ref())
        {
            Some(((variant, descriptor), host)) => plugin::create(variant, descriptor, host),
            None => null(),
        }
    }
}
