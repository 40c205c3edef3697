//! A CLAP plugin's life and its state.

use super::link::Link;
use super::pane::Gui;
use crate::buses::Variant;
use crate::{Edit, Instance, Widths};
use clack_extensions::latency::PluginLatencyImpl;
use clack_extensions::render::{PluginRenderImpl, RenderMode};
use clack_extensions::state::PluginStateImpl;
use clack_extensions::track_info::{HostTrackInfo, PluginTrackInfoImpl, TrackInfoBuffer};
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use try_lock::TryLock;
use zonal_core::files::state::MAX_STATE_BYTES;
use zonal_core::files::tags::Tag;
use zonal_core::params::Param;

pub(super) struct Shared {
    pub instance: Arc<Instance>,
    pub link: Arc<Link>,
    /// An edit that the host had no room for.
    pub unsent: TryLock<Option<(Param, Edit)>>,
    /// Spares each block that lock.
    pub has_unsent: AtomicBool,
}

impl PluginShared<'_> for Shared {}

impl Shared {
    pub fn new(variant: Variant, host: HostSharedHandle) -> Self {
        // SAFETY: the host outlives the plugin, and all that holds this handle ends with the plugin.
        let host = unsafe { host.with_arbitrary_lifetime() };
        let instance = Instance::new(variant.plugin, variant.widths());
        instance.osc.wake_with(move || host.request_callback());
        let link = Arc::new(Link::new(host, instance.clone(), variant));
        instance.member.deliver_by(&link, Link::deliver);
        Self { instance, link, unsent: TryLock::new(None), has_unsent: AtomicBool::new(false) }
    }
}

pub(super) struct MainThread<'a> {
    pub shared: &'a Shared,
    pub gui: Gui,
    offered: Vec<Widths>,
}

impl<'a> MainThread<'a> {
    pub fn new(shared: &'a Shared) -> Self {
        let offered = Widths::offered(shared.instance.plugin);
        let main_thread = Self { shared, gui: Gui::default(), offered };
        main_thread.read_track();
        // The host has seen no ports yet, so it needs no word of this.
        shared.instance.set_widths(shared.link.own_widths());
        main_thread
    }

    /// The plugin's own come first, for hosts that find no better.
    pub fn offered(&self) -> impl Iterator<Item = Widths> {
        let own = self.link.own_widths();
        std::iter::once(own).chain(self.offered.iter().copied().filter(move |&each| each != own))
    }

    fn read_track(&self) {
        let Some(tracks) = self.link.host.get_extension::<HostTrackInfo>() else { return };
        let mut buffer = TrackInfoBuffer::new();
        if let Some(track) = tracks.get(&mut self.link.main_thread(), &mut buffer) {
            let name = String::from_utf8_lossy(track.name().unwrap_or_default());
            let colour = track.color().map(|colour| [colour.red, colour.green, colour.blue]);
            self.instance.set_track(Tag::new(&name, colour));
            self.link.width.lock().track = track.audio_channel_count().map(|count| count as usize);
        }
    }
}

impl std::ops::Deref for MainThread<'_> {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        self.shared
    }
}

impl Drop for MainThread<'_> {
    fn drop(&mut self) {
        self.gui.close();
        self.instance.osc.close();
    }
}

impl<'a> PluginMainThread<'a, Shared> for MainThread<'a> {
    fn on_main_thread(&self) {
        self.gui.tend();
        self.link.deliver();
    }
}

impl PluginTrackInfoImpl for MainThread<'_> {
    fn changed(&self) {
        self.read_track();
        self.link.review();
    }
}

impl PluginLatencyImpl for MainThread<'_> {
    fn get(&self) -> u32 {
        self.link.announced().latency
    }
}

impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.instance.is_offline.store(mode == RenderMode::Offline, Ordering::Relaxed);
        Ok(())
    }
}

impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        Ok(output.write_all(&self.instance.save())?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let mut bytes = Vec::new();
        // One byte more, so that a state which is too long is refused as such.
        input.take(MAX_STATE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        self.instance.load(&bytes)?;
        self.link.tell_new_values();
        Ok(())
    }
}
