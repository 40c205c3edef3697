//! What hosts see of the plugins.

use crate::{RATE, bundled, start};
use clack_extensions::ambisonic::{
    AmbisonicConfig, AmbisonicNormalization, AmbisonicOrdering, PluginAmbisonic,
};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use std::ffi::CString;
use std::fmt::Write;
use zonal_core::params::{Param, Product, Settings};
use zonal_testhost::clap::Plugin;

/// Projects depend on all of this. Lines may be added to the fixture, and never changed.
#[test]
fn ids_ranges_and_choices_are_those_that_were_released() {
    let entry = bundled();
    let mut listing = String::new();
    let descriptors = entry.get_plugin_factory().unwrap().plugin_descriptors();
    let usual = descriptors.filter(|each| !each.id().unwrap().to_bytes().ends_with(b".64"));
    for (descriptor, &product) in usual.zip(zonal_core::params::Plugin::ALL) {
        writeln!(listing, "{:?} {:?}", descriptor.id().unwrap(), descriptor.name().unwrap())
            .unwrap();
        let mut plugin = Plugin::new(&entry, product).unwrap();
        let params = plugin.extension::<PluginParams>().unwrap();
        let mut buffer = ParamInfoBuffer::new();
        let handle = plugin.instance.plugin_handle();
        for (index, param) in (0..).zip(product.params()) {
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            let text = |value| {
                String::from_utf8(
                    params.value_to_text(&handle, info.id, value, &mut [0; 64]).unwrap().to_vec(),
                )
                .unwrap()
            };
            let step = if param.range().is_continuous() { 0.5 } else { 1.0 };
            let values: Vec<String> = (0..=(info.max_value / step) as u8)
                .map(|place| text(step * f64::from(place)))
                .collect();
            let id = info.id.get();
            let name = param.name();
            let default = text(info.default_value);
            writeln!(listing, "  {id} {} ({name}) = {default}: {}", param.id(), values.join(", "))
                .unwrap();
        }
        assert!(params.get_info(&handle, params.count(&handle), &mut buffer).is_none());
    }
    // New lines can be copied from here.
    std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/interface.txt"), &listing).unwrap();
    let released =
        std::fs::read_to_string(xtask::root().join("xtask/tests/fixtures/interface.txt")).unwrap();
    for (now, released) in listing.lines().zip(released.lines()) {
        assert_eq!(now, released);
    }
    assert_eq!(listing.lines().count(), released.lines().count());
}

#[test]
fn text_is_read_in_any_spelling_and_refused_if_it_is_no_value() {
    let mut panner = Plugin::new(&bundled(), Product::Panner).unwrap();
    let params = panner.extension::<PluginParams>().unwrap();
    let mut read = |param, text: &str| {
        let id = panner.id(param);
        params.text_to_value(&panner.instance.plugin_handle(), id, &CString::new(text).unwrap())
    };
    assert_eq!(["90", "450°", "90,0 DEG"].map(|text| read(Param::Azimuth, text)), [Some(0.75); 3]);
    assert_eq!(read(Param::Format, "fuma"), Some(2.0));
    assert_eq!(["", "left", "NaN", "inf"].map(|text| read(Param::Azimuth, text)), [None; 4]);
    assert_eq!(read(Param::Format, "B"), None);
}

#[test]
fn every_port_configuration_runs_at_the_order_that_fits() {
    for product in Product::ALL {
        let mut plugin = Plugin::new(&bundled(), product).unwrap();
        let configs = plugin.configs().unwrap();
        assert!((1..=64).all(|width| configs.iter().any(|config| config.widths.1 == width)));
        for config in configs {
            let (inputs, outputs) = config.widths;
            plugin.activate(config.widths, RATE, 512).unwrap();
            let aimed =
                Settings::new(product).with(Param::Azimuth, 17.0).with(Param::Elevation, 23.0);
            plugin.jump_to(&aimed).unwrap();
            let output = plugin.render(&vec![vec![0.1; 400]; inputs], 200, &[]).unwrap();
            assert!(
                output.concat().iter().all(|sample| sample.is_finite()) && output[0][399] != 0.0,
                "{product:?} {:?}",
                config.widths
            );
            if product == Product::Panner && outputs != 2 {
                assert_eq!(
                    output.iter().filter(|channel| channel[399] != 0.0).count(),
                    outputs.isqrt().pow(2)
                );
            }
            let is_typed = config.types[1].as_deref() == Some("ambisonic");
            assert_eq!(
                is_typed,
                product.writes_ambisonics() && outputs > 1 && outputs.isqrt().pow(2) == outputs
            );
        }
        assert!(String::from_utf8(plugin.save().unwrap()).unwrap().contains("\"order\":7.0"));
    }
}

#[test]
fn ambisonic_ports_say_their_convention() {
    let mut panner = start(&Settings::new(Product::Panner), (2, 16));
    let extension = panner.extension::<PluginAmbisonic>().unwrap();
    let convention = |panner: &mut Plugin, is_input| {
        let config = extension.get_config(&panner.instance.plugin_handle(), is_input, 0)?;
        Some((config.ordering()?, config.normalization()?))
    };
    assert_eq!(convention(&mut panner, true), None);
    assert_eq!(
        convention(&mut panner, false),
        Some((AmbisonicOrdering::ACN, AmbisonicNormalization::SN3D))
    );
    let takes_fuma = |panner: &mut Plugin| {
        let fuma = AmbisonicConfig::new(AmbisonicOrdering::FuMa, AmbisonicNormalization::MaxN);
        extension.is_config_supported(&panner.instance.plugin_handle(), fuma)
    };
    assert!(!takes_fuma(&mut panner));
    panner.render(&[[0.0]], 1, &[(0, Param::Format, 2.0)]).unwrap();
    panner.deactivate();
    assert!(takes_fuma(&mut panner));
    assert_eq!(
        convention(&mut panner, false),
        Some((AmbisonicOrdering::FuMa, AmbisonicNormalization::MaxN))
    );
}

#[test]
fn latency_changes_only_through_a_restart() {
    let mut decoder = start(&Settings::new(Product::Decoder), (4, 4));
    assert_eq!((decoder.latency().unwrap(), decoder.wants_restart()), (128, false));
    decoder.render(&[[0.0]], 1, &[(0, Param::Output, 2.0)]).unwrap();
    assert_eq!((decoder.latency().unwrap(), decoder.wants_restart()), (128, true));
    decoder.activate((4, 4), RATE, 64).unwrap();
    assert_eq!((decoder.latency().unwrap(), decoder.wants_restart()), (0, false));
}
