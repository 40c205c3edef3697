//! `clap.remote-controls`: pages of eight parameters for a controller's knobs.

use super::plugin::MainThread;
use crate::shared::parameters::{Parameters, number_of};
use clack_extensions::remote_controls::*;
use clack_plugin::prelude::ClapId;
use zonal_core::params::{Field, Param, Side};

const KNOBS: usize = 8;

/// The first page takes the first eight of these that a plugin has.
const FAVOURITES: [Param; 15] = [
    Param::Azimuth,
    Param::Elevation,
    Param::Source(0, Field::Azimuth),
    Param::Source(0, Field::Elevation),
    Param::Focus,
    Param::Dry,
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
    let pages =
        groups.flat_map(|group| group.params.chunks(KNOBS).map(|page| (&*group.name, page)));
    std::iter::once(("Main", &FAVOURITES[..])).chain(pages)
}

impl PluginRemoteControlsImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        pages(&self.instance.parameters).count() as u32
    }

    fn get(&self, index: u32, writer: &mut RemoteControlsPageWriter) {
        let parameters = &self.instance.parameters;
        let Some((name, params)) = pages(parameters).nth(index as usize) else { return };
        let mut entries = params.iter().filter_map(|&param| parameters.entry(param));
        writer.set(&RemoteControlsPage {
            section_name: b"",
            page_id: ClapId::new(number_of(&format!("{name} {}", params[0].id()))),
            page_name: name.as_bytes(),
            param_ids: std::array::from_fn(|_| entries.next().map(|entry| ClapId::new(entry.id))),
            is_for_preset: false,
        });
    }
}
