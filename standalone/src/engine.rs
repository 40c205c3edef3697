//! The audio callback of both back ends. Nothing here allocates, locks or waits.

use crate::player::{Player, Sound, Tape};
use crate::status::STATUS;
use anyhow::Result;
use rtrb::Consumer;
use std::sync::Arc;
use zonal_core::MAX_CHANNELS;
use zonal_core::params::{Choice, Param};
use zonal_plugin::Widths;
use zonal_plugin::host::standalone::Standalone;

/// The most frames that are taken from a ring, or given to a device, at once.
pub const STRETCH: usize = 1024;

/// What an engine is made from, once a back end knows its sample rate.
#[derive(Clone)]
pub struct Parts {
    pub plugin: Standalone,
    pub player: Arc<Player>,
    pub tempo: f64,
}

impl Parts {
    /// A stream's label sets `Format`.
    pub fn load(&self, sound: Sound) {
        let instance = &self.plugin.instance;
        if let Some(format) = sound.format.filter(|_| !instance.settings().product().encodes()) {
            instance.set(Param::Format, format.value());
        }
        self.player.load(sound);
    }
}

pub struct Engine {
    plugin: Standalone,
    widths: Widths,
    tempo: f64,
    /// A file takes the place of any input.
    tape: Tape,
    /// Whole frames from a capturing device.
    pub ring: Option<Consumer<f32>>,
    rows: Vec<[f32; STRETCH]>,
}

impl Engine {
    pub fn new(Parts { plugin, player, tempo }: Parts, rate: f64) -> Result<Self> {
        plugin.instance.activate(rate)?;
        let widths = plugin.instance.widths();
        let tape = player.start(rate, widths.inputs);
        Ok(Self {
            plugin,
            widths,
            tempo,
            tape,
            ring: None,
            rows: vec![[0.0; STRETCH]; widths.inputs],
        })
    }

    /// Fills the outputs, which are all `frames` long. Missing inputs are silent.
    pub fn process<'a>(
        &mut self,
        frames: usize,
        inputs: impl Iterator<Item = &'a [f32]>,
        outputs: impl Iterator<Item = &'a mut [f32]>,
    ) {
        let mut sources = [std::ptr::null(); MAX_CHANNELS];
        let mut sinks = [std::ptr::null_mut(); MAX_CHANNELS];
        for (source, input) in sources.iter_mut().zip(inputs) {
            *source = input[..frames].as_ptr();
        }
        for (sink, output) in sinks.iter_mut().zip(outputs) {
            *sink = output[..frames].as_mut_ptr();
        }
        let has_file = self.tape.player.has_sound();
        let has_rows = has_file || self.ring.is_some();
        let stretch = if has_rows { STRETCH } else { frames.max(1) };
        for start in (0..frames).step_by(stretch) {
            let length = stretch.min(frames - start);
            if let Some(ring) = &mut self.ring {
                take_frames(ring, length, &mut self.rows);
            }
            if has_file {
                self.tape.take(length, &mut self.rows);
            }
            if has_rows {
                for (source, row) in sources.iter_mut().zip(&self.rows) {
                    *source = row.as_ptr();
                }
            }
            let sinks =
                sinks.map(|sink| if sink.is_null() { sink } else { sink.wrapping_add(start) });
            let Widths { inputs, outputs } = self.widths;
            // SAFETY: each pointer is null or has `length` samples, which are borrowed for this call.
            unsafe {
                self.plugin.render(&sources[..inputs], &sinks[..outputs], length, self.tempo)
            };
        }
        STATUS.count_block();
    }
}

/// Frames that have not come in time are silent.
fn take_frames(ring: &mut Consumer<f32>, frames: usize, rows: &mut [[f32; STRETCH]]) {
    let ready = frames.min(ring.slots() / rows.len());
    let Ok(chunk) = ring.read_chunk(ready * rows.len()) else { return };
    let mut samples = chunk.into_iter();
    for at in 0..frames {
        for row in rows.iter_mut() {
            row[at] = samples.next().unwrap_or(0.0);
        }
    }
}
