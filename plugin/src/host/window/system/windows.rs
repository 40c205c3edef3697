//! Windows. baseview hooks every key that is meant for its window, so the host gets keys only while
//! that window does not have the focus.

use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use std::cell::Cell;
use std::ffi::c_void;
use std::num::NonZeroIsize;
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::GetParent;

pub fn can_open() -> bool {
    true
}

pub fn takes_scale(_: f64) -> bool {
    true
}

pub fn raw_handle(window: *mut c_void) -> Option<RawWindowHandle> {
    Some(Win32WindowHandle::new(NonZeroIsize::new(window as isize)?).into())
}

pub struct System {
    editor: Cell<Option<HWND>>,
}

impl System {
    pub fn new() -> Self {
        Self { editor: Cell::new(None) }
    }

    pub fn scale(&self) -> f64 {
        // SAFETY: the call takes nothing.
        f64::from(unsafe { GetDpiForSystem() }.max(96)) / 96.0
    }

    pub fn attach(&self, editor: RawWindowHandle, _parent: *mut c_void) {
        if let RawWindowHandle::Win32(handle) = editor {
            self.editor.set(Some(handle.hwnd.get() as HWND));
        }
    }

    pub fn detach(&self) {
        self.editor.set(None);
    }

    pub fn take_focus(&self) {
        if let Some(editor) = self.editor.get() {
            // SAFETY: Windows checks the handle.
            unsafe { SetFocus(editor) };
        }
    }

    pub fn return_focus(&self) {
        // SAFETY: Windows checks the handles.
        unsafe {
            if let Some(editor) = self.editor.get().filter(|&editor| editor == GetFocus()) {
                SetFocus(GetParent(editor));
            }
        }
    }
}
