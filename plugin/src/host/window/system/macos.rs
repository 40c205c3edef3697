//! macOS. Sizes are in points, and a key that the editor ignores goes on to the host by itself.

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

pub struct System;

impl System {
    pub fn new() -> Self {
        Self
    }

    pub fn scale(&self) -> f64 {
        1.0
    }

    pub fn attach(&self, _editor: RawWindowHandle, _parent: *mut c_void) {}

    pub fn detach(&self) {}

    pub fn take_focus(&self) {}

    pub fn return_focus(&self) {}
}
