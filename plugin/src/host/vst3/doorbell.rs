//! Wakes a Linux host's main thread through a socket, for hosts whose timers do not tick.

use crate::host::window::Waker;
use std::cell::RefCell;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

pub(super) struct Doorbell {
    /// The end that is read, and the one that is written.
    sockets: Option<Arc<[UnixStream; 2]>>,
    listening: RefCell<Option<(ComPtr<IRunLoop>, ComPtr<IEventHandler>)>>,
}

impl Doorbell {
    pub fn new() -> Self {
        let sockets = UnixStream::pair().ok().map(<[UnixStream; 2]>::from);
        let never_wait =
            |ends: &[UnixStream; 2]| ends.iter().all(|end| end.set_nonblocking(true).is_ok());
        Self { sockets: sockets.filter(never_wait).map(Arc::new), listening: RefCell::default() }
    }

    pub fn waker(&self) -> Option<Waker> {
        let sockets = self.sockets.clone()?;
        // A full socket rings already.
        Some(Box::new(move || drop((&sockets[1]).write(&[0]))))
    }

    /// Has the run loop of `lender` call `answer` after each ring, until [`stop`](Self::stop).
    pub fn listen(
        &self,
        lender: Option<ComPtr<FUnknown>>,
        answer: impl Fn() + 'static,
    ) -> Option<()> {
        self.stop();
        let run_loop = lender?.cast::<IRunLoop>()?;
        let sockets = self.sockets.clone()?;
        let file = sockets[0].as_raw_fd();
        let handler = ComWrapper::new(Handler { sockets, answer: Rc::new(answer) });
        let handler = handler.to_com_ptr::<IEventHandler>()?;
        // SAFETY: our references keep both alive, and the handler keeps the socket open.
        let result = unsafe { run_loop.registerEventHandler(handler.as_ptr(), file) };
        (result == kResultOk).then(|| drop(self.listening.replace(Some((run_loop, handler)))))
    }

    pub fn stop(&self) {
        if let Some((run_loop, handler)) = self.listening.take() {
            // SAFETY: our references keep both alive.
            unsafe { run_loop.unregisterEventHandler(handler.as_ptr()) };
        }
    }
}

struct Handler {
    sockets: Arc<[UnixStream; 2]>,
    answer: Rc<dyn Fn()>,
}

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.sockets[0]).read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        // The host may release this handler from within the call.
        self.answer.clone()();
    }
}
