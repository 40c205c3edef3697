//! The host's side: what a plugin asks for.

use clack_extensions::ambisonic::{HostAmbisonic, HostAmbisonicImpl};
use clack_extensions::audio_ports::AudioPortType;
use clack_extensions::context_menu::{
    ContextMenuBuilder, ContextMenuTarget, HostContextMenu, HostContextMenuImpl,
};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::track_info::{HostTrackInfo, HostTrackInfoImpl, TrackInfo, TrackInfoWriter};
use clack_host::prelude::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::plugin::clap_plugin;
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};
use std::thread::{self, ThreadId};

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder
            .register::<HostAmbisonic>()
            .register::<HostGui>()
            .register::<HostContextMenu>()
            .register::<HostTrackInfo>();
    }
}

#[derive(Default)]
pub struct MainThread {
    /// The parameter whose menu was last asked for.
    pub(super) menu: Cell<Option<ClapId>>,
    pub(super) track_channels: Cell<Option<u32>>,
    /// CLAP has no menus before that.
    pub has_window: Cell<bool>,
}

impl MainThreadHandler<'_> for MainThread {}

impl HostAmbisonicImpl for MainThread {
    fn changed(&self) {}
}

impl HostTrackInfoImpl for MainThread {
    fn get<'a>(&'a self, writer: &mut TrackInfoWriter<'_, 'a>) {
        let track = TrackInfo::new().with_name(Some("CLAP track".as_bytes()));
        let channels = self.track_channels.get();
        let kind = channels.map(|_| AudioPortType::AMBISONIC);
        writer.set(&track.with_audio_channels(kind, channels.unwrap_or(0)));
    }
}

impl HostContextMenuImpl for MainThread {
    fn populate(&self, _: ContextMenuTarget, _: &mut ContextMenuBuilder) -> Result<(), HostError> {
        Ok(())
    }

    fn perform(&self, _: ContextMenuTarget, _: ClapId) -> Result<(), HostError> {
        Err(HostError::Message("the menu is empty"))
    }

    fn can_popup(&self) -> bool {
        self.has_window.get()
    }

    fn popup(&self, target: ContextMenuTarget, _: i32, _: i32, _: i32) -> Result<(), HostError> {
        if let ContextMenuTarget::Param(id) = target {
            self.menu.set(Some(id));
        }
        Ok(())
    }
}

pub struct Requests {
    pub(super) restart: AtomicBool,
    pub(super) callback: AtomicBool,
    pub(super) window_size: Mutex<Option<[u32; 2]>>,
    /// The plugin, if its calls are answered from within them.
    pub(super) answered: AtomicPtr<clap_plugin>,
    main_thread: ThreadId,
}

impl Default for Requests {
    fn default() -> Self {
        Self {
            restart: AtomicBool::new(false),
            callback: AtomicBool::new(false),
            window_size: Mutex::new(None),
            answered: AtomicPtr::default(),
            main_thread: thread::current().id(),
        }
    }
}

impl Requests {
    fn answered(&self) -> Option<&clap_plugin> {
        // SAFETY: a plugin calls its host only while it lives.
        unsafe { self.answered.load(Relaxed).as_ref() }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Relaxed);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Relaxed);
        if let Some(plugin) = self.answered() {
            // SAFETY: it is the plugin's own function.
            unsafe { plugin.on_main_thread.unwrap()(plugin) };
        }
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, GuiSize { width, height }: GuiSize) -> Result<(), HostError> {
        if thread::current().id() != self.main_thread {
            return Err(HostError::Message("this call comes from within a frame"));
        }
        *self.window_size.lock().unwrap() = Some([width, height]);
        if let Some(plugin) = self.answered() {
            // SAFETY: they are the plugin's own functions, and it has this extension.
            unsafe {
                let gui = plugin.get_extension.unwrap()(plugin, CLAP_EXT_GUI.as_ptr());
                (*gui.cast::<clap_plugin_gui>()).set_size.unwrap()(plugin, width, height);
            }
        }
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}
