//! One plugin instance, as every thread and both formats see it.

mod saving;

use crate::buses::Widths;
use crate::editor::pages::Page;
use crate::history::{Answer, History};
use crate::osc::Osc;
use crate::running::Running;
use crate::scene::{self, Member};
use crate::shared::changed::ChangedParams;
use crate::shared::decoder_loader::{DecoderLoader, RoomAndHead};
use crate::shared::host_menu::HostMenu;
use crate::shared::meters::Meters;
use crate::shared::outbox::{Edit, Outbox};
use crate::shared::parameters::Parameters;
use parking_lot::Mutex;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use try_lock::{Locked, TryLock};
use zonal_core::dsp::{
    Hall, Processor, Setup, diffuse_tail, hold_tail, longest_band_tail, longest_way,
};
use zonal_core::files::tags::Tag;
use zonal_core::microphone::{self, Array};
use zonal_core::params::{ArrayModel, Output, Param, Plugin, Settings};
use zonal_core::{Format, Result};

pub struct Instance {
    pub(crate) plugin: Plugin,
    pub(crate) parameters: Arc<Parameters>,
    /// The values that a VST3 host has given to the controller, and maybe to no queue.
    pub(crate) changed_on_controller: ChangedParams,
    pub(crate) meters: Meters,
    pub(crate) outbox: Arc<Outbox>,
    pub(crate) host_menu: HostMenu,
    pub(crate) member: Arc<Member>,
    /// These two outlast the editor's window.
    pub(crate) history: Mutex<History>,
    pub(crate) answers: Mutex<HashMap<Param, Answer>>,
    /// A Decoder's alone.
    pub(crate) loader: Option<DecoderLoader>,
    /// A Microphone's `Own` array.
    pub(crate) own_array: Mutex<Option<Array>>,
    /// The editor's size, once someone has changed it.
    pub(crate) window: Mutex<Option<[u32; 2]>>,
    pub(crate) page: Mutex<Page>,
    /// Counts the starts and ends of state loads, so it is odd during one.
    pub(crate) loads: AtomicU32,
    /// The latency that the host counts on. Until it restarts the plugin, no output has less.
    pub(crate) told_latency: AtomicU32,
    /// The audio thread only ever tries this lock, which others take only while it is stopped.
    pub(crate) running: TryLock<Option<Running>>,
    /// The last sample rate, and the widths.
    bus: Mutex<(f64, Widths)>,
    /// What the audio thread needs to know of those.
    has_two_outputs: AtomicBool,
    /// The VST3 arrangement of the bus that is not Ambisonic, or 0.
    pub(crate) host_speakers: AtomicU64,
    /// The longest tail since the last activation.
    pub(crate) tail: AtomicU32,
    pub(crate) osc: Osc,
    /// Whether the host renders to a file, which leaves a tracker out.
    pub(crate) is_offline: AtomicBool,
    /// Whether it has no track, but the widths that flags gave.
    pub(crate) is_standalone: AtomicBool,
    /// As in [`Extras`](zonal_core::files::state::Extras).
    pub(crate) preset_name: Mutex<String>,
    pub(crate) keeps_width: AtomicBool,
}

impl Instance {
    pub fn new(plugin: impl Into<Plugin>, widths: Widths) -> Arc<Self> {
        let plugin = plugin.into();
        let parameters = Arc::new(Parameters::new(plugin));
        let outbox = Arc::new(Outbox::new(parameters.entries().len()));
        let instance = Arc::new(Self {
            plugin,
            meters: Meters::new(plugin),
            osc: Osc::new(parameters.clone(), outbox.clone()),
            member: Arc::new(Member::new(parameters.clone(), outbox.clone())),
            outbox,
            parameters,
            host_menu: HostMenu::default(),
            history: Mutex::default(),
            answers: Mutex::default(),
            changed_on_controller: ChangedParams::default(),
            loader: plugin.has(Param::Output).then(DecoderLoader::default),
            own_array: Mutex::default(),
            window: Mutex::new(None),
            page: Mutex::new(Page::first_of(plugin)),
            loads: AtomicU32::new(0),
            running: TryLock::new(None),
            bus: Mutex::new((48_000.0, widths)),
            has_two_outputs: AtomicBool::new(widths.outputs == 2),
            told_latency: AtomicU32::new(0),
            host_speakers: AtomicU64::new(0),
            tail: AtomicU32::new(0),
            is_offline: AtomicBool::new(false),
            is_standalone: AtomicBool::new(false),
            preset_name: Mutex::default(),
            keeps_width: AtomicBool::new(false),
        });
        instance.told_latency.store(instance.latency(), Ordering::Relaxed);
        instance
    }

    /// The values as they sound.
    pub fn settings(&self) -> Settings {
        self.parameters.settings()
    }

    /// Sets a parameter as a host would between blocks.
    pub fn set(&self, param: Param, value: f64) {
        self.parameters.set(param, value);
    }

    /// Offsets a parameter by a share of its range, as a CLAP host would between blocks.
    pub fn modulate(&self, param: Param, offset: f64) {
        if let Some(entry) = self.parameters.entry(param) {
            entry.modulate(offset);
            self.parameters.changed.announce(entry.place);
            self.parameters.request_repaint();
        }
    }

    /// Takes the name and the colour that the host has for the track.
    pub fn set_track(&self, track: Tag) {
        *self.member.track.lock() = track;
        self.parameters.request_repaint();
    }

    /// Nothing is measured for an editor that is not showing.
    pub(crate) fn set_watched(&self, is_watched: bool) {
        if self.meters.set_watched(is_watched) != is_watched {
            scene::count_watcher(is_watched);
        }
    }

    /// The oldest step of a gesture that the host has not been told of.
    #[inline]
    pub fn take_edit(&self) -> Option<(Param, Edit)> {
        self.outbox.pop()
    }

    pub fn widths(&self) -> Widths {
        self.bus.lock().1
    }

    /// Takes effect with the next activation. Both are from 1 to 64.
    pub fn set_widths(&self, widths: Widths) {
        self.bus.lock().1 = widths;
        self.has_two_outputs.store(widths.outputs == 2, Ordering::Relaxed);
        self.parameters.request_repaint();
    }

    pub(crate) fn setup(&self) -> Setup {
        let (rate, widths) = *self.bus.lock();
        Setup::new(rate, widths.inputs, widths.outputs)
            .expect("only valid rates and widths are kept")
            .with_host_speakers(self.host_speakers.load(Ordering::Relaxed))
            .with_own_array(self.own_array.lock().as_ref())
    }

    /// The formats of the input and the output, as far as they are Ambisonic.
    pub(crate) fn formats(&self) -> [Format; 2] {
        let format = Format::ALL[self.parameters.value(Param::Format) as usize];
        let wanted = (self.parameters.value(Param::OutputFormat) as usize).checked_sub(1);
        [format, format.converted_to(wanted.map(|place| Format::ALL[place]))]
    }

    /// In samples, for the parameters as they stand.
    pub(crate) fn latency(&self) -> u32 {
        let latency = match self.parameters.entry(Param::Output) {
            Some(output) => Output::ALL[output.value() as usize].latency(),
            None if self.is_binaural() => Output::Headphones.latency(),
            None if self.plugin == Plugin::Microphone => microphone::LATENCY,
            None => 0,
        };
        latency as u32
    }

    fn is_binaural(&self) -> bool {
        self.has_two_outputs.load(Ordering::Relaxed)
            && self.parameters.value(Param::Binaural) != 0.0
    }

    /// In samples, for the parameters as they stand. That of a room is known only once it plays.
    pub(crate) fn tail_at(&self, rate: f64) -> u32 {
        let rate = rate.min(Setup::HIGHEST_RATE);
        let of_head = match self.latency() {
            0 => 0,
            latency => latency + zonal_core::head::filter_length(rate) as u32,
        };
        let has_bands = self.parameters.value(Param::Bands) > 1.0;
        let of_bands = if has_bands { longest_band_tail(rate) } else { 0 };
        let of_hold = if self.parameters.value(Param::Hold) != 0.0 { hold_tail(rate) } else { 0 };
        // Its sound goes through the bands twice.
        let of_diffuse = if self.parameters.value(Param::Diffuse) > 0.0 {
            diffuse_tail(rate) + of_bands
        } else {
            0
        };
        let is_on = |param: Param| {
            self.parameters.entry(param).is_some_and(|entry| entry.value() > param.range().ends().0)
        };
        let of_hall = if is_on(Param::Reverb) {
            Hall::with(|param| self.parameters.value(param)).tail(rate)
        } else {
            0
        };
        let of_ways =
            if is_on(Param::Doppler) || is_on(Param::Walls) { longest_way(rate) } else { 0 };
        of_head + (of_bands + of_hold + of_diffuse + of_hall + of_ways) as u32
    }

    /// In samples. The audio thread may ask for this.
    #[inline]
    pub(crate) fn tail(&self) -> u32 {
        self.tail.load(Ordering::Relaxed)
    }

    /// The same for a host, which may ask before it has given a sample rate.
    pub(crate) fn tail_for_host(&self) -> u32 {
        match self.tail() {
            0 => self.tail_at(48_000.0),
            tail => tail,
        }
    }

    /// Builds all that the audio callback needs.
    pub fn activate(&self, rate: f64) -> Result<()> {
        let widths = self.widths();
        Setup::new(rate, widths.inputs, widths.outputs)?;
        self.bus.lock().0 = rate;
        self.osc.retry();
        let setup = self.setup();
        let loads = self.loads.load(Ordering::SeqCst);
        let processor = match &self.loader {
            Some(loader) => loader.start(self.settings(), setup),
            None if self.plugin == Plugin::Microphone => {
                Processor::microphone(self.settings(), setup, self.own_array.lock().clone())
            }
            None => Processor::new(self.settings(), setup),
        };
        self.tail.store(self.tail_at(rate).max(processor.tail() as u32), Ordering::Relaxed);
        self.told_latency.store(processor.latency() as u32, Ordering::Relaxed);
        *self.wait_for_audio() = Some(Running::new(processor, rate, loads, &self.parameters));
        *self.member.setup.lock() = Some(setup);
        if self.plugin.product().encodes() {
            scene::join(&self.member);
        }
        Ok(())
    }

    pub fn deactivate(&self) {
        scene::leave(&self.member);
        *self.wait_for_audio() = None;
        if let Some(loader) = &self.loader {
            loader.stop();
        }
    }

    /// Waits only in a host that breaks the rules, and stops a plugin in the middle of a block.
    fn wait_for_audio(&self) -> Locked<'_, Option<Running>> {
        loop {
            match self.running.try_lock() {
                Some(running) => return running,
                None => std::thread::yield_now(),
            }
        }
    }

    /// The one that a Microphone takes.
    pub(crate) fn array(&self) -> Option<Array> {
        let model = ArrayModel::ALL[self.parameters.entry(Param::Array)?.value() as usize];
        Array::built_in(model).cloned().or_else(|| self.own_array.lock().clone())
    }

    /// A running Microphone starts anew. Not for the audio thread.
    pub(crate) fn set_own_array(&self, array: Option<Array>) {
        if std::mem::replace(&mut *self.own_array.lock(), array.clone()) == array {
            return;
        }
        let mut processor = Processor::microphone(self.settings(), self.setup(), array);
        if let Some(running) = self.wait_for_audio().as_mut() {
            std::mem::swap(&mut running.processor, &mut processor);
        }
        // The host may have moved some while it was being built.
        for entry in self.parameters.all_entries() {
            self.parameters.changed.announce(entry.place);
        }
    }

    /// Builds what a Decoder lacks for its `Input Order` and `Sharpness`. Not for the audio thread.
    pub(crate) fn prepare_decoder(&self) {
        if let Some(loader) = &self.loader {
            let is_dragged = self.history.lock().gesture(&self.member, Param::Sharpness).is_some();
            loader.prepare(&self.settings(), is_dragged);
        }
    }

    pub(crate) fn plays_test_noise(&self) -> bool {
        self.loader.as_ref().is_some_and(|loader| loader.handle().test_channel().is_some())
    }

    /// Ends the test noise and the solos, which nobody could end with the editor closed.
    pub(crate) fn stop_listening_aids(&self) {
        scene::solo::end_where(|owner, _| owner == self.member.number);
        if let Some(loader) = &self.loader {
            loader.handle().set_test_channel(None);
        }
    }

    /// Refuses a room with more loudspeakers than there are outputs.
    pub(crate) fn check_room(&self, room: &zonal_core::decoder::Room) -> Result<()> {
        let fits = room.check_fits(self.widths().outputs);
        if fits.is_err() && self.is_standalone.load(Ordering::Relaxed) {
            let (name, needed) = (room.name(), room.channels());
            return Err(zonal_core::Error::new(format!(
                "{name} needs more outputs. Start Zonal with --outputs {needed}"
            )));
        }
        fits
    }

    /// A Decoder's room and head.
    pub fn room_and_head(&self) -> Arc<RoomAndHead> {
        self.loader.as_ref().map(DecoderLoader::room_and_head).unwrap_or_default()
    }

    /// Changes a Decoder's room or head, and crossfades to it. This can take seconds.
    pub fn change_room_or_head(&self, change: impl FnOnce(&mut RoomAndHead)) {
        if let Some(loader) = &self.loader {
            loader.change(self.parameters.value(Param::Sharpness), change, |send_set| send_set());
            self.outbox.mark_state_changed();
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.set_watched(false);
        self.member.is_deleted.store(true, Ordering::Relaxed);
        scene::leave(&self.member);
        let own = self.member.number;
        scene::solo::end_where(|owner, source| owner == own || source.0 == own);
    }
}
