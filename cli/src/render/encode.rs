//! `zonal encode`: a Panner, or a Multi for several sources.

use super::job::{Files, Job, describe, placed};
use crate::flags::Flags;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use zonal_core::MAX_CHANNELS;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::params::{Field, Param, Product, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal encode voice.wav scene.wav --order 3 --azimuth -30 --elevation 10
  zonal encode voice.wav scene.caf --design max-re --design-b cap --automation moves.csv
  zonal encode stem.wav scene.wav --order 5 --layout 7.1.4

The output has the channels of --order, rounded up. With --layout, several directions or more than
two inputs, each input is a source of Zonal Multi.")]
pub struct Encode {
    #[command(flatten)]
    files: Files,
    /// Take a direction for each input from a layout file or a built-in layout
    #[arg(long, value_name = "FILE-OR-NAME")]
    layout: Option<PathBuf>,
    /// The order of a built-in surround layout's channels in the input: itu or wav [default: itu]
    #[arg(long, value_name = "ORDER", requires = "layout")]
    channel_order: Option<String>,
    /// Write this many channels, as a track of that width would. 2 gives the stereo monitor
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=64))]
    channels: Option<u8>,
    #[command(flatten)]
    flags: Flags<{ Product::Panner as usize }>,
}

impl Encode {
    pub fn run(&self) -> Result<()> {
        let mut job = Job::open(&self.files, &[&self.layout])?;
        let inputs = job.reader.channels();
        ensure!(
            inputs <= MAX_CHANNELS,
            "{}: {inputs} channels are more than {MAX_CHANNELS} sources",
            job.input().display()
        );
        let has_multi_preset =
            job.preset.as_ref().is_some_and(|preset| preset.product == Product::Multi);
        let is_multi = inputs > 2
            || self.layout.is_some()
            || has_multi_preset
            || self.flags.has_several_directions();
        let product = if is_multi { Product::Multi } else { Product::Panner };
        let mut defaults = Settings::new(product).with(Param::Sources, inputs as f64);
        if let Some(distance) = self.flags.common_distance()?.filter(|_| is_multi) {
            let sources = (0..inputs as u8).map(|source| Param::Source(source, Field::Distance));
            defaults = defaults.with_all(sources.map(|param| (param, distance)));
        }
        let mut asked = self.flags.values(product)?;
        if let Some(order) = &self.channel_order {
            let value = Param::ChannelOrder.read(order).context("--channel-order")?;
            asked.push((Param::ChannelOrder, value));
        }
        let order = job.settings(defaults.clone(), asked.clone())?.channel_order();
        let asked = [placed(product, self.layout.as_deref(), order)?, asked].concat();
        let mut settings = job.settings(defaults, asked)?;
        if is_multi {
            let name = job.input().display();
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
        if let Some(format) = job.container.format().filter(|_| !job.was_asked(Param::Format)) {
            settings.set(Param::Format, f64::from(format as u8));
        }

        let format = settings.format();
        let is_order_given = job.was_asked(Param::Order);
        let automated = job.automation.highest(Param::Order).filter(|_| !is_order_given);
        let order = automated.unwrap_or(settings.get(Param::Order)).ceil() as usize;
        let highest = format.bus_basis(MAX_CHANNELS).order();
        ensure!(
            order <= highest || !is_order_given,
            "--order: {} goes up to order {highest}",
            format.name()
        );
        let outputs = self.channels.map_or(format.basis(order.min(highest)).count(), usize::from);
        let setup = Setup::new(job.reader.rate(), inputs, outputs)?;
        let monitors = setup.monitors(product);
        job.check_container(Some(format).filter(|_| !monitors))?;
        let content = if monitors {
            "a stereo monitor".to_owned()
        } else {
            describe(format, setup.basis(product, format))
        };
        job.render(Processor::new(settings, setup), outputs, &content)
    }
}
