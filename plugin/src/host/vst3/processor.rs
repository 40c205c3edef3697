//! `IAudioProcessor`: arrangements, and blocks with their automation.

use super::component::{Component, is_input};
use super::outcome;
use crate::host::array;
use crate::prefetch;
use crate::shared::parameters::Entry;
use crate::transport::{Playhead, song};
use crate::{Audio, Edit, Widths};
use std::sync::atomic::Ordering;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use zonal_core::params::Param;

const OFFLINE: int32 = ProcessModes_::kOffline as int32;

#[inline]
fn follow_transport(audio: &mut Audio, context: &ProcessContext) {
    use ProcessContext_::StatesAndFlags_::*;
    let has = |flag| context.state & flag as uint32 != 0;
    let position = context.projectTimeSamples as f64;
    audio.move_playhead(Playhead { position, per_frame: 1.0, is_playing: has(kPlaying) });

    let beats = has(kProjectTimeMusicValid).then_some(context.projectTimeMusic);
    let mut song =
        song(beats, Some(position / audio.rate()), has(kTempoValid).then_some(context.tempo));
    if has(kCycleActive) && has(kCycleValid) {
        song.cycle = Some([context.cycleStartMusic, context.cycleEndMusic]);
    }
    audio.follow_song(song, has(kPlaying));
}

impl Component {
    /// Where there is no timer, only the host can take a new `Output` or `Binaural` to the main
    /// thread. It passes what the processor reports on to the controller, which asks for the restart.
    ///
    /// # Safety
    ///
    /// `changes` must be null or valid.
    unsafe fn report_output(&self, changes: *mut IParameterChanges) {
        let entry = |param| self.instance.parameters.entry(param);
        let Some(output) = entry(Param::Output).or(entry(Param::Binaural)) else { return };
        if self.has_timer.load(Ordering::Relaxed) || !self.link.has_latency_to_review() {
            return;
        }
        // SAFETY: the caller's promise.
        unsafe { report(changes, output, output.value()) };
    }

    /// With neither a timer nor an editor, that is also the only way for edits that came over OSC.
    ///
    /// # Safety
    ///
    /// As above.
    #[inline]
    unsafe fn report_edits(&self, changes: *mut IParameterChanges) {
        if self.has_timer.load(Ordering::Relaxed)
            || self.link.has_view()
            || self.instance.member.is_steered()
        {
            return;
        }
        while let Some((param, edit)) = self.instance.take_edit() {
            if let (Some(entry), Edit::Set(value)) = (self.instance.parameters.entry(param), edit) {
                let echoes = &self.link.echoes;
                echoes.note_edit(entry.place, param.range().position(value), echoes.now());
                // SAFETY: the caller's promise.
                unsafe { report(changes, entry, value) };
            }
        }
    }
}

/// Adds a point to a block's outgoing changes.
///
/// # Safety
///
/// `changes` must be null or valid.
unsafe fn report(changes: *mut IParameterChanges, entry: &Entry, value: f64) {
    // SAFETY: the caller's promise, which extends to the queue.
    unsafe {
        let add = |changes: ComRef<IParameterChanges>| changes.addParameterData(&entry.id, &mut 0);
        if let Some(queue) =
            ComRef::from_raw(changes).and_then(|changes| ComRef::from_raw(add(changes)))
        {
            queue.addPoint(0, entry.param.range().position(value).into(), &mut 0);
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
        let is_fixed = self.is_active.load(Ordering::Relaxed) && widths != self.instance.widths();
        if is_fixed || !widths.suit(self.instance.plugin) {
            return kResultFalse;
        }
        *self.arrangements.lock() = [input, output];
        self.instance.set_widths(widths);
        let speakers = if self.instance.plugin.product().encodes() { input } else { output };
        self.instance.host_speakers.store(speakers, Ordering::Relaxed);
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
        let [input, output] = *self.arrangements.lock();
        *speakers = if is_input { input } else { output };
        kResultOk
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        outcome(size == SymbolicSampleSizes_::kSample32 as int32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.link.tell_latency(self.is_active.load(Ordering::Relaxed))
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        // Hosts may ask before the first activation.
        let running = if self.instance.latency() == 0 { self.instance.tail() } else { 0 };
        self.link.tell_tail(self.instance.tail_at(*self.rate.lock()).max(running))
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's contract.
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        self.is_set_up_offline.store(setup.processMode == OFFLINE, Ordering::Relaxed);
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
            let Some((block, mut queues)) = block.as_ref().zip(self.queues.try_lock()) else {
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

            let is_offline =
                block.processMode == OFFLINE || self.is_set_up_offline.load(Ordering::Relaxed);
            self.instance.is_offline.store(is_offline, Ordering::Relaxed);
            let mut audio = self.instance.audio();
            let mut done = 0;
            let latency = self.instance.latency();
            audio.begin_block(frames);
            if frames > 0
                && let Some(context) = block.processContext.as_ref()
            {
                follow_transport(&mut audio, context);
            }
            queues.open(block.inputParameterChanges, frames, &self.instance, &mut audio);
            loop {
                let next = queues.pass_on(done, &self.instance, &mut audio);
                if done == frames {
                    break;
                }
                audio.render(inputs, outputs, done..next);
                done = next;
            }
            self.report_edits(block.outputParameterChanges);
            if self.instance.latency() != latency {
                self.report_output(block.outputParameterChanges);
            }
        }
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        use IProcessContextRequirements_::Flags_::*;
        (kNeedTransportState | kNeedProjectTimeMusic | kNeedTempo | kNeedCycleMusic) as uint32
    }
}

impl IPrefetchableSupportTrait for Component {
    unsafe fn getPrefetchableSupport(&self, answer: *mut PrefetchableSupport) -> tresult {
        use ePrefetchableSupport_::{kIsNotYetPrefetchable, kIsYetPrefetchable};
        let support = if self.link.is_live() { kIsNotYetPrefetchable } else { kIsYetPrefetchable };
        // SAFETY: the host's contract.
        unsafe { super::reply(answer, Some(support as PrefetchableSupport)) }
    }
}
