//! Windows.

use super::{Key, Size};
use anyhow::{Result, ensure};
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{HWND, LPARAM, RECT};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

thread_local! {
    static HAS_PAINTED: Cell<bool> = const { Cell::new(false) };
}

/// Returns how many key presses the host's loop saw.
pub fn dispatch_messages() -> usize {
    let mut message = MSG::default();
    let mut keys = 0;
    // A window that draws without a pause would never let the queue run dry.
    for _ in 0..20 {
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                keys += usize::from(message.message == WM_KEYDOWN);
                if message.message == WM_PAINT && !GetParent(message.hwnd).is_null() {
                    HAS_PAINTED.set(true);
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }
    keys
}

fn size_of(window: HWND) -> Option<Size> {
    let mut rect = RECT::default();
    (unsafe { GetClientRect(window, &mut rect) } != 0)
        .then_some([rect.right as u32, rect.bottom as u32])
}

pub struct Desktop {
    window: HWND,
    /// How many key presses have reached the host's loop.
    pub keys: Cell<usize>,
}

impl Desktop {
    pub fn new(scale: f64) -> Result<Self> {
        unsafe {
            SetProcessDPIAware();
            ensure!(
                f64::from(GetDpiForSystem()) == 96.0 * scale,
                "the screen has {} dpi",
                GetDpiForSystem()
            );
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(DefWindowProcW),
                lpszClassName: w!("host"),
                ..Default::default()
            });
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let none = null_mut();
            let window = CreateWindowExW(
                0,
                w!("host"),
                w!("host"),
                style,
                0,
                0,
                100,
                100,
                none,
                none,
                none,
                null(),
            );
            ensure!(!window.is_null(), "there is no window");
            SetForegroundWindow(window);
            Ok(Self { window, keys: Cell::new(0) })
        }
    }

    pub fn handle(&self) -> *mut c_void {
        self.window
    }

    /// Has the editor draw before it returns, as some hosts do.
    pub fn resize(&self, [width, height]: Size) {
        unsafe {
            SetWindowPos(self.window, null_mut(), 0, 0, width as i32, height as i32, SWP_NOZORDER);
            SendMessageW(GetWindow(self.window, GW_CHILD), WM_PAINT, 0, 0);
        }
    }

    pub fn size(&self) -> Size {
        size_of(self.window).unwrap_or_default()
    }

    pub fn editor_size(&self) -> Option<Size> {
        size_of(unsafe { GetWindow(self.window, GW_CHILD) })
    }

    pub fn set_visible(&self, is_visible: bool) {
        unsafe { ShowWindow(self.window, if is_visible { SW_SHOW } else { SW_HIDE }) };
    }

    /// Whether the editor has drawn since the last call. Wine 8 keeps an OpenGL child's pixels off a
    /// virtual screen, so what it drew cannot be told.
    pub fn has_drawn_source_at(&self, _: Size) -> bool {
        HAS_PAINTED.take()
    }

    pub fn pump(&self) {
        self.keys.set(self.keys.get() + dispatch_messages());
    }

    pub fn move_pointer(&self, [x, y]: Size) {
        unsafe {
            SetCursorPos(x as i32, y as i32);
            mouse_event(MOUSEEVENTF_MOVE, 0, 0, 0, 0);
        }
    }

    pub fn button(&self, is_down: bool) {
        unsafe {
            mouse_event(if is_down { MOUSEEVENTF_LEFTDOWN } else { MOUSEEVENTF_LEFTUP }, 0, 0, 0, 0)
        };
    }

    pub fn right_click(&self) {
        for flags in [MOUSEEVENTF_RIGHTDOWN, MOUSEEVENTF_RIGHTUP] {
            unsafe { mouse_event(flags, 0, 0, 0, 0) };
        }
    }

    pub fn press(&self, key: Key) {
        let code = match key {
            Key::Digit(digit) => b'0' + digit,
            Key::Space => VK_SPACE as u8,
            Key::Enter => VK_RETURN as u8,
            Key::Tab => VK_TAB as u8,
        };
        for flags in [0, KEYEVENTF_KEYUP] {
            unsafe {
                keybd_event(code, MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) as u8, flags, 0)
            };
        }
    }

    /// This thread's windows, and those inside the host's.
    pub fn resources(&self) -> usize {
        unsafe extern "system" fn count(_: HWND, total: LPARAM) -> i32 {
            unsafe { *(total as *mut usize) += 1 };
            1
        }
        let mut total = 0;
        unsafe {
            EnumThreadWindows(GetCurrentThreadId(), Some(count), &raw mut total as LPARAM);
            EnumChildWindows(self.window, Some(count), &raw mut total as LPARAM);
        }
        total
    }
}
