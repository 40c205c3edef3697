//! `zonal-standalone`: one plugin's instance and editor, with no DAW.
//!
//! The window is nice-plug's. Its wrapper for standalone programs is not used, since that fixes the
//! channels and the client's name when it is compiled, takes no more inputs than outputs, and hears
//! nothing of a server that goes away. So the sound goes through `jack` and `cpal` directly.

mod device;
mod engine;
mod jack_client;
mod options;
mod osc;
mod player;
mod state_file;
mod status;
mod window;

use anyhow::{Result, bail, ensure};
use clap::Parser;
use engine::Parts;
use nice_plug_egui::RepaintNotifier;
use options::Options;
use player::Player;
use state_file::StateFile;
use status::{STATUS, say};
use std::any::Any;
use std::io::Write;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use zonal_core::MAX_CHANNELS;
use zonal_core::params::{Choice, Output, Param, Product};
use zonal_plugin::host::standalone::Standalone;
use zonal_plugin::{Instance, Widths};

/// The build that the checks run ends at once if an audio callback allocates.
#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const TICK: Duration = Duration::from_millis(30);
/// A back end that asks for no sound for this long has gone, and a window that does not close hangs.
const PATIENCE: Duration = Duration::from_secs(5);

fn main() -> ExitCode {
    if let Err(error) = run(&Options::parse()) {
        STATUS.fail(format!("{error:#}"));
    }
    ExitCode::from(report())
}

/// Says what went wrong, if anything did, and gives the exit code.
fn report() -> u8 {
    STATUS.fault().inspect(|fault| say(format!("error: {fault}"))).is_some().into()
}

fn run(options: &Options) -> Result<()> {
    let row = match (options.plugin, &options.state) {
        (Some(row), _) if !options.list_devices => row,
        (None, Some(path)) if !options.list_devices => zonal_core::files::state::plugin_in(path)?,
        _ => return Ok(std::io::stdout().write_all(device::list()?.as_bytes())?),
    };
    ensure!(
        (1.0..=2000.0).contains(&options.tempo),
        "--tempo: {} is outside 1 to 2000",
        options.tempo
    );
    ctrlc::set_handler(|| STATUS.end())?;
    let player = options.play.as_deref().map(Player::open).transpose()?;
    let plugin = Standalone::new(Instance::new(row, Widths::on_track(row, Widths::DEFAULT)));
    let file = match &options.state {
        Some(path) => StateFile::open(path, &plugin, !options.no_window)?,
        None => None,
    };
    if let Some(format) =
        player.as_ref().and_then(|player| player.format).filter(|_| !row.product().encodes())
    {
        plugin.instance.set(Param::Format, format.value());
    }
    let widths = widths(options, &plugin.instance, player.as_ref());
    ensure!(widths.suit(row), "{} cannot have {} outputs", row.name(), widths.outputs);
    plugin.instance.set_widths(widths);
    let overrides = osc::Overrides::listen(options, &plugin)?;
    let file = file.map(|file| file.leaving_out(overrides));
    let audio =
        start_audio(options, Parts { plugin: plugin.clone(), player, tempo: options.tempo })?;

    if options.no_window {
        supervise(&plugin, file, || ());
    } else {
        show(&plugin, file)?;
    }
    if STATUS.fault().is_some() {
        // Taking leave of a server that has gone can hang.
        std::mem::forget(audio);
    }
    Ok(())
}

fn widths(options: &Options, instance: &Instance, player: Option<&Player>) -> Widths {
    let settings = instance.settings();
    let of_file = player.map(|player| player.channels.len());
    let most = Widths::on_track(settings.plugin(), MAX_CHANNELS).inputs;
    let inputs = options.inputs.map(usize::from).or(of_file).unwrap_or(Widths::DEFAULT).min(most);
    if let Some(count) = of_file.or(options.inputs.map(usize::from)).filter(|&count| count > inputs)
    {
        say(format!("warning: of {count} input channels, the first {inputs} play"));
    }
    let usual = match settings.product() {
        Product::Shaper => inputs,
        Product::Beam => settings.whole(Param::Beams).max(2),
        Product::Decoder if settings.output() == Output::Loudspeakers => {
            instance.room_and_head().room.channels()
        }
        _ => 2,
    };
    Widths { inputs, outputs: options.outputs.map_or(usual, usize::from) }
}

/// It plays until what it returns is dropped.
fn start_audio(options: &Options, parts: Parts) -> Result<Box<dyn Any>> {
    let instance = &parts.plugin.instance;
    let product = instance.settings().product();
    let name = options
        .name
        .clone()
        .unwrap_or_else(|| format!("zonal-{}", instance.settings().plugin().key()));
    let has_device = options.device.is_some() || options.input_device.is_some();
    let Some(client) = (if has_device { None } else { jack_client::connect(&name)? }) else {
        ensure!(!options.jack, "no JACK server runs");
        return Ok(Box::new(device::start(options, parts)?));
    };
    let is_monitor = product.encodes() && instance.widths().outputs == 2;
    let plays = !options.no_connect && (is_monitor || !product.writes_ambisonics());
    let wiring = jack_client::Wiring { plays, captures: options.capture };
    Ok(Box::new(jack_client::start(client, parts, wiring)?))
}

/// The window needs the main thread, so the rest goes on beside it.
fn show(plugin: &Standalone, file: Option<StateFile>) -> Result<()> {
    let repaints = RepaintNotifier::default();
    let (closed, closing) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let notifier = repaints.clone();
        scope.spawn(move || {
            supervise(plugin, file, || notifier.request_repaint_with(plugin.wants_frame()));
            notifier.request_repaint();
            // A hidden window draws no frame in which it could close.
            if closing.recv_timeout(PATIENCE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                std::process::exit(report().into());
            }
        });
        let shown = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            window::run(plugin, repaints)
        }));
        STATUS.end();
        drop(closed);
        shown.unwrap_or_else(|_| bail!("the editor has met a fault"))
    })
}

/// Does a host's chores until the program ends, and `also` with each round.
fn supervise(plugin: &Standalone, mut file: Option<StateFile>, also: impl Fn()) {
    let mut last_block = (STATUS.blocks(), Instant::now());
    loop {
        let is_last = STATUS.is_ending();
        let has_changed = plugin.tend();
        if let Some(file) = &mut file {
            if has_changed {
                file.note_change();
            }
            match file.save(plugin, is_last) {
                Err(error) if is_last => {
                    STATUS.fail(format!("the changes are not saved: {error:#}"))
                }
                Err(error) => say(format!("warning: the changes are not saved yet: {error:#}")),
                Ok(()) => {}
            }
        }
        if is_last {
            return;
        }
        if STATUS.blocks() != last_block.0 {
            last_block = (STATUS.blocks(), Instant::now());
        } else if last_block.1.elapsed() > PATIENCE {
            STATUS.fail("the server or the device has stopped asking for sound");
        }
        also();
        std::thread::sleep(TICK);
    }
}
