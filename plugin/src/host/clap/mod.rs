//! The CLAP entry point and factory.
//!
//! Every `unsafe` block in this adapter relies on the same contract: the host passes the plugin
//! pointer that it got, and pointers that are null or valid for the call.

mod link;
mod params;
mod plugin;
mod ports;
mod process;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::plugin_features::*;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;
use zonal_core::params::Product;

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

static DESCRIPTORS: LazyLock<[clap_plugin_descriptor; 5]> = LazyLock::new(|| {
    // These live as long as the library.
    let text = |text: &str| CString::new(text).unwrap_or_default().into_raw().cast_const();
    Product::ALL.map(|product| clap_plugin_descriptor {
        clap_version: CLAP_VERSION,
        id: text(&id(product)),
        name: text(product.name()),
        vendor: text(super::VENDOR),
        url: c"".as_ptr(),
        manual_url: c"".as_ptr(),
        support_url: c"".as_ptr(),
        version: text(super::VERSION),
        description: text(product.purpose()),
        features: FEATURES.as_ptr(),
    })
});

fn id(product: Product) -> String {
    format!("audio.zonal.{}", product.key())
}

/// # Safety
///
/// `text` must be null or a C string that lives during `'a`.
unsafe fn c_text<'a>(text: *const c_char) -> &'a CStr {
    // SAFETY: the caller's promise.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host's contract.
    if unsafe { c_text(id) } == CLAP_PLUGIN_FACTORY_ID {
        (&raw const FACTORY).cast()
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
        let is_wanted = |product: &Product| id(*product).as_bytes() == c_text(wanted).to_bytes();
        match Product::ALL.into_iter().find(is_wanted).zip(host.as_ref()) {
            Some((product, host)) => plugin::create(product, &DESCRIPTORS[product as usize], host),
            None => null(),
        }
    }
}
