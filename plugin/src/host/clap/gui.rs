//! `clap.gui`: the editor's window, and what tends it.

use super::link::Link;
use super::plugin::Plugin;
use crate::host::timer::Timer;
use crate::host::window::{self, Waker, Window};
use crate::host::{IS_X11, c_text, reply};
use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use parking_lot::Mutex;
use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::rc::Rc;
use std::sync::Arc;
use std::thread::{self, ThreadId};

const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

pub(super) static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(supports),
    get_preferred_api: Some(preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(get_size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

struct Pane {
    window: Window,
    link: Arc<Link>,
    timer: RefCell<Option<Timer>>,
}

impl Pane {
    fn tend(&self) {
        self.link.deliver();
        self.window.tend(|size| self.link.request_resize(size));
    }
}

/// A plugin's window, while it has one, and the thread that it belongs to.
#[derive(Default)]
pub(super) struct Gui(Mutex<Option<(ThreadId, Rc<Pane>)>>);

impl Gui {
    /// `None` on any other thread, where a host that answers a frame at once would call.
    fn pane(&self) -> Option<Rc<Pane>> {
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

/// Runs `work` on the plugin's window, and gives false if there is none.
///
/// # Safety
///
/// As for [`Plugin::of`].
unsafe fn with_window(plugin: *const clap_plugin, work: impl FnOnce(&Window) -> bool) -> bool {
    // SAFETY: the caller's promise.
    unsafe { Plugin::of(plugin) }.gui.pane().is_some_and(|pane| work(&pane.window))
}

unsafe extern "C" fn supports(
    _: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    // SAFETY: the host's contract.
    !is_floating && unsafe { c_text(api) } == API
}

unsafe extern "C" fn preferred_api(
    _: *const clap_plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: the host's contract.
    unsafe { reply(api, Some(API.as_ptr())) && reply(is_floating, Some(false)) }
}

unsafe extern "C" fn create(
    plugin: *const clap_plugin,
    api: *const c_char,
    is_floating: bool,
) -> bool {
    // SAFETY: the host's contract.
    let (is_supported, plugin) =
        unsafe { (supports(plugin, api, is_floating), Plugin::of(plugin)) };
    if !is_supported || plugin.gui.pane().is_some() {
        return false;
    }
    // X11 has no timer of its own, but there frames run on another thread, and may ask for a call.
    let link = plugin.link.clone();
    let waker = IS_X11.then(|| Box::new(move || link.request_callback()) as Waker);
    let window = Window::new(plugin.instance.clone(), waker);
    let pane = Rc::new(Pane { window, link: plugin.link.clone(), timer: RefCell::default() });
    let ticked = Rc::downgrade(&pane);
    pane.timer.replace(Timer::start(None, window::TICK_MILLISECONDS, move || {
        if let Some(pane) = ticked.upgrade() {
            pane.tend();
        }
    }));
    *plugin.gui.0.lock() = Some((thread::current().id(), pane));
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host's contract.
    let plugin = unsafe { Plugin::of(plugin) };
    plugin.gui.close();
    plugin.link.deliver();
}

unsafe extern "C" fn set_scale(plugin: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the host's contract.
    unsafe { with_window(plugin, |window| window.set_scale(scale)) }
}

unsafe extern "C" fn get_size(
    plugin: *const clap_plugin,
    width: *mut u32,
    height: *mut u32,
) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        with_window(plugin, |window| {
            let size = window.size();
            reply(width, Some(size[0])) && reply(height, Some(size[1]))
        })
    }
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn resize_hints(
    _: *const clap_plugin,
    hints: *mut clap_gui_resize_hints,
) -> bool {
    let free = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    // SAFETY: the host's contract.
    unsafe { reply(hints, Some(free)) }
}

unsafe extern "C" fn adjust_size(
    plugin: *const clap_plugin,
    width: *mut u32,
    height: *mut u32,
) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        let Some((width, height)) = width.as_mut().zip(height.as_mut()) else { return false };
        with_window(plugin, |window| {
            [*width, *height] = window.constrain([*width, *height]);
            true
        })
    }
}

unsafe extern "C" fn set_size(plugin: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the host's contract.
    unsafe {
        with_window(plugin, |window| {
            window.set_size([width, height]);
            true
        })
    }
}

unsafe extern "C" fn set_parent(plugin: *const clap_plugin, parent: *const clap_window) -> bool {
    // SAFETY: the host's contract, by which the parent stays until `destroy`. Every handle of the
    // union is as wide as a pointer.
    unsafe {
        let Some(parent) = parent.as_ref().filter(|parent| c_text(parent.api) == API) else {
            return false;
        };
        let handle: *mut c_void = parent.specific.ptr;
        with_window(plugin, |window| window.open(handle))
    }
}

extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host's contract.
    unsafe { with_window(plugin, |window| window.set_visible(true)) }
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host's contract.
    unsafe { with_window(plugin, |window| window.set_visible(false)) }
}
