//! `IPlugView`: the editor's window, and the timer that tends it.

use super::keys;
use super::link::Link;
use super::outcome;
use crate::Instance;
use crate::host::timer::Timer;
use crate::host::window::{self, Size, Window};
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::Arc;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

const PLATFORM: &CStr = if cfg!(windows) {
    c"HWND"
} else if cfg!(target_os = "macos") {
    c"NSView"
} else {
    c"X11EmbedWindowID"
};

/// A new reference to a view. `context` is the one that the component was given.
pub(super) fn create(
    instance: Arc<Instance>,
    link: Arc<Link>,
    context: Option<ComPtr<FUnknown>>,
) -> *mut IPlugView {
    #[cfg(all(unix, not(target_os = "macos")))]
    let doorbell = super::doorbell::Doorbell::new();
    #[cfg(all(unix, not(target_os = "macos")))]
    let waker = doorbell.waker();
    #[cfg(any(windows, target_os = "macos"))]
    let waker = None;
    let pane = Rc::new(Pane {
        window: Window::new(instance.clone(), waker),
        #[cfg(all(unix, not(target_os = "macos")))]
        doorbell,
        instance,
        link,
        frame: RefCell::default(),
        view: Cell::new(null_mut()),
    });
    let view = ComWrapper::new(View { pane: pane.clone(), context, timer: RefCell::default() });
    pane.view.set(view.to_com_ptr::<IPlugView>().map_or(null_mut(), ComPtr::into_raw));
    pane.view.get()
}

/// What a tick needs. It outlives a view that the host releases from within that tick.
struct Pane {
    window: Window,
    #[cfg(all(unix, not(target_os = "macos")))]
    doorbell: super::doorbell::Doorbell,
    instance: Arc<Instance>,
    link: Arc<Link>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// The pointer that the host knows the view by.
    view: Cell<*mut IPlugView>,
}

impl Pane {
    fn frame(&self) -> Option<ComPtr<IPlugFrame>> {
        self.frame.borrow().clone()
    }

    fn tend(&self) {
        self.window.tend(|size| {
            // SAFETY: a view that goes takes the frame with it.
            self.frame().is_some_and(
                |frame| unsafe { frame.resizeView(self.view.get(), &mut rect(size)) } == kResultOk,
            )
        });
        if let Some((id, place)) = self.window.take_menu_wish()
            && self.window.is_open()
        {
            // SAFETY: a view closes its window before it goes.
            unsafe { self.link.show_menu(self.view.get(), id, place) };
        }
    }
}

struct View {
    pane: Rc<Pane>,
    context: Option<ComPtr<FUnknown>>,
    timer: RefCell<Option<Timer>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    /// On Linux the run loop comes with the frame, or else with the context.
    fn start_timer(&self) {
        let frame = self.pane.frame().map(ComPtr::upcast);
        let lenders = || [frame.clone(), self.context.clone()].into_iter();
        let tick = || {
            let pane = self.pane.clone();
            move || {
                pane.link.deliver();
                pane.tend();
            }
        };
        self.timer.replace(
            lenders().find_map(|lender| Timer::start(lender, window::TICK_MILLISECONDS, tick())),
        );
        #[cfg(all(unix, not(target_os = "macos")))]
        lenders().find_map(|lender| self.pane.doorbell.listen(lender, tick()));
    }

    fn stop_timer(&self) {
        drop(self.timer.take());
        #[cfg(all(unix, not(target_os = "macos")))]
        self.pane.doorbell.stop();
    }

    fn close(&self) {
        self.stop_timer();
        self.pane.window.close();
        self.pane.link.close_view();
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // Not every host removes a view before it releases it.
        self.close();
        self.pane.frame.take();
    }
}

fn rect([width, height]: Size) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as int32, bottom: height as int32 }
}

fn size_of(rect: &ViewRect) -> Size {
    [(rect.left, rect.right), (rect.top, rect.bottom)]
        .map(|(from, to)| to.saturating_sub(from).max(0) as u32)
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: the host's contract.
        outcome(unsafe { super::raw::c_text(kind) } == PLATFORM)
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the host's contract, by which the parent stays until `removed`.
        let is_open = unsafe {
            self.isPlatformTypeSupported(kind) == kResultOk && self.pane.window.open(parent)
        };
        if is_open {
            self.pane.link.open_view();
            self.start_timer();
        }
        outcome(is_open)
    }

    unsafe fn removed(&self) -> tresult {
        self.close();
        kResultOk
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, letter: char16, code: int16, modifiers: int16) -> tresult {
        let keyboard = self.pane.window.keyboard();
        let events = keys::events(letter, code, modifiers);
        let takes = keyboard.is_held() && !events.is_empty();
        if takes {
            keyboard.offer(events);
            self.pane.instance.parameters.request_repaint();
        }
        outcome(takes)
    }

    unsafe fn onKeyUp(&self, letter: char16, code: int16, modifiers: int16) -> tresult {
        outcome(
            self.pane.window.keyboard().is_held()
                && !keys::events(letter, code, modifiers).is_empty(),
        )
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's contract.
        let Some(size) = (unsafe { size.as_mut() }) else { return kInvalidArgument };
        *size = rect(self.pane.window.size());
        kResultOk
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's contract.
        let size = unsafe { size.as_ref() }.map(size_of).filter(|size| !size.contains(&0));
        let Some(size) = size else { return kInvalidArgument };
        self.pane.window.set_size(size);
        kResultOk
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's contract. Keeping the frame adds a reference.
        let frame = unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        self.stop_timer();
        self.pane.frame.replace(frame);
        if self.pane.window.is_open() {
            self.start_timer();
        }
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        outcome(self.pane.window.can_resize())
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's contract.
        let Some(size) = (unsafe { size.as_mut() }) else { return kInvalidArgument };
        let allowed = rect(self.pane.window.constrain(size_of(size)));
        size.right = size.left.saturating_add(allowed.right);
        size.bottom = size.top.saturating_add(allowed.bottom);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: f32) -> tresult {
        let pane = self.pane.clone();
        let is_used = pane.window.set_scale(factor.into());
        // Hosts expect the new size from within this call.
        pane.tend();
        outcome(is_used)
    }
}
