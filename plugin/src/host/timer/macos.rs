//! A timer on the main run loop.

use objc2_core_foundation::{
    CFAbsoluteTimeGetCurrent, CFRetained, CFRunLoop, CFRunLoopTimer, CFRunLoopTimerContext,
    kCFRunLoopCommonModes,
};
use std::ffi::c_void;
use std::rc::Rc;
use vst3::ComPtr;
use vst3::Steinberg::FUnknown;

type Tick = Rc<dyn Fn()>;

/// Ticks until it is dropped.
pub struct Timer(CFRetained<CFRunLoopTimer>);

impl Timer {
    pub fn start(
        _: Option<ComPtr<FUnknown>>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        let run_loop = CFRunLoop::main()?;
        let interval = f64::from(milliseconds) / 1e3;
        let mut context = CFRunLoopTimerContext {
            version: 0,
            info: Box::into_raw(Box::new(Rc::new(tick) as Tick)).cast(),
            retain: None,
            release: Some(release),
            copyDescription: None,
        };
        let first = CFAbsoluteTimeGetCurrent() + interval;
        // SAFETY: the context is copied, and its `info` is what both functions expect.
        unsafe {
            let timer =
                CFRunLoopTimer::new(None, first, interval, 0, 0, Some(on_timer), &mut context)?;
            run_loop.add_timer(Some(&timer), kCFRunLoopCommonModes);
            Some(Self(timer))
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.0.invalidate();
    }
}

unsafe extern "C-unwind" fn on_timer(_: *mut CFRunLoopTimer, info: *mut c_void) {
    // SAFETY: `start` boxed it. It is released on the thread that drops the timer, which is this one.
    let tick = unsafe { (*info.cast::<Tick>()).clone() };
    tick();
}

unsafe extern "C-unwind" fn release(info: *const c_void) {
    // SAFETY: `start` boxed it, and a timer releases its context once.
    drop(unsafe { Box::from_raw(info.cast::<Tick>().cast_mut()) });
}
