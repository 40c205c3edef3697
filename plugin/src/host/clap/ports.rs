//! Audio ports, their configurations and `clap.ambisonic`.

use super::plugin::Plugin;
use crate::buses::{bus_name, is_ambisonic};
use crate::host::{array, c_array, c_text, reply};
use crate::{Instance, Widths};
use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;
use std::ffi::CStr;
use zonal_core::params::Product;
use zonal_core::{Format, MAX_CHANNELS};

pub(super) static PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(port_count), get: Some(port) };
pub(super) static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(config_count),
    get: Some(config),
    select: Some(select),
};
pub(super) static CONFIG_INFO: clap_plugin_audio_ports_config_info =
    clap_plugin_audio_ports_config_info {
        current_config: Some(current_config),
        get: Some(config_port),
    };
pub(super) static CONFIGURABLE: clap_plugin_configurable_audio_ports =
    clap_plugin_configurable_audio_ports {
        can_apply_configuration: Some(can_configure),
        apply_configuration: Some(configure),
    };
pub(super) static AMBISONIC: clap_plugin_ambisonic = clap_plugin_ambisonic {
    is_config_supported: Some(supports_convention),
    get_config: Some(port_convention),
};

/// Hosts store this.
fn config_id(widths: Widths) -> clap_id {
    (100 * widths.inputs + widths.outputs) as clap_id
}

/// A width that is no full order has no type, so that no host misreads it.
fn port_type(product: Product, widths: Widths, is_input: bool) -> Option<&'static CStr> {
    match widths.of(is_input) {
        1 => Some(CLAP_PORT_MONO),
        2 => Some(CLAP_PORT_STEREO),
        width if is_ambisonic(product, is_input) && width.isqrt().pow(2) == width => {
            Some(CLAP_PORT_AMBISONIC)
        }
        _ => None,
    }
}

/// Whether a host can ask for the format at all.
pub(super) fn has_ambisonic_port(instance: &Instance) -> bool {
    let kind = |is_input| port_type(instance.product, instance.widths(), is_input);
    [true, false].map(kind).contains(&Some(CLAP_PORT_AMBISONIC))
}

extern "C" fn port_count(_: *const clap_plugin, _is_input: bool) -> u32 {
    1
}

unsafe extern "C" fn port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        let instance = &Plugin::of(plugin).instance;
        reply(
            info,
            (index == 0).then(|| describe_port(instance.product, instance.widths(), is_input)),
        )
    }
}

unsafe extern "C" fn config_port(
    plugin: *const clap_plugin,
    id: clap_id,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let widths = plugin.offered.iter().find(|&&widths| index == 0 && config_id(widths) == id);
    // SAFETY: the host's contract.
    unsafe {
        reply(info, widths.map(|&widths| describe_port(plugin.instance.product, widths, is_input)))
    }
}

fn describe_port(product: Product, widths: Widths, is_input: bool) -> clap_audio_port_info {
    let are_alike = widths.inputs == widths.outputs
        && port_type(product, widths, true) == port_type(product, widths, false);
    clap_audio_port_info {
        id: u32::from(!is_input),
        name: c_array(bus_name(product, is_input)),
        flags: CLAP_AUDIO_PORT_IS_MAIN,
        channel_count: widths.of(is_input) as u32,
        port_type: port_type(product, widths, is_input).map_or(std::ptr::null(), CStr::as_ptr),
        in_place_pair: if are_alike { u32::from(is_input) } else { CLAP_INVALID_ID },
    }
}

unsafe extern "C" fn current_config(plugin: *const clap_plugin) -> clap_id {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let widths = plugin.instance.widths();
    if plugin.offered.contains(&widths) { config_id(widths) } else { CLAP_INVALID_ID }
}

unsafe extern "C" fn config_count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's contract.
    unsafe { Plugin::of(plugin) }.offered.len() as u32
}

unsafe extern "C" fn config(
    plugin: *const clap_plugin,
    index: u32,
    config: *mut clap_audio_ports_config,
) -> bool {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let describe = |&widths: &Widths| {
        let kind = |is_input| port_type(plugin.instance.product, widths, is_input);
        clap_audio_ports_config {
            id: config_id(widths),
            name: c_array(&format!("{} in, {} out", widths.inputs, widths.outputs)),
            input_port_count: 1,
            output_port_count: 1,
            has_main_input: true,
            main_input_channel_count: widths.inputs as u32,
            main_input_port_type: kind(true).map_or(std::ptr::null(), CStr::as_ptr),
            has_main_output: true,
            main_output_channel_count: widths.outputs as u32,
            main_output_port_type: kind(false).map_or(std::ptr::null(), CStr::as_ptr),
        }
    };
    // SAFETY: the host's contract.
    unsafe { reply(config, plugin.offered.get(index as usize).map(describe)) }
}

unsafe extern "C" fn select(plugin: *const clap_plugin, id: clap_id) -> bool {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let widths = plugin.offered.iter().find(|&&widths| config_id(widths) == id);
    let allowed = widths.filter(|_| !plugin.link.announced().is_active);
    allowed.map(|&widths| plugin.instance.set_widths(widths)).is_some()
}

/// The widths after `requests`, unless one cannot be met. Any width goes, whatever its type, but
/// an Ambisonic port has the convention of `Format` and no other.
///
/// # Safety
///
/// The texts and details of the requests must be null or valid.
unsafe fn requested_widths(
    plugin: &Plugin,
    requests: &[clap_audio_port_configuration_request],
) -> Option<Widths> {
    let mut widths = plugin.instance.widths();
    let told = plugin.link.announced();
    for request in requests {
        let width = request.channel_count as usize;
        // SAFETY: the caller's promise. The type says what the details are.
        let asked = unsafe {
            let is_typed = c_text(request.port_type) == CLAP_PORT_AMBISONIC;
            is_typed
                .then(|| request.port_details.cast::<clap_ambisonic_config>().as_ref())
                .flatten()
        };
        let is_foreign = is_ambisonic(plugin.instance.product, request.is_input)
            && asked.is_some_and(|asked| {
                !is_convention_of(asked, told.formats[usize::from(!request.is_input)])
            });
        if request.port_index != 0 || !(1..=MAX_CHANNELS).contains(&width) || is_foreign {
            return None;
        }
        *(if request.is_input { &mut widths.inputs } else { &mut widths.outputs }) = width;
    }
    (!told.is_active).then_some(widths)
}

unsafe extern "C" fn can_configure(
    plugin: *const clap_plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: the host's contract.
    unsafe { requested_widths(Plugin::of(plugin), array(requests, count)) }.is_some()
}

unsafe extern "C" fn configure(
    plugin: *const clap_plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        let plugin = Plugin::of(plugin);
        let widths = requested_widths(plugin, array(requests, count));
        widths.map(|widths| plugin.instance.set_widths(widths)).is_some()
    }
}

fn is_convention_of(asked: &clap_ambisonic_config, format: Format) -> bool {
    let own = convention(format);
    (own.ordering, own.normalization) == (asked.ordering, asked.normalization)
}

fn convention(format: Format) -> clap_ambisonic_config {
    let (ordering, normalization) = match format {
        Format::AmbiX => (CLAP_AMBISONIC_ORDERING_ACN, CLAP_AMBISONIC_NORMALIZATION_SN3D),
        Format::N3d => (CLAP_AMBISONIC_ORDERING_ACN, CLAP_AMBISONIC_NORMALIZATION_N3D),
        Format::FuMa => (CLAP_AMBISONIC_ORDERING_FUMA, CLAP_AMBISONIC_NORMALIZATION_MAXN),
        Format::CircularSn2d => (CLAP_AMBISONIC_ORDERING_ACN, CLAP_AMBISONIC_NORMALIZATION_SN2D),
        Format::CircularN2d => (CLAP_AMBISONIC_ORDERING_ACN, CLAP_AMBISONIC_NORMALIZATION_N2D),
    };
    clap_ambisonic_config { ordering, normalization }
}

unsafe extern "C" fn supports_convention(
    _: *const clap_plugin,
    asked: *const clap_ambisonic_config,
) -> bool {
    // SAFETY: the host's contract.
    let Some(asked) = (unsafe { asked.as_ref() }) else { return false };
    Format::ALL.into_iter().any(|format| is_convention_of(asked, format))
}

unsafe extern "C" fn port_convention(
    plugin: *const clap_plugin,
    is_input: bool,
    index: u32,
    config: *mut clap_ambisonic_config,
) -> bool {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    let kind = port_type(plugin.instance.product, plugin.instance.widths(), is_input);
    let is_typed = index == 0 && kind == Some(CLAP_PORT_AMBISONIC);
    // SAFETY: the host's contract.
    unsafe {
        reply(
            config,
            is_typed.then(|| convention(plugin.link.announced().formats[usize::from(!is_input)])),
        )
    }
}
