//! `zonal microphone`.

use super::files::Files;
use super::job::Job;
use crate::flags::Flags;
use crate::output::warn;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::Content;
use zonal_core::files::layout::LayoutFile;
use zonal_core::microphone::{Array, Baffle};
use zonal_core::params::{ArrayModel, Param, Plugin, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal microphone a-format.wav scene.wav --mounting inverted
  zonal microphone em32.wav scene.wav --design max-re --noise-limit 10
  zonal microphone take.wav scene.wav --capsules mine.csv --open

Without --array, the array is the one with as many capsules as the file has channels.")]
pub struct Microphone {
    #[command(flatten)]
    files: Files,
    /// Your own array: a layout file with one capsule for each channel
    #[arg(long, value_name = "FILE", conflicts_with = "Array")]
    capsules: Option<PathBuf>,
    /// Those capsules are cardioids in free air, and not on a rigid sphere
    #[arg(long, requires = "capsules")]
    open: bool,
    #[command(flatten)]
    flags: Flags<{ Plugin::Microphone as usize }>,
}

impl Microphone {
    pub fn run(&self) -> Result<()> {
        self.files.each(&[&self.capsules], |job| self.render(job))
    }

    fn own_array(&self, settings: &Settings) -> Result<Option<Array>> {
        let Some(path) = &self.capsules else { return Ok(None) };
        let (file, warnings) = LayoutFile::read_with_warnings(path)?;
        warnings.into_iter().for_each(warn);
        let baffle = if self.open { Baffle::Open } else { Baffle::Rigid };
        let array =
            file.into_layout().and_then(|layout| Array::from_layout(&layout, baffle, settings));
        Ok(Some(array.map_err(|error| error.at(path.display()))?))
    }

    fn render(&self, mut job: Job) -> Result<String> {
        let channels = job.reader.channels();
        let fits = |&model: &ArrayModel| {
            Array::built_in(model).is_some_and(|array| array.capsules().len() == channels)
        };
        let usual = ArrayModel::ALL.iter().position(fits).unwrap_or(0);
        let defaults = Settings::new(Plugin::Microphone).with(Param::Array, usual as f64);
        let mut settings = job.settings(defaults, self.flags.values(Plugin::Microphone)?)?;
        let own = self.own_array(&settings)?;
        if own.is_some() {
            settings.set(Param::Array, f64::from(ArrayModel::Own as u8));
        }
        let array = Array::built_in(settings.array_model())
            .or(own.as_ref())
            .context("an own array needs --capsules")?;
        array.check_fits(channels).with_context(|| job.name.clone())?;
        let (name, capsules) = (array.name(), array.capsules().len());
        if channels > capsules {
            job.warn(format!("{name} has {capsules} capsules, so the rest of the {channels} channels are left out. --array names another"));
        }
        let order =
            job.automation.highest(Param::Order).unwrap_or(settings.get(Param::Order)).ceil()
                as usize;
        ensure!(
            order <= array.order() || !job.moves(Param::Order),
            "{name} cannot carry order {order}. It carries order {}",
            array.order()
        );
        if let Some(format) = job.kind.format().filter(|_| !job.was_asked(Param::Format)) {
            settings.choose(format);
        }
        let format = settings.format();
        let written = format.bus_basis(format.basis(order.min(array.order())).count());
        job.channels.truncate(capsules);
        job.extent = format!("{name}, {}", job.extent);
        let setup = Setup::new(job.reader.rate(), capsules, written.count())?;
        let content = Content::Ambisonic { format, order: written.order(), has_head_locked: false };
        job.render(Processor::microphone(settings, setup, own), written.count(), content, "")
    }
}
