//! `zonal shape`.

use super::files::Files;
use super::input::ends_in_pair;
use super::job::Job;
use crate::flags::Flags;
use crate::output::warn;
use anyhow::{Context, Result, ensure};
use zonal_core::Format;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::{Container, Content, FileKind};
use zonal_core::params::{Param, Plugin, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal shape scene.wav soft.wav --design in-phase --compensate max-re
  zonal shape scene.wav turned.wav --yaw 90 --pitch -10
  zonal shape old.amb new.wav --to ambix
  zonal shape scene.wav video.wav --channels 4 --rate 48000 --lufs -16

--format is that of the input. Without it, the file's own label counts.")]
pub struct Shape {
    #[command(flatten)]
    files: Files,
    /// The format to write [default: FuMa for .amb, AmbiX for .caf and .opus, and else that of the input]
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// Write this many channels: fewer give a lower order, and more are silent
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=66))]
    channels: Option<u8>,
    #[command(flatten)]
    flags: Flags<{ Plugin::Shaper as usize }>,
}

impl Shape {
    pub fn run(&self) -> Result<()> {
        self.files.each(&[], |job| self.render(job))
    }

    fn render(&self, mut job: Job) -> Result<String> {
        // Unless an order is asked for, every degree of the file passes.
        let defaults = Settings::new(Plugin::Shaper).with(Param::Order, f64::MAX);
        let mut settings = job.settings(defaults, self.flags.values(Plugin::Shaper)?)?;
        let basis = job.ambisonic_input(&mut settings)?;
        let from = settings.format();
        let asked = self
            .to
            .as_ref()
            .map(|name| Param::Format.range().parse(name))
            .transpose()
            .context("--to")?;
        let to = asked
            .map(|place| Format::ALL[place as usize])
            .or(settings.output_format())
            .or(job.kind.format())
            .unwrap_or(from);
        ensure!(
            from.is_circular() == to.is_circular(),
            "{} cannot become {}: one is circular, and one is not",
            from.name(),
            to.name()
        );
        if from.is_circular() && Param::SCENE_ANGLES[1..].iter().any(|&angle| job.moves(angle)) {
            warn("a circular format turns by --yaw alone");
        }
        if job.kind == FileKind::Plain(Container::Amb) {
            job.drop_head_locked("an .amb file");
        }
        let asked = self.channels.map(usize::from);
        if let Some(asked) = asked.filter(|&asked| !ends_in_pair(to, asked)) {
            job.drop_head_locked(&format!("{asked} channels"));
        }
        let pair = job.head_locked.map_or(0, |pair| pair.len());
        let written = to.bus_basis(asked.map_or(basis.count(), |asked| asked - pair));
        let outputs = asked.unwrap_or(written.count() + pair);
        if asked.is_none() && written != basis {
            warn(format!(
                "{} ends at order {}, so the higher degrees are left out",
                to.name(),
                written.order()
            ));
        } else if outputs != written.count() + pair {
            warn(format!(
                "{outputs} channels fit no order of {}, so those after the first {} are silent",
                to.name(),
                written.count()
            ));
        }
        let sounding = written.count().min(basis.count());
        let setup = Setup::new(job.reader.rate(), basis.count(), sounding)?.converting_to(to);
        let has_head_locked = job.head_locked.is_some();
        let content = Content::Ambisonic { format: to, order: written.order(), has_head_locked };
        job.render(Processor::new(settings, setup), outputs, content, "")
    }
}
