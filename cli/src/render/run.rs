//! Streams a job's input into its output, and says what was read and what was written.

use super::delivery::{Delivery, Leveller};
use super::interrupt;
use super::job::Job;
use super::stream::Stream;
use crate::destination::{self, Checksum, is_pipe};
use crate::flags::warn_of_unused_bands;
use crate::output::{counted, level, progress, warn};
use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use zonal_core::dsp::{Processor, Song};
use zonal_core::files::audio::{Content, Encoding, FileKind, Spec, Writer, Written};
use zonal_core::params::{Param, Settings};

/// The peak of each channel, without the samples that are not finite.
pub struct Peaks {
    pub channels: Vec<f32>,
    /// How many of those there were.
    pub faults: usize,
}

impl Peaks {
    pub fn new(channels: usize) -> Self {
        Self { channels: vec![0.0; channels], faults: 0 }
    }

    pub fn add(&mut self, block: &[impl AsRef<[f32]>]) {
        for (channel, peak) in block.iter().map(AsRef::as_ref).zip(&mut self.channels) {
            let mut highest = zonal_core::dsp::peak(channel);
            if !highest.is_finite() {
                let finite = || channel.iter().filter(|sample| sample.is_finite());
                self.faults += channel.len() - finite().count();
                highest = finite().fold(0.0, |highest, sample| sample.abs().max(highest));
            }
            *peak = highest.max(*peak);
        }
    }

    pub fn warning(&self) -> Option<String> {
        (self.faults > 0)
            .then(|| format!("{} samples are NaN or infinite, and count as silence", self.faults))
    }
}

/// Such as `AmbiX of order 3`.
pub fn describe(content: &Content) -> String {
    match content {
        Content::Ambisonic { format, order, has_head_locked } => {
            let pair = if *has_head_locked { " with head-locked stereo" } else { "" };
            format!("{} of order {order}{pair}", format.name())
        }
        Content::Loudspeakers(Some(layout)) => format!("loudspeaker feeds for {}", layout.name()),
        Content::Loudspeakers(None) => "loudspeaker feeds".to_owned(),
        Content::Headphones => "binaural sound for headphones".to_owned(),
        other => other.key().to_owned(),
    }
}

impl Job<'_> {
    fn spec(&self, outputs: usize, content: &Content) -> Spec {
        let is_opus = self.kind == FileKind::Opus;
        if is_opus && self.files.rate.is_some_and(|rate| rate != 48_000.0) {
            warn("--rate does not act on Opus, which is always at 48 kHz");
        }
        let rate = self.files.rate.filter(|_| !is_opus).unwrap_or(self.reader.rate());
        let mut spec = Spec::new(rate, outputs, self.files.encoding(self.kind));
        spec.content = Some(content.clone());
        spec.channel_mask = self.channel_mask;
        spec.broadcast = self.reader.broadcast().resampled(rate / self.reader.rate());
        spec.bitrate = self.files.bitrate.unwrap_or(spec.bitrate);
        spec.dithers =
            self.files.dither && !is_opus && matches!(spec.encoding, Encoding::Integer(2 | 3));
        if self.files.dither && !spec.dithers {
            warn("--dither acts on --bits 16 and 24 only, and not on Opus");
        }
        if self.files.bitrate.is_some() && !is_opus {
            warn("--bitrate acts on .opus only");
        }
        spec.warning(self.kind).into_iter().for_each(warn);
        spec
    }

    /// Streams the file through `processor`, and takes its latency out. Gives the summary, in
    /// which `detail` follows the content.
    pub fn render(
        mut self,
        mut processor: Processor,
        outputs: usize,
        content: Content,
        detail: &str,
    ) -> Result<String> {
        let mut song = Song::default();
        song.tempo = self.files.tempo;
        processor.follow_song(song);
        let bands = self.automation.highest(Param::Bands).map(|highest| highest as usize);
        warn_of_unused_bands(&self.asked, bands.unwrap_or(processor.settings().bands()));

        let spec = self.spec(outputs, &content);
        let (name, writer) = if is_pipe(self.output) {
            let name = "standard output";
            (name.to_owned(), Writer::to_stream(std::io::stdout(), name, &spec)?)
        } else {
            interrupt::catch()?;
            (self.output.display().to_string(), Writer::with_spec(self.output, &spec)?)
        };
        let settings = processor.settings().clone();
        // A scene is no earlier run of a command that writes loudspeaker feeds, say.
        let mut input = Checksum::of(
            format!("{} {}", content.format().is_some(), self.reader.rate()).as_bytes(),
        );
        let leveller =
            self.files.lufs.map(|lufs| Leveller::new(lufs, &spec, self.kind, self.output));
        let mut delivery = Delivery::new(self.reader.rate(), &spec, leveller.transpose()?, writer)?;
        let peaks = self.stream(processor, &mut delivery, outputs, &mut input)?;
        let (writer, loudness) = delivery.finish(&name)?;
        let (written, pending) = writer.close()?;
        if let Some(pending) = pending {
            if self.is_piped && self.output.exists() {
                interrupt::let_it_arrive();
            }
            self.check_interrupt()?;
            destination::put(pending, self.output, input)?;
        }

        for warning in self.reader.labels().warnings.iter().chain(&peaks.warning()) {
            self.warn(warning);
        }
        let seconds = written.frames as f64 / spec.rate;
        if written.frames == 0 {
            warn(format!("{} holds no sound", self.name));
        } else if let Some(warning) = self.automation.warning_for(seconds) {
            self.warn(warning);
        }
        let is_on = |param: Param| {
            settings.plugin().has(param) && settings.get(param) > param.range().ends().0
        };
        if [Param::Reverb, Param::Walls, Param::Doppler].into_iter().any(is_on) && !self.rings_out {
            warn(format!(
                "{name}: the sound is cut off where the input ends. --tail lets it ring out"
            ));
        }
        if settings.plugin().has(Param::InputOrder) {
            self.warn_of_silent_degrees(&settings, &peaks.channels);
        }
        warn_of_overload(&name, written);
        let rate = self
            .files
            .rate
            .filter(|&rate| rate == spec.rate)
            .map_or(String::new(), |rate| format!(" at {rate} Hz"));
        let loudness = loudness.map_or(String::new(), |lufs| format!(", {lufs:.1} LUFS"));
        let reading = self.reading.map_or(String::new(), |reading| format!(", {reading}"));
        Ok(format!(
            "{name}: wrote {}{detail} ({}{rate}, {seconds:.2} s{loudness}, peak {}) from {} ({}){reading}",
            describe(&content),
            counted(outputs, "channel"),
            level(written.peak),
            self.name,
            self.extent,
        ))
    }

    fn check_interrupt(&self) -> Result<()> {
        ensure!(!interrupt::has_come(), "interrupted. {} is as it was", self.output.display());
        Ok(())
    }

    fn stream(
        &mut self,
        processor: Processor,
        delivery: &mut Delivery,
        outputs: usize,
        input: &mut Checksum,
    ) -> Result<Peaks> {
        let automation = self.automation.clone();
        let has_pair = self.head_locked.is_some();
        let mut stream = Stream::new(processor, automation, self.reader.rate(), outputs, has_pair)?;
        let bar = match self.reader.frames() {
            Some(frames) if !self.files.is_batch() => progress(frames),
            _ => ProgressBar::hidden(),
        };
        let mut peaks = Peaks::new(self.channels.len());
        while !interrupt::has_come() {
            let block = match self.reader.next_block() {
                Ok(Some(block)) => block,
                Err(error) if !interrupt::has_come() => return Err(error.into()),
                _ => break,
            };
            for channel in block {
                input.add(bytemuck::cast_slice(channel));
            }
            let pair = self.head_locked.unwrap_or_default().map(|channel| &block[channel][..]);
            let block: Vec<&[f32]> =
                self.channels.iter().map(|&channel| &block[channel][..]).collect();
            peaks.add(&block);
            stream.feed(&block, pair, |block| delivery.write(block))?;
            bar.set_position(stream.frame);
        }
        self.check_interrupt()?;
        stream.finish(self.rings_out, |block| delivery.write(block))?;
        Ok(peaks)
    }

    /// Decoders and designs of too high an order make such a file dull and quiet.
    fn warn_of_silent_degrees(&self, settings: &Settings, peaks: &[f32]) {
        let format = settings.format();
        let played =
            format.bus_basis(peaks.len()).order().min(settings.input_order().unwrap_or(usize::MAX));
        if let Some(order) =
            format.sounding_order(peaks).filter(|order| (1..played).contains(order))
        {
            self.warn(format!(
                "it is silent above order {order}, and was taken for order {played}. Give --input-order {order}"
            ));
        }
    }
}

fn warn_of_overload(name: &str, written: Written) {
    if written.clipped > 0 {
        warn(format!("{name}: {} samples clipped. Lower --gain, or write floats", written.clipped));
    } else if written.peak > 1.0 + 1e-5 {
        let excess = (200.0 * written.peak.log10()).ceil() / 10.0;
        warn(format!(
            "{name}: it peaks above full scale, and will clip when it is played or converted. Lower --gain by {excess} dB"
        ));
    }
}
