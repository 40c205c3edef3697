//! `clap.remote-controls`: pages of eight parameters for a controller's knobs.

use super::plugin::Plugin;
use crate::host::{c_array, reply};
use crate::shared::parameters::{Parameters, number_of};
use clap_sys::ext::remote_controls::*;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;
use zonal_core::params::{Field, Param, Side};

pub(super) static REMOTE_CONTROLS: clap_plugin_remote_controls =
    clap_plugin_remote_controls { count: Some(count), get: Some(page) };

/// The first page takes the first eight of these that a plugin has.
const FAVOURITES: [Param; 13] = [
    Param::Azimuth,
    Param::Elevation,
    Param::Source(0, Field::Azimuth),
    Param::Source(0, Field::Elevation),
    Param::Morph,
    Param::Order,
    Param::Design(Side::A),
    Param::Design(Side::B),
    Param::Width,
    Param::Gain,
    Param::Dimension,
    Param::Normalise,
    Param::Compensate,
];

/// The favourites, and then each group.
fn pages(parameters: &Parameters) -> impl Iterator<Item = (&str, &[Param])> {
    let groups = parameters.groups().iter();
    let pages = groups.flat_map(|group| {
        group.params.chunks(CLAP_REMOTE_CONTROLS_COUNT).map(|page| (&*group.name, page))
    });
    std::iter::once(("Main", &FAVOURITES[..])).chain(pages)
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's contract.
    pages(&unsafe { Plugin::of(plugin) }.instance.parameters).count() as u32
}

unsafe extern "C" fn page(
    plugin: *const clap_plugin,
    index: u32,
    page: *mut clap_remote_controls_page,
) -> bool {
    // SAFETY: the host's contract.
    let parameters = &unsafe { Plugin::of(plugin) }.instance.parameters;
    let describe = |(name, params): (&str, &[Param])| {
        let mut ids = params.iter().filter_map(|&param| Some(parameters.entry(param)?.id));
        clap_remote_controls_page {
            section_name: c_array(""),
            page_id: number_of(&format!("{name} {}", params[0].id())),
            page_name: c_array(name),
            param_ids: std::array::from_fn(|_| ids.next().unwrap_or(CLAP_INVALID_ID)),
            is_for_preset: false,
        }
    };
    // SAFETY: the host's contract.
    unsafe { reply(page, pages(parameters).nth(index as usize).map(describe)) }
}
