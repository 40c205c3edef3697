//! Windows. baseview hooks every key that is meant for its window, so the host gets keys only while
//! that window does not have the focus.

use egui_baseview::baseview::WindowWaker;
use raw_window_handle::{RawWindowHandle, Win32WindowHandle};
use std::cell::Cell;
use std::ffi::c_void;
use std::num::NonZeroIsize;
use windows_sys::Win32::Foundation::{HWND, LPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::{GetDpiForSystem, GetDpiForWindow};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

pub fn can_open() -> bool {
    true
}

pub fn takes_scale(_: f64) -> bool {
    true
}

pub fn raw_handle(window: *mut c_void) -> Option<RawWindowHandle> {
    Some(Win32WindowHandle::new(NonZeroIsize::new(window as isize)?).into())
}

/// baseview tries OpenGL in a hidden window of a class of its own, and leaves both behind at each
/// opening. Its timers have such windows too, but those carry data.
fn destroy_opengl_probes(editor: HWND) {
    unsafe extern "system" fn collect(window: HWND, windows: LPARAM) -> i32 {
        // SAFETY: the list is the one that was passed below.
        unsafe { &mut *(windows as *mut Vec<HWND>) }.push(window);
        1
    }
    let mut windows: Vec<HWND> = Vec::new();
    // SAFETY: Windows checks the handles, and calls `collect` before it returns.
    unsafe {
        EnumThreadWindows(GetCurrentThreadId(), Some(collect), &raw mut windows as LPARAM);
        let library = GetClassLongPtrW(editor, GCLP_HMODULE);
        for window in windows {
            let mut name = [0; 128];
            let length = GetClassNameW(window, name.as_mut_ptr(), name.len() as i32) as usize;
            let is_baseview = String::from_utf16_lossy(&name[..length]).starts_with("Baseview");
            let is_probe = is_baseview && GetWindowLongPtrW(window, GWLP_USERDATA) == 0;
            if is_probe && GetClassLongPtrW(window, GCLP_HMODULE) == library {
                DestroyWindow(window);
                UnregisterClassW(name.as_ptr(), library as _);
            }
        }
    }
}

/// Frames run on the main thread.
pub struct FrameThread;

impl FrameThread {
    pub fn current() -> Self {
        Self
    }

    pub fn wait_for_end(self) {}
}

/// The editor's handle, as a number that another thread can hold.
pub struct Sight(usize);

impl Sight {
    pub fn is_visible(&self) -> bool {
        let editor = self.0 as HWND;
        // SAFETY: Windows checks the handles, and none of these calls sends a message.
        unsafe { IsWindowVisible(editor) != 0 && IsIconic(GetAncestor(editor, GA_ROOT)) == 0 }
    }

    pub fn prompt_first_frame(&self, waker: &WindowWaker) {
        waker.request_redraw();
    }
}

pub struct System {
    editor: Cell<Option<HWND>>,
}

impl System {
    pub fn new() -> Self {
        Self { editor: Cell::new(None) }
    }

    /// That of the host's window, once there is one. baseview goes by the process, which may have
    /// declared another awareness of dpi than that window has.
    pub fn scale(&self) -> f64 {
        // SAFETY: Windows checks the handles.
        let dpi = unsafe {
            match self.editor.get() {
                Some(editor) => GetDpiForWindow(GetParent(editor)),
                None => GetDpiForSystem(),
            }
        };
        f64::from(dpi.max(96)) / 96.0
    }

    pub fn attach(&self, editor: RawWindowHandle, _parent: *mut c_void) {
        if let RawWindowHandle::Win32(handle) = editor {
            let editor = handle.hwnd.get() as HWND;
            self.editor.set(Some(editor));
            destroy_opengl_probes(editor);
        }
    }

    pub fn sight(&self) -> Sight {
        Sight(self.editor.get().map_or(0, |editor| editor as usize))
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
