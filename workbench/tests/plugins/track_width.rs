//! What a CLAP plugin says before it is active: its width, which is its track's, and its tail.

use crate::allocator::linked;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use zonal_core::params::Product;
use zonal_testhost::clap::Plugin;

fn decoder(id: &str, channels: u32) -> Plugin {
    Plugin::on_track(&linked(), Product::Decoder, id, Some(channels)).unwrap()
}

fn inputs(plugin: &mut Plugin) -> u32 {
    let ports = plugin.extension::<PluginAudioPorts>().unwrap();
    let mut buffer = AudioPortInfoBuffer::new();
    ports.get(&plugin.instance.plugin_handle(), 0, true, &mut buffer).unwrap().channel_count
}

#[test]
fn plugin_is_as_wide_as_its_track_unless_the_host_or_the_user_has_chosen() {
    for (channels, expected) in [(4, 4), (36, 36), (64, 64), (128, 64)] {
        let mut plugin = decoder("audio.zonal.decoder", channels);
        assert_eq!(inputs(&mut plugin), expected);
        assert_eq!(plugin.configs().unwrap()[0].widths.0, expected as usize);
        plugin.widen_track(25).unwrap();
        assert_eq!(inputs(&mut plugin), 25);
        plugin.activate((9, 9), 48_000.0, 64).unwrap();
        plugin.deactivate();
        plugin.widen_track(49).unwrap();
        assert_eq!(inputs(&mut plugin), 9);
    }
    assert_eq!(inputs(&mut decoder("audio.zonal.decoder.64", 4)), 64);
}

#[test]
fn older_project_keeps_its_width_however_often_it_is_saved() {
    let mut state = br#"{"zonal_format": 4, "plugin": "decoder", "parameters": {}}"#.to_vec();
    for _ in 0..2 {
        let mut plugin = decoder("audio.zonal.decoder", 128);
        plugin.activate((64, 64), 48_000.0, 64).unwrap();
        plugin.load(&state).unwrap();
        assert_eq!(inputs(&mut plugin), 64, "ports stay while it is active");
        plugin.deactivate();
        assert_eq!(inputs(&mut plugin), 16);
        state = plugin.save().unwrap();
        plugin.activate((64, 64), 48_000.0, 64).unwrap();
        assert_eq!(inputs(&mut plugin), 64, "the host has the last word");
    }
}

#[test]
fn tail_is_known_before_activation() {
    let plugin = decoder("audio.zonal.decoder", 16);
    let raw = plugin.instance.raw_instance();
    // SAFETY: they are the plugin's own functions. The extension is a struct of one of them.
    let tail = unsafe {
        let extension = raw.get_extension.unwrap()(raw, c"clap.tail".as_ptr());
        (*extension.cast::<extern "C" fn(*const ()) -> u32>())(std::ptr::from_ref(raw).cast())
    };
    assert!((256..48_000).contains(&tail), "{tail}");
}
