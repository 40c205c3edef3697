//! The VST3 adapter, called as a host calls it.

#![allow(clippy::unnecessary_cast, reason = "enum constants have another type on Windows")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "every call gets pointers to live locals")]

use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use std::ptr::null_mut;
use std::sync::Mutex;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

/// Plays every part of the host.
#[derive(Default)]
struct Host {
    stream: Mutex<Cursor<Vec<u8>>>,
    restarts: Mutex<Vec<i32>>,
    /// A parameter, and its points.
    automation: (ParamID, Vec<(int32, ParamValue)>),
    queues: Vec<ComWrapper<Host>>,
}

impl Class for Host {
    type Interfaces = (IBStream, IComponentHandler, IParameterChanges, IParamValueQueue);
}

/// Methods that the plugin has no reason to call.
macro_rules! unused {
    ($($name:ident($($kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $(_: $kind),*) -> $result {
            unreachable!()
        }
    )*};
}

// This stream moves at most 100 bytes at a time.
impl IBStreamTrait for Host {
    unused! { seek(int64, int32, *mut int64) -> tresult; tell(*mut int64) -> tresult; }

    unsafe fn read(&self, buffer: *mut c_void, size: int32, done: *mut int32) -> tresult {
        let buffer =
            unsafe { std::slice::from_raw_parts_mut(buffer.cast(), size.min(100) as usize) };
        unsafe { *done = self.stream.lock().unwrap().read(buffer).unwrap() as int32 };
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, size: int32, done: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts(buffer.cast(), size.min(100) as usize) };
        unsafe { *done = self.stream.lock().unwrap().write(buffer).unwrap() as int32 };
        kResultOk
    }
}

impl IComponentHandlerTrait for Host {
    unused! { beginEdit(ParamID) -> tresult; performEdit(ParamID, ParamValue) -> tresult; endEdit(ParamID) -> tresult; }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.restarts.lock().unwrap().push(flags);
        kResultOk
    }
}

impl IParameterChangesTrait for Host {
    unused! { addParameterData(*const ParamID, *mut int32) -> *mut IParamValueQueue; }

    unsafe fn getParameterCount(&self) -> int32 {
        self.queues.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer(&self.queues[index as usize])
    }
}

impl IParamValueQueueTrait for Host {
    unused! { addPoint(int32, ParamValue, *mut int32) -> tresult; }

    unsafe fn getParameterId(&self) -> ParamID {
        self.automation.0
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.automation.1.len() as int32
    }

    unsafe fn getPoint(&self, index: int32, sample: *mut int32, value: *mut ParamValue) -> tresult {
        unsafe { (*sample, *value) = self.automation.1[index as usize] };
        kResultOk
    }
}

fn pointer<I: Interface>(host: &ComWrapper<Host>) -> *mut I {
    host.as_com_ref().unwrap().as_ptr()
}

fn factory() -> ComPtr<IPluginFactory> {
    unsafe { ComPtr::from_raw(zonal_plugin::host::vst3::factory()) }.unwrap()
}

fn class(index: int32) -> PClassInfo {
    let mut info = unsafe { std::mem::zeroed() };
    assert_eq!(unsafe { factory().getClassInfo(index, &mut info) }, kResultOk);
    info
}

struct Plugin {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
}

impl Plugin {
    fn new(index: int32) -> Self {
        let (info, mut object) = (class(index), null_mut());
        unsafe {
            factory().createInstance(
                info.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut object,
            )
        };
        let component: ComPtr<IComponent> = unsafe { ComPtr::from_raw(object.cast()) }.unwrap();
        Self {
            processor: component.cast().unwrap(),
            controller: component.cast().unwrap(),
            component,
        }
    }

    fn arrange(&self, mut input: u64, mut output: u64) -> bool {
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    /// The arrangement and the channel count of the input and the output.
    fn buses(&self) -> [(u64, int32); 2] {
        [BusDirections_::kInput, BusDirections_::kOutput].map(|direction| unsafe {
            let (mut speakers, mut info) = (0, std::mem::zeroed());
            self.processor.getBusArrangement(direction as BusDirection, 0, &mut speakers);
            self.component.getBusInfo(
                MediaTypes_::kAudio as MediaType,
                direction as BusDirection,
                0,
                &mut info,
            );
            (speakers, info.channelCount)
        })
    }

    fn id(&self, name: &str) -> ParamID {
        let info = |index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            (self.controller.getParameterInfo(index, &mut info) == kResultOk).then_some(info)
        };
        let is_named = |info: &ParameterInfo| {
            String::from_utf16_lossy(&info.title).trim_end_matches('\0') == name
        };
        (0..).map_while(info).find(is_named).unwrap().id
    }

    fn start(&self) {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 4096,
            sampleRate: 48_000.0,
        };
        let results = unsafe {
            [
                self.processor.setupProcessing(&mut setup),
                self.component.setActive(1),
                self.processor.setProcessing(1),
            ]
        };
        assert_eq!(results, [kResultOk; 3]);
    }

    /// Processes ones in place, with a silent second input.
    fn process(&self, frames: usize, automation: &[(&str, &[(int32, f64)])]) -> Vec<Vec<f32>> {
        let [(_, inputs), (_, outputs)] = self.buses();
        let mut channels = vec![vec![0.0; frames]; inputs.max(outputs) as usize];
        channels[0].fill(1.0);
        let mut pointers: Vec<*mut f32> =
            channels.iter_mut().map(|channel| channel.as_mut_ptr()).collect();
        let buffers = AudioBusBuffers__type0 { channelBuffers32: pointers.as_mut_ptr() };
        let [mut input, mut output] = [inputs, outputs].map(|count| AudioBusBuffers {
            numChannels: count,
            silenceFlags: 0,
            __field0: buffers,
        });
        let queue = |(name, points): &(&str, &[_])| {
            ComWrapper::new(Host {
                automation: (self.id(name), points.to_vec()),
                ..Host::default()
            })
        };
        let changes = ComWrapper::new(Host {
            queues: automation.iter().map(queue).collect(),
            ..Host::default()
        });
        let mut block: ProcessData = unsafe { std::mem::zeroed() };
        (block.numSamples, block.numInputs, block.numOutputs) = (frames as int32, 1, 1);
        (block.inputs, block.outputs, block.inputParameterChanges) =
            (&mut input, &mut output, pointer(&changes));
        assert_eq!(unsafe { self.processor.process(&mut block) }, kResultOk);
        channels
    }
}

#[test]
fn classes_keep_their_released_ids_and_report_ambisonic_defaults() {
    let text = |letters: &[std::ffi::c_char]| {
        letters
            .iter()
            .map(|&letter| letter as u8 as char)
            .take_while(|&letter| letter != '\0')
            .collect::<String>()
    };
    let keys = ["panner__", "multi___", "shaper__", "beam____", "decoder_"];
    assert_eq!(unsafe { factory().countClasses() }, 10);
    for (index, key) in (0..10).zip(keys.repeat(2)) {
        let bus = if index < 5 {
            (SpeakerArr::kAmbi3rdOrderACN, 16)
        } else {
            (SpeakerArr::kAmbi7thOrderACN, 64)
        };
        assert_eq!(Plugin::new(index).buses()[1], bus);
        assert!(cfg!(windows) || text(&class(index).cid) == format!("Zonal.{key}{}", bus.1));
    }
    assert_eq!(
        [0, 5].map(|index| text(&class(index).name)),
        ["Zonal Panner", "Zonal Panner (64 channels)"]
    );
}

#[test]
fn every_arrangement_from_1_to_64_reads_back_as_it_was_set() {
    for plugin in (0..5).map(Plugin::new) {
        for width in 1..=64 {
            let (low, high) = (u64::MAX >> (64 - width), u64::MAX << (64 - width));
            assert!(plugin.arrange(low, high));
            assert_eq!(plugin.buses(), [(low, width), (high, width)]);
        }
        assert!(!plugin.arrange(SpeakerArr::kStereo, 0));
        assert_eq!(
            unsafe { plugin.processor.setBusArrangements([3, 3].as_mut_ptr(), 2, &mut 3, 1) },
            kResultFalse
        );
        assert_eq!(plugin.buses(), [(u64::MAX, 64); 2]);
    }
}

#[test]
fn automation_takes_effect_at_its_sample_and_empty_blocks_carry_values() {
    let panner = Plugin::new(0);
    assert!(panner.arrange(SpeakerArr::kStereo, SpeakerArr::kAmbi1stOrderACN));
    panner.start();
    panner.process(0, &[("Azimuth", &[(0, 0.75)])]);
    let output = panner.process(
        4000,
        &[("Gain", &[(2000, 40.0 / 84.0)]), ("Azimuth", &[(100, 0.5), (3990, f64::NAN)])],
    );
    let frame = |at: usize| {
        output.iter().map(|channel| (1000.0 * channel[at]).round() as i32).collect::<Vec<_>>()
    };
    assert_eq!(
        [100, 580, 2000, 3999].map(frame),
        [[1000, 1000, 0, 0], [1000, 707, 0, 707], [1000, 0, 0, 1000], [100, 0, 0, 100]]
    );
}

#[test]
fn state_and_latency_reach_the_host_and_no_reference_is_kept() {
    let (host, saved, loaded) = (ComWrapper::new(Host::default()), Plugin::new(4), Plugin::new(4));
    unsafe {
        saved.controller.setParamNormalized(saved.id("Output"), 1.0);
        assert_eq!(saved.component.getState(pointer(&host)), kResultOk);
        loaded.controller.setComponentHandler(pointer(&host));
        assert_eq!(loaded.processor.getLatencySamples(), 128);
        assert_eq!(
            loaded.component.setState(pointer(&host)),
            kResultFalse,
            "the stream is at its end"
        );
        host.stream.lock().unwrap().set_position(0);
        assert_eq!(loaded.component.setState(pointer(&host)), kResultOk);
        assert_eq!(
            (
                loaded.controller.getParamNormalized(loaded.id("Output")),
                loaded.processor.getLatencySamples()
            ),
            (1.0, 0)
        );
        let flags = [RestartFlags_::kParamValuesChanged, RestartFlags_::kLatencyChanged];
        assert_eq!(*host.restarts.lock().unwrap(), flags.map(|flag| flag as i32));

        loaded.component.terminate();
        let references = |object: *mut FUnknown| {
            ((*(*object).vtbl).addRef)(object);
            ((*(*object).vtbl).release)(object)
        };
        assert_eq!([pointer(&host), loaded.component.as_ptr().cast()].map(references), [1, 3]);
    }
}

#[test]
fn tail_is_known_before_activation_and_covers_the_headphone_filters() {
    let decoder = Plugin::new(4);
    let tail = unsafe { decoder.processor.getTailSamples() } as usize;
    decoder.start();
    // Once the filters are full, a constant input gives a constant output.
    let left = &decoder.process(2000, &[])[0];
    let unsettled = left.iter().rposition(|sample| (sample - left[1999]).abs() > 1e-6).unwrap();
    assert!((129..tail).contains(&unsettled) && tail == 384, "{unsettled} of {tail}");
    assert_eq!(unsafe { Plugin::new(0).processor.getTailSamples() }, 0);
}
