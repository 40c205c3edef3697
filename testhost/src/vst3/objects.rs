//! What a VST3 host hands to a plugin.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

/// A pointer to `object` that adds no reference.
pub fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().expect("the object has that interface").as_ptr()
}

/// The component handler, and the context with its run loop.
#[derive(Default)]
pub struct Host {
    pub restarts: RefCell<Vec<int32>>,
    /// The positions that the editor has set.
    pub edits: RefCell<Vec<(ParamID, ParamValue)>>,
    /// How many gestures have begun and not ended.
    pub open_gestures: Cell<isize>,
    /// Runs from within the next edit.
    pub on_edit: RefCell<Option<Box<dyn FnOnce()>>>,
    /// The parameter whose menu was last asked for.
    pub menu: Cell<Option<ParamID>>,
    timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
}

impl Class for Host {
    type Interfaces = (IComponentHandler, IComponentHandler3, IRunLoop);
}

impl Host {
    /// Fires every timer once.
    pub fn idle(&self) {
        let timers = self.timers.borrow().clone();
        for timer in timers {
            unsafe { timer.onTimer() };
        }
    }
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        self.open_gestures.update(|count| count + 1);
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, position: ParamValue) -> tresult {
        self.edits.borrow_mut().push((id, position));
        if let Some(answer) = self.on_edit.take() {
            answer();
        }
        kResultOk
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        self.open_gestures.update(|count| count - 1);
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.restarts.borrow_mut().push(flags);
        kResultOk
    }
}

impl IComponentHandler3Trait for Host {
    unsafe fn createContextMenu(&self, _: *mut IPlugView, id: *const ParamID) -> *mut IContextMenu {
        self.menu.set(unsafe { id.as_ref() }.copied());
        std::ptr::null_mut()
    }
}

impl IRunLoopTrait for Host {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        self.timers
            .borrow_mut()
            .extend(unsafe { ComRef::from_raw(timer) }.map(|timer| timer.to_com_ptr()));
        kResultOk
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|known| known.as_ptr() != timer);
        kResultOk
    }
}

/// A stream that moves at most 100 bytes at a time.
#[derive(Default)]
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, size: int32, done: *mut int32) -> tresult {
        let buffer =
            unsafe { std::slice::from_raw_parts_mut(buffer.cast(), size.min(100) as usize) };
        unsafe { *done = self.0.borrow_mut().read(buffer).unwrap_or(0) as int32 };
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, size: int32, done: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts(buffer.cast(), size.min(100) as usize) };
        unsafe { *done = self.0.borrow_mut().write(buffer).unwrap_or(0) as int32 };
        kResultOk
    }

    unsafe fn seek(&self, _: int64, _: int32, _: *mut int64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut int64) -> tresult {
        kNotImplemented
    }
}

/// The points of one parameter in one block.
pub struct Queue {
    pub id: ParamID,
    pub points: RefCell<Vec<(int32, ParamValue)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.points.borrow().len() as int32
    }

    unsafe fn getPoint(&self, index: int32, sample: *mut int32, value: *mut ParamValue) -> tresult {
        unsafe { (*sample, *value) = self.points.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, sample: int32, value: ParamValue, _: *mut int32) -> tresult {
        self.points.borrow_mut().push((sample, value));
        kResultOk
    }
}

/// The queues of one block.
#[derive(Default)]
pub struct Queues(pub RefCell<Vec<ComWrapper<Queue>>>);

impl Queues {
    pub fn of(&self, id: ParamID) -> ComWrapper<Queue> {
        let mut queues = self.0.borrow_mut();
        queues.iter().find(|queue| queue.id == id).cloned().unwrap_or_else(|| {
            queues.push(ComWrapper::new(Queue { id, points: RefCell::default() }));
            queues[queues.len() - 1].clone()
        })
    }
}

impl Class for Queues {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Queues {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.borrow().len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer(&self.0.borrow()[index as usize])
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        pointer(&self.of(unsafe { *id }))
    }
}
