//! `clap.params`: the parameters as a host lists, prints and reads them.

use super::plugin::Plugin;
use super::process;
use crate::host::{c_array, c_text, reply, write_text};
use crate::shared::parameters::Entry;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::c_char;
use zonal_core::params::{Product, Range};

pub(super) static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(info),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

fn describe(entry: &Entry, product: Product) -> clap_param_info {
    let kind = match entry.param.range() {
        range if range.wraps() => CLAP_PARAM_IS_PERIODIC,
        Range::Continuous { .. } => 0,
        Range::Choice(_) => CLAP_PARAM_IS_STEPPED | CLAP_PARAM_IS_ENUM,
        Range::Count(_) | Range::Switch => CLAP_PARAM_IS_STEPPED,
    };
    let automation = CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE;
    clap_param_info {
        id: entry.id,
        flags: if entry.param.is_automatable() { automation | kind } else { kind },
        cookie: std::ptr::null_mut(),
        name: c_array(&entry.param.name()),
        module: c_array(&entry.param.group(product)),
        min_value: 0.0,
        max_value: entry.clap_span(),
        default_value: entry.clap_value(entry.param.default(product)),
    }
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
    // SAFETY: the host's contract.
    unsafe {
        let instance = &Plugin::of(plugin).instance;
        let entry = instance.parameters.entries().get(index as usize);
        reply(info, entry.map(|entry| describe(entry, instance.product)))
    }
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        let entry = Plugin::of(plugin).instance.parameters.with_id(id);
        reply(value, entry.map(|entry| entry.clap_value(entry.unmodulated())))
    }
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    text: *mut c_char,
    size: u32,
) -> bool {
    // SAFETY: the host's contract.
    let entry = unsafe { Plugin::of(plugin) }.instance.parameters.with_id(id);
    let Some(entry) = entry.filter(|_| value.is_finite() && !text.is_null()) else { return false };
    let range = entry.param.range();
    let printed = entry.param.text(range.value_at((value / entry.clap_span()) as f32));
    let fitting = &printed[..printed.floor_char_boundary((size as usize).saturating_sub(1))];
    // SAFETY: the host's contract, by which the text has room for `size` bytes.
    write_text(
        unsafe { std::slice::from_raw_parts_mut(text.cast(), size as usize) },
        fitting.bytes(),
    );
    true
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        let read = |entry: &Entry| {
            let value = entry.param.read(c_text(text).to_str().ok()?).ok()?;
            Some(entry.clap_value(entry.param.range().limit(value)))
        };
        reply(value, Plugin::of(plugin).instance.parameters.with_id(id).and_then(read))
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
        for event in process::events(events) {
            process::apply(plugin, &mut audio, event);
        }
    }
}
