//! `clap.params`: the wrapper describes and prints the parameters, and events are handled here.

use super::plugin::Plugin;
use super::process;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::c_char;
use zonal_core::params::Range;

pub(super) static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(info),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

/// Calls the wrapper's function of that name, and gives false if there is none.
macro_rules! stock {
    ($function:ident($plugin:ident $(, $argument:ident)*)) => {{
        let table = Plugin::of($plugin).stock_extension(CLAP_EXT_PARAMS);
        let function = table.cast::<clap_plugin_params>().as_ref().and_then(|table| table.$function);
        function.is_some_and(|function| function($plugin $(, $argument)*))
    }};
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's contract.
    unsafe { Plugin::of(plugin) }.instance.parameters.entries().len() as u32
}

unsafe extern "C" fn info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host's contract. The wrapper succeeds only if it has filled `info`.
    unsafe {
        // The wrapper's own check lets the index one past the end through.
        let entries = Plugin::of(plugin).instance.parameters.entries();
        let Some(entry) = entries.get(index as usize) else { return false };
        let is_filled = stock!(get_info(plugin, index, info));
        if is_filled && matches!(entry.param.range(), Range::Choice(_)) {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        if is_filled && entry.param.range().wraps() {
            (*info).flags |= CLAP_PARAM_IS_PERIODIC;
        }
        is_filled
    }
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    // SAFETY: the host's contract.
    let (plugin, value) = unsafe { (Plugin::of(plugin), value.as_mut()) };
    let entry = plugin.instance.parameters.with_id(id);
    entry.zip(value).map(|(entry, value)| *value = entry.clap_value(entry.unmodulated())).is_some()
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    text: *mut c_char,
    size: u32,
) -> bool {
    // SAFETY: the host's contract.
    value.is_finite() && unsafe { stock!(value_to_text(plugin, id, value, text, size)) }
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: the host's contract. The wrapper succeeds only if it has filled `value`.
    unsafe {
        let is_read = stock!(text_to_value(plugin, id, text, value));
        let entry = Plugin::of(plugin).instance.parameters.with_id(id);
        if is_read && entry.is_some_and(|entry| !entry.param.range().is_continuous()) {
            *value = (*value).round();
        }
        is_read
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    events: *const clap_input_events,
    out: *const clap_output_events,
) {
    // SAFETY: the host's contract.
    unsafe {
        let plugin = Plugin::of(plugin);
        let mut audio = plugin.instance.audio();
        process::send_edits(&plugin.instance, out);
        process::events(events).for_each(|event| process::apply(plugin, &mut audio, event));
    }
}
