//! The editor's window, and what tends it.

use super::link::Link;
use crate::host::timer::Timer;
use crate::host::window::Window;
use parking_lot::Mutex;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::{self, ThreadId};

pub(super) struct Pane {
    pub window: Window,
    pub link: Arc<Link>,
    pub timer: RefCell<Option<Timer>>,
}

impl Pane {
    pub fn tend(&self) {
        self.link.deliver();
        self.window.tend(|size| self.link.request_resize(size));
        if let Some((id, place)) = self.window.take_menu_wish() {
            self.link.show_menu(id, place);
        }
    }
}

/// A plugin's window, while it has one, and the thread that it belongs to.
#[derive(Default)]
pub(super) struct Gui(pub Mutex<Option<(ThreadId, Rc<Pane>)>>);

impl Gui {
    /// `None` on any other thread, where a host that answers a frame at once would call.
    pub fn pane(&self) -> Option<Rc<Pane>> {
        let held = self.0.lock();
        held.as_ref()
            .filter(|(owner, _)| *owner == thread::current().id())
            .map(|(_, pane)| pane.clone())
    }

    pub fn tend(&self) {
        if let Some(pane) = self.pane() {
            pane.tend();
        }
    }

    pub fn close(&self) {
        let closed = self.0.lock().take();
        if let Some((_, pane)) = closed {
            drop(pane.timer.take());
            pane.window.close();
        }
    }
}
