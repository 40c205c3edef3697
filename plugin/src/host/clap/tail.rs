//! `clap.tail`. The library's own answers only while the plugin is active, and hosts ask before.

use super::extensions::Zonal;
use clack_plugin::extensions::prelude::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use std::ffi::CStr;

#[derive(Clone, Copy)]
pub(super) struct Tail;

// SAFETY: the identifier is that of the struct below.
unsafe impl Extension for Tail {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_TAIL];
    type ExtensionSide = PluginExtensionSide;

    unsafe fn from_raw(_: RawExtension<Self::ExtensionSide>) -> Self {
        Self
    }
}

// SAFETY: as above.
unsafe impl ExtensionImplementation<Zonal> for Tail {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_plugin_tail { get: Some(get) });
}

unsafe extern "C" fn get(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes the plugin that it got this function from.
    let tail = unsafe {
        PluginWrapper::<Zonal>::handle(plugin, |plugin| {
            Ok(plugin.shared().instance.tail_for_host())
        })
    };
    tail.unwrap_or(0)
}
