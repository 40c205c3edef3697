//! A small CLAP host on clack-host.

mod requests;

pub use crate::{Buffers, Change};
pub use clack_host::prelude::{EventBuffer, PluginEntry};
use requests::{Host, MainThread, Requests};

use anyhow::{Context, Result, anyhow};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{
    ParamModEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};
use std::collections::HashMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use zonal_core::params::{Param, Plugin as Row, Product, Settings};

pub fn load(bundle: &Path) -> Result<PluginEntry> {
    // SAFETY: it is our own plugin.
    unsafe { PluginEntry::load(bundle) }.with_context(|| bundle.display().to_string())
}

/// One of the port configurations that a plugin offers.
pub struct Config {
    id: ClapId,
    pub widths: (usize, usize),
    pub types: [Option<String>; 2],
}

/// What belongs to the audio thread while a plugin is active.
pub struct Stream {
    processor: StartedPluginAudioProcessor<Host>,
    ports: [AudioPorts; 2],
    pub inputs: Buffers,
    pub outputs: Buffers,
    rate: f64,
    /// The transport's sample at the next block.
    pub position: usize,
    /// A steady tempo, and a loop in beats. Without a tempo the host gives no beats.
    pub tempo: Option<f64>,
    pub cycle: Option<[f64; 2]>,
}

impl Stream {
    /// Processes one block for each list of events. The inputs stay as they are.
    pub fn run<'a>(
        &mut self,
        frames: usize,
        blocks: impl IntoIterator<Item = &'a EventBuffer>,
    ) -> Result<()> {
        let [input_ports, output_ports] = &mut self.ports;
        let inputs = self.inputs.channels(frames).map(InputChannel::variable);
        let channels = AudioPortBufferType::f32_input_only(inputs);
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels = AudioPortBufferType::f32_output_only(self.outputs.channels(frames));
        let mut outputs =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        for events in blocks {
            let events = &events.as_input();
            let replies = &mut OutputEvents::void();
            let transport = playing_at(self.position as f64 / self.rate, self.tempo, self.cycle);
            self.processor.process(
                &inputs,
                &mut outputs,
                events,
                replies,
                None,
                Some(&transport),
            )?;
            self.position += frames;
        }
        Ok(())
    }

    /// For the extensions that belong to the audio thread.
    pub fn handle(&mut self) -> PluginAudioProcessorHandle<'_> {
        self.processor.plugin_handle()
    }

    pub fn reset(&mut self) {
        self.processor.reset();
    }
}

fn playing_at(seconds: f64, tempo: Option<f64>, cycle: Option<[f64; 2]>) -> TransportEvent {
    let mut flags = TransportFlags::HAS_SECONDS_TIMELINE | TransportFlags::IS_PLAYING;
    flags.set(TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE, tempo.is_some());
    flags.set(TransportFlags::IS_LOOP_ACTIVE, cycle.is_some());
    let tempo = tempo.unwrap_or(0.0);
    let [loop_start_beats, loop_end_beats] = cycle.unwrap_or_default().map(BeatTime::from_float);
    TransportEvent {
        header: EventHeader::new_core(0, clack_host::events::EventFlags::empty()),
        flags,
        song_pos_beats: BeatTime::from_float(seconds * tempo / 60.0),
        song_pos_seconds: SecondsTime::from_float(seconds),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats,
        loop_end_beats,
        loop_start_seconds: SecondsTime::from_int(0),
        loop_end_seconds: SecondsTime::from_int(0),
        bar_start: BeatTime::from_int(0),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

/// One instance.
pub struct Plugin {
    pub stream: Option<Stream>,
    pub instance: PluginInstance<Host>,
    pub product: Product,
    row: Row,
    ids: HashMap<Param, ClapId>,
    widths: (usize, usize),
}

impl Plugin {
    pub fn new(entry: &PluginEntry, row: impl Into<Row>) -> Result<Self> {
        let row = row.into();
        Self::with_id(entry, row, &format!("audio.zonal.{}", row.key()))
    }

    pub fn with_id(entry: &PluginEntry, row: impl Into<Row>, id: &str) -> Result<Self> {
        Self::on_track(entry, row, id, None)
    }

    /// In a host that may tell it the channels of its track.
    pub fn on_track(
        entry: &PluginEntry,
        row: impl Into<Row>,
        id: &str,
        channels: Option<u32>,
    ) -> Result<Self> {
        let row = row.into();
        let id = CString::new(id)?;
        let host = HostInfo::new("xtask", "Zonal", "", env!("CARGO_PKG_VERSION"))?;
        let instance = PluginInstance::new(
            |_| Requests::default(),
            |_| MainThread { track_channels: channels.into(), ..MainThread::default() },
            entry,
            &id,
            &host,
        )?;
        let mut plugin = Self {
            stream: None,
            instance,
            product: row.product(),
            row,
            ids: HashMap::new(),
            widths: (0, 0),
        };
        let params = plugin.extension::<PluginParams>()?;
        let mut buffer = ParamInfoBuffer::new();
        for (index, param) in (0..).zip(row.params()) {
            let info = params.get_info(&plugin.instance.plugin_handle(), index, &mut buffer);
            let info = info.filter(|info| info.name == param.name().as_bytes());
            plugin.ids.insert(param, info.with_context(|| format!("no {}", param.name()))?.id);
        }
        Ok(plugin)
    }

    /// An instance that is ready to process blocks of up to 8192 frames.
    pub fn start(
        entry: &PluginEntry,
        row: impl Into<Row>,
        widths: (usize, usize),
        rate: f64,
    ) -> Result<Self> {
        let mut plugin = Self::new(entry, row)?;
        plugin.activate(widths, rate, 8192).map(|()| plugin)
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> Result<E> {
        let extension = self.instance.plugin_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {:?}", E::IDENTIFIERS))
    }

    pub fn widen_track(&mut self, channels: u32) -> Result<()> {
        self.instance.access_handler(|host| host.track_channels.set(Some(channels)));
        self.extension::<clack_extensions::track_info::PluginTrackInfo>()?
            .changed(&self.instance.plugin_handle());
        Ok(())
    }

    pub fn configs(&mut self) -> Result<Vec<Config>> {
        let extension = self.extension::<PluginAudioPortsConfig>()?;
        let handle = self.instance.plugin_handle();
        let mut buffer = AudioPortsConfigBuffer::new();
        let config = |index| {
            let config = extension.get(&handle, index, &mut buffer)?;
            let [input, output] = [config.main_input?, config.main_output?];
            let types = [input, output].map(|port| Some(port.port_type?.0.to_str().ok()?.into()));
            let widths = (input.channel_count as usize, output.channel_count as usize);
            Some(Config { id: config.id, widths, types })
        };
        (0..extension.count(&handle)).map(config).collect::<Option<_>>().context("a bad config")
    }

    /// Selects the ports and starts processing. An active plugin is stopped first.
    pub fn activate(&mut self, widths: (usize, usize), rate: f64, frames: usize) -> Result<()> {
        self.deactivate();
        let config = self.configs()?.into_iter().find(|config| config.widths == widths);
        let config = config.with_context(|| format!("no ports of {widths:?} channels"))?;
        let extension = self.extension::<PluginAudioPortsConfig>()?;
        extension.select(&self.instance.plugin_handle(), config.id)?;
        let min_frames_count = 1;
        let max_frames_count = frames as u32;
        let setup =
            PluginAudioConfiguration { sample_rate: rate, min_frames_count, max_frames_count };
        let processor = self.instance.activate(|_, _| (), setup)?.start_processing();
        self.widths = widths;
        self.stream = Some(Stream {
            processor: processor.map_err(|error| anyhow!("{error}"))?,
            ports: [widths.0, widths.1].map(|width| AudioPorts::with_capacity(width, 1)),
            inputs: Buffers::new(widths.0, frames),
            outputs: Buffers::new(widths.1, frames),
            rate,
            position: 0,
            tempo: None,
            cycle: None,
        });
        Ok(())
    }

    pub fn deactivate(&mut self) {
        if let Some(stream) = self.stream.take() {
            self.instance.deactivate(stream.processor.stop_processing());
        }
    }

    pub fn stream(&mut self) -> Result<&mut Stream> {
        self.stream.as_mut().context("the plugin is not active")
    }

    pub fn id(&self, param: Param) -> ClapId {
        self.ids[&param]
    }

    /// The events for one block, whose samples count from its start.
    pub fn events(&self, changes: impl IntoIterator<Item = Change>) -> EventBuffer {
        let mut events = EventBuffer::new();
        self.add_events(changes, &mut events);
        events
    }

    pub fn add_events(&self, changes: impl IntoIterator<Item = Change>, events: &mut EventBuffer) {
        for (time, param, value) in changes {
            let range = param.range();
            let value = match range.is_continuous() {
                true if value.is_finite() => range.position(range.limit(value)).into(),
                _ => value - range.ends().0,
            };
            events.push(&ParamValueEvent::new(
                time as u32,
                self.id(param),
                Pckn::match_all(),
                value,
            ));
        }
    }

    /// Sets every parameter, and resets the plugin so that none of them glides.
    pub fn jump_to(&mut self, settings: &Settings) -> Result<()> {
        let params = self.row.params().into_iter();
        let events = self.events(params.map(|param| (0, param, settings.get(param))));
        self.flush(&events)?;
        self.stream()?.reset();
        Ok(())
    }

    /// Sends an offset, on CLAP's scale.
    pub fn modulate(&mut self, param: Param, amount: f64) -> Result<()> {
        let mut events = EventBuffer::new();
        events.push(&ParamModEvent::new(0, self.id(param), Pckn::match_all(), amount));
        self.flush(&events)
    }

    fn flush(&mut self, events: &EventBuffer) -> Result<()> {
        let extension = self.extension::<PluginParams>()?;
        let handle = &mut self.stream()?.processor.plugin_handle();
        extension.flush_active(handle, &events.as_input(), &mut OutputEvents::void());
        Ok(())
    }

    /// Processes `input` in blocks. Missing inputs are silent, and `changes` are in order of time.
    pub fn render(
        &mut self,
        input: &[impl AsRef<[f32]>],
        block: usize,
        changes: &[Change],
    ) -> Result<Vec<Vec<f32>>> {
        let length = input[0].as_ref().len();
        let mut output = vec![Vec::new(); self.widths.1];
        for (span, due) in crate::blocks(length, block, changes) {
            let events = self.events(due);
            let frames = span.len();
            let stream = self.stream()?;
            for (index, samples) in stream.inputs.channels(frames).enumerate() {
                match input.get(index) {
                    Some(source) => samples.copy_from_slice(&source.as_ref()[span.clone()]),
                    None => samples.fill(0.0),
                }
            }
            // What a plugin fails to write must show.
            for samples in stream.outputs.channels(frames) {
                samples.fill(f32::NAN);
            }
            stream.run(frames, [&events])?;
            let blocks = stream.outputs.channels(frames);
            for (channel, block) in output.iter_mut().zip(blocks) {
                channel.extend(&*block);
            }
        }
        Ok(output)
    }

    pub fn save(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>()?.save(&self.instance.plugin_handle(), &mut bytes)?;
        Ok(bytes)
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> Result<()> {
        Ok(self.extension::<PluginState>()?.load(&self.instance.plugin_handle(), &mut bytes)?)
    }

    pub fn latency(&mut self) -> Result<usize> {
        Ok(self.extension::<PluginLatency>()?.get(&self.instance.plugin_handle()) as usize)
    }

    /// Gives the plugin the callback that it asked for.
    pub fn idle(&mut self) {
        if self.instance.access_shared_handler(|requests| requests.callback.swap(false, Relaxed)) {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// Whether the plugin has asked for a restart, once it has had its callback.
    pub fn wants_restart(&mut self) -> bool {
        self.idle();
        self.instance.access_shared_handler(|requests| requests.restart.swap(false, Relaxed))
    }

    /// Has the host answer the plugin's calls from within them.
    pub fn answer_at_once(&mut self) {
        let raw = std::ptr::from_ref(self.instance.raw_instance()).cast_mut();
        self.instance.access_shared_handler(|requests| requests.answered.store(raw, Relaxed));
    }

    /// The size that the editor has last asked for.
    pub fn has_asked_for_menu(&self) -> bool {
        self.instance.access_handler(|main_thread| main_thread.menu.get().is_some())
    }

    pub fn take_window_size(&mut self) -> Option<[u32; 2]> {
        self.instance.access_shared_handler(|requests| requests.window_size.lock().ok()?.take())
    }

    /// The continuous values that the editor of an inactive plugin has set since the last call.
    pub fn edits(&mut self) -> Result<Vec<(Param, f64)>> {
        let extension = self.extension::<PluginParams>()?;
        let mut events = EventBuffer::new();
        let mut handle = self.instance.inactive_plugin_handle().context("the plugin is active")?;
        extension.flush(&mut handle, &InputEvents::empty(), &mut events.as_output());
        let edit = |event: &ParamValueEvent| {
            let (&param, _) = self.ids.iter().find(|(_, id)| Some(**id) == event.param_id())?;
            Some((param, param.range().value_at(event.value() as f32)))
        };
        Ok(events.iter().filter_map(|event| edit(event.as_event()?)).collect())
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
