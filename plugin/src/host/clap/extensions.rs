//! The parts of a CLAP plugin, and the extensions that it has.

use super::plugin::{MainThread, Shared};
use super::process::AudioThread;
use super::tail::Tail;
use crate::host::window;
use clack_extensions::ambisonic::PluginAmbisonic;
use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::{PluginAudioPortsConfig, PluginAudioPortsConfigInfo};
use clack_extensions::configurable_audio_ports::PluginConfigurableAudioPorts;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::PluginParams;
use clack_extensions::preset_discovery::PluginPresetLoad;
use clack_extensions::remote_controls::PluginRemoteControls;
use clack_extensions::render::PluginRender;
use clack_extensions::state::PluginState;
use clack_extensions::track_info::PluginTrackInfo;
use clack_plugin::prelude::*;

pub(super) struct Zonal;

impl Plugin for Zonal {
    type AudioProcessor<'a> = AudioThread<'a>;
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread<'a>;

    fn declare_extensions(builder: &mut PluginExtensions<Self>, _: Option<&Shared>) {
        builder
            .register::<PluginAmbisonic>()
            .register::<PluginAudioPorts>()
            .register::<PluginAudioPortsConfig>()
            .register::<PluginAudioPortsConfigInfo>()
            .register::<PluginConfigurableAudioPorts>()
            .register::<PluginLatency>()
            .register::<PluginParams>()
            .register::<PluginPresetLoad>()
            .register::<PluginRemoteControls>()
            .register::<PluginRender>()
            .register::<PluginState>()
            .register::<Tail>()
            .register::<PluginTrackInfo>();
        if window::can_open() {
            builder.register::<PluginGui>();
        }
    }
}
