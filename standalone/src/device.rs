//! The back end for a sound card: ALSA, Core Audio or WASAPI.

use crate::engine::{Engine, Parts, STRETCH};
use crate::options::Options;
use crate::status::{STATUS, printable, say};
use anyhow::{Context, Result, bail};
use assert_no_alloc::assert_no_alloc;
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, I24, SampleFormat, SizedSample, Stream,
    StreamConfig, SupportedBufferSize, SupportedStreamConfig, SupportedStreamConfigRange,
};
use rtrb::{Producer, RingBuffer};

/// The best first.
const FORMATS: [SampleFormat; 4] =
    [SampleFormat::F32, SampleFormat::I32, SampleFormat::I24, SampleFormat::I16];
/// The most blocks that an input can run ahead of the output.
const CAPTURE_BLOCKS: usize = 8;

/// Calls a function with the type of the samples that `$config` has.
macro_rules! with_format {
    ($config:expr, $function:ident($($argument:expr),*)) => {
        match $config.sample_format() {
            SampleFormat::F32 => $function::<f32>($($argument),*),
            SampleFormat::I32 => $function::<i32>($($argument),*),
            SampleFormat::I24 => $function::<I24>($($argument),*),
            _ => $function::<i16>($($argument),*),
        }
    };
}

fn id(device: &Device) -> String {
    device.id().map_or(String::new(), |id| id.id().to_owned())
}

fn label(device: &Device) -> String {
    let name =
        device.description().map_or(String::new(), |description| description.name().to_owned());
    format!("{} ({name})", id(device))
}

/// A line for each device.
pub fn list() -> Result<String> {
    let line = |device: Device| {
        let kinds = [(device.supports_output(), " output"), (device.supports_input(), " input")];
        let kinds: String = kinds.iter().filter(|kind| kind.0).map(|kind| kind.1).collect();
        format!("{}:{kinds}\n", printable(&label(&device)))
    };
    Ok(cpal::default_host().devices()?.map(line).collect())
}

/// The one with that id, or else the first whose label holds the name.
fn find(
    name: Option<&str>,
    devices: impl Iterator<Item = Device>,
    default: Option<Device>,
) -> Result<Device> {
    let Some(name) = name else {
        return default.context("no JACK server runs, and there is no sound card");
    };
    let fitting =
        devices.filter(|device| label(device).to_lowercase().contains(&name.to_lowercase()));
    let found = fitting.min_by_key(|device| id(device) != name);
    found.with_context(|| format!("there is no device \"{name}\". --list-devices shows them"))
}

/// With as few channels as hold `channels`, at the first of `rates` that it has.
fn configure(
    offers: impl Iterator<Item = SupportedStreamConfigRange>,
    channels: usize,
    rates: &[u32],
) -> Result<SupportedStreamConfig> {
    let rank = |offer: &SupportedStreamConfigRange| {
        FORMATS.iter().position(|&format| format == offer.sample_format())
    };
    let mut offers: Vec<_> = offers.filter(|offer| rank(offer).is_some()).collect();
    let most = offers.iter().map(|offer| offer.channels()).max().unwrap_or(0);
    offers.retain(|offer| usize::from(offer.channels()) >= channels);
    offers.sort_by_key(|offer| (offer.channels(), rank(offer)));
    match rates
        .iter()
        .find_map(|&rate| offers.iter().find_map(|offer| offer.try_with_sample_rate(rate)))
    {
        Some(config) => Ok(config),
        None if offers.is_empty() => bail!("it has {most} channels, and {channels} are needed"),
        None => bail!("it does not run at {} Hz", rates[0]),
    }
}

/// It plays until what it returns is dropped.
pub fn start(options: &Options, parts: Parts) -> Result<Vec<Stream>> {
    let host = cpal::default_host();
    let widths = parts.plugin.instance.widths();
    let device =
        find(options.device.as_deref(), host.output_devices()?, host.default_output_device())?;
    let name = || format!("the output device {}", label(&device));
    let usual = device.default_output_config().with_context(name)?.sample_rate();
    let offers = device.supported_output_configs().with_context(name)?;
    let config =
        configure(offers, widths.outputs, &[usual, 48_000, 44_100, 96_000]).with_context(name)?;
    let rate = config.sample_rate();
    // A device's own choice can be most of a second.
    let block = |config: &SupportedStreamConfig| match *config.buffer_size() {
        SupportedBufferSize::Range { min, max } => options.block.max(min).min(max),
        SupportedBufferSize::Unknown => options.block,
    };
    let in_blocks = |config: &SupportedStreamConfig| StreamConfig {
        buffer_size: BufferSize::Fixed(block(config)),
        ..config.config()
    };
    let played = block(&config);
    let has_file = parts.player.has_sound();
    let mut engine = Engine::new(parts, rate.into())?;

    let mut streams = Vec::new();
    if options.capture || options.input_device.is_some() {
        let device = find(
            options.input_device.as_deref(),
            host.input_devices()?,
            host.default_input_device(),
        )?;
        let name = || format!("the input device {}", label(&device));
        let offers = device.supported_input_configs().with_context(name)?;
        let config = configure(offers, widths.inputs, &[rate]).with_context(name)?;
        let most = block(&config).max(played);
        let (ring, frames) = RingBuffer::new(CAPTURE_BLOCKS * most as usize * widths.inputs);
        engine.ring = Some(frames);
        streams.push(
            with_format!(config, capture(&device, in_blocks(&config), widths.inputs, ring))
                .with_context(name)?,
        );
    } else if !has_file {
        say("warning: nothing sounds without a file, from --play or Open, or --capture");
    }
    streams.push(
        with_format!(config, play(&device, in_blocks(&config), widths.outputs, engine))
            .with_context(name)?,
    );
    for stream in &streams {
        stream.play()?;
    }
    say(format!(
        "Playing {} channels on {} at {rate} Hz, in blocks of {played}",
        widths.outputs,
        label(&device)
    ));
    Ok(streams)
}

fn on_error(error: cpal::Error) {
    match error.kind() {
        ErrorKind::Xrun => STATUS.count_dropout(),
        ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {}
        _ => STATUS.lose_sound(format!("the device has gone away: {error}")),
    }
}

fn play<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    outputs: usize,
    mut engine: Engine,
) -> Result<Stream> {
    let width = usize::from(config.channels);
    let mut rows = vec![[0.0; STRETCH]; width];
    let is_float = T::FORMAT == SampleFormat::F32;
    // Full scale itself would wrap round in 24 bits.
    let highest = if is_float { f32::MAX } else { 1.0 - f32::EPSILON };
    let callback = move |samples: &mut [T], _: &_| {
        assert_no_alloc(|| {
            for stretch in samples.chunks_mut(STRETCH * width) {
                let used = rows.iter_mut().take(outputs).map(|row| &mut row[..]);
                engine.process(stretch.len() / width, std::iter::empty(), used);
                for (at, frame) in stretch.chunks_exact_mut(width).enumerate() {
                    for (sample, row) in frame.iter_mut().zip(&rows) {
                        *sample = T::from_sample(row[at].clamp(-highest, highest));
                    }
                }
            }
        });
    };
    Ok(device.build_output_stream(config, callback, on_error, None)?)
}

fn capture<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    inputs: usize,
    mut ring: Producer<f32>,
) -> Result<Stream>
where
    f32: FromSample<T>,
{
    let width = usize::from(config.channels);
    let callback = move |samples: &[T], _: &_| {
        for frame in samples.chunks_exact(width) {
            if let Ok(room) = ring.write_chunk_uninit(inputs) {
                room.fill_from_iter(frame.iter().map(|sample| sample.to_sample()));
            }
        }
    };
    Ok(device.build_input_stream(config, callback, on_error, None)?)
}
