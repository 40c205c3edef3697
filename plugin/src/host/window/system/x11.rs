//! X11, through a connection of its own.

use raw_window_handle::{RawWindowHandle, XlibWindowHandle};
use std::cell::Cell;
use std::error::Error;
use std::ffi::c_void;
use std::sync::Arc;
use std::thread::JoinHandle;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConnectionExt, CreateWindowAux, EventMask, InputFocus, KeyPressEvent, Window, WindowClass,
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
