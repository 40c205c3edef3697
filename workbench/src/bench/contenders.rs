//! What is timed: a bundled plugin, and the floor.

use super::RATE;
use anyhow::Result;
use fearless_simd::{Level, dispatch, prelude::*};
use zonal_core::params::{Param, Settings};
use zonal_testhost::clap::{Buffers, EventBuffer, Plugin, PluginEntry};

/// Automation repeats after this many blocks.
pub const CYCLE: usize = 360;

pub trait Contender {
    fn run(&mut self, blocks: usize) -> Result<()>;
}

pub fn fill_with_noise(buffers: &mut Buffers, frames: usize, level: f32) {
    let mut random = fastrand::Rng::with_seed(1);
    for channel in buffers.channels(frames) {
        channel.fill_with(|| level * (random.f32() - 0.5));
    }
}

/// The value of automation lane `lane` in a block: an angle turns by a degree, and others swing.
pub fn automated(param: Param, lane: usize, block: usize) -> f64 {
    let degrees = (block + 5 * lane) as f64 + 0.37;
    match param.range() {
        range if range.wraps() => range.limit(degrees),
        range => range.value_at(0.5 + 0.49 * degrees.to_radians().sin() as f32),
    }
}

pub struct Zonal {
    pub plugin: Plugin,
    pub frames: usize,
    events: Vec<EventBuffer>,
    next: usize,
}

impl Zonal {
    pub fn new(
        entry: &PluginEntry,
        settings: &Settings,
        widths: (usize, usize),
        frames: usize,
        moved: &[Param],
    ) -> Result<Self> {
        let mut plugin = Plugin::new(entry, settings.plugin())?;
        plugin.activate(widths, RATE, frames)?;
        plugin.jump_to(settings)?;
        fill_with_noise(&mut plugin.stream()?.inputs, frames, 1.0);
        let changes = |block| {
            moved
                .iter()
                .enumerate()
                .map(move |(lane, &param)| (0, param, automated(param, lane, block)))
        };
        let events = (0..if moved.is_empty() { 1 } else { CYCLE })
            .map(|block| plugin.events(changes(block)))
            .collect();
        Ok(Self { plugin, frames, events, next: 0 })
    }
}

impl Contender for Zonal {
    fn run(&mut self, blocks: usize) -> Result<()> {
        let due =
            (self.next..self.next + blocks).map(|block| &self.events[block % self.events.len()]);
        self.next += blocks;
        self.plugin.stream()?.run(self.frames, due)
    }
}

#[inline(always)]
pub fn write_floor(input: &[f32], output: &mut [f32]) {
    for (output, input) in output.iter_mut().zip(input) {
        *output = 0.3 * input;
    }
}

/// Writes one input, times a constant, to 64 outputs, on the widest vectors that there are.
pub struct Floor {
    level: Level,
    input: Buffers,
    outputs: Buffers,
    frames: usize,
}

impl Floor {
    pub fn new(frames: usize) -> Self {
        let mut input = Buffers::new(1, frames);
        fill_with_noise(&mut input, frames, 1.0);
        Self { level: Level::new(), input, outputs: Buffers::new(64, frames), frames }
    }
}

impl Contender for Floor {
    fn run(&mut self, blocks: usize) -> Result<()> {
        let Some(input) = self.input.channels(self.frames).next() else { return Ok(()) };
        dispatch!(self.level, _simd => {
            for _ in 0..blocks {
                for output in std::hint::black_box(&mut self.outputs).channels(self.frames) {
                    write_floor(input, output);
                }
            }
        });
        Ok(())
    }
}

/// The 64 × 64 multiply-adds that a frame of a full Multi needs, on registers alone.
pub struct Arithmetic(pub usize);

impl Contender for Arithmetic {
    fn run(&mut self, blocks: usize) -> Result<()> {
        #[inline(always)]
        fn multiply<S: Simd>(simd: S, count: usize) {
            // Enough independent sums to keep every unit busy, and few enough for 16 registers.
            let mut sums = std::hint::black_box([S::f32s::splat(simd, 1.0); 12]);
            let factor = std::hint::black_box(S::f32s::splat(simd, 0.5));
            for _ in 0..count / (sums.len() * S::f32s::LEN) {
                for sum in &mut sums {
                    *sum = sum.mul_add(factor, factor);
                }
            }
            std::hint::black_box(sums);
        }
        dispatch!(Level::new(), simd => multiply(simd, blocks * self.0 * 64 * 64));
        Ok(())
    }
}
