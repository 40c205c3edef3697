//! Linux has no main loop of its own. A host may lend its own.

use std::rc::Rc;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

/// Ticks until it is dropped.
pub struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

impl Timer {
    pub fn start(
        lender: Option<ComPtr<FUnknown>>,
        milliseconds: u32,
        tick: impl Fn() + 'static,
    ) -> Option<Self> {
        let run_loop = lender?.cast::<IRunLoop>()?;
        let handler = ComWrapper::new(Handler(Rc::new(tick))).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: our references keep both alive.
        let result = unsafe { run_loop.registerTimer(handler.as_ptr(), milliseconds.into()) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: our references keep both alive.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}

struct Handler(Rc<dyn Fn()>);

impl Class for Handler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        self.0.clone()();
    }
}
