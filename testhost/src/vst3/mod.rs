//! A small VST3 host.

#![allow(clippy::unnecessary_cast, reason = "enum constants have another type on Windows")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "every call gets pointers to live objects")]

mod objects;

pub use objects::{Host, pointer};

use crate::{Change, blocks};
use anyhow::{Context, Result, ensure};
use objects::{Queues, Stream};
use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;
use std::ptr::null_mut;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};
use zonal_core::params::{Param, Plugin as Row};

pub type Factory = ComPtr<IPluginFactory>;

/// The factory of a bundle, which stays loaded.
pub fn load(bundle: &Path) -> Result<Factory> {
    let folders =
        std::fs::read_dir(bundle.join("Contents")).with_context(|| bundle.display().to_string())?;
    let files =
        folders.flatten().flat_map(|folder| std::fs::read_dir(folder.path())).flatten().flatten();
    let file = files.map(|file| file.path()).find(|path| path.file_stem() == bundle.file_stem());
    unsafe {
        let library =
            Box::leak(Box::new(libloading::Library::new(file.context("the bundle is empty")?)?));
        let factory =
            library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
        ComPtr::from_raw(factory()).context("there is no factory")
    }
}

pub fn class(factory: &Factory, index: usize) -> Result<PClassInfo> {
    let mut info = unsafe { std::mem::zeroed() };
    check(unsafe { factory.getClassInfo(index as int32, &mut info) }).map(|()| info)
}

#[track_caller]
fn check(result: tresult) -> Result<()> {
    let place = std::panic::Location::caller();
    ensure!(result == kResultOk, "the plugin answered {result} at {place}");
    Ok(())
}

pub fn text(letters: &[TChar]) -> String {
    String::from_utf16_lossy(letters).trim_end_matches('\0').to_owned()
}

/// One instance.
pub struct Plugin {
    pub component: ComPtr<IComponent>,
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    pub host: ComWrapper<Host>,
    /// The transport's sample at the next block.
    pub position: usize,
    /// A steady tempo at 48 kHz, and a loop in beats. Without a tempo the host gives no beats.
    pub tempo: Option<f64>,
    pub cycle: Option<[f64; 2]>,
    /// Whether blocks say that they are part of a bounce.
    pub is_offline: bool,
    infos: HashMap<Param, ParameterInfo>,
}

fn row_of(factory: &Factory, index: usize) -> Option<Row> {
    let name = class(factory, index).ok()?.name.map(|letter| letter as u8);
    Row::ALL.iter().copied().find(|row| name.starts_with(row.name().as_bytes()))
}

impl Plugin {
    /// The class at `index`. The first five are the products, and the next the same with 64 channels.
    pub fn new(factory: &Factory, index: usize) -> Result<Self> {
        let id = class(factory, index)?.cid;
        let row = row_of(factory, index).context("that class is no plugin of Zonal")?;
        let mut object = null_mut();
        check(unsafe {
            factory.createInstance(id.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object)
        })?;
        let component: ComPtr<IComponent> =
            unsafe { ComPtr::from_raw(object.cast()) }.context("no component")?;
        let controller: ComPtr<IEditController> = component.cast().context("no controller")?;
        let host = ComWrapper::new(Host::default());
        check(unsafe { component.initialize(pointer(&host)) })?;
        check(unsafe { controller.setComponentHandler(pointer(&host)) })?;
        let mut infos = HashMap::new();
        for (place, param) in (0..).zip(row.params()) {
            let mut info: ParameterInfo = unsafe { std::mem::zeroed() };
            check(unsafe { controller.getParameterInfo(place, &mut info) })?;
            ensure!(text(&info.title) == param.name(), "no {}", param.name());
            infos.insert(param, info);
        }
        let processor = component.cast().context("no processor")?;
        Ok(Self {
            component,
            processor,
            controller,
            host,
            position: 0,
            tempo: None,
            cycle: None,
            is_offline: false,
            infos,
        })
    }

    /// An instance that is ready to process.
    pub fn start(
        factory: &Factory,
        row: impl Into<Row>,
        widths: (usize, usize),
        rate: f64,
    ) -> Result<Self> {
        let row = Some(row.into());
        let index = (0..2 * Row::ALL.len()).find(|&index| row_of(factory, index) == row);
        let plugin = Self::new(factory, index.context("no class")?)?;
        let [input, output] = [widths.0, widths.1].map(|width| u64::MAX >> (64 - width));
        plugin.arrange(input, output)?;
        plugin.activate(rate).map(|()| plugin)
    }

    pub fn arrange(
        &self,
        mut input: SpeakerArrangement,
        mut output: SpeakerArrangement,
    ) -> Result<()> {
        check(unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) })
    }

    /// The arrangement and the channel count of the input and the output.
    pub fn buses(&self) -> [(SpeakerArrangement, int32); 2] {
        [BusDirections_::kInput, BusDirections_::kOutput].map(|direction| unsafe {
            let mut speakers = 0;
            let mut info = std::mem::zeroed();
            let direction = direction as BusDirection;
            self.processor.getBusArrangement(direction, 0, &mut speakers);
            self.component.getBusInfo(MediaTypes_::kAudio as MediaType, direction, 0, &mut info);
            (speakers, info.channelCount)
        })
    }

    /// An active plugin is stopped first.
    pub fn activate(&self, rate: f64) -> Result<()> {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 8192,
            sampleRate: rate,
        };
        unsafe {
            check(self.component.setActive(0))?;
            check(self.processor.setupProcessing(&mut setup))?;
            check(self.component.setActive(1))?;
            check(self.processor.setProcessing(1))
        }
    }

    pub fn info(&self, param: Param) -> &ParameterInfo {
        &self.infos[&param]
    }

    /// Gives a value to the controller, and to no queue.
    pub fn show(&self, param: Param, value: f64) -> Result<()> {
        check(unsafe {
            self.controller.setParamNormalized(self.info(param).id, position(param, value))
        })
    }

    /// The value that the controller has.
    pub fn shown(&self, param: Param) -> f64 {
        param
            .range()
            .value_at(unsafe { self.controller.getParamNormalized(self.info(param).id) } as f32)
    }

    pub fn latency(&self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    /// Processes `input` in blocks, in place. Missing inputs are silent, and `points` are in order
    /// of time.
    pub fn render(
        &mut self,
        input: &[impl AsRef<[f32]>],
        block: usize,
        points: &[Change],
    ) -> Result<Vec<Vec<f32>>> {
        let [(_, inputs), (_, outputs)] = self.buses();
        let frames = input[0].as_ref().len();
        let mut channels: Vec<Vec<f32>> =
            input.iter().map(|channel| channel.as_ref().to_vec()).collect();
        channels.resize(inputs as usize, vec![0.0; frames]);
        channels.resize(inputs.max(outputs) as usize, vec![f32::NAN; frames]);
        for (span, points) in blocks(frames, block, points) {
            let mut pointers: Vec<_> =
                channels.iter_mut().map(|channel| channel[span.clone()].as_mut_ptr()).collect();
            self.process(&mut pointers, span.len(), &points, |run| run())?;
        }
        channels.truncate(outputs as usize);
        Ok(channels)
    }

    /// One block in place, which may be empty. `around` gets the call into the plugin, to watch it.
    pub fn process(
        &mut self,
        channels: &mut [*mut f32],
        frames: usize,
        points: &[Change],
        around: impl FnOnce(&mut dyn FnMut() -> tresult) -> tresult,
    ) -> Result<()> {
        let [incoming, outgoing] = [(); 2].map(|()| ComWrapper::new(Queues::default()));
        for &(at, param, value) in points {
            incoming
                .of(self.info(param).id)
                .points
                .borrow_mut()
                .push((at as int32, position(param, value)));
        }
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let [mut input, mut output] = self.buses().map(|(_, count)| AudioBusBuffers {
            numChannels: count,
            silenceFlags: 0,
            __field0: buffers,
        });
        let mut context = ProcessContext {
            state: ProcessContext_::StatesAndFlags_::kPlaying as uint32,
            projectTimeSamples: self.position as TSamples,
            ..unsafe { std::mem::zeroed() }
        };
        use ProcessContext_::StatesAndFlags_::*;
        if let Some(tempo) = self.tempo {
            context.state |= (kTempoValid | kProjectTimeMusicValid) as uint32;
            context.tempo = tempo;
            context.projectTimeMusic = self.position as f64 / 48_000.0 * tempo / 60.0;
        }
        if let Some(cycle) = self.cycle {
            context.state |= (kCycleActive | kCycleValid) as uint32;
            [context.cycleStartMusic, context.cycleEndMusic] = cycle;
        }
        let mut block = ProcessData {
            processMode: if self.is_offline { ProcessModes_::kOffline as int32 } else { 0 },
            numSamples: frames as int32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: pointer(&incoming),
            outputParameterChanges: pointer(&outgoing),
            processContext: &mut context,
            ..unsafe { std::mem::zeroed() }
        };
        check(around(&mut || unsafe { self.processor.process(&mut block) }))?;
        self.position += frames;
        for queue in outgoing.0.take() {
            for (_, position) in queue.points.take() {
                check(unsafe { self.controller.setParamNormalized(queue.id, position) })?;
            }
        }
        Ok(())
    }

    pub fn save(&self) -> Result<Vec<u8>> {
        let stream = ComWrapper::new(Stream::default());
        check(unsafe { self.component.getState(pointer(&stream)) })?;
        Ok(stream.0.take().into_inner())
    }

    pub fn load(&self, bytes: &[u8]) -> Result<()> {
        let stream = ComWrapper::new(Stream(Cursor::new(bytes.to_vec()).into()));
        check(unsafe { self.component.setState(pointer(&stream)) })
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}

/// NaN and infinity stay as they are.
fn position(param: Param, value: f64) -> ParamValue {
    let range = param.range();
    if value.is_finite() { range.position(range.limit(value)).into() } else { value }
}
