//! `clap.preset-load`, and the discovery factory that lists the built-in presets in a host's browser.

use super::plugin::Plugin;
use super::{DESCRIPTORS, c_string};
use crate::host::c_text;
use crate::presets::BUILT_IN;
use clap_sys::ext::preset_load::*;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{c_char, c_void};
use std::ptr::null;
use zonal_core::files::preset::Preset;
use zonal_core::{Error, Result};

pub(super) static PRESET_LOAD: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(load) };

pub(super) static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(descriptor),
    create: Some(create),
};

static PROVIDER: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: c"audio.zonal.presets".as_ptr(),
        name: c"Zonal presets".as_ptr(),
        vendor: c"Zonal".as_ptr(),
    };

fn find(kind: clap_preset_discovery_location_kind, location: &str, key: &str) -> Result<Preset> {
    if kind == CLAP_PRESET_DISCOVERY_LOCATION_FILE {
        return Preset::read(location.as_ref());
    }
    let found = BUILT_IN.iter().find(|preset| preset.key == key);
    found.ok_or_else(|| Error::new(format!("there is no built-in preset \"{key}\"")))?.preset()
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: clap_preset_discovery_location_kind,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host's contract. Its functions get back the pointers that it gave.
    unsafe {
        let plugin = Plugin::of(plugin);
        let found = find(kind, &c_text(location).to_string_lossy(), &c_text(key).to_string_lossy());
        let host = plugin.link.host();
        let callbacks = plugin.link.extension::<clap_host_preset_load>(CLAP_EXT_PRESET_LOAD);
        match &found {
            Ok(preset) => {
                plugin.instance.apply_preset(preset);
                plugin.link.rescan_values();
                plugin.link.review();
                if let Some(loaded) = callbacks.and_then(|callbacks| callbacks.loaded) {
                    loaded(host, kind, location, key);
                }
            }
            Err(error) => {
                if let Some(on_error) = callbacks.and_then(|callbacks| callbacks.on_error) {
                    on_error(host, kind, location, key, 0, c_string(&error.to_string()).as_ptr());
                }
            }
        }
        found.is_ok()
    }
}

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &PROVIDER } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: the host's contract, and our own text.
    if indexer.is_null() || unsafe { c_text(id) != c_text(PROVIDER.id) } {
        return null();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &PROVIDER,
        provider_data: indexer.cast_mut().cast(),
        init: Some(declare_location),
        destroy: Some(destroy),
        get_metadata: Some(list),
        get_extension: Some(no_extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    // SAFETY: `create` boxed it, and the host uses it no more.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn no_extension(
    _: *const clap_preset_discovery_provider,
    _: *const c_char,
) -> *const c_void {
    null()
}

unsafe extern "C" fn declare_location(provider: *const clap_preset_discovery_provider) -> bool {
    let location = clap_preset_discovery_location {
        flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
        name: c"Zonal".as_ptr(),
        kind: CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
        location: null(),
    };
    // SAFETY: `create` stored the indexer, which outlives the provider.
    unsafe {
        let indexer = (*provider).provider_data.cast::<clap_preset_discovery_indexer>();
        (*indexer).declare_location.is_some_and(|declare| declare(indexer, &location))
    }
}

unsafe extern "C" fn list(
    _: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    _location: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the host's contract. It copies every text.
    unsafe {
        let Some(calls) =
            receiver.as_ref().filter(|_| kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN)
        else {
            return false;
        };
        let Some((begin, add_plugin)) = calls.begin_preset.zip(calls.add_plugin_id) else {
            return false;
        };
        for built_in in &BUILT_IN {
            let Ok(preset) = built_in.preset() else { continue };
            if !begin(receiver, c_string(&preset.name).as_ptr(), c_string(built_in.key).as_ptr()) {
                break;
            }
            for plugin in DESCRIPTORS.iter() {
                add_plugin(
                    receiver,
                    &clap_universal_plugin_id { abi: c"clap".as_ptr(), id: plugin.id },
                );
            }
            if let Some(describe) = calls.set_description {
                describe(receiver, c_string(built_in.purpose).as_ptr());
            }
        }
    }
    true
}
