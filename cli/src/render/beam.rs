//! `zonal beam`.

use super::files::Files;
use super::job::Job;
use crate::flags::Flags;
use anyhow::Result;
use std::path::PathBuf;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::Content;
use zonal_core::params::{Pair, Param, Plugin, Settings, from_layout};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal beam scene.wav spot.wav --azimuth 40 --elevation 15 --design supercardioid
  zonal beam scene.wav two.wav --azimuth 30 --azimuth -30
  zonal beam scene.wav stereo.wav --pair blumlein")]
pub struct Beam {
    #[command(flatten)]
    files: Files,
    /// A first-order pair: xy, blumlein or mid-side
    #[arg(long, conflicts_with = "layout")]
    pair: Option<String>,
    /// Take the directions from a layout file or a built-in layout
    #[arg(long, value_name = "FILE-OR-NAME")]
    layout: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<{ Plugin::Beam as usize }>,
}

impl Beam {
    pub fn run(&self) -> Result<()> {
        let layout = self.layout.as_deref().map(crate::layout::open).transpose()?;
        let placed =
            layout.map(|layout| from_layout(Plugin::Beam.product(), &layout)).transpose()?;
        let asked = [placed.unwrap_or_default(), self.flags.values(Plugin::Beam)?].concat();
        self.files.each(&[&self.layout], |job| self.render(job, asked.clone()))
    }

    fn render(&self, mut job: Job, mut asked: Vec<(Param, f64)>) -> Result<String> {
        let defaults = Settings::new(Plugin::Beam).with(Param::Order, f64::MAX);
        if let Some(name) = &self.pair {
            let format = job.settings(defaults.clone(), asked.clone())?.format();
            asked.splice(
                ..0,
                Pair::ALL[zonal_core::text::choose("pair", name, &Pair::NAMES)?].values(format),
            );
        }
        let mut settings = job.settings(defaults, asked)?;
        let basis = job.ambisonic_input(&mut settings)?;
        job.drop_head_locked("beams");
        settings.set(Param::Beams, settings.whole(Param::Beams).max(job.sources_named()) as f64);
        let beams = settings
            .get(Param::Beams)
            .max(job.automation.highest(Param::Beams).unwrap_or(0.0)) as usize;
        let setup = Setup::new(job.reader.rate(), basis.count(), beams)?;
        job.render(Processor::new(settings, setup), beams, Content::Beams, "")
    }
}
