//! What the four render commands share: their files, their settings and their report.

use super::stream::Stream;
use crate::flags::warn_of_unused_bands;
use crate::output::{check_distinct, progress};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use zonal_core::dsp::{Processor, Song};
use zonal_core::files::FrameRate;
use zonal_core::files::audio::{Container, Encoding, Reader, Writer};
use zonal_core::files::automation::Automation;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Field, Param, Settings};
use zonal_core::{Basis, Format};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, clap::ValueEnum)]
enum Bits {
    #[value(name = "16")]
    Short,
    #[value(name = "24")]
    Medium,
    #[value(name = "32")]
    Long,
    Float,
    Double,
}

#[derive(clap::Args)]
pub struct Files {
    /// A WAV, RF64, W64, .amb, CAF, AIFF, FLAC, Ogg Vorbis, Opus, WavPack or MP3 file
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// A name that ends in .wav, .caf or .amb
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// A preset that was saved in the editor. Flags override it
    #[arg(long, value_name = "FILE")]
    preset: Option<PathBuf>,
    /// Breakpoints as CSV: a column `time` in seconds, and one for each parameter
    #[arg(long, value_name = "FILE")]
    automation: Option<PathBuf>,
    /// The frames a second of the automation's timecode, such as 25 or 29.97df
    #[arg(long, alias = "fps", value_name = "RATE", requires = "automation", value_parser = FrameRate::parse)]
    frame_rate: Option<FrameRate>,
    /// Any parameter by its name in the plugin, such as "Gain 2=-6"
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// In beats a minute, for waves whose periods are in beats
    #[arg(long, value_name = "BPM", default_value_t = 120.0)]
    tempo: f64,
    /// Add the time in which filters and delays ring out
    #[arg(long)]
    tail: bool,
    /// The output's samples: integers of that many bits, or floats of 32 or 64
    #[arg(long, default_value = "float")]
    bits: Bits,
}

/// A render that is being set up.
pub struct Job<'a> {
    files: &'a Files,
    pub reader: Reader,
    pub container: Container,
    pub preset: Option<Preset>,
    pub automation: Automation,
    /// Names the output's loudspeakers, unless it is 0.
    pub channel_mask: u32,
    /// The file's channel for each input of the processor.
    pub channels: Vec<usize>,
    /// Those of a head-locked pair.
    pub head_locked: Option<[usize; 2]>,
    /// What the input was taken for, and why.
    pub reading: Option<String>,
    /// The values that flags gave.
    asked: Vec<(Param, f64)>,
}

impl<'a> Job<'a> {
    /// `others` are further files that the command reads.
    pub fn open(files: &'a Files, others: &[&Option<PathBuf>]) -> Result<Self> {
        let others = others.iter().copied().chain([&files.preset, &files.automation]).flatten();
        check_distinct(&files.output, others.chain([&files.input]))?;
        let container = Container::of(&files.output)?;
        let reader = Reader::open(&files.input)?;
        Ok(Self {
            files,
            container,
            channels: (0..reader.channels()).collect(),
            head_locked: None,
            reading: None,
            reader,
            preset: files.preset.as_deref().map(Preset::read).transpose()?,
            automation: Automation::default(),
            channel_mask: 0,
            asked: Vec::new(),
        })
    }

    /// Defaults, then the preset, then `asked`, then `--set`. This also reads the automation.
    pub fn settings(
        &mut self,
        defaults: Settings,
        mut asked: Vec<(Param, f64)>,
    ) -> Result<Settings> {
        let product = defaults.product();
        for assignment in &self.files.set {
            let (name, value) = assignment
                .split_once('=')
                .with_context(|| format!("--set {assignment}: write NAME=VALUE"))?;
            let param = product.param_named(name).context("--set")?;
            asked.push((param, param.parse(value).context("--set")?));
        }
        if let Some(path) = &self.files.automation {
            self.automation = Automation::read_at(path, product, self.files.frame_rate)?;
            if let Some(fixed) = self.automation.params().find(|param| {
                matches!(
                    param,
                    Param::Format
                        | Param::Output
                        | Param::Binaural
                        | Param::OutputFormat
                        | Param::InputOrder
                        | Param::ChannelOrder
                )
            }) {
                bail!("{}: {} cannot change within a file", path.display(), fixed.name());
            }
        }
        let preset = self.preset.iter().flat_map(|preset| preset.values_for(product));
        let settings = defaults.with_all(preset.chain(asked.iter().copied()));
        self.asked = asked;
        Ok(settings)
    }

    pub fn was_asked(&self, param: Param) -> bool {
        self.asked.iter().any(|(asked, _)| *asked == param)
    }

    /// Whether a flag or the automation gives the direction of any source.
    pub fn has_directions(&self) -> bool {
        self.named_params()
            .any(|param| matches!(param, Param::Source(_, Field::Azimuth | Field::Elevation)))
    }

    /// Whether a flag or the automation speaks of `param`.
    pub fn moves(&self, param: Param) -> bool {
        self.was_asked(param) || self.automation.highest(param).is_some()
    }

    /// How many sources or beams the flags and the automation speak of.
    pub fn sources_named(&self) -> usize {
        let count =
            |param| if let Param::Source(source, _) = param { usize::from(source) + 1 } else { 0 };
        self.named_params().map(count).max().unwrap_or(0)
    }

    fn named_params(&self) -> impl Iterator<Item = Param> {
        self.asked.iter().map(|(param, _)| *param).chain(self.automation.params())
    }

    /// Refuses a kind of file that readers would take for another format. `None` is plain channels.
    pub fn check_container(&self, format: Option<Format>) -> Result<()> {
        let Some(implied) = self.container.format() else { return Ok(()) };
        let is_plain_caf = format.is_none() && self.container == Container::Caf;
        let (name, content) =
            (self.files.output.display(), format.map_or("plain channels", Format::name));
        ensure!(
            format == Some(implied) || is_plain_caf,
            "{name}: this kind of file holds {}, not {content}. Use .wav",
            implied.name()
        );
        Ok(())
    }

    pub fn input(&self) -> &Path {
        &self.files.input
    }

    /// Streams the file through `processor`. Its latency is taken out.
    pub fn render(self, mut processor: Processor, outputs: usize, content: &str) -> Result<()> {
        let mut song = Song::default();
        song.tempo = self.files.tempo;
        ensure!(
            (1.0..=2000.0).contains(&song.tempo),
            "--tempo: {} is outside 1 to 2000",
            song.tempo
        );
        processor.follow_song(song);
        // Returning an error, and not dying, lets the temporary file be removed.
        ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))?;
        let bands = self.automation.highest(Param::Bands).map(|highest| highest as usize);
        warn_of_unused_bands(&self.asked, bands.unwrap_or(processor.settings().bands()));
        let Self {
            files,
            mut reader,
            automation,
            channel_mask,
            channels,
            head_locked,
            reading,
            ..
        } = self;
        let encoding = [
            Encoding::Integer(2),
            Encoding::Integer(3),
            Encoding::Integer(4),
            Encoding::Float32,
            Encoding::Float64,
        ];
        let rate = reader.rate();
        let latency = processor.latency();
        let product = processor.settings().product();
        let settings = processor.settings().clone();
        let encoding = encoding[files.bits as usize];
        let writer =
            Writer::with_channel_mask(&files.output, rate, outputs, encoding, channel_mask)?;
        let start = automation.start();
        let mut stream =
            Stream::new(processor, automation, rate, writer, outputs, head_locked.is_some())?;

        let bar = progress(reader.frames().unwrap_or(u64::MAX));
        let mut faults = 0;
        let mut peaks = vec![0.0; channels.len()];
        while let Some(block) = reader.next_block()? {
            ensure!(
                !IS_INTERRUPTED.load(Ordering::Relaxed),
                "interrupted. {} is as it was",
                files.output.display()
            );
            let pair = head_locked.unwrap_or_default().map(|channel| &block[channel][..]);
            let block: Vec<&[f32]> = channels.iter().map(|&channel| &block[channel][..]).collect();
            for (channel, peak) in block.iter().zip(&mut peaks) {
                match zonal_core::dsp::peak(channel) {
                    highest if highest.is_finite() => *peak = highest.max(*peak),
                    _ => faults += channel.iter().filter(|sample| !sample.is_finite()).count(),
                }
            }
            stream.feed(&block, pair)?;
            bar.set_position(stream.frame);
        }
        let silence = vec![0.0; if files.tail { stream.tail() } else { latency }];
        stream.feed(&[&silence], [&silence; 2])?;
        drop(bar);

        let written = stream.writer.finish()?;
        let peak = if written.peak > 0.0 {
            format!("{:.1} dBFS", 20.0 * written.peak.log10())
        } else {
            "-inf dBFS".to_owned()
        };
        for warning in &reader.labels().warnings {
            eprintln!("warning: {}: {warning}", files.input.display());
        }
        let seconds = written.frames as f64 / rate;
        if written.frames == 0 {
            eprintln!("warning: {} holds no sound", files.input.display());
        } else if let Some(start) = start.filter(|&start| start > seconds) {
            eprintln!("warning: the automation starts at {start} s, after the sound has ended");
        }
        if faults > 0 {
            eprintln!(
                "warning: {faults} samples of the input are NaN or infinite, and were taken as silence"
            );
        }
        if faults == 0 && !product.encodes() {
            warn_of_silent_degrees(&settings, &peaks);
        }
        if written.clipped > 0 {
            eprintln!(
                "warning: {} samples clipped. Lower --gain, or write floats",
                written.clipped
            );
        }
        let name = files.output.display();
        let pair = if head_locked.is_some() { ", with head-locked stereo" } else { "" };
        let reading = reading.map_or(String::new(), |reading| format!("; {reading}{pair}"));
        let channels =
            if outputs == 1 { "1 channel".to_owned() } else { format!("{outputs} channels") };
        crate::output::print(&format!(
            "{name}: {content} from {}, {channels}, {seconds:.2} s, peak {peak}{reading}\n",
            product.name()
        ))
    }
}

/// Decoders and designs of too high an order make such a file dull and quiet.
fn warn_of_silent_degrees(settings: &Settings, peaks: &[f32]) {
    let format = settings.format();
    let played =
        format.bus_basis(peaks.len()).order().min(settings.input_order().unwrap_or(usize::MAX));
    if let Some(order) = format.sounding_order(peaks).filter(|order| (1..played).contains(order)) {
        eprintln!(
            "warning: the input is silent above order {order}, and was taken for order {played}. \
             Give --input-order {order}"
        );
    }
}

/// Such as `AmbiX of order 3`.
pub fn describe(format: Format, basis: Basis) -> String {
    format!("{} of order {}", format.name(), basis.order())
}
