//! `zonal decode`.

use super::flags::Flags;
use super::job::{Files, Job, describe};
use crate::output::printable;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::sync::Arc;
use zonal_core::decoder::Room;
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::files::layout::LayoutFile;
use zonal_core::files::sofa;
use zonal_core::head::Head;
use zonal_core::params::{Output, Param, Product, Settings, Side};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal decode scene.wav room.wav --layout 7.1.4
  zonal decode scene.wav room.wav --layout room.json --method allrad --design in-phase
  zonal decode scene.wav headphones.wav --binaural --sofa me.sofa

The order comes from the input.")]
pub struct Decode {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    target: Target,
    /// The head for --binaural [default: the built-in KEMAR]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["layout", "decoder", "stereo"])]
    sofa: Option<PathBuf>,
    /// Add the few milliseconds in which the headphone filters ring out
    #[arg(long, conflicts_with_all = ["layout", "decoder", "stereo"])]
    tail: bool,
    #[command(flatten)]
    flags: Flags<{ Product::Decoder as usize }>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Target {
    #[arg(long, value_name = "FILE-OR-NAME", help = crate::layout::layout_help())]
    layout: Option<PathBuf>,
    /// Play the ready-made matrix of an IEM JSON file
    #[arg(long, value_name = "FILE")]
    decoder: Option<PathBuf>,
    /// Decode to headphones
    #[arg(long)]
    binaural: bool,
    /// Decode to a mono-compatible pair
    #[arg(long)]
    stereo: bool,
}

impl Target {
    fn room(&self) -> Result<Option<Room>> {
        let Some(name) = self.layout.as_ref().or(self.decoder.as_ref()) else { return Ok(None) };
        let file = LayoutFile::open(name)?;
        let room =
            if self.decoder.is_some() { file.into_imported_room() } else { file.into_room() };
        room.map(Some).with_context(|| name.display().to_string())
    }
}

impl Decode {
    pub fn run(&self) -> Result<()> {
        let mut job =
            Job::open(&self.files, &[&self.target.layout, &self.target.decoder, &self.sofa])?;
        let defaults = Settings::new(Product::Decoder).with(Param::Order, f64::MAX);
        let mut settings = job.settings(defaults, self.flags.values(Product::Decoder)?)?;
        let basis = job.ambisonic_input(&mut settings)?;
        job.check_container(None)?;
        let head =
            self.sofa.as_deref().map(sofa::read).transpose()?.map_or_else(Head::built_in, Arc::new);
        let room = self.target.room()?;
        let (output, outputs, place) = match &room {
            Some(room) => (Output::Loudspeakers, room.channels(), room.name()),
            None if self.target.binaural => (Output::Headphones, 2, head.name()),
            None => (Output::Stereo, 2, "stereo"),
        };
        let content = format!("{} for {}", describe(settings.format(), basis), printable(place));
        settings.set(Param::Output, f64::from(output as u8));
        if room.as_ref().is_some_and(Room::is_imported) && job.was_asked(Param::Method) {
            eprintln!("warning: --method has no effect on a ready-made matrix");
        }
        let is_weighted =
            room.is_some() || (self.target.binaural && settings.is_on(Param::WeightHeadphones));
        if !is_weighted && job.was_asked(Param::Design(Side::A)) {
            eprintln!(
                "warning: the design acts on loudspeakers only, or on headphones with --weight-headphones"
            );
        }

        let setup = Setup::new(job.reader.rate(), basis.count(), outputs)?;
        let set =
            DecoderSet::new(&mut room.unwrap_or_default(), &head, setup, &[settings.format()]);
        let processor = Processor::decoder(settings, setup, set, Arc::default());
        let tail = if self.tail { processor.tail() - processor.latency() } else { 0 };
        job.render(processor, outputs, tail, &content)
    }
}
