//! `zonal decode`.

use super::files::Files;
use super::job::Job;
use crate::flags::Flags;
use crate::output::warn;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use zonal_core::Dimension;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::files::audio::Content;
use zonal_core::files::sofa;
use zonal_core::head::Head;
use zonal_core::layout::ChannelOrder;
use zonal_core::params::{Output, Param, Plugin, Settings, from_matrix, idle_switches};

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
    flags: Flags<{ Plugin::Decoder as usize }>,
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
        let room = self.target.room()?;
        let head =
            self.sofa.as_deref().map(sofa::read).transpose()?.map_or_else(Head::built_in, Arc::new);
        // A room keeps the matrices that it has worked out, so a batch shares one.
        let shared = Mutex::new(room.clone().unwrap_or_default());
        let others = [&self.target.layout, &self.target.decoder, &self.sofa];
        self.files.each(&others, |job| self.render(job, room.as_ref(), &shared, &head))
    }

    fn render(
        &self,
        mut job: Job,
        room: Option<&Room>,
        shared: &Mutex<Room>,
        head: &Head,
    ) -> Result<String> {
        let defaults = Settings::new(Plugin::Decoder).with(Param::Order, f64::MAX);
        let matrix = room.and_then(Room::imported);
        let of_matrix = matrix.map(|matrix| from_matrix(matrix, &defaults)).unwrap_or_default();
        let mut settings =
            job.settings(defaults.with_all(of_matrix), self.flags.values(Plugin::Decoder)?)?;
        let of_file = job.ambisonic_input(&mut settings)?;
        let is_order_fixed =
            job.was_asked(Param::Order) && job.automation.highest(Param::Order).is_none();
        let mut order = of_file.order().min(settings.input_order().unwrap_or(usize::MAX));
        if is_order_fixed && !job.was_asked(Param::InputOrder) {
            order = order.min(settings.get(Param::Order).ceil() as usize);
            settings.set(Param::InputOrder, order.max(1) as f64);
        }
        let basis = settings.format().basis(order);
        if order < of_file.order() {
            job.extent += &format!(", used up to order {order}");
        }
        let (output, outputs, content, detail) = match room {
            Some(room) => {
                let layout = room.layout().filter(|_| !room.is_imported());
                let detail =
                    if layout.is_some() { String::new() } else { format!(" for {}", room.name()) };
                let layout = layout.map(|layout| layout.in_order(settings.channel_order(), 0));
                (Output::Loudspeakers, room.channels(), Content::Loudspeakers(layout), detail)
            }
            None if self.target.binaural => (
                Output::Headphones,
                2,
                Content::Headphones,
                format!(", with the head {}", head.name()),
            ),
            None => (Output::Stereo, 2, Content::Stereo, String::new()),
        };
        settings.choose(output);
        if room.is_some_and(Room::is_imported) && job.was_asked(Param::Method) {
            warn("--method has no effect on a ready-made matrix");
        }
        let is_optimised =
            room.is_some_and(|room| !room.is_imported()) && settings.method() == Method::Optimised;
        if job.was_asked(Param::Sharpness) && !is_optimised {
            warn("--sharpness acts on the optimised method for a --layout only");
        }
        let is_designed = job.was_asked(Param::CustomA) || job.was_asked(Param::Hold);
        if !settings.weighs(output) && (is_designed || settings.bands() > 1) {
            warn("the design acts on loudspeakers only, or on headphones with --weight-headphones");
        }
        if !self.target.binaural && Param::HEAD_ANGLES.iter().any(|&angle| job.moves(angle)) {
            warn("the head's pose acts on headphones only. `zonal shape` turns a scene");
        }
        if let Some(room) = room {
            job.drop_head_locked("loudspeakers");
            suit_room(&mut job, &mut settings, room);
        }

        let setup = Setup::new(job.reader.rate(), basis.count(), outputs)?;
        let set = {
            let mut room = shared.lock().unwrap_or_else(PoisonError::into_inner);
            room.set_sharpness(settings.get(Param::Sharpness));
            DecoderSet::new(&mut room, head, setup, &[settings.format()])
        };
        let processor = Processor::decoder(settings, setup, set, Arc::default());
        job.render(processor, outputs, content, &detail)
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
        warn(format!("{} does nothing: {}", param.name(), reason));
    }
    let mask = |order| room.surround(order, 0).map(|surround| surround.mask);
    let outputs = |order| room.surround(order, 0).map(|surround| surround.outputs);
    match (mask(settings.channel_order()), mask(ChannelOrder::Wav)) {
        (Some(Some(mask)), _) => job.channel_mask = mask,
        (Some(None), Some(Some(_))) => warn(
            "the file has ITU order, with the sides before the rears, and so no channel \
             mask. For players that follow WAV, give --channel-order wav",
        ),
        (Some(None), _) if outputs(ChannelOrder::Itu) != outputs(ChannelOrder::Wav) => {}
        (Some(None), _) => warn(format!(
            "no channel mask can name {}, so the file has ITU order under any --channel-order",
            room.name()
        )),
        (None, _) if job.was_asked(Param::ChannelOrder) => {
            warn("--channel-order acts on the built-in surround layouts only");
        }
        (None, _) => {}
    }
}
