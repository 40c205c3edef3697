//! Holds the device or the JACK client, on a thread of its own. Any call to a server that is frozen
//! waits for ever, and must not keep the state from being saved or the program from ending.

use crate::engine::Parts;
use crate::options::Options;
use crate::status::{STATUS, TICK, say};
use crate::{device, jack_client};
use anyhow::{Result, ensure};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

/// A back end that asks for no sound for this long has gone.
const PATIENCE: Duration = Duration::from_secs(5);
const BETWEEN_TRIES: Duration = Duration::from_secs(1);

/// It plays until it is dropped, and is to be called now and then.
type Playing = Box<dyn FnMut()>;

/// Plays until the program ends, and tells `started` of the first sound. With a window, a device
/// that has gone or changed is opened again.
pub fn run(options: &Options, parts: &Parts, started: &Sender<()>) -> Result<()> {
    let mut is_jack = None;
    let mut playing = start(options, parts, &mut is_jack)?;
    started.send(()).ok();
    while let Some(loss) = watch(&mut playing) {
        // Taking leave of a server that has gone can hang.
        if STATUS.server_has_gone.load(Relaxed) || options.no_window {
            std::mem::forget(playing);
        } else {
            drop(playing);
        }
        ensure!(!options.no_window, "{loss}");
        say(format!("warning: {loss}. It is opened again as soon as it can be"));
        playing = loop {
            match start(options, parts, &mut is_jack) {
                Ok(playing) => break playing,
                Err(_) if STATUS.is_ending() => return Ok(()),
                Err(_) => std::thread::sleep(BETWEEN_TRIES),
            }
        };
        STATUS.regain_sound();
    }
    Ok(())
}

/// Returns why the sound has stopped, or `None` when the program ends.
fn watch(playing: &mut Playing) -> Option<String> {
    let mut last_block = (STATUS.blocks(), Instant::now());
    while !STATUS.is_ending() {
        if STATUS.blocks() != last_block.0 {
            last_block = (STATUS.blocks(), Instant::now());
        } else if last_block.1.elapsed() > PATIENCE {
            STATUS.lose_sound("the server or the device has stopped asking for sound");
        }
        if let Some(loss) = STATUS.loss() {
            return Some(loss);
        }
        playing();
        std::thread::sleep(TICK);
    }
    None
}

/// The first start settles `is_jack`, so that no loss sends the sound to other loudspeakers.
fn start(options: &Options, parts: &Parts, is_jack: &mut Option<bool>) -> Result<Playing> {
    let instance = &parts.plugin.instance;
    let product = instance.settings().product();
    let name = options
        .name
        .clone()
        .unwrap_or_else(|| format!("zonal-{}", instance.settings().plugin().key()));
    let has_device = options.device.is_some() || options.input_device.is_some();
    let client = if is_jack.unwrap_or(!has_device) { jack_client::connect(&name)? } else { None };
    let needs_jack = *is_jack.get_or_insert(client.is_some()) || options.jack;
    let Some(client) = client else {
        ensure!(!needs_jack, "no JACK server runs");
        let streams = device::start(options, parts.clone())?;
        return Ok(Box::new(move || {
            let _playing = &streams;
        }));
    };
    let is_monitor = product.encodes() && instance.widths().outputs == 2;
    let plays = !options.no_connect && (is_monitor || !product.writes_ambisonics());
    let wiring = jack_client::Wiring {
        plays,
        captures: options.capture,
        has_inputs: options.play.is_none(),
    };
    Ok(Box::new(jack_client::start(client, parts.clone(), wiring)?))
}
