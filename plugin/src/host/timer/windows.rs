//! A thread timer, which the host's message loop dispatches.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ptr::null_mut;
use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};
use vst3::ComPtr;
use vst3::Steinberg::FUnknown;
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::System::LibraryLoader::*;
use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

thread_local! {
    /// By the id of their timer, which is all that Windows passes.
    static TICKS: RefCell<HashMap<usize, Weak<dyn Fn()>>> = RefCell::default();
}

/// Ticks until it is dropped.
pub struct Timer {
    id: usize,
    thread: ThreadId,
    _tick: Arc<dyn Fn()>,
}

impl Timer {
    pub fn start(
        _: Option<ComPtr<FUnknown>>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        // SAFETY: `on_timer` stays loaded for as long as the timer runs, as `drop` sees to.
        let id = unsafe { SetTimer(null_mut(), 0, milliseconds, Some(on_timer)) };
        let tick: Arc<dyn Fn()> = Arc::new(tick);
        (id != 0).then(|| {
            TICKS.with_borrow_mut(|ticks| ticks.insert(id, Arc::downgrade(&tick)));
            Self { id, thread: thread::current().id(), _tick: tick }
        })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if thread::current().id() == self.thread {
            return stop(self.id);
        }
        // Only its own thread can stop a timer. The next tick does, so the library has to stay.
        let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
        // SAFETY: with these flags the name is any address in the library.
        unsafe { GetModuleHandleExW(flags, (on_timer as *const ()).cast(), &mut null_mut()) };
    }
}

fn stop(id: usize) {
    // SAFETY: the call takes no pointer but a null window.
    unsafe { KillTimer(null_mut(), id) };
    let _ = TICKS.try_with(|ticks| ticks.borrow_mut().remove(&id));
}

extern "system" fn on_timer(_: HWND, _: u32, id: usize, _: u32) {
    match TICKS.with_borrow(|ticks| ticks.get(&id).and_then(Weak::upgrade)) {
        Some(tick) => tick(),
        None => stop(id),
    }
}
