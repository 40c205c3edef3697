//! `clap.preset-load`, and the discovery factory that lists the built-in presets in a host's browser.

use super::plugin::MainThread;
use crate::buses::Variant;
use crate::presets::{BUILT_IN, HALLS};
use clack_extensions::preset_discovery::prelude::*;
use clack_plugin::prelude::PluginError;
use std::ffi::{CStr, CString};
use zonal_core::Error;
use zonal_core::files::preset::Preset;

fn c_string(text: &str) -> CString {
    CString::new(text).unwrap_or_default()
}

fn find(location: Location, key: Option<&CStr>) -> zonal_core::Result<Preset> {
    if let Location::File { path } = location {
        return Preset::read((*path.to_string_lossy()).as_ref());
    }
    let key = key.unwrap_or_default().to_string_lossy();
    let found = BUILT_IN.iter().chain(&HALLS).find(|preset| preset.key == key);
    found.ok_or_else(|| Error::new(format!("there is no built-in preset \"{key}\"")))?.preset()
}

impl PluginPresetLoadImpl for MainThread<'_> {
    fn load_from_location(
        &self,
        location: Location,
        key: Option<&CStr>,
    ) -> Result<(), PluginError> {
        let host = self.link.main_thread();
        let callbacks = host.get_extension::<HostPresetLoad>();
        let preset = find(location, key).inspect_err(|error| {
            if let Some(callbacks) = callbacks {
                callbacks.on_error(&host, location, key, 0, Some(&c_string(&error.to_string())));
            }
        })?;
        self.instance.apply_preset(&preset);
        self.link.tell_new_values();
        if let Some(callbacks) = callbacks {
            callbacks.loaded(&host, location, key);
        }
        Ok(())
    }
}

pub(super) struct PresetFactory(ProviderDescriptor);

impl PresetFactory {
    pub fn new() -> Self {
        let descriptor = ProviderDescriptor::new("audio.zonal.presets", "Zonal presets");
        Self(descriptor.with_vendor(crate::host::VENDOR))
    }
}

impl PresetDiscoveryFactoryImpl for PresetFactory {
    fn provider_count(&self) -> u32 {
        1
    }

    fn provider_descriptor(&self, index: u32) -> Option<&ProviderDescriptor> {
        (index == 0).then_some(&self.0)
    }

    fn create_provider<'a>(
        &'a self,
        indexer: IndexerInfo<'a>,
        id: &CStr,
    ) -> Option<ProviderInstance<'a>> {
        let declare = |mut indexer: Indexer| {
            let flags = Flags::IS_FACTORY_CONTENT;
            let location = LocationInfo { name: c"Zonal", flags, location: Location::Plugin };
            indexer.declare_location(location)?;
            Ok(BuiltInPresets)
        };
        (self.0.id() == Some(id)).then(|| ProviderInstance::new(indexer, &self.0, declare))
    }
}

struct BuiltInPresets;

impl ProviderImpl<'_> for BuiltInPresets {
    fn get_metadata(
        &mut self,
        location: Location,
        receiver: &mut MetadataReceiver,
    ) -> Result<(), PluginError> {
        if location != Location::Plugin {
            return Err(PluginError::Message("all presets are in the plugin itself"));
        }
        for built_in in BUILT_IN.iter().chain(&HALLS) {
            let (name, key) = (c_string(&built_in.preset()?.name), c_string(built_in.key));
            let Ok(entry) = receiver.begin_preset(Some(&name), Some(&key)) else { break };
            for variant in Variant::all().filter(|variant| built_in.suits(variant.plugin)) {
                entry.add_plugin_id(UniversalPluginId::clap(&c_string(&super::id(variant))));
            }
            entry.set_description(&c_string(built_in.purpose));
        }
        Ok(())
    }
}
