//! `zonal reverb`.

use super::files::Files;
use super::job::Job;
use crate::flags::Flags;
use crate::output::warn;
use anyhow::Result;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::{Container, Content, FileKind};
use zonal_core::params::{Param, Plugin, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal reverb scene.wav hall.wav --decay 2.2 --size 30
  zonal reverb scene.wav above.wav --focus 100 --elevation 90 --design in-phase
  zonal reverb scene.wav tail.wav --dry -60 --reverb 0

The output goes on until the tail has ended.")]
pub struct Reverb {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    flags: Flags<{ Plugin::Reverb as usize }>,
}

impl Reverb {
    pub fn run(&self) -> Result<()> {
        self.files.each(&[], |job| self.render(job))
    }

    fn render(&self, mut job: Job) -> Result<String> {
        let mut settings =
            job.settings(Settings::new(Plugin::Reverb), self.flags.values(Plugin::Reverb)?)?;
        let basis = job.ambisonic_input(&mut settings)?;
        let is_aimed = [Param::Azimuth, Param::Elevation, Param::CustomA]
            .into_iter()
            .any(|param| job.moves(param));
        if is_aimed && settings.get(Param::Focus) == 0.0 && !job.moves(Param::Focus) {
            warn(
                "the tail comes from all round until --focus gives it the design and the direction",
            );
        }
        if job.kind == FileKind::Plain(Container::Amb) {
            job.drop_head_locked("an .amb file");
        }
        let format = settings.format().converted_to(job.kind.format());
        let written = format.bus_basis(basis.count());
        let has_head_locked = job.head_locked.is_some();
        let outputs = written.count() + job.head_locked.map_or(0, |pair| pair.len());
        let setup =
            Setup::new(job.reader.rate(), basis.count(), written.count())?.converting_to(format);
        job.rings_out = true;
        let content = Content::Ambisonic { format, order: written.order(), has_head_locked };
        job.render(Processor::new(settings, setup), outputs, content, "")
    }
}
