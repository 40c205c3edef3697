//! Audio ports, their configurations and `clap.ambisonic`.

use super::plugin::MainThread;
use crate::Widths;
use crate::buses::{Bus, bus_name, is_ambisonic};
use clack_extensions::ambisonic::*;
use clack_extensions::audio_ports::*;
use clack_extensions::audio_ports_config::*;
use clack_extensions::configurable_audio_ports::*;
use clack_plugin::prelude::*;
use zonal_core::params::Plugin;
use zonal_core::{Format, MAX_CHANNELS};

/// Hosts store this.
fn config_id(widths: Widths) -> ClapId {
    ClapId::new((100 * widths.inputs + widths.outputs) as u32)
}

/// A width that is no full order has no type, so that no host misreads it.
fn port_type(plugin: Plugin, widths: Widths, bus: Bus) -> Option<AudioPortType<'static>> {
    match bus.width(widths) {
        1 => Some(AudioPortType::MONO),
        2 => Some(AudioPortType::STEREO),
        _ if bus.holds_whole_orders(plugin, widths) => Some(AudioPortType::AMBISONIC),
        _ => None,
    }
}

fn describe_port(plugin: Plugin, widths: Widths, bus: Bus) -> AudioPortInfo<'static> {
    let are_alike = widths.inputs == widths.outputs
        && port_type(plugin, widths, Bus::Input) == port_type(plugin, widths, Bus::Output);
    AudioPortInfo {
        id: ClapId::new(bus as u32),
        name: bus_name(plugin, bus).as_bytes(),
        flags: AudioPortFlags::IS_MAIN,
        channel_count: bus.width(widths) as u32,
        port_type: port_type(plugin, widths, bus),
        in_place_pair: are_alike.then_some(ClapId::new(1 - bus as u32)),
    }
}

fn convention(format: Format) -> AmbisonicConfig {
    use {AmbisonicNormalization::*, AmbisonicOrdering::*};
    match format {
        Format::AmbiX => AmbisonicConfig::new(ACN, SN3D),
        Format::N3d => AmbisonicConfig::new(ACN, N3D),
        Format::FuMa => AmbisonicConfig::new(FuMa, MaxN),
        Format::CircularSn2d => AmbisonicConfig::new(ACN, SN2D),
        Format::CircularN2d => AmbisonicConfig::new(ACN, N2D),
    }
}

impl MainThread<'_> {
    fn offered_widths(&self, id: ClapId) -> Option<Widths> {
        self.offered().find(|&widths| config_id(widths) == id)
    }

    /// That of `Format` or `Output Format`, for a bus that carries harmonics.
    fn convention_of(&self, bus: Bus) -> Option<AmbisonicConfig> {
        let format = self.link.announced().formats[bus as usize];
        is_ambisonic(self.instance.plugin, bus).then(|| convention(format))
    }

    /// The widths after `requests`, unless one cannot be met. Any width that suits goes, whatever its type, but
    /// an Ambisonic port has its own convention and no other.
    fn requested_widths(&self, requests: &[AudioPortRequest]) -> Option<Widths> {
        let mut widths = self.instance.widths();
        for request in requests {
            let details = request.details();
            let width = details.channel_count() as usize;
            let has_details = !details.raw_details().is_null();
            let is_foreign = has_details
                && details
                    .downcast::<AmbisonicLayout>()
                    .zip(self.convention_of(Bus::from_is_input(request.is_input())))
                    .is_some_and(|(asked, own)| *asked.config != own);
            if request.port_index() != 0 || !(1..=MAX_CHANNELS).contains(&width) || is_foreign {
                return None;
            }
            *(if request.is_input() { &mut widths.inputs } else { &mut widths.outputs }) = width;
        }
        Some(widths).filter(|widths| widths.suit(self.instance.plugin))
    }
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, _is_input: bool) -> u32 {
        1
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        if index == 0 {
            writer.set(&describe_port(
                self.instance.plugin,
                self.instance.widths(),
                Bus::from_is_input(is_input),
            ));
        }
    }
}

impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        self.offered().count() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let Some(widths) = self.offered().nth(index as usize) else { return };
        let main_port = |bus: Bus| MainPortInfo {
            channel_count: bus.width(widths) as u32,
            port_type: port_type(self.instance.plugin, widths, bus),
        };
        writer.write(&AudioPortsConfiguration {
            id: config_id(widths),
            name: format!("{} in, {} out", widths.inputs, widths.outputs).as_bytes(),
            input_port_count: 1,
            output_port_count: 1,
            main_input: Some(main_port(Bus::Input)),
            main_output: Some(main_port(Bus::Output)),
        });
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let widths = self.offered_widths(id).ok_or(PluginError::Message("no such ports"))?;
        self.link.choose_widths(widths);
        Ok(())
    }
}

impl PluginAudioPortsConfigInfoImpl for MainThread<'_> {
    fn current_config(&self) -> Option<ClapId> {
        let widths = self.instance.widths();
        self.offered().any(|each| each == widths).then(|| config_id(widths))
    }

    fn get(&self, id: ClapId, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        if index == 0
            && let Some(widths) = self.offered_widths(id)
        {
            writer.set(&describe_port(self.instance.plugin, widths, Bus::from_is_input(is_input)));
        }
    }
}

impl PluginConfigurableAudioPortsImpl for MainThread<'_> {
    fn can_apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        self.requested_widths(requests).is_some()
    }

    fn apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        let Some(widths) = self.requested_widths(requests) else { return false };
        self.link.choose_widths(widths);
        true
    }
}

impl PluginAmbisonicImpl for MainThread<'_> {
    fn is_config_supported(&self, asked: AmbisonicConfig) -> bool {
        Bus::BOTH.into_iter().any(|bus| self.convention_of(bus) == Some(asked))
    }

    fn get_config(&self, is_input: bool, index: u32) -> Option<AmbisonicConfig> {
        let bus = Bus::from_is_input(is_input);
        if index != 0 || !bus.holds_whole_orders(self.instance.plugin, self.instance.widths()) {
            return None;
        }
        self.convention_of(bus)
    }
}
