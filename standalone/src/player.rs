//! Loops a file. A thread reads ahead, so that any length takes the same memory.

use crate::status::STATUS;
use anyhow::{Result, ensure};
use rtrb::{Consumer, Producer, RingBuffer};
use std::path::{Path, PathBuf};
use std::time::Duration;
use zonal_core::Format;
use zonal_core::files::audio::{Reader, Resampler};

const AHEAD_SECONDS: f64 = 1.0;

pub struct Player {
    path: PathBuf,
    /// Those of the file that play.
    pub channels: Vec<usize>,
    pub format: Option<Format>,
    rate: f64,
}

impl Player {
    pub fn open(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path)?;
        ensure!(reader.next_block()?.is_some(), "{} holds no sound", path.display());
        let named = reader.labels().ambisonic_channels.clone();
        let channels = named.unwrap_or_else(|| (0..reader.channels()).collect());
        Ok(Self { path: path.to_owned(), channels, format: reader.format(), rate: reader.rate() })
    }

    /// Gives frames of `width` channels at `rate` Hz. Those that the file lacks are silent.
    pub fn start(self, rate: f64, width: usize) -> Consumer<f32> {
        let (mut ring, frames) = RingBuffer::new((AHEAD_SECONDS * rate) as usize * width);
        std::thread::spawn(move || {
            if let Err(error) = self.run(rate, width, &mut ring) {
                STATUS.fail(error);
            }
        });
        while frames.slots() < frames.buffer().capacity() / 2 && !frames.is_abandoned() {
            std::thread::sleep(Duration::from_millis(1));
        }
        frames
    }

    fn run(&self, rate: f64, width: usize, ring: &mut Producer<f32>) -> Result<()> {
        let count = self.channels.len();
        let mut resampler =
            (rate != self.rate).then(|| Resampler::new(self.rate, rate, count)).transpose()?;
        let mut ready = vec![Vec::new(); count];
        while !ring.is_abandoned() {
            let mut reader = Reader::open(&self.path)?;
            let is_the_same = reader.rate() == self.rate
                && self.channels.iter().all(|&at| at < reader.channels());
            ensure!(
                is_the_same && reader.frames() != Some(0),
                "{} has become another sound",
                self.path.display()
            );
            while let Some(block) = reader.next_block()? {
                let mut block: Vec<&[f32]> =
                    self.channels.iter().map(|&at| &block[at][..]).collect();
                if let Some(resampler) = &mut resampler {
                    ready.fill(Vec::new());
                    resampler.process(&block, &mut ready)?;
                    block = ready.iter().map(Vec::as_slice).collect();
                }
                for at in 0..block[0].len() {
                    while ring.slots() < width && !ring.is_abandoned() {
                        std::thread::sleep(Duration::from_millis(20));
                    }
                    if let Ok(frame) = ring.write_chunk_uninit(width) {
                        frame.fill_from_iter(
                            block.iter().map(|channel| channel[at]).chain(std::iter::repeat(0.0)),
                        );
                    }
                }
            }
        }
        Ok(())
    }
}
