//! `IAudioProcessor`: arrangements, and blocks with their automation.

use super::component::{Component, is_input};
use super::outcome;
use crate::Widths;
use crate::host::array;
use crate::prefetch;
use std::sync::atomic::Ordering;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// What a bus reports until the host has set it.
pub(super) fn arrangement(channels: usize) -> SpeakerArrangement {
    match channels {
        2 => SpeakerArr::kStereo,
        16 => SpeakerArr::kAmbi3rdOrderACN,
        _ => SpeakerArr::kAmbi7thOrderACN,
    }
}

/// A place in the automation of one parameter.
pub(super) struct Cursor {
    queue: *mut IParamValueQueue,
    /// The parameter's place in the list.
    entry: usize,
    points: std::ops::Range<int32>,
    /// The sample and the position of the next point.
    next: Option<(usize, ParamValue)>,
}

// SAFETY: a cursor is used only within the block that made it.
unsafe impl Send for Cursor {}

impl Cursor {
    /// # Safety
    ///
    /// The block that the queue belongs to must still be running.
    unsafe fn advance(&mut self) {
        // SAFETY: the caller's promise.
        self.next = self.points.find_map(|index| unsafe {
            let (mut sample, mut position) = (0, 0.0);
            let result = ComRef::from_raw(self.queue)?.getPoint(index, &mut sample, &mut position);
            (result == kResultOk).then_some((sample.max(0) as usize, position))
        });
    }
}

impl Component {
    /// # Safety
    ///
    /// `changes` must be null or valid.
    unsafe fn open_queues(&self, changes: *mut IParameterChanges, cursors: &mut Vec<Cursor>) {
        cursors.clear();
        // SAFETY: the caller's promise, which extends to the queues.
        unsafe {
            let Some(changes) = ComRef::from_raw(changes) else { return };
            let open = |index| {
                let queue = ComRef::from_raw(changes.getParameterData(index))?;
                let entry = self.instance.parameters.with_id(queue.getParameterId())?.place;
                let points = 0..queue.getPointCount();
                let mut cursor = Cursor { queue: queue.as_ptr(), entry, points, next: None };
                cursor.advance();
                Some(cursor)
            };
            for cursor in (0..changes.getParameterCount()).filter_map(open).take(cursors.capacity())
            {
                cursors.push(cursor);
            }
        }
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: the host's contract.
        let asked = unsafe { (array(inputs, input_count), array(outputs, output_count)) };
        let (&[input @ (1..)], &[output @ (1..)]) = asked else { return kResultFalse };
        let [inputs, outputs] = [input, output].map(|speakers| speakers.count_ones() as usize);
        let widths = Widths { inputs, outputs };
        if self.is_active.load(Ordering::Relaxed) && widths != self.instance.widths() {
            return kResultFalse;
        }
        *self.arrangements.lock() = [input, output];
        self.instance.set_widths(widths);
        kResultOk
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        let is_input = is_input(MediaTypes_::kAudio as MediaType, direction, index);
        // SAFETY: the host's contract.
        let Some((is_input, speakers)) = is_input.zip(unsafe { speakers.as_mut() }) else {
            return kInvalidArgument;
        };
        *speakers = self.arrangements.lock()[usize::from(!is_input)];
        kResultOk
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        outcome(size == SymbolicSampleSizes_::kSample32 as int32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.link.tell_latency()
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        // Hosts may ask before the first activation.
        self.instance.tail_at(*self.rate.lock())
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's contract.
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        let rate = std::mem::replace(&mut *self.rate.lock(), setup.sampleRate);
        // SAFETY: neither call takes a pointer.
        unsafe {
            // Some hosts change the rate without stopping the plugin first.
            if rate != setup.sampleRate && self.is_active.load(Ordering::Relaxed) {
                self.setActive(1);
            }
            self.canProcessSampleSize(setup.symbolicSampleSize)
        }
    }

    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        if !self.is_processing.swap(state != 0, Ordering::Relaxed) {
            self.instance.audio().reset();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's contract, by which each channel has `numSamples` samples.
        unsafe {
            let Some((block, mut cursors)) = block.as_ref().zip(self.cursors.try_lock()) else {
                return kInvalidArgument;
            };
            let frames = block.numSamples.max(0) as usize;
            if frames > 0 && self.canProcessSampleSize(block.symbolicSampleSize) != kResultOk {
                return kInvalidArgument;
            }
            let channels = |buses: *mut AudioBusBuffers, count| match array(buses, count).first() {
                Some(bus) if frames > 0 => (bus.__field0.channelBuffers32, bus.numChannels),
                _ => (std::ptr::null_mut(), 0),
            };
            let (first, count) = channels(block.inputs, block.numInputs);
            let inputs = array(first.cast::<*const f32>(), count);
            let (first, count) = channels(block.outputs, block.numOutputs);
            let outputs = array(first, count);
            prefetch::block(&self.instance, inputs, outputs, frames);
            if !outputs.is_empty() {
                (*block.outputs).silenceFlags = 0;
            }

            let (mut audio, mut done) = (self.instance.audio(), 0);
            self.open_queues(block.inputParameterChanges, &mut cursors);
            while let Some(due) = cursors.iter().filter_map(|cursor| Some(cursor.next?.0)).min() {
                let time = due.clamp(done, frames);
                audio.render(inputs, outputs, done..time);
                done = time;
                for cursor in cursors.iter_mut() {
                    if let Some((_, position)) = cursor.next.filter(|next| next.0 == due) {
                        let entry = &self.instance.parameters.entries()[cursor.entry];
                        entry.set_position(position);
                        audio.follow(entry);
                        cursor.advance();
                    }
                }
            }
            audio.render(inputs, outputs, done..frames);
        }
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        0
    }
}
