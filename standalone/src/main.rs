//! `zonal-standalone`: one plugin's instance and editor, with no DAW.
//!
//! The window is nice-plug's. Its wrapper for standalone programs is not used, since that fixes the
//! channels and the client's name when it is compiled, takes no more inputs than outputs, and hears
//! nothing of a server that goes away. So the sound goes through `jack` and `cpal` directly.

mod back_end;
mod device;
mod engine;
mod jack_client;
mod jack_latency;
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
use player::Sound;
use state_file::StateFile;
use status::{STATUS, TICK, say};
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use zonal_core::MAX_CHANNELS;
use zonal_core::params::{Output, Param, Product};
use zonal_plugin::host::standalone::{Playback, Standalone};
use zonal_plugin::{Instance, Widths};

/// The build that the checks run ends at once if an audio callback allocates.
#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// At the end, a window or a back end that has not closed in this time never will.
const LAST_WAIT: Duration = Duration::from_millis(700);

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

/// Runs no library's own ending, which may wait for a frozen server too.
fn end_at_once() -> ! {
    // SAFETY: the state has been saved, and nothing is buffered.
    unsafe { libc::_exit(report().into()) }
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
    let sound = options.play.as_deref().map(Sound::open).transpose()?;
    let plugin = Standalone::new(Instance::new(row, Widths::on_track(row, Widths::DEFAULT)));
    let file = match &options.state {
        Some(path) => StateFile::open(path, &plugin, !options.no_window)?,
        None => None,
    };
    let widths = widths(options, &plugin.instance, sound.as_ref());
    let parts = Parts { plugin: plugin.clone(), player: Arc::default(), tempo: options.tempo };
    sound.into_iter().for_each(|sound| parts.load(sound));
    ensure!(widths.suit(row), "{} cannot have {} outputs", row.name(), widths.outputs);
    plugin.instance.set_widths(widths);
    let overrides = osc::Overrides::listen(options, &plugin)?;
    let file = file.map(|file| file.leaving_out(overrides));

    let (started, news) = channel();
    std::thread::spawn({
        let (options, parts) = (options.clone(), parts.clone());
        move || {
            back_end::run(&options, &parts, &started)
                .map_err(|error| STATUS.fail(format!("{error:#}")))
        }
    });
    while news.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) && !STATUS.is_ending() {}
    if options.no_window || STATUS.is_ending() {
        supervise(&plugin, file, || {
            parts.player.place.lock().fault.iter().for_each(|fault| STATUS.fail(fault))
        });
    } else if let Err(error) = show(&parts, file) {
        STATUS.fail(format!("{error:#}"));
    }
    if news.recv_timeout(LAST_WAIT) != Err(RecvTimeoutError::Disconnected)
        || STATUS.fault().is_some()
    {
        end_at_once();
    }
    Ok(())
}

fn widths(options: &Options, instance: &Instance, sound: Option<&Sound>) -> Widths {
    let settings = instance.settings();
    let of_file = sound.map(|sound| sound.channels.len());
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

/// The window needs the main thread, so the rest goes on beside it.
fn show(parts: &Parts, file: Option<StateFile>) -> Result<()> {
    let plugin = &parts.plugin;
    let repaints = RepaintNotifier::default();
    let (closed, closing) = channel::<()>();
    std::thread::scope(|scope| {
        let notifier = repaints.clone();
        scope.spawn(move || {
            let mut shown = None;
            supervise(plugin, file, || {
                let Playback { position, dropouts, fault, .. } = window::playback(&parts.player);
                let bar = Some(((4.0 * position) as u64, dropouts, fault));
                let has_changed = std::mem::replace(&mut shown, bar) != shown;
                notifier.request_repaint_with(plugin.wants_frame() || has_changed);
            });
            notifier.request_repaint();
            // A hidden window draws no frame in which it could close.
            if closing.recv_timeout(LAST_WAIT) == Err(RecvTimeoutError::Timeout) {
                end_at_once();
            }
        });
        let shown =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| window::run(parts, repaints)));
        STATUS.end();
        drop(closed);
        shown.unwrap_or_else(|_| bail!("the editor has met a fault"))
    })
}

/// Does a host's chores until the program ends, and `also` with each round.
fn supervise(plugin: &Standalone, mut file: Option<StateFile>, mut also: impl FnMut()) {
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
        also();
        std::thread::sleep(TICK);
    }
}
