//! macOS. Sizes are in points, and a key that the editor ignores goes on to the host by itself.

use egui_baseview::baseview::WindowWaker;
use objc2::runtime::AnyClass;
use objc2::sel;
use raw_window_handle::{AppKitWindowHandle, RawWindowHandle};
use std::ffi::c_void;
use std::ptr::NonNull;

/// baseview draws by a method that came with macOS 14, and calling it earlier ends the process.
pub fn can_open() -> bool {
    AnyClass::get(c"NSView")
        .is_some_and(|view| view.responds_to(sel!(displayLinkWithTarget:selector:)))
}

pub fn takes_scale(_: f64) -> bool {
    false
}

pub fn raw_handle(view: *mut c_void) -> Option<RawWindowHandle> {
    Some(AppKitWindowHandle::new(NonNull::new(view)?).into())
}

/// Frames run on the main thread.
pub struct FrameThread;

impl FrameThread {
    pub fn current() -> Self {
        Self
    }

    pub fn wait_for_end(self) {}
}

pub struct Sight;

impl Sight {
    /// Only the main thread could tell. But a hidden view gets no frames, which is noticed.
    pub fn is_visible(&self) -> bool {
        true
    }

    pub fn prompt_first_frame(&self, waker: &WindowWaker) {
        waker.request_redraw();
    }
}

pub struct System;

impl System {
    pub fn new() -> Self {
        Self
    }

    pub fn scale(&self) -> f64 {
        1.0
    }

    pub fn attach(&self, _editor: RawWindowHandle, _parent: *mut c_void) {}

    pub fn sight(&self) -> Sight {
        Sight
    }

    pub fn detach(&self) {}

    pub fn take_focus(&self) {}

    pub fn return_focus(&self) {}
}
