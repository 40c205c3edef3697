//! `zonal encode`: a Panner, or a Multi for several sources.

use super::files::Files;
use super::job::Job;
use crate::flags::Flags;
use crate::output::warn;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use zonal_core::MAX_CHANNELS;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::Content;
use zonal_core::layout::{ChannelOrder, Layout};
use zonal_core::params::{Field, Param, Plugin, Product, Settings, from_layout};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal encode voice.wav scene.wav --order 3 --azimuth -30 --elevation 10
  zonal encode voice.wav scene.caf --design max-re --design-b cap --automation moves.csv
  zonal encode voice.wav ears.wav --binaural --azimuth 150 --elevation 40
  zonal encode stem.wav scene.wav --order 5 --layout 7.1.4

The output has the channels of --order, rounded up. With --layout, several directions or more than
two inputs, each input is a source of Zonal Multi. A file that names its loudspeakers needs no --layout.")]
pub struct Encode {
    #[command(flatten)]
    files: Files,
    /// Take a direction for each input from a layout file or a built-in layout
    #[arg(long, value_name = "FILE-OR-NAME")]
    layout: Option<PathBuf>,
    /// The order of a built-in surround layout's channels in the input: itu or wav [default: the file's
    /// own, or else itu]
    #[arg(long, value_name = "ORDER", requires = "layout")]
    channel_order: Option<String>,
    /// The level at which a bed's LFE channel is encoded, in dB. A cinema plays it at 10 [default: 0]
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    lfe_gain: Option<String>,
    /// Write this many channels, as a track of that width would. 2 gives the stereo monitor
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=64))]
    channels: Option<u8>,
    #[command(flatten)]
    flags: Flags<{ Plugin::Panner as usize }>,
}

impl Encode {
    /// Where the input's channels stand: `--layout` gives the angles, and the file's labels the order.
    fn layout(
        &self,
        job: &mut Job,
        given: Option<Layout>,
        order: ChannelOrder,
        has_directions: bool,
    ) -> Result<Option<Layout>> {
        let name = &job.name;
        let labels = job.reader.labels();
        let named = labels.loudspeakers.as_ref().filter(|(named, _)| named.len() > 2);
        if named.is_none()
            && !has_directions
            && self.layout.is_none()
            && let Some((format, place)) = labels.format
        {
            ensure!(
                job.reader.channels() <= 2,
                "{name}: this is {} already, as {place} says. Use `zonal shape`, or give directions",
                format.name()
            );
        }
        if let Some(Content::Loudspeakers(Some(own))) = &labels.content
            && job.reader.channels() > 2
            && order == ChannelOrder::Auto
            && given
                .as_ref()
                .map_or(!has_directions, |given| given.in_order(ChannelOrder::Wav, 0) == *own)
        {
            job.reading = Some(format!("read as {}, as its Zonal label says", own.name()));
            return Ok(Some(own.clone()));
        }
        let (layout, place) = match (given, named) {
            (Some(given), Some((named, place))) if order == ChannelOrder::Auto => {
                match given.on_channels_of(named) {
                    Some(ordered) => (ordered, place),
                    None => {
                        if given.surround(order, 0).is_some() && !labels.are_loudspeakers_implied {
                            warn(format!(
                                "{name}: {place} names other loudspeakers than {}, so they are taken in ITU order",
                                given.name()
                            ));
                        }
                        return Ok(Some(given));
                    }
                }
            }
            (None, Some((named, place))) if !has_directions => {
                let advice = || format!("{name}: give --layout, as {place} is not complete");
                (Layout::of_channels(named).with_context(advice)?, place)
            }
            (given, _) => return Ok(given.map(|layout| layout.in_order(order, 0))),
        };
        job.reading = Some(format!("read as {}, as {place} says", layout.name()));
        Ok(Some(layout))
    }

    fn lfe_gains(&self, job: &Job, layout: Option<&Layout>) -> Result<Vec<(Param, f64)>> {
        let Some(typed) = &self.lfe_gain else { return Ok(Vec::new()) };
        let gain = Param::Source(0, Field::Gain).range().parse(typed).context("--lfe-gain")?;
        let channels = layout.map_or(&[][..], Layout::lfe_channels);
        if channels.is_empty() {
            job.warn("--lfe-gain does nothing, as no layout names an LFE channel in it");
        }
        Ok(channels.iter().map(|&lfe| (Param::Source(lfe as u8, Field::Gain), gain)).collect())
    }

    pub fn run(&self) -> Result<()> {
        let layout = self.layout.as_deref().map(crate::layout::open).transpose()?;
        self.files.each(&[&self.layout], |job| self.render(job, layout.clone()))
    }

    fn render(&self, mut job: Job, layout: Option<Layout>) -> Result<String> {
        let inputs = job.reader.channels();
        ensure!(
            inputs <= MAX_CHANNELS,
            "{}: {inputs} channels are more than {MAX_CHANNELS} sources",
            job.name
        );
        let has_multi_preset =
            job.preset.as_ref().is_some_and(|preset| preset.product == Product::Multi);
        let is_multi = inputs > 2
            || self.layout.is_some()
            || has_multi_preset
            || self.flags.has_several_directions();
        let product = if is_multi { Product::Multi } else { Product::Panner };
        let mut defaults = Settings::new(product).with(Param::Sources, inputs as f64);
        for (field, value) in self.flags.common_to_sources()?.into_iter().filter(|_| is_multi) {
            defaults = defaults
                .with_all((0..inputs as u8).map(|source| (Param::Source(source, field), value)));
        }
        let mut asked = self.flags.values(product.into())?;
        if let Some(order) = &self.channel_order {
            let value = Param::ChannelOrder.read(order).context("--channel-order")?;
            asked.push((Param::ChannelOrder, value));
        }
        let order = job.settings(defaults.clone(), asked.clone())?.channel_order();
        let has_directions = has_multi_preset || job.has_directions();
        let layout = self.layout(&mut job, layout, order, has_directions)?;
        let lfe = self.lfe_gains(&job, layout.as_ref())?;
        let placed = layout.map(|layout| from_layout(product, &layout)).transpose()?;
        let asked = [placed.unwrap_or_default(), lfe, asked].concat();
        let mut settings = job.settings(defaults, asked)?;
        if is_multi {
            let name = &job.name;
            let sources = settings.whole(Param::Sources).max(job.sources_named());
            ensure!(
                sources == inputs,
                "{name}: the file has {inputs} channels, but there are directions for {sources}"
            );
            let is_placed = has_multi_preset || job.sources_named() > 0;
            ensure!(
                is_placed,
                "{name}: {inputs} channels need their directions. Give --layout, or --azimuth for each"
            );
        }
        if !job.was_asked(Param::Format)
            && let Some(format) = job.kind.format()
        {
            settings.choose(format);
        }

        let format = settings.format();
        let is_order_given = job.was_asked(Param::Order);
        let automated = if is_order_given { None } else { job.automation.highest(Param::Order) };
        let order = automated.unwrap_or(settings.get(Param::Order)).ceil() as usize;
        let highest = format.bus_basis(MAX_CHANNELS).order();
        ensure!(
            order <= highest || !is_order_given,
            "--order: {} goes up to order {highest}",
            format.name()
        );
        let is_binaural = job.was_asked(Param::Binaural) && settings.is_on(Param::Binaural);
        let plain = if is_binaural { 2 } else { format.basis(order.min(highest)).count() };
        let outputs = self.channels.map_or(plain, usize::from);
        ensure!(!is_binaural || outputs == 2, "--binaural writes 2 channels, and not {outputs}");
        let setup = Setup::new(job.reader.rate(), inputs, outputs)?;
        let content = if setup.is_binaural(&settings) {
            Content::Headphones
        } else if setup.monitors(product) {
            Content::Stereo
        } else {
            let order = setup.basis(product, format).order();
            Content::Ambisonic { format, order, has_head_locked: false }
        };
        job.render(Processor::new(settings, setup), outputs, content, "")
    }
}
