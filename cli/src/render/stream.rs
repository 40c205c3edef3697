//! Samples through a processor, with automation at its frames.

use super::head_locked::HeadLocked;
use anyhow::Result;
use std::sync::Arc;
use zonal_core::dsp::Processor;
use zonal_core::files::automation::Automation;
use zonal_core::params::Param;

/// Frames in one block. With 64 channels this many stay in the nearest caches.
const BLOCK: usize = 256;

pub struct Stream {
    processor: Processor,
    /// It goes to the last two outputs.
    head_locked: Option<HeadLocked>,
    automation: Arc<Automation>,
    rate: f64,
    buffers: Vec<Vec<f32>>,
    pub frame: u64,
    /// The frame after the last corner of the automation that the processor knows.
    next_line: Option<u64>,
    /// What is left of the latency.
    to_skip: usize,
}

impl Stream {
    pub fn new(
        mut processor: Processor,
        automation: Arc<Automation>,
        rate: f64,
        outputs: usize,
        has_head_locked: bool,
    ) -> Result<Self> {
        for (param, value) in automation.values_at(0, rate) {
            processor.set(param, value);
        }
        let to_skip = processor.latency();
        let buffers = vec![vec![0.0; BLOCK]; outputs];
        let head_locked =
            has_head_locked.then(|| HeadLocked::beside(&processor, rate)).transpose()?;
        Ok(Self {
            processor,
            head_locked,
            automation,
            rate,
            buffers,
            frame: 0,
            next_line: Some(1),
            to_skip,
        })
    }

    /// Brings out what is still on its way, and with `rings_out` the tail too.
    pub fn finish(
        mut self,
        rings_out: bool,
        write: impl FnMut(&[&[f32]]) -> Result<()>,
    ) -> Result<()> {
        let silence =
            vec![0.0; if rings_out { self.processor.tail() } else { self.processor.latency() }];
        self.feed(&[&silence], [&silence; 2], write)
    }

    /// Sends every automated parameter on its way to the next corner.
    fn start_lines(&mut self) {
        let corner = self.automation.next_corner(self.frame - 1, self.rate);
        if let Some(corner) = corner {
            for (param, value) in self.automation.values_at(corner, self.rate) {
                let frames = (corner + 1 - self.frame) as usize;
                self.processor.reach(param, value, frames);
                if param == Param::Gain
                    && let Some(pair) = self.head_locked.as_mut()
                {
                    pair.gain.reach(param, value, frames);
                }
            }
        }
        self.next_line = corner.map(|corner| corner + 1);
    }

    /// `pair` is ignored unless the stream has a head-locked one.
    pub fn feed(
        &mut self,
        block: &[&[f32]],
        pair: [&[f32]; 2],
        mut write: impl FnMut(&[&[f32]]) -> Result<()>,
    ) -> Result<()> {
        for start in (0..block[0].len()).step_by(BLOCK) {
            let frames = BLOCK.min(block[0].len() - start);
            let mut done = 0;
            while done < frames {
                if self.next_line == Some(self.frame) {
                    self.start_lines();
                }
                let end = self
                    .next_line
                    .map_or(frames, |due| frames.min(done + (due - self.frame) as usize));
                let inputs: Vec<&[f32]> =
                    block.iter().map(|channel| &channel[start + done..start + end]).collect();
                let mut outputs: Vec<&mut [f32]> =
                    self.buffers.iter_mut().map(|channel| &mut channel[done..end]).collect();
                if self.head_locked.is_some() {
                    for channel in outputs.iter_mut().rev().take(2) {
                        channel.fill(0.0);
                    }
                }
                self.processor.process(&inputs, &mut outputs);
                if let (Some(head_locked), Some(last)) =
                    (&mut self.head_locked, outputs.last_chunk_mut::<2>())
                {
                    head_locked.add(pair.map(|channel| &channel[start + done..start + end]), last);
                }
                self.frame += (end - done) as u64;
                done = end;
            }
            let skipped = self.to_skip.min(frames);
            self.to_skip -= skipped;
            write(
                &self.buffers.iter().map(|channel| &channel[skipped..frames]).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }
}
