//! How a CLAP host finds widths, parameters and presets.

use crate::{RATE, bundled};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::configurable_audio_ports::*;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::preset_discovery::prelude::{Location, PluginPresetLoad};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use std::collections::HashMap;
use std::ffi::CString;
use zonal_core::files::preset::Preset;
use zonal_core::files::state::State;
use zonal_core::params::{Field, Param, Product, Settings};
use zonal_testhost::clap::Plugin;

fn widths(plugin: &mut Plugin) -> [u32; 2] {
    let ports = plugin.extension::<PluginAudioPorts>().unwrap();
    let mut buffer = AudioPortInfoBuffer::new();
    let handle = plugin.instance.plugin_handle();
    [true, false]
        .map(|is_input| ports.get(&handle, 0, is_input, &mut buffer).unwrap().channel_count)
}

#[test]
fn first_configuration_with_the_right_outputs_has_the_useful_inputs() {
    for (product, outputs, inputs) in [
        (Product::Panner, 64, 2),
        (Product::Panner, 4, 2),
        (Product::Multi, 36, 64),
        (Product::Beam, 2, 64),
        (Product::Decoder, 2, 64),
        (Product::Decoder, 64, 64),
        (Product::Decoder, 16, 16),
    ] {
        let configs = Plugin::new(&bundled(), product).unwrap().configs().unwrap();
        let first = configs.iter().find(|config| config.widths.1 == outputs).unwrap();
        assert_eq!(first.widths.0, inputs, "{product:?}");
    }
}

#[test]
fn wide_plugins_start_at_order_7() {
    for product in Product::ALL {
        let id = format!("audio.zonal.{}.64", product.key());
        let inputs = if product == Product::Panner { 2 } else { 64 };
        assert_eq!(widths(&mut Plugin::with_id(&bundled(), product, &id).unwrap()), [inputs, 64]);
    }
}

#[test]
fn any_widths_can_be_configured_and_a_refused_request_changes_nothing() {
    let mut decoder = Plugin::new(&bundled(), Product::Decoder).unwrap();
    let extension = decoder.extension::<PluginConfigurableAudioPorts>().unwrap();
    let mut configure = |inputs, outputs, port| {
        let request = |is_input, width| {
            AudioPortRequest::new(is_input, port, AudioPortRequestDetails::untyped(width))
        };
        let requests = [request(true, inputs), request(false, outputs)];
        let mut handle = decoder.instance.inactive_plugin_handle().unwrap();
        let can = extension.can_apply_configuration(&mut handle, &requests);
        assert_eq!(extension.apply_configuration(&mut handle, &requests), can);
        (can, widths(&mut decoder))
    };
    assert_eq!(configure(36, 12, 0), (true, [36, 12]));
    for (inputs, outputs, port) in [(4, 65, 0), (0, 2, 0), (4, 2, 1)] {
        assert_eq!(configure(inputs, outputs, port), (false, [36, 12]));
    }
}

#[test]
fn parameters_come_in_groups_of_at_most_eight_and_each_is_on_a_page() {
    for product in Product::ALL {
        let mut plugin = Plugin::new(&bundled(), product).unwrap();
        let ids: Vec<_> = product.params().into_iter().map(|param| plugin.id(param)).collect();
        let direction = match product {
            Product::Panner => vec![Param::Azimuth, Param::Elevation],
            Product::Multi | Product::Beam => {
                vec![Param::Source(0, Field::Azimuth), Param::Source(0, Field::Elevation)]
            }
            _ => Vec::new(),
        };
        let main = direction.into_iter().chain([Param::Morph, Param::Order]);
        let main: Vec<_> = main.map(|param| Some(plugin.id(param))).collect();
        let params = plugin.extension::<PluginParams>().unwrap();
        let remote = plugin.extension::<PluginRemoteControls>().unwrap();
        let handle = plugin.instance.plugin_handle();
        let mut groups = HashMap::new();
        for index in 0..params.count(&handle) {
            let module = params
                .get_info(&handle, index, &mut ParamInfoBuffer::new())
                .unwrap()
                .module
                .to_vec();
            *groups.entry(module).or_insert(0) += 1;
        }
        assert!(groups.iter().all(|(name, &count)| !name.is_empty() && count <= 8), "{product:?}");

        let page = |index| {
            remote.get(&handle, index, &mut RemoteControlsPageBuffer::new()).unwrap().param_ids
        };
        let pages: Vec<_> = (0..remote.count(&handle)).map(page).collect();
        assert!(pages[0].starts_with(&main), "{product:?}");
        assert!(ids.into_iter().all(|id| pages.as_flattened().contains(&Some(id))), "{product:?}");
    }
}

#[test]
fn every_preset_file_loads_by_its_key_and_by_its_path() {
    for file in xtask::root().join("assets/presets").read_dir().unwrap() {
        let path = file.unwrap().path();
        let expected = Settings::new(Product::Decoder)
            .with_all(Preset::read(&path).unwrap().values_for(Product::Decoder));
        let [key, place] = [path.file_stem().unwrap(), path.as_os_str()]
            .map(|text| CString::new(text.to_str().unwrap()).unwrap());
        for (location, key) in
            [(Location::Plugin, Some(&*key)), (Location::File { path: &place }, None)]
        {
            let mut decoder = Plugin::start(&bundled(), Product::Decoder, (4, 2), RATE).unwrap();
            let extension = decoder.extension::<PluginPresetLoad>().unwrap();
            let handle = decoder.instance.plugin_handle();
            assert!(
                extension.load_from_location(&handle, Location::Plugin, Some(c"none")).is_err()
            );
            extension.load_from_location(&handle, location, key).unwrap();
            let saved = State::from_bytes(&decoder.save().unwrap(), Product::Decoder).unwrap();
            assert!(saved.settings == expected, "{path:?}");
        }
    }
}
