//! X11, through a connection of its own.

use egui_baseview::baseview::WindowWaker;
use raw_window_handle::{RawWindowHandle, XlibWindowHandle};
use std::cell::Cell;
use std::error::Error;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ConnectionExt, CreateWindowAux, EventMask, InputFocus, KeyPressEvent, MapState, Window,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub fn can_open() -> bool {
    true
}

/// Hosts that know nothing of the screen's scale say 1.
pub fn takes_scale(scale: f64) -> bool {
    scale != 1.0
}

pub fn raw_handle(window: *mut c_void) -> Option<RawWindowHandle> {
    (!window.is_null()).then(|| XlibWindowHandle::new(window as _).into())
}

/// The thread that baseview draws on. It is told to stop with its window, but is not joined.
pub struct FrameThread(Option<PathBuf>);

impl FrameThread {
    pub fn current() -> Self {
        // A name, for those who look at a host's load.
        std::fs::write("/proc/thread-self/comm", "Zonal editor").ok();
        let own = std::fs::read_link("/proc/thread-self");
        Self(own.ok().map(|folder| Path::new("/proc").join(folder)))
    }

    pub fn wait_for_end(self) {
        let Some(folder) = self.0 else { return };
        // A driver that hangs must not take the host with it.
        let end = Instant::now() + Duration::from_secs(20);
        while folder.exists() && Instant::now() < end {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// The editor's window, for another thread.
pub struct Sight(Option<(Arc<RustConnection>, Window)>);

impl Sight {
    /// A host that hides its own window tells the editor's nothing.
    pub fn is_visible(&self) -> bool {
        let Some((x11, editor)) = &self.0 else { return true };
        let attributes = x11.get_window_attributes(*editor).ok().and_then(|sent| sent.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    /// baseview draws when the server answers a request, and has one under way at a time. It hears
    /// no answer before its window is mapped, which GTK hosts put off. If it has asked that early,
    /// it would wait for ever, so this asks again under the number of its first request.
    pub fn prompt_first_frame(&self, _: &WindowWaker) {
        if let Some((x11, editor)) = &self.0
            && let Ok(sent) = x11.present_notify_msc(*editor, 0, 0, 1, 0)
        {
            sent.check().ok();
        }
    }
}

#[derive(Clone, Copy)]
struct Windows {
    editor: Window,
    /// An unseen window whose keys are passed on to the host's. With the focus on the host's
    /// window itself, they would still go to the editor while the pointer is over it. It lies
    /// inside the editor, since JUCE hosts take the newest child of their window for the editor.
    relay: Window,
}

pub struct System {
    connection: Option<Arc<RustConnection>>,
    windows: Cell<Option<Windows>>,
    relaying: Cell<Option<JoinHandle<()>>>,
}

/// Sends the relay's keys to `parent`, until the relay is destroyed.
fn relay_keys(x11: &RustConnection, parent: Window) {
    loop {
        let (key, mask) = match x11.wait_for_event() {
            Ok(Event::KeyPress(key)) => (key, EventMask::KEY_PRESS),
            Ok(Event::KeyRelease(key)) => (key, EventMask::KEY_RELEASE),
            Ok(Event::DestroyNotify(_)) | Err(_) => return,
            Ok(_) => continue,
        };
        x11.send_event(true, parent, mask, KeyPressEvent { event: parent, ..key }).ok();
        x11.flush().ok();
    }
}

impl System {
    pub fn new() -> Self {
        let connection = x11rb::connect(None).ok().map(|found| Arc::new(found.0));
        Self { connection, windows: Cell::new(None), relaying: Cell::new(None) }
    }

    /// Runs `work` if there is a display. Nothing here is worth more than a try.
    fn with<T>(
        &self,
        work: impl FnOnce(&Arc<RustConnection>) -> Result<T, Box<dyn Error>>,
    ) -> Option<T> {
        work(self.connection.as_ref()?).ok()
    }

    pub fn scale(&self) -> f64 {
        let dpi = self.with(|x11| {
            Ok(x11rb::resource_manager::new_from_default(&**x11)?
                .get_value::<u32>("Xft.dpi", "")?)
        });
        dpi.flatten().filter(|&dpi| dpi > 0).map_or(1.0, |dpi| f64::from(dpi) / 96.0)
    }

    pub fn attach(&self, editor: RawWindowHandle, parent: *mut c_void) {
        let editor = match editor {
            RawWindowHandle::Xlib(handle) => handle.window as Window,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return,
        };
        let parent = parent as Window;
        self.windows.set(self.with(|x11| {
            let events =
                EventMask::KEY_PRESS | EventMask::KEY_RELEASE | EventMask::STRUCTURE_NOTIFY;
            let relay = x11.generate_id()?;
            let options = CreateWindowAux::new().event_mask(events);
            x11.create_window(
                0,
                relay,
                editor,
                -1,
                -1,
                1,
                1,
                0,
                WindowClass::INPUT_ONLY,
                0,
                &options,
            )?
            .check()?;
            x11.map_window(relay)?.check()?;
            let x11 = x11.clone();
            self.relaying
                .set(Some(std::thread::Builder::new().spawn(move || relay_keys(&x11, parent))?));
            Ok(Windows { editor, relay })
        }));
    }

    pub fn sight(&self) -> Sight {
        Sight(self.connection.clone().zip(self.windows.get().map(|windows| windows.editor)))
    }

    pub fn detach(&self) {
        if let Some(windows) = self.windows.take() {
            self.with(|x11| Ok(x11.destroy_window(windows.relay)?.check()?));
        }
        if let Some(thread) = self.relaying.take() {
            thread.join().ok();
        }
    }

    fn focus(&self, window: Window) {
        self.with(|x11| {
            Ok(x11.set_input_focus(InputFocus::PARENT, window, x11rb::CURRENT_TIME)?.check()?)
        });
    }

    pub fn take_focus(&self) {
        if let Some(windows) = self.windows.get() {
            self.focus(windows.editor);
        }
    }

    pub fn return_focus(&self) {
        let focused = self.with(|x11| Ok(x11.get_input_focus()?.reply()?.focus));
        if let Some(windows) = self.windows.get().filter(|windows| Some(windows.editor) == focused)
        {
            self.focus(windows.relay);
        }
    }
}
