//! The wrapper's view on X11, behind a frame of our own.
//!
//! nice-plug 0.4.2 keeps one reference too many to the event handler that it registers with the
//! host. Each opening of the editor would leak two sockets, and leave the host with a pointer into
//! a library that may be unloaded. This frame takes over that reference.

use parking_lot::Mutex;
use std::sync::OnceLock;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// Takes over the reference to `stock`, and returns one to the new view.
pub(super) fn wrap(stock: ComPtr<IPlugView>) -> *mut IPlugView {
    let view = ComWrapper::new(View { stock, own: OnceLock::new(), frame: Mutex::new(None) });
    let pointer = view.to_com_ptr::<IPlugView>().map_or(std::ptr::null_mut(), ComPtr::into_raw);
    *view.own.get_or_init(|| pointer)
}

struct View {
    stock: ComPtr<IPlugView>,
    /// The pointer that the host knows this view by.
    own: OnceLock<*mut IPlugView>,
    frame: Mutex<Option<ComWrapper<Frame>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl IPlugViewTrait for View {
    forward! {
        IPlugViewTrait;
        fn isPlatformTypeSupported(kind: FIDString) -> tresult;
        fn attached(parent: *mut std::ffi::c_void, kind: FIDString) -> tresult;
        fn removed() -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn onKeyDown(key: char16, code: int16, modifiers: int16) -> tresult;
        fn onKeyUp(key: char16, code: int16, modifiers: int16) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn onSize(size: *mut ViewRect) -> tresult;
        fn onFocus(state: TBool) -> tresult;
        fn canResize() -> tresult;
        fn checkSizeConstraint(size: *mut ViewRect) -> tresult;
    }

    unsafe fn setFrame(&self, host: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's contract. The wrapper takes its own reference to our frame.
        unsafe {
            let frame = ComRef::from_raw(host).zip(self.own.get()).map(|(host, &view)| {
                let (run_loop, handlers) = (host.cast(), Mutex::default());
                ComWrapper::new(Frame { host: host.to_com_ptr(), run_loop, view, handlers })
            });
            let pointer = frame.as_ref().and_then(|frame| frame.as_com_ref::<IPlugFrame>());
            let result =
                self.stock.setFrame(pointer.map_or(std::ptr::null_mut(), |own| own.as_ptr()));
            let previous = std::mem::replace(&mut *self.frame.lock(), frame);
            previous.inspect(|previous| previous.retire());
            result
        }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: f32) -> tresult {
        let stock = self.stock.cast::<IPlugViewContentScaleSupport>();
        // SAFETY: the call takes no pointer.
        stock.map_or(kNotImplemented, |stock| unsafe { stock.setContentScaleFactor(factor) })
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: null is how a frame is taken away. Not every host does that itself.
        unsafe { self.setFrame(std::ptr::null_mut()) };
    }
}

struct Frame {
    host: ComPtr<IPlugFrame>,
    run_loop: Option<ComPtr<IRunLoop>>,
    view: *mut IPlugView,
    handlers: Mutex<Vec<ComPtr<IEventHandler>>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl Frame {
    fn retire(&self) {
        let handlers = std::mem::take(&mut *self.handlers.lock());
        for (handler, run_loop) in handlers.iter().zip(self.run_loop.iter().cycle()) {
            // SAFETY: our references keep both alive.
            unsafe { run_loop.unregisterEventHandler(handler.as_ptr()) };
        }
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the view takes this frame away from the wrapper before it goes.
        unsafe { self.host.resizeView(self.view, size) }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        // SAFETY: the pointer comes with the spare reference. The manifest pins that version.
        unsafe {
            self.handlers.lock().extend(ComPtr::from_raw(handler));
            self.run_loop.as_ref().map(|run_loop| run_loop.registerEventHandler(handler, file));
        }
        // The wrapper panics on anything else.
        kResultOk
    }

    /// The wrapper calls this while the handler is being freed, after [`Frame::retire`].
    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
