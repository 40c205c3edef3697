//! `zonal decode`.

use super::job::{Files, Job, describe};
use crate::flags::Flags;
use crate::output::printable;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::sync::Arc;
use zonal_core::Dimension;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::files::sofa;
use zonal_core::head::Head;
use zonal_core::layout::ChannelOrder;
use zonal_core::params::{Output, Param, Product, Settings, Side, from_matrix, idle_switches};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal decode scene.wav room.wav --layout 7.1.4
  zonal decode scene.wav room.wav --layout room.json --method allrad --design in-phase
  zonal decode scene.wav headphones.wav --binaural --sofa me.sofa
  zonal decode scene.wav headphones.wav --binaural --automation tracker.csv

The order comes from the input's channels. For a lower one, give --input-order or --order.")]
pub struct Decode {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    target: Target,
    /// The head for --binaural [default: the built-in KEMAR]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["layout", "decoder", "stereo"])]
    sofa: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<{ Product::Decoder as usize }>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Target {
    #[arg(long, value_name = "FILE-OR-NAME", help = crate::layout::layout_help())]
    layout: Option<PathBuf>,
    /// Play the ready-made matrices of an IEM JSON or .ambdec file, with the weights that it asks for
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
        let file = crate::layout::open_file(name)?;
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
        let room = self.target.room()?;
        let matrix = room.as_ref().and_then(Room::imported);
        let of_matrix = matrix.map(|matrix| from_matrix(matrix, &defaults)).unwrap_or_default();
        let mut settings =
            job.settings(defaults.with_all(of_matrix), self.flags.values(Product::Decoder)?)?;
        let of_file = job.ambisonic_input(&mut settings)?;
        let is_order_fixed =
            job.was_asked(Param::Order) && job.automation.highest(Param::Order).is_none();
        let mut order = of_file.order().min(settings.input_order().unwrap_or(usize::MAX));
        if is_order_fixed && !job.was_asked(Param::InputOrder) {
            order = order.min(settings.get(Param::Order).ceil() as usize);
            settings.set(Param::InputOrder, order.max(1) as f64);
        }
        let basis = settings.format().basis(order);
        job.check_container(None)?;
        let head =
            self.sofa.as_deref().map(sofa::read).transpose()?.map_or_else(Head::built_in, Arc::new);
        let (output, outputs, place) = match &room {
            Some(room) => (Output::Loudspeakers, room.channels(), room.name()),
            None if self.target.binaural => (Output::Headphones, 2, head.name()),
            None => (Output::Stereo, 2, "stereo"),
        };
        let content = format!("{} for {}", describe(settings.format(), basis), printable(place));
        settings.choose(output);
        if room.as_ref().is_some_and(Room::is_imported) && job.was_asked(Param::Method) {
            eprintln!("warning: --method has no effect on a ready-made matrix");
        }
        let is_designed = job.was_asked(Param::Design(Side::A)) || job.was_asked(Param::Hold);
        if !settings.weighs(output) && (is_designed || settings.bands() > 1) {
            eprintln!(
                "warning: the design acts on loudspeakers only, or on headphones with --weight-headphones"
            );
        }
        if !self.target.binaural && Param::HEAD_ANGLES.iter().any(|&angle| job.moves(angle)) {
            eprintln!(
                "warning: the head's pose acts on headphones only. `zonal shape` turns a scene"
            );
        }
        if let Some(room) = &room {
            job.drop_head_locked("loudspeakers");
            suit_room(&mut job, &mut settings, room);
        }

        let setup = Setup::new(job.reader.rate(), basis.count(), outputs)?;
        let set =
            DecoderSet::new(&mut room.unwrap_or_default(), &head, setup, &[settings.format()]);
        let processor = Processor::decoder(settings, setup, set, Arc::default());
        job.render(processor, outputs, &content)
    }
}

/// Takes the dimension and the channel mask from the room, and says what it has no use for.
fn suit_room(job: &mut Job, settings: &mut Settings, room: &Room) {
    let is_flat = room.dimension() == Some(Dimension::CIRCLE);
    let is_plain = !job.was_asked(Param::Dimension) && settings.dimension() == Dimension::SPHERE;
    if is_flat && is_plain && settings.method() == Method::Optimised {
        settings.set(Param::Dimension, Dimension::CIRCLE.get());
    }
    for (param, reason) in idle_switches(settings, room) {
        eprintln!("warning: {} does nothing: {}", param.name(), printable(&reason.to_string()));
    }
    let mask = |order| room.surround(order, 0).map(|surround| surround.mask);
    match (mask(settings.channel_order()), mask(ChannelOrder::Wav)) {
        (Some(Some(mask)), _) => job.channel_mask = mask,
        (Some(None), Some(Some(_))) => eprintln!(
            "warning: the file has ITU order, with the sides before the rears, and so no channel \
             mask. For players that follow WAV, give --channel-order wav"
        ),
        (Some(None), _) => eprintln!(
            "warning: no channel mask can name {}, so the file has ITU order under any --channel-order",
            room.name()
        ),
        (None, _) if job.was_asked(Param::ChannelOrder) => {
            eprintln!("warning: --channel-order acts on the built-in surround layouts only");
        }
        (None, _) => {}
    }
}
