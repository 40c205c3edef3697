//! A VST3 plugin's life, its buses and its state.

use super::link::Link;
use super::outcome;
use super::queues::Queues;
use super::raw::{read_stream, succeeded, write_stream, write_text};
use crate::buses::{Bus, bus_name};
use crate::host::timer::Timer;
use crate::{Instance, Widths};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use try_lock::TryLock;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};
use zonal_core::params::Plugin;

const POLL_MILLISECONDS: u32 = 50;

/// What a bus reports until the host has set it.
fn arrangement(channels: usize) -> SpeakerArrangement {
    match channels {
        2 => SpeakerArr::kStereo,
        16 => SpeakerArr::kAmbi3rdOrderACN,
        _ => SpeakerArr::kAmbi7thOrderACN,
    }
}

/// Processor and controller in one object.
pub(super) struct Component {
    pub instance: Arc<Instance>,
    pub link: Arc<Link>,
    /// The input and the output, exactly as the host set them.
    pub arrangements: Mutex<[SpeakerArrangement; 2]>,
    pub rate: Mutex<f64>,
    pub is_active: AtomicBool,
    pub is_processing: AtomicBool,
    /// Whether the last set-up was for a bounce. Some hosts say so there, and some in each block.
    pub is_set_up_offline: AtomicBool,
    pub context: Mutex<Option<ComPtr<FUnknown>>>,
    pub queues: TryLock<Queues>,
    /// Passes on edits that came over OSC, and a latency that automation has changed.
    timer: Mutex<Option<Timer>>,
    pub has_timer: AtomicBool,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IUnitInfo,
        IProcessContextRequirements,
        IPrefetchableSupport,
        ChannelContext::IInfoListener,
    );
}

impl Component {
    pub fn new(plugin: Plugin, widths: Widths) -> Self {
        let instance = Instance::new(plugin, widths);
        let link = Arc::new(Link::new(instance.clone()));
        instance.member.deliver_by(&link, Link::deliver);
        Self {
            context: Mutex::new(None),
            queues: TryLock::new(Queues::new(
                instance.parameters.entries().len(),
                link.echoes.clone(),
            )),
            timer: Mutex::new(None),
            has_timer: AtomicBool::new(false),
            instance,
            link,
            arrangements: Mutex::new([widths.inputs, widths.outputs].map(arrangement)),
            rate: Mutex::new(48_000.0),
            is_active: AtomicBool::new(false),
            is_processing: AtomicBool::new(false),
            is_set_up_offline: AtomicBool::new(false),
        }
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        self.instance.osc.close();
    }
}

/// Whether these name the audio input, or the audio output. `None` if there is no such bus.
pub(super) fn is_input(media: MediaType, direction: BusDirection, index: int32) -> Option<bool> {
    let exists = media == MediaTypes_::kAudio as MediaType && index == 0;
    exists.then_some(direction == BusDirections_::kInput as BusDirection)
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's contract. Keeping the context adds a reference.
        let context = unsafe { ComRef::from_raw(context) }.map(|context| context.to_com_ptr());
        self.context.lock().clone_from(&context);
        let link = self.link.clone();
        let timer = Timer::start(context, POLL_MILLISECONDS, move || link.deliver());
        self.has_timer.store(timer.is_some(), Ordering::Relaxed);
        *self.timer.lock() = timer;
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.instance.osc.close();
        self.has_timer.store(false, Ordering::Relaxed);
        *self.timer.lock() = None;
        *self.context.lock() = None;
        // The host's handler may hold a reference to this object.
        self.link.set_handler(None);
        kResultOk
    }
}

impl IComponentTrait for Component {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        is_input(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        bus: *mut BusInfo,
    ) -> tresult {
        if bus.is_null() {
            return kInvalidArgument;
        }
        let Some(is_input) = is_input(media, direction, index) else {
            return kInvalidArgument;
        };
        let mut info = BusInfo {
            mediaType: media,
            direction,
            channelCount: self.instance.widths().of(is_input) as int32,
            name: [0; 128],
            busType: BusTypes_::kMain as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as uint32,
        };
        write_text(
            &mut info.name,
            bus_name(self.instance.plugin, Bus::from_is_input(is_input)).encode_utf16(),
        );
        // SAFETY: the host's contract.
        unsafe { bus.write(info) };
        kResultOk
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        _: TBool,
    ) -> tresult {
        is_input(media, direction, index).map_or(kInvalidArgument, |_| kResultOk)
    }

    unsafe fn setActive(&self, state: TBool) -> tresult {
        let rate = *self.rate.lock();
        let is_active = state != 0 && succeeded(self.instance.activate(rate));
        if !is_active {
            self.instance.deactivate();
            self.is_processing.store(false, Ordering::Relaxed);
        }
        self.is_active.store(is_active, Ordering::Relaxed);
        outcome(is_active == (state != 0))
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's contract.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let bytes = read_stream(|part| {
            let mut count = 0;
            // Hosts differ on whether the end of a stream is an error, so only the count is used.
            // SAFETY: the stream gets a slice with its own length.
            unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as int32, &mut count) };
            Some(count.max(0) as usize)
        });
        let is_loaded = bytes.is_some_and(|bytes| succeeded(self.instance.load(&bytes)));
        if is_loaded {
            self.link.tell_new_values();
        }
        outcome(is_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's contract.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let written = write_stream(&self.instance.save(), |part| {
            let start = part.as_ptr().cast_mut().cast();
            let mut count = 0;
            // SAFETY: the stream gets a slice with its own length, and only reads it.
            let result = unsafe { stream.write(start, part.len() as int32, &mut count) };
            if result == kResultOk { count.try_into().ok() } else { None }
        });
        outcome(written.is_some())
    }
}
