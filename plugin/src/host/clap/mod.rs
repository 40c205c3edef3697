//! The CLAP entry point and factory, on `clack-plugin`, which catches panics at every entry.

mod extensions;
mod gui;
mod link;
mod pane;
mod params;
mod plugin;
mod ports;
mod presets;
mod process;
mod remote_controls;
mod tail;
mod width;

use crate::buses::{Bus, Variant, is_ambisonic};
use clack_extensions::preset_discovery::factory::PresetDiscoveryFactoryWrapper;
use clack_plugin::entry::prelude::*;
use clack_plugin::plugin::features::{AMBISONIC, AUDIO_EFFECT, STEREO, SURROUND};
use extensions::Zonal;
use plugin::{MainThread, Shared};
use presets::PresetFactory;
use std::ffi::CStr;

#[unsafe(export_name = "clap_entry")]
pub static ENTRY: EntryDescriptor = clack_plugin::clack_entry!(Factories);

struct Factories {
    plugins: PluginFactoryWrapper<Descriptors>,
    presets: PresetDiscoveryFactoryWrapper<PresetFactory>,
}

impl Entry for Factories {
    fn new(_path: Option<&CStr>) -> Result<Self, EntryLoadError> {
        Ok(Self {
            plugins: PluginFactoryWrapper::new(Descriptors(Variant::all().map(describe).collect())),
            presets: PresetDiscoveryFactoryWrapper::new(PresetFactory::new()),
        })
    }

    fn declare_factories<'a>(&'a self, builder: &mut EntryFactories<'a>) {
        builder.register_factory(&self.plugins).register_factory(&self.presets);
    }
}

fn id(variant: Variant) -> String {
    format!("audio.zonal.{}{}", variant.plugin.key(), if variant.is_wide() { ".64" } else { "" })
}

fn describe(variant: Variant) -> PluginDescriptor {
    let is_ambisonic = Bus::BOTH.into_iter().any(|bus| is_ambisonic(variant.plugin, bus));
    let kinds: &[&CStr] = if is_ambisonic { &[AMBISONIC, SURROUND] } else { &[STEREO] };
    PluginDescriptor::new(&id(variant), &variant.name())
        .with_vendor(super::VENDOR)
        .with_version(super::VERSION)
        .with_description(variant.plugin.purpose())
        .with_features([AUDIO_EFFECT].iter().chain(kinds).copied())
}

/// In the order of [`Variant::all`].
struct Descriptors(Vec<PluginDescriptor>);

impl PluginFactoryImpl for Descriptors {
    fn plugin_count(&self) -> u32 {
        self.0.len() as u32
    }

    fn plugin_descriptor(&self, index: u32) -> Option<&PluginDescriptor> {
        self.0.get(index as usize)
    }

    fn create_plugin<'a>(&'a self, host: HostInfo<'a>, id: &CStr) -> Option<PluginInstance<'a>> {
        let (variant, descriptor) =
            Variant::all().zip(&self.0).find(|(_, descriptor)| descriptor.id() == Some(id))?;
        Some(PluginInstance::new::<Zonal>(
            host,
            descriptor,
            move |host| Ok(Shared::new(variant, host)),
            |_, shared| Ok(MainThread::new(shared)),
        ))
    }
}
